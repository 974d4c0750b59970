"""Annealing over berths that are queues: insert, swap, and exchange of tails.

A move shifts everyone behind it, and is priced from the first turn that it changes.
"""

import math
from typing import NamedTuple

from mqbap.solvers.core.chance import below, uniform
from mqbap.solvers.core.jit import inner, kernel, plain_int
from mqbap.solvers.core.placement import cost_at
from mqbap.solvers.core.problem import NOWHERE, Array, Problem, record
from mqbap.solvers.core.timing import leaving, next_allowed

# `clear` is the next start on the grid, and `cost` is that of the queue so far.
TURN = record("ship start clear", "cost")
BARRED = 1e12
INSERT_SHARE, SWAP_SHARE = 0.35, 0.96


class Queues(NamedTuple):
    """A row for each lane, then two for a move on trial. Column 0 is before the first turn."""

    turns: Array
    sizes: Array
    option_in: Array  # by ship and lane
    on_grid: Array  # each option's duration, rounded up
    blocks: Array  # in order of lane and start
    first_block: Array
    random: Array


@inner
def _append(problem: Problem, queues: Queues, row: int, lane: int, index: int) -> None:
    before, turn = queues.turns[row, queues.sizes[row]], queues.turns[row, queues.sizes[row] + 1]
    queues.sizes[row] += 1
    chosen = queues.option_in[index, lane]
    ship, option = problem.ships[index], problem.options[chosen]
    start, block = max(before["clear"], option["earliest"]), queues.first_block[lane]
    while True:
        if ship["end_window"] > ship["first_window"] or len(problem.closed) > 0:
            start = next_allowed(problem, ship, start)
        leaves = leaving(problem, ship, start + option["stay"])
        end = leaves + option["duration"] - option["stay"]
        while block < queues.first_block[lane + 1] and queues.blocks[block]["end"] <= start:
            block += 1
        if block == queues.first_block[lane + 1] or queues.blocks[block]["start"] >= end:
            break
        start = queues.blocks[block]["end"]
    turn["ship"], turn["start"], turn["clear"] = index, start, start + queues.on_grid[chosen]
    if leaves > start + option["stay"]:
        turn["clear"] = end + -end % problem.slot
    is_barred = chosen == NOWHERE or start > option["latest"]
    turn["cost"] = before["cost"] + (BARRED if is_barred else cost_at(ship, option, leaves))


@inner
def _try(
    problem: Problem, queues: Queues, row: int, lane: int, cut: tuple[int, int, int, int, int]
) -> float:
    """The lane up to a turn, then the turns of a source lane with one taken out and one put in."""
    kept, source, since, out, new_at = cut
    new, at = queues.turns[row, 0]["ship"], since
    queues.turns[row, kept], queues.sizes[row] = queues.turns[lane, kept], kept
    while at <= queues.sizes[source] or at == new_at:
        if at == new_at:
            ship, new_at = new, NOWHERE
        else:
            ship, at = queues.turns[source, at]["ship"], at + 1
            if at - 1 == out:
                continue
        _append(problem, queues, row, lane, ship)
    return (
        queues.turns[row, queues.sizes[row]]["cost"]
        - queues.turns[lane, queues.sizes[lane]]["cost"]
    )


@inner
def _turn_near(queues: Queues, lane: int, time: int) -> int:
    """From 1 to just past the last."""
    turn, size = 1, queues.sizes[lane]
    while turn <= size and queues.turns[lane, turn]["start"] < time:
        turn += 1
    turn += int(1.6 * (uniform(queues.random) + uniform(queues.random) - 1) + 2) - 2
    if uniform(queues.random) < 0.1:
        return 1 + below(queues.random, size + 1)
    return min(max(turn, 1), size + 1)


@kernel
def reorder(problem: Problem, queues: Queues, moves: int, temperature: float) -> None:
    """First prices the queues, of which only the ships need be given."""
    lanes, random, turns, none = len(problem.lanes), queues.random, queues.turns, plain_int(NOWHERE)
    for move in range(-lanes, moves):
        one = other = move + lanes if move < 0 else below(random, lanes)
        size, allowance = queues.sizes[one], 1e300
        cut = other_cut = (plain_int(0), one, plain_int(1), none, none)
        if move >= 0:
            if size == 0:
                continue
            own = 1 + below(random, size)
            index, kind = turns[one, own]["ship"], uniform(random)
            ship = problem.ships[index]
            choice = ship["first_option"] + below(random, ship["end_option"] - ship["first_option"])
            other = problem.options[choice]["lane"]
            at = _turn_near(queues, other, turns[one, own]["start"])
            turns[lanes, 0]["ship"] = turns[lanes + 1, 0]["ship"] = index
            if one == other:
                cut = (min(own, at) - 1, one, min(own, at), own, at)
            elif kind < INSERT_SHARE or at > queues.sizes[other]:
                cut, other_cut = (own - 1, one, own, own, none), (at - 1, other, at, none, at)
            elif kind < SWAP_SHARE:
                partner = turns[lanes, 0]["ship"] = turns[other, at]["ship"]
                if queues.option_in[partner, one] == NOWHERE:
                    continue
                cut, other_cut = (own - 1, one, own, own, own), (at - 1, other, at, at, at)
            else:
                cut, other_cut = (own - 1, other, at, none, none), (at - 1, one, own, none, none)
            allowance = -temperature * math.log(1.0 - uniform(random))
        changed = 1 + (one != other)
        for side in range(changed):
            lane = other if side else one
            allowance -= _try(problem, queues, lanes + side, lane, other_cut if side else cut)
        for side in range(changed if allowance >= 0 else 0):
            lane, kept = (other, other_cut[0]) if side else (one, cut[0])
            queues.sizes[lane] = queues.sizes[lanes + side]
            for turn in range(kept + 1, queues.sizes[lane] + 1):
                turns[lane, turn] = turns[lanes + side, turn]
