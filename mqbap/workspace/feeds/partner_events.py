"""Takes a partner's events, and puts what they change in the inbox."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from mqbap.files.dcsa.calls import COLUMNS, PORT_CALL_ID, Row, as_sheet, by_call, is_used, rows_of
from mqbap.files.dcsa.events import Event
from mqbap.files.edition.building import public_details
from mqbap.files.edition.record import CUT_BY
from mqbap.files.intake.recipe import Recipe
from mqbap.files.intake.values.quay_names import QuayNames
from mqbap.model.errors import InputError
from mqbap.workspace.actions import lists
from mqbap.workspace.changes.listing import Listing, known_ids
from mqbap.workspace.changes.news import Pending, applied
from mqbap.workspace.changes.upload import Upload
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.feeds.receiving import NO_SCHEDULE, receive
from mqbap.workspace.storage import inbox, memory, partners
from mqbap.workspace.storage.partners import Partner
from mqbap.workspace.tab.session import Session

# A port call's events are kept until its last time and its last event are this long ago.
EVENTS_KEPT = timedelta(days=14)
MOST_EVENTS_KEPT = 20_000
# Many events give only an arrival. Such a ship is planned, and marked as assumed.
STAND_IN_STAY = "24 h"


class NotTheirsError(InputError):
    pass


def receive_events(session: Session, partner: Partner, events: Sequence[Event]) -> list[str]:
    """Keep the events, or none if one is refused. Return why any of their calls must still wait."""
    if not session.document.is_schedule:
        raise InputError(NO_SCHEDULE)
    if not session.document.inputs.time_zone:
        raise InputError("The port has no time zone yet. A planner must set it on the Port page.")
    with session.store.turn():
        known = partners.events_of(session.store, partner)
        new = _newer(known, [e if e.updated else _stamped(e, known) for e in events if is_used(e)])
        gone = _long_over(known, new, session)
        kept = {key: event for key, event in (known | new).items() if key not in gone}
        if len(kept) > MOST_EVENTS_KEPT:
            raise InputError(f"A partner may have {MOST_EVENTS_KEPT:,} events for current calls.")
        upload = _as_list(session, partner, list(kept.values())) if kept else None
        if upload and new:
            listing = replace(upload.listing, source=partner.source)
            receive(
                session, listing.source, lambda waiting: _added(session, waiting, listing, partner)
            )
            partners.keep_events(session.store, partner, list(new.values()), gone)
        held = _held(upload) if upload else []
        inbox.note_source(session.store, partner.name, " ".join(held[:3]) or None)
    return held


def _stamped(event: Event, known: dict[str, Event]) -> Event:
    """Give an event with no time of its own the time at which it first came."""
    old = known.get(event.key)
    updated = old.updated if old and old.digest == event.digest else datetime.now(UTC)
    return event.model_copy(update={"updated": updated})


def _newer(known: dict[str, Event], events: Sequence[Event]) -> dict[str, Event]:
    latest = {event.key: event for event in sorted(events, key=lambda event: event.rank)}
    return {key: e for key, e in latest.items() if key not in known or known[key].rank < e.rank}


def _long_over(known: dict[str, Event], new: dict[str, Event], session: Session) -> list[str]:
    assert session.now is not None
    oldest, gone = session.document.inputs.clock.in_utc(session.now - EVENTS_KEPT), []
    for events in by_call((known | new).values()).values():
        times = [e.updated for e in events] + [
            e.timestamp.service_date_time for e in events if e.timestamp
        ]
        if all(time and time < oldest for time in times) and not any(e.key in new for e in events):
            gone += [event.key for event in events]
    return gone


def _as_list(session: Session, partner: Partner, events: list[Event]) -> Upload:
    document, rows = session.document, rows_of(events)
    quays = QuayNames(document.inputs.quays, session.store.recall(memory.ALIASES))
    own = {by.capitalize(): name for by in CUT_BY if (name := getattr(partner.only, by))}
    for row in rows:
        # A location is often the port or the terminal, and then says nothing of the berth.
        row |= own | {"Berth": quays.find_first(str(row.get("Berth", ""))) or ""}
        if "ATB" in row and not row["Berth"]:
            row["Berth"] = _planned_quay(document, row) or ""
    sheet = as_sheet(rows, list(own))
    recipe = Recipe(
        header_row=1,
        columns=dict(COLUMNS),
        details=(PORT_CALL_ID, *own),
        defaults={"handling_min": STAND_IN_STAY},
        skip_bad_rows=True,
        study=False,
        headers=tuple(sheet.rows[0]),
    )
    # Events say what has happened, so nothing is assumed from the clock.
    return replace(
        lists.new_upload(session, [sheet], b"", partner.name, lambda _: recipe), clock=None
    )


def _planned_quay(document: PlanDocument, row: Row) -> str | None:
    planned = document.plan.by_ship if document.plan else {}
    ships = [s for s in document.inputs.ships if s.id in planned]
    same = [s for s in ships if s.details.get(PORT_CALL_ID) == row[PORT_CALL_ID]]
    same += [
        s for s in ships if s.imo and s.imo == row.get("IMO") and not (s.actual and s.actual.sailed)
    ]
    return planned[same[0].id].quay if same else None


def _added(session: Session, waiting: Pending, listing: Listing, partner: Partner) -> Pending:
    document = applied(session.document, waiting, session.now)[0]
    ships = {ship.id: ship for ship in (*document.cancelled, *document.inputs.ships)}
    limits = {by: name.casefold() for by in CUT_BY if (name := getattr(partner.only, by))}
    own = document.last_listed.get(listing.source, {})
    for listed, key in known_ids(document, listing).items():
        if key in ships and key not in own:
            details = public_details(ships[key])
            if any(details.get(by, "").casefold() != name for by, name in limits.items()):
                raise NotTheirsError(
                    f"This token is only for {partner.only}, which {listed} is not."
                )
    return lists.with_listing(session, waiting, listing)


def _held(upload: Upload) -> list[str]:
    rows, arrivals = upload.table.rows, upload.arrivals
    reasons = arrivals.set_aside | {problem.row: problem.reason for problem in arrivals.problems}
    return [
        f"{rows[row]['Ship'] or rows[row][PORT_CALL_ID]} is not in the plan yet: {why}"
        for row, why in reasons.items()
        if row in rows
    ]
