"""Anneals one congested corner of the plan at a time, with the rest held still.

A whole-plan anneal settles each corner by chance, and the next one loses the corners that came out
well. Here a corner is tried again and again, and only gains are kept.
"""

from threading import Lock
from time import perf_counter

import numpy as np

from mqbap.solvers.core.annealing import Walk, walked
from mqbap.solvers.core.decoding import WISHES_FIRST, decoded
from mqbap.solvers.core.problem import (
    EPSILON,
    Array,
    Problem,
    excess_cost,
    owners_of,
    total_cost,
)
from mqbap.solvers.ruin_recreate import heat, scope_between
from mqbap.solvers.run import Run

FEWEST_SHIPS, MOST_SHIPS = 18, 60
MOVES_PER_SHIP = 800
HOT_RANGE = (0.5, 3.0)
STEP_MOVES = 600
# How far past the corner its ships may be put off.
SPARE_STAYS = 4


def rework_hot_spots(run: Run, until: float, corners: float) -> None:
    """Until that elapsed time, at a pace that would let each thread try at least `corners`."""
    lock, most_seconds = Lock(), run.stopping.left_until(until) / corners

    def work(seed: int) -> None:
        random = np.random.default_rng(seed)
        while not run.is_over and (left := run.stopping.left_until(until)):
            before = run.best
            corner = _corner(run.problem, before, random)
            after = _annealed(run, before, corner, random, min(most_seconds, left))
            if total_cost(after) < total_cost(before) - EPSILON:
                with lock:
                    run.offer(_merged(run.problem, run.best, after, corner))
                    run.offer(after)

    run.in_parallel(work, run.seeds(run.workers))


def _corner(problem: Problem, spots: Array, random: np.random.Generator) -> Array:
    """A ship that is held up, and those nearest in time that want the same quays."""
    weights = excess_cost(problem, spots).clip(0) + EPSILON
    centre = int(random.choice(len(spots), p=weights / weights.sum()))
    owners, lanes, eta = owners_of(problem), problem.options["lane"], problem.ships["eta"]
    rivals = np.unique(owners[np.isin(lanes, lanes[owners == centre])])
    time = random.uniform(eta[centre], spots["start"][centre] + 1)
    distance = np.minimum(np.abs(eta[rivals] - time), np.abs(spots["start"][rivals] - time))
    nearest = rivals[np.argsort(distance)[: random.integers(FEWEST_SHIPS, MOST_SHIPS)]]
    return np.union1d(nearest, [centre])


def _annealed(
    run: Run, spots: Array, ships: Array, random: np.random.Generator, seconds: float
) -> Array:
    problem, best = run.problem, spots
    excess = excess_cost(problem, spots)[ships]
    scale = float(excess.sum() / max(1, (excess > EPSILON).sum()))
    hot = np.exp(random.uniform(*np.log(HOT_RANGE)))
    durations = (spots["end"] - spots["start"])[ships].clip(problem.entrance_gap)
    closes = spots["start"][ships].max() + SPARE_STAYS * durations.max()
    period = scope_between(problem, spots, int(problem.ships["eta"][ships].min()), int(closes))
    scope = period._replace(movable=ships)
    began, moves, cooled = perf_counter(), 0, 0.0
    while cooled < 1 and not run.is_over:
        how = Walk(STEP_MOVES, scale * heat(hot, cooled))
        spots, found = walked(problem, spots, how, int(random.integers(2**63)), scope)
        best, moves = min(best, found, key=total_cost), moves + STEP_MOVES
        cooled = max(moves / (MOVES_PER_SHIP * len(ships)), (perf_counter() - began) / seconds)
    return best


def _merged(problem: Problem, newest: Array, reworked: Array, ships: Array) -> Array:
    """The reworked corner in the plan that another thread may have improved meanwhile."""
    wishes = newest.copy()
    wishes[ships] = reworked[ships]
    return decoded(problem, wishes, WISHES_FIRST)
