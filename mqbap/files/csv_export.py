"""The plan as CSV."""

import csv
import io
from datetime import datetime
from typing import Any

from mqbap.analysis.plan_table import plan_columns
from mqbap.model.clock import iso
from mqbap.model.scenario import Scenario


def plan_to_csv(scenario: Scenario, rows: list[dict[str, Any]], caution: str | None) -> bytes:
    text, columns = io.StringIO(), plan_columns(scenario)
    # Doubts take a last column, so that a program still finds the headers on the first line.
    doubts = [" ".join(scenario.doubts)] if scenario.doubts else []
    writer = csv.writer(text)
    if caution:
        writer.writerow([caution])
    writer.writerow(map(_cell, columns + ["To check"] * len(doubts)))
    for number, row in enumerate(rows):
        cells = [row[column] for column in columns] + (
            doubts if number == 0 else [""] * len(doubts)
        )
        writer.writerow(map(_cell, cells))
    # The byte-order mark makes Excel read accents rightly.
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, datetime):
        return iso(value).replace("T", " ")
    # A spreadsheet would run such a text as a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value
