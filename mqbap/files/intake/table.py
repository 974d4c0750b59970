"""Finds the table of calls among sheets, titles, totals and blank rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest

from xlsxwriter.utility import xl_col_to_name

from mqbap.files.intake.headers import match
from mqbap.files.intake.words import VOCABULARY, is_blank, tidy, words
from mqbap.files.shapes.sheet import Cell, Sheet
from mqbap.model.errors import InputError, did_you_mean

HEADER_SEARCH_ROWS = 60
MOST_COLUMNS = 300
MOST_ROWS = 50_000


@dataclass
class Table:
    """`rows` are keyed by their number in the file, and their cells by header."""

    headers: list[str]
    rows: dict[int, dict[str, Cell]]
    title: str = ""
    sheet: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class _Heading:
    labels: list[str]
    first: int
    last: int

    @property
    def score(self) -> tuple[int, int]:
        known = {label: found for label in self.labels if (found := match(label))}
        return len({found.field for found in known.values()}), len(known)


def find_table(sheets: Sequence[Sheet], name: str, sheet_name: str | None = None) -> Table:
    if sheet_name is not None and sheet_name not in (names := [sheet.name for sheet in sheets]):
        raise InputError(f"{name} has no sheet {sheet_name}. {did_you_mean(sheet_name, names)}")
    found = [(sheet, heading) for sheet in sheets if (heading := _find_heading(sheet.rows))]
    allowed = [pair for pair in found if sheet_name in (None, pair[0].name)]
    if not allowed:
        raise InputError(
            f"{name} holds no table of arrivals. It needs a row of headers, such as Vessel, LOA, "
            "ETA and ETD, with one call on each row below."
        )

    def promise(pair: tuple[Sheet, _Heading]) -> tuple[bool, bool, bool, int]:
        sheet, heading = pair
        has_rows = len(sheet.rows) > heading.last + 1
        return has_rows, heading.score[0] >= 3, not sheet.hidden, heading.score[0]

    sheet, heading = max(allowed, key=promise)
    table = _cut_out(sheet, heading, name)
    if len(sheets) > 1:
        table.notes.insert(0, f"The calls were read from the sheet '{sheet.name}'.")
    if others := [
        s.name for s, h in found if s is not sheet and h.score[0] >= 3 and not sheet_name
    ]:
        table.warnings.append(
            f"These sheets also look like arrivals and were not read: {', '.join(others)}."
        )
    return table


def _labels(row: Sequence[Cell]) -> list[str]:
    return [tidy(cell)[:100] for cell in row[:MOST_COLUMNS]]


def _is_wordy(labels: list[str]) -> bool:
    return any(labels) and not any(re.search(r"\d", label) for label in labels)


def _find_heading(rows: Sequence[Sequence[Cell]]) -> _Heading | None:
    filled = (index for index, row in enumerate(rows) if any(cell != "" for cell in row))
    candidates: list[_Heading] = []
    for index in islice(filled, HEADER_SEARCH_ROWS):
        labels = _labels(rows[index])
        if sum(map(bool, labels)) < 2:
            continue
        single = _Heading(labels, index, index)
        lower = _labels(rows[index + 1]) if index + 1 < len(rows) else []
        if _is_wordy(lower):
            double = _Heading(_joined(labels, lower), index, index + 1)
            if double.score >= single.score and double.score > _Heading(lower, 0, 0).score:
                single = double
        candidates.append(single)
    if not candidates:
        return None
    best = max(candidates, key=lambda heading: heading.score)
    if best.score[0] >= 3:
        return best
    # Headers in a language that is not known: the first row that is as wide as the table.
    widest = max(sum(map(bool, heading.labels)) for heading in candidates)
    return next(heading for heading in candidates if sum(map(bool, heading.labels)) >= 0.7 * widest)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A merged upper cell has its text in its first column only."""
    labels, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or (group if bottom else "")
        both = f"{group} {bottom}".strip()
        labels.append(next((label for label in (both, bottom, top) if match(label)), both))
    return labels


def _cut_out(sheet: Sheet, heading: _Heading, name: str) -> Table:
    body = {
        number: row
        for number, row in enumerate(sheet.rows[heading.last + 1 :], heading.last + 2)
        if any(cell != "" for cell in row)
    }
    if len(body) > MOST_ROWS:
        raise InputError(
            f"{name} is over the limit of {MOST_ROWS:,} rows. Keep only those to plan."
        )
    width = min(MOST_COLUMNS, max([len(heading.labels), *map(len, body.values())]))
    columns: dict[str, int] = {}
    for index, label in enumerate(heading.labels + [""] * (width - len(heading.labels))):
        if label or any(index < len(row) and row[index] != "" for row in body.values()):
            letter = xl_col_to_name(index)
            label = f"{label} (column {letter})" if label in columns else label
            columns[label or f"Column {letter}"] = index
    title = " ".join(
        tidy(cell) for row in sheet.rows[: heading.first] for cell in row if cell != ""
    )
    table = Table(list(columns), {}, title, sheet.name, list(sheet.notes))
    header_rows = [_labels(sheet.rows[index]) for index in {heading.first, heading.last}]
    for number, row in body.items():
        filled = [cell for cell in row if not is_blank(cell)]
        if not filled or any(tidy(row[0]) == h[0] and _labels(row) == h for h in header_rows):
            continue
        cells = {
            header: row[index] if index < len(row) else "" for header, index in columns.items()
        }
        if _is_total(filled, cells):
            table.notes.append(f"Row {number} is a total and was passed over.")
        elif len(filled) == 1:
            table.warnings.append(
                f"Row {number} holds only '{tidy(filled[0])[:80]}' and was passed over."
            )
        else:
            table.rows[number] = cells
            if sheet.is_text and any(tidy(cell) for cell in row[len(heading.labels) :]):
                table.warnings.append(
                    f"Row {number} has more cells than there are headers. Check it for a stray "
                    "separator."
                )
    return table


def _is_total(filled: list[Cell], cells: dict[str, Cell]) -> bool:
    """A ship may be called Total Spirit, but she has an ETA."""
    opening = words(tidy(filled[0]))
    if not any(" ".join(opening[:count]) in VOCABULARY["totals"] for count in (1, 2)):
        return False
    etas = [cell for header, cell in cells.items() if (m := match(header)) and m.field == "eta"]
    return (
        all(is_blank(eta) or eta is filled[0] for eta in etas)
        if etas
        else len(filled) <= len(cells) / 2
    )
