"""Shows one ship's details and cost, why it is where it is, and a way to move it by typing."""

from typing import Any

import streamlit as st

from mqbap.analysis.explaining import explain
from mqbap.analysis.plan_table import needs_in_words, ship_facts
from mqbap.analysis.weak_spots import leeway
from mqbap.model.cost import demurrage
from mqbap.model.ship import Ship
from mqbap.model.stay import Stay
from mqbap.model.unchecked import unchecked_of
from mqbap.ui.plan.arrival_request import arrival_request
from mqbap.ui.plan.call_edit_form import call_edit_form
from mqbap.ui.plan.filters import select
from mqbap.ui.plan.shift_form import shift_buttons
from mqbap.ui.plan.ship_forms import Move, berthed_form, cranes_field, expected_form, swap_button
from mqbap.ui.plan.stay_estimate import stay_estimate
from mqbap.ui.shared.bound import bound_selection
from mqbap.ui.shared.call_history import call_history
from mqbap.ui.shared.tab import as_callback, confirm_button
from mqbap.ui.shared.widgets import bullets, escape_markdown, lazy_expander
from mqbap.workspace.actions.board import set_side
from mqbap.workspace.actions.recording import confirm_place
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.tab.session import Session


def inspector(session: Session, document: PlanDocument, ship_id: str, move: Move | None) -> None:
    assert document.plan is not None
    stay = Stay.of(document.plan.by_ship[ship_id], document.shown)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        badge = f":gray-badge[{_status(document, stay.ship)}]"
        st.markdown(f"**{escape_markdown(stay.ship.dated_label)}** {badge}", width="stretch")
        st.button("Close", type="tertiary", on_click=select, args=(None,))
    # A running schedule is there to be worked on, and a study to be understood.
    for part in (_forms, _account) if document.is_schedule else (_account, _forms):
        part(session, document, stay, move)
    ship = stay.ship
    if details := ({"IMO": ship.imo} if ship.imo else {}) | ship.details:
        lines = (f"{escape_markdown(k)}: **{escape_markdown(v)}**" for k, v in details.items())
        st.caption("  \n".join(lines))
    if session.document.is_schedule:
        stays = [each.id for each in document.shown.stays_of_call(ship_id)]
        lazy_expander("Her history", lambda: call_history(session, *stays))


def _status(document: PlanDocument, ship: Ship) -> str:
    if ship.id not in document.inputs.ship_by_id and not ship.actual:
        return "Cancelled"
    return "At anchor" if ship.id in document.anchored and not ship.actual else ship.status


def _account(session: Session, document: PlanDocument, stay: Stay, _: Move | None) -> None:
    """Show the ship's facts and cost, and why she is where she is."""
    assert document.plan is not None
    ship, money = stay.ship, document.inputs.money
    cost = document.report.costs[ship.id]
    facts = [*ship_facts(stay, cost), *needs_in_words(ship, document.shown)]
    st.caption("  \n".join(map(escape_markdown, facts)))
    parts = ", ".join(f"{name.lower()} {money.format(x)}" for name, x in cost.parts.items() if x)
    total = escape_markdown(money.format(cost.total))
    st.markdown(f"**{total}**" + (f": {escape_markdown(parts)}" if parts else ""))
    if owed := demurrage(ship, cost):
        st.caption(escape_markdown(f"Demurrage {money.format(owed)}."))
    _doubts(session, document, stay)
    arrival_request(session, document, stay)
    found = (*document.report.violations, *document.report.warnings)
    if faults := [fault.message for fault in found if ship.id in fault.ships]:
        st.error(bullets(faults, 4))
        return
    if ship.id in document.held and not document.inputs.ship_by_id.get(ship.id, ship).fixed_place:
        st.caption("Her time has passed. Her place is held until you say what happened.")
    elif reasons := explain(document.shown, document.plan, ship.id, document.now):
        st.caption(bullets(reasons))
    if room := leeway(document.shown, document.plan, ship.id, document.now):
        st.caption(escape_markdown(room))


def _doubts(session: Session, document: PlanDocument, stay: Stay) -> None:
    ship = stay.ship
    if unusual := document.unusual_places.get(ship.id):
        st.markdown(f":orange[{escape_markdown(unusual)}]")
    if gaps := unchecked_of(ship, document.shown):
        st.markdown(f":orange[{escape_markdown('. '.join(gaps))}.]")
    stay_estimate(session, ship)
    if gaps and ship.actual and (ship.actual.position_assumed or "cranes" in ship.assumed):
        look: dict[str, Any] = {"icon": ":material/check:", "disabled": bool(session.job)}
        confirm_button("She lies as shown", confirm_place, ship.id, **look)


def _forms(session: Session, document: PlanDocument, stay: Stay, move: Move | None) -> None:
    ship = stay.ship
    if session.job or not (own := session.document.inputs.ship_by_id.get(ship.id)):
        return
    if own.actual:
        berthed_form(session, stay, own)
    else:
        expected_form(session, stay, own, move)
    if move and ship.uses_cranes_at(stay.quay):
        cranes_field(stay, document.shown)
    call_edit_form(session, stay)
    if not (own.actual and own.actual.sailed) and not session.proposal:
        with st.container(horizontal=True, gap="xsmall"):
            shift_buttons(session, stay)
            if move and not own.actual:
                swap_button(document, stay)
    if stay.quay.bollards or ship.side or st.session_state.get("from_above"):
        bound_selection(
            st.segmented_control,
            "Side to",
            ["port", "starboard"],
            ship.side,
            as_callback(set_side, ship.id),
            format_func=str.capitalize,
            key=f"side {ship.id}",
        )
