"""Everything a planner has on the desk for one week. Each edit makes a new `Work`."""

from collections.abc import Iterable
from functools import cached_property

from mqbap.model.base import Moment, Name, Record
from mqbap.model.checker import Report, check_berthings
from mqbap.model.plan import Plan
from mqbap.model.scenario import Scenario


class Work(Record):
    """`inputs` keeps every call, even those outside the chosen dates or left out."""

    inputs: Scenario
    since: Moment | None = None
    until: Moment | None = None
    left_out: tuple[Name, ...] = ()
    # Calls that a re-plan added or delayed stay in the plan, even beyond the chosen dates.
    kept_in: tuple[Name, ...] = ()
    now: Moment | None = None
    plan: Plan | None = None
    # What the plan was made for, kept so that an outdated plan can still be shown.
    planned_for: Scenario | None = None
    last_moved: Name | None = None

    @cached_property
    def scenario(self) -> Scenario:
        """The calls to plan."""
        outside = [s.id for s in self.inputs.ships if not s.is_in_period(self.since, self.until)]
        dropped = set(outside).difference(self.kept_in).union(self.left_out)
        return self.inputs.without(dropped) if dropped else self.inputs

    @property
    def shown(self) -> Scenario:
        """The scenario to draw and check the plan with."""
        return self.planned_for or self.scenario

    @cached_property
    def is_out_of_date(self) -> bool:
        parts = ("settings", "quays", "closures", "ship_by_id")
        return any(getattr(self.shown, part) != getattr(self.scenario, part) for part in parts)

    @property
    def current_plan(self) -> Plan | None:
        return None if self.is_out_of_date else self.plan

    @cached_property
    def report(self) -> Report:
        return check_berthings(self.shown, self.plan.berthings if self.plan else ())

    def with_plan(self, plan: Plan) -> "Work":
        """With a plan that was made for the present inputs."""
        return self.replace(plan=plan, planned_for=self.scenario)

    def with_plan_of(self, other: "Work") -> "Work":
        """With a plan that was made for earlier inputs, which it remembers."""
        described = {
            key: getattr(self.inputs, key) for key in ("name", "currency", "time_zone", "doubts")
        }
        return self.replace(plan=other.plan, planned_for=other.shown.replace(**described))

    def keeping_in(self, ship_ids: Iterable[str]) -> "Work":
        outside = set(ship_ids).difference(self.scenario.ship_by_id, self.left_out)
        return self.replace(kept_in=[*self.kept_in, *sorted(outside)]) if outside else self

    def with_inputs(self, **changes: object) -> "Work":
        return self.replace(inputs=self.inputs.replace(**changes))

    def with_quays_renamed(self, new_names: dict[str, str]) -> "Work":
        """A new name changes nothing on the water, so a current plan stays current."""
        work = self.replace(inputs=self.inputs.with_quays_renamed(new_names))
        if not (plan := self.current_plan):
            return work
        berthings = [b.replace(quay=new_names.get(b.quay, b.quay)) for b in plan.berthings]
        return work.with_plan(plan.replace(berthings=berthings))

    def renamed(self, name: str) -> "Work":
        return self.described(name=name)

    def described(self, **changes: object) -> "Work":
        """With changes that no rule or cost depends on, so that the plan stays as it is."""
        planned_for = self.planned_for and self.planned_for.replace(**changes)
        return self.replace(inputs=self.inputs.replace(**changes), planned_for=planned_for)
