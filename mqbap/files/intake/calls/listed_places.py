"""Reads the place and time that a list's own plan gives a ship."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from mqbap.files.intake.calls.passed_calls import STILL_WAITING, without_room
from mqbap.files.intake.calls.row_times import RowTimes
from mqbap.files.intake.guessing.header_scores import unit_of
from mqbap.files.intake.values.quantities import BadCellError, has_thousands, metres
from mqbap.files.intake.values.quay_names import QuayNames
from mqbap.files.intake.values.text import fold, tidy
from mqbap.model.limits import MAX_LENGTH_M
from mqbap.model.listed import ListedPlace
from mqbap.model.mooring import with_positions
from mqbap.model.port import Quay
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship


def with_facts_placed(
    ships: Sequence[Ship],
    row_of: Mapping[str, int],
    times: RowTimes,
    quays: QuayNames,
    port: Scenario,
) -> list[Ship]:
    """Give each fact a position. A ship that was only assumed to berth waits if it has no room."""
    placed, wishes = list(ships), dict[str, int | None]()
    for index, ship in enumerate(ships):
        if not (fact := ship.actual):
            continue
        row, quay = row_of[ship.id], port.quay_by_name[fact.quay]
        if (position_m := _position(times, row, ship, quay)) is not None:
            fact = fact.replace(position_m=position_m, position_assumed=False)
            placed[index] = ship.replace(actual=fact)
        else:
            berth = quays.berth_named(times.cells.text(row, "preferred_quay"), quay.name)
            wishes[ship.id] = ship.preferred_position_m or (berth.from_m if berth else None)
    placed = with_positions(port, placed, wishes)
    crowded = set(without_room(placed))
    for key in crowded:
        times.cells.doubt(row_of[key], STILL_WAITING)
    return [s.knowing("actual").replace(actual=None) if s.id in crowded else s for s in placed]


def listed_places(
    ships: Sequence[Ship],
    row_of: Mapping[str, int],
    times: RowTimes,
    quays: QuayNames,
    port: Scenario,
) -> dict[str, ListedPlace]:
    """Return where the list puts each ship that is still to be planned."""
    places = {}
    for ship in (ship for ship in ships if not ship.fixed_place):
        row, name = row_of[ship.id], ship.preferred_quay or quays.only
        is_named = quays.only or times.cells.at(row, "preferred_quay") is not None
        if (
            name
            and is_named
            and (place := _place(times, row, ship, quays, port.quay_by_name[name]))
        ):
            places[ship.id] = place
    return places


def with_time_to_shift(
    listed: Mapping[str, ListedPlace], ships: Sequence[Ship], port: Scenario
) -> dict[str, ListedPlace]:
    """Let each later stay start no sooner than a shift allows."""
    places, by_id = dict(listed), {ship.id: ship for ship in ships}
    for ship in ships:
        if ship.follows and (before := places.get(ship.follows)) and (place := places.get(ship.id)):
            minutes = by_id[ship.follows].usual_stay_min + port.settings.shift_min
            start = max(place.start, port.clock.after(before.start, minutes))
            places[ship.id] = place._replace(start=start)
    return places


def _place(
    times: RowTimes, row: int, ship: Ship, quays: QuayNames, quay: Quay
) -> ListedPlace | None:
    cells = times.cells
    if not (start := times.berthing_as_listed(row)):
        return None
    position_m = _position(times, row, ship, quay)
    berth = quays.berth_named(cells.text(row, "preferred_quay"), quay.name)
    near_m = berth.from_m if berth else ship.preferred_position_m
    is_stated = position_m is not None or times.is_given(row, "etb")
    return ListedPlace(quay.name, start, position_m, near_m, is_stated)


def _position(times: RowTimes, row: int, ship: Ship, quay: Quay) -> int | None:
    """Return the ship's low end. A cell that cannot be read gives none, and stops nothing."""
    cells, ends = times.cells, {}
    for field in cells.mapping.keys() & {"from_m", "to_m"}:
        cell, unit = cells.at(row, field), unit_of(cells.mapping[field], ("m", "ft"))
        with suppress(BadCellError):
            ends[field] = round(metres(cell, unit, thousands=has_thousands(cell))[0])
    if len(set(ends.values())) == 2 or ends.keys() == {"from_m"}:
        return min(*ends.values(), MAX_LENGTH_M)
    if ends.keys() == {"to_m"}:
        return min(ends["to_m"] - ship.length_m, MAX_LENGTH_M)
    text = " ".join(tidy(cells.rows[row][header]) for header in cells.headers.get("bollards", ()))
    at_m = {_plain(bollard.name): bollard.at_m for bollard in quay.bollards} if text else {}
    named = {at_m[name] for name in map(_plain, re.findall(r"\w+", text)) if name in at_m}
    if len(named) > 1:
        # The ship's lines reach beyond its hull, so it lies midway between the bollards.
        middle_m = round((min(named) + max(named) - ship.length_m) / 2)
        return max(0, min(middle_m, quay.length_m - ship.length_m))
    return round(min(named)) if named else None


def _plain(name: str) -> str:
    return fold(name).lstrip("0") or "0"
