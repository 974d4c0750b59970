"""Formats and converts times on the port's wall clock. Durations are in `real_time.py`."""

from datetime import datetime, timedelta
from functools import cache, lru_cache
from zoneinfo import available_timezones

from mqbap.model.errors import closest

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
DAY_MIN = 24 * 60
FIRST_YEAR, LAST_YEAR = 100, 9000
_EPOCH = datetime(1970, 1, 1)


@cache
def zone_names() -> list[str]:
    return sorted(available_timezones())


@cache
def known_zone(name: str) -> str:
    likely = closest(name, zone_names())
    if likely is None or likely.casefold() != name.casefold():
        raise ValueError(f"{name:.60} is not a time zone; name it like {likely or 'Europe/Madrid'}")
    return likely


def to_minutes(moment: datetime) -> int:
    return (moment - _EPOCH) // MINUTE


def from_minutes(minutes: int) -> datetime:
    return _EPOCH + int(minutes) * MINUTE


def midnight(moment: datetime) -> datetime:
    return moment.replace(hour=0, minute=0)


def in_period(moment: datetime, since: datetime | None, until: datetime | None) -> bool:
    return (since is None or since <= moment) and (until is None or moment < until)


def round_up(minutes: int, step: int) -> int:
    return -(-minutes // step) * step


@lru_cache(maxsize=2**15)
def iso(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")


def format_day(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b}"


def format_date(moment: datetime) -> str:
    return f"{moment.day} {moment:%b} {moment.year}"


def format_clock(moment: datetime) -> str:
    """Return the time of day. In the hour that comes twice, it says which one is meant."""
    return f"{moment:%H:%M} (second)" if moment.fold else f"{moment:%H:%M}"


@lru_cache(maxsize=2**15)
def format_time(moment: datetime) -> str:
    return f"{format_day(moment)} {format_clock(moment)}"


def format_duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    if hours and rest:
        return f"{hours} h {rest} min"
    return f"{hours} h" if hours else f"{rest} min"
