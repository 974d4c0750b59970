"""The port's restrictions, and the tide table that some of them follow."""

from datetime import timedelta

from mqbap.files.tide_table import read_tide_table
from mqbap.model.clock import say_date
from mqbap.model.errors import InputError
from mqbap.model.restrictions import Restriction, repeat_high_water
from mqbap.workspace.desk import Desk, action

ESTIMATED_DAYS = 15
# High waters this long before the first call are dropped when a new table comes.
KEPT_DAYS = 30


@action
def add_restriction(desk: Desk, rule: Restriction) -> None:
    inputs = desk.work.inputs
    if rule.tide and not inputs.high_waters:
        raise InputError("Load the tide table first, so that the rule has high waters to follow.")
    rules = [*inputs.restrictions, rule.for_tides(inputs.high_waters)]
    desk.commit(desk.work.with_inputs(restrictions=rules), "Added a restriction")


@action
def remove_restriction(desk: Desk, rule: Restriction) -> None:
    rules = [other for other in desk.work.inputs.restrictions if other != rule]
    desk.commit(desk.work.with_inputs(restrictions=rules), "Removed a restriction")


@action
def load_tide_table(desk: Desk, content: bytes, name: str, date_order: str | None = None) -> None:
    """It replaces the high waters of its own dates. A single one is repeated, as an estimate."""
    inputs = desk.work.inputs
    new, notes = read_tide_table(content, name, inputs.time_zone, date_order)
    doubts, near = list(inputs.doubts), timedelta(hours=3)
    if len(new) == 1:
        new = repeat_high_water(new[0], new[0], new[0] + timedelta(days=ESTIMATED_DAYS))
        doubts.append(f"High waters from {say_date(new[0])} are estimated, 12 h 25 min apart.")
    first = min([new[0], *(ship.eta for ship in inputs.ships)]) - timedelta(days=KEPT_DAYS)
    kept = [
        t for t in inputs.high_waters if t >= first and not new[0] - near <= t <= new[-1] + near
    ]
    work = desk.work.replace(inputs=inputs.with_high_waters([*kept, *new]))
    desk.commit(work.described(doubts=list(dict.fromkeys(doubts))), "Loaded a tide table")
    read = f"Read {len(new):,} high waters, from {say_date(new[0])} to {say_date(new[-1])}."
    desk.tell(" ".join([read, *notes]))
