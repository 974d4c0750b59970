"""Defines a planner's edits, each taking a `PlanDocument` to the next."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from mqbap.analysis.plan_table import stays_of
from mqbap.model.checker import make_plan
from mqbap.model.crane_choice import best_cranes, with_fitting_cranes
from mqbap.model.errors import InputError
from mqbap.model.obstacles import pin_faults
from mqbap.model.plan import Berthing, Plan
from mqbap.model.real_time import Clock
from mqbap.model.replanning import begun, in_way_of_facts
from mqbap.model.resource_use import first_sailing
from mqbap.model.rules import faults_alone
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Pin, Ship
from mqbap.model.stay import Stay, berth, fixed_berthing
from mqbap.workspace.changes.facts import seen_alongside, with_facts
from mqbap.workspace.document import PlanDocument


def move(
    document: PlanDocument,
    ship_id: str,
    quay: str,
    position_m: int,
    start: datetime,
    cranes: Sequence[str] | None = None,
) -> PlanDocument:
    """Put a ship there and pin it, even against the rules.

    With no `cranes`, it gets the best free ones.
    """
    assert document.plan is not None
    ship = document.scenario.ship_by_id[ship_id]
    if ship.actual:
        return _correct_position(document, ship, quay, position_m)
    if cranes is None and ship.takes_cranes:
        place, others = (
            Pin(quay=quay, position_m=position_m, start=start),
            stays_of(document.scenario, document.plan),
        )
        cranes = best_cranes(ship, place, others, document.scenario)
    moved = berth(ship, quay, position_m, start, document.scenario, cranes or ())
    moved = _leaving_when_it_can(moved, document.plan, document.scenario)
    berthings = (document.plan.by_ship | {ship_id: moved}).values()
    return _with_pins(document, {ship_id: moved.as_pin()}, berthings).replace(last_moved=ship_id)


def with_stay(document: PlanDocument, ship_id: str, minutes: int) -> PlanDocument:
    """Change a ship's stay and keep its place, even if that breaks a rule."""
    assert document.plan is not None
    ship, lying = document.inputs.ship_by_id[ship_id], document.plan.by_ship[ship_id]
    if ship.actual:
        return with_facts(
            document,
            {ship_id: ship.actual.replace(end=document.inputs.clock.after(lying.start, minutes))},
        )
    if lying.cranes:
        raise InputError(f"The stay of {ship.label} follows her cranes. Click her to change them.")
    fields = stay_fields(ship, lying.quay, minutes)
    ship = ship.knowing(*fields).replace(**fields)
    edited = document.replace(inputs=document.inputs.with_ships([ship]))
    longer = berth(ship, *lying.place, edited.scenario)
    berthings = document.plan.by_ship | {
        ship_id: _leaving_when_it_can(longer, document.plan, edited.scenario)
    }
    return edited.with_plan(make_plan(edited.scenario, list(berthings.values())))


def stay_fields(ship: Ship, quay: str, minutes: int) -> dict[str, object]:
    """Return the field that holds a stay typed for one quay. Other quays' rates stay in force."""
    if quay in ship.handling_min_by_quay or ship.handling_min is None:
        return {"handling_min_by_quay": ship.handling_min_by_quay | {quay: minutes}}
    return {"handling_min": minutes}


def eta_fields(ship: Ship, eta: datetime, clock: Clock, *, with_etd: bool) -> dict[str, object]:
    """Return the fields for a new ETA. `with_etd` moves the ETD by as much."""
    if with_etd and ship.etd:
        return {"eta": eta, "etd": clock.after(ship.etd, clock.between(ship.eta, eta))}
    return {"eta": eta}


def _leaving_when_it_can(berthing: Berthing, plan: Plan, scenario: Scenario) -> Berthing:
    if not scenario.resources:
        return berthing
    others = [stay for stay in stays_of(scenario, plan) if stay.ship.id != berthing.ship]
    return berthing.replace(end=first_sailing(Stay.of(berthing, scenario), others, scenario).end)


def with_port(document: PlanDocument, **parts: object) -> PlanDocument:
    """Replace the port. Pinned and berthed ships get cranes where they now need some."""
    inputs = document.inputs.replace(**parts)
    return document.replace(inputs=inputs.replace(ships=with_fitting_cranes(inputs, inputs.ships)))


def _correct_position(
    document: PlanDocument, ship: Ship, quay: str, position_m: int
) -> PlanDocument:
    """Move a berthed ship whose position was only assumed. Its quay and times stay as they were."""
    actual = document.inputs.ship_by_id[ship.id].actual
    assert actual is not None
    if not actual.position_assumed or quay != actual.quay:
        raise InputError(
            f"{ship.label} really berthed at {actual.quay}, so she stays. If that is a mistake, "
            "click her and correct it."
        )
    return with_facts(
        document, {ship.id: actual.replace(position_m=position_m, position_assumed=False)}
    )


def set_pins(document: PlanDocument, ship_ids: Iterable[str], *, pinned: bool) -> PlanDocument:
    assert document.plan is not None
    pins = {key: document.plan.by_ship[key].as_pin() if pinned else None for key in ship_ids}
    return _with_pins(document, pins, document.plan.berthings, keep_bound=pinned)


def _with_pins(
    document: PlanDocument,
    pins: dict[str, Pin | None],
    berthings: Iterable[Berthing],
    *,
    keep_bound: bool = False,
) -> PlanDocument:
    """Set the pins.

    Pinning a ship where it lies only narrows the choices, so the bound still holds.
    """
    assert document.plan is not None
    held = {key: pin for key, pin in document.held.items() if key not in pins}
    edited = document.replace(inputs=document.inputs.with_pins(pins), held=held)
    about = (
        (document.plan.method, document.plan.lower_bound, document.plan.seconds)
        if keep_bound
        else ()
    )
    return edited.with_plan(make_plan(edited.scenario, list(berthings), *about))


def has_berthed(document: PlanDocument, ship: Ship) -> bool:
    """Return whether the ship has berthed or, in a study, is pinned at a time that is past."""
    is_past = (
        ship.pin and document.now and ship.pin.start < document.now and not document.is_schedule
    )
    return bool(ship.actual or is_past)


def without_illegal_pins(document: PlanDocument) -> tuple[PlanDocument, list[Ship]]:
    """Release the pins that no plan can keep, and say whose. Other ships can then make way."""
    released: list[Ship] = []
    ships = document.scenario.ship_by_id
    # Rule 10 excuses two pinned ships that are too close, but the ship just moved has no excuse.
    cut_margins = [] if document.is_out_of_date else document.report.warnings
    faults = [
        *pin_faults(document.scenario),
        *(w for w in cut_margins if document.last_moved in w.ships),
    ]
    for fault in faults:
        pinned = [key for key in fault.ships if not ships[key].actual]
        if pinned and not any(ship.id in pinned for ship in released):
            key = document.last_moved if document.last_moved in pinned else pinned[0]
            released.append(ships[key or ""])
    pins: dict[str, Pin | None] = {ship.id: None for ship in released}
    held = {key: pin for key, pin in document.held.items() if key not in pins}
    return document.replace(inputs=document.inputs.with_pins(pins), held=held), released


def with_calls(document: PlanDocument, ships: Iterable[Ship]) -> tuple[PlanDocument, list[Ship]]:
    """Change or add calls. A pin that its ship can no longer keep is released, and reported."""
    ships = with_later_stays(document.inputs, list(ships))
    inputs = document.inputs.with_ships(ships)
    released = [
        ship
        for ship in ships
        if ship.pin
        and not ship.actual
        and faults_alone(Stay.of(fixed_berthing(ship, inputs), inputs), inputs)
    ]
    changed = document.replace(inputs=inputs.with_pins({ship.id: None for ship in released}))
    return changed.keeping_in(
        document.scenario.ship_by_id.keys() & inputs.ship_by_id.keys()
    ), released


def with_later_stays(before: Scenario, changed: list[Ship]) -> list[Ship]:
    """Return the changed ships, and their later stays with ETAs that have moved by as much."""
    ships = {ship.id: ship for ship in changed}
    for ship in (ship for ship in changed if ship.id in before.next_stay):
        slip_min = before.clock.between(before.ship_by_id[ship.id].eta, ship.eta)
        for old in before.later_stays(ship.id) if slip_min else ():
            if (later := ships.get(old.id, old)).eta == old.eta and not later.actual:
                ships[old.id] = later.replace(eta=before.clock.after(old.eta, slip_min))
    return list(ships.values())


def at_time(
    document: PlanDocument, now: datetime | None, not_berthed: Collection[str] = ()
) -> PlanDocument:
    """Set "now", and hold the places of the ships that the plan has berthed by then.

    A time that has passed does not prove that the ship berthed. So a held place gives way to a
    fact, to a pin, and to any rule that it breaks.
    """
    bare = document.replace(now=now, held={}) if now or document.now or document.held else document
    # A ship that comes to the plan as alongside has only just been reported there.
    planned = {s.id for s in document.shown.ships if s.actual} if document.plan else set()
    unplanned = [s.id for s in document.inputs.ships if s.actual and s.id not in planned]
    bare = seen_alongside(bare, unplanned, now)
    if document.plan is None or now is None:
        return bare
    held = {
        b.ship: b.as_pin()
        for b in begun(bare.scenario, document.plan, now)
        if b.ship not in not_berthed
    }
    for fault in pin_faults(bare.scenario.with_pins(held)) if held else ():
        # The later of two ships is named first.
        held.pop(next((key for key in fault.ships if key in held), ""), None)
    return bare.replace(held=held)


def without_pins_on_facts(document: PlanDocument) -> tuple[PlanDocument, list[Ship]]:
    """Release the pins that are in the way of a ship that really lies there."""
    scenario = document.scenario
    pinned = [fixed_berthing(s, scenario) for s in scenario.ships if s.pin and not s.actual]
    barred = sorted(in_way_of_facts(scenario, pinned) - document.held.keys())
    if not barred:
        return document, []
    inputs = document.inputs.with_pins(dict.fromkeys(barred))
    return document.replace(inputs=inputs), [scenario.ship_by_id[key] for key in barred]


def with_dates(
    document: PlanDocument, since: datetime | None, until: datetime | None
) -> PlanDocument:
    """Choose the dates to plan. A ship that is planned to lie alongside as they begin stays in."""
    berthings = document.plan.berthings if document.plan and since else ()
    lingering = [b.ship for b in berthings if since and b.end and b.start < since < b.end]
    return document.replace(since=since, until=until, kept_in=lingering)


def with_edits(
    document: PlanDocument, shown: Sequence[Ship], edited: Sequence[Ship]
) -> PlanDocument:
    """Make the edits that lead from `shown` to `edited`.

    A value that is typed is no longer assumed.
    """
    old, present, ships = {s.id: s for s in shown}, document.inputs.ship_by_id, []
    for ship in edited:
        if ship.id not in old:
            ships.append(ship)
        elif ship.id in present:
            typed = {name: value for name, value in ship if value != getattr(old[ship.id], name)}
            merged = present[ship.id].replace(**typed) if typed else present[ship.id]
            assumed = [name for name in merged.assumed if name not in typed]
            ships.append(merged.replace(assumed=assumed) if typed else merged)
    kept = {ship.id for ship in edited}
    dropped = (key for key in old if key in present and key not in kept)
    kept -= {later.id for key in list(dropped) for later in document.inputs.later_stays(key)}
    ships = [ship for ship in with_later_stays(document.inputs, ships) if ship.id in kept]
    gone = [present[key] for key in old if key in present and key not in kept]
    if document.is_schedule and (fact := next((ship for ship in gone if ship.actual), None)):
        raise InputError(
            f"{fact.label} has berthed, so her call stays. If that is a mistake, click her on "
            "the board and correct it."
        )
    document = with_port(
        document, ships=[*ships, *(s for s in present.values() if s.id not in old)]
    )
    return (
        document.replace(cancelled=[*document.cancelled, *gone])
        if document.is_schedule
        else document
    )
