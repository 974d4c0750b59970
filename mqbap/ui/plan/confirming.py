"""Asks what became of the berthings and sailings whose planned time has passed."""

from collections.abc import Iterator

import streamlit as st

from mqbap.model.unchecked import listed
from mqbap.ui.plan.filters import select
from mqbap.ui.plan.to_do_item import Item, lighting
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import escape_markdown, lazy_expander
from mqbap.workspace.actions import calls, recording
from mqbap.workspace.changes.facts import Unconfirmed
from mqbap.workspace.changes.merging import has_left_the_list
from mqbap.workspace.tab.session import Session

FIRST_SHOWN, MOST_SHOWN = 2, 40


def confirm_items(session: Session) -> Iterator[Item]:
    if not (due := recording.to_confirm(session)):
        return

    def button() -> None:
        st.button(
            "All as planned",
            f"all as planned {len(due)} {session.change_mark}",
            icon=":material/done_all:",
            on_click=as_callback(recording.confirm_as_planned, due),
        )

    def the_rest() -> None:
        for each in due[FIRST_SHOWN:MOST_SHOWN]:
            _event(session, each)
        if more := [each.ship.label for each in due[MOST_SHOWN:]]:
            st.caption(escape_markdown(f"And {len(more):,} more: {listed(more, 100)}."))

    def events() -> None:
        for each in due[:FIRST_SHOWN]:
            _event(session, each)
        if rest := [each.ship.label for each in due[FIRST_SHOWN:]]:
            title = escape_markdown(f"And {listed(rest, 8)}")
            lazy_expander(title, the_rest, key="more to confirm")

    these = "this" if len(due) == 1 else f"these {len(due)}"
    text = f"**Did {these} happen?** Until you say, the plan assumes so."
    yield Item("info", text, [each.ship.id for each in due], button, events)


def overstay_items(session: Session) -> Iterator[Item]:
    if not (ships := recording.overstaying(session)):
        return

    def buttons() -> None:
        for ship in ships[:MOST_SHOWN]:
            label, key = escape_markdown(f"{ship.label}…"), f"overstays {ship.id}"
            st.button(label, key, on_click=select, args=(ship.id,))

    text = (
        "**Still alongside after her time.** Until you say when she sails, the plan frees her "
        "berth at once."
    )
    yield Item("warning", text, [ship.id for ship in ships], buttons)


def _event(session: Session, due: Unconfirmed) -> None:
    key = due.ship.id
    with st.container(key=lighting("due", [key]), gap=None):
        st.markdown(escape_markdown(str(due)))
        if not due.has_berthed and has_left_the_list(session.proposal or session.document, key):
            st.markdown("**The list no longer has her.** She has sailed, or never came.")
        with st.container(horizontal=True):
            st.button(
                "As planned",
                f"planned {key} {session.change_mark}",
                type="tertiary",
                on_click=as_callback(recording.confirm_as_planned, [due]),
            )
            if due.has_berthed:
                label, action = "Still here", calls.propose_still_alongside
            else:
                label, action = "Not yet", calls.propose_not_berthed
            st.button(label, f"{label} {key}", type="tertiary", on_click=as_callback(action, key))
            st.button(
                "Other time or place…",
                f"other {key}",
                type="tertiary",
                on_click=select,
                args=(key,),
            )
