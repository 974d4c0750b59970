"""Ties a `Desk` to the Streamlit session."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mqbap.workspace.desk import Desk
from mqbap.workspace.jobs import Job
from mqbap.workspace.store import Store, default_path

# A job that ends within this needs no progress bar.
QUICK_SECONDS = 0.6


def current_desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state.desk = Desk.opened(Store(default_path()), st.query_params.get("plan"))
    desk: Desk = st.session_state.desk
    return desk


def begin_run() -> Desk:
    desk = current_desk()
    if (job := desk.job) and job.done.is_set():
        desk.job = None
        job.collect()
        if job.failure:
            desk.tell(job.failure, "error")
    desk.follow_other_tabs()
    # The address names the plan, so that a refresh comes back to this one.
    if desk.version and st.query_params.get("plan") != desk.version.plan_id:
        st.query_params["plan"] = desk.version.plan_id
    st.session_state.frame = _frame(desk)
    return desk


def begin_partial_run() -> Desk:
    """For a fragment: runs the whole app again if what lies outside it must change too."""
    desk, context = current_desk(), get_script_run_ctx()
    if context and context.fragment_ids_this_run:
        desk.follow_other_tabs()
        if desk.notices or _frame(desk) != st.session_state.frame:
            st.rerun()
    return desk


def _frame(desk: Desk) -> tuple[object, ...]:
    """What the sidebar, the address and the notices show."""
    plan_id = desk.version and desk.version.plan_id
    return (
        desk.work.inputs.settings,
        plan_id,
        desk.job,
        desk.no_plan,
        desk.save_failure,
        bool(desk.notices),
    )


def start_job(
    desk: Desk,
    title: str,
    task: Callable[[Job], Any],
    finish: Callable[[Any], None],
    expected_seconds: float | None = None,
    wait_seconds: float = QUICK_SECONDS,
) -> None:
    if desk.job:
        desk.tell(f"{desk.job.title} is still running. Stop it or wait, then try again.", "warning")
        return
    context = get_script_run_ctx()
    server = runtime.get_instance() if runtime.exists() else None

    def is_watched() -> bool:
        return not (server and context) or server.is_active_session(context.session_id)

    desk.job = Job(title, task, finish, is_watched, expected_seconds)
    desk.job.done.wait(wait_seconds)
