"""Finds without a search what rules out every plan, and says it in a planner's words."""

from datetime import datetime

from mqbap.model.checker import check_berthings
from mqbap.model.clock import format_time
from mqbap.model.crane_choice import crane_runs
from mqbap.model.errors import Obstacle
from mqbap.model.port import LEAST_REACH_M, Quay
from mqbap.model.restrictions import MOVEMENTS, first_allowed
from mqbap.model.rules import Violation
from mqbap.model.scenario import Scenario
from mqbap.model.settings import Settings
from mqbap.model.shifts import relinked
from mqbap.model.ship import Ship
from mqbap.model.stay import fixed_berthing
from mqbap.model.tides import TideGate

MOST_REFUSALS = 6


def _longest(quay: Quay, needed_depth_m: float | None) -> int:
    return max((high - low for low, high in quay.stretches(needed_depth_m)), default=0)


def too_long(ship: Ship, quays: list[Quay]) -> str | None:
    if any(_longest(quay, None) >= ship.length_m for quay in quays):
        return None
    roomiest = max(quays, key=lambda quay: _longest(quay, None))
    return (
        f"at {ship.length_m} m is too long for every quay she may use; "
        f"the most room is {_longest(roomiest, None)} m, at {roomiest.name}"
    )


def too_deep(ship: Ship, quays: list[Quay], settings: Settings) -> str | None:
    needed_m = ship.needed_depth_m(settings)
    if any(_longest(quay, needed_m) >= ship.length_m for quay in quays):
        return None
    return (
        f"is too deep for every quay she may use: she needs {needed_m:g} m of water along "
        f"{ship.length_m} m of quay"
    )


def not_taken(ship: Ship, quays: list[Quay], settings: Settings) -> str | None:
    """Return why no place that is long and deep enough takes the ship, if none does."""
    spans = (span for quay in quays for span in ship.stretches_at(quay, settings))
    if any(high - low >= ship.length_m for low, high in spans):
        return None
    refusals = [refusal for quay in quays for refusal in quay.refusals(ship.hull)]
    return f"has no place that takes her: {'; '.join(refusals[:MOST_REFUSALS])}"


def no_cranes(ship: Ship, quays: list[Quay], settings: Settings) -> str | None:
    workable = [quay for quay in quays if ship.can_be_worked_at(quay)]
    if not workable and not ship.takes_cranes:
        cargo = ship.cargo or "her cargo"
        return (
            f"has tonnes but no handling time, and no quay that she may use has a rate for {cargo}"
        )
    if not workable:
        return "has moves but no handling time, and no quay that she may use has cranes"
    for quay in workable:
        runs = crane_runs(ship, quay) if ship.uses_cranes_at(quay) else [range(0)]
        for low, high in (quay.reach_of(run, ship.length_m) for run in runs):
            spans = ship.stretches_at(quay, settings)
            if any(max(low, start) <= min(high, end - ship.length_m) for start, end in spans):
                return None
    names = " or ".join(quay.name for quay in workable)
    if not any(ship.uses_cranes_at(quay) for quay in workable):
        return f"can be worked only at {names}, where no place takes her"
    return (
        f"is out of the cranes' reach: wherever she fits at {names}, there is no run of "
        f"{ship.crane_counts[0]} or more cranes that each reach {LEAST_REACH_M} m of her hull"
    )


def _restricted(ship: Ship, scenario: Scenario, now: datetime | None) -> str | None:
    ready = max(ship.eta, now or ship.eta)
    berthing, sailing = (scenario.restrictions_on(ship, m) for m in ("berthing", "sailing"))
    if not berthing and not sailing:
        return None
    start = first_allowed(berthing, (), scenario.clock.minutes(ready), scenario.clock)
    rules, verb = (berthing, "berth") if start is None else (sailing, "sail")
    if start and scenario.sailing_time(ship, scenario.clock.moment(start + ship.usual_stay_min)):
        rules, verb = [*berthing, *sailing], "both berth and sail"
    for gate in (rule for rule in rules if isinstance(rule, TideGate)):
        if gate.first_open(scenario.clock.minutes(ready), scenario.clock) is None:
            return (
                f"needs {gate.height_m:.2f} m of tide to {verb} under the rule {gate.label}, and "
                f"no tide in the table after {format_time(ready)} is that high. Load a later tide "
                "table, or correct her draft"
            )
    names = " and ".join(dict.fromkeys(rule.label for rule in rules))
    return (
        f"has no time to {verb} after {format_time(ready)} under the rule {names}. Load a later "
        "tide table, or change the rule"
    )


def _too_few(ship: Ship, scenario: Scenario) -> str | None:
    for resource in scenario.resources:
        for movement, verb in zip(MOVEMENTS, ("berth", "sail"), strict=True):
            is_chosen = movement == "sailing" or not ship.pin
            if is_chosen and (needed := resource.needed_by(ship, movement)) > resource.count:
                return (
                    f"needs {resource.format_count(needed)} to {verb}, and the port has "
                    f"{resource.count}. Correct her need, or the number under “{resource.name}”"
                )
    return None


def _cannot_leave(ship: Ship, scenario: Scenario) -> str:
    names = " and ".join(r.name.lower() for r in scenario.resources if r.needed_by(ship, "sailing"))
    return (
        f"cannot leave in time: the tide or {names or 'the rules'} hold her until her place is "
        "closed, or is needed for a pinned stay. Move a pin, or shorten an outage"
    )


def why_no_place(ship: Ship, scenario: Scenario, now: datetime | None = None) -> Obstacle:
    """Return why a ship has no place, even with no other unpinned ship in port."""
    if reason := _too_few(ship, scenario) or (ship.fixed_place and _cannot_leave(ship, scenario)):
        return Obstacle((ship.id,), f"{ship.full_label} {reason}.")
    quays = scenario.quays_for(ship)
    reason = too_long(ship, quays) or too_deep(ship, quays, scenario.settings)
    reason = reason or not_taken(ship, quays, scenario.settings)
    reason = reason or no_cranes(ship, quays, scenario.settings) or _restricted(ship, scenario, now)
    if reason is None and (later := scenario.next_stay.get(ship.id)) and later.pin:
        text = f"cannot finish in time to shift to her pin at {later.pin.quay}. Take the pin off"
        return Obstacle((later.id, ship.id), f"{ship.full_label} {text}.")
    if reason is None:
        ready, word = (now, "now") if now and now > ship.eta else (ship.eta, "her ETA")
        if ship.berthing_windows and all(window.end < ready for window in ship.berthing_windows):
            reason = f"has no berthing window after {word}, {format_time(ready)}"
        else:
            reason = (
                "cannot berth in any of her windows: closures, pinned ships or the "
                f"{scenario.settings.slot_min}-minute time grid rule each one out"
            )
    return Obstacle((ship.id,), f"{ship.full_label} {reason}.")


def pin_faults(scenario: Scenario) -> tuple[Violation, ...]:
    """Return the rules that the pinned ships break by themselves, or against a fact."""
    pinned = [ship for ship in scenario.ships if ship.fixed_place]
    if not pinned:
        return ()
    berthings = [fixed_berthing(ship, scenario) for ship in pinned]
    # When they sail is still to be chosen, so their tugs and pilots are not counted here.
    alone = scenario.replace(ships=relinked(pinned, scenario.ship_by_id), resources=())
    return check_berthings(alone, berthings).violations


def pin_obstacles(scenario: Scenario) -> list[Obstacle]:
    obstacles = []
    for fault in pin_faults(scenario):
        pinned = tuple(key for key in fault.ships if not scenario.ship_by_id[key].actual)
        kind = "Two pins collide" if len(pinned) > 1 else "A pin breaks a rule"
        obstacles.append(Obstacle(pinned, f"{kind}: {fault.message} Move the pin or take it off."))
    return obstacles
