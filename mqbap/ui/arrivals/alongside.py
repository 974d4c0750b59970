"""A ship that is already in port becomes a pin."""

import streamlit as st

from mqbap.model.limits import MAX_LENGTH_M
from mqbap.model.obstacles import pin_faults
from mqbap.model.ship import Pin
from mqbap.ui.shared.widgets import errors_shown, ship_choice, time_input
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
        # She is there, so her ETA and quays must allow it.
        quays = ship.alternative_quays if ship.may_use(quay) else (*ship.alternative_quays, quay)
        pin = Pin(quay=quay, position_m=position_m, start=start)
        pinned = ship.replace(pin=pin, eta=min(ship.eta, start), alternative_quays=quays)
        desk.commit(
            desk.work.replace(inputs=inputs.with_ships([pinned])), f"Pinned {ship.label} alongside"
        )
        moved_eta = " Her ETA is brought forward to match." * (start < ship.eta)
        added_quay = f" {quay} is added to her quays." * (quays != ship.alternative_quays)
        desk.tell(f"{ship.label} is pinned at {quay}.{moved_eta}{added_quay}")
        for fault in pin_faults(desk.work.scenario):
            if key in fault.ships:
                desk.tell(fault.message, "warning")
        st.rerun()
