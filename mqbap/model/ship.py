"""Defines one call of one ship."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mqbap.model.base import Length, Metres, Moment, Name, Position, Rate, Record, StayMinutes
from mqbap.model.clock import DAY_MIN, MINUTE, format_day, in_period, round_up
from mqbap.model.limits import (
    MAX_CRANES_PER_QUAY,
    MAX_DETAILS,
    MAX_RESOURCE_COUNT,
    MAX_RESOURCES,
    MAX_STAY_MIN,
    MAX_WINDOWS_PER_SHIP,
)
from mqbap.model.periods import Period, merged
from mqbap.model.places import Beam, Hull, Tonnes
from mqbap.model.port import Crane, Quay
from mqbap.model.real_time import Clock
from mqbap.model.settings import Settings

Assumable = Literal[
    "length_m", "draft_m", "handling_min", "preferred_quay", "type", "cranes", "actual"
]
Draft = Annotated[float, Field(ge=0, le=100)]
CraneCount = Annotated[int, Field(ge=1, le=MAX_CRANES_PER_QUAY)]
Priority = Annotated[float, Field(gt=0, le=1000)]
ResourceCount = Annotated[int, Field(ge=0, le=MAX_RESOURCE_COUNT)]
HULL_PER_CRANE_M = 60
# For a rough length of stay before the ship has a quay.
USUAL_TONNES_PER_DAY = 10_000


class Window(Record):
    """A period in which a ship may move, both ends included.

    Attributes:
        start: Its first minute, by the port's clock.
        end: Its last minute.

    Raises:
        ValueError: If it ends before it starts.
    """

    start: Moment
    end: Moment

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end < self.start:
            raise ValueError("the window ends before it starts; swap the two times")
        return self


def periods_of(windows: Iterable[Window], clock: Clock) -> list[Period]:
    return merged((clock.minutes(window.start), clock.minutes(window.end)) for window in windows)


class Pin(Record):
    """A place and time from which no method moves a ship.

    Attributes:
        quay: The quay's name.
        position_m: The ship's low end, in metres from the quay's start.
        start: When the ship berths, by the port's clock.
        cranes: The names of the ship's cranes, if it uses any there.

    Raises:
        ValueError: If a value is missing or out of range.
    """

    quay: Name
    position_m: Position
    start: Moment
    cranes: tuple[Name, ...] = ()


class Actual(Record):
    """Where and when a ship really berthed. Nothing moves it, and it breaks no rule.

    Attributes:
        quay: The quay's name.
        position_m: The ship's low end, in metres from the quay's start.
        start: When the ship berthed, by the port's clock.
        end: When the ship's work ended or is expected to. Without it, `start` plus its handling
            time.
        sailed: Whether the ship has left.
        position_assumed: Whether `position_m` is only a place that fits, as nobody has given one.
        cranes: The names of the cranes that work the ship.

    Raises:
        ValueError: If `end` is not within a year after `start`.
    """

    quay: Name
    position_m: Position
    start: Moment
    end: Moment | None = None
    sailed: bool = False
    position_assumed: bool = False
    cranes: tuple[Name, ...] = ()

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end and not self.start < self.end <= self.start + MAX_STAY_MIN * MINUTE:
            raise ValueError("must end after she berthed, and within a year; check the two times")
        return self


class OwnNeed(Record):
    """Says how many of a resource one ship takes. Where it is None, the port's rule decides."""

    berthing: ResourceCount | None = None
    sailing: ResourceCount | None = None


class Ship(Record):
    """A call, or one stay of a call that shifts berth.

    Times are by the port's clock, and money is in the port's currency.

    Attributes:
        id: What tells this call from every other.
        name: The ship's name.
        type: The ship's kind, such as "Tanker".
        length_m: The ship's length in whole metres.
        draft_m: The ship's draft in metres.
        eta: When the ship can berth at the earliest.
        etd: When the ship is due to leave. After that it is late.
        handling_min: The ship's minutes of work. They may be absent if it has moves or tonnes.
        preferred_quay: Without it, any quay will do.
        alternative_quays: The other quays that the ship may use.
        preferred_position_m: For the ship's low end, in metres along its preferred quay.
        handling_min_by_quay: The ship's minutes of work at quays where they differ.
        berthing_windows: If the ship has any, it berths within one.
        pin: Where the planner has put the ship.
        handling_cost_per_hour: In place of the setting.
        waiting_cost_per_hour: In place of the setting.
        late_cost_per_hour: In place of the setting.
        alternative_quay_cost: In place of the setting.
        actual: Where and when the ship really berthed.
        imo: The ship's IMO number.
        side: "port" or "starboard", the side that the ship lies to.
        details: The list's other columns, by header.
        assumed: The fields that hold a stand-in, as the ship's own value is not known.
        sailing_draft_m: The ship's draft on sailing, in metres, if it differs.
        beam_m: The ship's width in metres.
        moves: How many crane moves the ship needs.
        min_cranes: The fewest cranes that the ship may have. By default 1.
        max_cranes: The most. By default, one for each whole 60 m of its length.
        handling_min_by_cranes: The ship's minutes of work with each number of cranes that it may
            have.
        dwt: The ship's deadweight in tonnes.
        service: The liner service that the call belongs to.
        priority: Multiplies the ship's waiting and late rates, in place of its type's priority.
        cargo: What the ship loads or discharges.
        tonnes: How much of it. With no handling time, the stay follows from the quay's rate.
        laytime_min: The agreed time in port. If it is given, `etd` is this long after `eta`.
        demurrage_per_day: If it is given, `late_cost_per_hour` is a 24th of it.
        follows: The id of the stay before this one, if the ship shifts berth.
        needs: By resource, how many the ship takes, like {"Tugs": {"berthing": 2, "sailing": 1}}.
        fuel_t_per_day: The tonnes of fuel that its main engine burns in a day at its present speed.
        private_note: The planner's own note. It is in no edition.
        public_remark: A remark that goes out with the call.

    Raises:
        ValueError: If a value is missing or out of range.
    """

    id: Name
    name: Name | None = None
    type: Name | None = None
    length_m: Length
    draft_m: Draft | None = None
    eta: Moment
    etd: Moment | None = None
    handling_min: StayMinutes | None = None
    preferred_quay: Name | None = None
    alternative_quays: tuple[Name, ...] = ()
    preferred_position_m: Metres | None = None
    handling_min_by_quay: dict[Name, StayMinutes] = Field(default={})
    berthing_windows: tuple[Window, ...] = Field(default=(), max_length=MAX_WINDOWS_PER_SHIP)
    pin: Pin | None = None
    handling_cost_per_hour: Rate | None = None
    waiting_cost_per_hour: Rate | None = None
    late_cost_per_hour: Rate | None = None
    alternative_quay_cost: Rate | None = None
    actual: Actual | None = None
    imo: Name | None = None
    side: Literal["port", "starboard"] | None = None
    details: dict[Name, Name] = Field(default={}, max_length=MAX_DETAILS)
    assumed: tuple[Assumable, ...] = ()
    sailing_draft_m: Draft | None = None
    beam_m: Beam | None = None
    moves: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    min_cranes: CraneCount | None = None
    max_cranes: CraneCount | None = None
    handling_min_by_cranes: dict[CraneCount, StayMinutes] = Field(default={})
    dwt: Tonnes | None = None
    service: Name | None = None
    priority: Priority | None = None
    cargo: Name | None = None
    tonnes: Tonnes | None = None
    laytime_min: StayMinutes | None = None
    demurrage_per_day: Rate | None = None
    follows: Name | None = None
    needs: dict[Name, OwnNeed] = Field(default={}, max_length=MAX_RESOURCES)
    fuel_t_per_day: Annotated[float, Field(gt=0, le=1000)] | None = None
    private_note: Name | None = None
    public_remark: Name | None = None

    @model_validator(mode="after")
    def _follows_its_charter(self) -> Self:
        # The record is frozen, and these two must follow whenever the ETA or the terms change.
        if self.laytime_min:
            self.__dict__["etd"] = self.eta + self.laytime_min * MINUTE
        if self.demurrage_per_day is not None:
            self.__dict__["late_cost_per_hour"] = self.demurrage_per_day / 24
        return self

    @model_validator(mode="after")
    def _can_be_worked(self) -> Self:
        if self.handling_min is None and not (self.takes_cranes or self.tonnes):
            raise ValueError("handling_min: is missing; give her handling time, moves or tonnes")
        if self.max_cranes and self.max_cranes < (self.min_cranes or 1):
            raise ValueError("her most cranes are fewer than her fewest; swap the two")
        return self

    @property
    def takes_cranes(self) -> bool:
        return bool(self.moves or self.handling_min_by_cranes)

    def uses_cranes_at(self, quay: Quay) -> bool:
        return bool(quay.cranes) and self.takes_cranes

    def can_be_worked_at(self, quay: Quay) -> bool:
        has_time = self.handling_min or quay.name in self.handling_min_by_quay
        has_rate = self.tonnes and quay.rate_for(self.cargo)
        return bool(has_time or has_rate) or self.uses_cranes_at(quay)

    @property
    def hull(self) -> Hull:
        return Hull(self.type, self.length_m, self.beam_m, self.dwt)

    def stretches_at(self, quay: Quay, settings: Settings) -> list[tuple[int, int]]:
        """Return the spans of the quay that are deep enough for the ship, and that take it."""
        return quay.stretches(self.needed_depth_m(settings), self.hull)

    @property
    def crane_counts(self) -> list[int]:
        fewest = self.min_cranes or 1
        most = self.max_cranes or max(fewest, self.length_m // HULL_PER_CRANE_M)
        return sorted(self.handling_min_by_cranes) or list(range(fewest, most + 1))

    @property
    def usual_stay_min(self) -> int:
        """Return the ship's handling time or, if only cranes or a rate decide it, an estimate."""
        if self.handling_min is None and not self.takes_cranes:
            return self._bulk_min(USUAL_TONNES_PER_DAY, Settings())
        rates = [Crane(name="usual").moves_per_hour] if self.handling_min is None else []
        return self.handling_min or self._crane_min(rates * self.crane_counts[0], Settings())

    def _bulk_min(self, tonnes_per_day: float, settings: Settings) -> int:
        working = math.ceil(DAY_MIN * (self.tonnes or 0) / tonnes_per_day - 1e-9)
        return min(settings.unworked_min + max(working, 1), MAX_STAY_MIN)

    def _crane_min(self, rates: Sequence[float], settings: Settings) -> int:
        if table := self.handling_min_by_cranes:
            return table.get(len(rates), max(table.values()))
        working = math.ceil(60 * (self.moves or 0) / sum(rates) - 1e-9)
        return min(settings.unworked_min + working, MAX_STAY_MIN)

    @property
    def fixed_place(self) -> Actual | Pin | None:
        """Return where the ship must lie, if anywhere. A fact counts before a pin."""
        return self.actual or self.pin

    @property
    def status(self) -> str:
        if self.actual:
            return "Sailed" if self.actual.sailed else "Alongside"
        return "Expected"

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def full_label(self) -> str:
        """Return a label that tells apart two calls of the same ship."""
        return self.id if self.id.startswith(self.name or "") else f"{self.name} ({self.id})"

    @property
    def dated_label(self) -> str:
        """Return the label for a planner. A later call of one ship has its day, not a number."""
        if self.name and re.fullmatch(rf"{re.escape(self.name)}( #\d+)+", self.id):
            return f"{self.name}, due {format_day(self.eta)}"
        return self.full_label

    def knowing(self, field: str) -> Self:
        """Return the ship with that field no longer marked as assumed."""
        return self.replace(assumed=[name for name in self.assumed if name != field])

    def may_use(self, quay: str) -> bool:
        return self.preferred_quay in (None, quay) or quay in self.alternative_quays

    def may_berth_at(self, start: datetime, clock: Clock) -> bool:
        minute, periods = clock.minutes(start), periods_of(self.berthing_windows, clock)
        return not periods or any(first <= minute <= last for first, last in periods)

    def quays_named(self) -> list[str]:
        named = [self.preferred_quay, *self.alternative_quays, *self.handling_min_by_quay]
        named += [place.quay for place in (self.pin, self.actual) if place]
        return [name for name in named if name]

    def with_quays_renamed(self, new_names: Mapping[str, str]) -> Self:
        def renamed(name: str | None) -> str | None:
            return new_names.get(name or "", name)

        return self.replace(
            preferred_quay=renamed(self.preferred_quay),
            alternative_quays=[renamed(name) for name in self.alternative_quays],
            handling_min_by_quay={renamed(q): m for q, m in self.handling_min_by_quay.items()},
            pin=self.pin and self.pin.replace(quay=renamed(self.pin.quay)),
            actual=self.actual and self.actual.replace(quay=renamed(self.actual.quay)),
        )

    def stay_min(self, quay: Quay | None, settings: Settings) -> int:
        """Return the minutes of work at this quay, without cranes."""
        if self.actual and self.actual.end:
            return (self.actual.end - self.actual.start) // MINUTE
        given = self.handling_min_by_quay.get(quay.name if quay else "") or self.handling_min
        if not given and self.tonnes and quay and (rate := quay.rate_for(self.cargo)):
            given = self._bulk_min(rate, settings)
        return settings.booked(given or self.usual_stay_min)

    def work_min(self, quay: Quay, cranes: Sequence[int], settings: Settings) -> int:
        """Return the minutes from berthing until work ends, with these of the quay's cranes."""
        if not cranes or not self.takes_cranes or (self.actual and self.actual.end):
            return self.stay_min(quay, settings)
        rates = [quay.cranes[number].moves_per_hour for number in cranes]
        return settings.booked(self._crane_min(rates, settings))

    def is_alongside_at(self, moment: datetime) -> bool:
        """Return whether the ship had berthed by then, and is not known to have sailed."""
        if not (actual := self.actual):
            return False
        return actual.start <= moment and (not actual.sailed or moment < self.work_end)

    @property
    def work_end(self) -> datetime:
        """Return when work ended for a ship that has sailed.

        For a ship alongside, use its `Stay`.
        """
        assert self.actual is not None
        minutes = self.handling_min_by_quay.get(self.actual.quay) or self.usual_stay_min
        return self.actual.end or self.actual.start + minutes * MINUTE

    def is_in_period(self, since: datetime | None, until: datetime | None) -> bool:
        """Return whether the ship is due in those dates, or lies alongside as they begin."""
        arrival = self.actual.start if self.actual else self.eta
        lingers = since is not None and self.is_alongside_at(since)
        return in_period(self.eta, since, until) or in_period(arrival, since, until) or lingers

    def due_min(self, settings: Settings, clock: Clock) -> int | None:
        """Return the clock minute after which the ship is late."""
        if self.etd is None:
            return None
        return round_up(
            clock.minutes(self.etd), settings.slot_min if settings.round_to_slots else 1
        )

    def needed_depth_m(self, settings: Settings) -> float | None:
        draft_m = max(self.draft_m or 0, self.sailing_draft_m or 0)
        return draft_m + settings.under_keel_clearance_m if draft_m else None
