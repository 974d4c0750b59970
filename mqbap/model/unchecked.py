"""Finds what a valid plan rests on that nobody has confirmed. The board and every export say it."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from mqbap.model.clock import format_date, format_duration, format_time
from mqbap.model.places import value_for
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship

WARNING_AHEAD = timedelta(days=7)
LONG_OVER = timedelta(days=28)
LAYTIME_RUNS_ON = "Laytime runs from the ETA. Holidays and weather clauses are not counted."
ASSUMED_WORDS = {
    "length_m": "length",
    "draft_m": "draft",
    "handling_min": "stay",
    "preferred_quay": "quay",
    "type": "type",
    "cranes": "cranes",
    "actual": "status",
}


def unchecked_of(ship: Ship, scenario: Scenario) -> list[str]:
    is_assumed = "actual" in ship.assumed
    if ship.actual and ship.actual.sailed:
        return ["Assumed to have sailed, as her listed times have passed"] if is_assumed else []
    found = [f"{ASSUMED_WORDS[f].capitalize()} assumed" for f in ship.assumed if f != "actual"]
    if ship.actual and is_assumed:
        found.insert(0, "Assumed to be alongside, by her listed times")
    quay = scenario.quay_by_name.get(ship.actual.quay) if ship.actual else None
    if ship.actual and ship.actual.position_assumed and not (quay and quay.takes_one_ship):
        found.append("Position assumed")
    if not ship.draft_m and scenario.has_depths:
        found.insert(0, "Depth not checked, as no draft is known")
    for rule in scenario.restrictions:
        if lacking := rule.left_open_by(ship):
            found.append(f"Rule {rule.label} not checked, as no {lacking} is known")
    for resource in scenario.resources:
        open_needs = (need.left_open_by(ship) for need in resource.needs)
        if not value_for(resource.name, ship.needs) and (
            lacking := next(filter(None, open_needs), None)
        ):
            found.append(f"Need of {resource.name.lower()} not checked, as no {lacking} is known")
    if scenario.has_place_limits:
        places = (place for quay in scenario.quays_for(ship) for place in (quay, *quay.berths))
        for lacking in dict.fromkeys(word for p in places for word in p.left_open_by(ship.hull)):
            found.append(f"Limits of the berths not checked, as no {lacking} is known")
    return found


def unchecked(scenario: Scenario, most_named: int = 100) -> list[str]:
    """Return a line for each kind of missing value with its ships, then the reading's doubts."""
    ships: dict[str, list[str]] = {}
    for ship in scenario.ships:
        for gap in unchecked_of(ship, scenario):
            ships.setdefault(gap, []).append(ship.label)
    lines = [f"{gap}: {listed(names, most_named)}." for gap, names in ships.items()]
    if any(ship.laytime_min for ship in scenario.ships):
        lines.append(LAYTIME_RUNS_ON)
    return [
        *lines,
        *scenario.doubts,
        *dict.fromkeys(_running_out(scenario)),
        *_doubts_of_tide(scenario),
    ]


def _running_out(scenario: Scenario) -> Iterator[str]:
    last_eta = max((ship.eta for ship in scenario.ships), default=None)
    for rule in scenario.restrictions:
        last = max((window.end for window in rule.windows), default=None)
        if last and last_eta and not rule.daily and last < last_eta + WARNING_AHEAD:
            what = "The tide table" if rule.tide else f"The list of windows of {rule.label}"
            yield f"{what} runs out on {format_date(last)}. Add later ones on the Port page."
    last_repeats: dict[str, datetime] = {}
    for closure in scenario.closures:
        for name in closure.reserved_for if closure.every_days else ():
            last_repeats[name] = max(
                closure.until or closure.end, last_repeats.get(name, closure.end)
            )
    for name, last in last_repeats.items():
        if last_eta and last < last_eta < last + LONG_OVER:
            yield f"The window of {name} was reserved only until {format_date(last)}."
    for resource in scenario.resources:
        last = max((o.until for o in resource.outages if o.until and o.every_days), default=None)
        if last and last_eta and last < last_eta + WARNING_AHEAD < last + LONG_OVER:
            yield (
                f"The hours with fewer {resource.name.lower()} end on {format_date(last)}. Set "
                "them again on the Port page."
            )


def _doubts_of_tide(scenario: Scenario) -> Iterator[str]:
    """Say where the height of tide is unknown or unsure, if any rule goes by it."""
    etas = [ship.eta for ship in scenario.ships if not (ship.actual and ship.actual.sailed)]
    if not etas or not scenario.has_depth_rule:
        return
    tides, clock, last = scenario.tides, scenario.clock, max(etas) + WARNING_AHEAD
    if not tides:
        yield "There are no heights of tide, so the tide is taken as 0. Load a tide table."
    elif tides[-1].time < last:
        yield (
            f"The heights of tide run out on {format_date(tides[-1].time)}, and are taken as 0 "
            "after that. Add later ones on the Port page."
        )
    if odd := scenario.tide_curve.first_irregular(clock.minutes(min(etas)), clock.minutes(last)):
        yield (
            f"The tide after {format_time(clock.moment(odd[0]))} takes "
            f"{format_duration(odd[1] - odd[0])} to rise or fall. Outside 5 to 7 h, the heights "
            "between high and low water are a poor guide. Check the windows of deep ships."
        )


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (
        f" and {len(names) - most:,} more" if len(names) > most else ""
    )
