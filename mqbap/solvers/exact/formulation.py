"""The MILP: each pair of ships that could meet is before, after, left or right of the other.

This replaces the paper's variable per ship, metre and slot (equation 7). Times are in slots from
the first possible start. Every variable carries its value in the known plan, which is the start
that HiGHS is given.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, NamedTuple

import pulp

from mqbap.solvers.core.problem import NOWHERE, Array, Problem, empty_spots
from mqbap.solvers.exact.choices import Call, Choice, could_meet, crowds

Term = Any  # a PuLP variable or expression, or a number


class InLane(NamedTuple):
    """A ship's variables for one lane. They are all 0 unless she lies in it."""

    chosen: Term
    position: Term
    off_target: Term
    choice: Choice  # spanning all her choices in the lane
    known: int | None  # her position in the known plan, if it has her in this lane


@dataclass
class Mooring:
    """One ship's variables."""

    call: Call
    first: int
    last: int
    start: Term
    known_start: int
    known_end: int
    picks: list[Term] = field(default_factory=list)
    lanes: dict[int, InLane] = field(default_factory=dict)
    cost: Term = 0

    def picked(self, values: Iterable[float]) -> Term:
        """The value that belongs to whichever choice she takes."""
        values = list(values)
        if len(set(values)) == 1:
            return values[0]
        return pulp.lpSum(value * pick for value, pick in zip(values, self.picks, strict=True))


class Formulation:
    def __init__(self, problem: Problem, calls: list[Call], known: Array) -> None:
        self.problem, self.known = problem, known
        self.model = pulp.LpProblem("berths", pulp.LpMinimize)
        self.known_values: dict[str, float] = {}
        self._in_turn: dict[tuple[int, int], list[Term]] = {}
        self.origin = min(call.first for call in calls)
        self.entrance_slots = -(-problem.entrance_gap // problem.slot)
        self.moorings = {call.ship: self._berths_once(call) for call in calls}
        self.model += pulp.lpSum(mooring.cost for mooring in self.moorings.values())

    def build(self, pairs: Iterable[tuple[int, int]]) -> Iterator[None]:
        """Add the constraints, yielding now and then so that the caller can give up."""
        for mooring in self.moorings.values():
            self._starts_in_an_opening(mooring)
            self._avoids_blocks(mooring)
            yield
        for first, second in pairs:
            self._keep_apart(self.moorings[first], self.moorings[second])
            yield
        for lane, crowd in crowds(self.problem, [m.call for m in self.moorings.values()]):
            self._take_turns(lane, crowd)
            yield

    def costs_at_least(self, ships: Iterable[int], bound: float) -> None:
        """What was proved for these ships by themselves still holds among others."""
        self.model += pulp.lpSum(self.moorings[ship].cost for ship in ships) >= bound - 1e-5

    def wishes(self, values: dict[str, float]) -> Array:
        """The solution as spots. Rounding all positions alike keeps every whole-metre gap."""
        spots = empty_spots(len(self.known))
        for ship, mooring in self.moorings.items():
            picks = zip(mooring.picks, mooring.call.choices, strict=True)
            choice = max(picks, key=lambda pair: values[pair[0].name])[1]
            position = math.floor(values[mooring.lanes[choice.lane].position.name] + 0.37)
            start = (round(values[mooring.start.name]) + self.origin) * self.problem.slot
            spots[ship] = (choice.row, position, start, 0)
        return spots

    def _variable(self, low: float, high: float | None, known: float, whole: bool = False) -> Term:
        name = f"v{len(self.known_values)}"
        self.known_values[name] = float(known)
        return self.model.add_variable(name, low, high, "Integer" if whole else "Continuous")

    def _binary(self, known: bool) -> Term:
        return self._variable(0, 1, known, whole=True)

    def _berths_once(self, call: Call) -> Mooring:
        """Each ship takes one choice and starts within its times (equations 8 and 9)."""
        row, _, start_min, _ = self.known[call.ship].item()
        known_start = start_min // self.problem.slot - self.origin
        slots = next((choice.slots for choice in call.choices if choice.row == row), 0)
        first, last = call.first - self.origin, call.last - self.origin
        start = self._variable(first, last, known_start, whole=True)
        mooring = Mooring(call, first, last, start, known_start, known_start + slots)
        mooring.picks = [self._binary(choice.row == row) for choice in call.choices]
        self.model += pulp.lpSum(mooring.picks) == 1
        self.model += start >= mooring.picked(c.first - self.origin for c in call.choices)
        self.model += start <= mooring.picked(c.last - self.origin for c in call.choices)
        for lane in dict.fromkeys(choice.lane for choice in call.choices):
            mooring.lanes[lane] = self._lies_on_the_quay(mooring, lane)
        mooring.cost = self._pays(mooring)
        return mooring

    def _lies_on_the_quay(self, mooring: Mooring, lane: int) -> InLane:
        """Her position is within the stretch that she has picked (equation 10)."""
        pairs = zip(mooring.call.choices, mooring.picks, strict=True)
        picks = [(choice, pick) for choice, pick in pairs if choice.lane == lane]
        span = picks[0][0]._replace(
            low=min(choice.low for choice, _ in picks),
            high=max(choice.high for choice, _ in picks),
            last=max(choice.last for choice, _ in picks),
        )
        row, known, *_ = self.known[mooring.call.ship].item()
        known = known if row != NOWHERE and self.problem.options["lane"][row] == lane else None
        position = self._variable(0, span.high, known or 0)
        self.model += position >= pulp.lpSum(choice.low * pick for choice, pick in picks)
        self.model += position <= pulp.lpSum(choice.high * pick for choice, pick in picks)
        chosen, off_target = pulp.lpSum(pick for _, pick in picks), 0
        if span.position_rate:
            off_target = self._variable(0, None, 0 if known is None else abs(known - span.target))
            self.model += off_target >= position - span.target * chosen
            self.model += off_target >= span.target * chosen - position
        return InLane(chosen, position, off_target, span, known)

    def _pays(self, mooring: Mooring) -> Term:
        """Equations 1 to 5. Constants ride on the picks, as PuLP 3.3 drops them from the bound."""
        ship, slot, choices = (
            self.problem.ships[mooring.call.ship],
            self.problem.slot,
            mooring.call.choices,
        )
        waiting, late_rate = float(ship["waiting_rate"]), float(ship["late_rate"])
        eta, due = (int(ship[key]) - self.origin * slot for key in ("eta", "due"))
        picks = zip(choices, mooring.picks, strict=True)
        terms = [(choice.fixed_cost - waiting * eta) * pick for choice, pick in picks]
        terms.append(waiting * slot * mooring.start)
        terms += [lane.choice.position_rate * lane.off_target for lane in mooring.lanes.values()]
        if late_rate and mooring.last * slot + max(choice.stay_min for choice in choices) > due:
            known_stay = self.problem.options["stay"][self.known["option"][mooring.call.ship]]
            late = self._variable(0, None, max(0, mooring.known_start * slot + known_stay - due))
            stay = mooring.picked(choice.stay_min for choice in choices)
            self.model += late >= slot * mooring.start + stay - due
            terms.append(late_rate * late)
        return pulp.lpSum(terms)

    def _starts_in_an_opening(self, mooring: Mooring) -> None:
        """She starts inside a window, and not while the entrance is closed."""
        runs = [(first - self.origin, last - self.origin) for first, last in mooring.call.openings]
        if len(runs) > 1:
            picks = [(a, b, self._binary(a <= mooring.known_start <= b)) for a, b in runs]
            self.model += pulp.lpSum(pick for *_, pick in picks) == 1
            self.model += mooring.start >= pulp.lpSum(first * pick for first, _, pick in picks)
            self.model += mooring.start <= pulp.lpSum(last * pick for _, last, pick in picks)

    def _if_picked(
        self, term: Term, span: tuple[int, int], at_most: int, known: bool
    ) -> list[Term]:
        """A binary that forces `term`, which lies in `span`, to be at most a value."""
        if span[0] > at_most:
            return []
        pick = self._binary(known)
        self.model += term + max(0, span[1] - at_most) * pick <= max(span[1], at_most)
        return [pick]

    def _avoids_blocks(self, mooring: Mooring) -> None:
        """She is before, after, left or right of each closure and pinned ship in her lane."""
        slot, blocks, time = self.problem.slot, self.problem.blocks, mooring.known_start
        for lane, (chosen, position, _, choice, known) in mooring.lanes.items():
            near = (blocks["lane"] == lane) & (blocks["end"] > mooring.call.first * slot)
            near &= blocks["start"] < choice.last * slot + choice.duration_min
            for _, start, end, low, high in blocks[near].tolist():
                before = (start - choice.duration_min) // slot - self.origin
                after, left = -(-end // slot) - self.origin, low - choice.width
                if choice.high <= left or high <= choice.low:
                    continue
                first, last, at = mooring.first, mooring.last, known or 0
                ways = self._if_picked(mooring.start, (first, last), before, time <= before)
                ways += self._if_picked(-mooring.start, (-last, -first), -after, time >= after)
                ways += self._if_picked(position, (choice.low, choice.high), left, at <= left)
                ways += self._if_picked(-position, (-choice.high, 0), -high, at >= high)
                self.model += pulp.lpSum(ways) >= chosen

    def _keep_apart(self, one: Mooring, other: Mooring) -> None:
        """Two ships in one lane are apart in time or along the quay (equation 11)."""
        one_first = self._enter_in_turn(one, other)
        shared = [lane for lane in one.lanes if lane in other.lanes]
        if not shared or not could_meet(one.call, other.call):
            return
        earlier, later = self._leaves_before(one, other), self._leaves_before(other, one)
        self._in_turn[one.call.ship, other.call.ship] = earlier + later
        if one_first is not None:
            for picks, allowed in ((earlier, one_first), (later, 1 - one_first)):
                for pick in picks:
                    self.model += pick <= allowed
        elif earlier and later:
            self.model += earlier[0] + later[0] <= 1
        for lane in shared:
            here, there = one.lanes[lane], other.lanes[lane]
            ways = earlier + later + self._side_by_side(here, there)
            self.model += pulp.lpSum(ways) >= here.chosen + there.chosen - 1

    def _take_turns(self, lane: int, crowd: tuple[int, ...]) -> None:
        """Of ships too long to lie in a lane together, two come one after the other (implied)."""
        turns = [pick for pair in combinations(crowd, 2) for pick in self._in_turn[pair]]
        present = pulp.lpSum(self.moorings[ship].lanes[lane].chosen for ship in crowd)
        self.model += pulp.lpSum(turns) >= present - (len(crowd) - 1)

    def _leaves_before(self, one: Mooring, other: Mooring) -> list[Term]:
        """A binary that has `one` gone, with ST, when `other` starts."""
        shortest = min(choice.slots for choice in one.call.choices)
        end = one.start + one.picked(choice.slots for choice in one.call.choices)
        span = (one.first + shortest - other.last, one.call.clear_by - self.origin - other.first)
        picks = self._if_picked(end - other.start, span, 0, one.known_end <= other.known_start)
        if picks and (wait := one.first + shortest - other.first) > 0:
            # Implied, but it makes the relaxation pay for the wait.
            self.model += other.start >= other.first + wait * picks[0]
        return picks

    def _side_by_side(self, here: InLane, there: InLane) -> list[Term]:
        """Binaries that put either ship below the other in a lane, with SD between them."""
        picks, shifts = [], []
        for low, high in ((here, there), (there, here)):
            width = low.choice.width
            span = (low.choice.low - high.choice.high, low.choice.high)
            known = None not in (low.known, high.known) and (low.known or 0) + width <= (
                high.known or 0
            )
            for pick in self._if_picked(low.position - high.position, span, -width, known):
                picks.append(pick)
                shifts.append(max(0, low.choice.target + width - high.choice.target) * pick)
        if picks:
            self.model += pulp.lpSum(picks) <= here.chosen
            self.model += pulp.lpSum(picks) <= there.chosen
            if here.choice.position_rate and there.choice.position_rate:
                # Implied, but it makes the relaxation pay for leaving the preferred positions.
                self.model += here.off_target + there.off_target >= pulp.lpSum(shifts)
        return picks

    def _enter_in_turn(self, one: Mooring, other: Mooring) -> Term | None:
        """Two starts are SE apart (equation 12). Returns the binary for `one` entering first."""
        gap = self.entrance_slots
        if not gap or one.last + gap <= other.first or other.last + gap <= one.first:
            return None
        one_first = self._binary(one.known_start < other.known_start)
        for early, late, chosen in ((one, other, one_first), (other, one, 1 - one_first)):
            slack = early.last + gap - late.first
            self.model += early.start + gap <= late.start + slack * (1 - chosen)
            if (wait := early.first + gap - late.first) > 0:
                self.model += late.start >= late.first + wait * chosen
        return one_first
