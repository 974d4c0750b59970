"""A berth chart for each quay, drawn to scale with shapes, one landscape page a week."""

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

WEEK = timedelta(days=7)
COLUMNS, COLUMN_PX, HOURS_PER_COLUMN, AXIS_PX = 28, 40, 6, 61
GRID_ROWS_PX, HEAD_ROWS, KEY_ROW_PX, KEY_COLUMNS = 480, 3, 16, 4
# A stay of months is drawn for its first weeks only.
MOST_WEEKS_PER_SHIP = 8
CHARACTER_PX, TEXT_LINE_PX = 6, 14
LEGEND = "Blue: on time. Yellow: waits. Orange: leaves late. Purple: breaks a rule. Grey: closed."


def add_chart_sheets(
    book: Book, scenario: Scenario, plan: Plan, report: Report, caution: str | None
) -> None:
    stays, status = stays_of(scenario, plan), statuses(report)
    weeks: dict[str, dict[datetime, list[Stay]]] = defaultdict(lambda: defaultdict(list))
    for stay in stays:
        week = stay.start - (stay.start - midnight(stays[0].start)) % WEEK
        for _ in range(MOST_WEEKS_PER_SHIP):
            if week < stay.end:
                weeks[stay.quay.name][week].append(stay)
            week += WEEK
    for number, quay in enumerate(scenario.quays, 1):
        if quay.name not in weeks:
            continue
        title = " ".join(re.sub(r"[^\w &(),.+-]", " ", quay.name).split())
        sheet, top, breaks = book.add_sheet(f"{number} {title}"[:31].strip()), 0, []
        sheet.set_column_pixels(0, 0, AXIS_PX)
        sheet.set_column_pixels(1, COLUMNS, COLUMN_PX)
        for week, lying in sorted(weeks[quay.name].items()):
            page = _Page(book, sheet, quay, week, top)
            page.draw_frame(caution)
            page.draw_closures(scenario)
            top = page.draw_ships(lying, status)
            breaks.append(top)
        sheet.set_h_pagebreaks(breaks[:-1])
        sheet.print_area(0, 0, top - 1, COLUMNS)


@dataclass
class _Page:
    book: Book
    sheet: Worksheet
    quay: Quay
    week: datetime
    top: int

    def __post_init__(self) -> None:
        length_m = self.quay.length_m
        steps = (10, 25, 50, 100, 250, 500, 1000, 2500, 10_000)
        self.metres_per_row = next(step for step in steps if length_m / step <= 12)
        self.rows = -(-length_m // self.metres_per_row)
        self.row_px = GRID_ROWS_PX // self.rows // 4 * 4
        self.grid_top = self.top + HEAD_ROWS

    def draw_frame(self, caution: str | None) -> None:
        book, sheet, top = self.book, self.sheet, self.top
        dates = f"{say_date(self.week)} to {say_date(self.week + timedelta(days=6))}"
        title = f"{self.quay.name}, {self.quay.length_m} m: {dates}"
        book.banner(
            sheet,
            top,
            COLUMNS,
            f"{caution}\n{title}" if caution else title,
            "caution" if caution else "title",
        )
        per_day = 24 // HOURS_PER_COLUMN
        for column in range(COLUMNS):
            line = {"left": 1, "left_color": "#CDD3DA" if column % per_day else "#7F8B99"}
            if column % per_day == 0:
                day = say_day(self.week + timedelta(days=column // per_day))
                look = book.style("header", left=1, left_color="white")
                sheet.merge_range(top + 1, column + 1, top + 1, column + per_day, day, look)
            hour = f"{column % per_day * HOURS_PER_COLUMN:02}h"
            book.write(sheet, (top + 2, column + 1), hour, font_size=8, **line)
            line |= {"right": 1} if column == COLUMNS - 1 else {}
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
            self._shape(
                self._box(self.week, self.week + WEEK, *beyond), "", fill={"color": "#ECEEF1"}
            )
        for berth in self.quay.berths:
            x, y, width, height = self._box(self.week, self.week + WEEK, berth.from_m, berth.to_m)
            self._shape((x, y, width, height), "", line={"color": NAVY, "dash_type": "dash"})
            self._label((0, y, AXIS_PX, height), berth.name)

    def draw_closures(self, scenario: Scenario) -> None:
        for closure in scenario.closures:
            this_week = closure.start < self.week + WEEK and self.week < closure.end
            if this_week and closure.quay in (None, self.quay.name):
                box = self._box(closure.start, closure.end, *closure.span_m(self.quay))
                grey = {"color": "#9AA3AD", "transparency": 30 if closure.quay else 70}
                self._shape(box, "", fill=grey)
                word = "Closed" if closure.quay else "Entrance closed"
                self._label(box, word, closure.reason or "")

    def draw_ships(self, stays: list[Stay], status: dict[str, str]) -> int:
        """Each ship bears a number, explained under the chart. Returns the next free row."""
        key_top, span = self.grid_top + self.rows + 1, COLUMNS // KEY_COLUMNS
        key_rows = -(-len(stays) // KEY_COLUMNS)
        self.book.write(self.sheet, (key_top - 1, 1), LEGEND, font_size=8, italic=True)
        for index, stay in enumerate(stays):
            box = self._box(stay.start, stay.end, stay.from_m, stay.to_m)
            fill = {"color": STATUS_COLOURS[status[stay.ship.id]]}
            self._shape(box, "", fill=fill, line={"color": NAVY, "width": 0.75})
            self._label(box, str(index + 1), stay.ship.label)
            entry = f"{index + 1}  {stay.ship.label[:22]}, {say_time(stay.start)}, {stay.from_m} m"
            cell = (key_top + index % key_rows, 1 + index // key_rows * span)
            self.book.write(self.sheet, cell, entry, font_size=8)
        for row in range(key_top, key_top + key_rows):
            self.sheet.set_row_pixels(row, KEY_ROW_PX)
        return key_top + key_rows

    def _box(
        self, start: datetime, end: datetime, from_m: int, to_m: int
    ) -> tuple[int, int, int, int]:
        tallest_m = self.rows * self.metres_per_row
        left, right = (
            round(min(max((t - self.week) / WEEK, 0), 1) * COLUMNS * COLUMN_PX)
            for t in (start, end)
        )
        low, high = (
            round(min(max(1 - m / tallest_m, 0), 1) * self.rows * self.row_px)
            for m in (from_m, to_m)
        )
        return AXIS_PX + left, high, max(right - left, 2), max(low - high, 2)

    def _label(self, box: tuple[int, int, int, int], always: str, if_room: str = "") -> None:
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
        left = max(0, x - 40)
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
            "font": {"size": 8, "color": "#14202E"},
            "align": {"vertical": "middle", "horizontal": "center", "text": "center"},
        }
        self.sheet.insert_textbox(
            self.grid_top, 0, re.sub(r"[\x00-\x09\x0b-\x1f\ufffe\uffff]", " ", text), options | look
        )
