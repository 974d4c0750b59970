"""Quays, their berths and depths, and closures."""

from itertools import pairwise
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from mqbap.model.base import Depth, Length, Metres, Moment, Name, Record, require_unique
from mqbap.model.clock import say_time
from mqbap.model.limits import MAX_BERTHS_PER_QUAY

DEPTH_TOLERANCE_M = 1e-9


class Berth(Record):
    """A named span of a quay."""

    name: Name
    from_m: Metres
    to_m: Length
    depth_m: Depth | None = None

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.to_m <= self.from_m:
            raise ValueError(f"berth {self.name} must end beyond its start at {self.from_m} m")
        return self


class Section(NamedTuple):
    """A span of quay with one depth: a berth, or the quay between berths."""

    from_m: int
    to_m: int
    depth_m: float | None
    berth: Berth | None

    def floats(self, needed_m: float | None) -> bool:
        if needed_m is None or self.depth_m is None:
            return True
        return self.depth_m >= needed_m - DEPTH_TOLERANCE_M


class Quay(Record):
    """A straight quay. On a discrete one, each berth takes one ship at a time."""

    name: Name
    length_m: Length
    depth_m: Depth | None = None
    layout: Literal["continuous", "discrete"] = "continuous"
    berths: tuple[Berth, ...] = Field(default=(), max_length=MAX_BERTHS_PER_QUAY)
    terminal: Name | None = None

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

    @property
    def is_discrete(self) -> bool:
        return self.layout == "discrete"

    def sections(self) -> list[Section]:
        """The whole quay from its start, cut wherever a berth begins or ends."""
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

    def stretches(self, needed_depth_m: float | None = None) -> list[tuple[int, int]]:
        """The spans within which a ship needing this depth may lie anywhere."""
        spans: list[tuple[int, int]] = []
        for section in self.sections():
            if not section.floats(needed_depth_m) or (self.is_discrete and not section.berth):
                continue
            if spans and spans[-1][1] == section.from_m and not self.is_discrete:
                spans[-1] = (spans[-1][0], section.to_m)
            else:
                spans.append((section.from_m, section.to_m))
        return spans


class Closure(Record):
    """A span of quay and time that no ship may use. Without a quay, it closes the entrance."""

    start: Moment
    end: Moment
    quay: Name | None = None
    from_m: Metres | None = None
    to_m: Length | None = None
    reason: Name | None = None

    @model_validator(mode="after")
    def _has_extent(self) -> Self:
        if self.end <= self.start:
            raise ValueError("the closure must end after it starts")
        if self.to_m is not None and self.to_m <= (self.from_m or 0):
            raise ValueError(f"the closure must end beyond its start at {self.from_m} m")
        return self

    def span_m(self, quay: Quay) -> tuple[int, int]:
        return self.from_m or 0, self.to_m or quay.length_m

    def __str__(self) -> str:
        reason = f" ({self.reason})" if self.reason else ""
        place = self.quay or "the entrance"
        return f"the closure of {place}{reason}, {say_time(self.start)} to {say_time(self.end)}"
