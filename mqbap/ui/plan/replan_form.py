"""Tells the plan what has changed."""

from collections.abc import Callable

import streamlit as st

from mqbap.model.ship import Ship
from mqbap.ui import planning
from mqbap.ui.shared.call_form import call_fields, likely_time
from mqbap.ui.shared.site_map import script_of
from mqbap.ui.shared.widgets import errors_shown, ship_choice, time_input
from mqbap.workspace import editing, events
from mqbap.workspace.desk import Desk
from mqbap.workspace.work import Work

Edit = Callable[[], tuple[Work, list[Ship]]]


@st.dialog("Re-plan around what changed", width="medium")
def replan_dialog(desk: Desk) -> None:
    # Further changes add to a proposal that is still open.
    work = desk.proposal.replace(plan=desk.work.plan) if desk.proposal else desk.work
    forms = {
        "Change an ETA": _new_eta,
        "Add a call": _new_call,
        "Cancel a call": _cancelled,
        "Only set now": _nothing,
    }
    kind = st.segmented_control(
        "What changed", forms, default="Change an ETA", required=True, label_visibility="collapsed"
    )
    edit = forms[kind](work)
    st.page_link(
        script_of("arrivals"),
        label="Or upload a newer list on the Arrivals page",
        icon=":material/upload:",
    )
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        under_way = st.toggle(
            "The week is under way",
            bool(work.now),
            help="Ships that berthed before now stay, and nothing is planned in the past.",
        )
        now = time_input("Now", likely_time(work), disabled=not under_way)
    saving = work.inputs.money.say(planning.chosen_change_cost())
    st.caption(
        f"Another ship moves only if she must, or if that saves more than {saving}. Change this "
        "under More settings in the sidebar."
    )
    if st.button("Show the changes", type="primary", disabled=edit is None) and edit:
        with errors_shown():
            planning.propose_edit(desk, *edit(), now if under_way else None)
            st.rerun()


def _new_eta(work: Work) -> Edit | None:
    if not (key := _pick(work)):
        return None
    ship = work.scenario.ship_by_id[key]
    eta = time_input("New ETA", ship.eta, key=f"new eta {key}")
    shift_etd = ship.etd and st.checkbox("Her ETD moves by as much")
    etd = ship.etd + (eta - ship.eta) if shift_etd and ship.etd else ship.etd
    return lambda: editing.with_calls(work, [ship.replace(eta=eta, etd=etd)])


def _new_call(work: Work) -> Edit:
    make_ship = call_fields(work)
    return lambda: (events.extra_ship_comes(work, make_ship()), [])


def _cancelled(work: Work) -> Edit | None:
    key = _pick(work)
    return (lambda: (work.replace(inputs=work.inputs.without([key])), [])) if key else None


def _nothing(work: Work) -> Edit:
    return lambda: (work, [])


def _pick(work: Work) -> str | None:
    ids, selected = list(work.scenario.ship_by_id), st.session_state.get("selected")
    return ship_choice(
        "Ship", work.scenario, index=ids.index(selected) if selected in ids else None
    )
