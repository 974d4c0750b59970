"""The one step that turns a scenario's rules into the arrays of a `Problem`."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

import numpy as np

from mqbap.model.clock import to_minutes
from mqbap.model.plan import fixed_berthing
from mqbap.model.port import Quay
from mqbap.model.rules import Stay
from mqbap.model.scenario import Scenario
from mqbap.model.settings import Settings
from mqbap.model.ship import Ship
from mqbap.solvers.core.problem import (
    BLOCK,
    LANE,
    NEVER,
    OPTION,
    PERIOD,
    SHIP,
    Array,
    Problem,
    owners_of,
)


def compile_problem(scenario: Scenario, ships: list[Ship], now: datetime | None) -> Problem:
    """The problem of berthing `ships` around the scenario's pins and facts, from `now` on."""
    settings = scenario.settings
    pinned = [
        Stay.of(fixed_berthing(s, settings), scenario) for s in scenario.ships if s.fixed_place
    ]
    lanes = _lanes(scenario)
    rows, windows = _ship_rows(ships, settings)
    owners, options = _options(scenario, ships, lanes)
    ready = rows["eta"] if now is None else np.maximum(rows["eta"], to_minutes(now))
    options["earliest"] = (ready + -ready % settings.slot_min)[owners]
    options["latest"] = _last_starts(rows, windows)[owners]
    closed = _closed_times(scenario, pinned)
    blocks = _blocks(scenario, pinned, lanes)
    gap = settings.safety_entrance_min
    problem = Problem(rows, options, windows, closed, lanes, blocks, settings.slot_min, gap)
    return with_options(problem, owners, options)


def with_options(problem: Problem, owners: Array, options: Array) -> Problem:
    """The problem with these options, each ship's cheapest first. `owners` are ship indices."""
    order = np.lexsort((options["fixed_cost"], owners))
    owners, options = owners[order], options[order]
    ships, lanes, blocks = problem.ships.copy(), problem.lanes.copy(), problem.blocks
    ships["first_option"] = np.searchsorted(owners, np.arange(len(ships)))
    ships["end_option"] = np.searchsorted(owners, np.arange(len(ships)), side="right")
    users = np.bincount(options["lane"], minlength=len(lanes))
    rows = users + np.bincount(blocks["lane"], minlength=len(lanes))
    lanes["first"] = np.cumsum(rows) - rows
    lanes["usual"] = np.bincount(options["lane"], options["duration"], len(lanes)) / users.clip(1)
    np.maximum.at(lanes["longest"], options["lane"], options["duration"])
    np.maximum.at(lanes["longest"], blocks["lane"], blocks["end"] - blocks["start"])
    return problem._replace(ships=ships, options=options, lanes=lanes)


def charge_for_changes(problem: Problem, homes: Array, change_cost: float) -> Problem:
    """Add for each ship the option of staying exactly in `homes`, and a charge for the others."""
    options, owners = problem.options.copy(), owners_of(problem)
    housed = homes["option"] >= 0
    stays = options[homes["option"][housed]]
    stays["low"] = stays["high"] = homes["position"][housed]
    stays["earliest"] = stays["latest"] = homes["start"][housed]
    stays["is_home"] = True
    options["fixed_cost"][housed[owners]] += change_cost
    owners = np.concatenate([np.flatnonzero(housed), owners])
    return with_options(problem, owners, np.concatenate([stays, options]))


def _lanes(scenario: Scenario) -> Array:
    rows = []
    for index, quay in enumerate(scenario.quays):
        if quay.is_discrete:
            # A margin as long as the berth lets one ship in at a time (rule 9).
            rows += [(index, low, high, high - low, 0, 0, 0) for low, high in quay.stretches()]
        else:
            rows.append((index, 0, quay.length_m, scenario.settings.safety_distance_m, 0, 0, 0))
    return np.array(rows, LANE)


def _merged(periods: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(periods):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif start <= end:
            merged.append((start, end))
    return merged


def _ship_rows(ships: list[Ship], settings: Settings) -> tuple[Array, Array]:
    rows = []
    windows: list[tuple[int, int]] = []
    for ship in ships:
        first = len(windows)
        windows += _merged((to_minutes(w.start), to_minutes(w.end)) for w in ship.berthing_windows)
        due = ship.due_min(settings)
        facts = (to_minutes(ship.eta), NEVER if due is None else due, ship.length_m)
        waiting = ship.rate("waiting_cost_per_hour", settings) / 60
        late = ship.rate("late_cost_per_hour", settings) / 60
        rows.append((*facts, 0, 0, first, len(windows), waiting, late, 0))
    return np.array(rows, SHIP), np.array(windows, PERIOD)


def _last_starts(ships: Array, windows: Array) -> Array:
    last = np.full(len(ships), NEVER - 1)
    restricted = ships["end_window"] > ships["first_window"]
    last[restricted] = windows["end"][ships["end_window"][restricted] - 1]
    return last


def _options(scenario: Scenario, ships: list[Ship], lanes: Array) -> tuple[Array, Array]:
    """One option for each stretch of allowed quay that is long and deep enough (rules 2, 3, 7)."""
    settings = scenario.settings
    users = defaultdict(list)
    for index, ship in enumerate(ships):
        for quay in scenario.quays_for(ship):
            users[quay.name].append(index)
    needs = np.array([ship.needed_depth_m(settings) or 0 for ship in ships])
    lengths = np.array([ship.length_m for ship in ships], np.int64)
    prices = _Prices(ships, settings)
    owners, options = [np.zeros(0, np.int64)], [np.zeros(0, OPTION)]
    for quay_index, quay in enumerate(scenario.quays):
        allowed = np.array(users[quay.name], np.int64)
        priced = prices.at(quay)
        for (low, high), deep_enough in _stretches(quay, needs[allowed]).items():
            fitting = allowed[deep_enough & (lengths[allowed] <= high - low)]
            lane = np.flatnonzero((lanes["quay"] == quay_index) & (lanes["low"] <= low))[-1]
            rows, gap = priced[fitting], lanes["gap"][lane]
            rows["lane"], rows["low"], rows["high"] = lane, low, high - lengths[fitting]
            rows["width"] = lengths[fitting] + gap
            rows["share"] = 1 if quay.is_discrete else rows["width"] / (quay.length_m + gap)
            owners.append(fitting)
            options.append(rows)
    return np.concatenate(owners), np.concatenate(options)


def _stretches(quay: Quay, needs: Array) -> dict[tuple[int, int], Array]:
    """Each stretch of the quay, with a mask of the needed depths that it is a stretch for."""
    distinct = np.unique(needs) if any(s.depth_m for s in quay.sections()) else [None]
    found: dict[tuple[int, int], Array] = {}
    for need in distinct:
        for span in quay.stretches(need):
            mask = found.setdefault(span, np.zeros(len(needs), bool))
            mask |= True if need is None else needs == need
    return found


class _Prices:
    """Every ship's stay and costs, for one quay at a time."""

    def __init__(self, ships: list[Ship], settings: Settings) -> None:
        self.settings = settings
        self.particular = [(i, ship) for i, ship in enumerate(ships) if ship.handling_min_by_quay]
        self.stays = np.array([ship.stay_min(None, settings) for ship in ships], np.int64)
        self.preferred = np.array([ship.preferred_quay or "" for ship in ships], object)
        self.hourly = np.array([ship.rate("handling_cost_per_hour", settings) for ship in ships])
        self.surcharge = np.array([ship.rate("alternative_quay_cost", settings) for ship in ships])
        self.targets = np.array([ship.preferred_position_m or 0 for ship in ships], np.int64)
        self.has_target = np.array([s.preferred_position_m is not None for s in ships], bool)

    def at(self, quay: Quay) -> Array:
        rows = np.zeros(len(self.stays), OPTION)
        rows["stay"], rows["target"] = self.stays, self.targets
        for index, ship in self.particular:
            rows["stay"][index] = ship.stay_min(quay.name, self.settings)
        rows["duration"] = rows["stay"] + self.settings.safety_time_min
        at_home = (self.preferred == quay.name) | (self.preferred == "")
        rows["fixed_cost"] = rows["stay"] * self.hourly / 60 + self.surcharge * ~at_home
        rows["position_rate"] = self.settings.position_cost_per_m * (at_home & self.has_target)
        return rows


def _closed_times(scenario: Scenario, pinned: list[Stay]) -> Array:
    """Entrance closures (rule 6), and SE either side of each pinned ship's start (rule 5)."""
    periods = [(to_minutes(c.start), to_minutes(c.end)) for c in scenario.closures if not c.quay]
    if gap := scenario.settings.safety_entrance_min:
        periods += [(to_minutes(s.start) - gap + 1, to_minutes(s.start) + gap) for s in pinned]
    return np.array(_merged(periods), PERIOD)


def _blocks(scenario: Scenario, pinned: list[Stay], lanes: Array) -> Array:
    """Footprints of fixed ships (rules 10 and 11) and of quay closures (rule 6)."""
    time_min = scenario.settings.safety_time_min
    on_quay = defaultdict(list)
    for index, (quay, low, high, gap, *_) in enumerate(lanes.tolist()):
        on_quay[scenario.quays[quay].name].append((index, low, high, gap))

    def lanes_under(quay: str, from_m: int, to_m: int) -> list[tuple[int, int]]:
        return [(i, gap) for i, low, high, gap in on_quay[quay] if low < to_m and from_m < high]

    rows = []
    for stay in pinned:
        start, end = to_minutes(stay.start), to_minutes(stay.end) + time_min
        # A fact may lie off the quay's end, and SD still counts from her.
        reach = 0 if stay.quay.is_discrete else scenario.settings.safety_distance_m
        for lane, gap in lanes_under(stay.quay.name, stay.from_m - reach, stay.to_m + reach):
            rows.append((lane, start, end, stay.from_m, stay.to_m + gap))
    for closure in scenario.closures:
        if closure.quay:
            # No margin is kept around a closure, so it shrinks by what the footprints grew.
            low, high = closure.span_m(scenario.quay_by_name[closure.quay])
            start, end = to_minutes(closure.start) + time_min, to_minutes(closure.end)
            for lane, gap in lanes_under(closure.quay, low, high):
                rows.append((lane, start, end, low + gap, high))
    return np.sort(np.array(rows, BLOCK), order="start")
