"""Defines quays, with their berths, depths, bollards and cranes."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from mqbap.model.base import Depth, Length, Metres, Name, Record, require_unique
from mqbap.model.limits import (
    MAX_BERTHS_PER_QUAY,
    MAX_BOLLARDS_PER_QUAY,
    MAX_CRANES_PER_QUAY,
    MAX_LENGTH_M,
    MAX_TYPES,
)
from mqbap.model.places import Hull, PlaceLimits, value_for

DEPTH_TOLERANCE_M = 1e-9
BOLLARD_REACH_M = 30
LEAST_REACH_M = 30
ANY_CARGO = "*"
DailyTonnes = Annotated[float, Field(ge=1, le=100_000_000)]


class Berth(PlaceLimits):
    """A named span of a quay.

    Attributes:
        name: Its name, which no other berth of the quay has.
        from_m: Where it begins, in metres from the quay's start.
        to_m: Where it ends, in the same metres.
        depth_m: Its depth in metres, if not the quay's.
        only_types: If any are given, it takes only ships of these types.
        barred_types: The types of ship that it does not take.
        max_length_m: The greatest length of a ship there.
        max_beam_m: The greatest beam.
        max_dwt: The greatest deadweight, in tonnes.

    Raises:
        ValueError: If a value is missing or out of range.
    """

    from_m: Metres
    to_m: Length
    depth_m: Depth | None = None

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.to_m <= self.from_m:
            raise ValueError(f"berth {self.name} must end beyond its start at {self.from_m} m")
        return self


class Bollard(Record):
    """A bollard.

    Attributes:
        name: Its number or name.
        at_m: Where it stands, in metres from the quay's start.

    Raises:
        ValueError: If a value is missing or out of range.
    """

    name: Name
    at_m: Annotated[float, Field(ge=0, le=MAX_LENGTH_M)]


class Crane(Record):
    """A quay crane.

    Attributes:
        name: Its name, which no other crane on its quay has.
        from_m: Where its reach begins, in metres from the quay's start.
        to_m: Where its reach ends. Without it, at the quay's end.
        moves_per_hour: How fast it works.

    Raises:
        ValueError: If its reach ends before it begins.
    """

    name: Name
    from_m: Metres = 0
    to_m: Length | None = None
    moves_per_hour: Annotated[float, Field(ge=0.1, le=100_000)] = 25

    @model_validator(mode="after")
    def _has_reach(self) -> Self:
        if self.to_m is not None and self.to_m <= self.from_m:
            raise ValueError(f"the reach of {self.name} must end beyond {self.from_m} m")
        return self


class Section(NamedTuple):
    """Holds a span of quay with one depth: a berth, or the quay between berths."""

    from_m: int
    to_m: int
    depth_m: float | None
    berth: Berth | None

    def floats(self, needed_m: float | None) -> bool:
        if needed_m is None or self.depth_m is None:
            return True
        return self.depth_m >= needed_m - DEPTH_TOLERANCE_M


class Quay(PlaceLimits):
    """A straight quay.

    Attributes:
        name: Its name, which no other quay has.
        length_m: Its length in metres.
        depth_m: Its depth in metres. Without it, any draft may use it.
        layout: "continuous", or "discrete" if each berth takes one ship at a time.
        berths: Its named spans.
        terminal: The terminal that it belongs to.
        bollards: By which a ship's place is given.
        cranes: In rail order, from the quay's start.
        only_types: If any are given, it takes only ships of these types.
        barred_types: The types of ship that it does not take.
        max_length_m: The greatest length of a ship there.
        max_beam_m: The greatest beam.
        max_dwt: The greatest deadweight, in tonnes.
        tonnes_per_day: How fast it works each cargo. "*" stands for any other.

    Raises:
        ValueError: If berths overlap or run past its end, or a name is used twice.
    """

    length_m: Length
    depth_m: Depth | None = None
    layout: Literal["continuous", "discrete"] = "continuous"
    berths: tuple[Berth, ...] = Field(default=(), max_length=MAX_BERTHS_PER_QUAY)
    terminal: Name | None = None
    bollards: tuple[Bollard, ...] = Field(default=(), max_length=MAX_BOLLARDS_PER_QUAY)
    cranes: tuple[Crane, ...] = Field(default=(), max_length=MAX_CRANES_PER_QUAY)
    tonnes_per_day: dict[Name, DailyTonnes] = Field(default={}, max_length=MAX_TYPES)

    @model_validator(mode="after")
    def _berths_fit(self) -> Self:
        if self.is_discrete and not self.berths:
            raise ValueError(f"{self.name} is discrete but has no berths; add its berths")
        require_unique((berth.name for berth in self.berths), "berth name")
        ordered = sorted(self.berths, key=lambda berth: berth.from_m)
        for first, second in pairwise(ordered):
            if first.to_m > second.from_m:
                raise ValueError(f"berths {first.name} and {second.name} overlap; shorten one")
        if ordered and ordered[-1].to_m > self.length_m:
            raise ValueError(
                f"berth {ordered[-1].name} runs past the end of {self.name} at {self.length_m} m; "
                "shorten the berth or lengthen the quay"
            )
        return self

    @model_validator(mode="after")
    def _bollards_fit(self) -> Self:
        require_unique((bollard.name for bollard in self.bollards), "bollard")
        if beyond := [bollard.name for bollard in self.bollards if bollard.at_m > self.length_m]:
            raise ValueError(
                f"bollard {beyond[0]} is past the end of {self.name} at {self.length_m} m"
            )
        return self

    @model_validator(mode="after")
    def _cranes_are_named_once(self) -> Self:
        require_unique((crane.name for crane in self.cranes), "crane")
        return self

    def crane_numbers(self, names: Collection[str]) -> tuple[int, ...]:
        return tuple(n for n, c in enumerate(self.cranes) if c.name in names) if names else ()

    def format_cranes(self, run: Sequence[int]) -> str:
        """Name a run of cranes by the first and the last of them."""
        return "–".join(dict.fromkeys(self.cranes[number].name for number in (run[0], run[-1])))

    def with_more_cranes(self, count: int, moves_per_hour: float) -> Self:
        """Return the quay with more cranes at the far end of the rail.

        They reach the whole quay.
        """
        taken = {crane.name for crane in self.cranes}
        names = [name for n in range(count + len(taken)) if (name := f"QC{n + 1}") not in taken]
        new = [{"name": name, "moves_per_hour": moves_per_hour} for name in names[-count:]]
        return self.replace(cranes=[*self.cranes, *new])

    def reach_of(self, cranes: Iterable[int], length_m: int) -> tuple[int, int]:
        """Return the lowest and highest position at which all these cranes reach a ship."""
        low, high, least = -MAX_LENGTH_M, MAX_LENGTH_M, min(LEAST_REACH_M, length_m)
        for crane in (self.cranes[number] for number in cranes):
            if (to_m := crane.to_m or self.length_m) - crane.from_m < least:
                return MAX_LENGTH_M, -MAX_LENGTH_M
            low, high = max(low, crane.from_m + least - length_m), min(high, to_m - least)
        return low, high

    def bollards_for(self, from_m: int, to_m: int) -> str:
        """Return the nearest bollards at or beyond the ship's two ends, like "12 to 18"."""
        if not (ordered := sorted(self.bollards, key=lambda bollard: bollard.at_m)):
            return ""
        low = next((b for b in reversed(ordered) if b.at_m < from_m + 1), ordered[0])
        high = next((b for b in ordered if b.at_m > to_m - 1), ordered[-1])
        # Where bollards are listed for part of a quay only, they do not say where the ship is.
        is_among = low.at_m - from_m < BOLLARD_REACH_M and to_m - high.at_m < BOLLARD_REACH_M
        return f"{low.name} to {high.name}" if is_among else ""

    def format_span(self, from_m: int, to_m: int, side: str | None = None) -> str:
        bollards = self.bollards_for(from_m, to_m)
        span = f"bollards {bollards}" if bollards else f"{from_m} to {to_m} m"
        return f"{span}, {side} side to" if side else span

    def marks(self, px_per_m: float, least_gap_px: float) -> dict[float, str]:
        """Return labels by metre for an axis along the quay.

        They are the bollards, if it has any.
        """
        if not self.bollards:
            steps = (10, 20, 50, 100, 200, 500, 1000, 5000, 50_000)
            step = next((step for step in steps if step * px_per_m >= least_gap_px), MAX_LENGTH_M)
            return {metre: f"{metre} m" for metre in range(0, self.length_m + 1, step)}
        found: dict[float, str] = {}
        for bollard in sorted(self.bollards, key=lambda bollard: bollard.at_m):
            if not found or (bollard.at_m - max(found)) * px_per_m >= least_gap_px:
                found[bollard.at_m] = bollard.name
        return found

    @property
    def is_discrete(self) -> bool:
        return self.layout == "discrete"

    @property
    def takes_one_ship(self) -> bool:
        """Return whether the quay is a single place, like a jetty or a ramp."""
        return self.is_discrete and len(self.berths) == 1

    def taking_one_ship(self, is_one_place: bool) -> Self:
        """Return the quay as a single place, or as a wall along which ships lie anywhere."""
        if is_one_place == self.takes_one_ship:
            return self
        if not is_one_place:
            return self.replace(
                layout="continuous", berths=[b for b in self.berths if b.name != self.name]
            )
        whole = Berth(name=self.name, from_m=0, to_m=self.length_m)
        return self.replace(layout="discrete", berths=self.berths or [whole])

    @property
    def has_limits(self) -> bool:
        return any(place.limits for place in (self, *self.berths))

    def refusals(self, hull: Hull) -> list[str]:
        """Return why the quay does not take the ship, or else why any of its berths does not."""
        places = [self] if self.refusal(hull) else self.berths
        return [f"{place.name} {why}" for place in places if (why := place.refusal(hull))]

    def rate_for(self, cargo: str | None) -> float | None:
        """Return the tonnes of this cargo that the quay works in a day."""
        return value_for(cargo, self.tonnes_per_day) or self.tonnes_per_day.get(ANY_CARGO)

    def sections(self) -> list[Section]:
        """Return the whole quay from its start, cut wherever a berth begins or ends."""
        found, reached = [], 0
        for berth in sorted(self.berths, key=lambda berth: berth.from_m):
            if berth.from_m > reached:
                found.append(Section(reached, berth.from_m, self.depth_m, None))
            found.append(Section(berth.from_m, berth.to_m, berth.depth_m or self.depth_m, berth))
            reached = berth.to_m
        if reached < self.length_m:
            found.append(Section(reached, self.length_m, self.depth_m, None))
        return found

    def berths_under(self, from_m: int, to_m: int) -> list[Berth]:
        return [berth for berth in self.berths if berth.from_m < to_m and from_m < berth.to_m]

    def stretches(
        self, needed_depth_m: float | None = None, hull: Hull | None = None
    ) -> list[tuple[int, int]]:
        """Return the spans within which a ship with this need and hull may lie anywhere."""
        spans: list[tuple[int, int]] = []
        for section in [] if hull and self.refusal(hull) else self.sections():
            if hull and section.berth and section.berth.refusal(hull):
                continue
            if not section.floats(needed_depth_m) or (self.is_discrete and not section.berth):
                continue
            if spans and spans[-1][1] == section.from_m and not self.is_discrete:
                spans[-1] = (spans[-1][0], section.to_m)
            else:
                spans.append((section.from_m, section.to_m))
        return spans


def numbered_bollards(
    quay: Quay, first: int, spacing_m: float, from_m: float = 0, step: int = 1
) -> list[Bollard]:
    count = int((quay.length_m - from_m) / spacing_m + 1e-9) + 1
    spaced = range(min(count, MAX_BOLLARDS_PER_QUAY + 1))
    return [
        Bollard(name=str(first + n * step), at_m=round(from_m + n * spacing_m, 2)) for n in spaced
    ]
