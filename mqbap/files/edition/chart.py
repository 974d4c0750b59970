"""Writes the berth chart as plain shapes, for the PDF and the web page.

It needs no colour to be read.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple
from unicodedata import east_asian_width

from mqbap.files.edition.record import Edition, OutCall, OutQuay
from mqbap.model.clock import DAY, format_day, midnight

MOST_DAYS, USUAL_DAYS, MOST_SHEETS_PER_SHIP = 8, 7, 8
# In points.
LEFT, TOP, TITLE, LEAST_QUAY, LEAST_PER_M = 34, 26, 13, 46, 0.13
LABEL_SIZES, SMALL = (9.0, 8.0, 7.0, 6.0), 7.0
KEY = (
    "White: expected. Grey: alongside. Dashed: sailed. Thick edge: see her remarks. "
    "Crossed: closed."
)


class Box(NamedTuple):
    kind: str  # water, closed, Expected, At anchor, Alongside or Sailed
    x: float
    y: float
    width: float
    height: float
    is_marked: bool = False
    title: str = ""


class Line(NamedTuple):
    kind: str  # day, hour, berth, cross or now
    x1: float
    y1: float
    x2: float
    y2: float


class Label(NamedTuple):
    """Holds a text on the chart. `y` is its baseline. An upright label reads from the bottom up."""

    text: str
    x: float
    y: float
    size: float
    anchor: str = "middle"
    is_bold: bool = False
    is_upright: bool = False
    is_on_box: bool = False


@dataclass
class ChartPage:
    """Draws one page of the chart, with some quays over some days.

    The origin is at the top left.
    """

    opens: datetime
    closes: datetime
    width: float
    height: float = 0
    under: list[Box] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    ships: list[Box] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def x(self, moment: datetime) -> float:
        share = min(max((moment - self.opens) / (self.closes - self.opens), 0), 1)
        return round(LEFT + share * (self.width - LEFT - 1), 2)


def periods(edition: Edition) -> list[tuple[datetime, datetime]]:
    """Return the dates of each page: a week, or up to eight days if that covers the whole plan.

    Empty weeks are left out.
    """
    if not (calls := edition.calls):
        return []
    only = edition.only
    first = midnight(max(min(c.start for c in calls), only.since or datetime.min))
    last = min(max(c.end for c in calls), only.until or datetime.max)
    days = max(-((first - last) // DAY), 1)
    span, opening = DAY * (days if days <= MOST_DAYS else USUAL_DAYS), set[datetime]()
    for call in calls:
        opens = max(call.start, first) - (max(call.start, first) - first) % span
        opening |= {
            at
            for n in range(MOST_SHEETS_PER_SHIP)
            if (at := opens + n * span) < min(call.end, last)
        }
    return [(opens, opens + span) for opens in sorted(opening)]


def sheets(
    edition: Edition, width: float, height: float, now: datetime | None = None
) -> Iterator[ChartPage]:
    """Return chart pages of that size. Quays that do not fit on a page go on the next."""
    for opens, closes in periods(edition):
        calls = [call for call in edition.calls if call.start < closes and opens < call.end]
        used = {call.quay for call in calls} | {
            c.quay for c in edition.closures if c.start < closes and opens < c.end
        }
        for quays in _groups([quay for quay in edition.quays if quay.name in used], height - TOP):
            sheet = ChartPage(opens, closes, width, height)
            _draw(sheet, edition, quays, calls, now)
            yield sheet


def _least(quay: OutQuay, room: float) -> float:
    return min(max(quay.length_m * LEAST_PER_M, LEAST_QUAY), room - TITLE)


def _groups(quays: Sequence[OutQuay], room: float) -> list[list[OutQuay]]:
    groups: list[list[OutQuay]] = [[]]
    for quay in quays:
        if groups[-1] and sum(_least(q, room) + TITLE for q in (*groups[-1], quay)) > room:
            groups.append([])
        groups[-1].append(quay)
    return groups


def _draw(
    sheet: ChartPage,
    edition: Edition,
    quays: list[OutQuay],
    calls: list[OutCall],
    now: datetime | None,
) -> None:
    room = sheet.height - TOP - 1
    stretch, top = (
        (room - TITLE * len(quays)) / sum(_least(quay, room) for quay in quays),
        float(TOP),
    )
    _draw_days(sheet)
    for quay in quays:
        band = _Band(sheet, quay, top + TITLE, _least(quay, room) * stretch)
        band.draw_frame()
        band.draw_closures(edition)
        for call in (call for call in calls if call.quay == quay.name):
            band.draw_ship(call)
        top = band.top + band.height
    if now and sheet.opens <= now < sheet.closes:
        sheet.lines.append(Line("now", sheet.x(now), TOP, sheet.x(now), sheet.height))


def _draw_days(sheet: ChartPage) -> None:
    for number in range((sheet.closes - sheet.opens).days):
        day = sheet.opens + number * DAY
        sheet.labels.append(Label(format_day(day), sheet.x(day + DAY / 2), 11, 9, is_bold=True))
        sheet.labels += [
            Label(f"{hour:02}", sheet.x(day + hour * DAY / 24), 22, SMALL)
            for hour in (0, 6, 12, 18)
        ]


@dataclass
class _Band:
    sheet: ChartPage
    quay: OutQuay
    top: float
    height: float

    def y(self, metre: float) -> float:
        return round(self.top + self.height * (1 - min(max(metre / self.quay.length_m, 0), 1)), 2)

    def box(self, kind: str, start: datetime, end: datetime, from_m: int, to_m: int) -> Box:
        x, y = self.sheet.x(start), self.y(to_m)
        return Box(
            kind, x, y, round(max(self.sheet.x(end) - x, 1), 2), round(self.y(from_m) - y, 2)
        )

    def draw_frame(self) -> None:
        sheet, quay = self.sheet, self.quay
        water = self.box("water", sheet.opens, sheet.closes, 0, quay.length_m)
        sheet.under.append(water)
        title = f"{quay.name}, {quay.length_m} m" + (", by bollard" if quay.bollards else "")
        sheet.labels.append(Label(title, LEFT, self.top - 3, 8.5, "start", is_bold=True))
        for quarter in range(1, 4 * (sheet.closes - sheet.opens).days):
            x = sheet.x(sheet.opens + quarter * DAY / 4)
            sheet.lines.append(Line("hour" if quarter % 4 else "day", x, self.top, x, self.y(0)))
        marks = quay.marks(self.height / quay.length_m, 13)
        sheet.labels += [
            Label(text[:8], LEFT - 3, self.y(m) + 2, SMALL, "end") for m, text in marks.items()
        ]
        for berth in quay.berths:
            sheet.lines += [
                Line("berth", LEFT, self.y(m), LEFT + water.width, self.y(m))
                for m in (berth.from_m, berth.to_m)
            ]
            sheet.labels.append(
                Label(berth.name, sheet.width - 4, self.y(berth.to_m) + 8, SMALL, "end")
            )

    def draw_closures(self, edition: Edition) -> None:
        sheet = self.sheet
        for closure in edition.closures:
            if (
                closure.quay in (None, self.quay.name)
                and closure.start < sheet.closes
                and sheet.opens < closure.end
            ):
                box = self.box(
                    "closed",
                    closure.start,
                    closure.end,
                    closure.from_m or 0,
                    closure.to_m or self.quay.length_m,
                )
                right, bottom = box.x + box.width, box.y + box.height
                sheet.under.append(box)
                sheet.lines += [
                    Line("cross", box.x, box.y, right, bottom),
                    Line("cross", box.x, bottom, right, box.y),
                ]
                sheet.labels += _fitted("Closed" if closure.quay else "Entrance closed", box)

    def draw_ship(self, call: OutCall) -> None:
        box = self.box(call.status, call.start, call.end, call.from_m, call.to_m)
        is_marked = any(text.startswith(("Breaks", "Check")) for text in call.to_check)
        self.sheet.ships.append(
            box._replace(is_marked=is_marked, title=f"{call.ship}, {call.place}")
        )
        self.sheet.labels += _fitted(call.ship, box)


def _ems(text: str) -> float:
    return sum(1 if east_asian_width(c) in "WF" else 0.68 if c.isupper() else 0.54 for c in text)


def _fitted(name: str, box: Box) -> list[Label]:
    """Fit a name inside a ship, on one or two lines or upright. Shorten it only if nothing fits."""
    parts = name.split()
    cuts = [[" ".join(parts[:n]), " ".join(parts[n:])] for n in range(1, len(parts))]
    layouts = [[name], *sorted(cuts, key=lambda lines: max(map(_ems, lines)))[:1]]
    for size in LABEL_SIZES:
        for is_upright in (False, True):
            along, across = (box.height, box.width) if is_upright else (box.width, box.height)
            for lines in layouts:
                if max(map(_ems, lines)) * size <= along - 2 and len(lines) * size * 1.1 <= across:
                    return _centred(lines, box, size, is_upright=is_upright)
    size, room = LABEL_SIZES[-1], max(box.width, box.height)
    while len(name) > 3 and _ems(name) * size > room - 1:
        name = name.removesuffix("…")[:-1] + "…"
    return _centred([name], box, size, is_upright=box.height > box.width)


def _centred(lines: list[str], box: Box, size: float, *, is_upright: bool) -> list[Label]:
    x, y, labels = box.x + box.width / 2, box.y + box.height / 2, []
    for number, text in enumerate(lines):
        off = (number - (len(lines) - 1) / 2) * size * 1.1 + size * 0.35
        at = (x + off, y) if is_upright else (x, y + off)
        labels.append(
            Label(
                text, round(at[0], 2), round(at[1], 2), size, is_upright=is_upright, is_on_box=True
            )
        )
    return labels
