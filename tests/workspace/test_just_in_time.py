import pytest

from mqbap import Delays, solve
from mqbap.analysis.just_in_time import Request, requested_arrivals
from mqbap.files.edition.movements import movements
from mqbap.workspace.actions import calls, issuing
from tests.builders import at, port, ship
from tests.workspace.sessions import Port, row

CALM = Delays(late_chance=0, slow_chance=0)


def asked(now, delays=CALM, **options):
    scenario = port(
        ship("ahead", eta=90, hours=30, length=200), ship("late", eta=100, hours=40, length=200)
    )
    found = requested_arrivals(scenario, solve(scenario), delays, at(now), **options)
    return {key: request.arrive for key, request in found.items()}


def test_a_waiting_ship_is_asked_for_its_berthing_less_a_margin_for_delays():
    assert asked(0) == {"late": at(120.5)}
    assert at(116) <= asked(0, Delays())["late"] <= at(119.5)


def test_no_ship_is_asked_to_go_under_60_percent_of_its_speed_or_once_it_is_there():
    assert asked(94) == {"late": at(104)}
    assert asked(101) == asked(0, anchored=["late"]) == {}


def test_fuel_goes_with_the_square_of_speed_and_tonnes_need_a_consumption():
    request = Request(ship("a"), at(60), 48 * 60, 60 * 60)
    assert (request.share_saved, request.fuel_saved_t) == (pytest.approx(0.36), None)
    assert "CO2" not in request.saving
    assert (
        "21.6 t of fuel and 67.3 t of CO2"
        in request._replace(ship=ship("a", fuel_t_per_day=30)).saving
    )


def test_a_ship_that_slows_down_as_asked_keeps_its_turn_and_its_berth(store):
    harbour = Port(store, 0, row("Ahead", 90, hours=30), row("Slow", 100, hours=40))
    (told,) = [call for call in harbour.issue().calls if call.asked_to_arrive]
    assert "Asked to arrive" in movements(harbour.issue())[2].remarks
    harbour.hour = 10
    assert (
        issuing.arrival_requests(harbour.session, harbour.session.document)["Slow"].arrive
        == told.asked_to_arrive
    )
    harbour.do(calls.propose_eta, "Slow", told.asked_to_arrive)
    harbour.accept()
    harbour.do(calls.propose_call, ship("Quick", eta=110, hours=4, length=200))
    assert harbour.accept().plan.by_ship["Slow"].place == ("A", told.from_m, told.start)
    harbour.do(calls.propose_eta, "Slow", at(140))
    assert harbour.accept().inputs.ship_by_id["Slow"].pin is None


def test_a_late_ship_that_is_now_at_anchor_is_not_said_to_have_slowed_down(store):
    harbour = Port(store, 0, row("Ahead", 90, hours=30), row("Slow", 100, hours=40))
    harbour.issue()
    harbour.hour = 104
    rows = row("Ahead", 90, hours=30), row("Slow", 103, hours=40, status="At anchor")
    assert [text for text in harbour.hear(*rows) if "slowed" in text or "anchor" in text] == [
        "Slow: At anchor"
    ]


def test_a_small_slip_is_not_taken_for_slowing_down(store):
    harbour = Port(store, 0, row("Ahead", 90, hours=30), row("Slow", 100, hours=40))
    harbour.issue()
    harbour.do(calls.propose_eta, "Slow", at(101))
    assert harbour.accept().inputs.ship_by_id["Slow"].pin is None
