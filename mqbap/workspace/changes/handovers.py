"""Guesses the time of a berthing or a sailing that a list shows without a time."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from mqbap.model.clock import iso
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.workspace.changes.listing import Listing
from mqbap.workspace.changes.news import News
from mqbap.workspace.changes.wording import format_fact
from mqbap.workspace.document import PlanDocument


def with_handovers(
    news: Sequence[News],
    listing: Listing,
    ids: Mapping[str, str],
    document: PlanDocument,
    now: datetime | None,
) -> list[News]:
    """Return the news, with each missing time guessed from the other ships or from the plan."""
    port, found = document.inputs, list(news)
    facts = {
        piece.call: n for n, piece in enumerate(news) if piece.about == "actual" and piece.value
    }
    taken_back = {piece.call for piece in news if piece.about == "actual" and not piece.value}
    lying = {s.id: s for s in port.ships if s.actual and s.id not in taken_back}
    left = {key: s.work_end for key, s in lying.items() if s.actual and s.actual.sailed}
    left |= {key: end for key, n in facts.items() if (end := _sailing_in(news[n]))}
    for ship in listing.ships:
        key, known = ids[ship.id], port.ship_by_id.get(ids[ship.id])
        if not ((fact := ship.actual) and key in facts and known and key not in lying):
            continue
        ahead = [
            port.ship_by_id[k]
            for k, end in left.items()
            if end > fact.start and k in port.ship_by_id
        ]
        ahead = [other for other in ahead if _has_no_room_for(other, ship, port)]
        other = max(ahead, key=lambda each: left[each.id], default=None)
        if ship.id in listing.untimed and _had_to_wait(known, fact.start, document):
            start = left[other.id] if other else _after_waiting(known, document, now)
            if start and (not fact.end or start < fact.end):
                why = f"after {other.label}" if other else "a guess, as the list gives no time"
                text = f"{format_fact(None, fact.replace(start=start))}, {why}"
                found[facts[key]] = _with_time(news[facts[key]], "start", start).replace(text=text)
        elif (
            other
            and other.id in facts
            and other.id not in ids.values()
            and _berthed_before(other, ship)
        ):
            # The other ship has only dropped out of the list, at a time that nobody gave.
            found[facts[other.id]] = _with_time(news[facts[other.id]], "end", fact.start)
    return found


def _sailing_in(piece: News) -> datetime | None:
    end = piece.value.get("sailed") and piece.value.get("end")
    return datetime.fromisoformat(end).replace(tzinfo=None) if end else None


def _has_no_room_for(other: Ship, ship: Ship, port: Scenario) -> bool:
    if not (ship.actual and other.actual and ship.actual.quay == other.actual.quay):
        return False
    quay = port.quay_by_name[other.actual.quay]
    return quay.takes_one_ship or ship.length_m + other.length_m > quay.length_m


def _had_to_wait(known: Ship, listed_start: datetime, document: PlanDocument) -> bool:
    """Return whether the listed time is still only the ETA of a ship that was planned later."""
    planned = document.plan.by_ship.get(known.id) if document.plan else None
    return bool(planned and listed_start == known.eta < planned.start)


def _after_waiting(known: Ship, document: PlanDocument, now: datetime | None) -> datetime | None:
    """Return when a ship berthed, if it was still waiting after its ETA when last planned."""
    if not (now and document.now and document.plan and known.eta < document.now):
        return None
    return min(document.plan.by_ship[known.id].start, now)


def _berthed_before(other: Ship, ship: Ship) -> bool:
    return bool(other.actual and ship.actual and other.actual.start < ship.actual.start)


def _with_time(piece: News, part: str, moment: datetime) -> News:
    return piece.replace(value=piece.value | {part: iso(moment)})
