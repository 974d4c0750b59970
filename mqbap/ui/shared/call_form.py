"""Shows the fields of one more call, for a re-plan or a what-if."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from itertools import count
from typing import Any

import streamlit as st

from mqbap.files.edition.building import public_as, public_details
from mqbap.model.clock import midnight
from mqbap.model.limits import MAX_LENGTH_M, MAX_TEXT
from mqbap.model.port import ANY_CARGO
from mqbap.model.real_time import port_now
from mqbap.model.scenario import Scenario, main_season
from mqbap.model.ship import Ship
from mqbap.model.ship_types import distinct, known_types
from mqbap.ui.shared.tab import current_session
from mqbap.ui.shared.widgets import ship_choice, time_input
from mqbap.workspace.actions.calls import known_of_ship
from mqbap.workspace.document import PlanDocument


def time_from_now(label: str, document: PlanDocument, **options: Any) -> datetime:
    """Ask for a time, starting at now or on the plan's first day.

    A typed time stays as the clock moves.
    """
    season = main_season(ship.eta for ship in document.scenario.ships)
    first_day = midnight(season[len(season) // 10] if season else datetime.now())
    now = port_now(document.inputs.time_zone) if document.is_schedule else document.now
    key = f"{label} {document.inputs.name} {first_day}"
    return time_input(label, now or first_day + timedelta(hours=12), key=key, **options)


def expected_ship(document: PlanDocument, wanted: str | None = None) -> str | None:
    """Ask for a ship that has not berthed."""
    scenario = document.scenario
    ships = scenario.without(ship.id for ship in scenario.ships if ship.actual or ship.follows)
    wanted = (
        scenario.stays_of_call(wanted)[0].id if wanted and wanted in scenario.ship_by_id else None
    )
    ids = list(ships.ship_by_id)
    return ship_choice("Ship", ships, index=ids.index(wanted) if wanted in ids else None)


def crane_field(port: Scenario) -> tuple[str, str]:
    """Ask for a crane, and return its quay and its name."""
    cranes = [(quay.name, crane.name) for quay in port.quays for crane in quay.cranes]
    return st.selectbox("Crane", cranes, format_func=lambda pair: f"{pair[1]}, {pair[0]}")


def call_fields(document: PlanDocument) -> Callable[[], Ship]:
    """Show the fields of a call. Return a function that makes the ship or raises `InputError`."""
    quays = list(document.inputs.quay_by_name)
    with st.container(horizontal=True):
        name = st.text_input("Ship's name", "Extra ship", MAX_TEXT - 10).strip() or "Extra ship"
        known = known_of_ship(current_session(), name)
        length_m = st.number_input("Length (m)", 1, MAX_LENGTH_M, known.get("length_m", 150))
        draft_m = st.number_input("Draft (m)", 0.0, 100.0, None, 0.1, "%g", placeholder="Unknown")
    if known:
        st.caption("Filled in from what the port knows of her. Her draft and cargo may be new.")
    with st.container(horizontal=True):
        ships, rates = document.inputs.ships, [q.tonnes_per_day for q in document.inputs.quays]
        kind = _choice(
            "Type", known_types(document.inputs, document.usual_types), known.get("type")
        )
        agents = (public_details(ship).get("agent") for ship in ships)
        agent = _choice("Agent", agents, known.get("agent"))
        rated = [cargo for by_cargo in rates for cargo in by_cargo if cargo != ANY_CARGO]
        cargo = _choice("Cargo", [*rated, *(ship.cargo for ship in ships)], None)
    with st.container(horizontal=True):
        eta = time_from_now("ETA", document)
        by_rate = document.inputs.has_rates
        hours = st.number_input(
            "Handling (h)",
            0.1,
            8000.0,
            None if by_rate else 12.0,
            1.0,
            "%g",
            placeholder="From her tonnes",
        )
        moves = None
        if document.inputs.has_cranes:
            moves = st.number_input("Moves", 0, 50_000, None, 50, placeholder="No crane work")
        allowed_hours = st.number_input(
            "ETD, hours after ETA", 0.0, 9000.0, None, 1.0, "%g", placeholder="None"
        )
    more = _fields_for_rules(document.inputs, known)
    header = next((n for n in document.inputs.detail_names if public_as(n) == "agent"), "Agent")
    more |= {"cargo": cargo, "details": {header: agent} if agent else {}}
    usable = st.multiselect(
        "Quays she may use, the preferred one first", quays, placeholder="Any quay"
    )

    taken = {ship.id for ship in (*document.inputs.ships, *document.cancelled)}

    def make() -> Ship:
        # An id that is only the ship's name lets a later list recognise it.
        ids = (f"{name} #{n}" if n > 1 else name for n in count(1))
        call_id = next(key for key in ids if key not in taken)
        clock = document.inputs.clock
        etd = None if allowed_hours is None else clock.after(eta, 60 * allowed_hours)
        ship = {name: known.get(name) for name in ("imo", "beam_m", "dwt")} | {
            "id": call_id,
            "name": name,
            "length_m": length_m,
            "type": kind,
            "draft_m": draft_m,
            "moves": moves,
            "eta": eta,
            "etd": etd,
        }
        choice = {"preferred_quay": usable[0] if usable else None, "alternative_quays": usable[1:]}
        return Ship.parse(ship | choice | more | {"handling_min": hours and round(hours * 60)})

    return make


def _choice(label: str, names: Iterable[str | None], known: str | None) -> str | None:
    choices = distinct(name for name in (known, *names) if name)
    index = choices.index(known) if known in choices else None
    return st.selectbox(label, choices, index, placeholder="Not known", accept_new_options=True)


def _fields_for_rules(port: Scenario, known: dict[str, Any]) -> dict[str, Any]:
    """Ask for whatever else the port's rules go by."""
    fields: dict[str, Any] = {}
    services = distinct(name for closure in port.closures for name in closure.reserved_for)
    with st.container(horizontal=True):
        if port.has_rates:
            fields["tonnes"] = st.number_input("Tonnes", 1, 1_000_000, None, 1000)
        if port.has_place_limits:
            fields["beam_m"] = st.number_input(
                "Beam (m)", 1.0, 150.0, known.get("beam_m"), 1.0, "%g"
            )
            dwt = known.get("dwt")
            fields["dwt"] = st.number_input("Deadweight (t)", 1.0, 1e6, dwt, 1000.0, "%g")
        if services:
            fields["service"] = st.selectbox("Service", services, None)
    return fields
