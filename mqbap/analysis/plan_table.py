"""Finds a plan as rows, and as a few headline figures."""

from datetime import datetime
from typing import Any, NamedTuple

from mqbap.model.checker import Report
from mqbap.model.clock import format_duration, format_time
from mqbap.model.cost import Cost, demurrage
from mqbap.model.delays import in_turn
from mqbap.model.lists import join_list
from mqbap.model.plan import Plan
from mqbap.model.restrictions import MOVEMENTS, Movement
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.model.stay import Stay
from mqbap.model.unchecked import unchecked_of

CALL, QUAY, FROM_M, BERTHS, LEAVES = "Call id", "Quay", "From (m)", "Berths", "Leaves"
IMO, MOORING, CRANES = "IMO", "Lies at", "Cranes"
_COLUMNS = (
    *(CALL, "Ship", QUAY, "Berth", FROM_M, "To (m)", "ETA", BERTHS, LEAVES, "ETD"),
    *("Waits (h)", "Late (h)", "Cost (¤)", "Notes"),
)


class Headline(NamedTuple):
    cost: float
    waiting_hours: float
    late_ships: int

    @classmethod
    def of(cls, report: Report) -> "Headline":
        return cls(report.total_cost, report.cost.waiting_min / 60, report.late_ships)


def has_demurrage(scenario: Scenario) -> bool:
    return any(ship.demurrage_per_day for ship in scenario.ships)


def total_demurrage(scenario: Scenario, report: Report) -> float:
    return sum(demurrage(scenario.ship_by_id[key], cost) for key, cost in report.costs.items())


def format_needs(ship: Ship, movement: Movement, scenario: Scenario) -> str:
    """Return what a movement that is still to come takes, like "2 tugs, 1 pilot"."""
    needs = ((resource, resource.needed_by(ship, movement)) for resource in scenario.resources)
    return ", ".join(resource.format_count(count) for resource, count in needs if count)


def needs_in_words(ship: Ship, scenario: Scenario) -> list[str]:
    needs = (format_needs(ship, movement, scenario) for movement in MOVEMENTS)
    return [
        f"{verb} with {each}" for verb, each in zip((BERTHS, LEAVES), needs, strict=True) if each
    ]


def stays_of(scenario: Scenario, plan: Plan) -> list[Stay]:
    """Return the plan's ships in order of berthing."""
    stays = (
        Stay.of(berthing, scenario)
        for berthing in plan.berthings
        if berthing.ship in scenario.ship_by_id and berthing.quay in scenario.quay_by_name
    )
    return in_turn(stays)


def rules_by_ship(report: Report) -> dict[str, list[str]]:
    """Return the rules that each ship breaks, with the margins that pinned ships cut."""
    rules: dict[str, list[str]] = {}
    for fault in (*report.violations, *report.warnings):
        for ship in fault.ships:
            if fault.rule not in rules.setdefault(ship, []):
                rules[ship].append(fault.rule)
    return rules


def _has_moorings(scenario: Scenario) -> bool:
    return any(quay.bollards for quay in scenario.quays) or any(s.side for s in scenario.ships)


def plan_columns(scenario: Scenario) -> list[str]:
    """Return the plan's own columns, then the details that the calls came with."""
    columns = [scenario.money.label(column) for column in _COLUMNS]
    if _has_moorings(scenario):
        columns.append(MOORING)
    if scenario.has_cranes:
        columns.append(CRANES)
    for name in ([IMO] if any(ship.imo for ship in scenario.ships) else []) + scenario.detail_names:
        while name in columns:
            name += " (as listed)"
        columns.append(name)
    return columns


def plan_rows(scenario: Scenario, plan: Plan, report: Report) -> list[dict[str, Any]]:
    broken, columns, rows = rules_by_ship(report), plan_columns(scenario), []
    has_imos, has_moorings = any(ship.imo for ship in scenario.ships), _has_moorings(scenario)
    for stay in stays_of(scenario, plan):
        ship, cost = stay.ship, report.costs[stay.ship.id]
        notes = [f"CHECK: {', '.join(broken[ship.id])}"] if ship.id in broken else []
        if ship.preferred_quay not in (None, stay.quay.name):
            notes.append(f"Prefers {ship.preferred_quay}")
        if ship.actual:
            notes.append(ship.status)
        elif ship.pin:
            notes.append("Pinned")
        if stay.end > stay.ready:
            notes.append(f"Work ends {format_time(stay.ready)}")
        if ship.follows:
            notes.append(f"Follows {ship.follows}")
        notes += needs_in_words(ship, scenario)
        if (priority := scenario.priority_of(ship)) != 1:
            notes.append(f"Priority {priority:g}")
        if owed := demurrage(ship, cost):
            notes.append(f"Demurrage {scenario.money.format(owed)}")
        notes += unchecked_of(ship, scenario)
        details = (
            ([stay.quay.format_span(stay.from_m, stay.to_m, ship.side)] if has_moorings else [])
            + ([join_list(stay.crane_names)] if scenario.has_cranes else [])
            + ([ship.imo] if has_imos else [])
            + [ship.details.get(name) for name in scenario.detail_names]
        )
        place = (stay.quay.name, stay.berth_names, stay.from_m, stay.to_m)
        times: tuple[datetime | None, ...] = (ship.eta, stay.start, stay.end, ship.etd)
        figures = (round(x, 2) for x in (cost.waiting_min / 60, cost.late_min / 60, cost.total))
        values = (ship.id, ship.label, *place, *times, *figures, "; ".join(notes), *details)
        rows.append(dict(zip(columns, values, strict=True)))
    return rows


def crane_rows(scenario: Scenario, plan: Plan) -> list[dict[str, Any]]:
    """Return a row for each ship that each crane works, in order of time."""
    works = [(stay, number) for stay in stays_of(scenario, plan) for number in stay.cranes]
    return [
        {QUAY: stay.quay.name, "Crane": stay.quay.cranes[number].name, "Ship": stay.ship.label}
        | {CALL: stay.ship.id, "From": stay.start, "Until": stay.ready}
        for stay, number in sorted(works, key=lambda work: (work[0].quay.name, work[1]))
    ]


def ship_facts(stay: Stay, cost: Cost) -> list[str]:
    ship = stay.ship
    to_sail_min = stay.wait_to_sail_min
    to_berth_min = cost.waiting_min - to_sail_min
    waits = f", waits {format_duration(to_berth_min)}" if to_berth_min > 0 else ""
    moves = f"; {ship.moves:,} moves" if ship.moves else ""
    late = f", {format_duration(cost.late_min)} late" if cost.late_min else ""
    return [
        f"{ship.type or 'Ship'}, {ship.length_m} m"
        + (f", draft {ship.draft_m:g} m" if ship.draft_m else ""),
        *([f"{ship.tonnes:,.0f} t of {ship.cargo or 'cargo'}"] if ship.tonnes else []),
        ", ".join(filter(None, (stay.quay.name, stay.lies_at))),
        f"{format_time(stay.start)} to {format_time(stay.end)}",
        *([f"Cranes {', '.join(stay.crane_names)}{moves}"] if stay.cranes else []),
        *(
            [f"Work ends {format_time(stay.ready)}, waits {format_duration(to_sail_min)} to sail"]
            if to_sail_min
            else []
        ),
        f"After a shift{waits}" if ship.follows else f"ETA {format_time(ship.eta)}{waits}",
        *([f"ETD {format_time(ship.etd)}{late}"] if ship.etd else []),
    ]


def caution(report: Report, *, out_of_date: bool = False) -> str | None:
    """Return the warning that must stand at the top of an export, if there is one."""
    lines = []
    if report.violations:
        lines.append(f"NOT SAFE TO USE: this plan breaks a rule. {report.violations[0].message}")
    elif report.warnings:
        lines.append(
            f"CHECK: pinned or berthed ships lack a safety margin. {report.warnings[0].message}"
        )
    if (more := len(report.violations) + len(report.warnings) - 1) > 0:
        lines.append(f"({more} more.)")
    if out_of_date:
        lines.append("OUT OF DATE: the arrivals, port or settings have changed since this plan.")
    return " ".join(lines) or None
