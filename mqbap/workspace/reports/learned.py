"""Gathers all that the port has learned from its past calls, and keeps it until they change."""

from datetime import datetime
from functools import cached_property
from pathlib import Path
from statistics import fmean

from mqbap.learning.lateness import ENOUGH_ETAS, Lateness, lateness_at, lateness_by_lead
from mqbap.learning.records import CallRecord, without_repeats
from mqbap.learning.ships import estimate_for, has_guessed_stay
from mqbap.learning.stays import StayEstimator
from mqbap.model.clock import HOUR, MINUTE
from mqbap.model.delays import Delays
from mqbap.model.ship import Ship
from mqbap.workspace.reports.sailed_calls import records_of
from mqbap.workspace.storage import past_lists
from mqbap.workspace.storage.history import PastCall, read_etas, read_past_calls
from mqbap.workspace.storage.store import Store

LEAST_OVERRUN_MIN = 10


class Learned:
    """Holds the loaded past calls, and those that have `sailed` from the running schedule."""

    def __init__(self, records: list[CallRecord], sailed: list[PastCall]) -> None:
        self.records, self.sailed = records, sailed

    @cached_property
    def estimator(self) -> StayEstimator | None:
        return StayEstimator(self.records) if self.records else None

    @cached_property
    def lateness(self) -> dict[str, Lateness]:
        return lateness_by_lead(self.records)

    @cached_property
    def overruns(self) -> dict[str, float]:
        """Return how often and how far given stays overran, once enough ships have sailed."""
        stays = [
            ((ship.work_end - ship.actual.start) // MINUTE, (planned.end - planned.start) // MINUTE)
            for ship, planned in self.sailed
            if ship.actual and planned and planned.end and "handling_min" not in ship.assumed
        ]
        return _overruns(stays) if len(stays) >= ENOUGH_ETAS else {}

    def delays_of(self, ship: Ship, now: datetime, *, is_anchored: bool) -> Delays:
        """Return the ship's own spread, by how far ahead its ETA is and how sure its stay is."""
        fields = dict(self.overruns)
        if late := lateness_at((ship.eta - now) / HOUR, self.lateness):
            fields["late_chance"] = 0 if is_anchored else late.chance
            fields["mean_late_hours"] = late.mean_late_hours
        if self.estimator and has_guessed_stay(ship):
            estimate = estimate_for(self.estimator, ship)
            if estimate and len(estimate.likely_stays) > 1:
                fields |= _overruns([(each, ship.usual_stay_min) for each in estimate.likely_stays])
        return Delays.parse(fields)


def _overruns(stays: list[tuple[int, int]]) -> dict[str, float]:
    """Return the chance and the mean share of overruns, from pairs of real and planned minutes."""
    over = [real / planned - 1 for real, planned in stays if real - planned >= LEAST_OVERRUN_MIN]
    return {"slow_chance": len(over) / len(stays), "mean_slow_share": min(fmean(over or [0]), 5)}


_kept: dict[Path, tuple[object, Learned]] = {}


def learned_in(store: Store) -> Learned:
    """Learn again only when a list was loaded or removed, or a call was filed or corrected."""
    schedule = store.schedule()
    with store.transaction() as db:
        filed = db.execute("SELECT count(*), max(rowid) FROM past_calls").fetchone()
    mark = (
        [each.key for each in past_lists.loaded_lists(store)],
        schedule and schedule.plan_id,
        filed,
    )
    if store.path not in _kept or _kept[store.path][0] != mark:
        records, sailed = past_lists.loaded_records(store), list[PastCall]()
        if schedule:
            with store.transaction() as db:
                sailed = read_past_calls(db, schedule.plan_id, datetime.min, datetime.max)
                records += records_of(sailed, read_etas(db, schedule.plan_id))
        _kept[store.path] = mark, Learned(without_repeats(records), sailed)
    return _kept[store.path][1]
