"""Shows how the calls that have sailed went, for any dates."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

import streamlit as st

from mqbap.charts.past import against_plan, bars
from mqbap.files.workbook.book import tables_to_xlsx
from mqbap.model.clock import HOUR, format_time
from mqbap.ui.shared.call_history import call_history
from mqbap.ui.shared.widgets import chart, download, errors_shown, lazy_expander, table, time_input
from mqbap.workspace.actions.learning import learned
from mqbap.workspace.actions.recording import correct_past_call
from mqbap.workspace.reports import looking_back as back
from mqbap.workspace.reports.reserved_windows import window_rows
from mqbap.workspace.reports.sailed_calls import records_of
from mqbap.workspace.storage.history import PastCall
from mqbap.workspace.tab.session import Session

USUAL_DAYS, MOST_SCORED = 30, 500


def report(session: Session) -> None:
    document, bar = session.document, st.container(horizontal=True, vertical_alignment="bottom")
    now = session.now or max(
        (ship.etd or ship.eta for ship in document.inputs.ships), default=datetime.now()
    )
    first = bar.date_input("From", now - timedelta(days=USUAL_DAYS), format="YYYY-MM-DD", width=160)
    last = bar.date_input("To", now, format="YYYY-MM-DD", width=160)
    since, until = (
        datetime.combine(first, time()),
        datetime.combine(last, time()) + timedelta(days=1),
    )
    calls = session.from_store(
        lambda: back.past_calls(session.store, session.plan_id, document, since, until)
    )
    if not calls or until <= since:
        st.info("No ship is recorded as having sailed in these dates.")
        return
    rows = back.call_rows(calls, document.inputs.clock)
    details = dict.fromkeys(name for call in calls for name in call.ship.details)
    by = bar.selectbox(
        "By",
        sorted([*details, "Quay", "Type", "Ship"], key=lambda name: not back.names_a_company(name)),
        width=220,
    )
    groups = back.group_rows(rows, by)
    since = max(since, min(row["Berthed"] for row in rows))
    quays = back.occupancy_rows(calls, document.inputs, since, max(min(until, now), since + HOUR))
    with bar:
        sheets = {"Calls": rows, "Groups": groups, "Occupancy": quays}
        if windows := window_rows([call.ship for call in calls], document.inputs):
            sheets["Reserved windows"] = windows
        download("Excel", lambda: tables_to_xlsx("Looking back", sheets), "Looking back.xlsx")
    with st.container(horizontal=True, key="headline", gap="medium"):
        for name, figure in back.figures(rows).items():
            st.metric(name, "–" if figure is None else f"{figure:,g}", width="content")
    st.caption(f"Punctual means no more than {back.PUNCTUAL_HOURS} h after the plan or the ETD.")
    charts = {
        "Planned against actual": against_plan(rows, (back.BERTHED_LATE, back.STAYED_LONGER)),
        "Berth occupancy": bars(quays, "Quay", ["Occupancy (%)"], "%"),
        "Waiting": bars(groups, by, ["Mean wait (h)"], "Hours, on average"),
        "Punctuality": bars(groups, by, ["Berthed as planned (%)", "Sailed on time (%)"], "%"),
    }
    for column, (title, figure) in zip(
        [*st.columns(2), *st.columns(2)], charts.items(), strict=True
    ):
        with column:
            st.markdown(f"**{title}**")
            chart(figure, title)
    estimator = learned(session).estimator
    if estimator and (score := estimator.score(records_of(calls, {})[-MOST_SCORED:])):
        st.markdown(f"**Estimates of stays.** {score}")
    if windows:
        st.markdown("**Reserved windows**")
        table(windows, "Reserved windows", export=False)
    table(rows, "Calls", export=False)
    lazy_expander("One call's history, and correcting her times", lambda: _one_call(session, calls))


def _one_call(session: Session, calls: Sequence[PastCall]) -> None:
    by_key = {call.key: call for call in reversed(calls)}
    key = st.selectbox(
        "Call",
        by_key,
        format_func=lambda k: (
            f"{by_key[k].ship.label}, sailed {format_time(by_key[k].ship.work_end)}"
        ),
    )
    ship = by_key[key].ship
    assert ship.actual is not None
    with st.container(horizontal=True, vertical_alignment="bottom"), errors_shown():
        start = time_input("Berthed", ship.actual.start, key=f"berthed {key}")
        end = time_input("Sailed", ship.work_end, key=f"sailed {key}")
        if st.button("Save"):
            correct_past_call(session, by_key[key], start, end)
            st.rerun()
    on_board = session.document.inputs.ship_by_id.get(ship.id) == ship
    call_history(
        session,
        *(
            call.ship.id if on_board else call.key
            for call in back.stays_of_call(by_key[key], calls)
        ),
    )
