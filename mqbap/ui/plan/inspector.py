"""One ship: her details, her cost, why she is where she is, and a way to move her by typing."""

from collections.abc import Callable
from datetime import datetime

import streamlit as st

from mqbap.analysis.explaining import explain
from mqbap.analysis.plan_table import ship_facts
from mqbap.model.limits import MAX_LENGTH_M
from mqbap.model.rules import Stay
from mqbap.model.unchecked import unchecked_of
from mqbap.ui.shared.session import doing
from mqbap.ui.shared.widgets import bullets, plain, time_input
from mqbap.workspace.actions.board import set_pin
from mqbap.workspace.desk import Desk
from mqbap.workspace.work import Work

Move = Callable[[str, str, int, datetime], None]


def inspector(desk: Desk, work: Work, ship_id: str, move: Move | None) -> None:
    assert work.plan is not None
    stay, cost = Stay.of(work.plan.by_ship[ship_id], work.shown), work.report.costs[ship_id]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(stay.ship.full_label)}**", width="stretch")
        st.button(
            "Close", type="tertiary", on_click=st.session_state.update, args=({"selected": None},)
        )
    st.caption("  \n".join(map(plain, ship_facts(stay, cost))))
    parts = ", ".join(
        f"{name.lower()} {work.inputs.money.say(x)}" for name, x in cost.parts.items() if x
    )
    total = plain(work.inputs.money.say(cost.total))
    st.markdown(f"**{total}**" + (f": {plain(parts)}" if parts else ""))
    if gaps := unchecked_of(stay.ship, work.shown):
        st.markdown(f":orange[{plain('. '.join(gaps))}.]")
    faults = [
        f.message for f in (*work.report.violations, *work.report.warnings) if ship_id in f.ships
    ]
    if faults:
        st.error(bullets(faults, 4))
    elif reasons := explain(work.shown, work.plan, ship_id, work.now):
        st.caption(bullets(reasons))
    if move and (not stay.ship.actual or stay.ship.actual.position_assumed):
        _move_form(desk, stay, move)
    if details := ({"IMO": stay.ship.imo} if stay.ship.imo else {}) | stay.ship.details:
        st.caption(
            "  \n".join(f"{plain(name)}: **{plain(text)}**" for name, text in details.items())
        )


def _move_form(desk: Desk, stay: Stay, move: Move) -> None:
    ship, names = stay.ship, list(desk.work.scenario.quay_by_name)
    # The fields start again whenever she is somewhere else.
    keys = [
        f"{field} {ship.id} {stay.quay.name} {stay.from_m} {stay.start}"
        for field in ("quay", "metre", "time")
    ]

    def submit() -> None:
        quay, position_m, start = (st.session_state[key] for key in keys)
        move(ship.id, quay, position_m, start or stay.start)

    with st.form("move", border=False):
        with st.container(horizontal=True, wrap=False):
            st.selectbox("Quay", names, names.index(stay.quay.name), key=keys[0])
            st.number_input(
                "From (m)", -MAX_LENGTH_M, MAX_LENGTH_M, stay.from_m, key=keys[1], width=80
            )
        time_input("Berths", stay.start, key=keys[2])
        with st.container(horizontal=True):
            st.form_submit_button("Move and pin", on_click=submit)
            st.form_submit_button(
                "Unpin" if ship.pin else "Pin",
                icon=":material/keep:",
                on_click=doing(set_pin, ship.id, pinned=not ship.pin),
            )
