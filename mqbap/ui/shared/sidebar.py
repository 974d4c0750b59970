"""Margins, costs and the method, on every page."""

from functools import partial
from typing import Any

import streamlit as st

from mqbap.model.plan import METHOD_NAMES
from mqbap.model.replanning import DEFAULT_CHANGE_COST
from mqbap.model.settings import SLOT_CHOICES, WORDING
from mqbap.solvers.run import Tuning
from mqbap.ui.shared.session import doing, with_value
from mqbap.ui.shared.sliders import RANGES, reach
from mqbap.ui.shared.widgets import folded
from mqbap.workspace.actions.settings import change_setting, follow_steadiness
from mqbap.workspace.desk import Desk

MARGINS = ("safety_distance_m", "safety_time_min", "safety_entrance_min")
COSTS = tuple(key for key in RANGES if "cost" in key)
TIME_LIMITS = (0, 1, 2, 5, 10, 30, 60, 120, 300)


def show(desk: Desk) -> None:
    with st.sidebar:
        st.toggle("Re-plan as I move a slider", True, key="live")
        for title, keys in (("Safety margins", MARGINS), ("Costs", COSTS)):
            st.markdown(f"**{title}**")
            for key in keys:
                _slider(desk, key)
        st.markdown("**Planning**")
        _steadiness(desk)
        st.selectbox(
            "Method",
            METHOD_NAMES,
            format_func=METHOD_NAMES.__getitem__,
            key="method",
            help="Automatic suits every week. The others are there to compare.",
        )
        st.selectbox("Time limit", TIME_LIMITS, format_func=_say_limit, key="time_limit")
        folded("More settings", partial(_more_settings, desk))
        folded("Method parameters", _method_parameters)


def _steadiness(desk: Desk) -> None:
    """Its value is kept apart from the widget, which a search in progress can reset."""
    state = st.session_state

    def follow(percent: int) -> None:
        state.steadiness = percent
        doing(follow_steadiness)()

    state["steadiness slider"] = state.get("steadiness", 0)
    st.slider(
        "Steadiness (% dearer)",
        0,
        15,
        disabled=bool(desk.job) or desk.preferences.method != "auto",
        **with_value("steadiness slider", follow),
    )
    st.caption("Spent on slack, so that delays spread less.")


def _say_limit(seconds: int) -> str:
    return f"{seconds} s" if seconds else "Until it stops improving"


def _bound(desk: Desk, key: str, widget: str = "setting") -> dict[str, Any]:
    """Widget options that keep it equal to the setting, whether it or an undo made the change."""
    name, value = f"{widget} {key}", getattr(desk.work.inputs.settings, key)
    if key in RANGES:
        value = int(value) if key in MARGINS else float(value)
    if st.session_state.get(name) != value:
        st.session_state[name] = value
    return with_value(name, doing(change_setting, key)) | {"disabled": bool(desk.job)}


def _slider(desk: Desk, key: str) -> None:
    number, value = int if key in MARGINS else float, getattr(desk.work.inputs.settings, key)
    tops = st.session_state.setdefault("slider tops", {})
    if value > tops.get((desk.plan_id, key), -1):
        tops[desk.plan_id, key] = reach(key, value)
    top = tops[desk.plan_id, key]
    st.slider(
        WORDING[key].title(desk.work.inputs.money),
        number(0),
        number(top),
        step=number(RANGES[key][1]),
        format="%g",
        # Streamlit takes a slider with another top for a new one, and starts it at 0.
        **_bound(desk, key, f"slider to {top}"),
    )
    st.caption(WORDING[key].help)


def _more_settings(desk: Desk) -> None:
    money = desk.work.inputs.money
    st.number_input(
        money.label("Cost of moving a ship (¤)"),
        0.0,
        1e7,
        DEFAULT_CHANGE_COST,
        10.0,
        "%g",
        key="change_cost",
        persist_state="session",
        help="A re-plan moves a ship only if it must, or if that saves more than this.",
    )
    _slider(desk, "under_keel_clearance_m")
    if desk.work.inputs.has_cranes:
        unworked = WORDING["unworked_min"]
        st.number_input(
            unworked.title(money),
            0,
            10_080,
            step=5,
            help=unworked.help,
            **_bound(desk, "unworked_min"),
        )
    grid, rounding = WORDING["slot_min"], WORDING["round_to_slots"]
    st.selectbox(grid.title(money), SLOT_CHOICES, help=grid.help, **_bound(desk, "slot_min"))
    st.checkbox(rounding.title(money), help=rounding.help, **_bound(desk, "round_to_slots"))
    st.caption("Costs beyond the sliders' reach")
    for key in COSTS:
        st.number_input(
            WORDING[key].title(money), 0.0, 1e7, step=1.0, format="%g", **_bound(desk, key, "typed")
        )


def _method_parameters() -> None:
    usual = Tuning()
    st.number_input(
        "Seed",
        0,
        10**9,
        key="seed",
        persist_state="session",
        help="Another seed makes other random choices.",
    )
    st.caption(METHOD_NAMES["csa"])
    st.number_input("Nests", 2, 1000, usual.nests, key="nests", persist_state="session")
    st.number_input(
        "Share abandoned",
        0.0,
        1.0,
        usual.abandon_share,
        0.05,
        key="abandon_share",
        persist_state="session",
    )
    st.caption(METHOD_NAMES["ga"])
    st.number_input(
        "Population", 2, 1000, usual.population, key="population", persist_state="session"
    )
    st.number_input(
        "Crossover rate",
        0.0,
        1.0,
        usual.crossover_rate,
        0.05,
        key="crossover_rate",
        persist_state="session",
    )
    st.number_input(
        "Mutation rate",
        0.0,
        1.0,
        usual.mutation_rate,
        0.05,
        key="mutation_rate",
        persist_state="session",
    )
