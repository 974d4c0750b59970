"""Turns one row of a table into a ship, collecting every fault instead of stopping at the first."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, TypeVar

from mqbap.files.intake import quantities
from mqbap.files.intake.dates import Calendar
from mqbap.files.intake.headers import FIELD_NAMES, unit_of
from mqbap.files.intake.quantities import BadCellError
from mqbap.files.intake.quay_names import QuayNames
from mqbap.files.intake.stamps import Stamp, read_clock, read_stamp
from mqbap.files.intake.table import Table
from mqbap.files.intake.words import is_blank, tidy
from mqbap.files.records import WINDOW_EXAMPLE
from mqbap.files.shapes.sheet import Cell
from mqbap.model.clock import MINUTE, midnight

Value = TypeVar("Value")
RATES = (
    "waiting_cost_per_hour",
    "late_cost_per_hour",
    "handling_cost_per_hour",
    "alternative_quay_cost",
)


class Problem(NamedTuple):
    """A cell that stops its row from being read."""

    row: int
    column: str
    value: str
    advice: str

    def __str__(self) -> str:
        value = f"'{self.value[:60]}'" if self.value else "empty"
        return f"Row {self.row}, column {self.column}, {value}: {self.advice}"


class RowReader:
    """`guesses` maps each thing that was assumed to the rows it was assumed for."""

    def __init__(self, table: Table, mapping: Mapping[str, str], quay_names: QuayNames) -> None:
        self.table, self.mapping, self.quay_names = table, mapping, quay_names
        self.problems: dict[int, list[Problem]] = {}
        self.guesses: dict[str, list[int]] = {}
        self.duration_unit = "minutes"
        self.calendar: Calendar
        self._timed_fields: set[str] = set()
        self._stamps: dict[tuple[int, str], Stamp | None] = {}

    def cell(self, row: int, field: str) -> Cell:
        cell = self.table.rows[row].get(self.mapping.get(field, ""))
        return None if is_blank(cell) else cell

    def complain(self, row: int, field: str, advice: str) -> None:
        column = self.mapping.get(field, FIELD_NAMES[field])
        problem = Problem(row, column, tidy(self.table.rows[row].get(column)), advice)
        self.problems.setdefault(row, []).append(problem)

    def _guess(self, row: int, text: str) -> None:
        self.guesses.setdefault(text, []).append(row)

    def _read(self, row: int, field: str, reader: Callable[[Cell], Value]) -> Value | None:
        if (cell := self.cell(row, field)) is None:
            return None
        try:
            return reader(cell)
        except BadCellError as error:
            self.complain(row, field, str(error))
            return None

    def settle_calendar(self, order: str | None, around: date | None) -> None:
        for row in self.table.rows:
            for field in ("eta", "etd", "pin_start"):
                stamp = self._read(row, field, read_stamp)
                clock = self._read(row, f"{field}_time", read_clock)
                if stamp and clock:
                    stamp = replace(stamp, minute=clock.minute, offset_min=clock.offset_min)
                self._stamps[row, field] = stamp or clock
                if isinstance(self.cell(row, field), datetime):
                    self._timed_fields.add(field)
        stamps = [stamp for stamp in self._stamps.values() if stamp]
        self.calendar = Calendar(stamps, self.table.title, order, around)

    def moment(self, row: int, field: str, after: datetime | None = None) -> datetime | None:
        """A time without a date is the next such time from `after`."""
        if (stamp := self._stamps[row, field]) is None:
            return None
        name = FIELD_NAMES[field]
        if not stamp.has_date and after:
            self._guess(row, f"{name} has no date, so it is the first such time after the ETA")
            moment = midnight(after) + (stamp.minute or 0) * MINUTE
            return moment if moment > after else moment + timedelta(days=1)
        # A spreadsheet hands back midnight as a bare date.
        is_midnight = isinstance(self.cell(row, field), date) and field in self._timed_fields
        if not self.calendar.has_clock(stamp) and not is_midnight:
            self._guess(row, f"{name} has no time of day, so it is 00:00")
        try:
            return self.calendar.moment(stamp)
        except BadCellError as error:
            self.complain(row, field, str(error))
            return None

    def fields(self, row: int, eta: datetime | None, etd: datetime | None) -> dict[str, Any]:
        """Everything but the call id."""
        for field in ("eta", "length_m"):
            if self.cell(row, field) is None and self._stamps.get((row, field)) is None:
                self.complain(
                    row, field, f"Fill in her {FIELD_NAMES[field].replace('Length', 'length')}."
                )
        quay = self._read(row, "preferred_quay", self.quay_names.one)
        if "preferred_quay" in self.mapping and self.cell(row, "preferred_quay") is None:
            self._guess(row, "No quay is given, so she may use any")
        rates = {field: self._read(row, field, self._rate) for field in RATES}
        return rates | {
            "name": self._read(row, "name", tidy),
            "type": self._read(row, "type", tidy),
            "length_m": self._whole_metres(row, "length_m"),
            "draft_m": self._metres(row, "draft_m"),
            "eta": eta,
            "etd": etd,
            "handling_min": self._handling(row, eta, etd),
            "preferred_quay": quay,
            "alternative_quays": self._read(row, "alternative_quays", self.quay_names.several),
            "preferred_position_m": self._whole_metres(row, "preferred_position_m"),
            "handling_min_by_quay": self._read(row, "handling_min_by_quay", self._by_quay),
            "berthing_windows": self._read(row, "berthing_windows", self._windows),
            "pin": self._pin(row, eta),
        }

    def _rate(self, cell: Cell) -> float:
        return quantities.number(cell, thousands=True)

    def _metres(self, row: int, field: str) -> float | None:
        unit = unit_of(self.mapping.get(field, ""), ("m", "ft"))
        cell = self.cell(row, field)
        # 1,200 is a length in thousands, but 193,600 and a draft of 9,850 have decimals.
        thousands = field != "draft_m" and bool(re.match(r"\d[.,]", tidy(cell)))
        if (
            read := self._read(
                row, field, lambda c: quantities.metres(c, unit, thousands=thousands)
            )
        ) is None:
            return None
        if read[1] == "ft":
            self._guess(row, f"{FIELD_NAMES[field]} was converted from feet to metres")
        return round(read[0], 4)

    def _whole_metres(self, row: int, field: str) -> int | None:
        if (metres := self._metres(row, field)) is None:
            return None
        if metres % 1:
            self._guess(row, f"{FIELD_NAMES[field]} was rounded up to whole metres")
        return math.ceil(metres)

    def _handling(self, row: int, eta: datetime | None, etd: datetime | None) -> int | None:
        if (cell := self.cell(row, "handling_min")) is not None:
            if quantities.may_have_thousands(cell) and self.duration_unit == "minutes":
                self._guess(row, "Handling like 1,485 was read as thousands of minutes")
            return self._read(
                row, "handling_min", lambda c: quantities.minutes(c, self.duration_unit)
            )
        if eta and etd and etd > eta:
            self._guess(row, "No handling time is given, so it is ETD - ETA")
            return (etd - eta) // MINUTE
        if row not in self.problems:
            field = "etd" if etd and "handling_min" not in self.mapping else "handling_min"
            self.complain(row, field, "Give her handling time, or an ETD after her ETA.")
        return None

    def _by_quay(self, cell: Cell) -> dict[str, int]:
        pairs = [re.fullmatch(r"(.+?)=(.+)", item) for item in tidy(cell).split(";") if item]
        if not all(pairs):
            raise BadCellError("Write it like East Quay = 1200; West Quay = 900.")
        return {self.quay_names.one(p[1]): quantities.minutes(p[2], "minutes") for p in pairs if p}

    def _windows(self, cell: Cell) -> list[dict[str, datetime]]:
        windows = []
        for item in filter(str.strip, re.split(r"[;|]", tidy(cell))):
            ends = re.split(r" to | [-–] |(?<=:\d\d)[-–/](?=\d)", item.strip())
            with suppress(ValueError):
                opens, closes = (read_stamp(end) for end in ends)
                start = self.calendar.moment(opens)
                same_day = midnight(start) + (closes.minute or 0) * MINUTE
                end = same_day + timedelta(days=same_day < start)
                windows.append(
                    {
                        "start": start,
                        "end": self.calendar.moment(closes) if closes.has_date else end,
                    }
                )
                continue
            raise BadCellError(f"Write each window like {WINDOW_EXAMPLE}, with ; between them.")
        return windows

    def _pin(self, row: int, eta: datetime | None) -> dict[str, Any] | None:
        if (quay := self._read(row, "pin_quay", self.quay_names.one)) is None:
            return None
        if self.cell(row, "pin_position_m") is None:
            self.complain(row, "pin_position_m", f"Give the metre of {quay} at which she lies.")
        start = self.moment(row, "pin_start")
        if start is None:
            self._guess(row, "No time is given for the pin, so she lies there from her ETA")
        position_m = self._whole_metres(row, "pin_position_m")
        return {"quay": quay, "position_m": position_m, "start": start or eta}
