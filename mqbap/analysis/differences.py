"""Finds what differs between two plans."""

from datetime import datetime
from typing import Any, NamedTuple

from mqbap.analysis.plan_table import stays_of
from mqbap.model.checker import check_berthings
from mqbap.model.clock import DAY_MIN, format_duration, format_time
from mqbap.model.money import Money
from mqbap.model.plan import Berthing, Plan
from mqbap.model.real_time import Clock
from mqbap.model.resource_use import resource_faults
from mqbap.model.rules import fault_at_entrance, fault_of_order, fault_on_quay, faults_alone
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.stay import Stay
from mqbap.model.unchecked import listed


class Change(NamedTuple):
    ship: str
    label: str
    before: Berthing | None
    after: Berthing | None
    extra_cost: float
    of_the_call: tuple[str, ...] = ()
    clock: Clock = Clock()
    is_later_stay: bool = False

    @property
    def is_move(self) -> bool:
        return not (self.before and self.after and self.before.place == self.after.place)

    @property
    def summary(self) -> str:
        before, after = self.before, self.after
        if before is None or after is None:
            if self.is_later_stay:
                return f"Shifts to {after.quay}" if after else "No shift"
            return "Added" if after else "Taken out"
        parts = list(self.of_the_call)
        if minutes := self.clock.between(before.start, after.start):
            parts.append(f"{_format_span(abs(minutes))} {'later' if minutes > 0 else 'earlier'}")
        if after.quay != before.quay:
            parts.append(f"to {after.quay}")
        elif metres := after.position_m - before.position_m:
            parts.append(f"{abs(metres)} m {'up' if metres > 0 else 'down'} the quay")
        if (
            before.end
            and after.end
            and (longer := self.clock.between(before.end, after.end) - minutes)
        ):
            parts.append(f"stays {_format_span(abs(longer))} {'longer' if longer > 0 else 'less'}")
        if before.cranes != after.cranes and after.cranes:
            parts.append(f"cranes {', '.join(after.cranes)}")
        return ", ".join(parts)


def differences(before: tuple[Scenario, Plan], after: tuple[Scenario, Plan]) -> list[Change]:
    """Return the calls whose place, times, ETA or status differ, in order of berthing."""
    old, new = (
        check_berthings(scenario, plan.berthings).costs for scenario, plan in (before, after)
    )
    ships, changes = before[0].ship_by_id | after[0].ship_by_id, []
    for key in old | new:
        was, is_now = before[1].by_ship.get(key), after[1].by_ship.get(key)
        told = _of_the_call(before[0].ship_by_id.get(key), after[0].ship_by_id.get(key))
        is_same = was and is_now and was.place == is_now.place and was.end in (None, is_now.end)
        if told or not is_same or (was and is_now and was.cranes != is_now.cranes):
            extra = (new[key].total if key in new else 0) - (old[key].total if key in old else 0)
            ship, clock = ships[key], after[0].clock
            changes.append(
                Change(key, ship.label, was, is_now, extra, told, clock, bool(ship.follows))
            )
    return sorted(changes, key=lambda c: [b.start for b in (c.after, c.before) if b])


def _of_the_call(old: Ship | None, new: Ship | None) -> tuple[str, ...]:
    if not old or not new:
        return ()
    eta = (f"ETA {format_time(new.eta)}",) if old.eta != new.eta and not new.follows else ()
    return ((new.status.lower(),) if old.status != new.status else ()) + eta


def cause_of_move(
    change: Change, before: Scenario, after: tuple[Scenario, Plan], now: datetime | None
) -> str:
    """Return why a ship moved, when there was no news of that ship itself."""
    scenario, margins = (
        after[0],
        (after[0].settings.safety_distance_m, after[0].settings.safety_time_min),
    )
    if change.is_later_stay and not (change.before and change.after):
        return "Her shift"
    if (
        not change.before
        or not change.after
        or before.ship_by_id[change.ship].handling_min
        != scenario.ship_by_id[change.ship].handling_min
    ):
        return "The arrivals were edited"
    ship = scenario.ship_by_id[change.ship]
    if scenario.may_linger(ship) and not change.is_move:
        return "Her next berth" if ship.id in scenario.next_stay else "Tugs, pilots or the tide"
    if ship.actual:
        return "Overdue to sail"
    if change.before.quay not in scenario.quay_by_name:
        return "Her quay is gone"
    # A ship that goes earlier gives up her old place freely, whoever then takes it.
    is_earlier = change.after.start < change.before.start
    old = Stay.of(change.before, scenario)
    others = [stay for stay in stays_of(*after) if stay.ship.id != change.ship]
    pairs = ((other, sorted((old, other), key=lambda stay: stay.start)) for other in others)
    gap = scenario.settings.safety_entrance_min
    names = [
        o.ship.label
        for o, (a, b) in pairs
        if fault_on_quay(a, b, *margins) or fault_at_entrance(a, b, gap)
    ]
    if names and not is_earlier:
        return f"Makes way for {listed(names, 3)}"
    if faults := faults_alone(old, scenario):
        return f"{faults[0].rule}: in her old place, {faults[0].message}"
    if is_earlier:
        return "A place is free sooner"
    earlier = next((stay for stay in others if stay.ship.id == ship.follows), None)
    if earlier and fault_of_order(earlier, old, scenario.settings.shift_min):
        return "Her stay before this one ends later"
    shortages = (fault for fault, _ in resource_faults([*others, old], scenario))
    if shortage := next((fault for fault in shortages if ship.id in fault.ships), None):
        return f"Too few {shortage.rule.lower()} at her old time"
    return "Her time has passed" if now and old.start < now else "It makes the plan cheaper"


def moved_from(before: tuple[Scenario, Plan], after: Plan) -> list[Stay]:
    """Return the places that ships had before, and no longer have."""
    places = {berthing.ship: berthing.place for berthing in after.berthings}
    return [s for s in stays_of(*before) if places.get(s.ship.id) != s.place]


def change_rows(changes: list[Change], money: Money) -> list[dict[str, Any]]:
    return [
        {
            "Call id": change.ship,
            "Ship": change.label,
            "Change": change.summary,
            "Was": _format_place(change.before),
            "Now": _format_place(change.after),
            money.label("Extra cost (¤)"): round(change.extra_cost, 2),
        }
        for change in changes
    ]


def _format_place(berthing: Berthing | None) -> str:
    return (
        f"{berthing.quay}, {berthing.position_m} m, {format_time(berthing.start)}"
        if berthing
        else ""
    )


def _format_span(minutes: int) -> str:
    """Give a long time in days, as nobody can picture 227 h."""
    if minutes < 3 * DAY_MIN:
        return format_duration(minutes)
    days, hours = divmod(round(minutes / 60), 24)
    return f"{days} days {hours} h" if hours else f"{days} days"
