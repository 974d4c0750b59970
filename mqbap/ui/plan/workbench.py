"""The board with its filters, and the panel of the selected ship beside it."""

from datetime import datetime
from functools import partial
from typing import Any

import streamlit as st

from mqbap.analysis import editing
from mqbap.analysis.differences import moved_from
from mqbap.charts.board import MOST_QUAYS_AT_ONCE, Board, board
from mqbap.charts.quay_panel import View
from mqbap.model.clock import midnight, say_day, say_time
from mqbap.model.errors import InputError
from mqbap.model.work import Work
from mqbap.ui.board.component import show_board
from mqbap.ui.desk import Desk
from mqbap.ui.plan.inspector import inspector
from mqbap.ui.widgets import ship_choice

BOARD_PX = 690
INSPECTOR_PX = 290


def workbench(desk: Desk, work: Work) -> None:
    assert work.plan is not None
    view = _filters(desk, work)
    drawn = board(work.shown, work.plan, work.report, view)
    editable = work is desk.work and not work.is_out_of_date and not desk.job
    st.session_state.drawn_ids = {stay.ship.id for stay in drawn.drawn}
    with st.container(horizontal=True, wrap=False):
        with st.container():
            show_board(
                drawn,
                work.shown,
                key="board",
                view_key=f"{work.shown.name} {view.day} {work.since} {work.until}",
                selected=view.selected,
                now=work.now,
                on_select=_select,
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
        _select(ship_id)


def _select(ship_id: str | None) -> None:
    st.session_state.selected = ship_id


def _filters(desk: Desk, work: Work) -> View:
    assert work.plan is not None
    scenario, state = work.shown, st.session_state
    names = list(scenario.quay_by_name)
    days = {midnight(b.start): None for b in sorted(work.plan.berthings, key=lambda b: b.start)}
    # What was chosen may belong to another plan.
    if state.get("selected") not in work.report.costs:
        _select(None)
    if state.get("day") not in days:
        state.day = None
    if any(name not in names for name in state.get("quays", ())):
        state.quays = []
    hidden: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
    with st.container(horizontal=True, vertical_alignment="center"):
        selected = ship_choice(
            "Find a ship",
            scenario,
            index=None,
            placeholder="Find a ship",
            key="selected",
            on_change=_bring_into_view,
            args=(work,),
            **hidden,
        )
        quays = st.multiselect("Quays", names, placeholder="All quays", key="quays", **hidden)
        day = st.selectbox(
            "Day", days, None, say_day, placeholder="Jump to a day", key="day", width=170, **hidden
        )
        colour = st.segmented_control(
            "Colour by",
            ["status", "type"],
            default="status",
            required=True,
            format_func=lambda by: f"By {by}",
            key="colour_by",
            **hidden,
        )
    old = desk.work
    outlines = moved_from((old.shown, old.plan), work.plan) if work is not old and old.plan else []
    return View(
        quays or names[:MOST_QUAYS_AT_ONCE],
        day,
        colour_by=colour,
        selected=selected,
        outlines=outlines,
        now=work.now,
        height=BOARD_PX,
    )


def _bring_into_view(work: Work) -> None:
    state = st.session_state
    berthing = work.plan and work.plan.by_ship.get(state.selected)
    if berthing and berthing.ship not in state.get("drawn_ids", ()):
        if berthing.quay not in (state.quays or list(work.shown.quay_by_name)[:MOST_QUAYS_AT_ONCE]):
            state.quays = [*state.quays, berthing.quay]
        state.day = midnight(berthing.start)


def _hint(drawn: Board, work: Work, editable: bool) -> str:
    lines = (
        ["Drag a ship to move and pin her. Click one for details. Drag the background to pan."]
        if editable
        else []
    )
    if drawn.hidden:
        first, last = (say_day(pick(stay.start for stay in drawn.drawn)) for pick in (min, max))
        lines.append(
            f"**Only ships berthing from {first} to {last} are drawn.** Jump to a day to see the other {drawn.hidden:,}."
        )
    if len(work.shown.quays) > MOST_QUAYS_AT_ONCE and not st.session_state.quays:
        lines.append(f"**The first {MOST_QUAYS_AT_ONCE} quays are drawn.** Choose others above.")
    return " ".join(lines)
