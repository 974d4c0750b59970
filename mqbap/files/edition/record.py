"""Defines the list of what may go out. A rate, a cost or a private remark has no field here."""

from collections.abc import Iterable
from datetime import date, datetime
from hashlib import sha256
from typing import Self

from mqbap.model.base import Moment, Record
from mqbap.model.clock import format_date, format_time
from mqbap.model.port import Bollard, Quay

CUT_BY = ("terminal", "line", "agent")
ANCHOR = "anchor"


class OutBerth(Record):
    name: str
    from_m: int
    to_m: int
    depth_m: float | None = None


class OutQuay(Record):
    name: str
    length_m: int
    terminal: str | None = None
    berths: tuple[OutBerth, ...] = ()
    bollards: tuple[Bollard, ...] = ()

    def marks(self, px_per_m: float, least_gap_px: float) -> dict[float, str]:
        drawn = Quay(name=self.name, length_m=self.length_m, bollards=self.bollards)
        return drawn.marks(px_per_m, least_gap_px)


class OutClosure(Record):
    """Holds a closure as it is issued. With no quay, it is a closure of the entrance."""

    start: Moment
    end: Moment
    quay: str | None = None
    from_m: int | None = None
    to_m: int | None = None


class OutCall(Record):
    """Holds a call as it is issued.

    `lies_at` is its place in words. `to_check` says what was assumed or breaks a rule. `uid`
    names its event in a calendar. A ship that shifts has one of these for each stay: `comes_from`
    and `goes_to` then name a quay, or `ANCHOR`. `berths_with` and `leaves_with` name its tugs.
    """

    id: str
    uid: str | None = None
    ship: str
    imo: str | None = None
    type: str | None = None
    voyage: str | None = None
    line: str | None = None
    agent: str | None = None
    terminal: str | None = None
    length_m: int
    draft_m: float | None = None
    status: str
    quay: str
    from_m: int
    to_m: int
    lies_at: str = ""
    eta: Moment
    start: Moment
    end: Moment
    cranes: tuple[str, ...] = ()
    to_check: tuple[str, ...] = ()
    follows: str | None = None
    comes_from: str | None = None
    goes_to: str | None = None
    berths_with: str | None = None
    leaves_with: str | None = None
    asked_to_arrive: Moment | None = None
    side: str | None = None
    beam_m: float | None = None
    remark: str | None = None
    details: dict[str, str] | None = None

    @property
    def place(self) -> str:
        return f"{self.quay}, {self.lies_at}" if self.lies_at else self.quay

    @property
    def leaving_words(self) -> str:
        """Return where the ship goes when it does not sail, like "Shifts from A1 to A2"."""
        if self.goes_to == ANCHOR:
            return f"Goes from {self.quay} to anchor"
        if self.goes_to == self.quay:
            return f"Shifts along {self.quay}"
        return f"Shifts from {self.quay} to {self.goes_to}" if self.goes_to else ""

    @property
    def size(self) -> str:
        return f"{self.length_m} m" + (f", draft {self.draft_m:.3g} m" if self.draft_m else "")


class OutChange(Record):
    """Holds a change since the last revision.

    For a call that was taken out, `call` is as it was.
    """

    call: OutCall
    text: str
    was: Moment | None = None


class EditionFilter(Record):
    """Says which part of a plan a reader gets. A field that is empty filters nothing."""

    terminal: str | None = None
    line: str | None = None
    agent: str | None = None
    since: Moment | None = None
    until: Moment | None = None

    def is_theirs(self, call: OutCall) -> bool:
        wanted = ((getattr(self, by), getattr(call, by) or "") for by in CUT_BY)
        return all(name is None or name.casefold() == own.casefold() for name, own in wanted)

    def touches(self, start: datetime, end: datetime) -> bool:
        return (not self.since or end >= self.since) and (not self.until or start < self.until)

    def __str__(self) -> str:
        parts = [f"{by} {name}" for by in CUT_BY if (name := getattr(self, by))]
        parts += [f"from {format_date(self.since)}"] if self.since else []
        parts += [f"before {format_date(self.until)}"] if self.until else []
        return ", ".join(parts)


class Edition(Record):
    """Holds a plan as it goes to readers outside the office, with a `notice` for them.

    `revision` is None if the plan has not been issued. `changes` are since the revision `follows`.
    """

    port: str
    revision: int | None = None
    follows: int | None = None
    issued: Moment
    time_zone: str | None = None
    notice: str | None = None
    caution: str | None = None
    quays: tuple[OutQuay, ...]
    closures: tuple[OutClosure, ...] = ()
    calls: tuple[OutCall, ...]
    changes: tuple[OutChange, ...] | None = None
    margin_changes: tuple[str, ...] = ()
    only: EditionFilter = EditionFilter()

    @property
    def title(self) -> str:
        return f"{self.port}: berth plan"

    @property
    def subtitle(self) -> str:
        made = f"Revision {self.revision}, issued" if self.revision else "Not issued. Made"
        zone = f"Times are local ({self.time_zone})." if self.time_zone else "Times are local."
        only = f" Only {self.only}." if str(self.only) else ""
        return f"{made} {format_time(self.issued)}, {self.issued.year}. {zone}{only}"

    @property
    def changes_title(self) -> str:
        return (
            f"Changed since revision {self.follows or self.revision - 1}"
            if self.revision
            else "Changed since the last plan"
        )

    @property
    def change_rows(self) -> list[tuple[str, str]]:
        """Return each change beside what it concerns, the port's safety margins first."""
        margins = [("Safety margins", text) for text in self.margin_changes]
        return margins + [(change.call.ship, change.text) for change in self.changes or ()]

    @property
    def changes_heading(self) -> str:
        return self.changes_title if self.change_rows else f"{self.changes_title}: nothing"

    @property
    def first_day_of_interest(self) -> date | None:
        """Return the day of issue, or of an earlier berthing that is not confirmed.

        There is none if nothing has happened yet, or nothing is to come.
        """
        past = [call for call in self.calls if call.start.date() < self.issued.date()]
        unsure = [call.start for call in past if call.status not in ("Alongside", "Sailed")]
        is_current = any(call.end >= self.issued for call in self.calls)
        return (
            min([self.issued, *unsure]).date() if len(unsure) < len(past) and is_current else None
        )

    def uid_of(self, call: OutCall) -> str:
        # Format 2 gave a call no uid of its own.
        return call.uid or sha256(f"{self.port}\n{call.id}".encode()).hexdigest()[:32]

    def names(self, by: str) -> list[str]:
        """Return the terminals, lines or agents by which the edition can be filtered."""
        return sorted({name for call in self.calls if (name := getattr(call, by))})

    def cut(self, only: EditionFilter) -> Self:
        calls = [
            c
            for c in self.calls
            if only.is_theirs(c)
            and (
                only.touches(c.start, c.end)
                or (c.status == "Alongside" and only.touches(c.start, datetime.max))
            )
        ]
        is_whole = not any(getattr(only, by) for by in CUT_BY)
        used = {call.quay for call in calls}
        quays = [
            q
            for q in self.quays
            if is_whole or q.name in used or (only.terminal and q.terminal == only.terminal)
        ]
        kept = {None, *(quay.name for quay in quays)}
        closures = [c for c in self.closures if c.quay in kept and only.touches(c.start, c.end)]
        changes = self.changes and list(_changes_in(self.changes, only))
        return self.replace(calls=calls, quays=quays, closures=closures, changes=changes, only=only)


def _changes_in(changes: Iterable[OutChange], only: EditionFilter) -> Iterable[OutChange]:
    """Return the changes that pass the filter, including ships that have moved out of its dates."""
    for change in changes:
        call, was = change.call, change.was or change.call.start
        if only.is_theirs(call) and (only.touches(call.start, call.end) or only.touches(was, was)):
            yield change
