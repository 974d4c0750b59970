import pytest

from mqbap import Quay
from mqbap.files.intake.values.quantities import BadCellError
from mqbap.files.intake.values.quay_names import NO_QUAY, QuayNames

QUAYS = [Quay(name=name, length_m=300) for name in ("901", "902")]


def test_a_move_between_two_places_is_asked_about_once_for_each_place():
    names = QuayNames(QUAYS)
    assert names.first("902 F5") == names.first("Bar 902") == "902"
    for text in ("F5 901", "F5 902"):
        with pytest.raises(BadCellError):
            names.first(text)
    assert list(names.unknown) == ["F5"]
    names = QuayNames(QUAYS, {"F5": NO_QUAY, "F3": NO_QUAY})
    assert (names.first("F5 901"), names.first("F3 902")) == ("901", "902")
    assert (names.names_no_quay("F3 F5"), names.names_no_quay("F5 901")) == (True, False)


def test_a_quay_whose_name_looks_like_two_places_is_found_whole():
    assert QuayNames([*QUAYS, Quay(name="901 B2", length_m=90)]).first("901 B2") == "901 B2"
