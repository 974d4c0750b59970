"""Defines widgets that show a value which is kept elsewhere, and report only what a person changes.

Streamlit sends a value from the session state to the browser once. A widget that misses that
message keeps its default, and later reports the default as a change. So a bound widget always has
the real value as its default, and a new widget takes its place when something else changes that.
"""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

OnChange = Callable[[Any], object]


def bound(
    widget: Callable[..., Any], label: str, value: Any, on_change: OnChange, **options: Any
) -> None:
    """Show a widget that takes `value=`, such as a slider or a checkbox."""
    widget(label, value=value, **_binding(label, value, on_change, options))


def bound_choice(
    label: str, choices: Iterable[Any], value: Any, on_change: OnChange, **options: Any
) -> None:
    """Show a drop-down list. It is empty if `value` is not one of the choices."""
    choices = list(choices)
    index = choices.index(value) if value in choices else None
    shown = None if index is None else value
    st.selectbox(label, choices, index, **_binding(label, shown, on_change, options))


def bound_selection(
    widget: Callable[..., Any],
    label: str,
    choices: Iterable[Any],
    value: Any,
    on_change: OnChange,
    **options: Any,
) -> None:
    """Show a widget that takes `default=`, such as a multiselect or a segmented control."""
    widget(label, list(choices), default=value, **_binding(label, value, on_change, options))


def _binding(
    label: str, value: Any, on_change: OnChange, options: dict[str, Any]
) -> dict[str, Any]:
    """Return the widget's options. A `key` among them tells apart widgets with one label."""
    state, name = st.session_state, f"bound {options.pop('key', label)}"
    generation = state.get(name, 0)
    if (key := f"{name} {generation}") not in state or state[key] != value:
        state[name] = generation + 1
        key = f"{name} {generation + 1}"
    state[known := f"{name} known"] = value

    def report() -> None:
        # A late request from the page before makes Streamlit call this for untouched widgets too.
        if state[key] != state[known]:
            state[known] = state[key]
            on_change(state[key])

    return options | {"key": key, "on_change": report}
