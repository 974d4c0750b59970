"""Saved plans and their earlier versions."""

import streamlit as st

from mqbap.ui.saved.library import earlier_versions, name_form, saved_plans
from mqbap.ui.shared.session import current_desk
from mqbap.ui.shared.widgets import plain

desk = current_desk()

st.subheader("Saved plans", anchor=False)
st.caption(plain(f"Every change is saved as you make it, in {desk.store.path}."))
name_form(desk)
saved_plans(desk)
earlier_versions(desk)
