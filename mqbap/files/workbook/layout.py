"""Defines what the writer and the reader agree on.

Workbooks that users hold depend on these names.
"""

import hashlib
import json

from mqbap.model.plan import Plan
from mqbap.model.scenario import Scenario

SUMMARY, PLAN, ARRIVALS = "Summary", "Plan", "Arrivals"
QUAYS, BERTHS, CLOSURES = "Quays", "Berths", "Closures"
BOLLARDS, CRANES, CRANE_WORK = "Bollards", "Cranes", "Crane work"
ABOUT = "mqbap"
# The summary's columns of setting values and, hidden, of their keys.
SETTING_VALUE_COLUMN, SETTING_KEY_COLUMN = 4, 6


def fingerprint(scenario: Scenario, plan: Plan) -> str:
    """Return a hash that changes with any edit that could spoil the bound, but not with sorting."""
    ships = sorted(scenario.ships, key=lambda ship: ship.id)
    parts = [scenario.settings, *scenario.quays, *scenario.closures, *scenario.restrictions, *ships]
    parts += scenario.resources
    data = [
        json.dumps(part.model_dump(mode="json", exclude_defaults=True), sort_keys=True)
        for part in parts
    ]
    lingering = (
        b
        for b in plan.berthings
        if (s := scenario.ship_by_id.get(b.ship)) and scenario.may_linger(s)
    )
    data += [f"{berthing.ship} leaves {berthing.end}" for berthing in lingering]
    data += [f"{kind} {factor}" for kind, factor in scenario.priorities.items()]
    data += [f"{t.time} {t.height_m}" for t in scenario.tides if scenario.has_depth_rule]
    data += [
        " ".join([f"{b.ship} {b.quay} {b.position_m} {b.start}", *b.cranes]) for b in plan.berthings
    ]
    return hashlib.sha256("\n".join(sorted(data)).encode()).hexdigest()
