"""What was read from an uploaded table, before it replaces anything."""

import json

import streamlit as st

from mqbap.files.reading import title_of
from mqbap.files.records import SHIP_HEADERS, ship_row
from mqbap.model.clock import in_period
from mqbap.model.ship import Ship
from mqbap.ui import planning
from mqbap.ui.arrivals import fixing
from mqbap.ui.arrivals.draft import Draft
from mqbap.ui.arrivals.mapping import mapping
from mqbap.ui.arrivals.period import Period, period_fields
from mqbap.ui.shared.site_map import script_of
from mqbap.ui.shared.widgets import bullets, plain, table
from mqbap.workspace import editing
from mqbap.workspace.desk import Desk
from mqbap.workspace.work import Work


def review(desk: Desk, draft: Draft) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(plain(f"Reading {draft.name}"), anchor=False)
        st.button("Cancel", on_click=st.session_state.pop, args=("draft",))
    arrivals = draft.arrivals
    mapping(desk, draft)
    fixing.ask_for_missing(draft)
    if arrivals.date_question:
        fixing.ask_date_order(draft)
    if arrivals.missing or arrivals.date_question:
        return
    actions = st.container(horizontal=True, vertical_alignment="bottom")
    with actions:
        period = period_fields(arrivals.eta_by_row.values(), (None, None), "draft")
    outside = {row for row, eta in arrivals.eta_by_row.items() if not in_period(eta, *period)}
    problems = [problem for problem in arrivals.problems if problem.row not in outside]
    if problems and arrivals.unknown_quays:
        fixing.ask_about_quays(draft)
    if problems:
        fixing.fix_rows(draft, problems)
    # The mapping is on screen, so the note that spells it out is not repeated.
    notes = [
        *draft.corrections,
        *(note for note in arrivals.notes if not note.startswith("Columns: ")),
    ]
    notes += [
        f"Not kept, and outside the chosen dates: {p}"
        for p in arrivals.problems
        if p.row in outside
    ]
    if arrivals.warnings:
        st.warning(f"**Worth a look**\n\n{bullets(arrivals.warnings, 50)}")
    if notes:
        st.info(f"**How the file was read**\n\n{bullets(notes, 50)}")
    chosen = [ship for ship in arrivals.ships if in_period(ship.eta, *period)]
    table([ship_row(ship, SHIP_HEADERS) for ship in chosen], "Calls", export=False)
    with actions:
        _actions(desk, draft, period, chosen, blocked=bool(problems) or bool(desk.job))


def _actions(
    desk: Desk, draft: Draft, period: Period, chosen: list[Ship], *, blocked: bool
) -> None:
    ships, current = draft.arrivals.ships, desk.work
    if st.button(
        "Plan this call" if len(chosen) == 1 else f"Plan these {len(chosen)} calls",
        type="primary",
        disabled=blocked or not chosen,
        help="Starts a new plan. The present one stays under Saved plans.",
    ):
        inputs = draft.port.replace(name=title_of(draft.name), ships=ships)
        desk.commit(
            Work(inputs=inputs, since=period[0], until=period[1]),
            f"Read {draft.name}",
            as_new_plan=True,
        )
        planning.plan_afresh(desk)
        _finish(desk, draft)
    matched = sum(ship.id in current.inputs.ship_by_id for ship in chosen)
    if (
        matched
        and current.plan
        and st.button(
            "Update the present plan",
            disabled=blocked,
            help=f"{matched} calls match it by id. You will see the changes before they take "
            "effect.",
        )
    ):
        added = [quay for quay in draft.port.quays if quay.name not in current.inputs.quay_by_name]
        work = current.with_inputs(quays=[*current.inputs.quays, *added])
        read = {
            name.partition("_")[0] if name.startswith("pin_") else name
            for name in draft.arrivals.mapping
        }
        given = (read | {"handling_min"}) & set(Ship.model_fields)
        planning.propose_edit(desk, *editing.with_newer_list(work, ships, given), current.now)
        _finish(desk, draft)


def _finish(desk: Desk, draft: Draft) -> None:
    headers = [header for header in draft.table.headers if not header.endswith("(to fill in)")]
    if columns := {
        name: h for name, h in draft.choices.columns.items() if h is None or h in headers
    }:
        desk.from_store(
            lambda: desk.store.remember(
                "source", {json.dumps(sorted(headers)): {"columns": columns}}
            )
        )
    st.session_state.last_draft = st.session_state.pop("draft")
    st.switch_page(script_of("plan"))
