"""The exact method: a heuristic plan to start from, then HiGHS, group by group."""

import math

from mqbap.solvers.capacity_bound import raise_capacity_bound
from mqbap.solvers.core.problem import is_complete
from mqbap.solvers.exact.feasibility import settle_feasibility
from mqbap.solvers.exact.groups import GroupProof
from mqbap.solvers.ruin_recreate import anneal
from mqbap.solvers.run import Run

START_MOVES_PER_SHIP = 400


def solve_exactly(run: Run) -> None:
    stopping = run.stopping
    anneal(run, START_MOVES_PER_SHIP * len(run.best), stopping.share(0.15))
    if not is_complete(run.best):
        settle_feasibility(run)
    if is_complete(run.best):
        raise_capacity_bound(run, stopping.share(0.04))
        GroupProof(run).advance(stopping.time_limit, math.inf, stopping.iterations)
