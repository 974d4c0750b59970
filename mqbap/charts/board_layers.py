"""Draws what the board draws: ships, and what lies under and over them."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from mqbap.analysis.plan_table import rules_by_ship, ship_facts
from mqbap.analysis.status import LATE, ON_TIME, STATUS_COLOURS, WAITS, statuses
from mqbap.analysis.weak_spots import PASSES_ON
from mqbap.charts import style
from mqbap.charts.board_view import BY_KNOCK_ON, Panel, View, group_of
from mqbap.charts.crane_strip import crane_box, crane_work
from mqbap.charts.shapes import Box, Shape, Trace, bars, marks, rectangles
from mqbap.charts.style import text
from mqbap.model.checker import Report
from mqbap.model.clock import MINUTE, iso
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.stay import Stay
from mqbap.model.unchecked import unchecked_of

LETTER_PX, LINE_PX, LATE_STRIPE_PX, NAME_PAD_PX = 6, 16, 3, 4
# A long call id that would shrink below this is cut to its end, where ids differ.
LEAST_LEGIBLE, ID_TAIL = 0.8, 4
LEAST_WITH_CRANES = 0.55
WINDOWS_SHOWN = timedelta(days=10)
# Tides and repeating closures are drawn this far around the ships.
DRAWN_BEFORE, DRAWN_AFTER = timedelta(days=2), timedelta(days=7)
SHADE = "rgba(135,147,161,0.45)"


@dataclass
class Layers:
    scenario: Scenario
    report: Report
    view: View
    panels: dict[str, Panel]
    stays: list[Stay]
    px_per_min: float

    def __post_init__(self) -> None:
        times = [time for stay in self.stays for time in (stay.start, stay.end)]
        times = times or [self.view.now or datetime.now()]
        self.span = min(times) - DRAWN_BEFORE, max(times) + DRAWN_AFTER
        self.closures = self.scenario.closures_between(*self.span)
        self.broken = rules_by_ship(self.report)
        self.groups, self.colours = statuses(self.scenario, self.report), STATUS_COLOURS
        self.groups |= {
            key: mark for key, mark in self.view.marks.items() if key not in self.broken
        }
        if (by := self.view.colour_by) == BY_KNOCK_ON:
            self.groups = dict(self.view.passed_on)
            self.colours = dict(
                zip(PASSES_ON, (STATUS_COLOURS[s] for s in (LATE, WAITS, ON_TIME)), strict=True)
            )
        elif by != "status":
            self.groups = {stay.ship.id: group_of(stay.ship, by) for stay in self.stays}
            kinds = sorted(set(self.groups.values()))
            self.colours = {kind: style.FILLS[i % len(style.FILLS)] for i, kind in enumerate(kinds)}

    def traces(self) -> list[Trace]:
        """Return the board's traces, from the back to the front. Plotly draws bars behind lines."""
        fills = {stay.ship.id: self.colours[self.groups[stay.ship.id]] for stay in self.stays}
        layers = [self._closures(), self._reserved(), *self._ships()]
        layers += [crane_work(self.stays, self.panels, fills)]
        layers += [
            self._waits_to_sail(),
            self._names(),
            self._waits(),
            self._shifts(),
            *self._corner_marks(),
        ]
        # With no trace at all, Plotly would not draw the axes.
        return [{"hoverinfo": "skip"} | t for t in layers if t["x"]] or [bars("", [])]

    def shapes(self) -> list[Shape]:
        layers = [self._windows(), self._margins(), self._lateness(), *self._outlines()]
        return [shape for shape in layers if shape["path"]]

    def _is_pinned(self, ship: Ship) -> bool:
        return bool(ship.pin and not ship.actual and ship.id not in self.view.held)

    def _box(self, stay: Stay) -> Box:
        panel = self.panels[stay.quay.name]
        return stay.start, stay.end, panel.y(stay.from_m), panel.y(stay.to_m)

    def _ships(self) -> list[Trace]:
        """Return a trace for each colour, which is also its entry in the legend."""
        by_group: dict[str, list[Stay]] = {group: [] for group in self.colours}
        for stay in self.stays:
            by_group[self.groups[stay.ship.id]].append(stay)
        return [
            bars(text(group), map(self._box, stays))
            | {
                "ids": [stay.ship.id for stay in stays],
                "legendrank": 1,
                "showlegend": number < len(style.FILLS),
                "marker": {
                    "color": self.colours[group],
                    "line": {"color": style.INK, "width": 0.6},
                },
                "hovertext": [self._details(stay) for stay in stays],
                "hoverinfo": "text",
            }
            for number, (group, stays) in enumerate(by_group.items())
        ]

    def _names(self) -> Trace:
        """Write the names on invisible bars.

        These are taller than the ships, to allow for padding.
        """
        boxes = map(self._box, self.stays)
        taller = [
            (start, end, low - NAME_PAD_PX, high + NAME_PAD_PX) for start, end, low, high in boxes
        ]
        return bars("Names", taller) | {
            "ids": [stay.ship.id for stay in self.stays],
            "meta": "names",
            "showlegend": False,
            "marker": {"color": "rgba(0,0,0,0)", "line": {"width": 0}},
            "text": [self._label(stay) for stay in self.stays],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "constraintext": "inside",
            "textfont": {"color": style.INK, "size": 11},
        }

    def _label(self, stay: Stay) -> str:
        """Return the label on one line or two, whichever can have the larger letters."""
        first, *rest = stay.ship.label.split()
        start, end, low, high = self._box(stay)
        width = (end - start) / MINUTE * self.px_per_min

        def fit(lines: list[str]) -> float:
            widest = LETTER_PX * max(map(len, lines))
            return min(1, width / widest, (high - low) / (LINE_PX * len(lines)))

        layouts = [[" ".join([first, *rest])]] + ([[first, " ".join(rest)]] if rest else [])
        lines = max(layouts, key=fit)
        if stay.cranes:
            cranes = stay.quay.format_cranes(stay.cranes)
            with_cranes = max(([*each, cranes] for each in layouts), key=fit)
            # The ship's name comes first. The strip under the quay shows its cranes too.
            least = min(LEAST_WITH_CRANES, LEAST_LEGIBLE * fit(lines))
            lines = with_cranes if fit(with_cranes) >= least else lines
        if not stay.ship.name and fit(lines) < LEAST_LEGIBLE and len(stay.ship.id) > ID_TAIL + 1:
            lines = [f"…{stay.ship.id[-ID_TAIL:]}"]
        return "<br>".join(map(text, lines))

    def _details(self, stay: Stay) -> str:
        ship, cost = stay.ship, self.report.costs[stay.ship.id]
        lines = ship_facts(stay, cost)
        lines.append(
            f"Cost {self.scenario.money.format(cost.total)}"
            + (", pinned" if self._is_pinned(ship) else "")
        )
        lines += unchecked_of(ship, self.scenario)
        lines += [self.view.warnings[ship.id]] if ship.id in self.view.warnings else []
        if ship.id in self.broken:
            lines.append(f"Check: {', '.join(self.broken[ship.id])}")
        return "<br>".join([f"<b>{text(ship.dated_label)}</b>", *map(text, lines)])

    def _margins(self) -> Shape:
        """Draw half of SD on each side and ST after. Two margins may touch but not overlap."""
        settings, boxes = self.scenario.settings, []
        for stay in self.stays:
            half_m = 0 if stay.quay.is_discrete else settings.safety_distance_m / 2
            low, high = max(stay.from_m - half_m, 0), min(stay.to_m + half_m, stay.quay.length_m)
            y, free = self.panels[stay.quay.name].y, stay.end + settings.safety_time_min * MINUTE
            boxes.append((stay.start, free, y(low), y(high)))
        return rectangles("Safety margin", boxes, fillcolor=SHADE, layer="below")

    def _closures(self) -> Trace:
        closed = [
            (closure, panel, *closure.span_m(panel.quay))
            for closure in self.closures
            for name, panel in self.panels.items()
            if closure.quay in (None, name) and not closure.reserved_for
        ]
        boxes = [
            crane_box(p, p.quay.crane_numbers([c.crane])[0], c.start, c.end)
            if c.crane
            else (c.start, c.end, p.y(low), min(p.y(high), p.top))
            for c, p, low, high in closed
        ]
        shapes = ["x" if closure.quay else "|" for closure, *_ in closed]
        pattern = {
            "shape": shapes,
            "fgcolor": style.MID_GREY,
            "bgcolor": style.GRID,
            "size": 7,
            "solidity": 0.2,
        }
        return bars("Closed", boxes) | {
            "marker": {
                "color": style.MID_GREY,
                "pattern": pattern,
                "line": {"color": style.MID_GREY, "width": 1},
            },
            "hovertext": [text(closure.title) for closure, *_ in closed],
            "hoverinfo": "text",
        }

    def _reserved(self) -> Trace:
        windows = [
            (c, self.panels[c.quay])
            for c in self.closures
            if c.reserved_for and c.quay in self.panels
        ]
        spans = ((c, panel, *c.span_m(panel.quay)) for c, panel in windows)
        boxes = [(c.start, c.end, p.y(low), min(p.y(high), p.top)) for c, p, low, high in spans]
        return bars("Reserved", boxes) | {
            "marker": {
                "color": "rgba(86,180,233,0.1)",
                "line": {"color": style.SERIES[4], "width": 1.2},
            },
            "text": [text(", ".join(window.reserved_for)) for window, _ in windows],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textfont": {"color": style.MID_GREY, "size": 10},
            "hovertext": [text(window.title) for window, _ in windows],
            "hoverinfo": "text",
        }

    def _windows(self) -> Shape:
        ship = self.scenario.ship_by_id.get(self.view.selected or "")
        boxes = [
            (start, end, panel.bottom, panel.top)
            for name, panel in self.panels.items()
            if ship and ship.may_use(name)
            for start, end in self._times_to_berth(ship)
        ]
        edge = {"width": 0.5, "color": "#009E73"}
        return rectangles(
            "Her windows", boxes, fillcolor="rgba(0,158,115,0.22)", line=edge, layer="below"
        )

    def _times_to_berth(self, ship: Ship) -> list[tuple[datetime, datetime]]:
        span = (
            self.scenario.clock.minutes(ship.eta),
            self.scenario.clock.minutes(ship.eta + WINDOWS_SHOWN),
        )
        periods = self.scenario.periods_to_move(ship, "berthing", span)
        return [
            (self.scenario.clock.moment(start), self.scenario.clock.moment(end))
            for start, end in periods
            if end >= span[0]
        ]

    def _waits_to_sail(self) -> Trace:
        boxes = [(s.ready, *self._box(s)[1:]) for s in self.stays if s.end > s.ready]
        pattern = {"shape": "/", "fgcolor": style.INK, "size": 6, "solidity": 0.12}
        marker = {"color": "rgba(255,255,255,0.55)", "pattern": pattern | {"fillmode": "overlay"}}
        return bars("Waits to sail", boxes) | {"marker": marker}

    def _waits(self) -> Trace:
        """Draw a dotted line from each ship's ETA to its berthing, above the names."""
        xs: list[str | None] = []
        ys: list[float | None] = []
        for stay in self.stays:
            if stay.start > stay.ship.eta and not stay.ship.follows:
                start, _, low, high = self._box(stay)
                level = round(high - (high - low) / 7, 2)
                xs += [iso(stay.ship.eta)] * 2 + [iso(start), None]
                ys += [level - 5, level, level, None]
        line = {"color": style.MID_GREY, "width": 1.3, "dash": "2px,3px"}
        look = {"type": "scatter", "mode": "lines", "line": line}
        return look | {"name": "Waiting since ETA", "x": xs, "y": ys}

    def _shifts(self) -> Trace:
        """Draw a line from the end of each stay to the start of the one that follows it."""
        by_id = {stay.ship.id: stay for stay in self.stays}
        xs: list[str | None] = []
        ys: list[float | None] = []
        for stay in self.stays:
            if before := by_id.get(stay.ship.follows or ""):
                xs += [iso(before.end), iso(stay.start), None]
                ys += [*(sum(self._box(each)[2:]) / 2 for each in (before, stay)), None]
        line = {"color": style.SERIES[3], "width": 2}
        look = {"type": "scatter", "mode": "lines+markers", "line": line, "marker": {"size": 5}}
        return look | {"name": "Shifts", "x": xs, "y": ys}

    def _lateness(self) -> Shape:
        boxes = []
        for stay in self.stays:
            if late := self.report.costs[stay.ship.id].late_min * MINUTE:
                start, end, low, _ = self._box(stay)
                boxes.append((max(start, end - late), end, low, low + LATE_STRIPE_PX))
        return rectangles("After ETD", boxes, fillcolor="#8A2E00")

    def _outlines(self) -> list[Shape]:
        old = [self._box(stay) for stay in self.view.outlines if stay.quay.name in self.panels]
        selected = [self._box(stay) for stay in self.stays if stay.ship.id == self.view.selected]
        broken = [self._box(stay) for stay in self.stays if stay.ship.id in self.broken]
        return [
            rectangles("", broken, line={"color": style.ALERT, "width": 3}),
            rectangles("Was here", old, line={"color": style.FOCUS, "width": 2, "dash": "4px,3px"}),
            rectangles("", selected, line={"color": style.FOCUS, "width": 3.5}),
        ]

    def _corner_marks(self) -> list[Trace]:
        pinned = [(s.start, self._box(s)[3]) for s in self.stays if self._is_pinned(s.ship)]
        broken = [(s.end, self._box(s)[3]) for s in self.stays if s.ship.id in self.broken]
        unsure = [
            (s.end, self._box(s)[2])
            for s in self.stays
            if s.ship.id in self.view.warnings or unchecked_of(s.ship, self.scenario)
        ]
        return [
            marks("Assumed or not checked", unsure, "triangle-up", "#B36B00"),
            marks("Pinned", pinned, "diamond", style.INK),
            marks("Check", broken, "x", style.ALERT),
        ]
