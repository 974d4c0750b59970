"""Lays out the Plan page: the board, its figures, the things to do and the ship's panel."""

from collections.abc import Callable
from datetime import datetime

import streamlit as st

from mqbap.charts.board import Board, board
from mqbap.files.bundled import is_sample
from mqbap.model.clock import format_day, from_minutes
from mqbap.model.unchecked import listed
from mqbap.ui.plan.filters import chosen_view, filters, select
from mqbap.ui.plan.from_above import quays_from_above
from mqbap.ui.plan.headline import headline
from mqbap.ui.plan.inspector import inspector
from mqbap.ui.plan.to_do import things_to_do, to_do_list
from mqbap.ui.plan.toolbar import toolbar
from mqbap.ui.shared import sidebar
from mqbap.ui.shared.board.component import board_component
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import escape_markdown
from mqbap.workspace.actions.board import move_ship, set_stay
from mqbap.workspace.actions.library import open_sample, redo, undo
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.tab.session import Session

SIDE_PX = 310
OTHER_SAMPLES = {"terminal": "cranes and tides", "harbour": "tugs, shifts and a bar"}


def workbench(session: Session, document: PlanDocument) -> None:
    assert document.plan is not None
    editable = document is session.document and not document.is_out_of_date and not session.job
    view = chosen_view(session, document)
    drawn = board(document.shown, document.plan, document.report, view)
    # The drawing goes first, as that is where the planner looks after a drop.
    show_board = board_component(
        drawn,
        document.shown,
        key="board",
        view_key=f"{document.shown.name} {view.day} {document.since} {document.until} "
        f"{view.opens_at}",
        selected=view.selected,
        now=view.now,
        handlers=_handlers(session, editable),
    )
    toolbar(session)
    headline(session, document)
    to_do = things_to_do(session)
    # Beside the sliders there is room for one column only, which the list and the panel share.
    has_room = not sidebar.is_shown(session, "plan")
    with st.container(horizontal=True, wrap=False, key="workbench"):
        board_column = st.container(key="board_column")
        if view.selected and has_room:
            with st.container(width=SIDE_PX, key="side_panel"):
                _panel(session, document, view.selected, editable)
        has_list = to_do or (document.is_schedule and not view.selected)
        if has_list or (view.selected and not has_room):
            with st.container(width=SIDE_PX, key="side"):
                if has_list:
                    with st.container(key="to_do"):
                        to_do_list(session, to_do)
                if view.selected and not has_room:
                    _panel(session, document, view.selected, editable)
    with board_column:
        filters(document, drawn)
        if st.session_state.get("from_above"):
            quays_from_above(document, view)
        else:
            show_board()
            _footnotes(document, drawn, editable)


def _panel(session: Session, document: PlanDocument, ship_id: str, editable: bool) -> None:
    with st.container(border=True, key="inspector"):
        inspector(session, document, ship_id, _move if editable else None)


def _footnotes(document: PlanDocument, drawn: Board, editable: bool) -> None:
    st.caption(_hint(drawn, document, editable))
    if is_sample(document.inputs):
        with st.container(horizontal=True):
            for kind, shows in OTHER_SAMPLES.items():
                opening = as_callback(open_sample, kind)
                st.button(f"See a sample with {shows}", type="tertiary", on_click=opening)
    if cancelled := [ship.label for ship in document.cancelled if not ship.follows]:
        st.caption(
            escape_markdown(
                f"Cancelled: {listed(cancelled)}. Reinstate a call on the Arrivals page."
            )
        )


def _handlers(session: Session, editable: bool) -> dict[str, Callable[..., None]]:
    history = {"undo": as_callback(undo), "redo": as_callback(redo)}
    edits: dict[str, Callable[..., None]] = {
        "move": lambda ship, quay, at_m, start: _move(ship, quay, int(at_m), from_minutes(start)),
        "stay": lambda ship, minutes: as_callback(set_stay)(ship, int(minutes)),
    }
    return {"select": select, **({} if session.job else history), **(edits if editable else {})}


def _move(ship_id: str, quay: str, position_m: int, start: datetime) -> None:
    as_callback(move_ship, ship_id, quay, position_m, start)()
    if st.session_state.get("selected"):
        select(ship_id)


def _hint(drawn: Board, document: PlanDocument, editable: bool) -> str:
    lines = (
        [
            "Drag a ship to move and pin her, or her end to change her stay. Click her for "
            "details, then nudge her with the arrow keys. Ctrl+Z undoes."
        ]
        if editable
        else []
    )
    if drawn.hidden:
        first, last = (format_day(pick(stay.start for stay in drawn.drawn)) for pick in (min, max))
        lines.append(
            f"**Only ships berthing from {first} to {last} are drawn.** Jump to a day to see the "
            f"other {drawn.hidden:,}."
        )
    shown = {panel.quay.name for panel in drawn.panels}
    if (
        folded := [q for q in document.shown.quay_by_name if q not in shown]
    ) and not st.session_state.quays:
        lines.append(
            f"**Folded away:** {escape_markdown(listed(folded))}. Choose quays above to see them."
        )
    return " ".join(lines)
