"""Any table file as sheets of plain cells, refused early if it is too large."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mqbap.files.disk import require_small_enough
from mqbap.files.text_files import decode, split_rows, too_many_cells
from mqbap.model.errors import InputError
from mqbap.model.limits import MAX_CELLS, MAX_UNPACKED_BYTES

Cell = Any  # str, int, float, bool, date, time, datetime or timedelta; "" when empty

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A sheet is loaded as a full rectangle, so one stray far-off cell could fill the memory.
MOST_SHEET_AREA = 5 * MAX_CELLS


class Sheet(NamedTuple):
    name: str
    rows: Sequence[Sequence[Cell]]
    hidden: bool = False
    is_text: bool = False
    notes: Sequence[str] = ()


def read_sheets(content: bytes, name: str, encoding: str | None = None) -> list[Sheet]:
    """The kind of file is told from its content, as exports are often misnamed."""
    require_small_enough(content, name)
    if not content.startswith((_ZIP, _OLE)):
        text, notes = decode(content, name, encoding)
        rows, more_notes = split_rows(text, name)
        return [Sheet("", rows, is_text=True, notes=notes + more_notes)]
    unreadable = InputError(
        f"{name} cannot be opened: it is damaged, has a password or is not a spreadsheet. Open it "
        "in Excel and save it again as xlsx without a password."
    )
    if content.startswith(_ZIP):
        try:
            _require_modest_archive(content, name)
        except (zipfile.BadZipFile, zlib.error, OSError, RuntimeError, EOFError, UnicodeError):
            raise unreadable from None
    try:
        return _read_workbook(content, name)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # A panic in the reader's Rust code is not an Exception.
        raise unreadable from None


def _read_workbook(content: bytes, name: str) -> list[Sheet]:
    workbook, sheets, area = CalamineWorkbook.from_filelike(io.BytesIO(content)), [], 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        if (area := area + (last_row + 1) * (last_column + 1)) > MOST_SHEET_AREA:
            raise too_many_cells(name)
        rows = sheet.to_python(skip_empty_area=False)
        sheets.append(Sheet(about.name, rows, hidden=about.visible != SheetVisibleEnum.Visible))
    return sheets


def _require_modest_archive(content: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MB. Copy only "
                "the arrivals to plan into a new file."
            )
        cells = 0
        for member in archive.namelist():
            if member == "content.xml" or re.search(r"worksheets/[^/]+\.xml$", member):
                xml = archive.read(member)
                cells += xml.count(b"</c>") + xml.count(b"</table:table-cell>")
                area = _ods_area if member == "content.xml" else _xlsx_area
                if cells > MAX_CELLS or area(xml) > MOST_SHEET_AREA:
                    raise too_many_cells(name)


def _xlsx_area(xml: bytes) -> int:
    filled = re.findall(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>', xml)
    if not filled:
        return 0
    letters = max({column for column, _ in filled}, key=lambda column: (len(column), column))
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    return width * max(int(row) for _, row in filled)


def _ods_area(xml: bytes) -> int:
    """Rows and cells may each say that they repeat. Empty ones at the end are not loaded."""
    area = 0
    for table in xml.split(b"<table:table ")[1:]:
        width = height = rows = 0
        for row in table.split(b"<table:table-row")[1:]:
            rows += _repeats(row[: row.find(b">")], b"rows", 1)
            if (last_value := row.rfind(b"office:value-type")) >= 0:
                used = row[: row.find(b">", last_value)]
                cells = used.count(b"<table:table-cell")
                width, height = max(width, _repeats(used, b"columns", cells)), rows
        area += width * height
    return area


def _repeats(xml: bytes, what: bytes, elements: int) -> int:
    counts = re.findall(rb"number-" + what + rb'-repeated="(\d{1,12})"', xml)
    return elements + sum(int(count) - 1 for count in counts)
