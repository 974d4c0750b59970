"""Tries an event against the plan without changing it."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

import streamlit as st

from mqbap.analysis.differences import change_rows, differences, moved_from
from mqbap.analysis.plan_table import Headline
from mqbap.model.errors import NoPlanError
from mqbap.model.money import Money
from mqbap.model.resources import Resource
from mqbap.ui.shared.board.preview import adopt_button, preview
from mqbap.ui.shared.call_form import call_fields, crane_field, expected_ship, time_from_now
from mqbap.ui.shared.widgets import (
    bullets,
    errors_shown,
    escape_markdown,
    headline_metrics,
    table,
)
from mqbap.workspace.actions import trials
from mqbap.workspace.changes import events
from mqbap.workspace.changes.events import Slot
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.tab.session import Session

Event = Callable[[PlanDocument], PlanDocument]


def event_tab(session: Session) -> None:
    document = session.document
    forms: dict[str, Callable[[PlanDocument], Event | None]] = {
        "A ship is late": _late,
        "A quay closes": _closes,
        "Handling is slower": _slower,
        "An extra ship": _extra,
    }
    additions: dict[str, Callable[[], tuple[str, Event]]] = {}
    if document.inputs.has_cranes:
        forms["A crane breaks down"] = _breaks_down
        additions["One more crane"] = partial(_another_crane, document)
    for resource in document.inputs.resources:
        word = escape_markdown(resource.singular)
        if resource.format_count(1).startswith("the "):
            forms[f"The {word} is closed"] = partial(_is_out, resource)
            continue
        forms[f"A {word} {'breaks down' if word == 'tug' else 'is out'}"] = partial(
            _is_out, resource
        )
        additions[f"One more {word}"] = partial(_another, resource)
    kind = st.segmented_control(
        "What if", [*forms, *additions], default="A ship is late", required=True
    )
    if kind in additions:
        _one_more(session, *additions[kind]())
        return
    event = forms[kind](document)
    if st.button("Try it", type="primary", disabled=bool(session.job) or not event) and event:
        with errors_shown():
            trials.try_event(session, kind, event)
            st.rerun()
    if result := trials.current_result(session, "event", kind):
        _answer(session, kind, *result.answer)


def _late(document: PlanDocument) -> Event | None:
    with st.container(horizontal=True):
        key = expected_ship(
            document, next((s.id for s in document.scenario.ships if not s.fixed_place), None)
        )
        hours = st.number_input("Hours late", 0.0, 1000.0, 6.0, 1.0, "%g")
    return (lambda document: events.ship_is_late(document, key, hours)) if key else None


def _period(document: PlanDocument) -> tuple[datetime, float]:
    return time_from_now("From", document), st.number_input(
        "For hours", 1.0, 8000.0, 24.0, 1.0, "%g"
    )


def _closes(document: PlanDocument) -> Event:
    with st.container(horizontal=True):
        quay = st.selectbox("Quay", document.scenario.quay_by_name)
        start, hours = _period(document)
    return lambda document: events.quay_closes(document, quay, start, hours)


def _breaks_down(document: PlanDocument) -> Event:
    with st.container(horizontal=True):
        quay, crane = crane_field(document.inputs)
        start, hours = _period(document)
    return lambda document: events.quay_closes(document, quay, start, hours, crane)


def _is_out(resource: Resource, document: PlanDocument) -> Event:
    with st.container(horizontal=True):
        start, hours = _period(document)
    return lambda document: events.one_breaks_down(document, resource, start, hours)


def _another_crane(document: PlanDocument) -> tuple[str, Event]:
    quays = [quay.name for quay in document.inputs.quays if quay.cranes]
    quay = st.selectbox("Quay", quays, width=300, help="The new crane reaches all of it.")
    return f"crane at {quay}", lambda document: events.one_more_crane(document, quay)


def _another(resource: Resource) -> tuple[str, Event]:
    return resource.name, lambda document: events.one_more_of(document, resource)


def _one_more(session: Session, what: str, add: Event) -> None:
    if st.button("Try it", type="primary", disabled=bool(session.job)):
        trials.try_one_more(session, what, add)
        st.rerun()
    if result := trials.current_result(session, "one more", what):
        (without, more), money = result.answer, session.document.inputs.money
        saved = without.report.total_cost - more.report.total_cost
        with st.container(horizontal=True, key="headline", gap="medium"):
            st.metric("It would save", money.format(saved), width="content")
            headline_metrics(Headline.of(more.report), Headline.of(without.report), money)
        st.caption("Against the best plan found without it.")
        preview(more, "event-board")


def _slower(document: PlanDocument) -> Event:
    percent = st.number_input("Every stay takes longer by (%)", 1, 300, 20, 5, width=260)
    return lambda document: events.handling_slows(document, percent)


def _extra(document: PlanDocument) -> Event:
    make_ship = call_fields(document)
    return lambda document: events.extra_ship_comes(document, make_ship())


def _answer(
    session: Session, kind: str, outcome: PlanDocument | NoPlanError, slots: list[Slot] | None
) -> None:
    document, money = session.document, session.document.inputs.money
    if isinstance(outcome, NoPlanError):
        st.error(f"**{outcome.headline}**\n\n{bullets([o.message for o in outcome.obstacles])}")
        return
    assert document.plan is not None
    assert outcome.plan is not None
    changes = differences((document.shown, document.plan), (outcome.shown, outcome.plan))
    with st.container(horizontal=True, key="headline", gap="medium"):
        extra = outcome.report.total_cost - document.report.total_cost
        st.metric("Extra cost", money.format(extra, signed=True), width="content")
        st.metric("Ships affected", len(changes), width="content")
        headline_metrics(Headline.of(outcome.report), Headline.of(document.report), money)
        adopt_button(session, outcome, f"Took the what-if: {kind.lower()}", key="use event")
    if slots:
        st.markdown("**Best slots that disturb no one**")
        table([_slot_row(slot, money) for slot in slots], "Free slots")
    if changes:
        st.markdown("**Ships affected in the cheapest re-plan**")
        table(change_rows(changes, money), "Ships affected")
    preview(outcome, "event-board", moved_from((document.shown, document.plan), outcome.plan))


def _slot_row(slot: Slot, money: Money) -> dict[str, object]:
    lying = slot.berthing
    place = {
        "Quay": lying.quay,
        "From (m)": lying.position_m,
        "Berths": lying.start,
        "Leaves": lying.end,
    }
    return place | {
        "Waits (h)": round(slot.waiting_min / 60, 2),
        money.label("Cost (¤)"): slot.cost,
    }
