"""Turns the calls that have sailed from the running schedule into records to learn from."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from datetime import datetime

from mqbap.learning.records import (
    LONGEST_STAY_MIN,
    SHORTEST_STAY_MIN,
    CallRecord,
    EtaError,
    Particulars,
)
from mqbap.model.clock import HOUR, MINUTE
from mqbap.workspace.storage.history import GivenEta, PastCall


def records_of(
    calls: Sequence[PastCall], etas: Mapping[str, Sequence[GivenEta]]
) -> list[CallRecord]:
    shifted, departures = {call.ship.follows for call in calls}, dict[str, list[datetime]]()
    for ship, _ in sorted(calls, key=lambda call: call.ship.work_end):
        assert ship.actual is not None
        departures.setdefault(ship.actual.quay, []).append(ship.work_end)
    records = []
    for call in calls:
        ship, fact = call.ship, call.ship.actual
        assert fact is not None
        stay_min = (ship.work_end - fact.start) // MINUTE
        # A guess that was only confirmed "as planned" would teach the port its own guess.
        is_guess = "handling_min" in ship.assumed and stay_min == ship.handling_min
        is_whole_call = not ship.follows and ship.id not in shifted
        if is_whole_call and not is_guess and SHORTEST_STAY_MIN <= stay_min <= LONGEST_STAY_MIN:
            given = etas.get(call.key) or etas.get(ship.id, ())
            errors = _errors(given, _arrival(call, departures[fact.quay]))
            known = Particulars.of(dict(ship))
            records.append(CallRecord(known, fact.start, stay_min, fact.quay, errors))
    return records


def _arrival(call: PastCall, departures: Sequence[datetime]) -> datetime:
    """Return when the ship came.

    That is when it berthed, unless it may have waited for the port.
    """
    ship, planned = call
    assert ship.actual is not None
    berthed, after = ship.actual.start, bisect_left(departures, ship.eta - HOUR)
    has_another_left = after < len(departures) and departures[after] <= berthed
    was_to_wait = planned and planned.start - ship.eta > HOUR
    return min(ship.eta, berthed) if has_another_left or was_to_wait else berthed


def _errors(given: Sequence[GivenEta], arrived: datetime) -> tuple[EtaError, ...]:
    ahead = [each for each in given if each.given < min(arrived, each.eta)]
    replaced = [*(each.given for each in ahead[1:]), arrived][: len(ahead)]
    return tuple(
        EtaError((arrived - eta) / HOUR, (eta - until) / HOUR, (eta - since) / HOUR)
        for (_, since, eta), until in zip(ahead, replaced, strict=True)
    )
