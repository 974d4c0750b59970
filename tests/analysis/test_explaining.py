import pytest

from mqbap import Quay
from mqbap.analysis.explaining import explain
from tests.builders import closure, plan_of, port, ship

SHALLOW = [Quay(name="A", length_m=210, depth_m=8), Quay(name="B", length_m=210)]
ROVER = ship("x", alternative_quays=["B"], draft_m=9)


@pytest.mark.parametrize(
    ("scenario", "places", "reason"),
    [
        (
            port(ship("a", length=200), ship("x", eta=1)),
            {"a": (0, 0), "x": (0, 10.5)},
            "no room for her at A: a until Mon 2 Mar 10:00",
        ),
        (
            port(ship("a"), ship("x")),
            {"a": (0, 0), "x": (110, 0.5)},
            "a uses the entrance at 00:00",
        ),
        (port(ship("x", windows=[(3, 4)])), {"x": (0, 3)}, "window opens Mon 2 Mar 03:00"),
        (
            port(ship("x"), closures=[closure(0, 2, reason="Dredging")]),
            {"x": (0, 2)},
            "closure of A (Dredging)",
        ),
        (port(ship("x"), closures=[closure(0, 2, None)]), {"x": (0, 2)}, "closure of the entrance"),
        (port(ship("x", eta=0.05)), {"x": (0, 5 / 60)}, "5-minute grid"),
        (port(ship("x")), {"x": (0, 5)}, "Nothing is in her way"),
        (port(ROVER, quays=SHALLOW), {"x": (0, 0, "B")}, "too deep for A"),
        (
            port(ship("a", eta=3, length=200), ROVER, quays={"A": 210, "B": 210}),
            {"a": (0, 3), "x": (0, 0, "B")},
            "no room at A, her preferred quay: a from Mon 2 Mar 03:00",
        ),
    ],
)
def test_the_reason_names_what_is_in_her_way(scenario, places, reason):
    (said,) = explain(scenario, plan_of(scenario, **places), "x")
    assert reason in said


def test_a_ship_that_gets_what_she_asked_for_needs_no_reason():
    scenario = port(ship("x"))
    assert explain(scenario, plan_of(scenario, x=(0, 0)), "x") == []
