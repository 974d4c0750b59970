"""Changes to the calls: at once on the Arrivals page, or as a proposal in a re-plan."""

from collections.abc import Callable, Sequence
from datetime import datetime

from mqbap.model.errors import InputError
from mqbap.model.obstacles import pin_faults
from mqbap.model.ship import Pin, Ship, Window
from mqbap.model.windows import restrict
from mqbap.workspace import editing, events, memory
from mqbap.workspace.actions.planning import propose_edit
from mqbap.workspace.desk import Desk, action
from mqbap.workspace.work import Work


@action
def edit_calls(desk: Desk, shown: Sequence[Ship], edited: Sequence[Ship]) -> None:
    """`shown` are the calls as the planner saw them, so that only their own edits are made."""
    work = editing.with_edits(desk.work, shown, edited)
    lengths = {ship.id: ship.length_m for ship in shown}
    measured = [ship for ship in edited if lengths.get(ship.id) != ship.length_m]
    desk.commit(work, "Edited the arrivals")
    known = [
        work.inputs.ship_by_id[ship.id] for ship in measured if ship.id in work.inputs.ship_by_id
    ]
    desk.from_store(lambda: memory.learn_ships(desk.store, known))


@action
def choose_dates(desk: Desk, since: datetime | None, until: datetime | None) -> None:
    desk.commit(editing.with_dates(desk.work, since, until), "Changed the dates to plan")


@action
def bring_back(desk: Desk) -> None:
    desk.commit(desk.work.replace(left_out=()), "Brought ships back")


@action
def set_windows(
    desk: Desk, ship_ids: Sequence[str], windows_for: Callable[[Ship], list[Window]] | None
) -> None:
    """A ship that has windows already must keep both. With no `windows_for`, they are cleared."""
    ships = [call_of(desk.work, key) for key in ship_ids]
    changed = [
        restrict(s, windows_for(s)) if windows_for else s.replace(berthing_windows=())
        for s in ships
    ]
    how_many = f"{len(ships)} ship{'s' * (len(ships) != 1)}"
    change = f"{'Added' if windows_for else 'Cleared'} windows for {how_many}"
    desk.commit(desk.work.replace(inputs=desk.work.inputs.with_ships(changed)), change)
    desk.tell(f"{change}.")


@action
def pin_alongside(desk: Desk, ship_id: str, pin: Pin) -> None:
    ship, quay = call_of(desk.work, ship_id), pin.quay
    # She is there, so her ETA and quays must allow it.
    quays = ship.alternative_quays if ship.may_use(quay) else (*ship.alternative_quays, quay)
    pinned = ship.replace(pin=pin, eta=min(ship.eta, pin.start), alternative_quays=quays)
    desk.commit(
        desk.work.replace(inputs=desk.work.inputs.with_ships([pinned])),
        f"Pinned {ship.label} alongside",
    )
    moved_eta = " Her ETA is brought forward to match." * (pin.start < ship.eta)
    added_quay = f" {quay} is added to her quays." * (quays != ship.alternative_quays)
    desk.tell(f"{ship.label} is pinned at {quay}.{moved_eta}{added_quay}")
    for fault in pin_faults(desk.work.scenario):
        if ship_id in fault.ships:
            desk.tell(fault.message, "warning")


@action
def propose_eta(
    desk: Desk, ship_id: str, eta: datetime, now: datetime | None, *, with_etd: bool = False
) -> None:
    work = open_work(desk)
    ship = call_of(work, ship_id)
    etd = ship.etd + (eta - ship.eta) if with_etd and ship.etd else ship.etd
    propose_edit(desk, *editing.with_calls(work, [ship.replace(eta=eta, etd=etd)]), now)


@action
def propose_call(desk: Desk, ship: Ship, now: datetime | None) -> None:
    propose_edit(desk, events.extra_ship_comes(open_work(desk), ship), [], now)
    desk.from_store(lambda: memory.learn_ships(desk.store, [ship]))


@action
def propose_cancelling(desk: Desk, ship_id: str, now: datetime | None) -> None:
    work = open_work(desk)
    propose_edit(desk, work.replace(inputs=work.inputs.without([ship_id])), [], now)


@action
def propose_from(desk: Desk, now: datetime | None) -> None:
    propose_edit(desk, open_work(desk), [], now)


def open_work(desk: Desk) -> Work:
    """Further changes add to a proposal that is still open."""
    return desk.proposal.replace(plan=desk.work.plan) if desk.proposal else desk.work


def call_of(work: Work, ship_id: str) -> Ship:
    if ship_id not in work.inputs.ship_by_id:
        raise InputError(f"The call {ship_id} is no longer in this plan.")
    return work.inputs.ship_by_id[ship_id]
