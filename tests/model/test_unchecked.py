from mqbap import Quay, Scenario
from mqbap.model.unchecked import unchecked
from tests.builders import at, ship


def test_a_position_is_not_called_assumed_where_a_quay_takes_one_ship():
    quays = [Quay(name="A", length_m=300), Quay(name="Jetty", length_m=300).taking_one_ship(True)]
    fact = {"position_m": 0, "start": at(0), "position_assumed": True}
    ships = [ship(f"At {quay.name}", actual=fact | {"quay": quay.name}) for quay in quays]
    assert unchecked(Scenario(quays=quays, ships=ships)) == ["Position assumed: At A."]
