"""Berthing windows for many ships at once."""

from collections.abc import Callable
from datetime import datetime, time

import streamlit as st

from mqbap.files.intake.dates import read_unambiguous
from mqbap.files.intake.quantities import BadCellError
from mqbap.model.clock import midnight
from mqbap.model.errors import InputError
from mqbap.model.ship import Ship, Window
from mqbap.model.windows import (
    WINDOW_REACH,
    daily_windows,
    repeat_high_water,
    tide_windows,
)
from mqbap.ui.shared.widgets import errors_shown, plain
from mqbap.workspace.actions.calls import set_windows
from mqbap.workspace.desk import Desk

WindowsFor = Callable[[Ship], list[Window]]


def windows_form(desk: Desk) -> None:
    kind = st.segmented_control(
        "Ships may berth",
        ["Around high water", "In daylight"],
        default="Around high water",
        required=True,
    )
    ships = _which_ships(desk, tidal=kind == "Around high water")
    windows_for = _tides(ships) if kind == "Around high water" else _daylight()
    how_many = f"{len(ships)} ship{'s' * (len(ships) != 1)}"
    names = ", ".join(ship.label for ship in ships[:8]) + (", …" if len(ships) > 8 else "")
    st.caption(
        plain(
            f"Applies to {how_many}: {names or 'none'}. A ship "
            "that has windows already must keep both. Pinned ships are left alone."
        )
    )
    with st.container(horizontal=True):
        add = st.button("Add these windows", type="primary", disabled=not ships)
        clear = st.button("Clear their windows", disabled=not ships)
    if add or clear:
        with errors_shown():
            set_windows(desk, [ship.id for ship in ships], windows_for if add else None)
            st.rerun()


def _which_ships(desk: Desk, *, tidal: bool) -> list[Ship]:
    ships = [ship for ship in desk.work.scenario.ships if not ship.pin]
    with st.container(horizontal=True):
        draft_m = st.number_input(
            "With a draft over (m)", 0.0, 100.0, 10.0 if tidal else 0.0, 0.5, "%g"
        )
        length_m = st.number_input("With a length over (m)", 0, 1000, 0, 10)
        types = st.multiselect(
            "Of these types", sorted({s.type for s in ships if s.type}), placeholder="Any type"
        )
    return [
        ship
        for ship in ships
        if (not draft_m or (ship.draft_m or 0) > draft_m)
        and ship.length_m > length_m
        and (not types or ship.type in types)
    ]


def _tides(ships: list[Ship]) -> WindowsFor:
    example = midnight(min((ship.eta for ship in ships), default=datetime.now()))
    with st.container(horizontal=True):
        text = st.text_area(
            "High waters, one a line",
            placeholder=f"{example:%Y-%m-%d} 05:40",
            help="Paste them from the tide table. A single one is repeated every 12 h 25 min, "
            "which is only approximate.",
        )
        hours = st.number_input("Hours either side", 0.0, 12.0, 2.0, 0.5, "%g", width=160)

    def windows_for(ship: Ship) -> list[Window]:
        high_waters = _times(text)
        if len(high_waters) == 1:
            high_waters = repeat_high_water(high_waters[0], ship.eta, ship.eta + WINDOW_REACH)
        return tide_windows(high_waters, hours)

    return windows_for


def _daylight() -> WindowsFor:
    with st.container(horizontal=True):
        opens, closes = st.time_input("From", time(6)), st.time_input("Until", time(18))
    return lambda ship: daily_windows(
        opens, closes, ship.eta.date(), (ship.eta + WINDOW_REACH).date()
    )


def _times(text: str) -> list[datetime]:
    times = []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            if line.strip():
                times.append(read_unambiguous(line))
        except BadCellError as error:
            raise InputError(f"High waters, line {number}, '{line}': {error}") from None
    if not times:
        raise InputError("Enter at least one high water, like 2026-03-02 05:40.")
    return times
