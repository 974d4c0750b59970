"""The ways the dashboard asks for a plan: afresh, as a repair, as a proposal, or live."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

import streamlit as st

from mqbap.analysis.differences import differences
from mqbap.model.errors import NoPlanError
from mqbap.model.plan import METHOD_NAMES, Plan
from mqbap.model.replanning import DEFAULT_CHANGE_COST
from mqbap.model.ship import Ship
from mqbap.solvers.run import Progress, Tuning
from mqbap.solvers.solve import solve, usual_limit
from mqbap.ui.shared.session import QUICK_SECONDS, start_job
from mqbap.workspace.desk import Desk
from mqbap.workspace.editing import at_time, without_illegal_pins
from mqbap.workspace.jobs import Job
from mqbap.workspace.work import Work

LIVE_SECONDS = 0.25
REPLAN_SECONDS = 1.0
# Larger weeks get proportionally longer.
USUAL_SHIPS = 300


def chosen_tuning() -> Tuning:
    return Tuning.parse({name: st.session_state.get(name) for name in Tuning.model_fields})


def chosen_seed() -> int:
    return int(st.session_state.get("seed", 0))


def chosen_change_cost() -> float:
    return float(st.session_state.get("change_cost", DEFAULT_CHANGE_COST))


def plan_afresh(desk: Desk) -> None:
    """With the sidebar's method, around the pins."""
    work, method = desk.work, st.session_state.get("method", "auto")
    options = {
        "method": method,
        "time_limit": st.session_state.get("time_limit") or None,
        "seed": chosen_seed(),
        "tuning": chosen_tuning(),
        "initial": work.plan if method in ("auto", "milp") else None,
    }
    change = f"Planned: {METHOD_NAMES[method]}"
    _start(desk, work, "Planning", options, lambda plan: _keep(desk, work, work, plan, change))


def repair(desk: Desk) -> None:
    base = desk.work
    work, released = without_illegal_pins(base)

    def keep(plan: Plan) -> None:
        assert base.plan is not None
        moved = [
            change.label for change in differences((base.shown, base.plan), (work.scenario, plan))
        ]
        _keep(desk, base, work, plan, "Repaired the plan")
        lines = [
            f"{ship.label} could not stay where she was put, and is unpinned." for ship in released
        ]
        names = ", ".join(moved[:8]) + (f" and {len(moved) - 8} more" if len(moved) > 8 else "")
        desk.tell(" ".join(["Repaired.", *lines, f"Moved: {names or 'no ship'}."]))

    _replan(desk, work, "Repairing", REPLAN_SECONDS, keep)


def propose(desk: Desk, work: Work) -> None:
    """Re-plan `work` from the plan in force, for the planner to accept or discard."""
    base = desk.work

    def offer(plan: Plan) -> None:
        if desk.work is base:
            desk.proposal = work.with_plan(plan)
        else:
            desk.tell("The plan changed while the re-plan ran. Please enter it again.", "warning")

    _replan(desk, work, "Re-planning", REPLAN_SECONDS, offer)


def propose_edit(desk: Desk, work: Work, unpinned: list[Ship], now: datetime | None) -> None:
    for ship in unpinned:
        desk.tell(f"{ship.label} can no longer keep her pin, so the re-plan takes it off.")
    propose(desk, at_time(work, now))


def replan_live(desk: Desk) -> None:
    """Follows a change of setting, and shares its step of undo."""
    work = desk.work

    def keep(plan: Plan) -> None:
        if desk.work is work:
            desk.amend(work.with_plan(plan), "Re-planned for the new setting")

    _replan(desk, work, "Re-planning", LIVE_SECONDS, keep)


def try_out(desk: Desk, work: Work, show: Callable[[Work | NoPlanError], None]) -> None:
    """Re-plan `work` without touching the plan in force."""
    _replan(desk, work, "Trying it", REPLAN_SECONDS, lambda plan: show(work.with_plan(plan)), show)


def _replan(
    desk: Desk,
    work: Work,
    title: str,
    seconds: float,
    on_plan: Callable[[Plan], None],
    on_failure: Callable[[NoPlanError], None] | None = None,
) -> None:
    options = {
        "previous": desk.work.plan,
        "change_cost": chosen_change_cost(),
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
        else:
            desk.no_plan = (work, result)

    seconds = options["time_limit"] or usual_limit(options.get("method", "auto"))
    desk.no_plan = None
    # A re-plan is awaited, so that the board changes once instead of showing a progress bar.
    wait_seconds = seconds + QUICK_SECONDS if seconds <= REPLAN_SECONDS else QUICK_SECONDS
    start_job(desk, title, task, finish, seconds, wait_seconds)


def _keep(desk: Desk, base: Work, solved: Work, plan: Plan, change: str) -> None:
    """Edits made while the search ran are kept, and leave its plan out of date."""
    if desk.work is base:
        desk.commit(solved.with_plan(plan), change)
    elif desk.work.inputs.name == base.inputs.name:
        desk.commit(desk.work.replace(plan=plan, planned_for=solved.scenario), change)
    else:
        desk.from_store(lambda: desk.store.save(solved.with_plan(plan), change, None))
        desk.tell(f"The plan for {base.inputs.name} has finished, and is under Saved plans.")
