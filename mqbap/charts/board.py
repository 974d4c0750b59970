"""The space-time charts: one per quay, on a shared time axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from mqbap.analysis.plan_table import stays_of
from mqbap.charts import style
from mqbap.charts.quay_panel import Palette, QuayPanel, View
from mqbap.model.checker import Report
from mqbap.model.clock import MINUTE, iso
from mqbap.model.plan import Plan
from mqbap.model.port import Quay
from mqbap.model.rules import Stay
from mqbap.model.scenario import Scenario, main_season

AXIS_PX, LEGEND_PX, TITLE_PX, LEAST_QUAY_PX = 52, 44, 22, 56
LEAST_PX_PER_M, MOST_PX_PER_M = 0.14, 0.7
USUAL_WIDTH_PX = 950
# Beyond this many ships a browser redraws slowly, so only a stretch of days is drawn.
MOST_SHIPS_DRAWN = 350
MOST_QUAYS_AT_ONCE = 12
LONGEST_OPENING_VIEW = timedelta(days=16)
EDGE = timedelta(hours=3)


@dataclass
class Board:
    figure: style.Figure
    quays: list[Quay]
    drawn: list[Stay]
    hidden: int


def board(scenario: Scenario, plan: Plan, report: Report, view: View) -> Board:
    quays = [quay for quay in scenario.quays if not view.quays or quay.name in view.quays]
    names = {quay.name for quay in quays}
    stays = [stay for stay in stays_of(scenario, plan) if stay.quay.name in names]
    opening = _opening_view(stays, view)
    drawn = stays if view.draw_all else _nearest(stays, *opening)
    heights = _heights(quays, view.height)
    total = sum(heights) + TITLE_PX * len(quays)
    palette = Palette(scenario, report, view.colour_by)
    traces, notes = list[dict[str, Any]](), list[dict[str, Any]]()
    layout: dict[str, Any] = {}
    top = 1.0
    for number, (quay, height) in enumerate(zip(quays, heights, strict=True), 1):
        lying = [stay for stay in drawn if stay.quay is quay]
        scale = (height / quay.length_m, USUAL_WIDTH_PX * MINUTE / (opening[1] - opening[0]))
        panel = QuayPanel(scenario, report, view, palette, quay, number, *scale)
        top -= TITLE_PX / total
        layout[f"yaxis{number if number > 1 else ''}"] = panel.axis(
            max(0, top - height / total), top
        )
        traces += panel.traces(lying)
        notes += panel.annotations(top)
        top -= height / total
    if view.now:
        notes.append(
            {
                "x": iso(view.now),
                "y": 1,
                "yref": "paper",
                "yanchor": "top",
                "xanchor": "left",
                "text": "<b>Now</b>",
                "showarrow": False,
            }
        )
    figure = style.figure(
        traces + palette.legend(traces),
        total + AXIS_PX + LEGEND_PX,
        xaxis=_time_axis(*opening),
        annotations=notes,
        shapes=[_now_line(view.now)] if view.now else [],
        margin={"l": 44, "r": 8, "t": AXIS_PX, "b": LEGEND_PX, "autoexpand": False},
        plot_bgcolor="rgba(135,147,161,0.08)",
        legend={
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yanchor": "top",
            "itemclick": False,
            "itemdoubleclick": False,
            "font": {"size": 11},
        },
        barmode="overlay",
        dragmode="pan",
        hovermode="closest",
        hoverlabel={"align": "left"},
        **layout,
    )
    return Board(figure, quays, drawn, len(stays) - len(drawn))


def _opening_view(stays: Sequence[Stay], view: View) -> tuple[datetime, datetime]:
    if view.day:
        return view.day - EDGE, view.day + timedelta(days=view.days) + EDGE
    season = main_season(stay.start for stay in stays)
    if not season:
        return datetime.now(), datetime.now() + timedelta(days=7)
    busy = [stay for stay in stays if season[0] <= stay.start <= season[-1]]
    first, last = season[0], max(stay.end for stay in busy)
    if last - first > LONGEST_OPENING_VIEW:
        last = first + timedelta(days=7)
    return first - EDGE, last + EDGE


def _nearest(stays: list[Stay], first: datetime, last: datetime) -> list[Stay]:
    if len(stays) <= MOST_SHIPS_DRAWN:
        return stays
    return sorted(stays, key=lambda stay: max(stay.start - last, first - stay.end))[
        :MOST_SHIPS_DRAWN
    ]


def _heights(quays: Sequence[Quay], wanted_px: int) -> list[int]:
    """One scale for all quays, as near to the wanted height as keeps ships legible."""
    room = wanted_px - AXIS_PX - LEGEND_PX - TITLE_PX * len(quays)
    scale = min(max(room / sum(quay.length_m for quay in quays), LEAST_PX_PER_M), MOST_PX_PER_M)
    return [min(max(round(quay.length_m * scale), LEAST_QUAY_PX), 900) for quay in quays]


def _time_axis(first: datetime, last: datetime) -> dict[str, Any]:
    day_ms = 86_400_000
    return style.axis(
        type="date",
        range=[iso(first), iso(last)],
        side="top",
        anchor="free",
        position=1,
        automargin=False,
        nticks=14,
        tickangle=0,
        tickformatstops=[
            {"dtickrange": [None, day_ms - 1], "value": "%H:%M\n%a %-d %b"},
            {"dtickrange": [day_ms - 1, None], "value": "%a %-d %b"},
        ],
    )


def _now_line(now: datetime) -> dict[str, Any]:
    line = {"color": style.FOCUS, "width": 2}
    return {
        "type": "line",
        "x0": iso(now),
        "x1": iso(now),
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "line": line,
    }
