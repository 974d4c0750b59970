"""Defines the result of reading a list: the ships, each row's outcome, and open questions."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from mqbap.files.intake.calls.cells import CellProblem
from mqbap.files.intake.recipe import Recipe
from mqbap.files.intake.tables.shift_rows import LaterStay
from mqbap.files.intake.tables.table import Table
from mqbap.model.identity import CallKey
from mqbap.model.listed import ListedPlace
from mqbap.model.ship import Ship

NO_CALLS, SOURCE_CHANGED, FUTURE_FACTS = "no calls", "changed columns", "future facts"
# An answer to these tests holds for one list only.
ASKED_EACH_TIME = (NO_CALLS, SOURCE_CHANGED, FUTURE_FACTS)


class Outcome(StrEnum):
    """Says what became of a row."""

    CALL = "to plan"
    FACT = "alongside or sailed"
    PART = "part of another row's call"
    CANCELLED = "cancelled"
    FILTERED = "filtered out"
    HEADING = "with headers or a title"
    SET_ASIDE = "set aside"
    INCOMPLETE = "waiting for an answer"


class CallRow(NamedTuple):
    """Holds what a row says of its call, even if that is too little to make a ship.

    `listed_stay_min` is from a column of durations. `stay_min` is the stay that would be planned.
    `fields` are those of a ship, as far as they could be read.
    """

    number: int
    call_id: str
    label: str
    ship_key: str
    eta: datetime | None
    has_time_of_day: bool
    berths: datetime | None
    departs: datetime | None
    listed_stay_min: int | None
    stay_min: int | None
    fields: Mapping[str, Any]


class Question(NamedTuple):
    """Describes a test of sense that failed. `test` names it in `Recipe.trusted`.

    `flags` is the advice for the command line. `remedy` holds the choices that would probably mend
    the recipe, and `remedy_text` says them in words.
    """

    test: str
    text: str
    rows: list[int]
    flags: str
    remedy_text: str
    remedy: dict[str, Any] | None = None
    stops_command: bool = True


@dataclass
class Arrivals:
    """The ships are complete only when there are no problems, missing fields or date question.

    `recipe` is the one that was applied, with every guess filled in. `doubts` are guesses that
    could make a plan wrong. `unsized` names the ships that have no length, each with its IMO
    number. `terminals` gives the terminal of each unknown quay.
    """

    table: Table
    recipe: Recipe
    mapping: dict[str, str]
    ships: list[Ship] = field(default_factory=list)
    cancelled: list[CallKey] = field(default_factory=list)
    anchored: list[str] = field(default_factory=list)
    # In a list that says who is alongside, the ships that it does not show there.
    waiting: list[str] = field(default_factory=list)
    listed_places: dict[str, ListedPlace] = field(default_factory=dict)
    call_rows: list[CallRow] = field(default_factory=list)
    movement_texts: dict[int, str] = field(default_factory=dict)
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    set_aside: dict[int, str] = field(default_factory=dict)
    unread_rows: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    problems: list[CellProblem] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    date_question: str | None = None
    needs_zone: bool = False
    is_study: bool = False
    assumes_statuses: bool = False
    names_known_quays: bool = False
    unsure_columns: list[str] = field(default_factory=list)
    unsure_units: list[str] = field(default_factory=list)
    unknown_quays: dict[str, str | None] = field(default_factory=dict)
    terminals: dict[str, str] = field(default_factory=dict)
    unsized: dict[str, str | None] = field(default_factory=dict)

    @property
    def is_complete(self) -> bool:
        return not (self.problems or self.missing or self.date_question)

    @property
    def eta_by_row(self) -> dict[int, datetime]:
        return {row.number: row.eta for row in self.call_rows if row.eta}

    @property
    def accepted_recipe(self) -> Recipe:
        """Return the recipe to keep for the source, once a planner has let this reading stand."""
        failed = (question.test for question in self.questions if question.stops_command)
        trusted = dict.fromkeys([*self.recipe.trusted, *failed])
        return self.recipe.replace(
            trusted=[test for test in trusted if test not in ASKED_EACH_TIME]
        )

    @property
    def has_own_plan(self) -> bool:
        """Return whether the list itself gives most ships a time of berthing or a position."""
        coming = sum(not ship.actual for ship in self.ships)
        placed = sum(place.is_stated for place in self.listed_places.values())
        return 0 < coming <= 2 * placed

    @property
    def row_counts(self) -> str:
        """Return a sentence that accounts for every row that is not blank."""
        own = [each for row, each in self.outcomes.items() if not isinstance(row, LaterStay)]
        counts = Counter(own)
        parts = [f"{counts[outcome]:,} {outcome}" for outcome in Outcome if counts[outcome]]
        return f"Of {len(own):,} rows: {', '.join(parts)}."
