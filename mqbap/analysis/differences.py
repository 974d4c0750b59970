"""What differs between two plans."""

from typing import Any, NamedTuple

from mqbap.analysis.plan_table import stays_of
from mqbap.model.checker import check_berthings
from mqbap.model.clock import MINUTE, say_duration, say_time
from mqbap.model.money import Money
from mqbap.model.plan import Berthing, Plan
from mqbap.model.rules import Stay
from mqbap.model.scenario import Scenario


class Change(NamedTuple):
    ship: str
    label: str
    before: Berthing | None
    after: Berthing | None
    extra_cost: float

    @property
    def summary(self) -> str:
        before, after = self.before, self.after
        if before is None or after is None:
            return "Added" if after else "Taken out"
        parts = []
        if minutes := (after.start - before.start) // MINUTE:
            parts.append(f"{say_duration(abs(minutes))} {'later' if minutes > 0 else 'earlier'}")
        if after.quay != before.quay:
            parts.append(f"to {after.quay}")
        elif metres := after.position_m - before.position_m:
            parts.append(f"{abs(metres)} m {'up' if metres > 0 else 'down'} the quay")
        return ", ".join(parts)


def differences(before: tuple[Scenario, Plan], after: tuple[Scenario, Plan]) -> list[Change]:
    """The ships that lie elsewhere or at another time, in order of berthing."""
    old, new = (
        check_berthings(scenario, plan.berthings).costs for scenario, plan in (before, after)
    )
    ships, changes = before[0].ship_by_id | after[0].ship_by_id, []
    for key in old | new:
        was, is_now = before[1].by_ship.get(key), after[1].by_ship.get(key)
        if not (was and is_now and was.place == is_now.place):
            extra = (new[key].total if key in new else 0) - (old[key].total if key in old else 0)
            changes.append(Change(key, ships[key].label, was, is_now, extra))
    return sorted(changes, key=lambda c: [b.start for b in (c.after, c.before) if b])


def moved_from(before: tuple[Scenario, Plan], after: Plan) -> list[Stay]:
    """The places that ships had before, and no longer have."""
    places = {berthing.ship: berthing.place for berthing in after.berthings}
    return [s for s in stays_of(*before) if places.get(s.ship.id) != s.place]


def change_rows(changes: list[Change], money: Money) -> list[dict[str, Any]]:
    return [
        {
            "Call id": change.ship,
            "Ship": change.label,
            "Change": change.summary,
            "Was": _say_place(change.before),
            "Now": _say_place(change.after),
            money.label("Extra cost (¤)"): round(change.extra_cost, 2),
        }
        for change in changes
    ]


def _say_place(berthing: Berthing | None) -> str:
    return (
        f"{berthing.quay}, {berthing.position_m} m, {say_time(berthing.start)}" if berthing else ""
    )
