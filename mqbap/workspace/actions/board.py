"""Moves, pins and changes ships from the board."""

from collections.abc import Sequence
from datetime import datetime

from mqbap.model.clock import format_duration, format_time
from mqbap.model.errors import InputError
from mqbap.model.scenario import Scenario
from mqbap.workspace.actions.calls import call_of, on_the_board
from mqbap.workspace.changes import editing
from mqbap.workspace.changes.facts import with_facts
from mqbap.workspace.tab.action import action, require_shown
from mqbap.workspace.tab.session import Session, Shown


@action
def move_ship(session: Session, ship_id: str, quay: str, position_m: int, start: datetime) -> None:
    ship, now = on_the_board(session, ship_id), session.now
    if quay not in session.document.inputs.quay_by_name:
        raise InputError(f"The port no longer has a quay {quay}.")
    session.commit(
        editing.move(session.document, ship_id, quay, position_m, start), f"Moved {ship.label}"
    )
    if now and start < now and not ship.actual:
        session.tell(
            f"{ship.label} now berths before {format_time(now)}, which is past. If so, record it.",
            "warning",
        )


@action
def set_stay(session: Session, ship_id: str, minutes: int) -> None:
    ship = on_the_board(session, ship_id)
    document = editing.with_stay(session.document, ship_id, minutes)
    session.commit(document, f"Set the stay of {ship.label} to {format_duration(minutes)}")


@action
def set_cranes_of(session: Session, ship_id: str, cranes: Sequence[str]) -> None:
    """Give a ship these cranes and the stay that follows. A ship that has not berthed is pinned."""
    ship, document = on_the_board(session, ship_id), session.document
    assert document.plan is not None
    quay, position_m, start = document.plan.by_ship[ship_id].place
    if actual := (own := document.inputs.ship_by_id[ship_id]).actual:
        document = document.replace(inputs=document.inputs.with_ships([own.knowing("cranes")]))
        document = with_facts(document, {ship_id: actual.replace(cranes=cranes)})
    else:
        document = editing.move(document, ship_id, quay, position_m, start, cranes)
    session.commit(document, f"Gave {ship.label} the cranes {', '.join(cranes)}")


@action
def set_pin(session: Session, ship_id: str, *, pinned: bool) -> None:
    ship = on_the_board(session, ship_id)
    document = editing.set_pins(session.document, [ship_id], pinned=pinned)
    session.commit(document, f"{'Pinned' if pinned else 'Unpinned'} {ship.label}")


@action
def set_side(session: Session, ship_id: str, side: str | None) -> None:
    _describe(session, ship_id, "the side", side=side)


@action
def set_notes(session: Session, ship_id: str, **notes: str) -> None:
    """Set `private_note` or `public_remark`. The plan stays as it is."""
    _describe(session, ship_id, "a note", **{k: text.strip() or None for k, text in notes.items()})


def _describe(session: Session, ship_id: str, what: str, **fields: object) -> None:
    """Set fields of a call that no rule or cost depends on."""

    def described(scenario: Scenario) -> Scenario:
        return scenario.with_ships(s.replace(**fields) for s in scenario.ships if s.id == ship_id)

    label = call_of(session.document, ship_id).label
    session.commit(session.document.redrawn(described), f"Set {what} of {label}")


@action
def confirm_reading(session: Session, seen: Shown) -> None:
    require_shown(session, seen)
    session.commit(session.document.described(doubts=()), "Confirmed how the list was read")
