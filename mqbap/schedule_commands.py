"""Implements `mqbap schedule update` and `mqbap schedule export`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from mqbap import console
from mqbap.exporting import export, require_suffix, write_scenario
from mqbap.files import flag_advice
from mqbap.files.bundled import limassol
from mqbap.files.disk import read_file, write_file
from mqbap.files.intake.recipe import Recipe
from mqbap.files.reading import (
    Loaded,
    open_content,
    read_fleet,
    read_history,
    read_port,
    setting_changes,
)
from mqbap.files.recipe_file import recipe_to_json
from mqbap.flags import Reading, time_in
from mqbap.model.errors import InputError
from mqbap.model.real_time import port_now
from mqbap.model.scenario import Scenario
from mqbap.model.shifts import count_calls
from mqbap.solvers.solve import solve
from mqbap.workspace.actions import lists
from mqbap.workspace.changes.editing import at_time
from mqbap.workspace.changes.listing import Listing, first_listed
from mqbap.workspace.changes.upload import SCHEDULE_NAME, Upload, first_document
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.feeds.accepting import accept_source, let_harmless_through
from mqbap.workspace.feeds.receiving import inbox_session, receive, require_saved
from mqbap.workspace.storage import inbox, memory, past_lists
from mqbap.workspace.storage.database import default_path
from mqbap.workspace.storage.errors import StoreError
from mqbap.workspace.tab.session import Session

FIRST_PLAN_SECONDS = 3


@contextmanager
def _store_errors_explained() -> Iterator[None]:
    try:
        yield
    except StoreError as error:
        raise InputError(str(error)) from None


@_store_errors_explained()
def update(file: Path, reading: Reading, *, accept: bool) -> None:
    now = time_in(reading.now, "--now")
    session = inbox_session(default_path(), (lambda _: now) if now else port_now)
    # Lists that differ only by a date or a number in their name are one source.
    name = re.sub(r"\d[\d_.T:-]*\d|\d", "…", file.stem) + file.suffix
    try:
        read = _read(session, file, reading)
    except InputError as error:
        if session.document.is_schedule:
            inbox.note_source(session.store, name, " ".join(str(error).splitlines()[:2])[:600])
        raise
    listing = (
        read.listing if isinstance(read, Upload) else Listing("scenario", file.name, read.ships)
    )
    if not session.document.is_schedule:
        _create(session, read, listing, reading)
    else:
        _change_port(session, reading)
        add = (
            partial(lists.with_list, upload=read)
            if isinstance(read, Upload)
            else partial(lists.with_listing, listing=listing)
        )
        news = receive(session, listing.source, lambda waiting: add(session, waiting)).news
        for piece in news:
            print(f"News: {piece.label}: {piece.text}")
        if not accept:
            taken = let_harmless_through(session)
            harmless = f" The news of {taken} calls was harmless, and is taken." if taken else ""
            print(
                f"{len(news)} pieces of news for a planner.{harmless}"
                if news
                else "There is no news."
            )
    if isinstance(read, Upload):
        lists.remember_reading(session, read)
    inbox.note_source(session.store, name)
    if accept:
        for change in accept_source(session, listing.source):
            print(f"Changed: {change.label}: {change.summary}")
        assert session.document.plan is not None
        console.print_summary(session.document.shown, session.document.plan, None, with_cost=True)


def _read(session: Session, file: Path, reading: Reading) -> Upload | Scenario:
    """Read the list by its source's remembered recipe, which the flags overrule."""
    content, store = read_file(file), session.store
    opened = open_content(content, file.name, reading.encoding)
    if isinstance(opened, Loaded):
        return reading.load(file).scenario
    reading.require_kept(file)
    if reading.fleet:
        memory.learn_vessels(store, read_fleet(read_file(reading.fleet), reading.fleet.name))
    is_first, home = not session.document.is_schedule, session.document.inputs
    given = reading.quays and read_port(read_file(reading.quays), reading.quays.name)
    if is_first:
        home = (given or limassol()).replace(ships=())
    if reading.history:
        past = read_history(
            read_file(reading.history), reading.history.name, home, reading.recipe_from(Recipe())
        )
        past_lists.add_list(store, reading.history.name, past)
    upload = lists.new_upload(session, opened, content, file.name, reading.recipe_from)
    upload = replace(upload, home=home.replace(ships=(), doubts=())).answering(
        is_new_port=False,
        quays=[
            quay for quay in (given.quays if given else ()) if quay.name not in home.quay_by_name
        ],
        time_zone=reading.time_zone,
        since=time_in(reading.since, "--from"),
        until=time_in(reading.until, "--until"),
        study=False,
    )
    arrivals = replace(upload.arrivals, problems=upload.problems)
    flag_advice.require_usable(
        arrivals, file.name, has_port=bool(given) or not is_first, is_trusted=reading.trust_reading
    )
    told = Loaded(
        upload.port.replace(ships=upload.chosen, doubts=upload.doubts),
        None,
        [*arrivals.notes, arrivals.row_counts],
        arrivals.warnings,
    )
    console.tell_how_it_was_read(told)
    if reading.save_recipe:
        write_file(reading.save_recipe, recipe_to_json(arrivals.accepted_recipe))
    return upload


def _with_flags(port: Scenario, reading: Reading) -> Scenario:
    loaded = Loaded(port.with_settings(**setting_changes(reading.preset, reading.settings)))
    if reading.tides:
        reading.add_tides(loaded, reading.tides)
    return loaded.scenario


def _create(session: Session, read: Upload | Scenario, listing: Listing, reading: Reading) -> None:
    if isinstance(read, Upload):
        document = first_document(read, is_schedule=True).replace(has_own_plan=False)
    else:
        inputs = read.replace(name=SCHEDULE_NAME)
        document = PlanDocument(inputs=inputs, role="schedule", last_listed=first_listed(listing))
    document = document.replace(inputs=_with_flags(document.inputs, reading))
    document = at_time(document, session.clock(document.inputs.time_zone))
    plan = solve(document.scenario, now=document.now, time_limit=FIRST_PLAN_SECONDS)
    with session.store.turn():
        if session.store.schedule():
            raise InputError("Someone else has just created the schedule. Run this again.")
        session.commit(document.with_plan(plan), f"Read {listing.name}", as_new_plan=True)
        require_saved(session)
    print(f"Created the running schedule, with {count_calls(document.inputs.ships)} calls.")


def _change_port(session: Session, reading: Reading) -> None:
    with session.store.turn():
        session.follow_other_tabs()
        if (inputs := _with_flags(session.document.inputs, reading)) != session.document.inputs:
            session.commit(session.document.replace(inputs=inputs), "Changed settings or tides")


@_store_errors_explained()
def export_to(scenario_file: Path | None, plan_file: Path | None) -> None:
    suffix = plan_file and require_suffix(plan_file)
    document = inbox_session(default_path()).document
    if not (document.is_schedule and document.plan):
        raise InputError(
            "There is no running schedule with a plan. Create one with mqbap schedule update, or "
            "set MQBAP_DATA_DIR as it is set for the app."
        )
    if document.is_out_of_date:
        console.warn("Warning: The plan is out of date, and is written as it was last made.")
    if scenario_file:
        write_scenario(document.shown, scenario_file)
    if plan_file and suffix:
        write_file(
            plan_file,
            export(document.shown, document.plan, suffix, out_of_date=document.is_out_of_date),
        )
    if not (scenario_file or plan_file):
        console.print_berthings(document.shown, document.plan)
