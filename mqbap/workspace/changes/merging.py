"""Finds what has changed in a list since the last list from the same source."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from mqbap.learning.ships import has_guessed_stay
from mqbap.model.clock import format_time, iso, midnight
from mqbap.model.identity import CallKey, name_key, with_id_from
from mqbap.model.ship import Ship
from mqbap.workspace.changes.facts import unconfirmed, with_lasting_stay
from mqbap.workspace.changes.handovers import with_handovers
from mqbap.workspace.changes.listing import OF_A_FACT, Listing, Said, known_ids, said_of
from mqbap.workspace.changes.news import (
    ADDED,
    ANCHORED,
    ASSUMED_FACT,
    CANCELLED,
    ESTIMATE,
    NOT_BERTHED,
    NOT_SAILED,
    STILL_ALONGSIDE,
    News,
)
from mqbap.workspace.changes.shifting import next_stay_id
from mqbap.workspace.changes.wording import format_change, format_fact
from mqbap.workspace.document import PlanDocument, is_overdue

# Marks a fact that nobody saw. It was taken from the plan, or from the ship leaving the list.
UNSEEN = "unseen"
# Marks a call that left the list after its planned berthing. It came and went, or never came.
DROPPED = "dropped"


def merge(
    document: PlanDocument, listing: Listing, now: datetime | None, past: Sequence[CallKey] = ()
) -> tuple[list[News], dict[str, Said]]:
    """Return the news, and all that the source has now said.

    `past` calls have sailed and been filed.
    """
    ids, filed = known_ids(document, listing, past), {call.id for call in past}
    last_listed, news = dict(document.last_listed.get(listing.source, {})), list[News]()
    due = {each.ship.id for each in unconfirmed(document, now) if not each.ship.actual}
    for listed in listing.ships:
        ship = with_id_from(ids, listed)
        known, before = document.inputs.ship_by_id.get(ship.id), last_listed.get(ship.id, {})
        if ship.id in filed and not known:
            continue
        said = said_of(ship, is_anchored=listed.id in listing.anchored)
        before = {} if CANCELLED in before else {k: v for k, v in before.items() if k != DROPPED}
        is_waiting, was_alongside = listed.id in listing.waiting, "actual" in before
        is_in_port = (
            not said["actual"].get("sailed") if "actual" in said else is_waiting or was_alongside
        )
        piece = partial(News, call=ship.id, label=ship.label, cause=listing.name)
        if (
            known
            and known.actual
            and now
            and ANCHORED in said
            and was_alongside
            and known.id not in document.inputs.next_stay
        ):
            later = ship.replace(id=next_stay_id(document, known), follows=known.id, etd=None)
            news += _gone_to_anchor(known, later, now, listing.name)
            del last_listed[ship.id]
            ids[listed.id], last_listed[later.id] = later.id, said
            continue
        if known and known.actual and is_in_port and UNSEEN in before:
            news.append(_taken_back(known, listing.name, was_alongside=was_alongside))
            still = known.actual.replace(sailed=False) if was_alongside else None
            known, before = (
                known.replace(actual=still),
                {k: v for k, v in before.items() if k != UNSEEN},
            )
            due |= set() if still else {ship.id}
        news += (own := list(_news_of_call(document, known, ship, said, before, listing.name)))
        is_alongside = is_in_port and ("actual" in said or was_alongside)
        if now and known and is_alongside and _is_past_its_time(document, known, now):
            news.append(piece(about=STILL_ALONGSIDE, text="Still alongside"))
        if is_waiting and ship.id in due and not any(each.about == ANCHORED for each in own):
            news.append(piece(about=NOT_BERTHED, text="Has not berthed yet"))
        last_listed[ship.id] = before | said
        if was_alongside:
            last_listed[ship.id]["actual"] = before["actual"] | said.get("actual", {})
    for call in listing.cancelled:
        key = ids[call.id]
        if CANCELLED not in last_listed.get(key, {}):
            news += _cancelling(document, key, "Cancelled", listing.name)
        last_listed[key] = call.model_dump(mode="json", exclude={"id"}) | {CANCELLED: True}
    unread = set(map(name_key, listing.unread))
    for key in sorted(last_listed.keys() - set(ids.values())):
        gone, said = document.inputs.ship_by_id.get(key), last_listed[key]
        if not gone or CANCELLED in said or name_key(gone.label) in unread:
            continue
        if not gone.actual and key not in due and _should_be_listed(gone, said, listing, now):
            news += _cancelling(
                document, key, "Cancelled, as she is no longer listed", listing.name
            )
            del last_listed[key]
        elif now and listing.waiting and ("actual" in said or UNSEEN in said):
            news += _leaving(gone, now, "Has sailed, as she is no longer listed", listing.name)
            last_listed[key] = said | ({UNSEEN: True} if gone.is_alongside_at(now) else {})
        elif key in due and any(ship.actual for ship in listing.ships):
            last_listed[key] = said | {DROPPED: True}
    return with_handovers(news, listing, ids, document, now), last_listed


def has_left_the_list(document: PlanDocument, key: str) -> bool:
    """Return whether a ship that was due to berth is missing from a list of who is in port."""
    return any(DROPPED in calls.get(key, ()) for calls in document.last_listed.values())


def _taken_back(ship: Ship, cause: str, *, was_alongside: bool) -> News:
    """Take back a fact that nobody saw, as the list still has the ship."""
    piece = partial(News, call=ship.id, label=ship.label, about="actual", cause=cause)
    if was_alongside:
        return piece(value={NOT_SAILED: True}, text="Has not sailed after all")
    return piece(text=format_fact(ship.actual, None))


def _leaving(ship: Ship, now: datetime, text: str, cause: str) -> list[News]:
    if not ship.actual or ship.actual.sailed or ship.actual.start >= now:
        return []
    left = {"end": iso(now), "sailed": True}
    return [
        News(call=ship.id, label=ship.label, about="actual", value=left, text=text, cause=cause)
    ]


def _gone_to_anchor(ship: Ship, later: Ship, now: datetime, cause: str) -> Iterator[News]:
    """End the stay of a ship that the list had alongside, and let it wait for another."""
    yield from _leaving(ship, now, "Has left her berth", cause)
    piece = partial(News, label=ship.label, cause=cause)
    again = later.model_dump(mode="json")
    yield piece(call=later.id, about=ADDED, value=again, text="Waits for another berth")
    yield piece(call=later.id, about=ANCHORED, value=True, text="At anchor")


def _news_of_call(
    document: PlanDocument, ship: Ship | None, listed: Ship, said: Said, before: Said, cause: str
) -> Iterator[News]:
    def news(about: str, value: Any, text: str) -> News:
        return News(
            call=listed.id, label=listed.label, about=about, value=value, text=text, cause=cause
        )

    fresh = {field: value for field, value in said.items() if before.get(field) != value}
    if ship is None:
        # One that the planner cancelled or declined comes back only with a new time.
        if not before or fresh.keys() & {"eta", "actual"}:
            berthed = f". {format_fact(None, listed.actual)}" if listed.actual else ""
            yield news(
                ADDED,
                listed.model_dump(mode="json"),
                f"New call, ETA {format_time(listed.eta)}{berthed}",
            )
            if ANCHORED in said:
                yield news(ANCHORED, True, "At anchor")
        return
    if fresh.pop(ANCHORED, False) and not ship.actual and ship.id not in document.anchored:
        yield news(ANCHORED, True, "At anchor")
    if (
        fresh.pop("actual", None)
        and listed.actual
        and (fact := _fact_news(ship, listed, said["actual"], before))
    ):
        yield news("actual", *fact)
    elif "actual" in ship.assumed and "actual" not in said and _lies_otherwise(ship, listed):
        # What was assumed from the ship's listed times follows them.
        lies = listed.actual and listed.actual.model_dump(mode="json", include=set(OF_A_FACT))
        if lies or fresh.keys() & {"eta", "etd"}:
            yield news(ASSUMED_FACT, lies, f"Assumed: {format_fact(ship.actual, listed.actual)}")
    if listed.actual and listed.actual.sailed and listed.etd == listed.actual.end:
        # That is when the ship sailed. As its ETD, it would make every sailing punctual.
        fresh.pop("etd", None)
    if "handling_min" in fresh:
        fresh["handling_min"] = with_lasting_stay(ship, listed, document.inputs.clock).handling_min
    is_other_work = fresh.keys() & {"type", "cargo", "tonnes", "moves"}
    is_guessed = has_guessed_stay(ship) and has_guessed_stay(listed)
    if is_other_work and is_guessed and listed.handling_min != ship.handling_min:
        text = format_change(ship, listed, "handling_min")
        yield news(ESTIMATE, listed.handling_min, f"Estimated: {text}")
    for field, value in fresh.items():
        new = ship.replace(**{field: ship.details | value if field == "details" else value})
        if getattr(new, field) != getattr(ship, field) or field in ship.assumed:
            text = format_change(ship, new, field)
            if field != "details" and _was_set_by_hand(document, ship, field):
                text = text.replace("(was ", "(you had set ")
            yield news(field, new.model_dump(mode="json", include={field})[field], text)


def _is_past_its_time(document: PlanDocument, ship: Ship, now: datetime) -> bool:
    staying = document.scenario.ship_by_id.get(ship.id, ship)
    is_same_fact = staying.actual and not staying.actual.sailed
    return is_overdue(staying if is_same_fact else ship, document.inputs, now)


def _lies_otherwise(ship: Ship, listed: Ship) -> bool:
    old, new = (
        each.actual and each.actual.model_dump(include=set(OF_A_FACT)) for each in (ship, listed)
    )
    return old != new


def _fact_news(ship: Ship, told: Ship, said: Said, before: Said) -> tuple[Said, str] | None:
    listed = told.actual
    assert listed is not None
    if not (old := ship.actual):
        return said | {"position_m": listed.position_m}, format_fact(None, listed)
    if "actual" in ship.assumed:
        return said, format_fact(None, listed)
    if old.sailed and not listed.sailed:
        return None
    if listed.start == told.eta:
        # The list has no time of berthing, so its times are estimates, and the record is better.
        said = {k: v for k, v in said.items() if k != "start" and not (k == "end" and old.sailed)}
    earlier, own = before.get("actual", {}), old.model_dump(mode="json")
    parts = {
        part: value for part, value in said.items() if value not in (earlier.get(part), own[part])
    }
    shown = old.model_copy(update={part: getattr(listed, part) for part in parts})
    return (parts, format_fact(old, shown)) if parts else None


def _was_set_by_hand(document: PlanDocument, ship: Ship, field: str) -> bool:
    own = said_of(ship).get(field)
    told = [
        calls[ship.id].get(field) for calls in document.last_listed.values() if ship.id in calls
    ]
    return own is not None and bool(told) and own not in told


def _cancelling(document: PlanDocument, key: str, text: str, cause: str) -> list[News]:
    ship = document.inputs.ship_by_id.get(key)
    if not ship or ship.actual:
        return []
    return [News(call=key, label=ship.label, about=CANCELLED, text=text, cause=cause)]


def _should_be_listed(ship: Ship, said: Said, listing: Listing, now: datetime | None) -> bool:
    """Return whether the list covers the dates of this expected call."""
    etas = [s.eta for s in listing.ships if not s.actual] + [c.eta for c in listing.cancelled]
    if not etas:
        return False
    # A list that shows who is in port also names the ships that came earlier and still wait.
    first = (
        datetime.min if now and listing.waiting else max(midnight(min(etas)), now or datetime.min)
    )
    last = midnight(max(etas)) + timedelta(days=1)
    return all(first <= eta < last for eta in (ship.eta, datetime.fromisoformat(said["eta"])))
