"""Holds a list under review, with the planner's answers. Nothing here changes the plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from typing import Any

from pydantic import Field

from mqbap.files.bundled import (
    limassol,
    limassol_doubts,
    sample_harbour,
    sample_terminal,
    sample_week,
)
from mqbap.files.formats.sheet import Sheet
from mqbap.files.intake.arrivals import Arrivals, Question
from mqbap.files.intake.calls.cells import CellProblem
from mqbap.files.intake.list_fields import FIELD_NAMES
from mqbap.files.intake.reader import read_arrivals
from mqbap.files.intake.recipe import Context, Recipe
from mqbap.files.intake.tables.finding import find_table
from mqbap.files.intake.tables.table import Table
from mqbap.files.intake.values.text import tidy
from mqbap.files.reading import title_of
from mqbap.learning.stays import StayEstimator
from mqbap.model.base import Moment
from mqbap.model.clock import in_period
from mqbap.model.fleet import Fleet
from mqbap.model.identity import CallKey
from mqbap.model.port import Quay
from mqbap.model.scenario import PORT_PARTS, Scenario
from mqbap.model.ship import Ship
from mqbap.model.unchecked import listed
from mqbap.workspace.changes.listing import Listing, first_listed
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.storage.memory import source_key

SCHEDULE_NAME = "Berth schedule"
_OF_ONE_TABLE = (
    *("only", "columns", "details", "values", "units", "trusted", "headers"),
    *("cells", "left_out", "added_columns"),
)


class Answers(Recipe):
    """Holds the recipe, and the answers that are for this one list.

    `cells` are corrections by row and header. `quays` are those that are added.
    """

    added_columns: tuple[str, ...] = ()
    cells: dict[int, dict[str, str]] = Field(default={})
    left_out: tuple[int, ...] = ()
    since: Moment | None = None
    until: Moment | None = None
    aliases: dict[str, str] = Field(default={})
    is_new_port: bool = False
    quays: tuple[Quay, ...] = ()
    port_name: str | None = None
    currency: str | None = None
    time_zone: str | None = None
    known_stays: dict[str, int] = Field(default={})
    by_hand: tuple[str, ...] = ()
    has_answered: bool = False
    is_remembered: bool = False
    known_calls: tuple[CallKey, ...] = ()

    @property
    def recipe(self) -> Recipe:
        return Recipe.parse({name: getattr(self, name) for name in Recipe.model_fields})


def port_for_new_calls(current: Scenario) -> Scenario:
    """Return the planner's port and settings, without the sample's made-up depths and closure."""
    if current.quays in (sample_terminal().quays, sample_harbour().quays):
        return limassol().replace(settings=current.settings)
    sample = sample_week()
    quays = limassol().quays if current.quays == sample.quays else current.quays
    closures = [closure for closure in current.closures if closure not in sample.closures]
    return current.replace(quays=quays, closures=closures, ships=(), doubts=())


def source_of(headers: Sequence[str]) -> str:
    return sha256(source_key(headers).encode()).hexdigest()[:12]


def added_header(field: str) -> str:
    return f"{FIELD_NAMES[field]} (to fill in)"


@dataclass(frozen=True)
class Upload:
    """Holds a list under review. `found` is the file's table, and `home` the port as it was before.

    `clock` gives now in a time zone. Without it, no call is assumed to have berthed.
    """

    name: str
    content: bytes
    sheets: list[Sheet]
    found: Table
    home: Scenario
    fleet: Fleet
    answers: Answers
    clock: Callable[[str | None], datetime] | None = None
    revision: int = 0
    estimator: StayEstimator | None = None

    @cached_property
    def table(self) -> Table:
        answers = self.answers
        added = dict.fromkeys(map(added_header, answers.added_columns), "")
        if not (added or answers.cells or answers.left_out):
            return self.found
        rows = {
            number: row | added | answers.cells.get(number, {})
            for number, row in self.found.rows.items()
            if number not in answers.left_out
        }
        set_aside = self.found.set_aside | dict.fromkeys(answers.left_out, "You left it out.")
        headers = [*self.found.headers, *added]
        return replace(self.found, headers=headers, rows=rows, set_aside=set_aside)

    @cached_property
    def port(self) -> Scenario:
        """Return the port that the list is read for.

        A new port has no quays until they are given.
        """
        answers = self.answers
        stated = {
            "port_name": answers.port_name,
            "currency": answers.currency,
            "time_zone": answers.time_zone,
        }
        port = self.home.replace(**{key: value for key, value in stated.items() if value})
        if not answers.is_new_port:
            return port.replace(quays=[*port.quays, *answers.quays])
        if answers.quays:
            return port.replace(
                **dict.fromkeys((*PORT_PARTS, "type_spellings")) | {"quays": answers.quays}
            )
        return Scenario.model_construct(
            quays=(), settings=port.settings, currency=port.currency, time_zone=port.time_zone
        )

    @cached_property
    def arrivals(self) -> Arrivals:
        answers = self.answers
        context = Context(
            now=self.clock(self.port.time_zone) if self.clock else None,
            studies_old_list=True,
            known_calls=answers.known_calls,
            fleet=self.fleet,
            quay_aliases=answers.aliases,
            known_stays=answers.known_stays,
            estimator=self.estimator,
        )
        return read_arrivals(self.table, self.port, answers.recipe, context)

    @cached_property
    def as_study(self) -> "Upload":
        """Return the list as it is read for a plan that does not follow the clock."""
        return replace(self, clock=None) if self.arrivals.assumes_statuses else self

    @property
    def question(self) -> Question | None:
        return next(iter(self.arrivals.questions), None)

    @property
    def is_at_limassol(self) -> bool:
        """Return whether the port was never chosen, and is only the one that mqbap comes with."""
        return self.home.quays == limassol().quays

    @property
    def doubts(self) -> list[str]:
        is_assumed = self.is_at_limassol and not self.answers.is_new_port
        assumed = limassol_doubts(self.arrivals.ships) if is_assumed else []
        return assumed + self.arrivals.doubts + self.rows_left_out

    @property
    def rows_left_out(self) -> list[str]:
        labels = [self._name_in(row) or f"row {row}" for row in self.answers.left_out]
        return [f"Left out by you, and not in the plan: {listed(labels)}."] if labels else []

    @property
    def problems(self) -> list[CellProblem]:
        """Return the problems that stop the list. A bad row outside the chosen dates is not one."""
        etas, period = self.arrivals.eta_by_row, (self.answers.since, self.answers.until)
        return [
            p
            for p in self.arrivals.problems
            if p.row not in etas or in_period(etas[p.row], *period)
        ]

    @property
    def chosen(self) -> list[Ship]:
        return [
            s for s in self.arrivals.ships if s.is_in_period(self.answers.since, self.answers.until)
        ]

    @property
    def listing(self) -> Listing:
        arrivals = self.arrivals
        names = [self._name_in(row) for row in {*self.answers.left_out, *arrivals.unread_rows}]
        source = source_of(self.found.headers)
        cancelled, anchored = arrivals.cancelled, arrivals.anchored
        untimed = [row.call_id for row in arrivals.call_rows if not row.berths]
        return Listing(
            source, self.name, self.chosen, cancelled, anchored, names, arrivals.waiting, untimed
        )

    @property
    def is_ready(self) -> bool:
        arrivals = self.arrivals
        is_open = (
            self.problems
            or self.question
            or arrivals.date_question
            or (arrivals.missing and not arrivals.ships)
        )
        return bool(self.port.quays and self.chosen and not is_open)

    @property
    def lasting_recipe(self) -> Recipe:
        """Return the recipe for tomorrow's list, with all that was guessed and let stand."""
        recipe, added = self.arrivals.accepted_recipe, self.answers.added_columns
        return recipe.replace(
            columns={name: text for name, text in recipe.columns.items() if name not in added},
            headers=self.found.headers,
            first_day=None,
            date_order=None,
            usual_date_order=recipe.date_order or recipe.usual_date_order,
        )

    def answering(self, **changes: Any) -> "Upload":
        old, answers = self.answers, self.answers.replace(**changes)
        found = self.found
        if (answers.sheet, answers.header_row) != (old.sheet, old.header_row):
            # Rows and columns are now others, unless a whole recipe has come with the change.
            fresh = {name: Answers.model_fields[name].default for name in _OF_ONE_TABLE}
            answers = old.replace(**fresh | changes)
            found = find_table(self.sheets, self.name, answers.recipe)
        return replace(self, answers=answers, found=found, revision=self.revision + 1)

    def _name_in(self, row: int) -> str:
        cells = self.arrivals.table.rows.get(row) or self.found.rows.get(row, {})
        return tidy(cells.get(self.arrivals.mapping.get("name", "")))


def first_document(upload: Upload, *, is_schedule: bool) -> PlanDocument:
    """Return the running schedule or the study that the list begins. It has no plan yet."""
    arrivals, answers = upload.arrivals, upload.answers
    name = SCHEDULE_NAME if is_schedule else title_of(upload.name)
    ships = upload.chosen if is_schedule else arrivals.ships
    document = PlanDocument(
        inputs=upload.port.replace(name=name, ships=ships, doubts=upload.doubts),
        role="schedule" if is_schedule else "study",
        anchored=tuple(arrivals.anchored),
        last_listed=first_listed(upload.listing),
        has_own_plan=arrivals.has_own_plan,
    )
    return document if is_schedule else document.replace(since=answers.since, until=answers.until)
