"""Defines what has happened in the port, and what should have but has not been confirmed."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from mqbap.analysis.plan_table import stays_of
from mqbap.model.checker import make_plan
from mqbap.model.clock import format_time
from mqbap.model.crane_choice import with_fitting_cranes
from mqbap.model.real_time import Clock
from mqbap.model.ship import Actual, Ship
from mqbap.model.stay import Stay, berth, fixed_berthing, fixed_stay
from mqbap.workspace.document import PlanDocument, is_overdue


class Unconfirmed(NamedTuple):
    """Holds a berthing or a sailing whose planned time has passed.

    `as_planned` is the fact to record if it went as planned.
    """

    ship: Ship
    as_planned: Actual
    shifts: bool = False

    def __str__(self) -> str:
        fact = self.as_planned
        berths = f"to berth at {fact.quay}, {fact.position_m} m, {format_time(fact.start)}"
        verb = "leave the berth" if self.shifts else "sail"
        sails = [f"to {verb} {format_time(fact.end)}"] if fact.sailed and fact.end else []
        events = sails if self.has_berthed else [berths, *sails]
        return f"{self.ship.label} was {', and '.join(events)}"

    def includes(self, earlier: "Unconfirmed") -> bool:
        """Return whether this is the same event, to which only time may have added the sailing."""
        if earlier.as_planned.sailed:
            return self.as_planned == earlier.as_planned
        return (
            self.as_planned.replace(end=earlier.as_planned.end, sailed=False) == earlier.as_planned
        )

    @property
    def has_berthed(self) -> bool:
        """Return whether the ship is known to have berthed, and not only assumed to have."""
        return bool(self.ship.actual) and "actual" not in self.ship.assumed


def unconfirmed(document: PlanDocument, now: datetime | None) -> list[Unconfirmed]:
    due = []
    for stay in stays_of(document.shown, document.plan) if document.plan and now else ():
        if now is None or (ship := document.inputs.ship_by_id.get(stay.ship.id)) is None:
            continue
        if ship.actual and is_overdue(ship, document.inputs, now):
            staying = document.scenario.ship_by_id.get(ship.id, ship)
            leaves = fixed_stay(staying, document.inputs).end
            # The plan may keep the ship longer, for a tug or for its next berth.
            leaves = max(leaves, stay.end) if document.inputs.may_linger(ship) else leaves
            if leaves <= now:
                due.append(Unconfirmed(ship, ship.actual.replace(end=leaves, sailed=True)))
        elif ship.actual and "actual" in ship.assumed:
            due.append(Unconfirmed(ship, ship.actual))
        elif (
            not ship.actual
            and ship.eta <= stay.start < now
            and stay.quay.name in document.inputs.quay_by_name
        ):
            is_over = stay.end < now
            end = stay.end if is_over else None
            due.append(
                Unconfirmed(
                    ship,
                    Actual(
                        quay=stay.quay.name,
                        position_m=stay.from_m,
                        start=stay.start,
                        end=end,
                        sailed=is_over,
                        cranes=stay.crane_names,
                    ),
                )
            )
    return [each._replace(shifts=each.ship.id in document.inputs.next_stay) for each in due]


def seen_alongside(
    document: PlanDocument, ids: Iterable[str], now: datetime | None
) -> PlanDocument:
    """Note that these ships have not sailed by now. Any that are overdue keep their berths."""
    ships, port = (document.inputs.ship_by_id[key] for key in ids), document.inputs
    overdue = {ship.id: now for ship in ships if now and is_overdue(ship, port, now)}
    return (
        document.replace(still_alongside=document.still_alongside | overdue)
        if overdue
        else document
    )


def with_lasting_stay(old: Ship, new: Ship, clock: Clock) -> Ship:
    """Keep a new ETA from changing the stay of a ship that has berthed.

    Many lists give no stay, so it is taken as ETD - ETA. Once the ship has berthed, it is counted
    from the berthing instead, and changes only with the ETD.
    """
    if not (old.actual and new.etd) or "actual" in old.assumed:
        return new
    if new.handling_min == old.handling_min or new.handling_min != clock.between(new.eta, new.etd):
        return new
    minutes = clock.between(old.actual.start, new.etd)
    follows_etd = new.etd != old.etd and minutes > 0
    return new.replace(handling_min=minutes if follows_etd else old.handling_min)


def _with_earlier_stays_over(
    document: PlanDocument, actuals: Mapping[str, Actual | None]
) -> dict[str, Actual | None]:
    """Add that a ship has left its last berth, once it has berthed at the next."""
    inputs, planned = document.inputs, document.plan.by_ship if document.plan else {}
    found = dict(actuals)
    for key, actual in actuals.items():
        if not (actual and (earlier := inputs.ship_by_id[key].follows)):
            continue
        fact = found.get(earlier, inputs.ship_by_id[earlier].actual)
        if fact and not fact.sailed and fact.start < actual.start:
            ends = [inputs.clock.after(actual.start, -inputs.settings.shift_min), actual.start]
            ends += [end] if earlier in planned and (end := planned[earlier].end) else []
            found[earlier] = fact.replace(end=min(t for t in ends if t > fact.start), sailed=True)
    return found


def _kept_leaving(ship: Ship, document: PlanDocument) -> datetime | None:
    """Return when the plan has the ship leave, unless the fact changes when its work ends."""
    planned = document.plan.by_ship.get(ship.id) if document.plan else None
    if (
        not planned
        or ship.id not in document.shown.ship_by_id
        or not document.shown.may_linger(ship)
    ):
        return None
    is_same = Stay.of(planned, document.shown).ready == fixed_stay(ship, document.shown).ready
    return planned.end if is_same else None


def with_actuals(document: PlanDocument, actuals: Mapping[str, Actual | None]) -> PlanDocument:
    """Record facts in the inputs, and leave the plan as it is. None takes a fact back."""
    actuals = _with_earlier_stays_over(document, actuals)
    old, planned = document.inputs.ship_by_id, document.plan.by_ship if document.plan else {}
    first = {
        k: planned[k]
        for k, actual in actuals.items()
        if actual and not old[k].actual and k in planned
    }

    def with_her_cranes(key: str, actual: Actual | None) -> Actual | None:
        is_as_planned = actual and key in first and first[key].quay == actual.quay
        return (
            actual.replace(cranes=first[key].cranes)
            if actual and is_as_planned and not actual.cranes
            else actual
        )

    ships = [
        old[k].knowing("actual").replace(actual=with_her_cranes(k, a)) for k, a in actuals.items()
    ]
    return document.replace(
        inputs=document.inputs.with_ships(with_fitting_cranes(document.inputs, ships)),
        promised={k: b for k, b in (document.promised | first).items() if actuals.get(k, True)},
        held={key: pin for key, pin in document.held.items() if key not in actuals},
        anchored=[key for key in document.anchored if not actuals.get(key)],
        left_out=[key for key in document.left_out if key not in actuals],
    ).keeping_in(key for key, actual in actuals.items() if actual and not actual.sailed)


def with_facts(
    document: PlanDocument, actuals: Mapping[str, Actual | None], now: datetime | None = None
) -> PlanDocument:
    """Record facts and show them on the board at once, even where they break the plan.

    With `now`, a ship that has not sailed is known to be alongside at that time.
    """
    actuals = _with_earlier_stays_over(document, actuals)
    edited = seen_alongside(with_actuals(document, actuals), actuals, now)
    if not (plan := document.plan):
        return edited
    present, old = edited.scenario.ship_by_id, document.shown
    ships = [
        present[key]
        for key in actuals
        if key in present and set(present[key].quays_named()) <= old.quay_by_name.keys()
    ]
    shown = old.with_ships(ships)
    lying = {s.id: fixed_berthing(s, shown, _kept_leaving(s, document)) for s in ships if s.actual}
    for ship in (ship for ship in ships if not ship.actual and ship.id in plan.by_ship):
        place = document.promised.get(ship.id) or plan.by_ship[ship.id]
        place = place if place.quay in shown.quay_by_name else plan.by_ship[ship.id]
        lying[ship.id] = berth(ship, *place.place, shown, place.cranes)
    # A fact that is just as planned only narrows the choices, so the bound still holds.
    is_as_planned = all(actuals.values()) and all(
        plan.by_ship.get(k) == b for k, b in lying.items()
    )
    about = (plan.method, plan.lower_bound, plan.seconds) if is_as_planned else ()
    remade = make_plan(shown, list((plan.by_ship | lying).values()), *about)
    return edited.replace(plan=remade, planned_for=shown)
