"""Keeps a fixed ship from waiting for a tug into the safety time of the next fixed ship.

Rule 10 allows that, with a warning. On a running schedule it is not worth what it saves.
"""

import numpy as np

from mqbap.model.rules import share_quay_space
from mqbap.model.scenario import Scenario
from mqbap.model.stay import Stay, fixed_stay
from mqbap.solvers.core.decoding import IN_TURN, decoded
from mqbap.solvers.core.problem import NEVER, Spots, is_complete
from mqbap.solvers.instance import Instance


def with_safety_time(instance: Instance, spots: Spots) -> Spots:
    """Return the plan with such ships leaving in time, or as it is if they cannot."""
    scenario, rows = instance.scenario, instance.problem.ships.copy()
    is_fixed = np.array([bool(ship.fixed_place) for ship in instance.ships], bool)
    leaves = spots["end"] - scenario.settings.safety_time_min
    if not (is_fixed & (leaves > rows["first_leave"])).any():
        return spots
    fixed = {ship.id: fixed_stay(ship, scenario) for ship in scenario.ships if ship.fixed_place}
    for index in np.flatnonzero(is_fixed):
        row = rows[index]
        last = _last_safe_minute(fixed[instance.ships[index].id], list(fixed.values()), scenario)
        row["last_leave"] = min(row["last_leave"], max(row["first_leave"], last))
    is_late = is_fixed & (leaves > rows["last_leave"])
    if not is_late.any():
        return spots
    order = np.lexsort((spots["start"], ~is_fixed, ~is_late))
    safer = decoded(instance.problem._replace(ships=rows), spots.copy(), IN_TURN, order)
    return safer if is_complete(safer) else spots


def _last_safe_minute(stay: Stay, fixed: list[Stay], scenario: Scenario) -> int:
    settings = scenario.settings
    starts = (
        stay.clock.minutes(other.start) - settings.safety_time_min
        for other in fixed
        if other.start >= stay.end
        and not other.ship.actual
        and share_quay_space(stay, other, settings.safety_distance_m)
    )
    return min(starts, default=NEVER)
