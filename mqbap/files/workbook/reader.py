"""Restores the scenario and the plan from mqbap's own workbook, with any edits made to it."""

import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from mqbap.analysis.plan_table import BERTHS, CALL, CRANES, FROM_M, LEAVES, QUAY
from mqbap.files import records
from mqbap.files.formats.sheet import Cell, Sheet
from mqbap.files.intake.values.dates import read_unambiguous
from mqbap.files.intake.values.quantities import BadCellError, number
from mqbap.files.intake.values.quay_names import QuayNames
from mqbap.files.json_files import require_known_version
from mqbap.files.resource_rows import resources_from
from mqbap.files.restriction_rows import restrictions_from
from mqbap.files.workbook import layout
from mqbap.model.checker import check_berthings, make_plan
from mqbap.model.clock import MINUTE, format_time
from mqbap.model.errors import InputError
from mqbap.model.lists import split_list
from mqbap.model.plan import Berthing, Plan
from mqbap.model.real_time import in_repeated_hour
from mqbap.model.scenario import Scenario
from mqbap.model.stay import berth

Rows = list[tuple[int, dict[str, Any]]]


def is_own_workbook(sheets: Sequence[Sheet]) -> bool:
    return any(s.name == layout.ABOUT and s.rows and "format_version" in s.rows[0] for s in sheets)


def read_workbook(
    sheets: Sequence[Sheet], name: str
) -> tuple[Scenario, Plan, list[str], list[str]]:
    """Return the scenario and the plan, then notes and warnings about edits."""
    by_name = {sheet.name: sheet for sheet in sheets}
    about = {row[0]: row[1] for row in by_name[layout.ABOUT].rows if len(row) > 1}
    require_known_version(about.get("format_version"), name)
    for needed in (layout.SUMMARY, layout.PLAN, layout.ARRIVALS, layout.QUAYS):
        if needed not in by_name:
            raise InputError(f"{name} has lost its sheet '{needed}'. Restore it, or its name.")

    def rows(sheet: str, header: str) -> Rows:
        return _rows(by_name[sheet], header) if sheet in by_name else []

    port = Scenario.parse(
        {
            "quays": records.quays_from(
                rows(layout.QUAYS, "Quay"),
                berths=rows(layout.BERTHS, "Berth"),
                bollards=rows(layout.BOLLARDS, "Bollard"),
                cranes=rows(layout.CRANES, "Crane"),
            ),
            "port_name": about.get("port_name"),
            "currency": about.get("currency"),
            "time_zone": about.get("time_zone"),
        },
        name,
    )
    calls = rows(layout.ARRIVALS, CALL)
    found = (records.as_text(header) for header in (calls[0][1] if calls else ()))
    details = [h.removeprefix(records.DETAIL) for h in found if h.startswith(records.DETAIL)]
    fields = dict(port) | {
        "name": records.as_text(about.get("name")),
        "settings": {
            row[layout.SETTING_KEY_COLUMN]: row[layout.SETTING_VALUE_COLUMN]
            for row in by_name[layout.SUMMARY].rows
            if len(row) > layout.SETTING_KEY_COLUMN and row[layout.SETTING_KEY_COLUMN]
        },
        "closures": records.closures_from(rows(layout.CLOSURES, "Start")),
        "ships": records.ships_from(calls, records.ship_fields(port.money, details)),
        "resources": resources_from(rows),
        "doubts": _doubts(about.get("doubts")),
    }
    scenario, notes = Scenario.parse(fields | restrictions_from(rows), name), list[str]()
    berthings = _berthings(rows(layout.PLAN, CALL), scenario, notes)
    plan = make_plan(scenario, berthings)
    if layout.fingerprint(scenario, plan) == about.get("fingerprint"):
        stated = Plan.parse(about | {"berthings": ()}, name)
        plan = make_plan(scenario, berthings, stated.method, stated.lower_bound, stated.seconds)
        plan = plan.replace(stopped_by=stated.stopped_by, failure=stated.failure)
    else:
        notes.append("The workbook has been edited, so its plan was checked and priced again.")
    report = check_berthings(scenario, berthings)
    return scenario, plan, notes, [fault.message for fault in report.violations[:20]]


def _doubts(cell: Cell) -> Any:
    try:
        return json.loads(cell or "[]")
    except (ValueError, TypeError):
        return [records.as_text(cell)]


def _rows(sheet: Sheet, header: str) -> Rows:
    top = next((index for index, row in enumerate(sheet.rows) if header in row), None)
    if top is None:
        raise InputError(f"The sheet '{sheet.name}' has lost its header '{header}'. Restore it.")
    return [
        (number, dict(zip(sheet.rows[top], map(_to_the_minute, row), strict=False)))
        for number, row in enumerate(sheet.rows[top + 1 :], top + 2)
        if any(cell != "" for cell in row)
    ]


def _to_the_minute(cell: Cell) -> Cell:
    """Round a time to the minute, because Excel's arithmetic leaves 04:00 as 03:59:59.999."""
    if isinstance(cell, datetime):
        with suppress(OverflowError):
            return (cell + MINUTE / 2).replace(second=0, microsecond=0)
    return cell


def _time(cell: Cell) -> datetime:
    # Excel's times cannot hold the second pass of a repeated hour, so that is written as text.
    with suppress(ValueError, TypeError):
        if (exact := datetime.fromisoformat(cell)).tzinfo and (time := in_repeated_hour(exact)):
            return time
    return read_unambiguous(cell)


def _berthings(rows: Rows, scenario: Scenario, notes: list[str]) -> list[Berthing]:
    quays, faults = QuayNames(scenario.quays), []
    found: dict[str, Berthing] = {}
    for row_number, row in rows:
        place, call_id = f"Plan row {row_number}", records.as_text(row.get(CALL))
        if call_id not in scenario.ship_by_id:
            notes.append(f"{place}: '{call_id}' is not on the Arrivals sheet, so it was left out.")
            continue
        column = CALL
        try:
            if call_id in found:
                raise BadCellError("This call is on the sheet twice. Delete one row.")
            quay = row.get(column := QUAY)
            quay = quay if quay in scenario.quay_by_name else quays.one(quay)
            position = row.get(column := FROM_M)
            position = position if isinstance(position, int | float) else number(position)
            start = _time(row.get(column := BERTHS))
            is_chosen = scenario.may_linger(scenario.ship_by_id[call_id]) and row.get(LEAVES)
            leaves = _time(row.get(column := LEAVES)) if is_chosen else None
        except BadCellError as error:
            faults.append(
                f"{place}, column {column}, '{records.as_text(row.get(column))}': {error}"
            )
            continue
        ship = scenario.ship_by_id[call_id]
        cranes = split_list(records.as_text(row.get(CRANES))) if scenario.has_cranes else ()
        found[call_id] = berthing = berth(
            ship, str(quay), round(position), start, scenario, cranes, leaves
        )
        with suppress(BadCellError):
            if berthing.end and read_unambiguous(row.get(LEAVES)) != berthing.end:
                notes.append(
                    f"{place}: with her handling time, {ship.label} leaves "
                    f"{format_time(berthing.end)}."
                )
    if faults:
        raise InputError("\n".join(faults))
    return [found[ship.id] for ship in scenario.ships if ship.id in found]
