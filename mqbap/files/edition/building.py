"""Copies out of a plan what may leave the office, field by field."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from functools import lru_cache
from hashlib import sha256

from mqbap.analysis.plan_table import format_needs, stays_of
from mqbap.files.edition.details import chosen_details
from mqbap.files.edition.record import (
    ANCHOR,
    Edition,
    OutBerth,
    OutCall,
    OutChange,
    OutClosure,
    OutQuay,
)
from mqbap.files.intake.values.header_words import meaning_of
from mqbap.model.checker import Report
from mqbap.model.clock import format_time
from mqbap.model.identity import FURTHEST_SLIP
from mqbap.model.plan import Plan
from mqbap.model.real_time import port_now
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.stay import Stay, is_direct_shift
from mqbap.model.unchecked import unchecked_of

# The details that always go out, with all else that their headers may say. "Agent's fee" stays in.
_PUBLIC = {
    "agent": {"company", "ship", "name", "port"},
    "line": {"company", "ship", "name"},
    "terminal": {"name", "number"},
    "voyage": {"number", "ship", "inward"},
}
BROKEN = "NOT SAFE TO USE AS IT IS: this plan breaks a rule. Ask the port before acting on it."
UNCONFIRMED = "Parts of the arrival list were read by guesswork that has not been confirmed."


def edition_of(
    scenario: Scenario,
    plan: Plan,
    report: Report,
    anchored: Collection[str] = (),
    details: Collection[str] = (),
) -> Edition:
    rules: dict[str, dict[str, None]] = {}
    for prefix, faults in (("Breaks a rule", report.violations), ("Check", report.warnings)):
        for fault in faults:
            # Only the rule's name: its message may name another's ship, or a closure's reason.
            for key in fault.ships:
                rules.setdefault(key, {})[f"{prefix}: {fault.rule.lower()}"] = None
    stays = {stay.ship.id: stay for stay in stays_of(scenario, plan)}
    calls = [
        _call(stay, [*rules.get(key, ()), *unchecked_of(stay.ship, scenario)], anchored, details)
        for key, stay in stays.items()
    ]
    if scenario.resources or scenario.next_stay:
        calls = [call.replace(**_movements(stays[call.id], stays, scenario)) for call in calls]
    first = min((call.start for call in calls), default=datetime.max)
    last = max((call.end for call in calls), default=datetime.min)
    return Edition(
        port=scenario.port_name or scenario.name,
        issued=port_now(scenario.time_zone),
        time_zone=scenario.time_zone,
        caution=BROKEN if report.violations else UNCONFIRMED if scenario.doubts else None,
        quays=tuple(
            OutQuay.parse(
                {name: getattr(quay, name) for name in OutQuay.model_fields}
                | {"berths": [b.model_dump(include={*OutBerth.model_fields}) for b in quay.berths]}
            )
            for quay in scenario.quays
        ),
        closures=tuple(
            OutClosure.parse({name: getattr(c, name) for name in OutClosure.model_fields})
            for c in scenario.closures_between(first, last)
            if not (c.crane or c.reserved_for)
        ),
        calls=tuple(calls),
    )


def edition_as_planned(scenario: Scenario, earlier: Plan) -> Edition:
    """Return the edition of an earlier plan of the same calls, with its own sailing times."""
    edition = edition_of(scenario, earlier, Report((), (), {}))
    calls = [call.replace(end=earlier.by_ship[call.id].end or call.end) for call in edition.calls]
    return edition.replace(calls=calls)


@lru_cache(maxsize=1024)
def public_as(header: str) -> str | None:
    ideas, unknown_words = meaning_of(header)
    fitting = (kind for kind, rest in _PUBLIC.items() if kind in ideas and ideas <= {kind, *rest})
    return None if unknown_words else next(fitting, None)


def public_details(ship: Ship) -> dict[str, str]:
    return {
        kind: text for name, text in reversed(ship.details.items()) if (kind := public_as(name))
    }


def _call(
    stay: Stay, to_check: list[str], anchored: Collection[str], details: Collection[str]
) -> OutCall:
    ship, quay = stay.ship, stay.quay
    public = public_details(ship)
    return OutCall(
        id=ship.id,
        ship=ship.label,
        imo=ship.imo,
        type=ship.type,
        voyage=public.get("voyage"),
        line=public.get("line"),
        agent=public.get("agent"),
        terminal=quay.terminal or public.get("terminal"),
        length_m=ship.length_m,
        draft_m=ship.draft_m,
        status="At anchor" if ship.id in anchored and not ship.actual else ship.status,
        quay=quay.name,
        from_m=stay.from_m,
        to_m=stay.to_m,
        lies_at=stay.lies_at,
        eta=ship.eta,
        start=stay.start,
        end=stay.end,
        cranes=stay.crane_names,
        to_check=tuple(to_check),
        side=ship.side,
        beam_m=ship.beam_m,
        remark=ship.public_remark,
        details=chosen_details(stay, details) or None,
    )


def _movements(stay: Stay, stays: Mapping[str, Stay], scenario: Scenario) -> dict[str, str | None]:
    ship, later = stay.ship, scenario.next_stay.get(stay.ship.id)
    fields = {
        "follows": ship.follows,
        "berths_with": format_needs(ship, "berthing", scenario),
        "leaves_with": format_needs(ship, "sailing", scenario),
    }
    if before := stays.get(ship.follows or ""):
        fields["comes_from"] = (
            before.quay.name if is_direct_shift(before, stay, scenario) else ANCHOR
        )
    if later and (after := stays.get(later.id)):
        fields["goes_to"] = after.quay.name if is_direct_shift(stay, after, scenario) else ANCHOR
    return fields


def with_changes(edition: Edition, last: Edition | None) -> Edition:
    """Return the edition with its changes, and with the calendar event of each call that
    goes on.
    """
    if not last:
        return edition
    before = {call.id: call for call in last.calls}

    def uid(call: OutCall) -> str:
        if (old := before.get(call.id)) and not _is_later_call(old, call, edition):
            return last.uid_of(old)
        unique = f"{edition.port}\n{call.id}\n{edition.revision}\n{edition.issued}"
        return sha256(unique.encode()).hexdigest()[:16]

    return edition.replace(
        calls=[call.replace(uid=uid(call)) for call in edition.calls],
        changes=list(_changes(last, edition)),
        follows=last.revision,
    )


def _is_later_call(old: OutCall, call: OutCall, edition: Edition) -> bool:
    """Return whether the ship has come again under the id of a call that is over."""
    has_been = old.status in ("Alongside", "Sailed")
    is_far_later = old.end < edition.issued and call.eta - old.eta > FURTHEST_SLIP
    return call.eta >= old.end and (has_been or is_far_later)


def _changes(last: Edition, edition: Edition) -> Iterator[OutChange]:
    before = {call.id: call for call in last.calls}
    for call in edition.calls:
        old = before.pop(call.id, None)
        if call.status == "Sailed":
            continue
        if old is None or old.status == "Sailed" or _is_later_call(old, call, edition):
            times = f"{format_time(call.start)} to {format_time(call.end)}"
            what = f"Then, from {call.comes_from}" if call.comes_from else "New"
            shift = f". {call.leaving_words}" if call.goes_to else ""
            yield OutChange(call=call, text=f"{what}: {call.place}, {times}{shift}")
            continue
        was_at = old.lies_at if old.quay == call.quay else old.place
        is_same_place = old.place == call.place or (old.quay == call.quay and not call.lies_at)
        parts = [] if is_same_place else [f"{call.place} (was {was_at})"]
        if old.start != call.start:
            parts.append(f"berths {format_time(call.start)} (was {format_time(old.start)})")
        parts += _change_of_leaving(old, call)
        for verb, was, now in (
            ("berths", old.berths_with, call.berths_with),
            ("leaves", old.leaves_with, call.leaves_with),
        ):
            if was != now and now:
                parts.append(f"{verb} with {now}")
        if old.remark != call.remark:
            parts.append(f"remark: {call.remark}" if call.remark else "remark withdrawn")
        if text := "; ".join(parts):
            yield OutChange(call=call, text=text[0].upper() + text[1:], was=old.start)
    # One whose time has passed has most likely sailed and been filed.
    for old in (c for c in before.values() if c.status in ("Expected", "At anchor")):
        if old.end > edition.issued or not edition.revision or old.end < last.issued:
            if old.follows in before:
                continue
            what = "No shift" if old.follows else "Taken out"
            yield OutChange(call=old, text=f"{what}: was {old.place}, {format_time(old.start)}")


def _change_of_leaving(old: OutCall, call: OutCall) -> list[str]:
    if (old.end, old.goes_to) == (call.end, call.goes_to):
        return []
    words = call.leaving_words or "Sails"
    was = f"was {format_time(old.end)}"
    if old.goes_to != call.goes_to:
        was = f"was to {f'go to {old.goes_to}' if old.goes_to else 'sail'} {format_time(old.end)}"
    return [f"{words[0].lower()}{words[1:]} {format_time(call.end)} ({was})"]
