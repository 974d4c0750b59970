import math
import random
from datetime import timedelta

import numpy as np
import pytest

from mqbap import NoPlanError, Plan, Tuning, check, solve
from mqbap.model.plan import berth
from mqbap.solvers.core.problem import empty_spots, is_complete
from mqbap.solvers.exact.highs import Effort
from mqbap.solvers.exact.subset import Part, solve_subset
from mqbap.solvers.fcfs import first_come_first_served
from mqbap.solvers.instance import Instance
from tests.builders import METHODS, reference_verdict, tiny_port, with_facts
from tests.solvers.exhaustive import optimum

SMALL = Tuning(nests=10, population=4)


def attempt(scenario, method):
    try:
        return solve(scenario, method, iterations=None if method == "milp" else 2, tuning=SMALL)
    except NoPlanError as error:
        return error


def bare_model_costs(scenario):
    """The MILP's own optimum and bound, with no search or grouping to lean on."""
    instance = Instance(scenario)
    ships, problem = np.arange(len(instance.ships)), instance.problem
    parts = [Part(ships, float(problem.ships["alone_cost"].sum()))]
    for known in (empty_spots(len(ships)), first_come_first_served(problem)) if len(ships) else ():
        solved = solve_subset(problem, parts, known, Effort(lambda: 60))
        assert is_complete(solved.spots)
        yield instance.model_cost(solved.spots)
        yield instance.model_bound(solved.bound)


@pytest.mark.parametrize("seed", range(200))
def test_every_method_is_valid_and_no_bound_passes_the_optimum(seed):
    scenario = tiny_port(seed) if seed < 120 else with_facts(tiny_port(seed, 5), seed)
    best = optimum(scenario)
    results = {method: attempt(scenario, method) for method in METHODS}
    if best == math.inf:
        assert all(isinstance(result, NoPlanError) for result in results.values())
        assert results["milp"].proven
        assert results["auto"].proven
        return
    for plan in results.values():
        assert check(scenario, plan).is_valid
        assert plan.lower_bound - 0.011 <= best <= plan.total_cost + 0.011
        assert plan.status != "optimal" or plan.total_cost == pytest.approx(best, abs=0.011)
    assert results["milp"].status == "optimal"
    for cost in bare_model_costs(scenario):
        assert cost == pytest.approx(best, abs=0.011)


def jostled(scenario, berthings, chance):
    for berthing in berthings:
        if chance.random() < 0.4 and not scenario.ship_by_id[berthing.ship].actual:
            quay = chance.choice([berthing.quay, chance.choice(scenario.quays).name])
            start = berthing.start + timedelta(minutes=chance.choice([0, 0, -60, -30, 7, 30]))
            position = berthing.position_m + chance.randint(-2, 2)
            berthing = berth(
                scenario.ship_by_id[berthing.ship], quay, position, start, scenario.settings
            )
        yield berthing


def test_the_reference_checker_agrees_on_good_and_broken_plans():
    verdicts = []
    for seed in range(250):
        scenario, chance = tiny_port(seed, most_ships=6), random.Random(seed)
        scenario = scenario if seed % 3 else with_facts(scenario, seed)
        if isinstance(good := attempt(scenario, "fcfs"), NoPlanError):
            continue
        for plan in [
            good,
            *(
                Plan(berthings=list(jostled(scenario, good.berthings, chance)), lower_bound=-1e6)
                for _ in range(8)
            ),
        ]:
            # Half the time the ships are pinned where they lie, which brings in rule 10.
            pins = {b.ship: b.as_pin() for b in plan.berthings if seed % 2 and plan is not good}
            judged = scenario.with_pins(pins)
            faults, cost = reference_verdict(judged, plan)
            report = check(judged, plan)
            assert report.is_valid == (not faults), (seed, faults, report.violations)
            assert report.cost.total == pytest.approx(cost)
            verdicts.append(report.is_valid)
    assert 200 < sum(verdicts) < len(verdicts) - 200
