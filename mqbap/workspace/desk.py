"""One browser tab's work: its history for undo, its saving and its running search."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from threading import RLock
from typing import Any, Concatenate, Literal, NamedTuple, ParamSpec, TypeVar

from mqbap.analysis.plan_table import Headline
from mqbap.model.errors import NoPlanError
from mqbap.model.limits import MAX_TEXT
from mqbap.workspace.draft import Draft
from mqbap.workspace.jobs import Job
from mqbap.workspace.preferences import Preferences
from mqbap.workspace.sample import sample_work
from mqbap.workspace.store import (
    ConflictError,
    DamagedStoreError,
    Store,
    StoreError,
    Version,
    new_plan_id,
)
from mqbap.workspace.work import Work

Value = TypeVar("Value")
Arguments = ParamSpec("Arguments")
UNDO_DEPTH = 200


class Step(NamedTuple):
    """The work as it was before a change, and the plan that it belonged to."""

    change: str
    work: Work
    plan_id: str


class Stamp(NamedTuple):
    """What a result belongs to: a plan, after so many changes on this desk."""

    plan_id: str
    changes: int


class Notice(NamedTuple):
    kind: Literal["info", "warning", "error"]
    text: str


def copy_name(name: str, suffix: str) -> str:
    return f"{name[: MAX_TEXT - len(suffix) - 3]} ({suffix})"


@dataclass
class Desk:
    """Pages read a desk, and change it only through an `action`. Each runs under `lock`."""

    store: Store
    work: Work
    plan_id: str = field(default_factory=new_plan_id)
    preferences: Preferences = field(default_factory=Preferences)
    is_watched: Callable[[], bool] = lambda: True
    undos: deque[Step] = field(default_factory=lambda: deque(maxlen=UNDO_DEPTH))
    redos: list[Step] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    save_failure: str | None = None
    before: Headline | None = None
    proposal: Work | None = None
    no_plan: tuple[Work, NoPlanError] | None = None
    job: Job | None = None
    draft: Draft | None = None
    last_draft: Draft | None = None
    wants_own_port: bool = False
    results: dict[str, Any] = field(default_factory=dict)  # of the What-if and Compare pages
    lock: RLock = field(default_factory=RLock)
    _changes: int = 0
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
            desk._latest[wanted.plan_id] = wanted
            desk._show(work, wanted.plan_id)
        desk.before = None
        return desk

    @property
    def version(self) -> Version | None:
        """The saved version that the work rests on."""
        return self._latest.get(self.plan_id)

    @property
    def stamp(self) -> Stamp:
        return Stamp(self.plan_id, self._changes)

    def tell(self, text: str, kind: Literal["info", "warning", "error"] = "info") -> None:
        if (kind, text) not in self.notices:
            self.notices.append(Notice(kind, text))

    def commit(self, work: Work, change: str, *, as_new_plan: bool = False) -> None:
        if work is self.work and not as_new_plan:
            return
        self._remember_for_undo(change)
        self._show(work, new_plan_id() if as_new_plan else self.plan_id)
        self.before = None if as_new_plan else self.before
        self.save(change)

    def amend(self, work: Work, change: str) -> None:
        """Complete the last change, so that one undo takes back both."""
        self._show(work, self.plan_id)
        self.save(change)

    def change_elsewhere(self, plan_id: str, edit: Callable[[Work], Work], change: str) -> bool:
        """Edit a saved plan that is not the open one, if it is still there."""
        latest = self.store.history(plan_id, 1)
        if latest:
            was_known = self._latest.get(plan_id) == latest[0]
            saved = self.store.save(edit(self.store.load(latest[0])), change, latest[0])
            self._latest |= {plan_id: saved} if was_known else {}
        return bool(latest)

    def open(self, version: Version) -> None:
        if work := self.from_store(lambda: self.store.load(version)):
            self._remember_for_undo(f"Opened {version.name}")
            self._latest[version.plan_id] = version
            self._show(work, version.plan_id)
            self.before = None

    def forget(self, plan_id: str) -> None:
        """After it is deleted, a change to it saves it anew."""
        self._latest.pop(plan_id, None)

    def step_back(self) -> None:
        self._travel(self.undos, self.redos, "Undid")

    def step_forward(self) -> None:
        self._travel(self.redos, self.undos, "Redid")

    def save(self, change: str) -> None:
        """A failure leaves the work on screen, and `save_failure` set until a save succeeds."""
        try:
            try:
                saved = self.store.save(self.work, change, self.version, self.plan_id)
            except DamagedStoreError:
                self._start_new_store()
                saved = self.store.save(self.work, change, None, self.plan_id)
            except ConflictError:
                saved = self._save_as_copy(change)
        except StoreError as error:
            self.save_failure = str(error)
            return
        self._latest[saved.plan_id], self.save_failure = saved, None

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
                with self.lock:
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
        self.undos.append(Step(change, self.work, self.plan_id))
        self.redos.clear()

    def _show(self, work: Work, plan_id: str) -> None:
        old = self.work
        if self.proposal and work is not self.proposal:
            self.tell("The plan has changed, so the proposed re-plan is dropped.", "warning")
        self.before = Headline.of(old.report) if old.plan and work.plan is not old.plan else None
        self.work, self.plan_id, self.proposal, self.no_plan = work, plan_id, None, None
        self._changes += 1

    def _travel(
        self, source: deque[Step] | list[Step], target: deque[Step] | list[Step], verb: str
    ) -> None:
        if source:
            step = source.pop()
            target.append(Step(step.change, self.work, self.plan_id))
            self._show(step.work, step.plan_id)
            self.save(f"{verb}: {step.change}")

    def _save_as_copy(self, change: str) -> Version:
        name = copy_name(self.work.inputs.name, "this tab's copy")
        self.work, self.plan_id = self.work.renamed(name), new_plan_id()
        self.tell(
            f"This plan was changed or deleted in another tab, so your change is saved as {name}. "
            "Compare shows what differs.",
            "warning",
        )
        return self.store.save(self.work, change, None, self.plan_id)

    def _start_new_store(self) -> None:
        kept = self.store.set_aside()
        self._latest.clear()
        self.tell(
            f"The file of saved plans is damaged. It is kept as {kept}, and saving goes on in a "
            "new one. Restore a backup or upload an exported workbook to get earlier plans back.",
            "error",
        )


def action(
    function: Callable[Concatenate[Desk, Arguments], Value],
) -> Callable[Concatenate[Desk, Arguments], Value]:
    """Runs it alone on its desk. Streamlit starts a new run while the last is still saving."""

    @wraps(function)
    def alone(desk: Desk, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> Value:
        with desk.lock:
            return function(desk, *arguments, **options)

    return alone
