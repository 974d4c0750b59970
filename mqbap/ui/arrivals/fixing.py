"""The places to answer, fill in or correct what a file leaves open."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from mqbap.files.intake.cells import Problem
from mqbap.files.intake.dates import DATE_ORDERS
from mqbap.files.intake.headers import FIELD_NAMES
from mqbap.files.intake.words import tidy
from mqbap.model.limits import MAX_LENGTH_M
from mqbap.model.port import Quay
from mqbap.ui.arrivals.draft import Draft
from mqbap.ui.shared.widgets import bullets, errors_shown, plain

NEW_QUAY = "A new quay"
LEAVE_OUT, WRONG = "Leave out?", "What is wrong"
MOST_QUAYS_AT_ONCE = 20


def _go_on(draft: Draft) -> None:
    st.session_state.draft = draft
    st.rerun()


def ask_for_missing(draft: Draft) -> None:
    for name in draft.arrivals.missing:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                f"No column was recognised as **{FIELD_NAMES[name]}**. Choose one above, or fill "
                "it in by hand."
            )
            if st.button("Fill in by hand", key=f"fill {name}"):
                _go_on(draft.with_empty_column(name))


def ask_date_order(draft: Draft) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(plain(draft.arrivals.date_question or ""), icon=":material/help:")
        for order in ("dmy", "mdy"):
            if st.button(DATE_ORDERS[order].capitalize()):
                _go_on(draft.choosing(date_order=order))


def ask_about_quays(draft: Draft) -> None:
    unknown, known = draft.arrivals.unknown_quays, [quay.name for quay in draft.port.quays]
    answers: dict[str, tuple[str, int | None]] = {}
    with st.form(f"quays {draft.revision}"):
        st.markdown(
            "**Quays that the port does not have.** Say which each one is, or give its length."
        )
        for name, likely in list(unknown.items())[:MOST_QUAYS_AT_ONCE]:
            which, length = st.columns(2)
            choices = [NEW_QUAY, *known]
            answers[name] = (
                which.selectbox(
                    f"{plain(name)} is",
                    choices,
                    choices.index(likely or NEW_QUAY),
                    key=f"is {name}",
                ),
                length.number_input(
                    "Length if new (m)", 1, MAX_LENGTH_M, None, key=f"length {name}"
                ),
            )
        if not st.form_submit_button("Use these quays"):
            return
        with errors_shown():
            aliases = {name: quay for name, (quay, _) in answers.items() if quay != NEW_QUAY}
            new = [
                Quay.parse({"name": name, "length_m": length_m}, name)
                for name, (_, length_m) in answers.items()
                if name not in aliases
            ]
            elsewhere = not aliases and not any(ship.quays_named() for ship in draft.arrivals.ships)
            _go_on(draft.with_quays(aliases, new, only_these=elsewhere))


def fix_rows(draft: Draft, problems: Sequence[Problem]) -> None:
    advice: dict[int, list[str]] = {}
    for problem in problems:
        advice.setdefault(problem.row, []).append(f"{problem.column}: {problem.advice}")
    count = f"{len(advice)} row{'s' * (len(advice) > 1)}"
    st.error(
        f"**{count} cannot be read.** Correct the cells below, or leave the rows "
        f"out.\n\n{bullets([str(p) for p in problems], 8)}"
    )
    headers = [
        header for header in draft.table.headers if header in draft.arrivals.mapping.values()
    ]
    shown = {
        row: {header: tidy(draft.table.rows[row][header]) for header in headers} for row in advice
    }
    frame = pd.DataFrame.from_dict(
        {
            row: {LEAVE_OUT: False} | cells | {WRONG: " ".join(advice[row])}
            for row, cells in shown.items()
        },
        orient="index",
    )
    edited = st.data_editor(
        frame.rename_axis("Row"),
        disabled=["_index", WRONG],
        key=f"fixes-{st.session_state.uploads}-{draft.revision}",
    )
    cells = {
        row: {
            header: text
            for header in headers
            if (text := _text(edited.at[row, header])) != shown[row][header]
        }
        for row in shown
    }
    with st.container(horizontal=True):
        if st.button("Read again with my corrections", type="primary"):
            _go_on(draft.with_cells(cells, [row for row in shown if edited.at[row, LEAVE_OUT]]))
        if st.button(f"Leave out the {count}"):
            _go_on(draft.with_cells({}, list(shown)))


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
