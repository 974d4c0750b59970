"""The ways to ask for a plan: afresh, as a repair, as a proposal, or live."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from mqbap.analysis.differences import differences
from mqbap.model.errors import NoPlanError
from mqbap.model.plan import METHOD_NAMES, Plan
from mqbap.model.ship import Ship
from mqbap.model.unchecked import listed
from mqbap.solvers.run import Progress
from mqbap.solvers.solve import solve, usual_limit
from mqbap.workspace.actions.running import QUICK_SECONDS, start_job
from mqbap.workspace.desk import Desk, Stamp, action
from mqbap.workspace.editing import at_time, without_illegal_pins
from mqbap.workspace.jobs import Job
from mqbap.workspace.work import Work

LIVE_SECONDS = 0.25
REPLAN_SECONDS = 1.0
# Larger weeks get proportionally longer.
USUAL_SHIPS = 300


@action
def plan_afresh(desk: Desk) -> None:
    """With the planner's method, around the pins."""
    work, stamp, liked = desk.work, desk.stamp, desk.preferences
    options = {
        "method": liked.method,
        "time_limit": liked.time_limit,
        "seed": liked.seed,
        "tuning": liked.tuning,
        "initial": work.plan if liked.method in ("auto", "milp") else None,
    }
    change = f"Planned: {METHOD_NAMES[liked.method]}"
    _start(
        desk,
        work,
        "Planning",
        options,
        lambda plan: _keep(desk, stamp, work.with_plan(plan), change),
    )


@action
def repair(desk: Desk) -> None:
    base, stamp = desk.work, desk.stamp
    work, released = without_illegal_pins(base)

    def keep(plan: Plan) -> None:
        changes = differences((base.shown, base.plan), (work.scenario, plan)) if base.plan else []
        _keep(desk, stamp, work.with_plan(plan), "Repaired the plan")
        lines = [
            f"{ship.label} could not stay where she was put, and is unpinned." for ship in released
        ]
        names = listed([change.label for change in changes])
        desk.tell(" ".join(["Repaired.", *lines, f"Moved: {names or 'no ship'}."]))

    replan(desk, work, "Repairing", REPLAN_SECONDS, keep)


@action
def propose(desk: Desk, work: Work | None = None) -> None:
    """Re-plan `work` from the plan in force, for the planner to accept or discard."""
    stamp, edited = desk.stamp, work or desk.work

    def offer(plan: Plan) -> None:
        if desk.stamp == stamp:
            desk.proposal = edited.with_plan(plan)
        else:
            desk.tell("The plan changed while the re-plan ran. Please enter it again.", "warning")

    replan(desk, edited, "Re-planning", REPLAN_SECONDS, offer)


def propose_edit(desk: Desk, work: Work, unpinned: list[Ship], now: datetime | None) -> None:
    for ship in unpinned:
        desk.tell(f"{ship.label} can no longer keep her pin, so the re-plan takes it off.")
    propose(desk, at_time(work, now))


@action
def accept_proposal(desk: Desk) -> None:
    if (proposal := desk.proposal) and proposal.plan:
        old = desk.work
        changes = (
            differences((old.shown, old.plan), (proposal.shown, proposal.plan)) if old.plan else []
        )
        desk.commit(proposal, f"Re-planned: {say_count(len(changes))}")


@action
def discard_proposal(desk: Desk) -> None:
    desk.proposal = None


def say_count(changes: int) -> str:
    return "1 ship changes" if changes == 1 else f"{changes or 'no'} ships change"


@action
def plan_without(desk: Desk, ship_ids: Sequence[str]) -> None:
    """One way out when there is no plan."""
    if not desk.no_plan:
        return
    work = desk.no_plan[0]
    edited = work.replace(left_out=[*work.left_out, *ship_ids])
    if work is desk.work or not desk.work.plan:
        first = work.scenario.ship_by_id[ship_ids[0]].label
        desk.commit(edited, f"Left out {first if len(ship_ids) == 1 else f'{len(ship_ids)} ships'}")
        plan_afresh(desk)
    else:
        propose(desk, edited)


@action
def plan_unpinned(desk: Desk, ship_id: str) -> None:
    """The other way out."""
    if desk.no_plan:
        work = desk.no_plan[0]
        propose(desk, work.replace(inputs=work.inputs.with_pins({ship_id: None})))


@action
def dismiss_no_plan(desk: Desk) -> None:
    desk.no_plan = None


def replan_live(desk: Desk) -> None:
    """Follows a change of setting, and shares its step of undo."""
    work, stamp = desk.work, desk.stamp

    def keep(plan: Plan) -> None:
        if desk.stamp == stamp:
            desk.amend(work.with_plan(plan), "Re-planned for the new setting")
        elif desk.plan_id == stamp.plan_id and desk.work.inputs.settings != work.inputs.settings:
            replan_live(desk)

    replan(desk, work, "Re-planning", LIVE_SECONDS, keep)


def replan(
    desk: Desk,
    work: Work,
    title: str,
    seconds: float,
    on_plan: Callable[[Plan], None],
    on_failure: Callable[[NoPlanError], None] | None = None,
) -> None:
    options = {
        "previous": desk.work.plan,
        "change_cost": desk.preferences.change_cost,
        "time_limit": seconds * max(1, len(work.scenario.ships) / USUAL_SHIPS),
    }
    _start(desk, work, title, options, on_plan, on_failure)


def _start(
    desk: Desk,
    work: Work,
    title: str,
    options: dict[str, Any],
    on_plan: Callable[[Plan], None],
    on_failure: Callable[[NoPlanError], None] | None = None,
) -> None:
    stamp = desk.stamp

    def task(job: Job) -> Plan | NoPlanError:
        def show(progress: Progress) -> None:
            job.detail = f"Best so far {work.inputs.money.say(progress.best_cost)}."

        try:
            return solve(
                work.scenario, now=work.now, on_progress=show, cancel=job.cancel, **options
            )
        except NoPlanError as error:
            return error

    def finish(result: Plan | NoPlanError) -> None:
        if isinstance(result, Plan):
            on_plan(result)
        elif on_failure:
            on_failure(result)
        elif desk.stamp == stamp:
            desk.no_plan = (work, result)
        else:
            desk.tell(f"{work.inputs.name}, as it was: {result.headline}", "warning")

    seconds = options["time_limit"] or usual_limit(options.get("method", "auto"))
    desk.no_plan = None
    # A re-plan is awaited, so that the board changes once instead of showing a progress bar.
    wait_seconds = seconds + QUICK_SECONDS if seconds <= REPLAN_SECONDS else QUICK_SECONDS
    start_job(desk, title, task, finish, seconds, wait_seconds)


def _keep(desk: Desk, stamp: Stamp, solved: Work, change: str) -> None:
    """Edits made while the search ran are kept, and leave its plan out of date."""

    def with_result(work: Work) -> Work:
        return work.with_plan_of(solved)

    if desk.stamp == stamp:
        desk.commit(solved, change)
    elif desk.plan_id == stamp.plan_id:
        desk.commit(with_result(desk.work), change)
    else:
        if not desk.from_store(lambda: desk.change_elsewhere(stamp.plan_id, with_result, change)):
            desk.from_store(lambda: desk.store.save(solved, change, None))
        desk.tell(f"The plan for {solved.inputs.name} has finished, and is under Saved plans.")
