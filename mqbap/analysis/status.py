"""Each ship's status in a plan, and its colour wherever ships are drawn."""

from mqbap.analysis.plan_table import rules_by_ship
from mqbap.model.checker import Report

ON_TIME, WAITS, LATE, BROKEN = "On time", "Waits", "Leaves late", "Breaks a rule"
# They differ in lightness too, and none relies on telling red from green.
STATUS_COLOURS = {ON_TIME: "#9CCFF2", WAITS: "#F7E08B", LATE: "#F0975F", BROKEN: "#C9A0E8"}


def statuses(report: Report) -> dict[str, str]:
    broken = rules_by_ship(report)
    return {
        ship: BROKEN
        if ship in broken
        else LATE
        if cost.late_min
        else WAITS
        if cost.waiting_min
        else ON_TIME
        for ship, cost in report.costs.items()
    }
