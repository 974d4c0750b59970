"""Reads a list of past calls to learn from. It needs no port, and no row stops it."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from mqbap.files.intake.calls.cells import Cells
from mqbap.files.intake.calls.movements import pair_movements
from mqbap.files.intake.calls.repeats import merge_parcels
from mqbap.files.intake.calls.row_cargo import listed_moves, optional_fields
from mqbap.files.intake.calls.row_sizes import RowSizes
from mqbap.files.intake.calls.row_status import RowStatuses
from mqbap.files.intake.calls.row_times import ARRIVALS, RowTimes
from mqbap.files.intake.calls.stay_times import read_stay
from mqbap.files.intake.guessing.guess import guess_recipe
from mqbap.files.intake.list_fields import FIELD_NAMES
from mqbap.files.intake.recipe import Recipe
from mqbap.files.intake.tables.selecting import find_headers, named_columns, only_rows
from mqbap.files.intake.tables.table import Table
from mqbap.files.intake.values.quay_names import QuayNames
from mqbap.files.intake.values.statuses import Status
from mqbap.learning.records import (
    LONGEST_STAY_MIN,
    SHORTEST_STAY_MIN,
    CallRecord,
    EtaError,
    Particulars,
    without_repeats,
)
from mqbap.model.clock import HOUR
from mqbap.model.errors import InputError
from mqbap.model.limits import MAX_TEXT
from mqbap.model.scenario import Scenario

ROWS_TO_GUESS_FROM = 600
_USED = [*Particulars._fields, "discharge", "load", "preferred_quay", "handling_min"]
_USED += [*ARRIVALS, "etd", "atd"]


class PastList(NamedTuple):
    """Holds the calls, how many rows were set aside for each reason, and how the list was read."""

    records: list[CallRecord]
    set_aside: dict[str, int]
    notes: list[str]

    @property
    def summary(self) -> str:
        first, last = (pick(record.berthed for record in self.records) for pick in (min, max))
        reasons = "; ".join(f"{count:,} {why}" for why, count in self.set_aside.items())
        return f"{len(self.records):,} past calls, from {first:%d %b %Y} to {last:%d %b %Y}." + (
            f" Rows set aside: {reasons}." if reasons else ""
        )


def read_past_list(table: Table, name: str, port: Scenario, given: Recipe) -> PastList:
    """Read the calls. Of the `given` recipe, only the choices that suit this table are used."""
    given = _suited_to(table, given)
    table = only_rows(table, given.only)
    step = -(-len(table.rows) // ROWS_TO_GUESS_FROM) or 1
    sample = replace(table, rows=dict(list(table.rows.items())[::step]))
    guess = guess_recipe(sample, given, QuayNames(port.quays), port.time_zone)
    cells = Cells(*named_columns(table, guess.recipe.columns), given.values)
    times = RowTimes(cells, guess.recipe.replace(date_order=given.date_order), port.time_zone)
    if question := times.calendar.question:
        raise InputError(f"{name}: {question} Write its dates like 2026-03-02.")
    pair_movements(times, None)
    merge_parcels(times)
    sizes, statuses = RowSizes(cells, guess.recipe.units), RowStatuses(cells, times)
    outcomes = [_record(row, times, sizes, statuses) for row in cells.rows]
    calls = [each for each in outcomes if isinstance(each, CallRecord)]
    reasons, records = Counter(e for e in outcomes if isinstance(e, str)), without_repeats(calls)
    reasons["that repeat a call"] = len(calls) - len(records)
    reasons["that are no calls"] = len(table.set_aside) + len(cells.reasons_set_aside)
    read = [f"{FIELD_NAMES[f]} from '{h}'" for f in _USED if (h := guess.recipe.columns.get(f))]
    notes = [f"Columns: {'; '.join(read) or 'none was recognised'}.", *guess.doubts]
    if not records:
        raise InputError(
            f"{name} holds no past call. Each needs a time of berthing, and a stay or a time of "
            f"leaving. {notes[0]} Give its columns headers like Berthed and Sailed."
        )
    return PastList(records, dict(+reasons), notes)


def _suited_to(table: Table, recipe: Recipe) -> Recipe:
    columns = {f: text for f, text in recipe.columns.items() if text and find_headers(table, text)}
    return Recipe(
        columns=columns,
        units={field: unit for field, unit in recipe.units.items() if field in columns},
        only={h: texts for h, texts in recipe.only.items() if find_headers(table, h)},
        values=recipe.values,
        usual_date_order=recipe.date_order or recipe.usual_date_order,
    )


def _record(row: int, times: RowTimes, sizes: RowSizes, statuses: RowStatuses) -> CallRecord | str:
    """Return the row's call, or why it is set aside."""
    cells = times.cells
    if statuses.of(row) in (Status.CANCELLED, Status.ALONGSIDE, Status.ANCHORED):
        return "that were cancelled or had not sailed"
    if row in cells.shifted_from or row in cells.shift_rows:
        return "with more than one berth"
    given = next((field for field in ("atb", "etb", "ata", "eta") if field in cells.mapping), "")
    if not (berthed := times.first(row, given, quietly=True)):
        return "without one clear time of berthing"
    stay = read_stay(times, row, None, sizes.minutes(row, "handling_min"), has_rate=False)
    if not stay.minutes or stay.is_rough:
        return "without a stay"
    if not SHORTEST_STAY_MIN <= stay.minutes <= LONGEST_STAY_MIN:
        return "with a stay under half an hour or over 40 days"
    fields = optional_fields(sizes, row)
    fields |= {name: cells.text(row, name)[:MAX_TEXT] or None for name in ("name", "type")}
    fields |= {"moves": listed_moves(cells, row), "length_m": sizes.metres(row, "length_m")}
    quay = cells.text(row, "preferred_quay")[:MAX_TEXT] or None
    return CallRecord(Particulars.of(fields), berthed, stay.minutes, quay, _eta_errors(row, times))


def _eta_errors(row: int, times: RowTimes) -> tuple[EtaError, ...]:
    def at(field: str) -> datetime | None:
        return times.first(row, field, quietly=True)

    if not times.is_given(row, "ata") or not (arrived := at("ata")) or not (eta := at("eta")):
        return ()
    lead_hours = (eta - given) / HOUR if (given := at("reported")) else None
    return (EtaError((arrived - eta) / HOUR, lead_hours, lead_hours),)
