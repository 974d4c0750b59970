"""Simulated annealing over ruin-and-recreate moves, on all cores.

A short horizon is searched by rival chains, of which the leader is copied now and then. A long one
is cut into periods that threads search side by side, so a move never sees more than one period.
"""

from itertools import pairwise
from time import perf_counter

import numpy as np

from mqbap.solvers.core.annealing import Scope, Walk, walked
from mqbap.solvers.core.problem import (
    EPSILON,
    NEVER,
    UNPLACED_COST,
    Array,
    Problem,
    excess_cost,
    is_complete,
    total_cost,
)
from mqbap.solvers.run import Run
from mqbap.solvers.structure import has_cranes

# Temperatures, as shares of what a delayed ship typically pays.
HOT, WARM, COLD = 0.5, 0.05, 0.04
# With cranes, good plans lie behind higher walls.
CRANE_HEAT = 4
QUEUE_SHARE = 0.15
# A long horizon has no moves to spare for whole queues, and reorders them by heat instead.
LONG_HORIZON_HEAT = 1.2
# Over this last share of a run, the temperature falls on to zero.
QUENCH_SHARE = 0.15
SHIPS_PER_PERIOD = 180
# Short enough to cool smoothly and to stop on time.
ROUND_SECONDS = 0.02
COUNTED_ROUND_MOVES = 1000
LEADER_COPIES = 12
# With a set number of iterations, the plan must not depend on the machine's cores.
COUNTED_CHAINS = 2


def typical_excess(problem: Problem, spots: Array) -> float:
    excess = excess_cost(problem, spots)
    delayed = excess[(excess > EPSILON) & (excess < UNPLACED_COST / 2)]
    return float(delayed.mean()) if len(delayed) else 1.0


def heat(hot: float, cooled: float) -> float:
    """The temperature at this share of the way through a run."""
    return float(hot * (COLD / hot) ** cooled * min(1, (1 - cooled) / QUENCH_SHARE))


def walk_at(problem: Problem, moves: int, temperature: float) -> Walk:
    temperature *= CRANE_HEAT if has_cranes(problem) else 1
    if len(problem.ships) >= 2 * SHIPS_PER_PERIOD:
        return Walk(moves, LONG_HORIZON_HEAT * temperature)
    return Walk(moves, temperature, queue_share=QUEUE_SHARE)


def anneal(run: Run, moves: float, until: float, hot: float = HOT) -> None:
    """Cool from the best plan, over `moves` moves per chain or until that elapsed time."""
    stopping, counted = run.stopping, run.stopping.iterations is not None
    chains = COUNTED_CHAINS if counted else run.workers
    by_period = len(run.best) >= 2 * SHIPS_PER_PERIOD and is_complete(run.best)
    plans = [run.best] * (1 if by_period else chains)
    scale, began = typical_excess(run.problem, run.best), stopping.elapsed
    done, batch, copies = 0, COUNTED_ROUND_MOVES * _stretch(run) if counted else 100, 0
    while not run.is_over and done < moves and stopping.left_until(until):
        by_clock = 0 if counted else (stopping.elapsed - began) / (until - began)
        cooled = max(done / moves, by_clock)
        how = walk_at(run.problem, int(min(batch, moves - done + 1)), scale * heat(hot, cooled))
        tick = perf_counter()
        if by_period:
            plans = [_search_periods(run, plans[0], how._replace(moves=how.moves * chains))]
        else:
            plans = _search_chains(run, plans, how)
        done += how.moves
        if not counted:
            batch = _paced(
                batch,
                perf_counter() - tick,
                min(ROUND_SECONDS * min(_stretch(run), 5), (until - began) / 15),
            )
        if cooled * LEADER_COPIES >= copies + 1:
            plans, copies = [min(plans, key=total_cost)] * len(plans), copies + 1


def _stretch(run: Run) -> int:
    """More periods take longer to set up, so their rounds are longer."""
    return max(1, len(run.best) // (2 * SHIPS_PER_PERIOD))


def _paced(batch: int, took: float, wanted: float) -> int:
    return max(20, int(batch * min(4, wanted / took)))


def _search_chains(run: Run, plans: list[Array], how: Walk) -> list[Array]:
    starts = zip(plans, run.seeds(len(plans)), strict=True)
    results = run.in_parallel(lambda start: walked(run.problem, start[0], how, start[1]), starts)
    for _, best in results:
        run.fuse(best)
    return [last for last, _ in results]


def _search_periods(run: Run, spots: Array, how: Walk) -> Array:
    """The borders fall elsewhere each round, so no ship is held by one for long."""
    count = len(spots) // SHIPS_PER_PERIOD
    ranks = (np.arange(count) + run.random.random()) * len(spots) / count
    borders = [-NEVER, *np.sort(spots["start"])[ranks.astype(np.int64)].tolist(), NEVER]
    last, best = spots.copy(), spots.copy()

    def search(task: tuple[tuple[int, int], int]) -> None:
        period, seed = task
        scope = scope_between(run.problem, spots, *period)
        inside = scope.movable
        share = how._replace(moves=-(-how.moves * len(inside) // len(spots)))
        own_last, own_best = walked(run.problem, spots, share, seed, scope)
        last[inside], best[inside] = own_last[inside], own_best[inside]

    run.in_parallel(search, zip(pairwise(borders), run.seeds(count + 1), strict=True))
    run.fuse(best)
    return last


def scope_between(problem: Problem, spots: Array, opens: int, closes: int) -> Scope:
    """The ships wholly within the period may move. Those that cross its ends are in the way."""
    starts = spots["start"]
    ends = np.maximum(spots["end"], starts + problem.entrance_gap)
    touching = np.flatnonzero((ends > opens) & (starts < closes))
    return Scope(touching, np.flatnonzero((starts >= opens) & (ends <= closes)), opens, closes)
