"""Writes an edition as one web page that needs no network. The live link shows the same page."""

from datetime import datetime
from functools import cache
from pathlib import Path

from jinja2 import Environment, Template

from mqbap.files.edition import chart
from mqbap.files.edition.from_above import from_above
from mqbap.files.edition.movements import by_day
from mqbap.files.edition.record import Edition

CHART_WIDTH, LEAST_HEIGHT, HEIGHT_PER_QUAY = 900, 150, 88
FIRST_CHANGES = 4
_FOLDER = Path(__file__).parent
LIVE_SCRIPT = (_FOLDER / "live.js").read_text(encoding="utf-8")


@cache
def _template() -> Template:
    source = (_FOLDER / "page.html").read_text(encoding="utf-8")
    return Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(source)


def to_page(edition: Edition, now: datetime | None = None, live_at: str = "") -> bytes:
    """Return the plan as a web page.

    With `live_at`, which is the page's own address, it refreshes itself and offers the other
    formats.
    """
    quays = {call.quay for call in edition.calls} | {closure.quay for closure in edition.closures}
    least = sum(q.length_m * chart.LEAST_PER_M for q in edition.quays if q.name in quays)
    height = max(LEAST_HEIGHT, HEIGHT_PER_QUAY * len(quays - {None}) + chart.TOP, 1.4 * least)
    parts = {
        "sheets": list(chart.sheets(edition, CHART_WIDTH, height, now)),
        "first_changes": FIRST_CHANGES,
        "days": by_day(edition),
        "quays_now": from_above(edition, now) if now else "",
    }
    return (
        _template()
        .render(edition=edition, key=chart.KEY, live_at=live_at, script=LIVE_SCRIPT, **parts)
        .encode()
    )
