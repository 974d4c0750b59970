"""Puts the board on the page, and takes in what the planner does on it."""

from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from pathlib import Path

import streamlit as st
from pydantic_core import to_json

from mqbap.charts import style
from mqbap.charts.board import Board
from mqbap.model.clock import iso
from mqbap.model.scenario import Scenario
from mqbap.ui.server import PLOTLY_URL
from mqbap.ui.shared.board.drawings import Drawings
from mqbap.ui.shared.board.placing_data import placing_data
from mqbap.ui.shared.tab import current_session

_FOLDER = Path(__file__).parent
_SCRIPT = "".join(
    (_FOLDER / f"{name}.js").read_text(encoding="utf-8")
    for name in ("placing", "viewport", "labels", "drawings", "board")
)
_STYLE = (_FOLDER / "board.css").read_text(encoding="utf-8")
TOO_LATE = "The plan was being changed, so your last move on the board was not made. Try it again."


def board_component(
    drawn: Board,
    scenario: Scenario,
    *,
    key: str,
    view_key: str,
    selected: str | None = None,
    now: datetime | None = None,
    handlers: Mapping[str, Callable[..., None]] | None = None,
) -> Callable[[], object]:
    """Send the drawing to the browser, and return the function that puts the board on the page.

    The zoom is kept while `view_key` stays the same. Without a "move" handler, nothing can be
    dragged. The browser numbers each of the planner's actions and repeats it until it is
    acknowledged, so none is lost, done twice or done out of order.
    """
    handlers, done = handlers or {}, st.session_state.setdefault(f"{key} done", {})

    def handle() -> None:
        message = st.session_state[key].get("action") or {}
        for number, kind, *arguments in message.get("outbox", ()):
            if number > done.get(message["sender"], 0):
                done[message["sender"]] = number
                if kind in handlers:
                    handlers[kind](*arguments)
                elif handlers:
                    current_session().tell(TOO_LATE, "warning")

    data = placing_data(
        scenario,
        drawn.drawn if handlers else [],
        drawn.panels,
        now,
        drawn.everyone if handlers else [],
    ) | {
        "figure": drawn.figure,
        "config": style.CONFIG,
        "viewKey": view_key,
        "selected": selected,
        "draggable": "move" in handlers,
        "canUndo": "undo" in handlers,
        "fillsWindow": bool(handlers),
        "done": done,
        "extent": [
            iso(f(t for s in drawn.drawn for t in (s.start, s.end)))
            for f in (min, max)
            if drawn.drawn
        ],
    }
    if (slot := f"{key} drawings") not in st.session_state:
        st.session_state[slot] = Drawings()
    drawings = st.session_state[slot]
    drawings.put(to_json(data))
    latest = {
        "address": drawings.address,
        "number": drawings.number,
        "height": drawn.figure["layout"]["height"],
        "plotlyUrl": PLOTLY_URL,
    }
    component = st.components.v2.component(
        "mqbap_board", js=_SCRIPT, css=_STYLE, isolate_styles=False
    )
    return partial(component, data=latest, key=key, on_action_change=handle)
