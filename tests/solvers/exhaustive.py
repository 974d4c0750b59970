"""The optimum of a tiny port by trying everything, judged by the checker's rules alone."""

import math
from datetime import timedelta

from mqbap.model.cost import price
from mqbap.model.plan import berth, fixed_berthing
from mqbap.model.rules import Stay, fault_at_entrance, fault_on_quay, faults_alone
from tests.builders import MONDAY

HORIZON_MIN = 20 * 60


def _candidates(scenario, ship):
    settings = scenario.settings
    everywhere = (
        berth(ship, quay.name, position, MONDAY + timedelta(minutes=minute), settings)
        for quay in scenario.quays
        for position in range(quay.length_m - ship.length_m + 1)
        for minute in range(0, HORIZON_MIN, settings.slot_min)
    )
    berthings = [fixed_berthing(ship, settings)] if ship.fixed_place else everywhere
    priced = ((price(ship, b, settings).total, Stay.of(b, scenario)) for b in berthings)
    return sorted(
        (pair for pair in priced if not faults_alone(pair[1], scenario)), key=lambda pair: pair[0]
    )


def _clash(one, other, settings):
    first, second = (one, other) if one.start <= other.start else (other, one)
    if one.ship.actual and other.ship.actual:
        return None
    if one.ship.fixed_place and other.ship.fixed_place:
        return fault_on_quay(first, second, 0, 0)
    on_quay = fault_on_quay(first, second, settings.safety_distance_m, settings.safety_time_min)
    return on_quay or fault_at_entrance(first, second, settings.safety_entrance_min)


def optimum(scenario):
    """Infinite if there is no plan."""
    best = math.inf

    def extend(cost, remaining):
        nonlocal best
        if not remaining:
            best = min(best, cost)
        if not remaining or not all(remaining):
            return
        own, *rest = sorted(remaining, key=len)
        floor = cost + sum(choices[0][0] for choices in rest)
        for own_cost, stay in own:
            if floor + own_cost >= best - 1e-9:
                break
            spare = best - floor - own_cost
            extend(
                cost + own_cost,
                [
                    [
                        c
                        for c in choices
                        if c[0] - choices[0][0] < spare
                        and not _clash(stay, c[1], scenario.settings)
                    ]
                    for choices in rest
                ],
            )

    extend(0, [_candidates(scenario, ship) for ship in scenario.ships])
    return best
