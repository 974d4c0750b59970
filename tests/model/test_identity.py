from mqbap.model.identity import CallKey, matched_ids
from tests.builders import at


def call(key, name, day, imo=None):
    return CallKey(id=key, name=name, eta=at(24 * day), imo=imo)


def test_two_ships_with_one_voyage_number_do_not_swap():
    known = [call("21W", "Petrel", 0), call("21W #2", "Skua", 5)]
    assert matched_ids(known, [call("Skua 21W", "Skua", 5)]) == {"Skua 21W": "21W #2"}
    assert matched_ids(known[:1], [call("21W", "Skua", 5)]) == {"21W": "21W #2"}


def test_a_daily_ferry_keeps_each_call_as_the_list_rolls_on():
    ids = ["Ferry", "Ferry #2", "Ferry #3"]
    known = [call(key, "Ferry", day) for day, key in enumerate(ids)]
    listed = [call(key, "Ferry", day) for day, key in enumerate(ids, 1)]
    assert list(matched_ids(known, listed).values()) == ["Ferry #2", "Ferry #3", "Ferry #4"]


def test_a_call_number_holds_through_a_long_slip_and_a_respelt_name():
    assert matched_ids([call("C1", "M/V Ile de Re", 0)], [call("C1", "Île de Ray", 20)]) == {
        "C1": "C1"
    }


def test_an_imo_number_counts_before_a_name():
    known = [call("Petrel", "Petrel", 0, "9074729")]
    assert matched_ids(known, [call("Skua", "Skua", 1, "9074729")]) == {"Skua": "Petrel"}
    assert matched_ids(known, [call("Petrel", "Petrel", 0, "9128350")]) == {"Petrel": "Petrel #2"}


def test_her_next_voyage_is_another_call():
    known = [call("Petrel 21W", "Petrel", 0)]
    assert matched_ids(known, [call("Petrel 22W", "Petrel", 1)]) == {"Petrel 22W": "Petrel 22W"}
