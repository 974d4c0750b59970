"""Numbers, lengths and durations as people type them. Each raises `BadCellError` with advice."""

import math
import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from statistics import median

from mqbap.files.intake.words import UNITS, fold, tidy
from mqbap.files.shapes.sheet import Cell

METRES_PER_FOOT = 0.3048
MINUTES_PER = {"minutes": 1, "hours": 60, "days": 1440}
_NUMBER = r"\d[\d.,']*(?: \d{3})*(?:[.,]\d+)?|[.,]\d+"
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class BadCellError(ValueError):
    """The message is the advice to give."""


def may_have_thousands(cell: Cell) -> bool:
    """Whether it is spelt like 1,485, which could be either side of a thousand."""
    return isinstance(cell, str) and bool(_GROUPED.fullmatch(re.sub(r"[^\d.,]", "", cell)))


def number(cell: Cell, *, thousands: bool = False) -> float:
    """`thousands` settles a spelling like 1,485."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        value = float(cell)
    else:
        text = re.sub(r"[€$£]|(?<=\d)[ '’](?=\d{3})", "", fold(tidy(cell))).strip().lstrip("+")
        grouped = re.fullmatch(r"(\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text)
        if grouped and (len(re.findall("[.,]", text)) > 1 or (thousands and text[0] != "0")):
            text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
        if not re.fullmatch(r"-?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", text):
            raise BadCellError("Give a number.")
        value = float(text.replace(",", "."))
    if not 0 <= value < 1e12:
        raise BadCellError("Give a number, 0 or more.")
    return value


def metres(cell: Cell, unit: str | None, *, thousands: bool = False) -> tuple[float, str]:
    """The length in metres, and the unit that it was given in."""
    value: Cell = cell
    if isinstance(cell, str):
        text = (
            fold(tidy(cell))
            .replace("’", "'")
            .replace("”", '"')
            .replace("′′", '"')
            .replace("′", "'")
        )
        if imperial := re.fullmatch(
            r"([\d.,]+) ?(?:'|ft|feet)[ -]*(?:(\d\d?) ?(?:\"|''|in)?)?", text
        ):
            feet = number(imperial[1], thousands=thousands) + int(imperial[2] or 0) / 12
            return feet * METRES_PER_FOOT, "ft"
        value = text
        if (labelled := re.fullmatch(r"(.+?) ?([a-z]+)\.?", text)) and UNITS.get(labelled[2]) in (
            "m",
            "ft",
        ):
            value, unit = labelled[1], UNITS[labelled[2]]
    try:
        length = number(value, thousands=thousands)
    except BadCellError:
        raise BadCellError("Give metres, like 194 or 193.6, or feet, like 636 ft.") from None
    return (length * METRES_PER_FOOT, "ft") if unit == "ft" else (length, "m")


def is_bare_number(cell: Cell) -> bool:
    try:
        number(cell)
    except BadCellError:
        return False
    return True


def minutes(cell: Cell, unit: str) -> int:
    """A duration. `unit` is that of a bare number."""
    if isinstance(cell, datetime) and cell.year <= 1900:
        # Excel shows a duration of over a day as a date in January 1900.
        cell = cell - datetime(1899, 12, 31)
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        return round(cell.total_seconds() / 60)
    if is_bare_number(cell):
        return round(number(cell, thousands=unit == "minutes") * MINUTES_PER[unit])
    try:
        return round(_spelt_minutes(fold(tidy(cell))))
    except BadCellError:
        raise BadCellError("Give a duration like 930 min, 15.5 h, 15:30 or 15h 30m.") from None


def _spelt_minutes(text: str) -> float:
    if text.startswith("p"):  # ISO 8601, as in PT15H30M
        text = re.sub(r"t|[\d.]+s$", "", text[1:])
    total = 0.0
    if clock := re.search(r"(\d+):([0-5]\d)(?::([0-5]\d))? ?(?:h|hrs?|hours)?$", text):
        total = int(clock[1]) * 60 + int(clock[2]) + int(clock[3] or 0) / 60
        text = text[: clock.start()]
    elif tail := re.search(r"(?<=\d) ?h ?([0-5]\d)$", text):
        total, text = int(tail[1]), text[: tail.start()] + "h"
    part = rf"({_NUMBER}) ?([a-z]+)\.?(?:,| and)? ?"
    if re.sub(part, "", text).strip() or not (text or clock):
        raise BadCellError
    for amount, word in re.findall(part, text):
        unit = "minutes" if word == "m" else UNITS.get(word)
        if unit not in MINUTES_PER:
            raise BadCellError
        total += number(amount, thousands=unit == "minutes") * MINUTES_PER[unit]
    return total


def settle_duration_unit(cells: Sequence[tuple[Cell, int | None]]) -> tuple[str, str]:
    """The unit of bare numbers, each paired with its row's ETD - ETA, and the reason for it."""
    paired = [(cell, booked) for cell, booked in cells if booked and booked > 0]
    reason = "which best fits the time from ETA to ETD" if paired else "going by their size"
    # Without ETDs, a stay is likelier to be near 12 hours than 60 times more or less.
    compared = paired or [(cell, 720) for cell, _ in cells]

    def misfit(unit: str) -> float:
        return median(abs(math.log(max(minutes(c, unit), 0.01) / booked)) for c, booked in compared)

    return min(MINUTES_PER, key=misfit), reason
