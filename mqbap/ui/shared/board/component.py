"""Puts the board on the page, and tells the browser enough to preview a drag."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import streamlit as st

from mqbap.charts import style
from mqbap.charts.board import Board
from mqbap.charts.board_view import Panel
from mqbap.model.clock import iso
from mqbap.model.scenario import Scenario
from mqbap.model.stay import Stay
from mqbap.ui.server import PLOTLY_URL

_FOLDER = Path(__file__).parent
_SOURCES = {kind: (_FOLDER / f"board.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")}


def show_board(
    drawn: Board,
    scenario: Scenario,
    *,
    key: str,
    view_key: str,
    selected: str | None = None,
    now: datetime | None = None,
    on_select: Callable[[str], None] | None = None,
    on_drop: Callable[[str, str, int, datetime], None] | None = None,
) -> None:
    """The zoom is kept while `view_key` stays the same. Without `on_drop`, nothing drags."""

    def handle() -> None:
        event = st.session_state[key].get("action")
        if not event or event["ship"] not in scenario.ship_by_id:
            return
        if "start" not in event and on_select:
            on_select(event["ship"])
        elif on_drop and event.get("quay") in scenario.quay_by_name:
            on_drop(
                event["ship"],
                event["quay"],
                int(event["position"]),
                datetime.fromisoformat(event["start"]),
            )

    data = {
        "figure": drawn.figure,
        "config": style.CONFIG,
        "plotlyUrl": PLOTLY_URL,
        "viewKey": view_key,
        "selected": selected,
        "draggable": on_drop is not None,
        "now": now and iso(now),
        "settings": scenario.settings.model_dump(),
        "quays": [_quay(panel) for panel in drawn.panels],
        "closures": [closure.model_dump(mode="json") for closure in scenario.closures],
        "ships": [_ship(stay, drawn, scenario) for stay in drawn.drawn] if on_select else [],
    }
    component = st.components.v2.component(
        "mqbap_board", js=_SOURCES["js"], css=_SOURCES["css"], isolate_styles=False
    )
    component(data=data, key=key, on_action_change=handle)


def _quay(panel: Panel) -> dict[str, Any]:
    quay, band = panel.quay, {"bottom": panel.bottom, "scale": panel.px_per_m}
    return {
        "name": quay.name,
        "length": quay.length_m,
        "discrete": quay.is_discrete,
        "bollards": sorted((b.at_m, b.name) for b in quay.bollards),
    } | band


def _ship(stay: Stay, drawn: Board, scenario: Scenario) -> dict[str, Any]:
    ship, settings = stay.ship, scenario.settings
    depth_m = ship.needed_depth_m(settings)
    return {
        "id": ship.id,
        "name": ship.label,
        "length": ship.length_m,
        "quay": stay.quay.name,
        "position": stay.from_m,
        "start": iso(stay.start),
        "end": iso(stay.end),
        "eta": iso(ship.eta),
        "windows": [[iso(window.start), iso(window.end)] for window in ship.berthing_windows],
        # For each quay drawn: her stay there, and the stretches she fits, or null if it is barred.
        "options": [
            [ship.stay_min(quay.name, settings), quay.stretches(depth_m)]
            if ship.may_use(quay.name)
            else None
            for quay, *_ in drawn.panels
        ],
    }
