import pytest

from mqbap import check, solve
from mqbap.model.resources import Resource
from tests.builders import at, fact, port, ship

PINNED = ship("First", pin=("A", 0, 0))


def handover(first, *others, outages=()):
    """The first ship's work ends at 10:00, and the next is pinned in her place at 10:30."""
    tugs = Resource(name="Tugs", count=2, needs=[{"count": 1}], outages=outages)
    ships = first, ship("Next", pin=("A", 0, 10.5)), *others
    return port(*ships, quays={"A": 100, "B": 100}).replace(resources=[tugs])


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("first", [PINNED, ship("First", actual=fact(0))])
def test_a_fixed_ship_does_not_give_up_the_safety_time_to_save_money(first, method):
    scenario = handover(first, ship("Urgent", eta=11, quay="B", priority=5))
    cheapest = solve(scenario, method, iterations=200)
    assert [fault.rule for fault in check(scenario, cheapest).warnings] == ["Safety time"]
    plan = solve(scenario, method, iterations=200, now=at(1))
    assert not check(scenario, plan).warnings
    assert (plan.by_ship["First"].end, plan.by_ship["Urgent"].start) == (at(10), at(11.5))
    assert plan.status == "feasible"


def test_a_fixed_ship_that_has_no_tug_in_time_stays_with_a_warning():
    scenario = handover(PINNED, outages=[{"start": at(9), "end": at(10.25)}])
    plan = solve(scenario, iterations=200, now=at(0))
    assert plan.by_ship["First"].end == at(10.25)
    assert [fault.rule for fault in check(scenario, plan).warnings] == ["Safety time"]
