"""Shows the dates to plan."""

from collections.abc import Callable, Iterable
from datetime import date, datetime, time

import streamlit as st

from mqbap.model.clock import DAY, FIRST_YEAR, LAST_YEAR
from mqbap.ui.shared.bound import bound

Period = tuple[datetime | None, datetime | None]


def period_fields(
    etas: Iterable[datetime],
    chosen: Period,
    on_change: Callable[[datetime | None, datetime | None], None],
) -> None:
    """Ask for the first ETA to plan and the first not to plan.

    An end that excludes nothing is None.
    """
    days = sorted(eta.date() for eta in etas)
    if not days:
        return
    since, until = chosen

    def start_on(day: date | None) -> None:
        on_change(datetime.combine(day, time()) if day and day > days[0] else None, until)

    def end_on(day: date | None) -> None:
        on_change(since, datetime.combine(day + DAY, time()) if day and day < days[-1] else None)

    for label, day, set_day in (
        ("First day to plan", since.date() if since else days[0], start_on),
        ("Last day to plan", (until - DAY).date() if until else days[-1], end_on),
    ):
        bound(
            st.date_input,
            label,
            day,
            set_day,
            min_value=date(FIRST_YEAR, 1, 1),
            max_value=date(LAST_YEAR, 12, 31),
            format="YYYY-MM-DD",
            width=160,
        )
