"""The berth board."""

import streamlit as st

from mqbap.analysis.plan_table import plan_rows
from mqbap.ui.plan.alerts import alerts
from mqbap.ui.plan.headline import headline
from mqbap.ui.plan.toolbar import toolbar
from mqbap.ui.plan.workbench import workbench
from mqbap.ui.session import current_desk
from mqbap.ui.site_map import script_of
from mqbap.ui.widgets import table

desk = current_desk()
work = desk.proposal or desk.work

with st.container(key="plan_page"):
    toolbar(desk)
    if not work.shown.ships:
        st.info("There are no calls to plan yet.")
        st.page_link(script_of("arrivals"), label="Add them on the Arrivals page")
    elif not work.plan:
        if not desk.job:
            st.info(f"{len(work.scenario.ships):,} calls are waiting for a plan. Press Optimise.")
    else:
        headline(desk, work)
        alerts(desk)
        workbench(desk, work)
        table(plan_rows(work.shown, work.plan, work.report), "Plan", export=False)
