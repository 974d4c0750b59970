"""Writes a berth chart for each quay, drawn to scale with shapes, on landscape pages."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from mqbap.files.edition.chart import periods
from mqbap.files.edition.record import Edition, OutCall, OutQuay
from mqbap.files.workbook.book import NAVY, Book, Worksheet
from mqbap.model.clock import DAY, format_date, format_day, format_time

GRID_WIDTH_PX, AXIS_PX, LEAST_GRID_PX = 1040, 61, 300
# Height over width of an A4 page inside its margins, less a little for the printer's rounding.
PAGE_SHAPE = 0.635
HOURS_PER_COLUMN, COLUMNS_PER_DAY = 6, 4
HEAD_ROWS, HEAD_PX, CAUTION_PX, LEGEND_PX, KEY_ROW_PX, KEY_COLUMNS = 3, 75, 30, 28, 16, 3
CHARACTER_PX, TEXT_LINE_PX = 6.5, 15


def add_chart_sheets(
    book: Book, edition: Edition, colours: Mapping[str, str], legend: str, caution: str | None
) -> None:
    """Add a chart for each quay. `colours` holds the colour of each call."""
    spans = periods(edition)
    for number, quay in enumerate(edition.quays, 1):
        own = [call for call in edition.calls if call.quay == quay.name]
        pages = [
            (span, [c for c in own if c.start < span[1] and span[0] < c.end]) for span in spans
        ]
        if not (pages := [(span, calls) for span, calls in pages if calls]):
            continue
        title = " ".join(re.sub(r"[^\w &(),.+-]", " ", quay.name).split())
        sheet, breaks = book.add_sheet(f"{number} {title}"[:31].strip()), [0]
        for (opens, closes), calls in pages:
            page = _Page(book, sheet, quay, opens, closes - opens, breaks[-1], calls, bool(caution))
            page.draw_frame(caution)
            page.draw_closures(edition)
            breaks.append(page.draw_ships(colours, legend))
        sheet.set_h_pagebreaks(breaks[1:-1])
        sheet.print_area(0, 0, breaks[-1] - 1, page.columns + 1)


@dataclass
class _Page:
    book: Book
    sheet: Worksheet
    quay: OutQuay
    opens: datetime
    span: timedelta
    top: int
    calls: list[OutCall]
    has_caution: bool

    def __post_init__(self) -> None:
        length_m = self.quay.length_m
        steps = (5, 10, 20, 25, 50, 100, 250, 500, 1000, 2500, 10_000)
        self.metres_per_row = next(step for step in steps if length_m / step <= 20)
        self.rows = -(-length_m // self.metres_per_row)
        self.grid_top = self.top + HEAD_ROWS
        self.closes, self.columns = self.opens + self.span, self.span.days * COLUMNS_PER_DAY
        self.column_px = GRID_WIDTH_PX // self.columns
        self.key_rows = -(-len(self.calls) // KEY_COLUMNS)
        # The grid takes whatever height the page has left.
        page_px = PAGE_SHAPE * (self.columns * self.column_px + 2 * AXIS_PX)
        taken_px = HEAD_PX + CAUTION_PX * self.has_caution + LEGEND_PX + self.key_rows * KEY_ROW_PX
        self.row_px = int(max(page_px - taken_px, LEAST_GRID_PX) / self.rows)

    def draw_frame(self, caution: str | None) -> None:
        book, sheet, top = self.book, self.sheet, self.top
        sheet.set_column_pixels(0, self.columns + 1, AXIS_PX)
        sheet.set_column_pixels(1, self.columns, self.column_px)
        dates = f"{format_date(self.opens)} to {format_date(self.closes - DAY)}"
        by = ", by bollard" if self.quay.bollards else ""
        title = f"{self.quay.name}, {self.quay.length_m} m{by}: {dates}"
        book.banner(
            sheet,
            top,
            self.columns,
            f"{caution}\n{title}" if caution else title,
            "caution" if caution else "title",
        )
        for column in range(self.columns):
            line = {"left": 1, "left_color": "#CDD3DA" if column % COLUMNS_PER_DAY else "#7F8B99"}
            if column % COLUMNS_PER_DAY == 0:
                day = format_day(self.opens + timedelta(days=column // COLUMNS_PER_DAY))
                look = book.style("header", left=1, left_color="white")
                sheet.merge_range(top + 1, column + 1, top + 1, column + COLUMNS_PER_DAY, day, look)
            hour = f"{column % COLUMNS_PER_DAY * HOURS_PER_COLUMN:02}"
            book.write(sheet, (top + 2, column + 1), hour, font_size=8, **line)
            line |= {"right": 1} if column == self.columns - 1 else {}
            for row in range(self.grid_top, self.grid_top + self.rows):
                book.write(sheet, (row, column + 1), None, bottom=1, bottom_color="#CDD3DA", **line)
        for row in range(self.rows):
            sheet.set_row_pixels(self.grid_top + row, self.row_px)
        for metre, mark in self.quay.marks(self.row_px / self.metres_per_row, 24).items():
            _, y, *_ = self._box(self.opens, self.opens, 0, round(metre))
            self._shape((0, max(y - 22, 0), AXIS_PX, 26), mark[:8])
        beyond = (self.quay.length_m, self.rows * self.metres_per_row)
        if beyond[0] < beyond[1]:
            self._shape(self._box(self.opens, self.closes, *beyond), "", fill={"color": "#ECEEF1"})
        for berth in self.quay.berths:
            x, y, width, height = self._box(self.opens, self.closes, berth.from_m, berth.to_m)
            self._shape((x, y, width, height), "", line={"color": NAVY, "dash_type": "dash"})
            self._label((x + width, y, AXIS_PX, height), berth.name, margin_px=0)

    def draw_closures(self, edition: Edition) -> None:
        for closure in edition.closures:
            on_page = closure.start < self.closes and self.opens < closure.end
            if on_page and closure.quay in (None, self.quay.name):
                span = (closure.from_m or 0, closure.to_m or self.quay.length_m)
                box = self._box(closure.start, closure.end, *span)
                grey = {"color": "#9AA3AD", "transparency": 30 if closure.quay else 70}
                self._shape(box, "", fill=grey)
                self._label(box, "Closed" if closure.quay else "Entrance closed")

    def draw_ships(self, colours: Mapping[str, str], legend: str) -> int:
        """Draw the ships, with a key under the chart, and return the next free row."""
        key_top, key_rows = self.grid_top + self.rows + 1, self.key_rows
        self.sheet.set_row_pixels(key_top - 1, LEGEND_PX)
        self.book.write(self.sheet, (key_top - 1, 1), legend, font_size=9, italic=True)
        for index, call in enumerate(self.calls):
            box = self._box(call.start, call.end, call.from_m, call.to_m)
            line = {"color": NAVY, "width": 0.75}
            self._shape(box, "", fill={"color": colours[call.id]}, line=line)
            self._label(box, str(index + 1), call.ship)
            entry = f"{index + 1}  {call.ship[:22]}, {format_time(call.start)}, {call.lies_at}"
            cell = (
                key_top + index % key_rows,
                1 + index // key_rows * (self.columns // KEY_COLUMNS),
            )
            self.book.write(self.sheet, cell, entry, font_size=9)
        for row in range(key_top, key_top + key_rows):
            self.sheet.set_row_pixels(row, KEY_ROW_PX)
        return key_top + key_rows

    def _box(
        self, start: datetime, end: datetime, from_m: int, to_m: int
    ) -> tuple[int, int, int, int]:
        tallest_m = self.rows * self.metres_per_row
        left, right = (
            round(min(max((t - self.opens) / self.span, 0), 1) * self.columns * self.column_px)
            for t in (start, end)
        )
        low, high = (
            round(min(max(1 - m / tallest_m, 0), 1) * self.rows * self.row_px)
            for m in (from_m, to_m)
        )
        return AXIS_PX + left, high, max(right - left, 2), max(low - high, 2)

    def _label(
        self, box: tuple[int, int, int, int], always: str, if_room: str = "", margin_px: int = 40
    ) -> None:
        """Put the text in a larger, clear shape, because a shape keeps wide margins inside it."""
        x, y, width, height = box
        lines = [always]
        for choice in ([f"{always} {if_room}"], [always, if_room], [always, *if_room.split()]):
            if (
                max(map(len, choice)) * CHARACTER_PX <= width
                and len(choice) * TEXT_LINE_PX <= height
            ):
                lines = choice
                break
        left = max(0, x - margin_px)
        self._shape((left, y, width + 2 * (x - left), height), "\n".join(lines).strip())

    def _shape(self, box: tuple[int, int, int, int], text: str, **look: Any) -> None:
        x, y, width, height = box
        options = {
            "x_offset": x,
            "y_offset": y,
            "width": width,
            "height": height,
            "fill": {"none": True},
            "line": {"none": True},
            "font": {"size": 9, "color": "#14202E"},
            "align": {"vertical": "middle", "horizontal": "center", "text": "center"},
        }
        self.sheet.insert_textbox(
            self.grid_top, 0, re.sub(r"[\x00-\x09\x0b-\x1f\ufffe\uffff]", " ", text), options | look
        )
