"""Shows which column is read as what, and lets the planner say otherwise."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mqbap.files.intake.dates import DATE_ORDERS
from mqbap.files.intake.headers import FIELD_NAMES
from mqbap.files.intake.units import UNIT_WORDS, UNITS_OF
from mqbap.ui.shared.port_fields import time_zone_field
from mqbap.ui.shared.session import doing, with_value
from mqbap.workspace.actions import lists
from mqbap.workspace.draft import Draft

MAIN_FIELDS = ("name", "length_m", "draft_m", "preferred_quay", "eta", "etd", "handling_min", "id")
MEASURES = {"length_m": "150", "draft_m": "9.5", "handling_min": "12 h"}
STUDY = {False: "Keep as they happened", True: "Study as if they lay ahead"}
AS_FOUND = "As the file suggests"
PER_ROW = 4


def draft_key(draft: Draft, name: str) -> str:
    return f"draft {st.session_state.get('uploads')} {draft.revision} {name}"


def _shown_fields(draft: Draft) -> list[str]:
    read = draft.arrivals.mapping
    return [
        *MAIN_FIELDS,
        *(name for name in FIELD_NAMES if name in read and name not in MAIN_FIELDS),
    ]


def columns_read(draft: Draft) -> None:
    st.markdown("**Columns**")
    _column_choices(draft, _shown_fields(draft))


def more_choices(draft: Draft) -> None:
    with st.expander("Dates, units and defaults"):
        _dates(draft)
        _units_and_defaults(draft)
    with st.expander("More columns"):
        _column_choices(draft, [name for name in FIELD_NAMES if name not in _shown_fields(draft)])


def _answers(draft: Draft, name: str) -> dict[str, Any]:
    return with_value(draft_key(draft, name), lambda value: doing(lists.answer, **{name: value})())


def _answers_for(draft: Draft, name: str, field: str) -> dict[str, Any]:
    """For one field's entry in the units or the defaults."""
    others = {key: value for key, value in getattr(draft.answers, name).items() if key != field}

    def answer(value: str | None) -> None:
        doing(lists.answer, **{name: others | ({field: value} if value else {})})()

    return with_value(draft_key(draft, f"{name} {field}"), answer)


def _choice(label: str, among: Mapping[Any, str], chosen: object, options: dict[str, Any]) -> None:
    # With no default, Streamlit lets the choice be cleared.
    st.session_state.setdefault(options["key"], chosen)
    options.setdefault("placeholder", AS_FOUND)
    st.selectbox(label, among, None, among.__getitem__, **options)


def _dates(draft: Draft) -> None:
    answers, (order, first_day, zone, study) = draft.answers, st.columns(PER_ROW)
    with order:
        _choice("Dates like 3/2", DATE_ORDERS, answers.date_order, _answers(draft, "date_order"))
    first_day.date_input(
        "First day, for dates with no year",
        answers.first_day,
        format="YYYY-MM-DD",
        **_answers(draft, "first_day"),
    )
    with zone:
        time_zone_field(draft.port.time_zone, **_answers(draft, "time_zone"))
    with study:
        _choice("Past calls", STUDY, answers.study, _answers(draft, "study"))


def _units_and_defaults(draft: Draft) -> None:
    answers = draft.answers
    *columns, last = st.columns(PER_ROW)
    for column, (field, example) in zip(columns, MEASURES.items(), strict=True):
        name, units = FIELD_NAMES[field], {unit: UNIT_WORDS[unit] for unit in UNITS_OF[field]}
        with column:
            _choice(
                f"{name} numbers are",
                units,
                answers.units.get(field),
                _answers_for(draft, "units", field),
            )
            st.text_input(
                f"{name}, where there is none",
                answers.defaults.get(field, ""),
                placeholder=f"Like {example}",
                **_answers_for(draft, "defaults", field),
            )
    with last:
        if len(names := {sheet.name: sheet.name for sheet in draft.sheets}) > 1:
            _choice("Sheet", names, draft.table.sheet, _answers(draft, "sheet"))
        quays = {name: name for name in draft.port.quay_by_name}
        _choice(
            "Quay, where there is none",
            quays,
            answers.defaults.get("preferred_quay"),
            _answers_for(draft, "defaults", "preferred_quay") | {"placeholder": "Any quay"},
        )
    st.checkbox(
        "Always set aside rows that cannot be read, and name them",
        answers.skip_bad_rows,
        **_answers(draft, "skip_bad_rows"),
    )


def _column_choices(draft: Draft, names: list[str]) -> None:
    headers = {header: header for header in draft.table.headers}
    for first in range(0, len(names), PER_ROW):
        for column, name in zip(st.columns(PER_ROW), names[first : first + PER_ROW], strict=False):
            options = with_value(draft_key(draft, name), doing(lists.choose_column, name))
            with column:
                _choice(
                    FIELD_NAMES[name],
                    headers,
                    draft.arrivals.mapping.get(name),
                    options | {"placeholder": "Not in the file"},
                )
