"""Takes a file or pasted cells."""

import json

import streamlit as st

from mqbap.files.intake.table import find_table
from mqbap.files.reading import Loaded, open_content
from mqbap.files.workbook.writer import arrivals_template
from mqbap.model.suspicions import suspicions
from mqbap.ui import planning
from mqbap.ui.arrivals.draft import Draft, port_for_new_calls
from mqbap.ui.shared.site_map import script_of
from mqbap.ui.shared.widgets import download, errors_shown
from mqbap.workspace.desk import Desk
from mqbap.workspace.work import Work

MOST_WARNINGS = 5


def upload(desk: Desk) -> None:
    # A new key empties the uploader once its file has been taken.
    key = f"upload {st.session_state.setdefault('uploads', 0)}"
    with st.container(horizontal=True, vertical_alignment="center"):
        file = st.file_uploader(
            "A list of arrivals (Excel, CSV or OpenDocument), or a workbook or scenario from mqbap",
            key=key,
        )
        with (
            st.popover("Paste cells", icon=":material/content_paste:"),
            st.form(f"paste {key}", border=False),
        ):
            text = st.text_area(
                "Copy the cells with their headers, and paste them here", height=200, width=520
            )
            pasted = st.form_submit_button("Read")
        quays = desk.work.inputs.quays
        download("Template", lambda: arrivals_template(quays), "arrivals-template.xlsx")
    with errors_shown():
        if pasted:
            _take(desk, text.encode(), "Pasted arrivals")
        elif file:
            _take(desk, file.getvalue(), file.name)


def _take(desk: Desk, content: bytes, name: str) -> None:
    opened = open_content(content, name)
    if isinstance(opened, Loaded):
        st.session_state.uploads += 1
        _restore(desk, opened, name)
        st.switch_page(script_of("plan"))
    table = find_table(opened, name)
    draft = Draft(name, opened, table, port_for_new_calls(desk.work.inputs))
    known = (
        desk.from_store(
            lambda: (
                desk.store.recall("source")
                .get(json.dumps(sorted(table.headers)), {})
                .get("columns")
            )
        )
        or {}
    )
    if known:
        draft = draft.choosing(columns=known)
        draft.corrections = (
            "The columns are as you chose them for the last file with these headers.",
        )
    if draft.arrivals:  # Read now, so that a refusal leaves the page as it was.
        st.session_state.draft = draft
    st.session_state.uploads += 1
    st.rerun()


def _restore(desk: Desk, loaded: Loaded, name: str) -> None:
    work = Work(inputs=loaded.scenario)
    desk.commit(
        work.with_plan(loaded.plan) if loaded.plan else work, f"Opened {name}", as_new_plan=True
    )
    for text in loaded.notes[:MOST_WARNINGS]:
        desk.tell(text)
    for _, text in list(suspicions(loaded.scenario.ships))[:MOST_WARNINGS]:
        desk.tell(text, "warning")
    if not loaded.plan:
        planning.plan_afresh(desk)
