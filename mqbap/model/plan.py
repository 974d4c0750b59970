"""A quay, a position and a time for each ship."""

from datetime import datetime
from functools import cached_property
from typing import Literal

from pydantic import ConfigDict

from mqbap.model.base import Moment, Name, Position, Record
from mqbap.model.clock import MINUTE
from mqbap.model.settings import Settings
from mqbap.model.ship import Pin, Ship

METHOD_NAMES = {
    "auto": "Automatic",
    "csa": "Cuckoo search",
    "ga": "Genetic algorithm",
    "milp": "Exact (MILP)",
    "fcfs": "First come, first served",
}


class Berthing(Record):
    """Where and when one ship lies. `position_m` is her low end, from the quay's start."""

    model_config = ConfigDict(extra="ignore")

    ship: Name
    quay: Name
    position_m: Position
    start: Moment
    end: Moment | None = None

    @property
    def place(self) -> tuple[str, int, datetime]:
        return self.quay, self.position_m, self.start

    def as_pin(self) -> Pin:
        return Pin(quay=self.quay, position_m=self.position_m, start=self.start)


def berth(ship: Ship, quay: str, position_m: int, start: datetime, settings: Settings) -> Berthing:
    end = start + ship.stay_min(quay, settings) * MINUTE
    return Berthing.parse(
        {"ship": ship.id, "quay": quay, "position_m": position_m, "start": start, "end": end},
        ship.full_label,
    )


def fixed_berthing(ship: Ship, settings: Settings) -> Berthing:
    place = ship.fixed_place
    assert place is not None
    return berth(ship, place.quay, place.position_m, place.start, settings)


class Plan(Record):
    """Berthings with their cost. No valid plan for the scenario costs less than `lower_bound`."""

    model_config = ConfigDict(extra="ignore")

    method: Name = "manual"
    status: Literal["optimal", "feasible", "breaks_rules"] = "feasible"
    total_cost: float | None = None
    lower_bound: float | None = None
    seconds: float = 0
    berthings: tuple[Berthing, ...]

    @cached_property
    def by_ship(self) -> dict[str, Berthing]:
        return {berthing.ship: berthing for berthing in self.berthings}

    @property
    def method_name(self) -> str:
        return METHOD_NAMES.get(self.method, "By hand")

    @property
    def gap(self) -> float | None:
        """The largest share of its cost that a better plan could save."""
        if self.total_cost is None or self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.total_cost) if self.total_cost else 0.0

    @property
    def quality(self) -> str:
        """How good the plan is known to be, in words."""
        if self.status == "breaks_rules":
            return "Breaks a rule"
        if self.status == "optimal":
            return "Optimal"
        if self.gap is None:
            return "Valid"
        return f"Within {max(self.gap, 0.001):.1%} of the best possible"
