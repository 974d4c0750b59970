"""A reading that makes no sense raises a question, and its remedy gives the right calls."""

import pytest

from mqbap.files.intake.arrivals import Outcome
from tests.builders import at
from tests.files.line_ups import asked, column, mended, read

STAY = {"defaults": {"handling_min": "6h"}}
CODED = """Vessel,LOA,Kode,Berth,ETA
    Mistral,155,7,K1,2026-03-02 04:00
    Nordkap,210,7,K2,2026-03-02 09:00
    Mistral,155,9,K1,2026-03-02 20:00
    Nordkap,210,9,K2,2026-03-03 05:00"""


@pytest.mark.parametrize("stay", ["6h", "30h"])
def test_a_row_for_each_movement_is_noticed_whatever_the_default_stay(stay):
    defaults = {"defaults": {"handling_min": stay}}
    assert asked(read(CODED, **defaults)) == ["movements"]
    arrivals = mended(CODED, **defaults)
    assert (column(arrivals, "handling_min"), asked(arrivals)) == ([960, 1200], [])
    assert arrivals.row_counts == (
        "Of 5 rows: 2 to plan, 2 part of another row's call, 1 with headers or a title."
    )


def test_movements_that_only_say_from_where_and_to_where():
    text = """Vessel,LOA,ETA,Lähtö,Määrä
        Mistral,155,2026-03-02 04:00,Buoy 1,K1
        Nordkap,210,2026-03-02 05:00,Buoy 1,K2
        Mistral,155,2026-03-02 08:00,K1,Buoy 1
        Nordkap,210,2026-03-02 12:00,K2,Ferry Pier
        Nordkap,210,2026-03-02 15:00,Ferry Pier,Buoy 1"""
    arrivals = mended(text, **STAY)
    assert column(arrivals, "preferred_quay") == ["K1", "K2", "Ferry Pier"]
    assert column(arrivals, "etd") == [at(8), None, at(15)]
    assert (arrivals.ships[1].handling_min, arrivals.ships[2].follows) == (420, "Nordkap")


def test_a_code_with_no_meaning_is_not_an_arrival_in_silence():
    arrivals = read(CODED, columns={"movement": "Kode"}, values={"movement": {"7": "in"}}, **STAY)
    assert asked(arrivals)[0] == "unknown movements"


def test_a_table_of_sailings_above_a_table_of_arrivals():
    text = """Today's departure plan
        Vessel,LOA,Berth,Time
        Mistral,155,K1,2026-03-02 20:00
        Today's arrival plan
        Vessel,LOA,Berth,Time,Agent
        Mistral,155,K1,2026-03-02 04:00,North"""
    assert column(mended(text, **STAY), "handling_min") == [960]


def test_a_daily_ferry_with_its_own_departures_raises_no_question():
    rows = [f"Mistral,155,2026-03-0{d} 08:00,2026-03-0{d} 18:00,{'AB'[d % 2]}" for d in range(2, 9)]
    assert asked(read("\n".join(["Vessel,LOA,ETA,ETD,Crew", *rows]))) == []


def test_the_time_of_export_is_not_every_eta():
    text = """Vessel,LOA,Hours,ETA,Saapuu
        Mistral,155,6,2026-03-01 10:00,2026-03-02 04:00
        Nordkap,210,6,2026-03-01 10:00,2026-03-03 09:00
        Boreas,120,6,2026-03-01 10:00,2026-03-04 01:00"""
    assert asked(read(text)) == ["same ETA"]
    assert column(mended(text), "eta") == [at(4), at(33), at(49)]


def test_one_odd_time_of_day_for_every_call_is_asked_about():
    rows = [f"Ship {day},155,6,2026-03-0{day} 20:21" for day in (2, 3, 4)]
    assert asked(read("\n".join(["Vessel,LOA,Hours,ETA", *rows]))) == ["same time of day"]


@pytest.mark.parametrize("etd", ["04:00", "01:00"])
def test_departures_that_are_not_after_arrivals(etd):
    rows = [f"Ship {day},155,2026-03-0{day} 04:00,2026-03-0{day} {etd}" for day in (2, 3)]
    assert asked(read("\n".join(["Vessel,LOA,ETA,ETD", *rows]), **STAY)) == ["departures"]


def test_bookings_months_ahead_are_not_alongside():
    text = """Vessel,LOA,ETA,ETD,Berth,Status
        Mistral,155,2026-09-02 08:00,2026-09-02 18:00,K1,Berthed
        Nordkap,210,2026-09-09 08:00,2026-09-09 18:00,K2,Berthed"""
    assert asked(read(text, now=at(0))) == ["future facts"]
    assert column(mended(text, now=at(0)), "actual") == [None, None]


def test_more_ships_alongside_than_the_quay_holds():
    rows = [f"Ship {n},300,2026-03-0{n} 08:00,9,K1,Berthed" for n in (2, 3, 4)]
    text = "\n".join(["Vessel,LOA,ETA,Hours,Berth,Status", *rows])
    assert asked(read(text)) == ["overlapping facts"]


WAITED = """Vessel,LOA,ETA,ETB,ETD,Stay (h)
    Mistral,155,2026-03-02 00:00,2026-03-05 00:00,2026-03-06 06:00,{}
    Nordkap,210,2026-03-03 00:00,2026-03-06 08:00,2026-03-07 04:00,{}"""


def test_a_stay_that_counts_from_arrival_gives_way_to_the_times():
    arrivals = read(WAITED.format(102, 100))
    assert (column(arrivals, "handling_min"), asked(arrivals)) == ([1800, 1200], [])


def test_a_stay_that_disagrees_for_no_known_reason_is_asked_about():
    assert asked(read(WAITED.format(70, 55))) == ["stays"]
    assert column(mended(WAITED.format(70, 55)), "handling_min") == [1800, 1200]
    assert "does not agree" in read(WAITED.format(30, 55)).doubts[0]


def test_metres_are_never_minutes():
    text = "Vessel,LOA,ETA,Leveys (m)\nMistral,155,2026-03-02 04:00,32"
    assert column(read(text, **STAY), "handling_min") == [360]
    assert asked(read(text, columns={"handling_min": "Leveys (m)"})) == ["unit of handling_min"]
    assert asked(read(text.replace("Leveys", "Handling"))) == []


def test_rows_that_look_like_calls_are_not_passed_over():
    text = """Port office,Week 10
        2026-03-02 K1 04:00 10:00 NORTH STAR
        2026-03-03 K2 06:00 18:00 MISTRAL"""
    assert asked(read(text)) == ["missed rows"]
    columns = {"eta": "A+C", "etd": "D", "name": "E", "preferred_quay": "B"}
    arrivals = read(text, header_row=0, columns=columns, defaults={"length_m": "90"})
    assert (column(arrivals, "name"), column(arrivals, "etd")) == (
        ["NORTH STAR", "MISTRAL"],
        [at(10), at(42)],
    )


def test_no_calls_is_a_question_unless_the_dates_explain_it():
    assert asked(read("Vessel,LOA,ETA,Hours")) == ["no calls"]
    assert asked(read(CODED, only={"Kode": ["8"]}, **STAY)) == ["no calls"]
    assert asked(read(CODED, since=at(500), **STAY)) == []


def test_a_column_that_was_chosen_by_its_cells_is_asked_about_and_loses_to_a_default():
    text = "Vessel,ETA,Hours,Tiheys\nMistral,2026-03-02 04:00,6,351\nBoreas,2026-03-03 09:00,6,340"
    assert asked(read(text)) == ["columns chosen by their cells"]
    arrivals = read(text, defaults={"length_m": "200"})
    assert (column(arrivals, "length_m"), asked(arrivals)) == ([200, 200], [])
    assert "'Tiheys' may hold Length" in arrivals.doubts[0]


def test_every_row_is_accounted_for():
    text = """Week 10
        Vessel,LOA,ETA,ETD,Berth,Status,Port
        Busy,100,2026-03-02 01:00,2026-03-02 20:00,K1,Working,Here
        Due,100,2026-03-03 04:00,2026-03-03 10:00,K1,,Here
        Due,100,2026-03-03 05:00,2026-03-03 10:00,K1,,Here
        Off,100,2026-03-04 04:00,2026-03-04 10:00,K1,Cancelled,Here
        Away,100,2026-03-04 04:00,2026-03-04 10:00,K1,,There
        Vague,100,TBA,,K1,,Here
        Total,600"""
    outcomes = read(text, only={"port": ["here"]}, skip_bad_rows=True).outcomes
    names = "HEADING HEADING FACT PART CALL CANCELLED FILTERED SET_ASIDE SET_ASIDE"
    assert outcomes == {row: Outcome[name] for row, name in enumerate(names.split(), 1)}
