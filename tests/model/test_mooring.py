from mqbap import Actual, Quay, Scenario
from mqbap.model.mooring import with_positions
from tests.builders import at, ship

PORT = Scenario(quays=[Quay(name="A", length_m=500)])


def moored(key, length, start=0, end=10, **more):
    actual = Actual(quay="A", position_m=more.pop("at_m", 0), start=at(start), end=at(end), **more)
    return ship(key, length=length, actual=actual)


def positions(ships, wishes):
    return [each.actual.position_m for each in with_positions(PORT, ships, wishes)]


def test_ships_alongside_together_keep_their_distance_from_one_whose_place_is_known():
    ships = [moored("new", 200), moored("known", 200, at_m=50)]
    assert positions(ships, {"new": None}) == [250 + PORT.settings.safety_distance_m, 50]


def test_a_ship_that_has_sailed_leaves_her_place_to_the_next():
    ships = [moored("gone", 400, sailed=True), moored("here", 400, 12, 20)]
    assert positions(ships, {"gone": None, "here": None}) == [0, 0]


def test_a_fact_that_cannot_fit_still_gets_a_place():
    assert positions([moored("a", 300), moored("b", 300)], {"a": None, "b": None}) == [0, 200]
