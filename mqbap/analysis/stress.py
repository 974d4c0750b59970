"""How a plan stands up to late arrivals and slow handling.

Each ship keeps her place, and her turn among the ships that share it. She berths at her planned
time or, if she cannot, as soon as the rules let her. All the simulated weeks run at once.
"""

from collections import defaultdict
from datetime import datetime
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from mqbap.analysis.plan_table import stays_of
from mqbap.model.base import Record
from mqbap.model.clock import MINUTE, round_up, to_minutes
from mqbap.model.cost import price
from mqbap.model.plan import Plan
from mqbap.model.rules import share_quay_space
from mqbap.model.scenario import Scenario
from mqbap.model.stay import Stay

Array = NDArray[Any]
Share = Annotated[float, Field(ge=0, le=1)]
NOBODY = -1


class Delays(Record):
    """Each ship is delayed with these chances, by an exponential amount with these means."""

    late_chance: Share = 0.3
    mean_late_hours: Annotated[float, Field(ge=0, le=240)] = 3
    slow_chance: Share = 0.3
    mean_slow_share: Annotated[float, Field(ge=0, le=5)] = 0.15
    weeks: Annotated[int, Field(ge=1, le=10_000)] = 1000
    seed: Annotated[int, Field(ge=0)] = 0


class Stress(NamedTuple):
    """`costs` has one entry a week. The other arrays have one per ship, averaged over the weeks."""

    stays: list[Stay]
    costs: Array
    chance_late: Array
    hours_held_up: Array
    hours_passed_on: Array
    chance_no_window: Array


def stress_test(
    scenario: Scenario, plan: Plan, delays: Delays, now: datetime | None = None
) -> Stress:
    stays, random = stays_of(scenario, plan), np.random.default_rng(delays.seed)
    shape = (len(stays), delays.weeks)

    def drawn(chance: float, mean: float) -> Array:
        return (random.random(shape) < chance) * random.exponential(mean, shape)

    late_min = np.rint(drawn(delays.late_chance, 60 * delays.mean_late_hours)).astype(np.int64)
    slow_share = drawn(delays.slow_chance, delays.mean_slow_share)
    for index, stay in enumerate(stays):
        fact = stay.ship.actual
        late_min[index] *= not fact and (now is None or stay.start >= now)
        slow_share[index] *= not fact.sailed if fact else now is None or stay.end > now
    return simulate(scenario, plan, late_min, slow_share)


def simulate(scenario: Scenario, plan: Plan, late_min: Array, slow_share: Array) -> Stress:
    """The delays have a row per ship in order of berthing, and a column per week."""
    stays, settings = stays_of(scenario, plan), scenario.settings
    weeks = _Weeks(scenario, stays, late_min.shape[1])
    costs = np.zeros(late_min.shape[1])
    result = Stress(stays, costs, *np.zeros((4, len(stays))))
    for index, stay in enumerate(stays):
        ship = stay.ship
        arrival = to_minutes(min(ship.eta, stay.start)) + late_min[index]
        minutes = np.rint((stay.end - stay.start) // MINUTE * (1 + slow_share[index])).astype(
            np.int64
        )
        start, culprit, held_min = weeks.berth(index, arrival, minutes)
        due = ship.due_min(settings)
        over_min = (start + minutes - due).clip(0) if due is not None else np.zeros_like(start)
        planned = price(ship, plan.by_ship[ship.id], settings)
        costs += planned.other_quay + planned.position
        for key, charged in (
            ("waiting", start - arrival),
            ("handling", minutes),
            ("late", over_min),
        ):
            costs += charged * ship.rate(f"{key}_cost_per_hour", settings) / 60
        result.chance_late[index] = (over_min > 0).mean()
        result.hours_held_up[index] = held_min.mean() / 60
        blamed = culprit != NOBODY
        np.add.at(result.hours_passed_on, culprit[blamed], held_min[blamed] / 60 / len(start))
        if ship.berthing_windows:
            last = max(to_minutes(window.end) for window in ship.berthing_windows)
            result.chance_no_window[index] = (start > last).mean()
    return result


class _Weeks:
    def __init__(self, scenario: Scenario, stays: list[Stay], count: int) -> None:
        self.scenario, self.stays = scenario, stays
        self.starts, self.ends = np.zeros((2, len(stays), count), np.int64)
        self.last_start, self.last_end = np.zeros((2, len(stays)), np.int64)
        self.on_quay: dict[str, list[int]] = defaultdict(list)

    def berth(self, index: int, arrival: Array, minutes: Array) -> tuple[Array, Array, Array]:
        """Her start, the ship that held her up, and for how long."""
        stay, settings = self.stays[index], self.scenario.settings
        planned = to_minutes(stay.start)
        ready = np.maximum(arrival, planned)
        start, culprit = ready.copy(), np.full(len(ready), NOBODY)
        before = self.on_quay[stay.quay.name]
        before[:] = [i for i in before if self.last_end[i] + settings.safety_time_min > planned]
        for other in () if stay.ship.actual else before:
            ahead = self.stays[other]
            # Two pinned ships may be planned closer than the margins. They keep what they have.
            if ahead.end <= stay.start and share_quay_space(
                ahead, stay, settings.safety_distance_m
            ):
                gap = min(settings.safety_time_min, (stay.start - ahead.end) // MINUTE)
                culprit[self.ends[other] + gap > start] = other
                start = np.maximum(start, self.ends[other] + gap)
        while not np.array_equal(start, allowed := self._allowed(index, start, minutes, culprit)):
            start = allowed
        self.starts[index], self.ends[index] = start, start + minutes
        self.last_start[index], self.last_end[index] = start.max(), (start + minutes).max()
        before.append(index)
        return start, culprit, np.where(culprit == NOBODY, 0, start - ready)

    def _allowed(self, index: int, start: Array, minutes: Array, culprit: Array) -> Array:
        """One pass over the grid, her windows, closures and the entrance."""
        stay, settings = self.stays[index], self.scenario.settings
        if stay.ship.actual:
            return start
        planned = to_minutes(stay.start)
        start = np.where(start > planned, round_up(start, settings.slot_min), start)  # type: ignore[arg-type]
        start = _in_a_window(stay, start)
        for closure in self.scenario.closures:
            if stay._replace(start=closure.start, end=closure.end).meets(closure):
                shut, reopened = to_minutes(closure.start), to_minutes(closure.end)
                needed_until = start + (minutes if closure.quay else 1)
                start = np.where((start < reopened) & (shut < needed_until), reopened, start)
        for other in np.flatnonzero(
            self.last_start[:index] + settings.safety_entrance_min > start.min()
        ):
            gap = min(settings.safety_entrance_min, planned - to_minutes(self.stays[other].start))
            clash = np.abs(start - self.starts[other]) < gap
            culprit[clash & (culprit == NOBODY)] = other
            start = np.where(clash, self.starts[other] + gap, start)
        return start


def _in_a_window(stay: Stay, start: Array) -> Array:
    """After her last window she berths regardless, and the result counts how often."""
    waits = [
        np.where(start <= to_minutes(w.end), (to_minutes(w.start) - start).clip(0), np.inf)
        for w in stay.ship.berthing_windows
    ]
    return (
        start + np.nan_to_num(np.min(waits, axis=0), posinf=0).astype(np.int64) if waits else start
    )
