import pytest

from mqbap import InputError, Resource, check, solve
from mqbap.analysis.explaining import explain
from mqbap.files.edition.movements import movements
from mqbap.workspace.actions import calls, recording, resources, trials
from mqbap.workspace.actions import port as port_actions
from mqbap.workspace.changes import events
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.reports.looking_back import call_rows, past_calls
from tests.builders import at, closure, port, ship
from tests.workspace.sessions import Port, finish, row, session_with

TUG = Resource(name="Tugs", count=1, needs=[{"count": 1}])


def shifted(store, *rows):
    harbour = Port(store, 0, row("Tern", 2), *rows, quays=("A", "B"))
    harbour.do(calls.propose_shift, "Tern", at(6), "B")
    harbour.accept()
    return harbour


def test_a_shift_splits_the_work_and_can_be_taken_back(store):
    harbour = shifted(store)
    first, second = harbour.session.document.plan.berthings
    assert (first.end, second.quay, second.start, second.end) == (at(6), "B", at(7), at(13))
    harbour.do(calls.propose_no_shift, second.ship)
    assert [(b.start, b.end) for b in harbour.accept().plan.berthings] == [(at(2), at(12))]


def test_a_new_eta_and_a_cancellation_carry_through_to_every_stay(store):
    harbour = shifted(store, row("Other", 40))
    harbour.do(calls.propose_eta, "Tern", at(5))
    harbour.accept()
    assert (harbour.start_of("Tern"), harbour.start_of("Tern #2")) == (at(5), at(10))
    harbour.do(calls.propose_cancelling, "Tern #2")
    assert list(harbour.accept().inputs.ship_by_id) == ["Other"]
    harbour.do(calls.propose_reinstating, "Tern")
    assert harbour.accept().inputs.ship_by_id["Tern #2"].follows == "Tern"


def test_the_ship_keeps_its_berth_until_the_next_is_ready(store):
    harbour = Port(store, 0, row("Tern", 2), quays=("A", "B"))
    harbour.do(port_actions.add_closure, closure(0, 20, "B"))
    harbour.do(calls.propose_from, None)
    harbour.accept()
    harbour.do(calls.propose_shift, "Tern", at(6), "B")
    assert harbour.accept().plan.by_ship["Tern"].end == at(19)


def test_editions_say_shifts_and_anchor_and_give_the_tugs(store):
    harbour = Port(store, 0, row("Tern", 2), row("Gull", 30), quays=("A", "B"))
    harbour.do(resources.set_resource, TUG.replace(count=3), "Tugs")
    harbour.do(calls.propose_from, None)
    harbour.accept()
    harbour.issue()
    harbour.do(calls.propose_shift, "Tern", at(6), "B")
    harbour.accept()
    harbour.do(port_actions.add_closure, closure(34, 50))
    harbour.do(calls.propose_shift, "Gull", at(34), not_before=at(50))
    harbour.accept()
    edition = harbour.issue()
    told = " ".join(change.text for change in edition.changes)
    assert "Shifts from A to B" in told
    assert "Goes from A to anchor" in told
    assert "New" not in told
    words = ["Berths", "Shifts", "Berths", "Sails", "Berths", "To anchor", "Berths", "Sails"]
    assert [(m.word, m.needs) for m in movements(edition)] == [(w, "1 tug") for w in words]


def test_a_call_that_shifted_is_one_row_in_looking_back(store):
    harbour = shifted(store)
    harbour.hour = 20
    harbour.do(recording.confirm_as_planned, recording.to_confirm(harbour.session))
    session = harbour.session
    sailed = past_calls(store, session.plan_id, session.document, at(0), at(99))
    (only,) = call_rows(sailed, session.document.inputs.clock)
    assert (only["Berthed"], only["Sailed"], only["Shifts to"]) == (at(2), at(13), "B")


def test_a_ship_cannot_shift_before_it_berths(store):
    harbour = Port(store, 0, row("Tern", 2), quays=("A", "B"))
    with pytest.raises(InputError, match=r"Tern berths .* Give a later time"):
        harbour.do(calls.propose_shift, "Tern", at(1), "B")


def test_a_wait_for_a_tug_names_the_ship_that_has_it():
    scenario = port(ship("Mistral", hours=5), ship("Tern", eta=1 / 3), safety_entrance_min=0)
    scenario = scenario.replace(resources=[TUG])
    assert "She waits 40 min for a tug, which is with Mistral." in explain(
        scenario, solve(scenario), "Tern", None
    )


def test_what_if_prices_one_more_tug_and_one_that_breaks_down(store):
    scenario = port(ship("a", hours=5), ship("b"), safety_entrance_min=0).replace(resources=[TUG])
    session = session_with(store, PlanDocument(inputs=scenario).with_plan(solve(scenario)))
    trials.try_one_more(session, "Tugs", lambda document: events.one_more_of(document, TUG))
    finish(session)
    assert [d.report.total_cost for d in trials.result_of(session, "one more").answer] == [170, 150]
    trials.try_event(session, "down", lambda d: events.one_breaks_down(d, TUG, at(-1), 4))
    finish(session)
    outcome = trials.result_of(session, "event").answer[0]
    assert sorted(b.start for b in outcome.plan.berthings) == [at(4), at(5)]
    assert check(outcome.scenario, outcome.plan).is_valid


def test_fewer_tugs_at_night_come_round_every_night():
    tugs = resources.with_nights(TUG.replace(count=4), 3, (at(22).time(), at(6).time()), at(0))
    assert any((o.start, o.end, o.count) == (at(238), at(246), 1) for o in tugs.outage_times)


def test_a_lists_own_count_of_tugs_overrules_the_rule(store):
    harbour = Port(store, 0, row("Tern", 2))
    harbour.do(resources.set_resource, TUG.replace(count=3), "Tugs")
    harbour.hear(row("Tern", 2) + ",3", headers=f"{Port.HEADERS},Tugs")
    assert TUG.needed_by(harbour.accept().inputs.ships[0], "berthing") == 3
