"""Starts the dashboard: `streamlit run app.py`."""

import streamlit as st

from mqbap.ui.server import MIDDLEWARE, NAVIGATION_SCRIPT, ROUTES, report_error, start_up

app = st.App(
    NAVIGATION_SCRIPT,
    routes=ROUTES,
    middleware=MIDDLEWARE,
    lifespan=start_up,
    on_script_error=report_error,
)
