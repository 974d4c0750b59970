"""One browser tab's work: its history for undo, and its saving."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from mqbap.analysis.plan_table import Headline
from mqbap.model.errors import NoPlanError
from mqbap.model.limits import MAX_TEXT
from mqbap.workspace.jobs import Job
from mqbap.workspace.sample import sample_work
from mqbap.workspace.store import ConflictError, DamagedStoreError, Store, StoreError, Version
from mqbap.workspace.work import Work

Value = TypeVar("Value")
UNDO_DEPTH = 200


class Step(NamedTuple):
    """The work as it was before a change, and the saved plan that it belonged to."""

    change: str
    work: Work
    version: Version | None


class Notice(NamedTuple):
    kind: Literal["info", "warning", "error"]
    text: str


def copy_name(name: str, suffix: str) -> str:
    return f"{name[: MAX_TEXT - len(suffix) - 3]} ({suffix})"


@dataclass
class Desk:
    store: Store
    work: Work
    version: Version | None = None
    undos: deque[Step] = field(default_factory=lambda: deque(maxlen=UNDO_DEPTH))
    redos: list[Step] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    save_failure: str | None = None
    before: Headline | None = None
    proposal: Work | None = None
    no_plan: tuple[Work, NoPlanError] | None = None
    job: Job | None = None
    results: dict[str, Any] = field(default_factory=dict)  # of the What-if and Compare pages
    _latest: dict[str, Version] = field(default_factory=dict)
    _remembered: dict[str, tuple[Any, Any]] = field(default_factory=dict)

    @classmethod
    def opened(cls, store: Store, plan_id: str | None) -> "Desk":
        """At that saved plan, else the one last changed, else the sample week."""
        desk = cls(store, sample_work())
        plans = desk.from_store(store.plans) or []
        wanted = next(
            (plan for plan in plans if plan.plan_id == plan_id), plans[0] if plans else None
        )
        if wanted and (work := desk.from_store(lambda: store.load(wanted))):
            desk._show(work, wanted)
        desk.before = None
        return desk

    def tell(self, text: str, kind: Literal["info", "warning", "error"] = "info") -> None:
        if (kind, text) not in self.notices:
            self.notices.append(Notice(kind, text))

    def commit(self, work: Work, change: str, *, as_new_plan: bool = False) -> None:
        if work is self.work and not as_new_plan:
            return
        self._remember_for_undo(change)
        self._show(work, None if as_new_plan else self.version)
        self.before = None if as_new_plan else self.before
        self.save(change)

    def amend(self, work: Work, change: str) -> None:
        """Complete the last change, so that one undo takes back both."""
        self._show(work, self.version)
        self.save(change)

    def open(self, version: Version) -> None:
        if work := self.from_store(lambda: self.store.load(version)):
            self._remember_for_undo(f"Opened {version.name}")
            self._show(work, version)
            self.before = None

    def undo(self) -> None:
        self._travel(self.undos, self.redos, "Undid")

    def redo(self) -> None:
        self._travel(self.redos, self.undos, "Redid")

    def save(self, change: str) -> None:
        """A failure leaves the work on screen, and `save_failure` set until a save succeeds."""
        try:
            try:
                saved = self.store.save(self.work, change, self.version)
            except DamagedStoreError:
                self._start_new_store()
                saved = self.store.save(self.work, change, None)
            except ConflictError:
                saved = self._save_as_copy(change)
        except StoreError as error:
            self.save_failure = str(error)
            return
        self.version, self.save_failure = saved, None
        self._latest[saved.plan_id] = saved

    def follow_other_tabs(self) -> None:
        if not (version := self.version) or self.save_failure or self.job:
            return
        latest = self.from_store(lambda: self.store.history(version.plan_id, 1))
        if latest and latest[0].id != version.id:
            self.open(latest[0])
            self.tell(
                f"This plan was changed in another tab ({latest[0].change}). This is the latest "
                "version; Undo goes back to yours."
            )

    def from_store(self, call: Callable[[], Value]) -> Value | None:
        """The result of a call to the store, or None with a notice."""
        try:
            try:
                return call()
            except DamagedStoreError:
                self._start_new_store()
        except StoreError as error:
            self.tell(str(error), "error")
        return None

    def remembered(self, name: str, source: object, compute: Callable[[], Value]) -> Value:
        """`compute()`, worked out again only when `source` is another object."""
        if name not in self._remembered or self._remembered[name][0] is not source:
            self._remembered[name] = (source, compute())
        value: Value = self._remembered[name][1]
        return value

    def _remember_for_undo(self, change: str) -> None:
        self.undos.append(Step(change, self.work, self.version))
        self.redos.clear()

    def _show(self, work: Work, version: Version | None) -> None:
        old = self.work
        if self.proposal and work is not self.proposal:
            self.tell("The plan has changed, so the proposed re-plan is dropped.", "warning")
        self.before = Headline.of(old.report) if old.plan and work.plan is not old.plan else None
        self.work, self.version, self.proposal, self.no_plan = work, version, None, None
        if version:
            self._latest[version.plan_id] = version

    def _travel(
        self, source: deque[Step] | list[Step], target: deque[Step] | list[Step], verb: str
    ) -> None:
        if source:
            step = source.pop()
            target.append(Step(step.change, self.work, self.version))
            self._show(step.work, step.version and self._latest[step.version.plan_id])
            self.save(f"{verb}: {step.change}")

    def _save_as_copy(self, change: str) -> Version:
        name = copy_name(self.work.inputs.name, "this tab's copy")
        self.work, self.version = self.work.renamed(name), None
        self.tell(
            f"This plan was changed or deleted in another tab, so your change is saved as {name}. "
            "Compare shows what differs.",
            "warning",
        )
        return self.store.save(self.work, change, None)

    def _start_new_store(self) -> None:
        kept, self.version = self.store.set_aside(), None
        self.tell(
            f"The file of saved plans is damaged. It is kept as {kept}, and saving goes on in a "
            "new one. Restore a backup or upload an exported workbook to get earlier plans back.",
            "error",
        )
