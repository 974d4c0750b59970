"""Sliding ships along a quay costs nothing, and gathers scraps of free quay into one gap."""

from mqbap.solvers.core.chance import uniform
from mqbap.solvers.core.jit import inner
from mqbap.solvers.core.occupancy import Occupancy, first_from
from mqbap.solvers.core.problem import NOWHERE, Problem

REACH_STAYS = 1.5


@inner
def _slide(problem: Problem, port: Occupancy, row: int, downwards: bool) -> None:
    """Move one ship along the quay until she meets something."""
    own = port.footprints[row]
    spot = port.spots[own["ship"]]
    option = problem.options[spot["option"]]
    if option["position_rate"] > 0:
        return
    lane, end_row = problem.lanes[option["lane"]], port.lane_ends[option["lane"]]
    lowest, highest = option["low"], option["high"]
    for other_row in range(
        first_from(port.footprints, lane["first"], end_row, own["start"] - lane["longest"]), end_row
    ):
        other = port.footprints[other_row]
        if other["start"] >= own["end"]:
            break
        if other["end"] > own["start"] and other_row != row:
            if other["high"] <= own["low"]:
                lowest = max(lowest, other["high"])
            else:
                highest = min(highest, other["low"] - option["width"])
    spot["position"] = own["low"] = lowest if downwards else highest
    own["high"] = own["low"] + option["width"]


@inner
def part_ships(problem: Problem, port: Occupancy, ship: int) -> None:
    """Push the ships near this one in time away from a random point of her quay."""
    spot = port.spots[ship]
    lane_index = problem.options[spot["option"]]["lane"]
    lane, end_row = problem.lanes[lane_index], port.lane_ends[lane_index]
    parting = lane["low"] + (lane["high"] - lane["low"]) * (1.4 * uniform(port.random) - 0.2)
    reach = int(REACH_STAYS * lane["usual"])
    first = first_from(port.footprints, lane["first"], end_row, spot["start"] - reach)
    end = first_from(port.footprints, first, end_row, spot["start"] + reach)
    for _ in range(2):
        for row in range(first, end):
            other = port.footprints[row]
            if other["ship"] != NOWHERE and port.movable[other["ship"]]:
                _slide(problem, port, row, other["low"] + other["high"] < 2 * parting)
