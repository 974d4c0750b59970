import io
import zipfile

import pytest
import xlsxwriter

from mqbap import InputError
from mqbap.files.intake.arrivals import Choices
from mqbap.files.reading import load, read_port
from mqbap.files.sheets import read_sheets
from tests.builders import ROOT, at


def archive(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)
    return buffer.getvalue()


def far_flung_workbook():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "ETA")
        sheet.write("XFD1048576", 1)
    return buffer.getvalue()


ENDLESS_ODS = (
    '<table:table ><table:table-row table:number-rows-repeated="900000">'
    '<table:table-cell table:number-columns-repeated="900" office:value-type="float"/>'
)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"a," * 11_000_000, "limit of 20 MB"),
        (lambda: b"a,b\n" * 600_000, "limit of 1,000,000 cells"),
        (lambda: archive(big=bytes(101 * 2**20)), "unpacks to over the limit of 100 MB"),
        (far_flung_workbook, "limit of 1,000,000 cells"),
        (lambda: archive(**{"content.xml": ENDLESS_ODS}), "limit of 1,000,000 cells"),
        (lambda: far_flung_workbook()[:900], "damaged"),
        (lambda: archive(letter="Dear Sir"), "not a spreadsheet"),
        (lambda: b"<html><table>", "save it as xlsx"),
    ],
)
def test_files_that_are_too_large_or_no_table_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        read_sheets(make(), "week.xlsx")


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_formats(suffix):
    (ship,) = load(ROOT / "tests/files/samples" / f"one-call.{suffix}", Choices()).scenario.ships
    assert (ship.name, ship.length_m, ship.eta, ship.handling_min) == (
        "Île de Ré",
        139,
        at(5.5),
        1485,
    )


def test_a_port_may_be_a_plain_table():
    port = read_port(b"Quay;Quay length (m);Depth\nNorth;1.200;11,5\nSouth;300,9;--\n", "port.csv")
    assert [(q.name, q.length_m, q.depth_m) for q in port.quays] == [
        ("North", 1200, 11.5),
        ("South", 300, None),
    ]
