"""Simulates many weeks with random delays."""

import numpy as np
import streamlit as st

from mqbap.charts.cost_spread import cost_spread
from mqbap.charts.ship_ranking import ship_ranking
from mqbap.learning.ships import has_guessed_stay
from mqbap.model.delays import Delays, Stress
from mqbap.model.money import Money
from mqbap.ui.shared.bound import bound
from mqbap.ui.shared.sidebar import prefer
from mqbap.ui.shared.widgets import chart, table
from mqbap.workspace.actions import trials
from mqbap.workspace.actions.learning import learned
from mqbap.workspace.tab.session import Session


def own_delays_offer(session: Session) -> bool:
    """Offer what the port has learned of its delays, and return whether that is in use."""
    known, is_on = learned(session), session.preferences.uses_own_delays
    has_guesses = known.estimator and any(map(has_guessed_stay, session.document.scenario.ships))
    if not (known.lateness or known.overruns or has_guesses):
        return False
    bound(
        st.toggle,
        "Use each ship's own spread, learned from the port's past calls",
        is_on,
        prefer("uses_own_delays"),
        help="Lateness goes by how far ahead her ETA is. The Port page has the figures.",
    )
    return is_on


def stress_tab(session: Session) -> None:
    document, usual = session.document, Delays()
    assert document.plan is not None
    st.caption(
        "Each ship keeps her place and her turn on the quay, and berths as soon as she can from "
        "her planned time."
    )
    if own_delays_offer(session):
        st.caption("The figures below are for ships of which nothing has been learned.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        delays = Delays(
            late_chance=st.number_input(
                "Ships arriving late (%)", 0, 100, round(100 * usual.late_chance), 5
            )
            / 100,
            mean_late_hours=st.number_input(
                "By, on average (h)", 0.0, 240.0, float(usual.mean_late_hours), 0.5, "%g"
            ),
            slow_chance=st.number_input(
                "Stays that overrun (%)", 0, 100, round(100 * usual.slow_chance), 5
            )
            / 100,
            mean_slow_share=st.number_input(
                "By, on average (%)", 0, 500, round(100 * usual.mean_slow_share), 5
            )
            / 100,
            seed=st.number_input("Seed of the delays", 0, 10**9, 0),
        )
        if st.button(f"Simulate {delays.weeks:,} weeks", type="primary"):
            with st.spinner("Simulating"):
                trials.run_stress_test(session, delays)
    if result := trials.current_result(
        session, "stress", (delays, session.preferences.uses_own_delays)
    ):
        _results(result.answer, document.report.total_cost, document.inputs.money)


def _results(stress: Stress, planned_cost: float, money: Money) -> None:
    typical, bad = np.percentile(stress.costs, [50, 95])
    with st.container(horizontal=True, key="headline", gap="medium"):
        st.metric("As planned", money.format(planned_cost), width="content")
        st.metric("Typical week", money.format(typical), width="content")
        st.metric("1 week in 20 costs over", money.format(bad), width="content")
        st.metric("Knock-on", f"{stress.knock_on_hours:,.1f} h", width="content")
        st.metric("Late ships, on average", f"{stress.chance_late.sum():.1f}", width="content")
    chart(cost_spread(stress, planned_cost, money), "spread")
    ships, (left, right) = [stay.ship for stay in stress.stays], st.columns(2)
    with left:
        st.markdown("**Likeliest to leave late**")
        chart(ship_ranking(ships, 100 * stress.chance_late, "Chance (%)"), "chance late")
    with right:
        st.markdown("**Passing most delay on to others**")
        chart(ship_ranking(ships, stress.hours_passed_on, "Hours, on average"), "passed on")
    columns = {
        "Leaves late (%)": 100 * stress.chance_late,
        "Loses to knock-on (h)": stress.hours_held_up,
        "Passes on (h)": stress.hours_passed_on,
    }
    if stress.chance_no_window.any():
        columns["Misses her last window (%)"] = 100 * stress.chance_no_window
    rows = [
        {"Call id": ship.id, "Ship": ship.label}
        | {name: round(float(x[i]), 2) for name, x in columns.items()}
        for i, ship in enumerate(ships)
    ]
    table(rows, "Stress test")
