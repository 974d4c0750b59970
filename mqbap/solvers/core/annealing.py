"""The inner loop of every search: many moves, each kept or undone."""

import math
from typing import NamedTuple

import numpy as np

from mqbap.solvers.core.chance import below, uniform
from mqbap.solvers.core.jit import inner, kernel
from mqbap.solvers.core.lifting import lift_around, lift_arrivals, lift_queue
from mqbap.solvers.core.occupancy import Occupancy, clear, new_occupancy, put
from mqbap.solvers.core.problem import EPSILON, NEVER, NOWHERE, UNPLACED_COST, Array, Problem
from mqbap.solvers.core.recreating import (
    rank_as_queued,
    rank_by_levy_flight,
    rank_by_rule,
    recreate,
)
from mqbap.solvers.core.sliding import part_ships

SLIDE_SHARE, CRANE_SLIDE_SHARE = 0.12, 0.3
ARRIVALS_SHARE = 0.12
# How often a ship that already has her best spot is passed over for another.
CONTENT_SKIP_SHARE = 0.7


class Walk(NamedTuple):
    """How many moves to try, and how large a rise in cost is usually accepted."""

    moves: int
    temperature: float = 0.0
    levy_flights: bool = False
    queue_share: float = 0.0  # of the moves that shift a whole queue


class Scope(NamedTuple):
    """The ships in port, those of them that may move, and the period that these stay within."""

    present: Array
    movable: Array
    opens: int = -NEVER
    closes: int = NEVER


def walked(
    problem: Problem, spots: Array, how: Walk, seed: int, scope: Scope | None = None
) -> tuple[Array, Array]:
    """The last and the best plan of a walk from `spots`."""
    port, best = new_occupancy(problem), spots.copy()
    everyone = np.arange(len(spots))
    present, movable, opens, closes = scope or Scope(everyone, everyone)
    port.spots[:], port.random[0], port.movable[movable] = spots, seed, True
    port.tally["opens"], port.tally["closes"] = opens, closes
    if len(movable):
        _walk(problem, port, present, movable, how, best)
    return port.spots, best


@inner
def _slide_by_chance(problem: Problem, port: Occupancy, ship: int) -> None:
    spot, draw = port.spots[ship], uniform(port.random)
    if spot["option"] == NOWHERE or draw >= SLIDE_SHARE + CRANE_SLIDE_SHARE:
        return
    option = problem.options[spot["option"]]
    if draw < SLIDE_SHARE or option["cranes"] > 0:
        part_ships(problem, port, ship, draw >= SLIDE_SHARE)


@kernel
def _walk(
    problem: Problem, port: Occupancy, present: Array, ships: Array, how: Walk, best: Array
) -> None:
    clear(problem, port)
    for ship in present:
        put(problem, port, ship)
    above_best = 0.0
    for _ in range(how.moves):
        while True:
            index = below(port.random, len(ships))
            ship = ships[index]
            held_up = port.spots[ship]["cost"] > problem.ships[ship]["alone_cost"] + EPSILON
            if held_up or uniform(port.random) >= CONTENT_SKIP_SHARE:
                break
        _slide_by_chance(problem, port, ship)
        is_queued = held_up and how.queue_share > 0 and port.spots[ship]["option"] != NOWHERE
        if is_queued and uniform(port.random) < how.queue_share:
            rank_as_queued(port, lift_queue(problem, port, ship))
        else:
            if uniform(port.random) < ARRIVALS_SHARE:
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
