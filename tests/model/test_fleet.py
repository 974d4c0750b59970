from mqbap.model.fleet import Fleet, Vessel, imo_number

FLEET = Fleet(
    [
        Vessel(name="Île de Ré", length_m=90),
        Vessel(name="Mistral", imo="9074729", length_m=155),
        Vessel(name="Mistral", imo="9241061", length_m=345),
    ]
)


def test_a_ship_is_found_by_her_number_before_her_name():
    assert FLEET.find("Renamed", "9241061").length_m == 345
    assert FLEET.find("M/V ILE DE RE (IDR)", "9999993").length_m == 90


def test_namesakes_are_never_taken_for_each_other():
    assert FLEET.find("Mistral", None) is None
    assert FLEET.find("Mistral", "9999993") is None


def test_an_imo_number_has_seven_digits_and_a_check_digit():
    assert imo_number("IMO 9074729", checked=True) == "9074729"
    assert imo_number("9074728", checked=True) is None
    assert imo_number("0") is None
