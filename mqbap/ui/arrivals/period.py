"""The dates to plan."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

import streamlit as st

from mqbap.model.clock import FIRST_YEAR, LAST_YEAR

Period = tuple[datetime | None, datetime | None]
DAY = timedelta(days=1)


def period_fields(etas: Iterable[datetime], chosen: Period, key: str) -> Period:
    """The first ETA to plan and the first not to. An end that cuts nothing off is None."""
    days = sorted(eta.date() for eta in etas)
    if not days:
        return chosen
    since, until = chosen
    shown = (since.date() if since else days[0], (until - DAY).date() if until else days[-1])
    limits = (date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31))
    key = f"{key} {chosen} {days[0]} {days[-1]}"
    first = st.date_input(
        "First day to plan",
        shown[0],
        *limits,
        key=f"first {key}",
        format="YYYY-MM-DD",
        width=160,
    )
    last = st.date_input(
        "Last day to plan",
        shown[1],
        *limits,
        key=f"last {key}",
        format="YYYY-MM-DD",
        width=160,
    )
    if (first, last) == shown:
        return chosen
    return (
        datetime.combine(first, datetime.min.time()) if first and first > days[0] else None,
        datetime.combine(last + DAY, datetime.min.time()) if last and last < days[-1] else None,
    )
