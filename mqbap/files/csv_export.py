"""The plan as CSV."""

import csv
import io
from datetime import datetime
from typing import Any

from mqbap.analysis.plan_table import PLAN_COLUMNS
from mqbap.model.clock import iso


def plan_to_csv(rows: list[dict[str, Any]], caution: str | None) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    if caution:
        writer.writerow([caution])
    writer.writerow(PLAN_COLUMNS)
    writer.writerows([_cell(row[column]) for column in PLAN_COLUMNS] for row in rows)
    # The byte-order mark makes Excel read accents rightly.
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, datetime):
        return iso(value).replace("T", " ")
    # A spreadsheet would run such a text as a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value
