"""A planner's edits, each taking a `Work` to the next."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from mqbap.model.checker import make_plan
from mqbap.model.errors import InputError
from mqbap.model.obstacles import pin_faults
from mqbap.model.plan import Berthing, berth, fixed_berthing
from mqbap.model.replanning import hold_berthed
from mqbap.model.rules import Stay, faults_alone
from mqbap.model.ship import Pin, Ship
from mqbap.workspace.work import Work


def move(work: Work, ship_id: str, quay: str, position_m: int, start: datetime) -> Work:
    """Put a ship there and pin her, whether or not that breaks a rule."""
    assert work.plan is not None
    ship = work.scenario.ship_by_id[ship_id]
    if ship.actual:
        return _correct_position(work, ship, quay, position_m)
    moved = berth(ship, quay, position_m, start, work.scenario.settings)
    berthings = (work.plan.by_ship | {ship_id: moved}).values()
    return _with_pins(work, {ship_id: moved.as_pin()}, berthings).replace(last_moved=ship_id)


def _correct_position(work: Work, ship: Ship, quay: str, position_m: int) -> Work:
    """Only a position that was assumed can be dragged. Her quay and times stay as they were."""
    assert work.plan is not None
    assert ship.actual is not None
    if not ship.actual.position_assumed or quay != ship.actual.quay:
        raise InputError(
            f"{ship.label} really berthed at {ship.actual.quay}, so she stays. If that is a "
            "mistake, correct it on the Arrivals page."
        )
    ship = ship.replace(actual=ship.actual.replace(position_m=position_m, position_assumed=False))
    work = work.replace(inputs=work.inputs.with_ships([ship]))
    assert work.plan is not None
    berthings = work.plan.by_ship | {ship.id: fixed_berthing(ship, work.scenario.settings)}
    return work.with_plan(make_plan(work.scenario, list(berthings.values())))


def set_pins(work: Work, ship_ids: Iterable[str], *, pinned: bool) -> Work:
    assert work.plan is not None
    pins = {key: work.plan.by_ship[key].as_pin() if pinned else None for key in ship_ids}
    return _with_pins(work, pins, work.plan.berthings, keep_bound=pinned)


def _with_pins(
    work: Work,
    pins: dict[str, Pin | None],
    berthings: Iterable[Berthing],
    *,
    keep_bound: bool = False,
) -> Work:
    """Pinning a ship where she lies only narrows the choices, so the bound still holds."""
    assert work.plan is not None
    edited = work.replace(inputs=work.inputs.with_pins(pins))
    about = (work.plan.method, work.plan.lower_bound, work.plan.seconds) if keep_bound else ()
    return edited.with_plan(make_plan(edited.scenario, list(berthings), *about))


def has_berthed(work: Work, ship: Ship) -> bool:
    return bool(ship.actual or (ship.pin and work.now and ship.pin.start < work.now))


def without_illegal_pins(work: Work) -> tuple[Work, list[Ship]]:
    """Release the pins that no plan can keep, and say whose. Other ships can then make way."""
    released: list[Ship] = []
    ships = work.scenario.ship_by_id
    # Rule 10 excuses two pinned ships that are too close, but the ship just moved has no excuse.
    cut_margins = [] if work.is_out_of_date else work.report.warnings
    faults = [*pin_faults(work.scenario), *(w for w in cut_margins if work.last_moved in w.ships)]
    for fault in faults:
        pinned = [key for key in fault.ships if not ships[key].actual]
        if pinned and not any(ship.id in pinned for ship in released):
            key = work.last_moved if work.last_moved in pinned else pinned[0]
            released.append(ships[key or ""])
    inputs = work.inputs.with_pins({ship.id: None for ship in released})
    return work.replace(inputs=inputs), released


def with_calls(work: Work, ships: Iterable[Ship]) -> tuple[Work, list[Ship]]:
    """Change or add calls. A pin that its ship can no longer keep is released, and reported."""
    ships = list(ships)
    inputs = work.inputs.with_ships(ships)
    released = [
        ship
        for ship in ships
        if ship.pin and faults_alone(Stay.of(fixed_berthing(ship, inputs.settings), inputs), inputs)
    ]
    changed = work.replace(inputs=inputs.with_pins({ship.id: None for ship in released}))
    return changed.keeping_in(work.scenario.ship_by_id.keys() & inputs.ship_by_id.keys()), released


def with_newer_list(work: Work, newer: list[Ship], given: Iterable[str]) -> tuple[Work, list[Ship]]:
    """Calls are matched by id and take the `given` fields, so pins and windows survive.

    A call that is no longer listed is cancelled, unless she has berthed already.
    """
    known, fields = work.inputs.ship_by_id, set(given)
    updated = [
        known[ship.id].replace(**{key: getattr(ship, key) for key in fields})
        if ship.id in known
        else ship
        for ship in newer
    ]
    listed = {ship.id for ship in newer}
    gone = [s.id for s in work.scenario.ships if s.id not in listed and not has_berthed(work, s)]
    return with_calls(work.replace(inputs=work.inputs.without(gone)), updated)


def at_time(work: Work, now: datetime | None) -> Work:
    """Set "now", and pin the ships that the plan has berthed by then."""
    if work.plan is None:
        return work.replace(now=now)
    return work.replace(now=now, inputs=hold_berthed(work.inputs, work.plan, now))


def with_dates(work: Work, since: datetime | None, until: datetime | None) -> Work:
    return work.replace(since=since, until=until, kept_in=())


def with_edits(work: Work, shown: Sequence[Ship], edited: Sequence[Ship]) -> Work:
    """Makes the edits from `shown` to `edited`. A value that is typed is no longer assumed."""
    old, present, ships = {s.id: s for s in shown}, work.inputs.ship_by_id, []
    for ship in edited:
        if ship.id not in old:
            ships.append(ship)
        elif ship.id in present:
            typed = {name: value for name, value in ship if value != getattr(old[ship.id], name)}
            merged = present[ship.id].replace(**typed) if typed else present[ship.id]
            assumed = [name for name in merged.assumed if name not in typed]
            ships.append(merged.replace(assumed=assumed) if typed else merged)
    return work.with_inputs(ships=[*ships, *(s for s in present.values() if s.id not in old)])
