"""Ships, quays, berths and closures as flat rows: what the grids edit and the workbook holds."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar

from mqbap.model.base import Record
from mqbap.model.clock import iso
from mqbap.model.errors import InputError, did_you_mean
from mqbap.model.lists import join_list, split_list
from mqbap.model.money import Money
from mqbap.model.port import Berth, Bollard, Closure, Crane, Quay
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.unchecked import ASSUMED_WORDS

Row = Mapping[str, Any]
NumberedRows = Iterable[tuple[int, Row]]
Built = TypeVar("Built")

# Each table's fields and their headers. Saved workbooks are read by these headers.
SHIP_HEADERS = {
    "id": "Call id",
    "name": "Ship",
    "type": "Type",
    "length_m": "Length (m)",
    "draft_m": "Draft (m)",
    "sailing_draft_m": "Sailing draft (m)",
    "eta": "ETA",
    "etd": "ETD",
    "handling_min": "Handling (min)",
    "moves": "Moves",
    "min_cranes": "Fewest cranes",
    "max_cranes": "Most cranes",
    "handling_min_by_cranes": "Handling by cranes (min)",
    "preferred_quay": "Preferred quay",
    "alternative_quays": "Other quays",
    "preferred_position_m": "Preferred position (m)",
    "handling_min_by_quay": "Handling by quay (min)",
    "berthing_windows": "Berthing windows",
    "pin_quay": "Pinned at",
    "pin_position_m": "Pinned position (m)",
    "pin_start": "Pinned from",
    "pin_cranes": "Pinned cranes",
    "waiting_cost_per_hour": "Waiting cost (¤/h)",
    "late_cost_per_hour": "Late cost (¤/h)",
    "handling_cost_per_hour": "Handling cost (¤/h)",
    "alternative_quay_cost": "Other quay cost (¤)",
    "actual_quay": "Berthed at",
    "actual_position_m": "Berthed position (m)",
    "actual_start": "Berthed",
    "actual_end": "Work ends",
    "actual_sailed": "Sailed",
    "actual_cranes": "Worked by cranes",
    "imo": "IMO",
    "side": "Side to",
    "assumed": "Assumed",
}
# Before a detail's name, in its header and in its field.
DETAIL = "Detail: "
_ASSUMED_POSITION = "position"
QUAY_HEADERS = {
    "name": "Quay",
    "length_m": "Length (m)",
    "depth_m": "Depth (m)",
    "layout": "Layout",
    "terminal": "Terminal",
}
BERTH_HEADERS = {
    "quay": "Quay",
    "name": "Berth",
    "from_m": "From (m)",
    "to_m": "To (m)",
    "depth_m": "Depth (m)",
}
BOLLARD_HEADERS = {"quay": "Quay", "name": "Bollard", "at_m": "At (m)"}
CLOSURE_HEADERS = {
    "quay": "Quay",
    "from_m": "From (m)",
    "to_m": "To (m)",
    "start": "Start",
    "end": "End",
    "reason": "Reason",
    "crane": "Crane",
    "stops_sailing": "Stops sailing",
}
CRANE_HEADERS = {
    "quay": "Quay",
    "name": "Crane",
    "from_m": "From (m)",
    "to_m": "To (m)",
    "moves_per_hour": "Moves an hour",
}
QUAY_PARTS: dict[str, tuple[dict[str, str], type[Record]]] = {
    "berths": (BERTH_HEADERS, Berth),
    "bollards": (BOLLARD_HEADERS, Bollard),
    "cranes": (CRANE_HEADERS, Crane),
}
_TEXT_FIELDS = {
    "id",
    "name",
    "type",
    "quay",
    "preferred_quay",
    "pin_quay",
    "reason",
    "crane",
    "actual_quay",
    "imo",
    "terminal",
}
WINDOW_EXAMPLE = "2026-03-02 05:00 to 2026-03-02 09:00"


def as_text(cell: Any) -> str:
    """A cell as it reads on screen: a spreadsheet hands back the call id 101 as 101.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def ship_headers(money: Money, details: Iterable[str] = ()) -> dict[str, str]:
    own = {field: money.label(header) for field, header in SHIP_HEADERS.items()}
    return own | {DETAIL + name: DETAIL + name for name in details}


def unused_headers(scenario: Scenario) -> set[str]:
    """Of ships and closures, at a port that has no cranes or no restrictions."""
    unused = {SHIP_HEADERS["sailing_draft_m"]} if not scenario.restrictions else set()
    of_cranes = {header for header in SHIP_HEADERS.values() if "cranes" in header} | {"Crane"}
    of_cranes |= {"Moves"} - {"Moves" for ship in scenario.ships if ship.moves}
    return unused if scenario.has_cranes else unused | of_cranes


def ship_row(ship: Ship, headers: Mapping[str, str]) -> dict[str, Any]:
    windows = (f"{iso(w.start)} to {iso(w.end)}".replace("T", " ") for w in ship.berthing_windows)
    by_quay = (f"{quay} = {minutes}" for quay, minutes in ship.handling_min_by_quay.items())
    by_cranes = (f"{count} = {minutes}" for count, minutes in ship.handling_min_by_cranes.items())
    flat = {
        "handling_min_by_cranes": join_list(by_cranes),
        "pin_cranes": join_list(ship.pin.cranes if ship.pin else ()),
        "actual_cranes": join_list(ship.actual.cranes if ship.actual else ()),
        "alternative_quays": join_list(ship.alternative_quays),
        "handling_min_by_quay": join_list(by_quay),
        "berthing_windows": join_list(windows),
    }
    pin = {f"pin_{field}": value for field, value in ship.pin or ()}
    actual = {f"actual_{field}": value for field, value in ship.actual or ()}
    assumed = [ASSUMED_WORDS[field] for field in ship.assumed]
    assumed += [_ASSUMED_POSITION] * actual.get("actual_position_assumed", False)
    details = {DETAIL + name: text for name, text in ship.details.items()}
    return _row(
        dict(ship) | pin | actual | flat | details | {"assumed": join_list(assumed)}, headers
    )


def quay_rows(quays: Iterable[Quay]) -> list[dict[str, Any]]:
    return [_row(dict(quay), QUAY_HEADERS) for quay in quays]


def part_rows(quays: Iterable[Quay], part: str) -> list[dict[str, Any]]:
    """`part` is one of `QUAY_PARTS`."""
    headers = QUAY_PARTS[part][0]
    return [
        _row(dict(each) | {"quay": q.name}, headers) for q in quays for each in getattr(q, part)
    ]


def closure_rows(closures: Iterable[Closure]) -> list[dict[str, Any]]:
    return [
        _row(dict(closure) | {"stops_sailing": closure.stops_sailing or None}, CLOSURE_HEADERS)
        for closure in closures
    ]


def ships_from(rows: NumberedRows, headers: Mapping[str, str]) -> list[Ship]:
    return build_all("Arrivals", rows, headers, _ship)


def closures_from(rows: NumberedRows) -> list[Closure]:
    return build_all("Closures", rows, CLOSURE_HEADERS, Closure.parse)


def quays_from(quays: NumberedRows, **parts: NumberedRows) -> list[Quay]:
    """`parts` are the rows of what stands on the quays, by the quay's field, like `berths`."""
    quays = list(quays)
    on_quay: dict[str, dict[str, list[Record]]] = {as_text(row.get("Quay")): {} for _, row in quays}

    def add(part: str, fields: dict[str, Any]) -> None:
        if (quay := fields.pop("quay", "")) not in on_quay:
            raise InputError(f"quay: '{quay}' is not in the port. {did_you_mean(quay, on_quay)}")
        on_quay[quay].setdefault(part, []).append(QUAY_PARTS[part][1].parse(fields))

    def quay(fields: dict[str, Any]) -> Quay:
        return Quay.parse(fields | on_quay.get(fields.get("name", ""), {}))

    for part, rows in parts.items():
        build_all(part.capitalize(), rows, QUAY_PARTS[part][0], partial(add, part))
    return build_all("Quays", quays, QUAY_HEADERS, quay)


def _row(fields: Row, headers: Mapping[str, str]) -> dict[str, Any]:
    return {header: fields.get(field) for field, header in headers.items()}


def _ship(fields: dict[str, Any]) -> Ship:
    def items(field: str) -> list[str]:
        return split_list(as_text(fields.get(field)))

    def pairs(field: str, example: str) -> dict[str, str]:
        found = [re.fullmatch(r"(?s)(.+?) ?= ?([^=]+)", item) for item in items(field)]
        if not all(found):
            raise InputError(f"{field}: write it like {example}")
        return {match[1]: match[2] for match in found if match}

    windows = [item.split(" to ") for item in items("berthing_windows")]
    if any(len(window) != 2 for window in windows):
        raise InputError(f"berthing_windows: write each like {WINDOW_EXAMPLE}, with ; between")

    def taken(prefix: str) -> dict[str, Any]:
        return {k.removeprefix(prefix): fields.pop(k) for k in list(fields) if k.startswith(prefix)}

    fields |= {field: items(field) for field in ("pin_cranes", "actual_cranes") if field in fields}
    pin, actual, assumed = taken("pin_"), taken("actual_"), items("assumed")
    if not actual.get("sailed"):
        actual.pop("sailed", None)
    fact = {"start": fields.get("eta"), "position_assumed": _ASSUMED_POSITION in assumed} | actual
    field_of = {word: field for field, word in ASSUMED_WORDS.items()}
    nested = {
        "alternative_quays": items("alternative_quays"),
        "handling_min_by_quay": pairs("handling_min_by_quay", "East Quay = 1200; West Quay = 900"),
        "handling_min_by_cranes": pairs("handling_min_by_cranes", "2 = 900; 3 = 640"),
        "berthing_windows": [{"start": a.strip(), "end": b.strip()} for a, b in windows],
        "pin": {"start": fields.get("eta")} | pin if pin else None,
        "actual": fact if actual else None,
        "assumed": [field_of.get(word, word) for word in assumed if word != _ASSUMED_POSITION],
        "details": {
            name: as_text(cell) for name, cell in taken(DETAIL).items() if as_text(cell).strip()
        },
    }
    return Ship.parse(fields | nested)


def build_all(
    table: str,
    rows: NumberedRows,
    headers: Mapping[str, str],
    build: Callable[[dict[str, Any]], Built],
) -> list[Built]:
    """Every row built, or one `InputError` with all the faults. Blank rows are passed over."""
    built, faults = [], []
    for number, row in rows:
        fields = {
            field: as_text(row[header]) if field in _TEXT_FIELDS else row[header]
            for field, header in headers.items()
            if row.get(header) not in (None, "")
        }
        try:
            built += [build(fields)] if fields else []
        except InputError as error:
            for line in str(error).splitlines():
                place, colon, text = line.partition(": ")
                field = place.replace(", ", "_")
                header = next((h for f, h in headers.items() if field.split(" #")[0] == f), place)
                faults.append(f"{table} row {number}, {header}{colon}{text}")
    if faults:
        raise InputError("\n".join(faults))
    return built
