"""Berthing windows entered once for many ships: tides and daylight."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta

from mqbap.model.errors import InputError
from mqbap.model.ship import Ship, Window

TIDAL_PERIOD = timedelta(hours=12, minutes=25)
# How long after her ETA a ship still gets windows from a repeating rule.
WINDOW_REACH = timedelta(days=14)


def repeat_high_water(known: datetime, since: datetime, until: datetime) -> list[datetime]:
    """High waters a mean tidal period apart, for when no tide table is to hand."""
    tides = range((since - known) // TIDAL_PERIOD, (until - known) // TIDAL_PERIOD + 1)
    return [known + tide * TIDAL_PERIOD for tide in tides]


def tide_windows(high_waters: Iterable[datetime], hours_either_side: float) -> list[Window]:
    side = timedelta(hours=hours_either_side)
    return [Window(start=high - side, end=high + side) for high in sorted(high_waters)]


def daily_windows(opens: time, closes: time, first: date, last: date) -> list[Window]:
    """One window a day. It runs overnight when it closes before it opens."""
    days = [first + timedelta(days=day) for day in range(-1, (last - first).days + 1)]
    overnight = timedelta(days=closes <= opens)
    return [
        Window(start=datetime.combine(day, opens), end=datetime.combine(day + overnight, closes))
        for day in days
    ]


def restrict(ship: Ship, windows: Sequence[Window]) -> Ship:
    """The ship with these windows on top of her own: she must then berth inside both."""
    near = [w for w in windows if w.end >= ship.eta and w.start <= ship.eta + WINDOW_REACH]
    if ship.berthing_windows:
        near = [
            Window(start=max(new.start, own.start), end=min(new.end, own.end))
            for new in near
            for own in ship.berthing_windows
            if new.start <= own.end and own.start <= new.end
        ]
    if not near:
        # No windows at all would mean that she may berth at any time.
        raise InputError(
            f"{ship.full_label} would have no window after her ETA. Add later times, or clear "
            "the windows she already has."
        )
    return ship.replace(berthing_windows=near)
