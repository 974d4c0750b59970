"""Shows which column is read as what, and lets the planner say otherwise."""

from functools import partial
from typing import Any

import streamlit as st

from mqbap.files.intake.dates import DATE_ORDERS
from mqbap.files.intake.headers import FIELD_NAMES
from mqbap.files.intake.quantities import MINUTES_PER
from mqbap.model.errors import InputError
from mqbap.ui.arrivals.draft import Draft
from mqbap.workspace.desk import Desk

MAIN_FIELDS = ("id", "name", "length_m", "eta", "etd", "handling_min", "preferred_quay", "draft_m")
PER_ROW = 4


def mapping(desk: Desk, draft: Draft) -> None:
    read = draft.arrivals.mapping
    shown = [
        *MAIN_FIELDS,
        *(name for name in FIELD_NAMES if name in read and name not in MAIN_FIELDS),
    ]
    _column_choices(draft, shown)
    with st.expander("More columns, dates and units"):
        _column_choices(draft, [name for name in FIELD_NAMES if name not in shown])
        order, unit, first_day, sheet = st.columns(PER_ROW)
        choices, guess = draft.choices, "As the file suggests"
        order.selectbox(
            "Dates like 3/2",
            DATE_ORDERS,
            format_func=DATE_ORDERS.__getitem__,
            placeholder=guess,
            **_chooses(draft, "date_order", list(DATE_ORDERS)),
        )
        unit.selectbox(
            "Handling numbers are",
            MINUTES_PER,
            placeholder=guess,
            **_chooses(draft, "duration_unit", list(MINUTES_PER)),
        )
        first_day.date_input(
            "First day, for dates with no year",
            choices.first_day,
            format="YYYY-MM-DD",
            **_chooses(draft, "first_day"),
        )
        if len(names := [each.name for each in draft.sheets]) > 1:
            key = _key(draft, "sheet")
            sheet.selectbox(
                "Sheet",
                names,
                names.index(draft.table.sheet),
                key=key,
                on_change=_change_sheet,
                args=(desk, draft, key),
            )


def _key(draft: Draft, name: str) -> str:
    return f"draft {st.session_state.uploads} {draft.revision} {name}"


def _chooses(draft: Draft, name: str, among: list[str] | None = None) -> dict[str, Any]:
    key, value = _key(draft, name), getattr(draft.choices, name)

    def choose() -> None:
        st.session_state.draft = draft.choosing(**{name: st.session_state[key]})

    index = {"index": among.index(value) if value else None} if among else {}
    return {"key": key, "on_change": choose} | index


def _column_choices(draft: Draft, names: list[str]) -> None:
    headers = draft.table.headers

    def choose(name: str) -> None:
        header = st.session_state[_key(draft, name)]
        others = {
            field: h for field, h in draft.choices.columns.items() if h is None or h != header
        }
        st.session_state.draft = draft.choosing(columns=others | {name: header})

    for first in range(0, len(names), PER_ROW):
        for column, name in zip(st.columns(PER_ROW), names[first : first + PER_ROW], strict=False):
            header = draft.arrivals.mapping.get(name)
            # With no default, Streamlit lets the choice be cleared.
            st.session_state.setdefault(_key(draft, name), header)
            column.selectbox(
                FIELD_NAMES[name],
                headers,
                None,
                placeholder="Not in the file",
                key=_key(draft, name),
                on_change=partial(choose, name),
            )


def _change_sheet(desk: Desk, draft: Draft, key: str) -> None:
    try:
        st.session_state.draft = draft.on_sheet(st.session_state[key])
    except InputError as error:
        desk.tell(str(error), "error")
