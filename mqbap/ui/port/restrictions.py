"""Shows tides, daylight and other restrictions, in a planner's words."""

from datetime import time
from typing import Any

import streamlit as st

from mqbap.files.intake.values.dates import DATE_ORDERS
from mqbap.files.tides.clock import CLOCK_WORDS
from mqbap.files.tides.table import format_next_high_waters
from mqbap.model.clock import DAY_MIN, format_time
from mqbap.model.limits import MAX_TEXT
from mqbap.model.restrictions import VERBS, Restriction
from mqbap.model.ship_types import known_types
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import errors_shown, escape_markdown, file_taker
from mqbap.workspace.actions import restrictions as actions
from mqbap.workspace.tab.session import Session

TIDAL, AFLOAT, DAILY = "around high water", "when the tide floats them", "at certain hours"


def restrictions_form(session: Session) -> None:
    inputs = session.document.inputs
    for number, rule in enumerate(inputs.restrictions):
        alone = inputs.replace(restrictions=[rule])
        bound = sum(
            bool(alone.restrictions_on(s, "berthing") or alone.restrictions_on(s, "sailing"))
            for s in inputs.ships
        )
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            name = f"**{escape_markdown(rule.name)}.** " if rule.name else ""
            st.markdown(
                f"{name}{escape_markdown(str(rule))}. :gray[Applies to {bound} of your calls.]",
                width="stretch",
            )
            st.button(
                "Remove", f"rule {number}", on_click=as_callback(actions.remove_restriction, rule)
            )
    types = known_types(inputs)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fields: dict[str, Any] = {
            "draft_over_m": st.number_input(
                "Ships with a draft over (m)", 0.0, 100.0, None, 0.5, "%g", placeholder="Any"
            ),
            "length_over_m": st.number_input(
                "and a length over (m)", 0, 1000, None, 10, placeholder="Any"
            ),
            "types": st.multiselect(
                "of these types", types, placeholder="Any", accept_new_options=True
            ),
            "applies_to": st.selectbox("may", VERBS, format_func=VERBS.__getitem__),
        }
        when = st.selectbox("only", [TIDAL, AFLOAT, DAILY])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ask, usual = {
            TIDAL: (_around_high_water, "High water"),
            AFLOAT: (_charted_depth, "The bar"),
            DAILY: (_daily_hours, "Daylight"),
        }[when]
        fields |= ask()
        fields["name"] = st.text_input("Called", usual, MAX_TEXT, width=200)
        is_added = st.button("Add the rule", type="primary")
    if is_added:
        with errors_shown():
            actions.add_restriction(session, Restriction.parse(fields))
            st.rerun()
    if when != DAILY:
        _tide_table(session)


def _around_high_water() -> dict[str, Any]:
    before = st.number_input("From hours before", 0.0, 12.0, 2.0, 0.5, "%g", width=170)
    after = st.number_input("To hours after", 0.0, 12.0, 1.0, 0.5, "%g", width=170)
    return {"tide": {"before_min": round(60 * before), "after_min": round(60 * after)}}


def _charted_depth() -> dict[str, Any]:
    depth_m = st.number_input(
        "Over a charted depth of (m)", -30.0, 100.0, 10.0, 0.1, "%g", width=210
    )
    passage_min = st.number_input("Minutes from the berth", 0, DAY_MIN, 0, 5, width=190)
    return {"depth_m": depth_m, "passage_min": passage_min}


def _daily_hours() -> dict[str, Any]:
    opens, closes = (
        st.time_input("From", time(6), width=170),
        st.time_input("Until", time(18), width=170),
    )
    return {"daily": [{"start": opens, "end": closes}]}


def _tide_table(session: Session) -> None:
    tides = session.document.inputs.high_waters
    held = (
        f"{len(tides):,} high waters, {format_time(tides[0])} to {format_time(tides[-1])}"
        if tides
        else "None yet"
    )
    inputs = session.document.inputs
    check = format_next_high_waters(tides, session.clock(inputs.time_zone)) if tides else ""
    st.markdown(f"**Tide table.** {held}. {check}")
    file, pasted = st.columns(2)
    with file:
        taker, unset = st.container(), "As the table shows"
        with st.container(horizontal=True):
            order = st.selectbox(
                "Dates like 3/4", DATE_ORDERS, None, DATE_ORDERS.__getitem__, placeholder=unset
            )
            clock = st.selectbox(
                "Its clock",
                CLOCK_WORDS,
                None,
                lambda key: CLOCK_WORDS[key][0].upper() + CLOCK_WORDS[key][1:],
                placeholder=unset,
            )
        with taker:
            file_taker(
                "High waters, or times and heights, as published",
                "tides",
                lambda content, name: actions.load_tide_table(session, content, name, order, clock),
            )
    with pasted, st.form("tides", border=False):
        text = st.text_area("Or paste them", placeholder="2026-03-02 05:40  4.8 m")
        if st.form_submit_button("Read the tides"):
            with errors_shown():
                actions.load_tide_table(session, text.encode(), "The pasted table", order, clock)
                st.rerun()
