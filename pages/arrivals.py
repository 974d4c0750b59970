"""The calls to plan."""

import streamlit as st

from mqbap.ui.arrivals.alongside import already_alongside
from mqbap.ui.arrivals.calls import calls_grid, choose_dates
from mqbap.ui.arrivals.review import review
from mqbap.ui.arrivals.upload import upload
from mqbap.ui.arrivals.windows_form import windows_form
from mqbap.ui.shared.session import current_desk
from mqbap.ui.shared.title_bar import title_bar
from mqbap.ui.shared.widgets import errors_shown

desk = current_desk()

if draft := st.session_state.get("draft"):
    with errors_shown():
        review(desk, draft)
else:
    title_bar(desk, "Arrivals")
    upload(desk)
    choose_dates(desk)
    calls_grid(desk)
    with st.expander("Berthing windows for many ships: tides and daylight"):
        windows_form(desk)
    with st.expander("A ship that is already alongside"):
        already_alongside(desk)
