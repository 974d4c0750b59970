import shutil

import pytest

from mqbap import InputError
from mqbap.analysis.differences import cause_of_move
from mqbap.workspace.actions import board, calls, library, lists, port, proposals, recording, trials
from mqbap.workspace.changes import events
from mqbap.workspace.changes.merging import UNSEEN, has_left_the_list
from mqbap.workspace.reports import looking_back
from mqbap.workspace.tab.session import Session
from tests.builders import ROOT, at, closure, ship
from tests.workspace.sessions import Port, finish, row, upload_list


@pytest.fixture
def harbour(store):
    """A is planned from 06:00 to 16:00, and B after her."""
    return Port(store, 5, row("A", 6), row("B", 8))


def berthed(harbour, hour=7):
    harbour.hour = hour
    harbour.do(recording.record_berthed, "A", "A", 0, at(6))


def test_the_first_list_of_these_days_starts_the_schedule_and_an_old_one_a_study(store):
    assert Port(store, 500, row("A", 6)).session.document.role == "study"
    assert Port(store, 5, row("A", 6)).session.document.role == "schedule"
    library.open_sample(Session.opened(store, None))
    assert Session.opened(store, None).document.is_schedule


@pytest.mark.parametrize("is_fact", [True, False])
def test_a_ship_alongside_stays_when_the_first_day_moves_on(store, is_fact):
    harbour = Port(store, -5, row("A", -4, 20), row("B", 2))
    harbour.hour = -3
    if is_fact:
        harbour.do(recording.record_berthed, "A", "A", 0, at(-4))
    harbour.do(calls.choose_dates, at(0), None)
    harbour.do(proposals.propose)
    harbour.accept()
    assert (harbour.start_of("A"), harbour.start_of("B")) == (at(-4), at(16.5))


def test_a_later_eta_does_not_unberth_her(harbour):
    berthed(harbour)
    assert harbour.hear(row("A", 6 + 1 / 3), row("B", 8)) == [
        "A: ETA Mon 2 Mar 06:20 (was Mon 2 Mar 06:00)"
    ]
    harbour.accept()
    assert harbour.start_of("A") == at(6)


def test_an_overrun_entered_late_moves_the_ship_that_was_only_planned(harbour):
    berthed(harbour)
    harbour.hour = 17
    document = harbour.do(recording.correct_fact, "A", end=at(21))
    proposal = harbour.session.proposal
    (change,) = proposals.proposed_changes(document, proposal)
    assert (
        cause_of_move(change, document.shown, (proposal.shown, proposal.plan), at(17))
        == "Makes way for A"
    )
    harbour.accept()
    assert harbour.start_of("B") == at(21.5)


def test_a_closure_over_a_ship_alongside_is_a_warning(harbour):
    berthed(harbour)
    harbour.do(
        port.set_port, harbour.session.document.inputs.replace(closures=[closure(8, 20)]), "Closed"
    )
    harbour.do(proposals.propose)
    assert [warning.rule for warning in harbour.accept().report.warnings] == ["Closure"]
    assert (harbour.start_of("A"), harbour.start_of("B")) == (at(6), at(20))


def test_a_list_keeps_corrections_blanks_calls_added_by_hand_and_later_days(store):
    harbour = Port(store, 0, row("A", 6, draft=9), row("Gone", 20), row("B", 30), row("Far", 120))
    harbour.do(calls.propose_eta, "A", at(9))
    harbour.do(calls.propose_call, ship("Mine", eta=25))
    harbour.accept()
    news = harbour.hear(row("A", 6), row("B", 30, hours=""))
    assert news == ["Gone: Cancelled, as she is no longer listed"]
    document = harbour.accept()
    assert list(document.inputs.ship_by_id) == ["A", "B", "Far", "Mine"]
    assert (harbour.ship("A").eta, harbour.ship("A").draft_m) == (at(9), 9)
    assert harbour.hear(row("A", 7), row("B", 30)) == [
        "A: ETA Mon 2 Mar 07:00 (you had set Mon 2 Mar 09:00)"
    ]


def test_another_source_cancels_nothing_that_it_never_listed(harbour):
    assert harbour.hear(row("B", 8), headers=Port.HEADERS.replace("Ship", "Vessel")) == []


def test_a_longer_stay_is_among_the_changes(store):
    harbour = Port(store, 0, row("A", 6))
    harbour.hear(row("A", 6, 15))
    (change,) = proposals.proposed_changes(harbour.session.document, harbour.session.proposal)
    assert change.summary == "stays 5 h longer"
    assert harbour.session.pending.causes() == {"A": "list.csv: Stay 15 h (was 10 h)"}


def test_declined_news_is_not_taken_and_not_offered_again(harbour):
    newer = (row("A", 7), row("B", 9), row("C", 40))
    harbour.hear(*newer)
    for piece in harbour.session.pending.news[1:]:
        harbour.do(proposals.set_declined, piece, declined=True)
    assert [(s.id, s.eta) for s in harbour.accept().inputs.ships] == [("A", at(7)), ("B", at(8))]
    assert harbour.hear(*newer) == []


def test_the_clock_asks_and_makes_no_facts(harbour):
    harbour.hour = 17
    harbour.do(proposals.propose)
    document = harbour.accept()
    assert not any(ship.fixed_place for ship in document.inputs.ships)
    assert (harbour.start_of("A"), harbour.start_of("B")) == (at(6), at(16.5))
    harbour.do(recording.confirm_as_planned, recording.to_confirm(harbour.session))
    assert [s.actual.sailed for s in harbour.session.document.inputs.ships] == [True, False]
    assert (recording.to_confirm(harbour.session), harbour.session.document.is_out_of_date) == (
        [],
        False,
    )


def test_a_ship_overdue_to_sail_holds_her_berth_once_she_is_known_to_be_there(harbour):
    berthed(harbour)
    harbour.hour = 19
    harbour.do(calls.propose_still_alongside, "A")
    harbour.accept()
    assert (harbour.start_of("B"), harbour.ship("A").actual.end) == (at(19.5), None)


def test_all_as_planned_does_not_sail_a_ship_that_was_just_seen_alongside(harbour):
    berthed(harbour)
    harbour.hour = 19
    harbour.do(calls.propose_still_alongside, "A")
    harbour.accept()
    assert recording.to_confirm(harbour.session) == []
    assert recording.overstaying(harbour.session) == [harbour.ship("A")]
    harbour.hour = 20
    assert "A" in [due.ship.id for due in recording.to_confirm(harbour.session)]


def test_a_ship_that_has_not_berthed_yet_is_planned_again_from_now(store):
    harbour = Port(store, 5, row("A", 6))
    harbour.hour = 9
    harbour.do(calls.propose_not_berthed, "A")
    harbour.accept()
    assert harbour.start_of("A") == at(9)


def test_a_fact_on_a_pin_takes_the_pin_off_and_a_mistake_is_put_right(harbour):
    harbour.do(board.set_pin, "A", pinned=True)
    harbour.hour = 9
    harbour.do(recording.record_berthed, "B", "A", 50, at(8))
    harbour.accept()
    assert (harbour.ship("A").pin, harbour.start_of("A")) == (None, at(18.5))
    with pytest.raises(InputError, match="cannot be cancelled"):
        harbour.do(calls.propose_cancelling, "B")
    harbour.do(recording.withdraw_fact, "B")
    assert harbour.ship("B").actual is None


def test_a_list_brings_facts_and_leaves_the_position_that_the_planner_gave(harbour):
    harbour.hour = 9
    harbour.hear(row("A", 6, status="Working"), row("B", 8, status="At anchor"))
    assert harbour.accept().anchored == ("B",)
    harbour.do(recording.correct_fact, "A", position_m=40)
    harbour.hour = 18
    harbour.hear(row("A", 6, status="Sailed"), row("B", 8, status="At anchor"), row("A", 30))
    harbour.accept()
    assert (harbour.ship("A").actual.position_m, harbour.ship("A").actual.sailed) == (40, True)
    assert (harbour.ship("A").eta, harbour.ship("A #2").eta) == (at(6), at(30))


def test_a_proposal_and_a_review_outlast_a_restart_and_a_fact(harbour):
    harbour.hear(row("A", 6), row("B", 20))
    proposal = harbour.session.proposal
    upload_list(harbour.session, harbour.text([row("C", 50)]), "later.csv")
    lists.answer(harbour.session, defaults={"draft_m": "7"})
    harbour.restart()
    assert (harbour.session.proposal, harbour.session.upload.chosen[0].draft_m) == (proposal, 7)
    berthed(harbour)
    harbour.accept()
    assert (bool(harbour.ship("A").actual), harbour.start_of("B")) == (True, at(20))


def test_two_tabs_take_turns_at_the_schedule_and_never_fork_it(harbour, store):
    other = Session.opened(store, None)
    other.clock = harbour.session.clock
    berthed(harbour)
    recording.set_anchored(other, "B", anchored=True)
    assert (len(store.plans()), other.document.anchored) == (1, ("B",))
    assert other.document.inputs.ship_by_id["A"].actual


def test_a_what_if_opens_as_a_copy_and_an_old_version_keeps_the_facts(harbour, store):
    first = store.schedule()
    berthed(harbour)
    harbour.do(trials.try_event, "late", lambda document: events.ship_is_late(document, "B", 20))
    outcome, _ = trials.result_of(harbour.session, "event").answer
    assert harbour.do(trials.adopt, outcome, "Took it").role == "copy"
    assert harbour.do(library.restore_version, first).role == "schedule"
    real = store.load(store.schedule()).inputs.ship_by_id
    assert (bool(real["A"].actual), real["B"].eta) == (True, at(8))


def test_old_calls_are_filed_with_their_history_and_can_be_looked_back_on(harbour, store):
    harbour.hear(row("A", 5.5), row("B", 8))
    harbour.accept()
    harbour.hour = 20
    harbour.do(recording.record_berthed, "A", "A", 0, at(8))
    harbour.do(recording.record_sailed, "A", at(19))
    harbour.accept()
    harbour.hour = 80
    assert harbour.hear(row("A", 5.5, status="Sailed"), row("C", 90)) == [
        "C: New call, ETA Thu 5 Mar 18:00"
    ]
    document, plan_id = harbour.accept(), harbour.session.plan_id
    assert list(document.inputs.ship_by_id) == ["B", "C"]
    (call,) = looking_back.past_calls(store, plan_id, document, at(0), at(24))
    (figures,) = looking_back.call_rows([call], document.inputs.clock)
    assert (figures["Waited (h)"], figures["Stayed beyond plan (h)"]) == (2.5, 1)
    assert (
        looking_back.occupancy_rows([call], document.inputs, at(0), at(22))[0]["Occupancy (%)"]
        == 33.3
    )
    harbour.do(recording.correct_past_call, call, at(7), at(19))
    (call,) = looking_back.past_calls(store, plan_id, document, at(0), at(24))
    told = [(e.text, e.cause) for e in looking_back.history_of(store, plan_id, [call.key])]
    assert told[0] == ("Berthed at A, Mon 2 Mar 07:00", "By hand")
    assert ("ETA Mon 2 Mar 05:30 (was Mon 2 Mar 06:00)", "list.csv") in told


def test_a_released_plan_can_become_the_schedule_and_its_pins_stay_pins(store):
    shutil.copy(ROOT / "tests/files/samples/format-1.sqlite", store.path)
    session = Session.opened(store, None)
    ships = session.document.inputs.ships
    library.make_schedule(session, session.shown)
    assert (finish(session).inputs.ships, store.schedule().plan_id) == (ships, session.plan_id)


@pytest.mark.parametrize("confirms_first", [True, False])
def test_a_berthing_is_not_confirmed_where_the_list_has_another_ship(store, confirms_first):
    harbour = Port(store, 5, row("A", 6), row("B", 7))
    harbour.hour = 20
    harbour.hear(row("A", 6, status="Alongside"))
    if confirms_first:
        harbour.do(recording.confirm_as_planned, recording.to_confirm(harbour.session))
    harbour.accept()
    assert (harbour.ship("B").actual, harbour.start_of("B")) == (None, at(20.5))


def test_a_ship_listed_alongside_with_no_time_berthed_after_the_one_before_her(store):
    harbour = Port(store, 2, row("A", 0, status="Alongside"), row("B", 1), row("C", 30))
    harbour.hour = 9
    news = harbour.hear(row("B", 1, status="Alongside"), row("C", 30))
    assert "B: Berthed at A, Mon 2 Mar 09:00, after A" in news
    harbour.accept()
    assert harbour.ship("B").actual.start == harbour.ship("A").actual.end == at(9)
    assert harbour.hear(row("B", 1, status="Alongside"), row("C", 30)) == []


def test_a_ship_that_left_the_list_had_sailed_when_the_next_one_berthed(store):
    harbour = Port(store, 2, row("A", 0, status="Alongside"), row("B", 1), row("C", 30))
    harbour.hour = 9
    harbour.hear(row("B", 6, status="Alongside"), row("C", 30))
    harbour.accept()
    assert harbour.ship("B").actual.start == harbour.ship("A").actual.end == at(6)


def test_a_listed_time_of_berthing_is_never_moved(store):
    harbour = Port(store, 2, row("A", 0, status="Alongside"), row("B", 1), row("C", 30))
    harbour.hour = 9
    harbour.do(recording.record_sailed, "A", at(8))
    rows = [f"{row('B', 1, status='Alongside')},{at(1):%Y-%m-%d %H:%M}", f"{row('C', 30)},"]
    harbour.hear(*rows, headers=f"{Port.HEADERS},ATB")
    harbour.accept()
    assert harbour.ship("B").actual.start == at(1)


def test_a_ship_that_was_seen_waiting_did_not_berth_at_her_eta(store):
    harbour = Port(store, 50, row("B", 1, status="At anchor"), row("C", 90))
    harbour.hour = 55
    news = harbour.hear(row("B", 1, status="Alongside"), row("C", 90))
    assert "B: Berthed at A, Wed 4 Mar 02:00, a guess, as the list gives no time" in news
    harbour.accept()
    assert harbour.ship("B").actual.start == at(50)


def test_a_ship_newly_at_anchor_is_not_also_said_not_to_have_berthed(store):
    harbour = Port(store, 0, row("B", 1), row("C", 90))
    harbour.hour = 5
    assert harbour.hear(row("B", 1, status="At anchor"), row("C", 90)) == ["B: At anchor"]
    harbour.accept()
    assert harbour.start_of("B") >= at(5)


def test_a_ship_that_was_due_and_has_left_the_list_is_marked_until_she_is_back(store):
    there = row("A", 0, status="Alongside")
    harbour = Port(store, 0.5, there, row("B", 1), row("C", 90))
    harbour.hour = 15
    harbour.hear(there, row("C", 91))
    assert has_left_the_list(harbour.session.proposal, harbour.ship("B").id)
    harbour.accept()
    harbour.hear(there, row("B", 20), row("C", 91))
    assert not has_left_the_list(harbour.session.proposal, harbour.ship("B").id)


def test_the_time_that_a_ship_sailed_does_not_become_her_etd(store):
    harbour = Port(store, 2, row("A", 0, status="Alongside"), row("C", 30))
    harbour.hour = 15
    rows = [f"{row('A', 0, status='Sailed')},{at(12):%Y-%m-%d %H:%M}", f"{row('C', 30)},"]
    assert harbour.hear(*rows, headers=f"{Port.HEADERS},ATD") == ["A: Sailed Mon 2 Mar 12:00"]


def test_a_berthing_that_nobody_saw_does_not_put_the_real_one_back_at_her_eta(store):
    harbour = Port(store, 50, row("B", 1, status="At anchor"), row("C", 90))
    harbour.hour = 55
    harbour.do(recording.confirm_as_planned, recording.to_confirm(harbour.session))
    ((source, said),) = harbour.session.document.last_listed.items()
    unseen = {source: said | {"B": said["B"] | {UNSEEN: True}}}
    harbour.session.commit(harbour.session.document.replace(last_listed=unseen), "By itself")
    harbour.hear(row("B", 1, status="Alongside"), row("C", 90))
    harbour.accept()
    assert harbour.ship("B").actual.start == at(50)
