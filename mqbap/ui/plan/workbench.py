"""The board, and the panel of the selected ship beside it."""

from datetime import datetime
from functools import partial

import streamlit as st

from mqbap.charts.board import MOST_QUAYS_AT_ONCE, Board
from mqbap.charts.board_view import View
from mqbap.model.clock import say_day, say_time
from mqbap.model.errors import InputError
from mqbap.ui.plan.filters import select
from mqbap.ui.plan.inspector import inspector
from mqbap.ui.shared.board.component import show_board
from mqbap.workspace import editing
from mqbap.workspace.desk import Desk
from mqbap.workspace.work import Work

INSPECTOR_PX = 290


def workbench(desk: Desk, work: Work, view: View, drawn: Board) -> None:
    editable = work is desk.work and not work.is_out_of_date and not desk.job
    with st.container(horizontal=True, wrap=False):
        with st.container():
            show_board(
                drawn,
                work.shown,
                key="board",
                view_key=f"{work.shown.name} {view.day} {work.since} {work.until}",
                selected=view.selected,
                now=work.now,
                on_select=select,
                on_drop=partial(move_ship, desk) if editable else None,
            )
            st.caption(_hint(drawn, work, editable))
        if view.selected:
            with st.container(border=True, width=INSPECTOR_PX, key="inspector"):
                inspector(desk, work, view.selected, partial(move_ship, desk) if editable else None)


def move_ship(desk: Desk, ship_id: str, quay: str, position_m: int, start: datetime) -> None:
    ship, now = desk.work.scenario.ship_by_id[ship_id], desk.work.now
    try:
        desk.commit(
            editing.move(desk.work, ship_id, quay, position_m, start), f"Moved {ship.label}"
        )
    except InputError as error:
        desk.tell(str(error), "error")
    if now and start < now:
        desk.tell(
            f"{ship.label} now berths before {say_time(now)}, so she counts as berthed.", "warning"
        )
    if st.session_state.get("selected"):
        select(ship_id)


def _hint(drawn: Board, work: Work, editable: bool) -> str:
    lines = (
        ["Drag a ship to move and pin her. Click one for details. Drag the background to pan."]
        if editable
        else []
    )
    if drawn.hidden:
        first, last = (say_day(pick(stay.start for stay in drawn.drawn)) for pick in (min, max))
        lines.append(
            f"**Only ships berthing from {first} to {last} are drawn.** Jump to a day to see the "
            f"other {drawn.hidden:,}."
        )
    if len(work.shown.quays) > MOST_QUAYS_AT_ONCE and not st.session_state.quays:
        lines.append(f"**The first {MOST_QUAYS_AT_ONCE} quays are drawn.** Choose others above.")
    return " ".join(lines)
