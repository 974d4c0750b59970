"""Shows the tugs, pilots and other shared resources, in a planner's words."""

from datetime import datetime, time

import streamlit as st

from mqbap.model.clock import DAY_MIN, format_time
from mqbap.model.limits import MAX_RESOURCE_COUNT
from mqbap.model.resources import Need, Outage, Resource
from mqbap.model.restrictions import VERBS
from mqbap.model.ship_types import known_types
from mqbap.ui.shared.call_form import time_from_now
from mqbap.ui.shared.tab import as_callback
from mqbap.ui.shared.widgets import errors_shown, escape_markdown
from mqbap.workspace.actions.port import first_day_planned
from mqbap.workspace.actions.resources import remove_resource, set_resource, with_nights
from mqbap.workspace.tab.session import Session

# Each kind with a usual number. Every ship takes one of them until the planner says otherwise.
KINDS = {"Tugs": 2, "Pilots": 2, "Mooring gangs": 2, "Channel": 1, "Lock": 1}
NIGHT = (time(22), time(6))


def resources_form(session: Session) -> None:
    resources = session.document.inputs.resources
    for resource in resources:
        with st.container(border=True):
            _resource(session, resource)
    kinds = [kind for kind in KINDS if all(kind != resource.name for resource in resources)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Ships share", kinds, accept_new_options=True, width=240)
        count = st.number_input(
            "The port has", 1, MAX_RESOURCE_COUNT, KINDS.get(name, 1), width=140
        )
        over_m = st.number_input(
            "Needed by ships over (m)", 0, 1000, None, 10, placeholder="All ships", width=200
        )
        is_added = st.button("Add them", type="primary", disabled=not name)
    if is_added:
        with errors_shown():
            needs = [{"count": 1, "length_over_m": over_m}]
            set_resource(
                session,
                Resource.parse({"name": name, "count": count, "needs": needs}),
                f"Added {name}",
            )
            st.rerun()


def _resource(session: Session, resource: Resource) -> None:
    name, night = resource.name, next((o for o in resource.outages if o.every_days == 1), None)
    fewer = (
        f", but {max(resource.count - night.count, 0)} "
        f"from {night.start:%H:%M} to {night.end:%H:%M}"
        if night
        else ""
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{escape_markdown(f'{name}: {resource.count}{fewer}')}.** :gray[In use for "
            f"{resource.berthing_min} min before a berthing and {resource.sailing_min} min from a "
            "sailing.]",
            width="stretch",
        )
        with st.popover("Change", key=f"change {name}"):
            _numbers(session, resource, night)
        with st.popover("Who takes how many", key=f"who {name}"):
            _new_need(session, resource)
        with st.popover("Out of service", key=f"out {name}"):
            _new_outage(session, resource)
        st.button("Remove", f"remove {name}", on_click=as_callback(remove_resource, name))
    now = session.now or datetime.min
    parts: list[Need | Outage] = [*resource.needs]
    parts += [o for o in resource.outages if o is not night and (o.until or o.end) > now]
    for number, part in enumerate(parts):
        without = resource.replace(
            needs=[need for need in resource.needs if need is not part],
            outages=[outage for outage in resource.outages if outage is not part],
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(escape_markdown(f"{_sentence(resource, part)}."))
            st.button(
                "Take out",
                f"part {name} {number} {part}",
                type="tertiary",
                on_click=as_callback(set_resource, without, f"Changed {name}"),
            )


def _sentence(resource: Resource, part: Need | Outage) -> str:
    if isinstance(part, Outage):
        again = f", and every {part.every_days} days" if part.every_days else ""
        return (
            f"{part.count} out of service from {format_time(part.start)} to "
            f"{format_time(part.end)}{again}"
        )
    if resource.count == part.count == 1 and part.applies_to == "both":
        return f"{part.who} use {resource.format_count(1)} one at a time"
    return str(part)


def _numbers(session: Session, resource: Resource, night: Outage | None) -> None:
    with st.form(f"numbers {resource.name} {session.change_mark}", border=False), errors_shown():
        with st.container(horizontal=True):
            count = st.number_input("By day", 0, MAX_RESOURCE_COUNT, resource.count)
            fewer = max(resource.count - night.count, 0) if night else None
            at_night = st.number_input(
                "At night", 0, MAX_RESOURCE_COUNT, fewer, placeholder="The same"
            )
        with st.container(horizontal=True):
            opens, closes = (night.start.time(), night.end.time()) if night else NIGHT
            hours = st.time_input("Night from", opens), st.time_input("Night until", closes)
        with st.container(horizontal=True):
            berthing = st.number_input(
                "Minutes before a berthing", 1, DAY_MIN, resource.berthing_min, 5
            )
            sailing = st.number_input("Minutes from a sailing", 1, DAY_MIN, resource.sailing_min, 5)
        if st.form_submit_button("Save the numbers", type="primary"):
            today = first_day_planned(session)
            changed = resource.replace(count=count, berthing_min=berthing, sailing_min=sailing)
            set_resource(
                session, with_nights(changed, at_night, hours, today), f"Changed {resource.name}"
            )
            st.rerun()


def _new_need(session: Session, resource: Resource) -> None:
    with st.form(f"need {resource.name}", border=False), errors_shown():
        with st.container(horizontal=True):
            over_m = st.number_input("Ships over (m)", 0, 1000, None, 10, placeholder="Any length")
            draft_m = st.number_input(
                "with a draft over (m)", 0.0, 100.0, None, 0.5, "%g", placeholder="Any"
            )
        types = st.multiselect(
            "of the types", known_types(session.document.inputs), placeholder="Any"
        )
        with st.container(horizontal=True):
            count = st.number_input("take", 1, MAX_RESOURCE_COUNT, min(2, max(resource.count, 1)))
            movement = st.selectbox("to", VERBS, format_func=VERBS.__getitem__)
        if st.form_submit_button("Add this need", type="primary"):
            need = {
                "length_over_m": over_m,
                "draft_over_m": draft_m,
                "types": types,
                "applies_to": movement,
                "count": count,
            }
            set_resource(
                session, resource.replace(needs=[*resource.needs, need]), f"Changed {resource.name}"
            )
            st.rerun()


def _new_outage(session: Session, resource: Resource) -> None:
    with st.form(f"outage {resource.name}", border=False), errors_shown():
        count = st.number_input("How many are out", 1, MAX_RESOURCE_COUNT, 1)
        start = time_from_now(f"{escape_markdown(resource.name)} out from", session.document)
        hours = st.number_input("Hours out", 0.5, 8000.0, 12.0, 1.0, "%g")
        if st.form_submit_button("Take them out of service", type="primary"):
            outage = {
                "start": start,
                "end": session.document.inputs.clock.after(start, 60 * hours),
                "count": count,
            }
            change = f"Took {resource.format_count(count)} out of service"
            set_resource(session, resource.replace(outages=[*resource.outages, outage]), change)
            st.rerun()
