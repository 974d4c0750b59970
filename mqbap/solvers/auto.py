"""The default method: ruin and recreate for the plan, and two kinds of bound for the proof."""

import math

from mqbap.solvers.capacity_bound import raise_capacity_bound
from mqbap.solvers.core.problem import EPSILON, excess_cost, is_complete
from mqbap.solvers.exact.feasibility import settle_feasibility
from mqbap.solvers.exact.groups import GroupProof
from mqbap.solvers.hot_spots import rework_hot_spots
from mqbap.solvers.ruin_recreate import COUNTED_ROUND_MOVES, WARM, anneal
from mqbap.solvers.run import Run

FIRST_MOVES_PER_SHIP = 30
SECOND_MOVES_PER_SHIP = 600
SHIPS_PER_CORNER = 25
WORTHWHILE_GAIN = 0.001
PATIENCE_SECONDS = 0.7
# When a larger share of the ships is held up, the groups are too large to prove.
QUIET_SHARE = 0.45
FEW_SHIPS = 30
# With a set number of iterations, the proof is limited by size instead of by time.
COUNTED_NODES, COUNTED_SHIPS = 100, 12


def solve_automatically(run: Run) -> None:
    stopping, ships = run.stopping, len(run.best)
    anneal(run, FIRST_MOVES_PER_SHIP * ships, stopping.share(0.03), hot=WARM)
    if not is_complete(run.best):
        anneal(run, SECOND_MOVES_PER_SHIP * ships, stopping.share(0.2))
    if not is_complete(run.best):
        settle_feasibility(run)
    if run.is_over or not is_complete(run.best):
        return
    proof = GroupProof(run)
    _try_to_prove(run, proof, 0.02, most_ships=8)
    if stopping.iterations is not None:
        anneal(run, stopping.iterations * COUNTED_ROUND_MOVES, stopping.time_limit)
    else:
        anneal(run, SECOND_MOVES_PER_SHIP * ships, stopping.share(0.4))
    raise_capacity_bound(run, stopping.share(0.05))
    _try_to_prove(run, proof, 0.1 if stopping.until_stalled else 0.3, most_ships=FEW_SHIPS)
    if stopping.until_stalled:
        _rework_until_stalled(run)
    elif stopping.iterations is None:
        _rework(run, stopping.time_limit)


def _try_to_prove(run: Run, proof: GroupProof, share: float, most_ships: int) -> None:
    held_up = (excess_cost(run.problem, run.best) > EPSILON).mean()
    if held_up > QUIET_SHARE and len(run.best) > FEW_SHIPS:
        return
    if run.stopping.iterations is None:
        proof.advance(run.stopping.share(share), most_ships, None)
    else:
        proof.advance(run.stopping.time_limit, min(most_ships, COUNTED_SHIPS), COUNTED_NODES)


def _rework(run: Run, until: float) -> None:
    rework_hot_spots(run, until, corners=3 + len(run.best) / SHIPS_PER_CORNER)


def _rework_until_stalled(run: Run) -> None:
    """Each spell is half as long as the search so far, so a large week gets more patience."""
    before = math.inf
    while not run.is_over and before - run.cost > WORTHWHILE_GAIN * run.cost:
        before, elapsed = run.cost, run.stopping.elapsed
        _rework(run, elapsed + max(PATIENCE_SECONDS, elapsed / 2))
