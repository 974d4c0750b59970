"""Runs what-ifs and comparisons. None changes the plan in force until it is adopted."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from mqbap.analysis.plan_table import stays_of
from mqbap.analysis.sweep import sweep
from mqbap.analysis.trade_off import judged, trade_off
from mqbap.model.delays import Delays, stress_test
from mqbap.model.errors import InputError, NoPlanError
from mqbap.model.plan import Plan
from mqbap.model.scenario import PORT_PARTS
from mqbap.solvers.solve import solve
from mqbap.workspace.actions.learning import delays_for
from mqbap.workspace.actions.planning import REPLAN_SECONDS, replan, up_to_now
from mqbap.workspace.actions.running import start_job
from mqbap.workspace.changes import events
from mqbap.workspace.changes.editing import at_time
from mqbap.workspace.document import PlanDocument, copy_name
from mqbap.workspace.reports import comparing
from mqbap.workspace.tab.action import action
from mqbap.workspace.tab.jobs import Job
from mqbap.workspace.tab.session import ChangeMark, Session

ONE_MORE_SECONDS, CURVE_SECONDS = 2.0, 1.5


class Result(NamedTuple):
    """Says what was asked of `document`, and the answer."""

    change_mark: ChangeMark
    document: PlanDocument
    asked: object
    answer: Any


def result_of(session: Session, trial: str) -> Result | None:
    """Return the trial's last result, unless it belongs to another plan."""
    result: Result | None = session.results.get(trial)
    return result if result and result.change_mark.plan_id == session.plan_id else None


def current_result(session: Session, trial: str, asked: object) -> Result | None:
    """Return the trial's last result, if it answers this question about the plan as it is now."""
    result = result_of(session, trial)
    is_current = result and (result.change_mark, result.asked) == (session.change_mark, asked)
    return result if is_current else None


def _keeper(session: Session, trial: str, asked: object = None) -> Callable[[Any], None]:
    change_mark, document = session.change_mark, up_to_now(session)
    return lambda answer: session.results.update(
        {trial: Result(change_mark, document, asked, answer)}
    )


@action
def try_event(session: Session, kind: str, event: Callable[[PlanDocument], PlanDocument]) -> None:
    """Try an event.

    The answer is the new plan or why there is none, and free slots for a new ship.
    """
    after, keep = at_time(event(session.document), session.now), _keeper(session, "event", kind)
    added = [
        ship for ship in after.inputs.ships if ship.id not in session.document.inputs.ship_by_id
    ]
    slots = events.free_slots(up_to_now(session), added[0]) if added else None

    def show(outcome: PlanDocument | NoPlanError) -> None:
        keep((outcome, slots))

    replan(
        session, after, "Trying it", REPLAN_SECONDS, lambda plan: show(after.with_plan(plan)), show
    )


@action
def try_one_more(session: Session, what: str, add: Callable[[PlanDocument], PlanDocument]) -> None:
    """Try one more crane or tug.

    The answer is the plan without it and with it, from equal searches.
    """
    document, keep = up_to_now(session), _keeper(session, "one more", what)

    def planned(each: PlanDocument, initial: Plan | None, job: Job) -> PlanDocument:
        options: dict[str, Any] = {"initial": initial, "now": document.now, "cancel": job.cancel}
        try:
            return each.with_plan(solve(each.scenario, time_limit=ONE_MORE_SECONDS, **options))
        except NoPlanError as error:
            raise InputError(str(error)) from None

    def task(job: Job) -> tuple[PlanDocument, PlanDocument]:
        without = planned(document, document.plan, job)
        return without, planned(add(document), without.plan, job)

    start_job(session, "Trying it", task, keep, 2 * ONE_MORE_SECONDS)


@action
def trace_steadiness(session: Session) -> None:
    """Find steadier plans. The answer is the present plan and those, each with its knock-on."""
    document = up_to_now(session)
    delays = delays_for(session, document)

    def task(job: Job) -> object:
        assert document.plan is not None
        scenario, plan, now = document.scenario, document.plan, document.now
        return judged(scenario, plan, delays, now), trade_off(
            scenario, delays, CURVE_SECONDS, job.report, job.cancel, initial=plan, now=now
        )

    start_job(
        session,
        "Drawing the curve",
        task,
        _keeper(session, "steadiness", session.preferences.uses_own_delays),
    )


@action
def sweep_settings(
    session: Session, ranges: Mapping[str, Sequence[float]], seconds_each: float
) -> None:
    document = up_to_now(session)
    start_job(
        session,
        "Sweeping",
        lambda job: sweep(
            document.scenario,
            ranges,
            seconds_each,
            job.report,
            job.cancel,
            initial=document.plan,
            now=document.now,
        ),
        _keeper(session, "sweep"),
    )


@action
def run_stress_test(session: Session, delays: Delays) -> None:
    if plan := (document := session.document).current_plan:
        own = delays_for(session, document).by_ship
        stays, asked = (
            stays_of(document.scenario, plan),
            (delays, session.preferences.uses_own_delays),
        )
        result = stress_test(document.scenario, stays, delays.replace(by_ship=own), session.now)
        _keeper(session, "stress", asked)(result)


@action
def compare_methods(session: Session, methods: Sequence[str], seconds_each: float) -> None:
    document, liked = up_to_now(session), session.preferences

    def task(job: Job) -> object:
        return comparing.run_methods(
            document,
            methods,
            seconds_each,
            seed=liked.seed,
            tuning=liked.tuning,
            on_progress=job.report,
            cancel=job.cancel,
        )

    start_job(session, "Running the methods", task, _keeper(session, "methods"))


@action
def adopt(session: Session, document: PlanDocument, change: str) -> None:
    """Make a trial's plan the open one.

    If its calls differ from the schedule's, it opens as a copy.
    """
    if session.job:
        raise InputError(f"{session.job.title} is still running. Stop it or wait, then try again.")
    own, name = session.document, session.document.inputs.name
    if not own.is_schedule:
        session.commit(document.renamed(name).replace(role=own.role), change)
    elif all(
        getattr(document.inputs, part) == getattr(own.inputs, part)
        for part in ("ships", *PORT_PARTS)
    ):
        taken = {part: getattr(document, part) for part in ("now", "held")}
        session.commit(
            own.with_inputs(settings=document.inputs.settings)
            .replace(**taken)
            .with_plan_of(document),
            change,
        )
    else:
        session.commit(
            document.renamed(copy_name(name, "what-if")).replace(role="copy"),
            change,
            as_new_plan=True,
        )
