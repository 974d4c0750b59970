"""Shows the forms beside the board: for a ship that is to come, and for one that has berthed."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import streamlit as st

from mqbap.model.clock import format_duration, format_time
from mqbap.model.crane_choice import crane_runs
from mqbap.model.limits import MAX_LENGTH_M
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.stay import Stay, fixed_stay
from mqbap.ui.shared.bound import bound_choice
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import time_input
from mqbap.workspace.actions import recording
from mqbap.workspace.actions.board import set_cranes_of, set_pin
from mqbap.workspace.actions.calls import propose_swap
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.tab.session import Session

Move = Callable[[str, str, int, datetime], None]


def _place_fields(
    session: Session, stay: Stay, label: str
) -> Callable[[], tuple[str, int, datetime]]:
    """Show fields for a place, and return a function that reads them.

    They reset when the ship moves.
    """
    names = list(dict.fromkeys([*session.document.inputs.quay_by_name, stay.quay.name]))
    keys = [f"{field} {stay.ship.id} {stay.place}" for field in ("quay", "metre", label)]
    with st.container(horizontal=True, wrap=False):
        st.selectbox("Quay", names, names.index(stay.quay.name), key=keys[0])
        st.number_input("From (m)", -MAX_LENGTH_M, MAX_LENGTH_M, stay.from_m, key=keys[1], width=80)
    time_input(label, stay.start, key=keys[2])
    state = st.session_state
    return lambda: (state[keys[0]], state[keys[1]], state[keys[2]] or stay.start)


def expected_form(session: Session, stay: Stay, ship: Ship, move: Move | None) -> None:
    is_anchored = ship.id in session.document.anchored
    # Enter would press the first button, and so record a berthing by accident.
    with st.form("move", enter_to_submit=False, border=False):
        next_step = st.container(horizontal=True, gap="xsmall")
        place = _place_fields(session, stay, "Berths")
        next_step.form_submit_button(
            "Berthed",
            type="primary" if session.document.is_schedule else "secondary",
            icon=":material/check:",
            help="Records that she really berthed at the place and time below.",
            on_click=lambda: as_callback(recording.record_berthed, ship.id, *place())(),
        )
        next_step.form_submit_button(
            "Not at anchor" if is_anchored else "At anchor",
            on_click=as_callback(recording.set_anchored, ship.id, anchored=not is_anchored),
        )
        if move:
            with st.container(horizontal=True, gap="xsmall"):
                st.form_submit_button("Move and pin", on_click=lambda: move(ship.id, *place()))
                st.form_submit_button(
                    "Unpin" if ship.pin else "Pin",
                    icon=":material/keep:",
                    on_click=as_callback(set_pin, ship.id, pinned=not ship.pin),
                )


def swap_button(document: PlanDocument, stay: Stay) -> None:
    assert document.plan is not None
    key, starts = f"swap {stay.ship.id}", document.plan.by_ship
    if not (popover := st.popover("Swap…", key=key, on_change="rerun")).open:
        return
    others = [ship for ship in document.shown.ships if not ship.actual and ship.id != stay.ship.id]
    others.sort(
        key=lambda s: (starts[s.id].quay != stay.quay.name, abs(starts[s.id].start - stay.start))
    )
    names = {s.id: f"{s.label}, {format_time(starts[s.id].start)}" for s in others}

    def swap(other: str) -> None:
        st.session_state[key] = False
        as_callback(propose_swap, stay.ship.id, other)()

    with popover:
        other = st.selectbox("Swap with", names, format_func=names.__getitem__, width=300)
        st.button("Swap them", type="primary", disabled=not other, on_click=swap, args=(other,))


def cranes_field(stay: Stay, scenario: Scenario) -> None:
    ship, quay, runs = stay.ship, stay.quay, {}
    for run in crane_runs(ship, quay):
        low, high = quay.reach_of(run, ship.length_m)
        if low <= stay.from_m <= high:
            names = tuple(quay.cranes[number].name for number in run)
            minutes = ship.work_min(quay, run, scenario.settings)
            runs[names] = f"{quay.format_cranes(run)}: {format_duration(minutes)}"
    bound_choice(
        "Her cranes",
        runs,
        stay.crane_names,
        as_callback(set_cranes_of, ship.id),
        format_func=runs.__getitem__,
        key=f"cranes {ship.id} {stay.place}",
    )


def berthed_form(session: Session, stay: Stay, ship: Ship) -> None:
    assert ship.actual is not None
    # A ship that was seen alongside after her time cannot have sailed before that.
    staying = session.document.scenario.ship_by_id.get(ship.id, ship)
    work_end = fixed_stay(staying, session.document.inputs).ready
    has_sailed, key = ship.actual.sailed, f"end {ship.id} {work_end}"

    def correct(**more: Any) -> None:
        quay, position_m, start = place()
        # An end that nobody has given goes on following the ship's handling time.
        end = {"end": st.session_state[key]} if st.session_state[key] != work_end else {}
        as_callback(
            recording.correct_fact,
            ship.id,
            quay=quay,
            position_m=position_m,
            start=start,
            **end | more,
        )()

    with st.form("fact", enter_to_submit=False, border=False):
        next_step = st.container(horizontal=True, gap="xsmall")
        time_input("Sailed" if has_sailed else "Work ends", work_end, key=key)
        place = _place_fields(session, stay, "Berthed")
        if has_sailed:
            next_step.form_submit_button("Not sailed", on_click=lambda: correct(sailed=False))
        else:
            next_step.form_submit_button(
                "Sailed",
                type="primary",
                icon=":material/check:",
                help="Records that she left at the time below, or now if that is still to come.",
                on_click=lambda: as_callback(
                    recording.record_sailed, ship.id, st.session_state[key] or work_end
                )(),
            )
            next_step.form_submit_button(
                "Not berthed",
                type="tertiary",
                help="Takes back a mistake.",
                on_click=as_callback(recording.withdraw_fact, ship.id),
            )
        st.form_submit_button("Save times and place", on_click=correct)
