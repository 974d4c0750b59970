"""Reports on the calls that have sailed: their plans, waiting, occupancy and punctuality."""

from collections.abc import Sequence
from datetime import datetime
from statistics import fmean
from typing import Any

from mqbap.files.intake.values.header_words import meaning_of
from mqbap.model.real_time import Clock
from mqbap.model.scenario import Scenario
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.storage.history import Entry, PastCall, read_entries, read_past_calls
from mqbap.workspace.storage.store import Store

# A ship that berths or sails within this of its time counts as punctual.
PUNCTUAL_HOURS = 1
WAITED, BERTHED_LATE, STAYED_LONGER, SAILED_LATE = (
    "Waited (h)",
    "Berthed after plan (h)",
    "Stayed beyond plan (h)",
    "Sailed after ETD (h)",
)
Row = dict[str, Any]


def past_calls(
    store: Store, plan_id: str, document: PlanDocument, since: datetime, until: datetime
) -> list[PastCall]:
    """Return the calls that have sailed, filed or still on the board, in order of berthing."""
    with store.transaction() as db:
        calls = {call.key: call for call in read_past_calls(db, plan_id, since, until)}
    for ship in document.inputs.ships:
        if actual := ship.actual:
            call = PastCall(ship, document.promised.get(ship.id))
            calls.pop(call.key, None)
            is_known = actual.sailed and "actual" not in ship.assumed
            if is_known and ship.work_end >= since and actual.start < until:
                calls[call.key] = call
    return sorted(
        calls.values(), key=lambda call: (call.ship.actual and call.ship.actual.start, call.key)
    )


def history_of(store: Store, plan_id: str, keys: Sequence[str]) -> list[Entry]:
    """Return the history of a call's stays, the latest first.

    A filed one has its `PastCall.key`.
    """
    with store.transaction() as db:
        entries = [entry for key in keys for entry in read_entries(db, plan_id, key)]
    return sorted(entries, key=lambda entry: entry.at, reverse=True)


def stays_of_call(stay: PastCall, calls: Sequence[PastCall]) -> list[PastCall]:
    """Return all the stays of the call that this one belongs to.

    `calls` are in order of berthing.
    """
    by_id: dict[str, list[PastCall]] = {}
    found = [stay]
    for each in calls:
        by_id[each.ship.id] = stays = by_id.get(each.ship.follows or "", [])
        stays.append(each)
        found = stays if each.key == stay.key else found
    return found


def call_rows(calls: Sequence[PastCall], clock: Clock) -> list[Row]:
    """Return a row for each call. One with several stays runs from its first to its last."""
    rows, row_of = [], dict[str, Row]()
    for call in calls:
        row = _call_row(call, clock)
        if whole := row_of.get(call.ship.follows or ""):
            whole |= {name: row[name] for name in ("Planned to sail", "Sailed", SAILED_LATE)}
            whole["Shifts to"] = ", ".join(filter(None, (whole.get("Shifts to"), row["Quay"])))
            overruns = [each[STAYED_LONGER] for each in (whole, row)]
            whole[STAYED_LONGER] = None if None in overruns else round(sum(overruns), 2)
        else:
            rows.append(row)
        row_of[call.ship.id] = whole or row
    return rows


def _call_row(call: PastCall, clock: Clock) -> Row:
    def hours(later: datetime | None, earlier: datetime | None) -> float | None:
        return round(clock.between(earlier, later) / 60, 2) if later and earlier else None

    ship, planned = call
    assert ship.actual is not None
    start, end = ship.actual.start, ship.work_end
    due_end = None
    if planned and planned.end:
        due_end = clock.after(start, clock.between(planned.start, planned.end))
    row = {
        "Ship": ship.label,
        "Type": ship.type,
        "Quay": ship.actual.quay,
        "Planned quay": planned and planned.quay,
        "ETA": ship.eta,
        "Planned to berth": planned and planned.start,
        "Berthed": start,
        "Planned to sail": planned and planned.end,
        "Sailed": end,
        WAITED: max(hours(start, ship.eta) or 0, 0),
        BERTHED_LATE: hours(start, planned.start if planned else None),
        STAYED_LONGER: hours(end, due_end),
        SAILED_LATE: hours(end, ship.etd),
    }
    return row | {name: text for name, text in ship.details.items() if name not in row}


def group_rows(rows: Sequence[Row], by: str) -> list[Row]:
    """Group the calls by a column such as the agent, with the busiest group first."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row.get(by) or "Not given", []).append(row)
    return [
        {by: name} | figures(own)
        for name, own in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]


def figures(rows: Sequence[Row]) -> Row:
    def punctual(column: str) -> float | None:
        known = [row[column] <= PUNCTUAL_HOURS for row in rows if row[column] is not None]
        return round(100 * fmean(known), 1) if known else None

    return {
        "Calls": len(rows),
        "Mean wait (h)": round(fmean(row[WAITED] for row in rows), 2),
        "Berthed as planned (%)": punctual(BERTHED_LATE),
        "Sailed on time (%)": punctual(SAILED_LATE),
    }


def occupancy_rows(
    calls: Sequence[PastCall], port: Scenario, since: datetime, until: datetime
) -> list[Row]:
    """Return the share of each quay's metre-hours that lay under a hull."""
    shares = dict.fromkeys(port.quay_by_name, 0.0)
    for ship, _ in calls:
        if ship.actual and (quay := port.quay_by_name.get(ship.actual.quay)):
            there = min(ship.work_end, until) - max(ship.actual.start, since)
            shares[quay.name] += max(there / (until - since), 0) * ship.length_m / quay.length_m
    return [
        {"Quay": name, "Occupancy (%)": round(100 * share, 1)} for name, share in shares.items()
    ]


def names_a_company(header: str) -> bool:
    return "company" in meaning_of(header).ideas
