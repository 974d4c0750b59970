"""Reads a port given as a plain table: a row for each quay, or for each berth along a quay."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from mqbap.files.formats.sheet import Cell, Sheet
from mqbap.files.intake.guessing.header_scores import unit_of
from mqbap.files.intake.values.header_words import meaning_of
from mqbap.files.intake.values.quantities import (
    METRES_PER,
    BadCellError,
    drafts_in,
    has_thousands,
    metres,
    require_value,
)
from mqbap.files.intake.values.text import tidy
from mqbap.files.limit_columns import limit_roles, limits_in
from mqbap.files.plain_tables import PlainRow, Roles, rows_by_role
from mqbap.model.errors import InputError
from mqbap.model.limits import MAX_LENGTH_M
from mqbap.model.port import Berth, Quay

# No quay has this much water at every berth, so a column of such depths is in feet.
DEEPEST_QUAY_M = 26


class _Place(NamedTuple):
    """Holds one row as a quay of its own.

    `group` is the quay that it lies along, and `span` where.
    """

    quay: Quay
    group: str
    span: tuple[int, int] | None


def quays_from_table(sheets: Sequence[Sheet], name: str) -> list[Quay]:
    rows = rows_by_role(sheets, _roles)
    if not rows:
        raise InputError(
            f"{name} is not a port. Give a port file, or a table with Quay and Length columns."
        )
    group_role, name_role = _name_roles(rows)
    uses = Counter(row.text(name_role) for row in rows)
    places, faults = [], []
    for row in rows:
        group, own = row.text(group_role) or row.text("terminal"), row.text(name_role)
        try:
            quay = _quay(
                row, f"{name} row {row.number}", f"{group} {own}" if uses[own] > 1 else own
            )
            places.append(_Place(quay, row.text(group_role), _span(row, name)))
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults[:20]))
    quays = [place.quay for place in places]
    depths = [quay.depth_m for quay in quays if quay.depth_m]
    header = next((header for row in rows for header, _ in row.filled("depth")), "")
    if depths and sorted(depths)[len(depths) // 2] > DEEPEST_QUAY_M and not unit_of(header, ("m",)):
        raise InputError(
            f"The depths in {name} look like feet. Add (ft) or (m) to the headers of its "
            "lengths and depths."
        )
    return _joined(places, name)


def _name_roles(rows: Sequence[PlainRow]) -> tuple[str, str]:
    """Return the roles of the quay's name, which repeats itself, and of the berth's."""
    first, second = (len({row.text(role) for row in rows}) for role in ("name", "second name"))
    has_both = all(row.text("name") and row.text("second name") for row in rows)
    if has_both and first < len(rows) and (first < second or rows[0].filled("from")):
        return "name", "second name"
    return ("second name" if has_both and second < first else ""), "name"


def _joined(places: list[_Place], name: str) -> list[Quay]:
    """Join into one quay the berths whose metres follow on from each other."""
    groups: dict[tuple[str, str | None], list[_Place]] = {}
    for place in places:
        groups.setdefault((place.group, place.quay.terminal), []).append(place)
    quays = []
    for (group, terminal), members in groups.items():
        berths = sorted(
            (
                Berth(
                    name=p.quay.name, from_m=p.span[0], to_m=p.span[1], depth_m=p.quay.depth_m
                ).replace(**p.quay.limits)
                for p in members
                if p.span
            ),
            key=lambda berth: berth.from_m,
        )
        # Spans that differ from the berths' own lengths are bollards or something else.
        is_in_line = all(one.to_m <= other.from_m for one, other in pairwise(berths)) and all(
            abs(p.span[1] - p.span[0] - p.quay.length_m) <= 0.1 * p.quay.length_m
            for p in members
            if p.span
        )
        if len(berths) < len(members) or not is_in_line or not (group or len(berths) > 1):
            quays += [place.quay for place in members]
            continue
        depths = [berth.depth_m for berth in berths]
        fields = {
            "name": group or terminal or f"{berths[0].name} to {berths[-1].name}",
            "length_m": berths[-1].to_m,
            # For any gap between two berths.
            "depth_m": min(filter(None, depths)) if all(depths) else None,
            "terminal": terminal,
            "berths": berths,
        }
        quays.append(Quay.parse(fields, name))
    return quays


def _span(row: PlainRow, where: str) -> tuple[int, int] | None:
    """Return the berth's metres. Columns called From and To may also hold something else."""
    try:
        ends = [
            round(_metres(header, cell, where, thousands=True))
            for role in ("from", "to")
            for header, cell in row.filled(role)
        ]
    except InputError:
        return None
    return (min(ends), max(ends)) if len(set(ends)) == 2 and max(ends) <= MAX_LENGTH_M else None


def _roles(headers: list[str]) -> Roles:
    ideas = [meaning_of(header).ideas for header in headers]

    def having(*wanted: str, without: Sequence[str] = ("other", "company")) -> list[int]:
        return [
            at
            for idea in wanted
            for at, each in enumerate(ideas)
            if idea in each and each.isdisjoint(without)
        ]

    # A berth's own length comes before that of the longest ship that it takes.
    lengths = sorted(having("length"), key=lambda at: bool(ideas[at] & {"ship", "most", "limit"}))
    measures = ("start", "end", "length", "depth", "draft", "type", "other", "company")
    names = sorted(
        having("berth", "name", without=(*measures, "terminal", "ship", "port")),
        key=lambda at: "name" not in ideas[at],
    )
    terminals = having("terminal", without=measures)
    numbers = having("number", "place", "berthing", without=measures)
    candidates = list(dict.fromkeys(names or terminals or numbers))
    roles = {
        "name": candidates[:1],
        "second name": [at for at in (*names, *numbers) if at not in candidates[:1]][:1]
        if names
        else [],
        "length": lengths[:1],
        "from": having("start", without=("other", "date", "time"))[:1],
        "to": having("end", without=("other", "date", "time"))[:1],
        "depth": having("depth") or having("draft"),
        "terminal": terminals[:1] if names else [],
    }
    roles |= limit_roles(headers, roles["length"])
    has_length = roles["length"] or (roles["from"] and roles["to"])
    return roles if roles["name"] and has_length else {}


def _quay(row: PlainRow, where: str, name: str) -> Quay:
    """Make a quay with its length rounded down and its least depth, to be on the safe side."""
    lengths = [
        _metres(header, cell, where, thousands=True) for header, cell in row.filled("length")
    ]
    if not lengths and (span := _span(row, where)):
        lengths = [span[1] - span[0]]
    if not lengths:
        raise InputError(f"{where}: give the length of {name or 'this quay'}.")
    depths = [
        _metres(header, part, where, thousands=False)
        for header, cell in row.filled("depth")
        # Charts give a depth as a negative height.
        for part in drafts_in(re.sub(r"^[-−–] ?", "", tidy(cell)))
    ]
    fields = {
        "name": name.strip(),
        "length_m": math.floor(lengths[0]),
        "depth_m": round(min(depths), 4) if depths else None,
        "terminal": row.text("terminal") or None,
    }
    return Quay.parse(fields | limits_in(row), where)


def _metres(header: str, cell: Cell, where: str, *, thousands: bool) -> float:
    try:
        unit = unit_of(header, tuple(METRES_PER))
        return metres(require_value(cell), unit, thousands=thousands and has_thousands(cell))[0]
    except BadCellError as error:
        raise InputError(f"{where}, column {header}, '{tidy(cell):.60}': {error}") from None
