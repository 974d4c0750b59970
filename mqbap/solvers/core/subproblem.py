"""Each ship's cheapest choice when quay and entrance are rented out instead of shared."""

from typing import NamedTuple

from mqbap.solvers.core.jit import kernel
from mqbap.solvers.core.placement import cost_at
from mqbap.solvers.core.problem import Array, Problem
from mqbap.solvers.core.timing import leaving, next_allowed


class Market(NamedTuple):
    """Rents at the moments origin + k * step. Rows are the lanes, then the entrance."""

    origin: int
    step: int
    rent_before: Array  # running totals, so that a stay's rent is one subtraction
    demand_change: Array  # filled in: the rise in demand at each moment


@kernel
def shop(problem: Problem, ships: Array, market: Market) -> float:
    """The sum over the ships of their cheapest cost plus rent."""
    rent, step, total = market.rent_before, market.step, 0.0
    entrance, moments = rent.shape[0] - 1, rent.shape[1] - 1
    for index in ships:
        ship = problem.ships[index]
        restricted = ship["end_window"] > ship["first_window"] or len(problem.closed) > 0
        cheapest, choice = 1e300, (0, 0, 0, 0, 0)
        for row in range(ship["first_option"], ship["end_option"]):
            option = problem.options[row]
            lane, target = option["lane"], option["target"]
            off_cost = option["position_rate"] * max(
                option["low"] - target, target - option["high"], 0
            )
            start, rail = option["earliest"], option["rail"]
            cranes = option["cranes"] / problem.lanes[rail]["high"]
            while True:
                start = next_allowed(problem, ship, start) if restricted else start
                leaves = leaving(problem, ship, start + option["stay"])
                cost = max(cost_at(ship, option, leaves) + off_cost, ship["alone_cost"])
                if start > option["latest"] or cost >= cheapest:
                    break
                offset = start - market.origin + step - 1
                first = min(offset // step, moments)
                worked = min((offset + option["duration"]) // step, moments)
                left = min(
                    (offset + option["duration"] + leaves - start - option["stay"]) // step, moments
                )
                cost += cranes * (rent[rail, worked] - rent[rail, first])
                entered = min((offset + problem.entrance_gap) // step, moments)
                cost += option["share"] * (rent[lane, left] - rent[lane, first])
                cost += rent[entrance, entered] - rent[entrance, first]
                if cost < cheapest:
                    cheapest, choice = cost, (row, first, left, entered, worked)
                if first == moments:
                    break
                # A later start saves rent only once it has passed the next moment.
                start = market.origin + first * step + problem.slot
        total += cheapest
        row, first, left, entered, worked = choice
        option = problem.options[row]
        market.demand_change[option["lane"], first] += option["share"]
        market.demand_change[option["lane"], left] -= option["share"]
        cranes = option["cranes"] / problem.lanes[option["rail"]]["high"]
        market.demand_change[option["rail"], first] += cranes
        market.demand_change[option["rail"], worked] -= cranes
        market.demand_change[entrance, first] += 1
        market.demand_change[entrance, entered] -= 1
    return total
