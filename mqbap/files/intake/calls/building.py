"""Applies a recipe to a table. Every assumption is stated, and every bad row is reported."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

from mqbap.files.formats.sheet import Cell
from mqbap.files.intake.arrivals import Arrivals, CallRow, Outcome
from mqbap.files.intake.calls import notes
from mqbap.files.intake.calls.cells import Cells
from mqbap.files.intake.calls.defaults import read_defaults
from mqbap.files.intake.calls.linking import with_stays_linked
from mqbap.files.intake.calls.listed_places import (
    listed_places,
    with_facts_placed,
    with_time_to_shift,
)
from mqbap.files.intake.calls.movements import pair_movements
from mqbap.files.intake.calls.passed_calls import (
    STILL_WAITING,
    assumed_statuses,
    call_key,
    is_old_list,
)
from mqbap.files.intake.calls.repeats import call_ids, merge_parcels, merge_repeats
from mqbap.files.intake.calls.row_reader import RowReader
from mqbap.files.intake.calls.row_sizes import RowSizes
from mqbap.files.intake.calls.row_status import RowStatuses, date_ships_in_port, is_of_the_past
from mqbap.files.intake.calls.row_times import ARRIVALS, DEPARTURES, RowTimes
from mqbap.files.intake.list_fields import FIELD_NAMES
from mqbap.files.intake.recipe import Context, Recipe
from mqbap.files.intake.tables.selecting import JOIN, named_columns
from mqbap.files.intake.tables.table import Table
from mqbap.files.intake.values.quay_names import QuayNames
from mqbap.files.intake.values.statuses import Status, status_in
from mqbap.files.intake.values.text import fold, is_blank, tidy
from mqbap.model.clock import in_period
from mqbap.model.errors import InputError, describe
from mqbap.model.identity import name_key
from mqbap.model.limits import MAX_SHIPS, MAX_TEXT
from mqbap.model.obstacles import too_long
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.suspicions import LONG_STAY_DAYS, suspicions
from mqbap.model.unchecked import listed

# These fields are kept as details too, since a ship has no place of its own for them.
_ALSO_DETAILS = ["voyage", "terminal", "etb", "discharge", "load", "from_m", "to_m", "bollards"]
# So are these, which a planner may colour the board by or look for in an export.
_ALSO_DETAILS += ("dwt", "service", "cargo", "tonnes")
_HERE = (Status.ALONGSIDE, Status.ARRIVED)


def apply_recipe(table: Table, recipe: Recipe, port: Scenario, context: Context) -> Arrivals:
    cells = Cells(*named_columns(table, recipe.columns), recipe.values)
    result = Arrivals(cells.table, recipe, dict(cells.mapping))
    result.notes, result.warnings = list(table.notes), list(table.warnings)
    result.doubts = list(table.doubts)
    result.set_aside = dict(table.set_aside)
    if cells.mapping.keys() & set(ARRIVALS):
        _Builder(cells, recipe, port, context, result).build()
    else:
        result.missing = ["eta", *_missing(cells.mapping, recipe, context, has_ends=False)]
        result.outcomes = dict.fromkeys(table.rows, Outcome.INCOMPLETE)
    result.set_aside |= cells.reasons_set_aside
    for outcome, rows in (
        (Outcome.HEADING, table.headings),
        (Outcome.FILTERED, table.filtered),
        (Outcome.PART, cells.merged_into),
        (Outcome.SET_ASIDE, result.set_aside),
    ):
        result.outcomes |= dict.fromkeys(rows, outcome)
    return result


def _missing(
    mapping: Mapping[str, str], recipe: Recipe, context: Context, *, has_ends: bool
) -> list[str]:
    given = {*mapping, *recipe.defaults}
    has = {
        "length_m": "length_m" in given or bool(context.fleet),
        "handling_min": has_ends
        or bool(context.estimator or given & {"handling_min", *DEPARTURES}),
    }
    return [field for field, is_there in has.items() if not is_there]


class _Builder:
    def __init__(
        self, cells: Cells, recipe: Recipe, port: Scenario, context: Context, result: Arrivals
    ) -> None:
        self.cells, self.recipe, self.context = cells, recipe, context
        self.port, self.result = port, result
        self.quays = QuayNames(port.quays, context.quay_aliases)
        self.times = RowTimes(cells, recipe, port.time_zone)
        self.sizes = RowSizes(cells, recipe.units)
        self.statuses = RowStatuses(cells, self.times)
        is_old = context.now and context.studies_old_list and is_old_list(self.times, context.now)
        self._now = None if is_old or recipe.study else context.now
        self.assumed: dict[int, Status] = {}
        used = {
            header
            for name, text in recipe.columns.items()
            if text and name not in _ALSO_DETAILS
            for header in (text, *text.split(JOIN))
        }
        self.detail_headers = [header for header in recipe.headers if header not in used]

    def build(self) -> None:
        cells, times, recipe, result = self.cells, self.times, self.recipe, self.result
        calendar = times.calendar
        result.date_question, result.needs_zone = calendar.question, calendar.needs_zone
        ranges = (times.has_range(row, field) for row in cells.rows for field in ARRIVALS)
        since = max(filter(None, (self.context.since, self._now)), default=None)
        if is_of_movements := pair_movements(times, since):
            result.movement_texts = {row: cells.text(row, "movement") for row in cells.rows}
        has_moves = self.port.has_cranes and cells.mapping.keys() & {"moves", "discharge", "load"}
        has_tonnes = self.port.has_rates and "tonnes" in cells.mapping
        has_ends = is_of_movements or bool(has_moves) or has_tonnes or any(ranges)
        result.missing = _missing(cells.mapping, recipe, self.context, has_ends=has_ends)
        merged, parcels = merge_repeats(cells, times, self.statuses), merge_parcels(times)
        status = {row: self.statuses.of(row) for row in cells.rows}
        date_ships_in_port(times, status)
        result.is_study = is_of_the_past(status.values()) if recipe.study is None else recipe.study
        rows = [row for row in cells.rows if self._is_in_period(row, status[row])]
        result.outcomes = dict.fromkeys(cells.rows, Outcome.FILTERED)
        if len(rows) > MAX_SHIPS:
            raise InputError(
                f"The table has {len(rows):,} calls, over the limit of {MAX_SHIPS:,}. "
                "Plan fewer dates."
            )
        ids = call_ids(cells, rows, result.warnings)
        self.assumed = self._assumed({r: ids[r] for r in rows if status[r] is Status.EXPECTED})
        status |= self.assumed
        result.assumes_statuses = bool(self.assumed) or STILL_WAITING in cells.doubts
        row_of = self._read_rows(ids, status)
        result.notes += notes.on_columns(cells.mapping, self.detail_headers) + calendar.notes
        if outside := len(cells.rows) - len(rows):
            result.notes.append(f"{outside} calls are outside the chosen dates and were left out.")
        result.notes += notes.on_guesses(cells, rows, self.quays)
        result.warnings += notes.on_calls(cells, merged, rows, status, is_study=result.is_study)
        if parcels:
            result.warnings.append(
                "These rows repeat another's berth and times, and were read as parcels of one "
                f"call: {listed(parcels)}."
            )
        result.warnings += [f"Row {row_of[s.id]}: {text}" for s, text in suspicions(result.ships)]
        result.doubts += notes.doubts(
            cells, sorted({*row_of.values(), *self.assumed}), needs_zone=result.needs_zone
        )
        result.doubts += notes.on_several_ports(cells, self.detail_headers)

    def _assumed(self, expected: Mapping[int, str]) -> dict[int, Status]:
        if not (now := self._now) or self.result.is_study:
            return {}
        stays = {row: self.sizes.minutes(row, "handling_min") for row in expected}
        return assumed_statuses(self.statuses, expected, stays, self.context, now)

    def _is_in_period(self, row: int, standing: Status) -> bool:
        """Return whether the row is in the chosen dates. Without an ETA, its departure decides."""
        since, until = self.context.since, self.context.until
        if not (since or until):
            return True
        end = self.times.first(row, *reversed(DEPARTURES), quietly=True)
        if (eta := self.times.first(row, *ARRIVALS, quietly=True)) is None:
            return not end or in_period(end, since, until and until + timedelta(LONG_STAY_DAYS))
        names = {self.cells.text(row, "id"), name_key(self.cells.text(row, "name"))}
        if (
            since
            and since - timedelta(LONG_STAY_DAYS) < eta < since
            and not names.isdisjoint(self.context.lingering)
        ):
            return True
        if self.result.is_study or standing not in (*_HERE, Status.SAILED):
            return in_period(eta, since, until)
        lingers = standing in _HERE or bool(since and end and end > since)
        return in_period(eta, None if lingers else since, until)

    def _read_rows(self, ids: Mapping[int, str], status: Mapping[int, Status]) -> dict[str, int]:
        """Fill in the result's ships, and return the row of each by its id."""
        result, row_of, ships = self.result, {}, []
        defaults = read_defaults(self.recipe.defaults, self.quays)
        reader = RowReader(
            self.times,
            self.sizes,
            self.quays,
            self.context,
            defaults,
            self.port,
        )
        said = {status[row] for row in ids if row not in self.assumed}
        tells_who_is_here = not result.is_study and bool(said & {*_HERE, Status.ANCHORED})
        for row, call_id in ids.items():
            if status[row] is Status.CANCELLED:
                result.cancelled += filter(None, [call_key(self.times, row, call_id)])
                result.outcomes[row] = Outcome.CANCELLED
                continue
            fields = reader.fields(row, None if result.is_study else status[row])
            fields["id"] = call_id
            if row in self.assumed and "actual" in fields:
                fields["assumed"].append("actual")
            result.call_rows.append(self._call_row(row, fields))
            if ship := self._ship(row, fields, status[row]):
                ships.append(ship)
                row_of[call_id] = row
                if status[row] is Status.ANCHORED and not result.is_study:
                    result.anchored.append(call_id)
                if tells_who_is_here and not ship.actual:
                    result.waiting.append(call_id)
        ships = with_facts_placed(ships, row_of, self.times, self.quays, self.port)
        places = listed_places(ships, row_of, self.times, self.quays, self.port)
        result.ships = with_stays_linked(ships, row_of, self.cells, self.port)
        result.listed_places = with_time_to_shift(places, result.ships, self.port)
        # A later stay may repeat its call's id.
        repeated = tuple(f"is {ship.id}." for ship in result.ships if ship.follows)
        result.warnings = [text for text in result.warnings if not text.endswith(repeated)]
        for ship in result.ships:
            result.outcomes[row_of[ship.id]] = Outcome.FACT if ship.actual else Outcome.CALL
        self._sort_out_problems({row: status[row] for row in ids})
        return row_of

    def _call_row(self, row: int, fields: Mapping[str, Any]) -> CallRow:
        cells, times = self.cells, self.times
        return CallRow(
            number=row,
            call_id=fields["id"],
            label=cells.label(row),
            ship_key=fold(fields["name"] or "") or fields["imo"] or "",
            eta=times.first(row, *ARRIVALS, quietly=True),
            has_time_of_day=times.has_time_of_day(row, *ARRIVALS),
            berths=times.first(row, "atb", "etb", quietly=True),
            departs=times.departure(row),
            listed_stay_min=self.sizes.minutes(row, "handling_min"),
            stay_min=fields["handling_min"],
            fields={
                **fields,
                "preferred_quay": fields["preferred_quay"] or cells.text(row, "preferred_quay"),
            },
        )

    def _ship(self, row: int, fields: dict[str, Any], standing: Status) -> Ship | None:
        cells = self.cells
        if row in cells.problems:
            is_over = standing is Status.SAILED and not self.result.is_study
            if (
                fields["name"]
                and not is_over
                and any(p.gap == "length_m" for p in cells.problems[row])
            ):
                self.result.unsized[fields["name"]] = fields["imo"]
            return None
        if not self.result.is_study and not self._settle_fact(row, fields, standing):
            return None
        given = {name: value for name, value in fields.items() if value is not None}
        try:
            ship = Ship.model_validate(given | {"details": self._details(row, fields["id"])})
        except ValidationError as error:
            for fault, line in zip(error.errors(), describe(error), strict=True):
                field = str(next(iter(fault["loc"]), "max_cranes"))
                name = {"pin": "pin_quay", "actual": "etd"}.get(field, field)
                cells.complain(
                    row,
                    name if name in FIELD_NAMES else "name",
                    f"It {line.partition(': ')[2] or line}.",
                )
            return None
        quays = self.port.quays_for(ship)
        if quays and not ship.actual and (reason := too_long(ship, quays)):
            cells.complain(
                row, "length_m", f"{ship.label} {reason}. Correct her length or her quay."
            )
            return None
        return ship

    def _settle_fact(self, row: int, fields: dict[str, Any], standing: Status) -> bool:
        """Give a berthed ship its fact, and return whether the ship is kept.

        A fact needs a quay.
        """
        if self.statuses.is_unknown(row) and standing is Status.EXPECTED:
            said = self.cells.text(row, "status")[:40]
            self.cells.doubt(
                row, f"The status '{said}' is not known, so she is planned as expected"
            )
        if "actual" in fields and standing is Status.ARRIVED:
            self.cells.doubt(row, "Arrived, and taken to be alongside rather than at anchor")
        if "actual" in fields or standing not in (Status.ALONGSIDE, Status.SAILED):
            return True
        if standing is Status.ALONGSIDE:
            self.cells.doubt(
                row, "Listed as alongside with no quay, so she is planned like the rest"
            )
        else:
            self._note_gone(row, "no quay is given")
            self.result.set_aside[row] = "She has sailed, and no quay is given."
        return standing is Status.ALONGSIDE

    def _has_surely_sailed(self, row: int) -> bool:
        """Return whether the row has a real time of sailing, and not just any text there."""
        times, said = self.times, status_in(self.cells.text(row, "status"))
        if said is Status.SAILED or not times.is_given(row, "atd"):
            return True
        return all(times.first(row, *fields, quietly=True) for fields in (ARRIVALS, ["atd"]))

    def _note_gone(self, row: int, reason: str) -> None:
        if row in self.assumed:
            self.cells.doubt(row, "Left out, as her listed departure has passed")
        else:
            self.cells.guess(row, f"She has sailed and {reason}, so she is left out")

    def _details(self, row: int, call_id: str) -> dict[str, str]:
        cells = self.cells.rows[row]
        details = {h: _shown(cells[h]) for h in self.detail_headers if cells[h] != ""}
        if (voyage := self.cells.mapping.get("voyage", "")) and details.get(voyage) == call_id:
            del details[voyage]
        return {header: text for header, text in details.items() if text}

    def _sort_out_problems(self, standing: Mapping[int, Status]) -> None:
        cells, result = self.cells, self.result
        bad = [row for row in standing if row in cells.problems]
        result.unread_rows = bad
        result.set_aside |= {row: cells.problems[row][0].reason for row in bad}
        # A call that is over cannot make the plan wrong, so it holds nothing up.
        over = (
            []
            if result.is_study
            else [
                row
                for row in bad
                if standing[row] is Status.SAILED and self._has_surely_sailed(row)
            ]
        )
        for row in over:
            self._note_gone(row, "her row is incomplete")
        bad = sorted({*bad} - {*over})
        result.names_known_quays = self.quays.has_matched
        result.unknown_quays, result.terminals = self.quays.unknown, self.quays.unknown_terminals
        if self.recipe.skip_bad_rows and not (
            result.missing or result.date_question or not self.port.quays
        ):
            result.warnings += [f"Left out: {cells.label(r)}. {cells.problems[r][0]}" for r in bad]
            result.doubts += notes.on_rows_set_aside(cells, bad)
        else:
            result.problems = [problem for row in bad for problem in cells.problems[row]]
            for row in bad:
                del result.set_aside[row]
                result.outcomes[row] = Outcome.INCOMPLETE


@lru_cache(maxsize=2**15, typed=True)
def _shown(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    return "" if is_blank(cell) else tidy(cell)[:MAX_TEXT]
