"""A table of calls becomes ships, with every guess stated and every bad row reported."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from pydantic import ValidationError

from mqbap.files.intake import quantities
from mqbap.files.intake.headers import FIELD_NAMES, bare_date_header, guess_mapping, rivals, unit_of
from mqbap.files.intake.quay_names import QuayNames
from mqbap.files.intake.row_reader import Problem, RowReader
from mqbap.files.intake.stamps import read_stamp
from mqbap.files.intake.table import Table
from mqbap.files.intake.words import is_blank, tidy, words
from mqbap.model.clock import MINUTE, in_period
from mqbap.model.errors import InputError, describe, did_you_mean
from mqbap.model.limits import MAX_SHIPS
from mqbap.model.obstacles import too_long
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.suspicions import suspicions

Times = dict[int, tuple[datetime | None, datetime | None]]


@dataclass(frozen=True)
class Choices:
    """What the planner has settled. Whatever is left open is guessed."""

    columns: Mapping[str, str | None] = field(default_factory=dict)
    date_order: str | None = None
    duration_unit: str | None = None
    first_day: date | None = None
    quay_aliases: Mapping[str, str] = field(default_factory=dict)
    since: datetime | None = None
    until: datetime | None = None


@dataclass
class Arrivals:
    """The ships are complete only when there are no problems, missing fields or question."""

    mapping: dict[str, str]
    ships: list[Ship] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    date_question: str | None = None
    unknown_quays: dict[str, str | None] = field(default_factory=dict)
    eta_by_row: dict[int, datetime] = field(default_factory=dict)

    @property
    def is_complete(self) -> bool:
        return not (self.problems or self.missing or self.date_question)


def read_arrivals(table: Table, port: Scenario, choices: Choices) -> Arrivals:
    mapping = _map_columns(table, choices.columns)
    result = Arrivals(mapping, notes=list(table.notes), warnings=list(table.warnings))
    result.missing = [name for name in ("eta", "length_m") if name not in mapping]
    if "handling_min" not in mapping and "etd" not in mapping:
        result.missing.append("handling_min")
    if result.missing:
        return result
    if not (choices.since or choices.until):
        _require_few_enough(len(table.rows))
    reader = RowReader(table, mapping, QuayNames(port.quays, choices.quay_aliases))
    reader.settle_calendar(choices.date_order, choices.first_day)
    if reader.calendar.question:
        result.date_question = reader.calendar.question
        return result
    times = _times_in_period(reader, choices)
    _require_few_enough(len(times))
    result.notes += _column_notes(table, mapping, choices) + reader.calendar.notes
    result.notes += _settle_duration_unit(reader, times, choices.duration_unit)
    if outside := len(table.rows) - len(times):
        result.notes.append(f"{outside} calls are outside the chosen dates and were left out.")
    row_of = {}
    for row, call_id in _call_ids(reader, times, result).items():
        if ship := _ship(reader, row, reader.fields(row, *times[row]) | {"id": call_id}, port):
            result.ships.append(ship)
            row_of[ship.id] = row
    result.problems = [problem for row in times for problem in reader.problems.get(row, ())]
    result.eta_by_row = {row: eta for row, (eta, _) in times.items() if eta}
    result.unknown_quays = reader.quay_names.unknown
    result.notes += _guess_notes(reader, times)
    result.warnings += [f"Row {row_of[ship.id]}: {text}" for ship, text in suspicions(result.ships)]
    return result


def _require_few_enough(calls: int) -> None:
    if calls > MAX_SHIPS:
        raise InputError(
            f"The table has {calls:,} calls, over the limit of {MAX_SHIPS:,}. Plan fewer dates."
        )


def _map_columns(table: Table, chosen: Mapping[str, str | None]) -> dict[str, str]:
    by_words = {tuple(words(header)): header for header in reversed(table.headers)}
    columns: dict[str, str | None] = {}
    for name, header in chosen.items():
        if name not in FIELD_NAMES:
            raise InputError(f"A ship has no field {name}. {did_you_mean(name, FIELD_NAMES)}")
        columns[name] = (
            header if header in table.headers else by_words.get(tuple(words(header or "")))
        )
        if header and not columns[name]:
            raise InputError(
                f"The table has no column {header}. {did_you_mean(header, table.headers)}"
            )
    filled = [h for h in table.headers if any(not is_blank(row[h]) for row in table.rows.values())]
    # A column with nothing in it must not win over one that is filled in.
    mapping = guess_mapping(table.headers, columns)
    mapping |= guess_mapping(
        [h for h in table.headers if h in filled or h in columns.values()], columns
    )
    day_column = bare_date_header(table.headers)
    guessed_eta = "eta" in mapping and not {"eta", "eta_time"} & columns.keys()
    if day_column and guessed_eta and _holds_no_dates(table, mapping["eta"]):
        mapping |= {"eta": day_column, "eta_time": mapping["eta"]}
    return mapping


def _holds_no_dates(table: Table, header: str) -> bool:
    for row in table.rows.values():
        with suppress(quantities.BadCellError):
            if read_stamp(row[header]).has_date and len(tidy(row[header])) > len("04.00"):
                return False
    return True


def _column_notes(table: Table, mapping: Mapping[str, str], choices: Choices) -> list[str]:
    order = sorted(mapping, key=list(FIELD_NAMES).index)
    notes = ["Columns: " + "; ".join(f"{FIELD_NAMES[f]} from '{mapping[f]}'" for f in order) + "."]
    unused = [header for header in table.headers if header not in mapping.values()]
    for name in order:
        if name not in choices.columns and (others := rivals(unused, name)):
            notes.append(
                f"'{mapping[name]}' was preferred to '{others[0]}' for {FIELD_NAMES[name]}."
            )
    if unused:
        notes.append(f"Columns not used: {', '.join(unused)}.")
    if "preferred_quay" not in mapping:
        notes.append("No column names a quay, so every ship may use any quay.")
    return notes


def _times_in_period(reader: RowReader, choices: Choices) -> Times:
    """ETA and ETD by row. A row with an unreadable ETA may be inside, so it stays."""
    times: Times = {}
    for row in reader.table.rows:
        eta = reader.moment(row, "eta")
        if eta is None or in_period(eta, choices.since, choices.until):
            times[row] = eta, reader.moment(row, "etd", after=eta)
    return times


def _settle_duration_unit(reader: RowReader, times: Times, chosen: str | None) -> list[str]:
    header = reader.mapping.get("handling_min", "")
    if unit := chosen or unit_of(header, list(quantities.MINUTES_PER)):
        reader.duration_unit = unit
        return []
    bare = [
        (cell, (etd - eta) // MINUTE if eta and etd else None)
        for row, (eta, etd) in times.items()
        if quantities.is_bare_number(cell := reader.cell(row, "handling_min"))
    ]
    if not bare:
        return []
    reader.duration_unit, reason = quantities.settle_duration_unit(bare)
    return [f"The numbers in '{header}' were read as {reader.duration_unit}, {reason}."]


def _call_ids(reader: RowReader, times: Times, result: Arrivals) -> dict[int, str]:
    """A missing id is made from the ship's name, so that a newer list still matches it."""
    given = {row: tidy(reader.cell(row, "id")) for row in times}
    reserved, ids = set(given.values()), dict[str, int]()
    copies: dict[str, int] = {}
    for row, own in given.items():
        call_id = stem = own or tidy(reader.cell(row, "name")) or f"Row {row}"
        while call_id in ids or (call_id != own and call_id in reserved):
            copies[stem] = copies.get(stem, 1) + 1
            call_id = f"{stem} #{copies[stem]}"
        ids[call_id] = row
        if not own:
            reader.guesses.setdefault("No call id is given, so one was made up", []).append(row)
        elif call_id != own:
            result.warnings.append(
                f"Row {row}: the call id {own} is repeated, so this one is {call_id}."
            )
    return {row: call_id for call_id, row in ids.items()}


def _ship(reader: RowReader, row: int, fields: dict[str, Any], port: Scenario) -> Ship | None:
    if row in reader.problems:
        return None
    try:
        ship = Ship.model_validate(fields)
    except ValidationError as error:
        for fault, line in zip(error.errors(), describe(error), strict=True):
            name = str(fault["loc"][0])
            advice = f"It {line.partition(': ')[2]}."
            reader.complain(row, name if name in FIELD_NAMES else "pin_quay", advice)
        return None
    if reason := too_long(ship, port.quays_for(ship)):
        reader.complain(row, "length_m", f"{ship.label} {reason}. Correct her length or her quay.")
        return None
    return ship


def _guess_notes(reader: RowReader, times: Times) -> list[str]:
    notes = []
    for text, rows in reader.guesses.items():
        if rows := [row for row in rows if row in times]:
            notes.append(f"{text} ({'every row' if len(rows) == len(times) else _say_rows(rows)}).")
    if names := reader.quay_names.interpreted:
        notes.append(
            "Quays: " + "; ".join(f"'{given}' is {name}" for given, name in names.items()) + "."
        )
    return notes


def _say_rows(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - 8} more" if len(rows) > 8 else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:8]))}{more}"
