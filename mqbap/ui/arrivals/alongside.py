"""A ship that is already in port becomes a pin."""

import streamlit as st

from mqbap.model.limits import MAX_LENGTH_M
from mqbap.model.ship import Pin
from mqbap.ui.shared.widgets import errors_shown, ship_choice, time_input
from mqbap.workspace.actions.calls import pin_alongside
from mqbap.workspace.desk import Desk


def already_alongside(desk: Desk) -> None:
    inputs = desk.work.inputs
    if not (key := ship_choice("Ship", inputs, index=None, key="alongside")):
        return
    ship, names = inputs.ship_by_id[key], list(inputs.quay_by_name)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quay = st.selectbox(
            "Already alongside at", names, names.index(ship.preferred_quay or names[0])
        )
        position_m = st.number_input("From metre", 0, MAX_LENGTH_M, 0)
        start = time_input("Since", ship.eta)
        pressed = st.button("Pin her there", type="primary")
    if not pressed:
        return
    with errors_shown():
        pin_alongside(desk, key, Pin(quay=quay, position_m=position_m, start=start))
        st.rerun()
