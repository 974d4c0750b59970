"""Defines when ships may berth and sail: tides, daylight and the like (rules 12 and 16)."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from functools import cached_property
from math import inf
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PlainSerializer

from mqbap.model.base import Metres, Name, Record
from mqbap.model.clock import DAY_MIN, MINUTE, format_duration, from_minutes
from mqbap.model.limits import MAX_DAILY_HOURS, MAX_WINDOWS_PER_RESTRICTION
from mqbap.model.periods import Period, merged
from mqbap.model.places import is_among
from mqbap.model.real_time import Clock
from mqbap.model.ship import Draft, Ship, Window, periods_of
from mqbap.model.tides import TideGate

Movement = Literal["berthing", "sailing"]
MOVEMENTS: tuple[Movement, Movement] = ("berthing", "sailing")
VERBS = {"both": "berth and sail", "berthing": "berth", "sailing": "sail"}
TimeOfDay = Annotated[
    time,
    AfterValidator(lambda clock: time(clock.hour, clock.minute)),
    PlainSerializer(lambda clock: f"{clock:%H:%M}", when_used="json"),
]
TidalMinutes = Annotated[int, Field(ge=-DAY_MIN // 2, le=DAY_MIN // 2)]
TIDAL_PERIOD = timedelta(hours=12, minutes=25)


class Hours(Record):
    """Holds some hours of every day, with both ends included. They may run past midnight."""

    start: TimeOfDay
    end: TimeOfDay

    def on_day(self, day: int, clock: Clock) -> Period:
        opens, closes = (60 * each.hour + each.minute for each in (self.start, self.end))
        first, last = day * DAY_MIN + opens, (day + (closes < opens)) * DAY_MIN + closes
        if not clock.zone:
            return first, last
        return clock.minutes(from_minutes(first)), clock.minutes(from_minutes(last))


class TideWindow(Record):
    """Says how long before and after high water a ship may move."""

    before_min: TidalMinutes
    after_min: TidalMinutes


class ShipConditions(Record):
    """Says which ships and movements a rule binds. With no conditions, it binds them all."""

    draft_over_m: Draft | None = None
    length_over_m: Metres | None = None
    types: tuple[Name, ...] = ()
    applies_to: Literal["berthing", "sailing", "both"] = "both"

    def binds(self, ship: Ship, movement: Movement) -> bool:
        return (
            self.applies_to in (movement, "both")
            and (self.draft_over_m is None or draft_for(ship, movement) > self.draft_over_m)
            and (self.length_over_m is None or ship.length_m > self.length_over_m)
            and (not self.types or is_among(ship.type, self.types))
        )

    def left_open_by(self, ship: Ship) -> str | None:
        """Return the ship's unknown field that would decide if the rule binds it, if any."""
        lacks_draft = self.depends_on_draft and not ship.draft_m
        lacks_type = bool(self.types) and not ship.type
        if not (lacks_draft or lacks_type):
            return None
        at_worst = ship.model_copy(
            update=({"draft_m": inf} if lacks_draft else {})
            | ({"type": self.types[0]} if lacks_type else {})
        )
        may_bind = self.binds(at_worst, "berthing") or self.binds(at_worst, "sailing")
        return ("draft" if lacks_draft else "type") if may_bind else None

    @property
    def depends_on_draft(self) -> bool:
        return self.draft_over_m is not None

    @property
    def who(self) -> str:
        """Return the ships that meet the conditions, in words."""
        who = " or ".join(self.types) + " ships" if self.types else "Ships"
        if self.length_over_m is not None:
            who += f" over {self.length_over_m} m long"
        if self.draft_over_m is not None:
            who += f" with a draft over {self.draft_over_m:g} m"
        return who


def draft_for(ship: Ship, movement: Movement) -> float:
    """Return the ship's draft for that movement, or 0 if it is not known."""
    return (movement == "sailing" and ship.sailing_draft_m) or ship.draft_m or 0


class Restriction(ShipConditions):
    """Ships that meet all of its conditions move only within its windows or its daily hours.

    Attributes:
        name: What planners call it.
        draft_over_m: Binds only ships deeper than this, in metres.
        length_over_m: Binds only ships longer than this, in metres.
        types: Binds only ships of these types, in any letter case.
        applies_to: "berthing", "sailing" or "both".
        windows: Periods in which the movement is allowed, both ends included.
        daily: Hours in which it is allowed every day, like {"start": "06:00", "end": "18:00"}.
        tide: If set, the app makes `windows` again whenever the tide table changes.
        depth_m: A charted depth, in place of windows. The tide must float the ship over it.
        passage_min: How long before berthing, and after sailing, the ship passes that depth.

    Raises:
        ValueError: If a value is out of range.
    """

    name: Name | None = None
    windows: tuple[Window, ...] = Field(default=(), max_length=MAX_WINDOWS_PER_RESTRICTION)
    daily: tuple[Hours, ...] = Field(default=(), max_length=MAX_DAILY_HOURS)
    tide: TideWindow | None = None
    # A bar that dries has a negative depth.
    depth_m: Annotated[float, Field(ge=-30, le=1000)] | None = None
    passage_min: Annotated[int, Field(ge=0, le=DAY_MIN)] = 0

    @property
    def depends_on_draft(self) -> bool:
        return self.draft_over_m is not None or self.depth_m is not None

    @cached_property
    def _periods_by_clock(self) -> dict[Clock, list[Period]]:
        return {}

    def _periods(self, clock: Clock) -> list[Period]:
        if clock not in self._periods_by_clock:
            self._periods_by_clock[clock] = periods_of(self.windows, clock)
        return self._periods_by_clock[clock]

    def periods_between(self, first: int, last: int, clock: Clock) -> list[Period]:
        """Return the allowed periods, with daily hours at least from `first` to `last`."""
        return merged([*self._periods(clock), *self._daily(first, last, clock)])

    def first_open(self, minute: int, clock: Clock) -> int | None:
        periods = self._periods(clock)
        at = bisect_left(periods, minute, key=lambda period: period[1])
        daily = self._daily(minute, minute + DAY_MIN, clock)
        ahead = (p for p in (*periods[at : at + 1], *daily) if p[1] >= minute)
        return min((max(minute, start) for start, _ in ahead), default=None)

    def _daily(self, first: int, last: int, clock: Clock) -> list[Period]:
        # In summer, the port's day may begin an hour before or after the clock's minutes do.
        reach = DAY_MIN // 8 if clock.zone else 0
        days = range((first - reach) // DAY_MIN - 1, (last + reach) // DAY_MIN + 1)
        periods = (hours.on_day(day, clock) for hours in self.daily for day in days)
        return [(opens, closes) for opens, closes in periods if opens <= closes]

    def for_tides(self, high_waters: Iterable[datetime], clock: Clock) -> Self:
        if not (tide := self.tide):
            return self
        windows = [
            {"start": clock.after(high, -tide.before_min), "end": clock.after(high, tide.after_min)}
            for high in high_waters
        ]
        return self.replace(windows=windows)

    @property
    def label(self) -> str:
        return f"“{self.name or self}”"

    def __str__(self) -> str:
        verb = VERBS[self.applies_to]
        if self.depth_m is not None:
            away = (
                f", {format_duration(self.passage_min)} from the berth" if self.passage_min else ""
            )
            return f"{self.who} {verb} only when the tide floats them over {self.depth_m:g} m{away}"
        when = [f"from {hours.start:%H:%M} to {hours.end:%H:%M}" for hours in self.daily]
        if self.tide:
            ends = (_from_high_water(-self.tide.before_min), _from_high_water(self.tide.after_min))
            when.append("from {} to {} high water".format(*ends))
        elif self.windows or not when:
            when.append(f"in {len(self.windows):,} given windows")
        return f"{self.who} {verb} only {' or '.join(when)}"


def _from_high_water(minutes: int) -> str:
    return f"{format_duration(abs(minutes))} {'before' if minutes < 0 else 'after'}"


# A restriction as it binds one ship.
TimeRule = Restriction | TideGate


def first_allowed(
    rules: Sequence[TimeRule], stops: Sequence[Period], minute: int, clock: Clock
) -> int | None:
    """Return the first minute from this one that all the rules allow, outside the `stops`."""
    give_up = minute + 366 * DAY_MIN
    while minute <= give_up:
        later = max([minute, *(last + 1 for first, last in stops if first <= minute <= last)])
        for rule in rules:
            if (opens := rule.first_open(minute, clock)) is None:
                return None
            later = max(later, opens)
        if later == minute:
            return minute
        minute = later
    return None


def repeat_high_water(
    known: datetime, since: datetime, until: datetime, clock: Clock
) -> list[datetime]:
    """Return high waters that are a mean tidal period apart, for a port with no tide table."""
    tides = range((since - known) // TIDAL_PERIOD, (until - known) // TIDAL_PERIOD + 1)
    return [clock.after(known, tide * TIDAL_PERIOD // MINUTE) for tide in tides]
