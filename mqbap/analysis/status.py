"""Finds each ship's status in a plan, and its colour wherever ships are drawn."""

from mqbap.analysis.plan_table import rules_by_ship
from mqbap.model.checker import Report
from mqbap.model.cost import Cost
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship

ON_TIME, WAITS, LATE, BROKEN = "On time", "Waits", "Leaves late", "Breaks a rule"
AT_ANCHOR, UNCONFIRMED, ALONGSIDE, SAILED = "At anchor", "To confirm", "Alongside", "Sailed"
# They differ in lightness too, and none relies on telling red from green.
STATUS_COLOURS = {
    ON_TIME: "#9CCFF2",
    WAITS: "#F7E08B",
    LATE: "#F0975F",
    BROKEN: "#C9A0E8",
    AT_ANCHOR: "#E8B4D2",
    UNCONFIRMED: "#FFFFFF",
    ALONGSIDE: "#7FD6B9",
    SAILED: "#DDE1E6",
}


def statuses(scenario: Scenario, report: Report) -> dict[str, str]:
    broken = rules_by_ship(report)
    return {
        key: BROKEN if key in broken else _status(scenario.ship_by_id[key], cost)
        for key, cost in report.costs.items()
    }


def _status(ship: Ship, cost: Cost) -> str:
    if ship.actual:
        return ship.status
    return LATE if cost.late_min else WAITS if cost.waiting_min else ON_TIME
