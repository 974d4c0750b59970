"""Draws each quay from above and to scale, as SVG, for the Plan page and the live page.

The water is above the wall and the metres run to the right. Each hull, gap and closure carries the
minutes in which it is there, so a page can run through the week without drawing again.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, Template
from markupsafe import Markup

from mqbap.files.edition.record import Edition, OutCall, OutQuay
from mqbap.model.clock import format_time, to_minutes

# In pixels, at the drawing's own width.
WIDTH, EDGE, MOST_PER_M, LEAST_BEAM, LETTER, LEAST_MARK_GAP = 900, 22, 1.0, 7, 6.6, 44
LENGTH_PER_BEAM = 6.8
LONGEST_OVERSTAY = timedelta(hours=12)
KEY = "The water is above the wall. A dashed bow means that the side she lies to is not given."
CRANES_KEY = " Orange bars are cranes at work."


class Part(NamedTuple):
    """Holds a hull, a gap or a closure: when it is there, and its span in pixels."""

    since: int
    until: int
    left: float
    right: float
    text: str
    call: OutCall | None = None
    beam: float = 0

    @property
    def middle(self) -> float:
        return round((self.left + self.right) / 2, 1)

    @property
    def name(self) -> str:
        """Return as much of the text as fits within the span."""
        letters = max(int((self.right - self.left + 8) / LETTER), 3)
        return self.text if len(self.text) <= letters else f"{self.text[: letters - 1]}…"

    @property
    def bow(self) -> float:
        return round(min(1.1 * self.beam, (self.right - self.left) / 3), 1)


class Wall(NamedTuple):
    quay: OutQuay
    px_per_m: float
    hulls: list[Part]
    gaps: list[Part]
    closures: list[Part]

    def x(self, metre: float) -> float:
        return round(EDGE + metre * self.px_per_m, 1)

    @property
    def width_px(self) -> float:
        """Return the room that it needs, so that short quays can stand side by side."""
        return max(self.x(self.quay.length_m) + EDGE, WIDTH / 4)

    @property
    def water_px(self) -> int:
        return round(max([hull.beam for hull in self.hulls], default=LEAST_BEAM)) + 19

    @property
    def marks(self) -> dict[float, str]:
        return self.quay.marks(self.px_per_m, LEAST_MARK_GAP)


@cache
def _template() -> Template:
    source = Path(__file__).with_name("from_above.html").read_text(encoding="utf-8")
    return Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(source)


def from_above(edition: Edition, moment: datetime | None = None) -> Markup:
    """Return the drawing of that moment, or with no moment that of all times at once."""
    walls = [wall_of(edition, quay, moment) for quay in edition.quays]
    key = KEY + (CRANES_KEY if any(call.cranes for call in edition.calls) else "")
    return Markup(_template().render(walls=walls, width=WIDTH, key=key, format_time=format_time))


def wall_of(edition: Edition, quay: OutQuay, moment: datetime | None) -> Wall:
    wall = Wall(quay, min((WIDTH - 2 * EDGE) / quay.length_m, MOST_PER_M), [], [], [])

    def part(start: datetime, end: datetime, from_m: int, to_m: int, text: str) -> Part:
        return Part(to_minutes(start), to_minutes(end), wall.x(from_m), wall.x(to_m), text)

    def at_the_moment(parts: Sequence[Part]) -> list[Part]:
        return [p for p in parts if not moment or p.since <= to_minutes(moment) < p.until]

    planned = {call.id: call for call in edition.calls if call.quay == quay.name}
    calls = [_overstaying(call, planned.values(), edition.issued) for call in planned.values()]
    hulls = [
        part(call.start, call.end, call.from_m, call.to_m, call.ship)._replace(
            call=planned[call.id], beam=_beam_px(call, wall.px_per_m)
        )
        for call in calls
    ]
    closures = [
        part(c.start, c.end, c.from_m or 0, c.to_m or quay.length_m, "Closed")
        for c in edition.closures
        if c.quay == quay.name
    ]
    # A reader who gets only their own ships would see gaps where other ships lie.
    is_whole = not (edition.only.line or edition.only.agent)
    gaps = [part(*gap, f"{gap[3] - gap[2]} m") for gap in _gaps(calls)] if is_whole else []
    return wall._replace(
        hulls=at_the_moment(hulls), gaps=at_the_moment(gaps), closures=at_the_moment(closures)
    )


def _overstaying(call: OutCall, calls: Iterable[OutCall], issued: datetime) -> OutCall:
    """Keep a ship in view that is late to sail, until the next one takes its place."""
    if call.status != "Alongside" or not call.end <= issued < call.end + LONGEST_OVERSTAY:
        return call
    there = (c for c in calls if c.from_m < call.to_m and call.from_m < c.to_m)
    starts = [other.start for other in there if other.start >= call.end]
    return call.replace(end=min([*starts, call.end + LONGEST_OVERSTAY]))


def _beam_px(call: OutCall, px_per_m: float) -> float:
    return round(max((call.beam_m or call.length_m / LENGTH_PER_BEAM) * px_per_m, LEAST_BEAM), 1)


def _gaps(calls: Sequence[OutCall]) -> Iterator[tuple[datetime, datetime, int, int]]:
    """Return the clear quay between neighbours, for each period in which no ship moves."""
    in_order = sorted(calls, key=lambda call: call.from_m)
    for start, end in pairwise(sorted({time for c in calls for time in (c.start, c.end)})):
        for low, high in pairwise(call for call in in_order if call.start <= start < call.end):
            if high.from_m >= low.to_m:
                yield start, end, low.to_m, high.from_m
