"""Shows the berth board."""

from functools import partial

import streamlit as st

from mqbap.analysis.plan_table import plan_rows
from mqbap.ui.plan.alerts import nothing_planned
from mqbap.ui.plan.toolbar import toolbar
from mqbap.ui.plan.workbench import workbench
from mqbap.ui.shared.tab import begin_partial_run, current_session
from mqbap.ui.shared.widgets import lazy_expander, table


# As a fragment, a drop on the board does not redraw the sidebar. The schedule follows the clock.
@st.fragment(run_every=60 if current_session().document.is_schedule else None)
def plan_page() -> None:
    session = begin_partial_run()
    document = session.proposal or session.document
    if not document.plan or not document.shown.ships:
        toolbar(session)
        nothing_planned(session)
        return
    workbench(session, document)
    rows = partial(plan_rows, document.shown, document.plan, document.report)
    lazy_expander("The plan as a table", lambda: table(rows(), "Plan", export=False))


with st.container(key="plan_page"):
    plan_page()
