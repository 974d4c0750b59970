"""Shows the windows that are reserved for services, and a form for one more."""

from calendar import day_name
from datetime import datetime, time, timedelta

import streamlit as st

from mqbap.model.clock import format_date, format_time
from mqbap.model.closures import Closure
from mqbap.model.limits import MAX_TEXT
from mqbap.model.ship_types import distinct
from mqbap.model.unchecked import listed
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import errors_shown, escape_markdown
from mqbap.workspace.actions import berth_rules, port
from mqbap.workspace.tab.session import Session

WEEKS_AHEAD, WEEKS_OFFERED = 52, 12


def reserved_windows_form(session: Session) -> None:
    inputs = session.document.inputs
    today = port.first_day_planned(session)
    # Releasing a week cuts a series in two, and the parts are shown as one.
    series: dict[str, list[Closure]] = {}
    for closure in (closure for closure in inputs.closures if closure.reserved_for):
        series.setdefault(_sentence(closure, session), []).append(closure)
    for number, (sentence, parts) in enumerate(series.items()):
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            _series(session, number, sentence, parts, today)
    _new_window(session, today)


def _sentence(window: Closure, session: Session) -> str:
    low, high = window.span_m(session.document.inputs.quay_by_name[window.quay or ""])
    who = f"{' and '.join(window.reserved_for)} has {low} to {high} m of {window.quay}"
    if window.every_days != 7:
        again = f", and every {window.every_days} days" if window.every_days else ""
        return f"{who} from {format_time(window.start)} to {format_time(window.end)}{again}"
    last_day = "" if window.end.date() == window.start.date() else f"{window.end:%A} "
    return f"{who} every {window.start:%A from %H:%M} to {last_day}{window.end:%H:%M}"


def _series(
    session: Session, number: int, sentence: str, parts: list[Closure], today: datetime
) -> None:
    windows = [each for part in parts for each in part.occurrences()]
    ships = [s.label for s in session.document.inputs.ships if parts[0].is_reserved_for(s)]
    calls = f"Its calls: {listed(ships, 4)}." if ships else "No call has this service or name."
    until = f", until {format_date(windows[-1].start)}" if len(windows) > 1 else ""
    st.markdown(
        f"{escape_markdown(sentence + until)}. :gray[{escape_markdown(calls)}]", width="stretch"
    )
    with st.popover("Release a week"):
        for window in [each for each in windows if each.end > today][:WEEKS_OFFERED]:
            st.button(
                format_time(window.start),
                f"release {number} {window.start}",
                type="tertiary",
                on_click=as_callback(berth_rules.release_window, window),
            )
    st.button(
        "Remove", f"window {number}", on_click=as_callback(berth_rules.remove_closures, parts)
    )


def _new_window(session: Session, today: datetime) -> None:
    inputs = session.document.inputs
    names = distinct(s.service for s in inputs.ships) + distinct(s.name for s in inputs.ships)
    with st.form("reserved window", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            holder = st.selectbox(
                "Service or ship",
                names,
                None,
                accept_new_options=True,
                placeholder="Choose or type",
            )
            quay = st.selectbox("has, at the quay", inputs.quay_by_name)
            from_m = st.number_input("from metre", 0, None, None, 10, placeholder="The start")
            to_m = st.number_input("to metre", 1, None, None, 10, placeholder="The end")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            weekday = st.selectbox("every", range(7), format_func=day_name.__getitem__, width=160)
            opens = st.time_input("from the time", time(6), width=140)
            hours = st.number_input("for hours", 0.5, 167.0, 16.0, 1.0, "%g", width=140)
            until = st.date_input(
                "until", today + timedelta(weeks=WEEKS_AHEAD), format="YYYY-MM-DD", width=160
            )
            is_added = st.form_submit_button("Reserve it", type="primary")
    if is_added and not holder:
        st.error("Choose or type the service that the window is for.")
    elif is_added and holder:
        start = datetime.combine(today.date() + timedelta((weekday - today.weekday()) % 7), opens)
        window = {"quay": quay, "from_m": from_m, "to_m": to_m, "reserved_for": [holder[:MAX_TEXT]]}
        times = {"start": start, "end": start + timedelta(hours=hours), "every_days": 7}
        with errors_shown():
            last = {"until": datetime.combine(until, time(23, 59))}
            port.add_closure(session, Closure.parse(window | times | last))
            st.rerun()
