"""What more and more money buys in steadiness."""

from typing import NamedTuple

from mqbap.analysis.plan_table import stays_of
from mqbap.model.delays import Delays, stress_test
from mqbap.model.errors import InputError, NoPlanError
from mqbap.model.plan import Plan
from mqbap.solvers.solve import solve
from mqbap.workspace.jobs import Job
from mqbap.workspace.work import Work

PERCENTAGES = (0, 1, 2, 4, 7, 10)


class Choice(NamedTuple):
    plan: Plan
    knock_on_hours: float


def judged(work: Work, plan: Plan, delays: Delays) -> Choice:
    stress = stress_test(work.scenario, stays_of(work.scenario, plan), delays, work.now)
    return Choice(plan, round(stress.knock_on_hours, 1))


def trade_off(work: Work, delays: Delays, seconds_each: float, job: Job) -> list[Choice]:
    """The cheapest first, and only those that are steadier than every cheaper one."""
    found: list[Choice] = []
    for percent in PERCENTAGES:
        try:
            plan = solve(
                work.scenario,
                time_limit=seconds_each,
                initial=found[0].plan if found else work.plan,
                now=work.now,
                steadiness=percent,
                delays=delays,
                cancel=job.cancel,
            )
        except NoPlanError as error:
            raise InputError(str(error)) from None
        found.append(judged(work, plan, delays))
        job.report(len(found) / len(PERCENTAGES))
    front: list[Choice] = []
    for choice in sorted(found, key=lambda c: (c.plan.total_cost or 0, c.knock_on_hours)):
        front += [choice] * (not front or choice.knock_on_hours < front[-1].knock_on_hours)
    return front
