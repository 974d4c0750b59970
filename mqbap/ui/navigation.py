"""The script that Streamlit runs for every page: navigation, the sidebar and shared notices."""

from pathlib import Path

import streamlit as st

from mqbap.ui.shared import notices, session, sidebar
from mqbap.ui.shared.site_map import PAGES, script_of

st.set_page_config(
    page_title="mqbap", page_icon=Path(__file__).with_name("icon.svg"), layout="wide"
)
st.html(Path(__file__).with_name("app.css"))
work = session.current_desk().work
unused = (
    [] if work.is_schedule or any(ship.actual for ship in work.inputs.ships) else ["looking_back"]
)
page = st.navigation(
    [
        st.Page(
            script_of(name),
            title=title,
            icon=f":material/{icon}:",
            default=name == "plan",
            visibility="hidden" if name in unused else "visible",
        )
        for name, (title, icon) in PAGES.items()
    ],
    position="top",
)
desk = session.begin_run()
sidebar.show(desk)
notices.show(desk)
page.run()
