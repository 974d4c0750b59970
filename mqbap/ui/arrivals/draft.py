"""An uploaded table on its way in. Nothing here touches the current work."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from mqbap.files.bundled import limassol, sample_week
from mqbap.files.intake.arrivals import Arrivals, read_arrivals
from mqbap.files.intake.choices import Choices
from mqbap.files.intake.headers import FIELD_NAMES
from mqbap.files.intake.table import Table, find_table
from mqbap.files.shapes.sheet import Cell, Sheet
from mqbap.model.port import Quay
from mqbap.model.scenario import Scenario


def port_for_new_calls(current: Scenario) -> Scenario:
    """The planner's port and settings, without the sample's made-up depths and closure."""
    sample = sample_week()
    quays = limassol().quays if current.quays == sample.quays else current.quays
    closures = [closure for closure in current.closures if closure not in sample.closures]
    return current.replace(quays=quays, closures=closures, ships=())


@dataclass
class Draft:
    name: str
    sheets: list[Sheet]
    table: Table
    port: Scenario
    choices: Choices = field(default_factory=Choices)
    corrections: tuple[str, ...] = ()
    revision: int = 0

    @cached_property
    def arrivals(self) -> Arrivals:
        return read_arrivals(self.table, self.port, self.choices)

    def _next(self, said: str | None = None, **changes: Any) -> "Draft":
        corrections = (*self.corrections, said) if said else self.corrections
        return replace(self, revision=self.revision + 1, corrections=corrections, **changes)

    def choosing(self, **changes: Any) -> "Draft":
        return self._next(choices=replace(self.choices, **changes))

    def on_sheet(self, sheet: str) -> "Draft":
        return self._next(table=find_table(self.sheets, self.name, sheet), choices=Choices())

    def with_cells(self, cells: dict[int, dict[str, Cell]], left_out: list[int]) -> "Draft":
        rows = {
            n: row | cells.get(n, {}) for n, row in self.table.rows.items() if n not in left_out
        }
        said = f"Rows left out by you: {', '.join(map(str, left_out))}." if left_out else None
        return self._next(said, table=replace(self.table, rows=rows))

    def with_empty_column(self, name: str) -> "Draft":
        header = f"{FIELD_NAMES[name]} (to fill in)"
        rows = {number: row | {header: ""} for number, row in self.table.rows.items()}
        table = replace(self.table, headers=[*self.table.headers, header], rows=rows)
        return self._next(table=table).choosing(columns={**self.choices.columns, name: header})

    def with_quays(self, aliases: dict[str, str], new: list[Quay], *, only_these: bool) -> "Draft":
        """`only_these` starts a new port, for a list that uses none of the present quays."""
        if only_these:
            port = self.port.replace(quays=new, closures=())
        else:
            port = self.port.replace(quays=[*self.port.quays, *new])
        return self._next(port=port).choosing(quay_aliases={**self.choices.quay_aliases, **aliases})
