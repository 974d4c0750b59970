"""Shows the curve of cost against knock-on. A click on a point takes that plan."""

import streamlit as st

from mqbap.charts.steadiness_curve import steadiness_curve
from mqbap.ui.shared.board.preview import adopt_button
from mqbap.ui.shared.site_map import script_of
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import chart
from mqbap.ui.what_if.stress_tab import own_delays_offer
from mqbap.workspace.actions import trials
from mqbap.workspace.tab.session import Session


def steadiness_tab(session: Session) -> None:
    st.caption(
        "Knock-on is the hours that ships lose in a usual week beyond their own delays. A plan "
        "with more slack has less of it, and costs more."
    )
    own_delays_offer(session)
    if st.button("Draw the curve", type="primary", disabled=bool(session.job)):
        trials.trace_steadiness(session)
        st.rerun()
    result = trials.current_result(session, "steadiness", session.preferences.uses_own_delays)
    if not result:
        return
    (present, choices), money = result.answer, session.document.inputs.money
    st.markdown("Click a point to take that plan. Undo brings the present one back.")
    clicked = chart(steadiness_curve(present, choices, money), "curve", is_clickable=True)
    for index in [point["point_index"] for point in clicked if point["curve_number"] == 0][:1]:
        as_callback(
            trials.adopt, result.document.with_plan(choices[index].plan), "Took a steadier plan"
        )()
        st.switch_page(script_of("plan"))
    plans = {f"{money.format(c.plan.total_cost)}, {c.knock_on_hours} h": c.plan for c in choices}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        document = result.document.with_plan(plans[st.selectbox("Or choose one", plans, width=260)])
        adopt_button(session, document, "Took a steadier plan", key="use steadier")
