"""What a re-plan must leave alone."""

from datetime import datetime

from mqbap.model.plan import Plan
from mqbap.model.scenario import Scenario

DEFAULT_CHANGE_COST = 50.0


def hold_berthed(scenario: Scenario, previous: Plan, now: datetime | None) -> Scenario:
    """Pin the ships that the previous plan berthed before `now`.

    A ship whose ETA has slipped past her old berthing time cannot have berthed then.
    """
    if now is None:
        return scenario
    return scenario.with_pins(
        {
            ship.id: berthing.as_pin()
            for ship in scenario.ships
            if ship.fixed_place is None
            and (berthing := previous.by_ship.get(ship.id))
            and berthing.quay in scenario.quay_by_name
            and ship.eta <= berthing.start < now
        }
    )
