"""The inner loop of every search: many moves, each kept or undone."""

import math
from typing import NamedTuple

import numpy as np

from mqbap.solvers.core.chance import below, uniform
from mqbap.solvers.core.jit import kernel
from mqbap.solvers.core.moves import (
    is_movable,
    lift_around,
    lift_arrivals,
    rank_by_levy_flight,
    rank_by_rule,
    recreate,
)
from mqbap.solvers.core.occupancy import Occupancy, clear, new_occupancy, put
from mqbap.solvers.core.problem import EPSILON, NEVER, NOWHERE, UNPLACED_COST, Array, Problem
from mqbap.solvers.core.sliding import part_ships


class Walk(NamedTuple):
    """How many moves to try, and how large a rise in cost is usually accepted.

    Only ships wholly within opens..closes move, and they stay within it.
    """

    moves: int
    temperature: float = 0.0
    levy_flights: bool = False
    opens: int = -NEVER
    closes: int = NEVER


def walked(
    problem: Problem, spots: Array, how: Walk, seed: int, ships: Array | None = None
) -> tuple[Array, Array]:
    """The last and the best plan of a walk from `spots`, as if only `ships` were in port."""
    port, best = new_occupancy(problem), spots.copy()
    port.spots[:], port.random[0] = spots, seed
    port.tally["opens"], port.tally["closes"] = how.opens, how.closes
    _walk(problem, port, np.arange(len(spots)) if ships is None else ships, how, best)
    return port.spots, best


@kernel
def _walk(problem: Problem, port: Occupancy, ships: Array, how: Walk, best: Array) -> None:
    clear(problem, port)
    for ship in ships:
        put(problem, port, ship)
    above_best = 0.0
    for _ in range(how.moves):
        index = below(port.random, len(ships))
        ship = ships[index]
        if is_movable(problem, port, ship):
            if uniform(port.random) < port.knobs[17]:
                part_ships(problem, port, ship)
        elif port.spots[ship]["option"] != NOWHERE:
            continue
        if uniform(port.random) < port.knobs[19]:
            lift_arrivals(problem, port, ships, index)
        else:
            lift_around(problem, port, ship)
        if how.levy_flights:
            rank_by_levy_flight(problem, port)
        else:
            rank_by_rule(problem, port)
        allowance = EPSILON - how.temperature * math.log(1.0 - uniform(port.random))
        change = recreate(problem, port, allowance)
        above_best += change
        # Costs are lost in rounding while a ship is unplaced, so such a move always counts.
        if above_best < -EPSILON or abs(change) > UNPLACED_COST / 8:
            above_best = 0.0
            for ship in ships:
                best[ship] = port.spots[ship]
