"""What each ship could still do in a plan no dearer than a known one. Times are in slots."""

import math
from typing import NamedTuple

from mqbap.solvers.core.problem import EPSILON, NEVER, Array, Problem


class Choice(NamedTuple):
    """An option, with its start times cut to those that the ship can afford."""

    row: int
    lane: int
    low: int
    high: int
    first: int
    last: int
    stay_min: int
    duration_min: int
    slots: int
    width: int
    target: int
    fixed_cost: float
    position_rate: float


class Call(NamedTuple):
    """One ship's choices, and the runs of slots in which she may start."""

    ship: int
    choices: list[Choice]
    openings: list[tuple[int, int]]
    first: int
    last: int
    clear_by: int


def horizon(problem: Problem, ships: Array) -> int:
    """A start time by which some best plan has berthed them all, even one after another."""
    ready, turns = 0 - NEVER, 0
    for ship in problem.ships[ships]:
        options = problem.options[ship["first_option"] : ship["end_option"]]
        last_given = options["latest"][options["latest"] < NEVER - 1]
        ready = max(ready, options["earliest"].max(), *last_given)
        turns += max(options["duration"].max(), problem.entrance_gap) + problem.slot
    # Closures and pinned ships delay the queue only if it reaches them.
    hindrances = problem.blocks[["start", "end"]].tolist() + problem.closed.tolist()
    for start, end in sorted(hindrances):
        if start <= ready + 2 * turns:
            ready = max(ready, end)
    return int(ready + turns)


def call_for(problem: Problem, index: int, most_cost: float, latest: int) -> Call:
    ship, slot, choices = problem.ships[index], problem.slot, []
    for row in range(ship["first_option"], ship["end_option"]):
        option = dict(
            zip(problem.options.dtype.names or (), problem.options[row].item(), strict=True)
        )
        spare = most_cost - option["fixed_cost"] + EPSILON
        last = min(option["latest"], latest, _last_affordable(ship, option["stay"], spare))
        low, high = option["low"], option["high"]
        if option["position_rate"] and spare >= 0:
            reach = math.floor(min(spare / option["position_rate"], NEVER))
            low, high = max(low, option["target"] - reach), min(high, option["target"] + reach)
        if last >= option["earliest"] and low <= high:
            times = (option["earliest"] // slot, int(last // slot))
            lengths = (option["stay"], option["duration"], -(-option["duration"] // slot))
            prices = (option["target"], option["fixed_cost"], option["position_rate"])
            place = (row, option["lane"], low, high)
            choices.append(Choice(*place, *times, *lengths, option["width"], *prices))
    openings = _openings(problem, ship, min(c.first for c in choices), max(c.last for c in choices))
    clear_by = max(min(choice.last, openings[-1][1]) + choice.slots for choice in choices)
    return Call(index, choices, openings, openings[0][0], openings[-1][1], clear_by)


def _last_affordable(ship: Array, stay_min: int, spare: float) -> float:
    waiting, late = float(ship["waiting_rate"]), float(ship["late_rate"])
    eta, on_time = int(ship["eta"]), int(ship["due"]) - stay_min
    if spare < 0:
        return -NEVER
    last = eta + spare / waiting if waiting else math.inf
    if last > on_time and late:
        last = on_time + (spare - (on_time - eta) * waiting) / (waiting + late)
    return last + 1e-4


def _openings(problem: Problem, ship: Array, first: int, last: int) -> list[tuple[int, int]]:
    slot = problem.slot
    windows = problem.windows[ship["first_window"] : ship["end_window"]].tolist()
    closed, runs = problem.closed, []
    for start, end in windows or [(first * slot, last * slot)]:
        start, end = max(start, first * slot), min(end, last * slot)
        for shut, reopened in closed[(closed["end"] > start) & (closed["start"] <= end)].tolist():
            runs.append((start, shut - 1))
            start = reopened
        runs.append((start, end))
    return [
        (-(-start // slot), end // slot) for start, end in runs if -(-start // slot) <= end // slot
    ]
