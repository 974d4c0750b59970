"""A scenario as arrays. Every port rule is an option, an allowed start time or a block.

Times are minutes of the port's clock. Ships lie in *lanes*: a continuous quay, or one berth of a
discrete quay. A ship's *footprint* is her rectangle grown by SD at the high end and ST after she
leaves, so two ships keep their margins exactly when their footprints do not overlap.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

# An array of records, or one record. NumPy's types cannot say what a field holds.
Array: TypeAlias = Any

NEVER = 2**50
NOWHERE = -1
# Above any real cost, so a plan that leaves a ship out ranks after every complete plan.
UNPLACED_COST = 1e18
EPSILON = 1e-6


def _record(integers: str, floats: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype(fields, align=True)


# `first_*` and `end_*` delimit a ship's rows of `options` and `windows`. Rates are per minute.
SHIP = _record(
    "eta due length first_option end_option first_window end_window",
    "waiting_rate late_rate alone_cost",
)
# A way to berth a ship: her low end in low..high, starting in earliest..latest. `width` and
# `duration` are her footprint. She pays `position_rate` per metre from `target`, and takes
# `share` of the lane's capacity. In a re-plan, `is_home` marks staying exactly where she was.
OPTION = _record(
    "lane low high earliest latest stay width duration target is_home",
    "fixed_cost position_rate share",
)
# `first` is the lane's first row among the footprints, which last `usual` on average and at
# most `longest`.
LANE = _record("quay low high gap first longest usual")
FOOTPRINT = _record("start end low high ship")
BLOCK = _record("lane start end low high")
PERIOD = _record("start end")
# One ship's part of a plan. A plan is an array of these, one per ship.
SPOT = _record("option position start", "cost")


class Problem(NamedTuple):
    """The unpinned ships in order of ETA. Pinned ships have become blocks and closed times."""

    ships: Array
    options: Array
    windows: Array  # PERIODs in order for each ship, both ends included
    closed: Array  # PERIODs in order in which no ship may start, the end excluded
    lanes: Array
    blocks: Array  # in order of start
    slot: int
    entrance_gap: int


def empty_spots(count: int) -> Array:
    spots = np.zeros(count, SPOT)
    spots["option"], spots["cost"] = NOWHERE, UNPLACED_COST
    return spots


def total_cost(spots: Array) -> float:
    return float(spots["cost"].sum())


def is_complete(spots: Array) -> bool:
    return bool((spots["option"] != NOWHERE).all())


def excess_cost(problem: Problem, spots: Array) -> Array:
    """What each ship pays for sharing the port."""
    return spots["cost"] - problem.ships["alone_cost"]


def owners_of(problem: Problem) -> Array:
    """The ship that each option belongs to."""
    ships = problem.ships
    return np.repeat(np.arange(len(ships)), ships["end_option"] - ships["first_option"])
