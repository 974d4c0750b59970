"""Ruin and recreate: lift a few neighbouring ships and put them back another way."""

from mqbap.solvers.core.chance import below, levy, uniform
from mqbap.solvers.core.jit import inner
from mqbap.solvers.core.occupancy import MOST_LIFTED, Occupancy, first_from, put, take
from mqbap.solvers.core.placement import HIGH_END, LOW_END, SNUG, place
from mqbap.solvers.core.problem import NOWHERE, UNPLACED_COST, Problem


@inner
def is_movable(problem: Problem, port: Occupancy, ship: int) -> bool:
    spot, tally = port.spots[ship], port.tally[0]
    if spot["option"] == NOWHERE:
        return False
    busy_for = max(problem.options[spot["option"]]["duration"], problem.entrance_gap)
    return tally["opens"] <= spot["start"] and spot["start"] + busy_for <= tally["closes"]


@inner
def lift(problem: Problem, port: Occupancy, ship: int) -> None:
    spot, lifted = port.spots[ship], port.lifted[port.tally[0]["lifted"]]
    lifted["ship"], lifted["option"], lifted["cost"] = ship, spot["option"], spot["cost"]
    lifted["position"], lifted["start"] = spot["position"], spot["start"]
    port.tally[0]["lifted"] += 1
    take(problem, port, ship)


@inner
def lift_box(problem: Problem, port: Occupancy, option_index: int, time: int, at_m: int) -> None:
    """Lift the ships in a random box of quay and time around this spot."""
    option = problem.options[option_index]
    lane, random = problem.lanes[option["lane"]], port.random
    reach = port.knobs[0] * option["duration"] + port.knobs[1] * lane["usual"]
    since = time - int(port.knobs[2] * reach * uniform(random) * uniform(random))
    until = time + 1 + int(reach * uniform(random))
    spread = port.knobs[3] * (lane["high"] - lane["low"]) * uniform(random)
    low = at_m - int(spread * uniform(random))
    high = at_m + option["width"] + int(spread * uniform(random))
    most = min(MOST_LIFTED, port.tally[0]["lifted"] + int(port.knobs[4]))
    lane_index = option["lane"]
    row = first_from(
        port.footprints, lane["first"], port.lane_ends[lane_index], since - lane["longest"]
    )
    while row < port.lane_ends[lane_index] and port.tally[0]["lifted"] < most:
        other = port.footprints[row]
        if other["start"] >= until:
            break
        if (
            other["end"] >= since
            and other["low"] < high
            and low < other["high"]
            and other["ship"] != NOWHERE
            and is_movable(problem, port, other["ship"])
            and uniform(random) < port.knobs[5]
        ):
            lift(problem, port, other["ship"])
        else:
            row += 1


@inner
def lift_around(problem: Problem, port: Occupancy, ship_index: int) -> None:
    """Lift a ship, those around her, and those around a place where she might rather be."""
    ship, random = problem.ships[ship_index], port.random
    lift(problem, port, ship_index)
    was = port.lifted[port.tally[0]["lifted"] - 1]
    placed = was["option"] != NOWHERE
    if placed and uniform(random) < port.knobs[6]:
        lift_box(problem, port, was["option"], was["start"], was["position"])
        if uniform(random) > port.knobs[7]:
            return
    index = ship["first_option"] + below(random, ship["end_option"] - ship["first_option"])
    option = problem.options[index]
    time = option["earliest"]
    if placed:
        time += int((was["start"] - time) * uniform(random))
    elif ship["end_window"] > ship["first_window"]:
        row = ship["first_window"] + below(random, ship["end_window"] - ship["first_window"])
        time = max(time, problem.windows[row]["start"])
    at_m = option["low"] + below(random, option["high"] - option["low"] + 1)
    lift_box(problem, port, index, time, option["target"] if option["position_rate"] else at_m)


@inner
def lift_arrivals(problem: Problem, port: Occupancy, ships, first: int) -> None:
    """Lift ships that arrive together, whatever their quays: they compete for the entrance."""
    lift(problem, port, ships[first])
    reach = 2 + below(port.random, int(port.knobs[8]))
    for _ in range(reach):
        index = first + below(port.random, 2 * reach + 1) - reach
        if 0 <= index < len(ships) and is_movable(problem, port, ships[index]):
            lift(problem, port, ships[index])


@inner
def rank_by_rule(problem: Problem, port: Occupancy) -> None:
    """Choose the order in which the lifted ships go back, and the side each aims for."""
    random = port.random
    rule, side = uniform(random), uniform(random)
    for index in range(port.tally[0]["lifted"]):
        lifted = port.lifted[index]
        ship = problem.ships[lifted["ship"]]
        option, noise = problem.options[ship["first_option"]], uniform(random)
        usual = problem.lanes[option["lane"]]["usual"]
        if rule < port.knobs[9]:
            lifted["rank"] = noise
        elif rule < port.knobs[10]:
            lifted["rank"] = lifted["start"] + noise * usual * port.knobs[13]
        elif rule < port.knobs[11]:
            lifted["rank"] = option["earliest"] + option["duration"] * (0.5 + noise)
        elif rule < port.knobs[12]:
            lifted["rank"] = option["duration"] * option["width"] * (0.5 + noise)
        else:
            lifted["rank"] = -option["width"] * (1.0 + noise)
        if side < port.knobs[14]:
            lifted["aim"] = SNUG
        elif uniform(random) < port.knobs[20]:
            lifted["aim"] = lifted["position"]
        else:
            lifted["aim"] = LOW_END if uniform(random) < 0.5 else HIGH_END
    if uniform(random) < port.knobs[15]:
        port.lifted[0]["rank"] = -1e18


@inner
def rank_by_levy_flight(problem: Problem, port: Occupancy) -> None:
    """Send each lifted ship's time and position on a Levy step. They go back in time order."""
    for index in range(port.tally[0]["lifted"]):
        lifted = port.lifted[index]
        option = problem.options[problem.ships[lifted["ship"]]["first_option"]]
        usual = problem.lanes[option["lane"]]["usual"]
        lifted["rank"] = lifted["start"] + levy(port.random) * usual
        aim = lifted["position"] + levy(port.random) * 4 * option["width"]
        lifted["aim"] = int(min(max(aim, LOW_END), HIGH_END))


@inner
def recreate(problem: Problem, port: Occupancy, allowance: float) -> float:
    """Put the lifted ships back by rank, and return the change in cost.

    If the cost would rise by more than `allowance`, they all return to where they were. That is
    usually clear after a few ships, which is what makes a move cheap.
    """
    count, lifted = port.tally[0]["lifted"], port.lifted
    port.tally[0]["lifted"] = 0
    excess = 0.0
    for index in range(count):
        excess += lifted[index]["cost"] - problem.ships[lifted[index]["ship"]]["alone_cost"]
    budget = excess + allowance
    for _ in range(count):
        turn = lifted[0]
        for index in range(1, count):
            if lifted[index]["rank"] < turn["rank"]:
                turn = lifted[index]
        turn["rank"] = 1e300
        ship, option = problem.ships[turn["ship"]], NOWHERE + 0 * count
        if uniform(port.random) < port.knobs[16]:
            choices = ship["end_option"] - ship["first_option"]
            option = ship["first_option"] + below(port.random, choices)
        if place(problem, port, turn["ship"], option, turn["aim"], ship["alone_cost"] + budget):
            budget -= port.spots[turn["ship"]]["cost"] - ship["alone_cost"]
        elif budget > UNPLACED_COST / 2:
            budget = max(budget - UNPLACED_COST, UNPLACED_COST / 4)
        else:
            _put_back(problem, port, count)
            return 0.0
    return allowance - budget


@inner
def _put_back(problem: Problem, port: Occupancy, count: int) -> None:
    for index in range(count):
        take(problem, port, port.lifted[index]["ship"])
    for index in range(count):
        was = port.lifted[index]
        spot = port.spots[was["ship"]]
        spot["option"], spot["position"] = was["option"], was["position"]
        spot["start"], spot["cost"] = was["start"], was["cost"]
        put(problem, port, was["ship"])
