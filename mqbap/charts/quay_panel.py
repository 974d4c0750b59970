"""One quay's part of the board: time runs across, and metres of quay run up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from mqbap.analysis.plan_table import rules_by_ship, ship_facts
from mqbap.analysis.status import STATUS_COLOURS, statuses
from mqbap.charts import style
from mqbap.charts.style import text
from mqbap.model.checker import Report
from mqbap.model.clock import MINUTE, iso
from mqbap.model.cost import say_money
from mqbap.model.port import Quay
from mqbap.model.rules import Stay
from mqbap.model.scenario import Scenario

Trace = dict[str, Any]
Box = tuple[datetime, datetime, float, float]
LETTER_PX, LINE_PX = 6, 16


@dataclass(frozen=True)
class View:
    """What to show. `outlines` are places where ships used to lie."""

    quays: Sequence[str] = ()
    day: datetime | None = None
    days: int = 2
    colour_by: str = "status"
    selected: str | None = None
    outlines: Sequence[Stay] = ()
    now: datetime | None = None
    height: int = 640
    draw_all: bool = False


class Palette:
    def __init__(self, scenario: Scenario, report: Report, colour_by: str) -> None:
        self.broken = rules_by_ship(report)
        self.groups, self.colours = statuses(report), STATUS_COLOURS
        if colour_by == "type":
            self.groups = {ship.id: ship.type or "No type" for ship in scenario.ships}
            kinds = sorted(set(self.groups.values()))
            self.colours = {kind: style.FILLS[i % len(style.FILLS)] for i, kind in enumerate(kinds)}

    def legend(self, traces: list[Trace]) -> list[Trace]:
        """A swatch for each colour in use. Of the other traces, the first of each name is listed."""
        for trace in {trace["name"]: trace for trace in reversed(traces)}.values():
            trace["showlegend"] = trace["name"] not in ("ships", "selected")
        used = set(self.groups.values())
        return [
            {
                "type": "scatter",
                "mode": "markers",
                "x": [None],
                "y": [None],
                "name": text(group),
                "legendrank": 1,
                "marker": {"symbol": "square", "size": 12, "color": colour},
            }
            for group, colour in list(self.colours.items())[: len(style.FILLS)]
            if group in used
        ]


@dataclass
class QuayPanel:
    scenario: Scenario
    report: Report
    view: View
    palette: Palette
    quay: Quay
    number: int
    px_per_m: float
    px_per_min: float

    @property
    def y(self) -> str:
        return f"y{self.number}" if self.number > 1 else "y"

    def axis(self, bottom: float, top: float) -> dict[str, Any]:
        length_m = self.quay.length_m
        ticks: dict[str, Any] = {"nticks": max(3, int(length_m * self.px_per_m / 28))}
        if self.quay.berths:
            edges = {edge for berth in self.quay.berths for edge in (berth.from_m, berth.to_m)}
            ticks = {"tickvals": sorted(edges), "gridcolor": style.MID_GREY, "griddash": "dash"}
        fixed = {"range": [0, length_m], "fixedrange": True, "automargin": False, "anchor": "x"}
        return style.axis(
            domain=[bottom, top], ticksuffix=" m", tickfont={"size": 10}, **fixed, **ticks
        )

    def annotations(self, top: float) -> list[dict[str, Any]]:
        quay, at_edge = self.quay, {"xref": "paper", "showarrow": False}
        depth = f", {quay.depth_m:g} m deep" if quay.depth_m else ""
        title = f"<b>{text(quay.name)}</b>  {quay.length_m} m{depth}"
        heading = {
            "text": title,
            "x": 0,
            "xanchor": "left",
            "y": top,
            "yref": "paper",
            "yanchor": "bottom",
        }
        berths = [
            {
                "text": text(b.name),
                "x": 1,
                "xanchor": "right",
                "y": (b.from_m + b.to_m) / 2,
                "yref": self.y,
                "font": {"size": 10},
            }
            for b in quay.berths
        ]
        return [note | at_edge for note in (heading, *berths)]

    def traces(self, stays: list[Stay]) -> list[Trace]:
        """From the back to the front. The ships' trace stays even when empty, to hold the panel."""
        # Plotly draws every bar below every line, so what must lie under a ship is a bar too.
        behind = [self._margins(stays), self._closures()]
        in_front = [self._windows(), self._waits(stays), self._lateness(stays), self._outlines()]
        in_front += self._marks(stays)
        traces = [
            *(t for t in behind if t["x"]),
            self._ships(stays),
            *(t for t in in_front if t["x"]),
        ]
        return [{"yaxis": self.y, "showlegend": False, "hoverinfo": "skip"} | t for t in traces]

    def _ships(self, stays: list[Stay]) -> Trace:
        palette, ids = self.palette, [stay.ship.id for stay in stays]
        edge = {
            "color": [style.ALERT if key in palette.broken else style.INK for key in ids],
            "width": [3 if key in palette.broken else 0.6 for key in ids],
        }
        return _bars("ships", (_box(stay) for stay in stays)) | {
            "ids": ids,
            "marker": {
                "color": [palette.colours[palette.groups[key]] for key in ids],
                "line": edge,
            },
            "text": [self._label(stay) for stay in stays],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "constraintext": "inside",
            "textfont": {"color": style.INK, "size": 11},
            "hovertext": [self._details(stay) for stay in stays],
            "hoverinfo": "text",
        }

    def _label(self, stay: Stay) -> str:
        """On one line or two, whichever Plotly must shrink less in the opening view."""
        first, *rest = stay.ship.label.split()
        width = (stay.end - stay.start) / MINUTE * self.px_per_min
        height = stay.ship.length_m * self.px_per_m

        def fit(lines: list[str]) -> float:
            widest = LETTER_PX * max(map(len, lines))
            return min(1, width / widest, height / (LINE_PX * len(lines)))

        layouts = [[" ".join([first, *rest])]] + ([[first, " ".join(rest)]] if rest else [])
        return "<br>".join(map(text, max(layouts, key=fit)))

    def _details(self, stay: Stay) -> str:
        ship, cost = stay.ship, self.report.costs[stay.ship.id]
        lines = ship_facts(stay, cost)
        lines.append(f"Cost {say_money(cost.total)}" + (", pinned" if ship.pin else ""))
        if ship.id in self.palette.broken:
            lines.append(f"Check: {', '.join(self.palette.broken[ship.id])}")
        return "<br>".join([f"<b>{text(ship.full_label)}</b>", *map(text, lines)])

    def _margins(self, stays: list[Stay]) -> Trace:
        """Half of SD on each side and ST after, so that two margins may touch but not overlap."""
        settings = self.scenario.settings
        half_m = 0 if self.quay.is_discrete else settings.safety_distance_m / 2
        after = settings.safety_time_min * MINUTE
        boxes = ((s.start, s.end + after, s.from_m - half_m, s.to_m + half_m) for s in stays)
        return _bars("Safety margin", boxes) | {"marker": {"color": "rgba(135,147,161,0.45)"}}

    def _closures(self) -> Trace:
        closures = [c for c in self.scenario.closures if c.quay in (None, self.quay.name)]
        pattern = {
            "shape": ["x" if c.quay else "|" for c in closures],
            "fgcolor": style.MID_GREY,
            "bgcolor": "rgba(135,147,161,0.15)",
            "size": 7,
            "solidity": 0.2,
        }
        return _bars("Closed", ((c.start, c.end, *c.span_m(self.quay)) for c in closures)) | {
            "marker": {
                "color": style.MID_GREY,
                "pattern": pattern,
                "line": {"color": style.MID_GREY, "width": 1},
            },
            "hovertext": [text(f"T{str(closure)[1:]}") for closure in closures],
            "hoverinfo": "text",
        }

    def _windows(self) -> Trace:
        ship = self.scenario.ship_by_id.get(self.view.selected or "")
        windows = ship.berthing_windows if ship and ship.may_use(self.quay.name) else ()
        boxes = ((w.start, w.end, 0, self.quay.length_m) for w in windows)
        return _rectangles("Her windows", boxes) | {
            "fill": "toself",
            "fillcolor": "rgba(0,158,115,0.22)",
            "line": {"width": 0.5, "color": "#009E73"},
        }

    def _waits(self, stays: list[Stay]) -> Trace:
        waiting = [stay for stay in stays if stay.start > stay.ship.eta]
        return {
            "type": "scatter",
            "name": "Waiting since ETA",
            "mode": "lines+markers",
            "x": [x for stay in waiting for x in (iso(stay.ship.eta), iso(stay.start), None)],
            "y": [y for s in waiting for y in ((s.from_m + s.to_m) / 2,) * 2 + (None,)],
            "line": {"color": style.MID_GREY, "width": 1.5, "dash": "dot"},
            "marker": {
                "size": [5, 0, 0] * len(waiting),
                "color": style.MID_GREY,
                "opacity": 1,
                "line": {"width": 0},
            },
        }

    def _lateness(self, stays: list[Stay]) -> Trace:
        late = ((stay, self.report.costs[stay.ship.id].late_min * MINUTE) for stay in stays)
        boxes = (
            (
                max(stay.start, stay.end - over),
                stay.end,
                stay.from_m,
                stay.from_m + min(3 / self.px_per_m, stay.ship.length_m / 3),
            )
            for stay, over in late
            if over
        )
        return _rectangles("After ETD", boxes) | {
            "fill": "toself",
            "fillcolor": "#8A2E00",
            "line": {"width": 0},
        }

    def _outlines(self) -> Trace:
        boxes = (_box(stay) for stay in self.view.outlines if stay.quay.name == self.quay.name)
        return _rectangles("Was here", boxes) | {
            "line": {"color": style.FOCUS, "width": 1.5, "dash": "dash"}
        }

    def _marks(self, stays: list[Stay]) -> list[Trace]:
        def corners(
            name: str, points: list[tuple[datetime, int]], symbol: str, colour: str
        ) -> Trace:
            marker = {
                "symbol": symbol,
                "size": 10,
                "color": colour,
                "line": {"color": "white", "width": 1},
            }
            xy = {"x": [iso(time) for time, _ in points], "y": [metres for _, metres in points]}
            return {
                "type": "scatter",
                "mode": "markers",
                "name": name,
                "marker": marker,
                "cliponaxis": False,
            } | xy

        pinned = [(stay.start, stay.to_m) for stay in stays if stay.ship.pin]
        broken = [(stay.end, stay.to_m) for stay in stays if stay.ship.id in self.palette.broken]
        selected = (_box(stay) for stay in stays if stay.ship.id == self.view.selected)
        return [
            _rectangles("selected", selected) | {"line": {"color": style.FOCUS, "width": 3.5}},
            corners("Pinned", pinned, "diamond", style.INK),
            corners("Check", broken, "x", style.ALERT),
        ]


def _box(stay: Stay) -> Box:
    return stay.start, stay.end, stay.from_m, stay.to_m


def _bars(name: str, boxes: Iterable[Box]) -> Trace:
    boxes = list(boxes)
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "base": [iso(start) for start, *_ in boxes],
        "x": [(end - start) // timedelta(milliseconds=1) for start, end, *_ in boxes],
        "y": [(low + high) / 2 for *_, low, high in boxes],
        "width": [high - low for *_, low, high in boxes],
    }


def _rectangles(name: str, boxes: Iterable[Box]) -> Trace:
    """Many rectangles as one line, which draws far faster than as shapes."""
    xs: list[str | None] = []
    ys: list[float | None] = []
    for start, end, low, high in boxes:
        xs += [iso(start), iso(end), iso(end), iso(start), iso(start), None]
        ys += [low, low, high, high, low, None]
    return {"type": "scatter", "mode": "lines", "name": name, "x": xs, "y": ys}
