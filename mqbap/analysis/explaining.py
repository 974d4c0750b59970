"""Explains why a ship waits, or is not at its preferred quay."""

from datetime import datetime

from mqbap.analysis.harbour_reasons import shift_reasons, waits_for_resources
from mqbap.analysis.plan_table import stays_of
from mqbap.model.clock import (
    MINUTE,
    format_duration,
    format_time,
    round_up,
)
from mqbap.model.obstacles import not_taken, too_deep, too_long
from mqbap.model.plan import Plan
from mqbap.model.port import Quay
from mqbap.model.restrictions import draft_for
from mqbap.model.rules import fault_at_entrance, fault_of_cranes, fault_on_quay
from mqbap.model.scenario import Scenario
from mqbap.model.stay import Stay, berth
from mqbap.model.tides import TideGate

MOST_NAMED = 5
MOST_LIGHTENING_CM, A_TIDE_SOONER_MIN = 100, 6 * 60


def explain(scenario: Scenario, plan: Plan, ship_id: str, now: datetime | None = None) -> list[str]:
    stays = stays_of(scenario, plan)
    stay = next(stay for stay in stays if stay.ship.id == ship_id)
    ship, others = stay.ship, [other for other in stays if other is not stay]
    if ship.actual:
        assumed = "The list gives no metres, so her position is assumed. Drag her to correct it."
        return (
            ["She really berthed here, so nothing moves her."]
            + ([assumed] if ship.actual.position_assumed else [])
            + _why_she_stays_on(stay, others, scenario)
        )
    reasons = ["She is pinned here, so planning leaves her where she is."] if ship.pin else []
    ready = max(ship.eta, now) if now and now <= stay.start else ship.eta
    is_from_now = ready > ship.eta
    if before := next((other for other in others if other.ship.id == ship.follows), None):
        shifted = scenario.clock.after(before.end, scenario.settings.shift_min)
        ready, is_from_now = max(ready, shifted), is_from_now and ready > shifted
    first = scenario.clock.moment(
        round_up(scenario.clock.minutes(ready), scenario.settings.slot_min)
    )
    if is_from_now:
        reasons.append(f"Nothing is planned before now, {format_time(ready)}.")
    if stay.start > first:
        reasons += _why_she_waits(stay, others, first, scenario)
        reasons += _refusals(stay, scenario) + _who_goes_first(stay, others, scenario)
    elif stay.start > ready:
        reasons.append(f"Ships berth on a {scenario.settings.slot_min}-minute grid.")
    if ship.preferred_quay and ship.preferred_quay != stay.quay.name:
        preferred = scenario.quay_by_name[ship.preferred_quay]
        reasons += _why_elsewhere(stay, others, preferred, scenario)
    return reasons + _why_she_stays_on(stay, others, scenario)


def _refusals(stay: Stay, scenario: Scenario) -> list[str]:
    quays = (
        q
        for q in scenario.quays_for(stay.ship)
        if q.name != stay.ship.preferred_quay or q is stay.quay
    )
    refusals = [refusal for quay in quays for refusal in quay.refusals(stay.ship.hull)]
    return [f"She cannot use every place: {_listed(refusals)}."] if refusals else []


def _who_goes_first(stay: Stay, others: list[Stay], scenario: Scenario) -> list[str]:
    ahead = [
        other.ship.label
        for other in others
        if other.quay is stay.quay
        and stay.ship.eta <= other.ship.eta
        and other.start < stay.start
        and scenario.priority_of(other.ship) > scenario.priority_of(stay.ship)
    ]
    return [f"These have a higher priority and go first: {_listed(ahead)}."] if ahead else []


def _why_she_stays_on(stay: Stay, others: list[Stay], scenario: Scenario) -> list[str]:
    afloat = scenario.sailing_time(stay.ship, stay.ready) or stay.end
    reasons = _why_she_cannot_sail(stay._replace(end=min(afloat, stay.end)), scenario)
    if stay.end > afloat:
        is_shifting = stay.ship.id in scenario.next_stay
        reasons += waits_for_resources(stay, others, "sailing", afloat, scenario) or [
            "She stays here until her next berth is ready."
            if is_shifting
            else f"She is ready {format_time(afloat)}, but no earlier tide has free tugs or pilots."
        ]
    return reasons + shift_reasons(stay, others, scenario)


def _why_she_cannot_sail(stay: Stay, scenario: Scenario) -> list[str]:
    if stay.end == stay.ready:
        return []
    rules = scenario.restrictions_on(stay.ship, "sailing")
    causes = [f"the rule {rule.label}" for rule in rules] + [
        str(c)
        for c in scenario.closure_times
        if c.stops_sailing and c.start < stay.end and stay.ready < c.end
    ]
    wait = format_duration(stay.wait_to_sail_min)
    reason = f"When her work ends she waits {wait} to sail, for {' and '.join(causes)}."
    return [reason, *_with_less_draft(stay, scenario)]


def _with_less_draft(stay: Stay, scenario: Scenario) -> list[str]:
    """Say how much less draft would let the ship sail on an earlier tide, if a little would."""
    draft_m = draft_for(stay.ship, "sailing")
    for centimetres in range(10, MOST_LIGHTENING_CM + 1, 10) if scenario.has_depth_rule else ():
        if (lighter_m := round(draft_m - centimetres / 100, 2)) <= 0:
            break
        leaves = scenario.sailing_time(stay.ship.replace(sailing_draft_m=lighter_m), stay.ready)
        if leaves and stay.clock.between(leaves, stay.end) >= A_TIDE_SOONER_MIN:
            return [
                f"With {centimetres} cm less draft, {lighter_m:g} m, she could sail a tide sooner, "
                f"{format_time(leaves)}."
            ]
    return []


def _cranes_in_the_way(stay: Stay, others: list[Stay], scenario: Scenario) -> list[str]:
    outages = (c for c in scenario.closure_times if c.crane and stay.meets(c))
    reasons = [f"She waits out {closure}." for closure in outages]
    for other in others:
        if fault_of_cranes(other, stay, scenario.settings.safety_time_min):
            names = [name for name in stay.crane_names if name in other.crane_names]
            which = ", ".join(names or other.crane_names)
            reasons.append(
                f"She waits for {which}, with {other.ship.label} until {format_time(other.ready)}."
            )
    return reasons


def _why_she_waits(
    stay: Stay, others: list[Stay], first: datetime, scenario: Scenario
) -> list[str]:
    """Return what blocks the ship on arrival, and what still blocks it just before it berths."""
    last = max(first, scenario.clock.after(stay.start, -scenario.settings.slot_min))
    reasons = _port_in_the_way(stay, others, first, scenario)
    crowd = _quay_in_the_way(stay, others, stay.quay, first, scenario)
    if crowd:
        reasons.append(f"On arrival there is no room for her at {stay.quay.name}: {crowd}.")
    reasons += _port_in_the_way(stay, others, last, scenario)
    blockers = _blockers(_moved(stay, stay.quay, stay.from_m, last, scenario), others, scenario)
    if stay.cranes:
        earlier = berth(stay.ship, stay.quay.name, stay.from_m, last, scenario, stay.crane_names)
        reasons += _cranes_in_the_way(Stay.of(earlier, scenario), others, scenario)
    if blockers and _listed(blockers) != crowd:
        reasons.append(f"Her place is taken by {_listed(blockers)}.")
    reasons += waits_for_resources(stay, others, "berthing", first, scenario)
    return list(dict.fromkeys(reasons)) or ["Nothing is in her way: she could berth earlier."]


def _why_elsewhere(
    stay: Stay, others: list[Stay], preferred: Quay, scenario: Scenario
) -> list[str]:
    ship = stay.ship
    if not ship.can_be_worked_at(preferred):
        lacking = "cranes" if ship.takes_cranes else f"rate for {ship.cargo or 'her cargo'}"
        return [f"{preferred.name}, her preferred quay, has no {lacking}."]
    if too_long(ship, [preferred]):
        return [f"She is too long for {preferred.name}, her preferred quay."]
    if too_deep(ship, [preferred], scenario.settings):
        return [f"She is too deep for {preferred.name}, her preferred quay."]
    if refusal := not_taken(ship, [preferred], scenario.settings):
        return [f"At her preferred quay, she {refusal}."]
    if crowd := _quay_in_the_way(stay, others, preferred, stay.start, scenario):
        return [f"There is no room at {preferred.name}, her preferred quay: {crowd}."]
    return [f"There is room at {preferred.name}, her preferred quay, at this time."]


def _moved(stay: Stay, quay: Quay, position_m: int, start: datetime, scenario: Scenario) -> Stay:
    """Return the ship's stay at another place and time.

    The stay has the same length but no cranes.
    """
    cranes = stay.crane_names if quay is stay.quay else ()
    moved = Stay.of(berth(stay.ship, quay.name, position_m, start, scenario, cranes), scenario)
    return moved._replace(cranes=())


def _port_in_the_way(
    stay: Stay, others: list[Stay], start: datetime, scenario: Scenario
) -> list[str]:
    """Return the windows and entrance rules that would delay the ship at any quay."""
    ship, gap = stay.ship, scenario.settings.safety_entrance_min
    if not ship.may_berth_at(start, scenario.clock):
        later = [window.start for window in ship.berthing_windows if window.start > start]
        return [f"Her next berthing window opens {format_time(min(later))}."] if later else []
    for rule in scenario.restrictions_on(ship, "berthing"):
        if (
            opens := rule.first_open(scenario.clock.minutes(start), scenario.clock)
        ) and opens > scenario.clock.minutes(start):
            need = (
                f" She needs {rule.height_m:.2f} m of tide." if isinstance(rule, TideGate) else ""
            )
            return [
                f"The rule {rule.label} lets her berth from "
                f"{format_time(scenario.clock.moment(opens))}.{need}"
            ]
    early = _moved(stay, stay.quay, stay.from_m, start, scenario)
    reasons = [
        f"She waits out {c}." for c in scenario.closure_times if not c.quay and early.meets(c)
    ]
    return reasons or [
        f"{other.ship.label} uses the entrance at {other.start:%H:%M}, and ships enter {gap} min "
        "apart."
        for other in others
        if fault_at_entrance(other, early, gap)
    ]


def _quay_in_the_way(
    stay: Stay, others: list[Stay], quay: Quay, start: datetime, scenario: Scenario
) -> str:
    """Return what fills the quay at that time, or nothing if the ship fits."""
    settings, length_m = scenario.settings, stay.ship.length_m
    probe, margin = _moved(stay, quay, 0, start, scenario), settings.safety_time_min * MINUTE
    near = [
        other
        for other in others
        if other.quay is quay and other.start < probe.end + margin and start < other.end + margin
    ]
    edges = [other.to_m + settings.safety_distance_m for other in near]
    edges += [
        closure.span_m(quay)[1] for closure in scenario.closure_times if closure.quay == quay.name
    ]
    found: list[str] = []
    for low, high in stay.ship.stretches_at(quay, settings):
        for position_m in sorted({low, *edges}):
            if low <= position_m <= high - length_m:
                blockers = _blockers(
                    _moved(stay, quay, position_m, start, scenario), near, scenario
                )
                if not blockers:
                    return ""
                found += blockers
    return _listed(list(dict.fromkeys(found)))


def _blockers(stay: Stay, others: list[Stay], scenario: Scenario) -> list[str]:
    margins = scenario.settings.safety_distance_m, scenario.settings.safety_time_min
    names = [
        str(closure) for closure in scenario.closure_times if closure.quay and stay.meets(closure)
    ]
    for other in others:
        if other.start <= stay.start and fault_on_quay(other, stay, *margins):
            names.append(f"{other.ship.label} until {format_time(other.end)}")
        elif other.start > stay.start and fault_on_quay(stay, other, *margins):
            names.append(f"{other.ship.label} from {format_time(other.start)}")
    return names


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return "; ".join(names[:MOST_NAMED]) + more
