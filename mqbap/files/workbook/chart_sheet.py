"""A berth chart for each quay, drawn to scale with shapes, on landscape pages."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from mqbap.analysis.plan_table import stays_of
from mqbap.analysis.status import STATUS_COLOURS, statuses
from mqbap.files.workbook.book import NAVY, Book, Worksheet
from mqbap.model.checker import Report
from mqbap.model.clock import midnight, say_date, say_day, say_time
from mqbap.model.plan import Plan
from mqbap.model.port import Quay
from mqbap.model.rules import Stay
from mqbap.model.scenario import Scenario

DAY = timedelta(days=1)
# A plan of up to this many days goes on one page. A longer one gets a page a week.
MOST_DAYS_ON_A_PAGE = 11
GRID_WIDTH_PX, GRID_HEIGHT_PX, AXIS_PX = 1040, 540, 61
HOURS_PER_COLUMN, COLUMNS_PER_DAY = 6, 4
HEAD_ROWS, KEY_ROW_PX, KEY_COLUMNS = 3, 16, 4
# A stay of months is drawn on its first pages only.
MOST_PAGES_PER_SHIP = 8
CHARACTER_PX, TEXT_LINE_PX = 6.5, 15
LEGEND = (
    "Blue: on time. Yellow: waits. Orange: leaves late. Purple: breaks a rule. "
    "Green: alongside. Pale: sailed. Grey: closed."
)


def add_chart_sheets(
    book: Book, scenario: Scenario, plan: Plan, report: Report, caution: str | None
) -> None:
    stays, status = stays_of(scenario, plan), statuses(scenario, report)
    if not stays:
        return
    first_day = midnight(stays[0].start)
    days = -((first_day - max(stay.end for stay in stays)) // DAY)
    span = DAY * (days if days <= MOST_DAYS_ON_A_PAGE else 7)
    pages: dict[str, dict[datetime, list[Stay]]] = defaultdict(lambda: defaultdict(list))
    for stay in stays:
        opens = stay.start - (stay.start - first_day) % span
        for _ in range(MOST_PAGES_PER_SHIP):
            if opens < stay.end:
                pages[stay.quay.name][opens].append(stay)
            opens += span
    for number, quay in enumerate(scenario.quays, 1):
        if quay.name not in pages:
            continue
        title = " ".join(re.sub(r"[^\w &(),.+-]", " ", quay.name).split())
        sheet, breaks = book.add_sheet(f"{number} {title}"[:31].strip()), [0]
        for opens, lying in sorted(pages[quay.name].items()):
            page = _Page(book, sheet, quay, opens, span, breaks[-1])
            page.draw_frame(caution)
            page.draw_closures(scenario)
            breaks.append(page.draw_ships(lying, status))
        sheet.set_h_pagebreaks(breaks[1:-1])
        sheet.print_area(0, 0, breaks[-1] - 1, page.columns + 1)


@dataclass
class _Page:
    book: Book
    sheet: Worksheet
    quay: Quay
    opens: datetime
    span: timedelta
    top: int

    def __post_init__(self) -> None:
        length_m = self.quay.length_m
        steps = (10, 25, 50, 100, 250, 500, 1000, 2500, 10_000)
        self.metres_per_row = next(step for step in steps if length_m / step <= 12)
        self.rows = -(-length_m // self.metres_per_row)
        self.row_px = GRID_HEIGHT_PX // self.rows // 4 * 4
        self.grid_top = self.top + HEAD_ROWS
        self.closes, self.columns = self.opens + self.span, self.span.days * COLUMNS_PER_DAY
        self.column_px = GRID_WIDTH_PX // self.columns

    def draw_frame(self, caution: str | None) -> None:
        book, sheet, top = self.book, self.sheet, self.top
        sheet.set_column_pixels(0, self.columns + 1, AXIS_PX)
        sheet.set_column_pixels(1, self.columns, self.column_px)
        dates = f"{say_date(self.opens)} to {say_date(self.closes - DAY)}"
        title = f"{self.quay.name}, {self.quay.length_m} m: {dates}"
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
                day = say_day(self.opens + timedelta(days=column // COLUMNS_PER_DAY))
                look = book.style("header", left=1, left_color="white")
                sheet.merge_range(top + 1, column + 1, top + 1, column + COLUMNS_PER_DAY, day, look)
            hour = f"{column % COLUMNS_PER_DAY * HOURS_PER_COLUMN:02}"
            book.write(sheet, (top + 2, column + 1), hour, font_size=8, **line)
            line |= {"right": 1} if column == self.columns - 1 else {}
            for row in range(self.grid_top, self.grid_top + self.rows):
                book.write(sheet, (row, column + 1), None, bottom=1, bottom_color="#CDD3DA", **line)
        for row in range(self.rows):
            sheet.set_row_pixels(self.grid_top + row, self.row_px)
            metres = f"{(self.rows - 1 - row) * self.metres_per_row} m "
            book.write(
                sheet, (self.grid_top + row, 0), metres, font_size=8, align="right", valign="bottom"
            )
        beyond = (self.quay.length_m, self.rows * self.metres_per_row)
        if beyond[0] < beyond[1]:
            self._shape(self._box(self.opens, self.closes, *beyond), "", fill={"color": "#ECEEF1"})
        for berth in self.quay.berths:
            x, y, width, height = self._box(self.opens, self.closes, berth.from_m, berth.to_m)
            self._shape((x, y, width, height), "", line={"color": NAVY, "dash_type": "dash"})
            self._label((x + width, y, AXIS_PX, height), berth.name, margin_px=0)

    def draw_closures(self, scenario: Scenario) -> None:
        for closure in scenario.closures:
            on_page = closure.start < self.closes and self.opens < closure.end
            if on_page and closure.quay in (None, self.quay.name):
                box = self._box(closure.start, closure.end, *closure.span_m(self.quay))
                grey = {"color": "#9AA3AD", "transparency": 30 if closure.quay else 70}
                self._shape(box, "", fill=grey)
                word = "Closed" if closure.quay else "Entrance closed"
                self._label(box, word, closure.reason or "")

    def draw_ships(self, stays: list[Stay], status: dict[str, str]) -> int:
        """Each ship bears a number, explained under the chart. Returns the next free row."""
        key_top, span = self.grid_top + self.rows + 1, self.columns // KEY_COLUMNS
        key_rows = -(-len(stays) // KEY_COLUMNS)
        self.sheet.set_row_pixels(key_top - 1, 28)
        self.book.write(self.sheet, (key_top - 1, 1), LEGEND, font_size=9, italic=True)
        for index, stay in enumerate(stays):
            box = self._box(stay.start, stay.end, stay.from_m, stay.to_m)
            fill = {"color": STATUS_COLOURS[status[stay.ship.id]]}
            self._shape(box, "", fill=fill, line={"color": NAVY, "width": 0.75})
            self._label(box, str(index + 1), stay.ship.label)
            entry = f"{index + 1}  {stay.ship.label[:22]}, {say_time(stay.start)}, {stay.from_m} m"
            cell = (key_top + index % key_rows, 1 + index // key_rows * span)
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
        """The text goes in a larger, clear shape, as a shape keeps wide margins inside it."""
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
