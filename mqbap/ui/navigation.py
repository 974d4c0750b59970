"""The script that Streamlit runs for every page: navigation, the sidebar and shared notices."""

from pathlib import Path

import streamlit as st

from mqbap.ui.shared import notices, session, sidebar
from mqbap.ui.shared.site_map import PAGES, script_of

st.set_page_config(
    page_title="mqbap", page_icon=Path(__file__).with_name("icon.svg"), layout="wide"
)
st.html(Path(__file__).with_name("app.css"))
page = st.navigation(
    [
        st.Page(script_of(name), title=title, icon=f":material/{icon}:", default=name == "plan")
        for name, (title, icon) in PAGES.items()
    ],
    position="top",
)
desk = session.begin_run()
sidebar.show(desk)
notices.show(desk)
page.run()
