"""A lower bound from relaxing each quay to a capacity in metres, and the entrance to one ship.

The capacities are priced instead of enforced (a Lagrangian relaxation). Any prices give a true
bound, and subgradient steps look for good ones.
"""

import numpy as np

from mqbap.model.clock import DAY_MIN, round_up
from mqbap.solvers.core.pricing import Market, shop
from mqbap.solvers.core.problem import Array, Problem, is_complete, total_cost
from mqbap.solvers.run import PROOF_GAP, Run

MOST_STEPS = 600
MOST_PRICES = 200_000
MOMENTS_PER_STAY = 50
IDLE_GAP_MIN = 3 * DAY_MIN


def raise_capacity_bound(run: Run, until: float) -> None:
    if run.is_over or not is_complete(run.best):
        return
    ships, stopping = run.problem.ships, run.stopping
    ends = run.best["end"]
    idle = ships["eta"][1:] > np.maximum.accumulate(ends)[:-1] + IDLE_GAP_MIN
    bound, waiting = 0.0, len(ships)
    for spell in np.split(np.arange(len(ships)), np.flatnonzero(idle) + 1):
        own_until = stopping.elapsed + stopping.left_until(until) * len(spell) / waiting
        bound += _bound_for(run, spell, int(ends[spell].max()), own_until)
        waiting -= len(spell)
    run.raise_bound(bound)


def _bound_for(run: Run, ships: Array, end: int, until: float) -> float:
    problem, target = run.problem, total_cost(run.best[ships])
    best = float(problem.ships["alone_cost"][ships].sum())
    if target - best < PROOF_GAP:
        return best
    origin = int(problem.ships["eta"][ships].min()) // problem.slot * problem.slot
    stay = problem.options["duration"][run.best["option"][ships]].mean()
    step = max(stay / MOMENTS_PER_STAY, (end - origin) * (len(problem.lanes) + 1) / MOST_PRICES)
    step = max(problem.slot, int(step) // problem.slot * problem.slot)
    supply = _supply(problem, origin, step, round_up(end - origin, step) // step)
    rents, direction = np.zeros_like(supply), np.zeros_like(supply)
    totals = np.zeros((len(supply), supply.shape[1] + 1))
    boldness, idle_steps = 0.5, 0
    for _ in range(MOST_STEPS):
        if not run.stopping.left_until(until) or boldness < 0.002 or target - best < PROOF_GAP:
            break
        np.cumsum(rents, axis=1, out=totals[:, 1:])
        market = Market(origin, step, totals, np.zeros_like(totals))
        value = shop(problem, ships, market) - float((rents * supply).sum())
        best, idle_steps = (value, 0) if value > best else (best, idle_steps + 1)
        if idle_steps > 8:
            boldness, idle_steps = boldness * 0.6, 0
        shortage = market.demand_change.cumsum(axis=1)[:, :-1] - supply
        direction = 0.7 * direction + 0.3 * shortage
        direction[(rents == 0) & (direction < 0)] = 0
        if (size := float((direction * direction).sum())) < 1e-12:
            break
        rents = (rents + boldness * 0.3 * (target - value) / size * direction).clip(0)
    return best


def _supply(problem: Problem, origin: int, step: int, moments: int) -> Array:
    """The share of each lane that no block covers at each moment, then the entrance."""
    lanes = problem.lanes
    supply = np.ones((len(lanes) + 1, moments))
    covered_to = np.zeros((len(lanes), moments), np.int64) + lanes["low"][:, None]
    for lane, start, end, low, high, *_ in np.sort(problem.blocks, order="low").tolist():
        span = lanes["high"][lane] - lanes["low"][lane]
        if lanes["gap"][lane] >= span:
            continue  # A ship's share of such a lane is not measured in metres.
        when = slice(*(max(0, -((origin - time) // step)) for time in (start, end)))
        high = min(high, lanes["high"][lane] + lanes["gap"][lane])
        newly = (high - covered_to[lane, when].clip(low)).clip(0)
        supply[lane, when] -= newly / (span + lanes["gap"][lane])
        covered_to[lane, when] = covered_to[lane, when].clip(high)
    return supply
