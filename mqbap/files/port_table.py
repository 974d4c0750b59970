"""A port given as a plain table: one row per quay, with its length and perhaps its depth."""

import math
from collections.abc import Sequence

from mqbap.files.intake.headers import unit_of
from mqbap.files.intake.quantities import BadCellError, metres
from mqbap.files.intake.words import is_blank, tidy, words
from mqbap.files.shapes.sheet import Cell, Sheet
from mqbap.model.errors import InputError
from mqbap.model.port import Quay


def quays_from_table(sheets: Sequence[Sheet], name: str) -> list[Quay]:
    for sheet in sheets:
        for index, row in enumerate(sheet.rows[:20]):
            headers = [tidy(cell) for cell in row]
            length, depth = _column(headers, "length"), _column(headers, "depth")
            title = _column(headers, "name") or _column(
                [h for h in headers if h not in (length, depth)], "quay"
            )
            if title and length:
                return [
                    _quay(
                        dict(zip(headers, cells, strict=False)),
                        (title, length, depth),
                        f"{name} row {number}",
                    )
                    for number, cells in enumerate(sheet.rows[index + 1 :], index + 2)
                    if not all(map(is_blank, cells))
                ]
    raise InputError(
        f"{name} is not a port. Give a port file, or a table with Quay and Length columns."
    )


def _column(headers: Sequence[str], word: str) -> str:
    return next((header for header in headers if word in words(header)), "")


def _quay(row: dict[str, Cell], columns: tuple[str, str, str], where: str) -> Quay:
    title, length, depth = columns
    try:
        length_m = metres(row.get(length), unit_of(length, ("ft",)), thousands=True)[0]
        known = depth and not is_blank(row.get(depth))
        depth_m = metres(row[depth], unit_of(depth, ("ft",)))[0] if known else None
    except BadCellError as error:
        raise InputError(f"{where}: {error}") from None
    # Rounded down, since a quay must never be taken for longer than it is.
    fields = {"name": tidy(row.get(title)), "length_m": math.floor(length_m), "depth_m": depth_m}
    return Quay.parse(fields, where)
