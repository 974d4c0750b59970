"""Changes the calls, at once on the Arrivals page or as a proposal in a re-plan."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from mqbap.files.edition.building import public_details
from mqbap.model.clock import format_time
from mqbap.model.errors import InputError
from mqbap.model.identity import name_key
from mqbap.model.ship import Ship
from mqbap.model.stay import Stay
from mqbap.workspace.actions.proposals import open_document, pending_of, propose
from mqbap.workspace.changes import editing
from mqbap.workspace.changes.news import (
    ADDED,
    ASSUMED_FACT,
    CANCELLED,
    NO_SHIFT,
    NOT_BERTHED,
    SHIFT,
    STILL_ALONGSIDE,
    News,
)
from mqbap.workspace.changes.shifting import Shift
from mqbap.workspace.changes.swapping import swapped_pins
from mqbap.workspace.changes.wording import format_change
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.storage import memory
from mqbap.workspace.tab.action import action
from mqbap.workspace.tab.session import Session


@action
def edit_calls(session: Session, shown: Sequence[Ship], edited: Sequence[Ship]) -> None:
    """Apply the planner's own edits only. `shown` are the calls as the planner saw them."""
    document = editing.with_edits(session.document, shown, edited)
    lengths = {ship.id: ship.length_m for ship in shown}
    measured = [ship for ship in edited if lengths.get(ship.id) != ship.length_m]
    session.commit(document, "Edited the arrivals")
    known = [
        document.inputs.ship_by_id[ship.id]
        for ship in measured
        if ship.id in document.inputs.ship_by_id
    ]
    session.from_store(lambda: memory.learn_ships(session.store, known))


@action
def choose_dates(session: Session, since: datetime | None, until: datetime | None) -> None:
    session.commit(editing.with_dates(session.document, since, until), "Changed the dates to plan")


@action
def bring_back(session: Session) -> None:
    session.commit(session.document.replace(left_out=()), "Brought ships back")


@action
def propose_eta(
    session: Session,
    ship_id: str,
    eta: datetime,
    now: datetime | None = None,
    *,
    with_etd: bool = False,
) -> None:
    """Propose a new ETA.

    Here and below, `now` is used only by a plan that does not follow the clock.
    """
    document = open_document(session)
    ship = call_of(document, ship_id)
    fields = editing.eta_fields(ship, eta, document.inputs.clock, with_etd=with_etd)
    propose(session, _news_of_fields(ship, fields), now=now)


@action
def propose_fields(session: Session, ship_id: str, **fields: object) -> None:
    """Propose new values for any of a call's fields."""
    if news := _news_of_fields(call_of(open_document(session), ship_id), fields):
        propose(session, news, now=pending_of(session).now)


@action
def propose_swap(session: Session, ship_id: str, other_id: str) -> None:
    """Propose that two ships take each other's place and turn. Both are pinned there."""
    ship, other = on_the_board(session, ship_id), on_the_board(session, other_id)
    pins = swapped_pins(session.document, ship_id, other_id, session.now)
    news = [
        _news(one, "pin", f"Swaps with {another.label}", pins[one.id].model_dump(mode="json"))
        for one, another in ((ship, other), (other, ship))
    ]
    propose(session, news, now=pending_of(session).now)


def known_of_ship(session: Session, name: str) -> dict[str, Any]:
    """Return what the fleet register and the ship's other calls say of her, by field."""
    fleet = session.from_store(lambda: memory.fleet_of(session.store))
    vessel = fleet.find(name, None) if fleet else None
    known = vessel.model_dump(include={"imo", "length_m"}, exclude_none=True) if vessel else {}
    calls = (*session.document.cancelled, *session.document.inputs.ships)
    for ship in (ship for ship in calls if name_key(ship.label) == name_key(name)):
        lasting = {"imo", "length_m", "type", "beam_m", "dwt"}.difference(ship.assumed)
        known |= ship.model_dump(include=lasting, exclude_none=True)
        known |= {"agent": agent} if (agent := public_details(ship).get("agent")) else {}
    return known


@action
def propose_call(session: Session, ship: Ship, now: datetime | None = None) -> None:
    text = f"New call, ETA {format_time(ship.eta)}"
    propose(session, [_news(ship, ADDED, text, ship.model_dump(mode="json"))], now=now)
    session.from_store(lambda: memory.learn_ships(session.store, [ship]))


@action
def propose_cancelling(session: Session, ship_id: str, now: datetime | None = None) -> None:
    document = open_document(session)
    if (ship := document.inputs.stays_of_call(call_of(document, ship_id).id)[0]).actual:
        raise InputError(f"{ship.label} has berthed, so her call cannot be cancelled.")
    propose(session, [_news(ship, CANCELLED, "Cancelled")], now=now)


@action
def propose_reinstating(session: Session, ship_id: str) -> None:
    cancelled = {ship.id: ship for ship in session.document.cancelled}
    news, later = [], {ship.follows: ship.id for ship in cancelled.values()}
    while ship := cancelled.pop(ship_id, None):
        news.append(_news(ship, ADDED, "Reinstated", ship.model_dump(mode="json")))
        ship_id = later.get(ship_id, "")
    if news:
        propose(session, news)


@action
def propose_shift(
    session: Session,
    ship_id: str,
    leaves: datetime,
    quay: str | None = None,
    *,
    hours: float | None = None,
    not_before: datetime | None = None,
) -> None:
    """Propose that a ship leaves its berth then, and goes on with its work at another quay.

    With no quay it goes to anchor, and comes back to its own.
    """
    document, ship = session.document, call_of(session.document, ship_id)
    if not (planned := document.plan and document.plan.by_ship.get(ship_id)):
        raise InputError(f"{ship.label} is not in the plan. Plan her first.")
    stay = Stay.of(planned, document.shown)
    if ship.actual and ship.actual.sailed:
        raise InputError(f"{ship.label} has left {stay.quay.name} already.")
    if leaves <= stay.start:
        raise InputError(f"{ship.label} berths {format_time(stay.start)}. Give a later time.")
    shift = Shift.parse(
        {
            "quay": quay or stay.quay.name,
            "after_min": stay.clock.between(stay.start, leaves),
            "work_min": stay.work_min,
            "next_min": hours and round(60 * hours),
            "not_before": not_before,
        },
        ship.label,
    )
    text = f"{f'Shifts to {quay}' if quay else 'Goes to anchor'} {format_time(leaves)}"
    news = _news(ship, SHIFT, text, shift.model_dump(mode="json"))
    propose(session, [news], now=pending_of(session).now)


@action
def propose_no_shift(session: Session, ship_id: str) -> None:
    news = _news(call_of(session.document, ship_id), NO_SHIFT, "Does not shift after all")
    propose(session, [news], now=pending_of(session).now)


@action
def propose_from(session: Session, now: datetime | None) -> None:
    propose(session, now=now)


@action
def propose_not_berthed(session: Session, ship_id: str) -> None:
    """Propose to stop holding a ship's place, and to plan it again from now."""
    ship = call_of(session.document, ship_id)
    news = [_news(ship, NOT_BERTHED, "Has not berthed yet")]
    if "actual" in ship.assumed:
        news.append(_news(ship, ASSUMED_FACT, "No longer assumed to have berthed"))
    propose(session, news)


@action
def propose_still_alongside(session: Session, ship_id: str) -> None:
    propose(
        session, [_news(call_of(session.document, ship_id), STILL_ALONGSIDE, "Still alongside")]
    )


def _news(ship: Ship, about: str, text: str, value: object = None) -> News:
    return News(call=ship.id, label=ship.label, about=about, value=value, text=text)


def _news_of_fields(old: Ship, fields: Mapping[str, object]) -> list[News]:
    new = Ship.parse({**dict(old), **fields}, old.label)
    values = new.model_dump(mode="json")
    changed = [field for field in fields if getattr(old, field) != getattr(new, field)]
    return [_news(old, field, format_change(old, new, field), values[field]) for field in changed]


def call_of(document: PlanDocument, ship_id: str) -> Ship:
    if ship_id not in document.inputs.ship_by_id:
        raise InputError(f"The call {ship_id} is no longer in this plan.")
    return document.inputs.ship_by_id[ship_id]


def on_the_board(session: Session, ship_id: str) -> Ship:
    """Refuse a ship that is no longer on the board.

    The page that was clicked may be out of date.
    """
    plan = session.document.current_plan
    if plan is None or ship_id not in plan.by_ship:
        raise InputError("The plan changed a moment ago, so that was not done. Try it again.")
    return session.document.scenario.ship_by_id[ship_id]
