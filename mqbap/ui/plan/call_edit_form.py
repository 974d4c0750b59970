"""Shows the form for what a planner hears of a ship on the phone."""

from typing import Any

import streamlit as st

from mqbap.model.limits import MAX_LENGTH_M, MAX_TEXT
from mqbap.model.stay import Stay
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import time_input
from mqbap.workspace.actions.board import set_notes
from mqbap.workspace.actions.calls import propose_fields
from mqbap.workspace.changes.editing import eta_fields, stay_fields
from mqbap.workspace.tab.session import Session

NOTES = {
    "private_note": ("Private note", "Stays in the office"),
    "public_remark": ("Public remark", "Goes to readers"),
}
MOVES_ETD = "moves etd"


def call_edit_form(session: Session, stay: Stay) -> None:
    ship = stay.ship
    shown: dict[str, Any] = {
        "eta": ship.eta,
        "hours": round(stay.work_min / 60, 2),
        "draft_m": ship.draft_m,
        "length_m": ship.length_m,
        "priority": float(session.document.inputs.priority_of(ship)),
        **{name: getattr(ship, name) or "" for name in NOTES},
    }
    # The fields start again when the call changes, so that an old value is never sent as news.
    keys = {name: f"edit {name} {ship.id} {value}" for name, value in shown.items()}

    def save() -> None:
        state = st.session_state
        typed = {name: state[key] for name, key in keys.items() if key in state}
        changed = {name: value for name, value in typed.items() if value != shown[name]}
        if notes := {name: changed.pop(name) for name in NOTES if name in changed}:
            as_callback(set_notes, ship.id, **notes)()
        if fields := _as_fields(changed, stay, with_etd=bool(state.get(MOVES_ETD))):
            as_callback(propose_fields, ship.id, **fields)()

    def number(label: str, name: str, least: float, most: float, **more: Any) -> None:
        st.number_input(label, least, most, shown[name], key=keys[name], width=62, **more)

    with st.form("call", border=False):
        if not ship.actual and not ship.follows:
            time_input("ETA", ship.eta, key=keys["eta"])
            if ship.etd and not ship.laytime_min:
                st.checkbox("Her ETD moves by as much", key=MOVES_ETD)
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            if not ship.actual and not stay.cranes:
                number("Stay (h)", "hours", 0.01, 9000.0, format="%g")
            number("Draft (m)", "draft_m", 0.0, 100.0, format="%g")
            number("Length", "length_m", 1, MAX_LENGTH_M)
            if not ship.actual:
                number("Priority", "priority", 0.01, 1000.0, format="%g")
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            for name, (label, hint) in NOTES.items():
                st.text_input(label, shown[name], MAX_TEXT, keys[name], placeholder=hint)
        st.form_submit_button("Save changes", on_click=save)


def _as_fields(changed: dict[str, Any], stay: Stay, *, with_etd: bool) -> dict[str, Any]:
    ship = stay.ship
    fields = {name: x for name, x in changed.items() if x is not None or name == "draft_m"}
    if hours := fields.pop("hours", None):
        fields |= stay_fields(ship, stay.quay.name, max(round(60 * hours), 1))
    if "eta" in fields:
        fields |= eta_fields(ship, fields["eta"], stay.clock, with_etd=with_etd)
    return fields
