"""Defines one list as it comes to a plan, and finds which of its calls the plan has already."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mqbap.files.dcsa.calls import PORT_CALL_ID
from mqbap.model.identity import CallKey, matched_ids, name_key
from mqbap.model.ship import Ship
from mqbap.workspace.changes.news import ANCHORED
from mqbap.workspace.document import PlanDocument

Said = dict[str, Any]
OF_A_FACT = ("quay", "start", "end", "sailed")
_NOT_NEWS = {"id", "assumed", "actual"}


@dataclass(frozen=True)
class Listing:
    """Holds one list.

    `unread` are the names on rows that were set aside, which cancel nothing. `waiting` are the
    ships that the list says have not berthed. For the `untimed` it gives no time of berthing.
    """

    source: str
    name: str
    ships: Sequence[Ship]
    cancelled: Sequence[CallKey] = ()
    anchored: Sequence[str] = ()
    unread: Sequence[str] = ()
    waiting: Sequence[str] = ()
    untimed: Sequence[str] = ()


def said_of(ship: Ship, *, is_anchored: bool = False) -> Said:
    """Return the values that the list gives for a call. Blank and assumed values are left out."""
    said = ship.model_dump(mode="json", exclude_defaults=True, exclude={*_NOT_NEWS, *ship.assumed})
    if ship.actual and "actual" not in ship.assumed:
        said["actual"] = ship.actual.model_dump(
            mode="json", include=set(OF_A_FACT), exclude_none=True
        )
    return said | ({ANCHORED: True} if is_anchored else {})


def first_listed(listing: Listing) -> dict[str, dict[str, Said]]:
    said = {s.id: said_of(s, is_anchored=s.id in listing.anchored) for s in listing.ships}
    return {listing.source: said}


def known_ids(
    document: PlanDocument, listing: Listing, past: Sequence[CallKey] = ()
) -> dict[str, str]:
    """Return the id that each listed call has in the document, or should get."""
    said_before = document.last_listed.get(listing.source, {})
    known = {call.id: call for call in past}
    known |= {ship.id: CallKey.of(ship) for ship in (*document.cancelled, *document.inputs.ships)}
    # The source knows the ship by the ETA that it gave, however far the planner has corrected it.
    for key, said in said_before.items():
        told = {field: said[field] for field in ("name", "imo", "eta") if said.get(field)}
        known[key] = CallKey.parse(dict(known.get(key, {})) | told | {"id": key})
    sure = _by_port_call_id(listing, said_before)
    others = [
        *(CallKey.of(ship) for ship in listing.ships if ship.id not in sure),
        *listing.cancelled,
    ]
    ids = sure | matched_ids(list(known.values()), others, sure.values())
    ids |= _far_slips(document, listing, ids, known)
    for ship in (s for s in listing.ships if ids[s.id] in document.inputs.next_stay):
        stay = _present_stay(document, ship, ids[ship.id], said_before)
        ids[ship.id] = ids[ship.id] if stay in ids.values() else stay
    return ids


def _by_port_call_id(listing: Listing, said_before: dict[str, Said]) -> dict[str, str]:
    """Match calls by the ids of DCSA events, which hold however far an ETA moves."""
    known = {said.get("details", {}).get(PORT_CALL_ID): key for key, said in said_before.items()}
    listed = {ship.id: ship.details.get(PORT_CALL_ID) for ship in listing.ships}
    return {key: known[own] for key, own in listed.items() if own and own in known}


def _far_slips(
    document: PlanDocument, listing: Listing, ids: dict[str, str], known: dict[str, CallKey]
) -> dict[str, str]:
    """Match a ship's only row to its call that has left the list, if that cannot be over yet."""
    now, planned = document.now, document.plan.by_ship if document.plan else {}
    left: dict[str, list[CallKey]] = {}
    for key in document.last_listed.get(listing.source, {}).keys() - set(ids.values()):
        ship, berthing = document.inputs.ship_by_id.get(key), planned.get(key)
        if now and ship and berthing and not (ship.actual or ship.follows):
            # Only a list that shows who is alongside would still name a ship that has berthed.
            listed_until = berthing.end if listing.waiting else berthing.start
            if listed_until and listed_until >= now:
                left.setdefault(name_key(ship.label), []).append(known[key])
    rows, found = Counter(name_key(ship.label) for ship in listing.ships), {}
    for ship in (
        s for s in listing.ships if ids[s.id] not in known and rows[name_key(s.label)] == 1
    ):
        calls = left.get(name_key(ship.label), [])
        if len(calls) == 1 and not (calls[0].reference and CallKey.of(ship).reference):
            found[ship.id] = calls[0].id
    return found


def _present_stay(
    document: PlanDocument, listed: Ship, key: str, said_before: dict[str, Said]
) -> str:
    """Return the stay that a row is about, where a list has one row for a call that shifts."""
    stays = document.inputs.stays_of_call(key)
    if key not in said_before and (told := [stay.id for stay in stays if stay.id in said_before]):
        return told[-1]
    quays = [stay.actual.quay if stay.actual else stay.preferred_quay for stay in stays]
    if (
        listed.actual
        and stays[0].actual
        and listed.actual.quay in quays
        and stays[0].id in said_before
    ):
        return stays[quays.index(listed.actual.quay)].id
    return key
