import pytest

from mqbap import Plan, check, solve
from mqbap.model.checker import make_plan
from tests.builders import at, closure, jetty, plan_of, port, ship

TWO = (ship("a"), ship("b"))
DISCRETE = [jetty(layout="discrete")]


@pytest.mark.parametrize(
    ("scenario", "places", "message"),
    [
        (port(ship("a", eta=1)), {"a": (0, 0)}, "a berths 1 h before her ETA of Mon 2 Mar 01:00."),
        (port(ship("a")), {"a": (0, 0.05)}, "a berths at 00:03, off the 5-minute grid."),
        (
            port(ship("a"), quays={"A": 210, "B": 210}),
            {"a": (0, 0, "B")},
            "a is at B but may only use A.",
        ),
        (port(ship("a")), {"a": (111, 0)}, "a overhangs A by 1 m."),
        (
            port(*TWO, safety_distance_m=15),
            {"a": (0, 0), "b": (108, 1)},
            "b is 8 m from a; 15 m needed.",
        ),
        (
            port(*TWO),
            {"a": (0, 0), "b": (0, 10.25)},
            "b berths 15 min after a leaves; 30 min needed.",
        ),
        (port(*TWO), {"a": (0, 0), "b": (70, 8)}, "b overlaps a by 30 m for 2 h."),
        (port(*TWO), {"a": (0, 0), "b": (110, 0.25)}, "b enters 15 min from a; 30 min needed."),
        (
            port(ship("a"), closures=[closure(9, 12, from_m=99)]),
            {"a": (0, 0)},
            "a lies in the closure of A",
        ),
        (
            port(ship("a"), closures=[closure(0, 1, None)]),
            {"a": (0, 0)},
            "a berths during the closure of the entrance",
        ),
        (
            port(ship("a", draft_m=10), quays=[jetty()]),
            {"a": (151, 0)},
            "a has 9 m of water; 10 m needed.",
        ),
        (
            port(ship("a", windows=[(2, 3)])),
            {"a": (0, 4)},
            "a berths 1 h outside her nearest berthing window.",
        ),
        (port(ship("a"), quays=DISCRETE), {"a": (200, 0)}, "a is not inside one berth of A."),
        (
            port(*TWO, quays=DISCRETE),
            {"a": (0, 0), "b": (150, 9)},
            "b shares a berth with a for 1 h.",
        ),
        (port(ship("a", pin=("A", 5, 0))), {"a": (0, 0)}, "a is not at her pin: A, 5 m"),
        (port(*TWO), {"a": (0, 0)}, "b is not in the plan."),
    ],
)
def test_a_broken_rule_says_with_whom_and_by_how_much(scenario, places, message):
    plan = plan_of(scenario, **places)
    (violation,) = check(scenario, plan).violations
    assert violation.message.startswith(message)
    assert plan.status == "breaks_rules"


@pytest.mark.parametrize(
    ("scenario", "places"),
    [
        (port(*TWO), {"a": (0, 0), "b": (110, 0.5)}),
        (port(*TWO), {"a": (0, 0), "b": (0, 10.5)}),
        (port(ship("a"), closures=[closure(10, 12), closure(0, 9, from_m=100)]), {"a": (0, 0)}),
        (port(ship("a"), closures=[closure(0, 1, None)]), {"a": (0, 1)}),
        (
            port(ship("a", draft_m=13.5), quays=[jetty()], under_keel_clearance_m=0.5),
            {"a": (150, 0)},
        ),
        (port(ship("a", windows=[(2, 3)])), {"a": (0, 3)}),
        (port(*TWO, quays=DISCRETE), {"a": (150, 0), "b": (250, 1)}),
        (port(ship("a", pin=("A", 5, 0.05))), {"a": (5, 0.05)}),
    ],
)
def test_meeting_a_limit_exactly_is_allowed(scenario, places):
    assert check(scenario, plan_of(scenario, **places)).violations == ()


def test_two_pins_may_cut_a_margin_with_a_warning_but_not_overlap():
    def report(position):
        scenario = port(ship("a", pin=("A", 0, 0)), ship("b", pin=("A", position, 0)))
        return check(scenario, plan_of(scenario, a=(0, 0), b=(position, 0)))

    assert report(100).is_valid
    assert {warning.rule for warning in report(100).warnings} == {"Safety distance", "Entrance gap"}
    assert [violation.rule for violation in report(99).violations] == ["Overlap"]


def test_each_part_of_the_cost_is_charged_by_the_minute():
    ships = (
        ship("a", hours=3, etd=4, preferred_position_m=10, late_cost_per_hour=60),
        ship("b", alternative_quays=["B"], handling_min_by_quay={"B": 90}, preferred_position_m=10),
    )
    scenario = port(*ships, quays={"A": 210, "B": 210}, position_cost_per_m=2)
    costs = check(scenario, plan_of(scenario, a=(40, 1.5), b=(90, 0, "B"))).costs
    assert list(costs["a"].parts.values()) == [30, 30, 30, 0, 60]
    assert list(costs["b"].parts.values()) == [15, 0, 0, 50, 0]


def test_the_paper_preset_rounds_handling_down_and_etd_up():
    scenario = port(ship("a", hours=2.4, etd=1.6), slot_min=30, round_to_slots=True)
    plan = plan_of(scenario, a=(0, 0))
    assert (plan.by_ship["a"].end, plan.total_cost) == (at(2), 20)


@pytest.mark.parametrize("claim", [{"total_cost": 90}, {"lower_bound": 101}, {"status": "optimal"}])
def test_a_false_claim_is_caught(claim):
    scenario = port(ship("a"))
    plan = Plan(berthings=plan_of(scenario, a=(0, 0)).berthings, **claim)
    assert [violation.rule for violation in check(scenario, plan).violations] == ["Stated cost"]


def test_a_plan_is_optimal_only_when_its_bound_meets_its_cost():
    scenario = port(ship("a"))
    berthings = plan_of(scenario, a=(0, 0)).berthings
    assert [make_plan(scenario, berthings, "ga", bound).status for bound in (None, 99.99, 100)] == [
        "feasible",
        "feasible",
        "optimal",
    ]


def test_a_proof_survives_the_rounding_of_half_a_cent():
    scenario = port(ship("a", hours=1), handling_cost_per_hour=207.825)
    proved = solve(scenario)
    assert make_plan(scenario, proved.berthings, "auto", proved.lower_bound).status == "optimal"
