"""The front door: one function for every method."""

import logging
import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from threading import Event

import numpy as np

from mqbap.model.checker import check_berthings, make_plan
from mqbap.model.errors import InputError, NoPlanError, Obstacle, did_you_mean
from mqbap.model.plan import METHOD_NAMES, Plan
from mqbap.model.replanning import DEFAULT_CHANGE_COST, hold_berthed
from mqbap.model.scenario import Scenario
from mqbap.solvers.auto import solve_automatically
from mqbap.solvers.core.problem import NOWHERE
from mqbap.solvers.csa import cuckoo_search
from mqbap.solvers.fcfs import first_come_first_served
from mqbap.solvers.ga import evolve
from mqbap.solvers.instance import Instance
from mqbap.solvers.lagrangian import raise_lagrangian_bound
from mqbap.solvers.milp import solve_exactly
from mqbap.solvers.run import Progress, Run, Tuning
from mqbap.solvers.stopping import Stopping
from mqbap.solvers.warm_up import warm_up

logger = logging.getLogger("mqbap")

# Even a free change should not be made for nothing.
LEAST_CHANGE_COST = 0.01
# Kept back from the time limit, to write out and check the plan.
FINISHING_SECONDS_PER_SHIP = 1e-4


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def usual_limit(method: str) -> float:
    """The most seconds that a method takes when it is given no limit."""
    return 60.0 if method == "milp" else 10.0


def solve(
    scenario: Scenario,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    initial: Plan | None = None,
    previous: Plan | None = None,
    now: datetime | None = None,
    change_cost: float = DEFAULT_CHANGE_COST,
    tuning: Tuning | None = None,
    workers: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> Plan:
    """Return a valid plan, or raise `NoPlanError`.

    `initial` is only a place to start from. `previous` is the plan in force: its ships that
    berthed before `now` stay, and moving any other must save more than `change_cost`. Nothing is
    planned before `now`. Setting `cancel` ends the search with its best plan so far.
    """
    _check_arguments(method, time_limit, iterations, change_cost, now)
    warm_up()
    if time_limit:
        time_limit -= min(time_limit / 4, FINISHING_SECONDS_PER_SHIP * len(scenario.ships))
    stopping = Stopping(time_limit, iterations, usual_limit(method), cancel or Event())
    instance = Instance(hold_berthed(scenario, previous, now) if previous else scenario, now)
    if previous:
        instance.charge_for_changes(previous, max(change_cost, LEAST_CHANGE_COST))
    workers = max(1, workers or available_cores())
    with ThreadPoolExecutor(workers, "mqbap-search") as pool:
        run = Run(instance, stopping, seed, (pool, workers), on_progress)
        for start in (previous, None if method == "fcfs" else initial):
            if start:
                run.offer(instance.repaired(start))
        run.offer(first_come_first_served(run.problem))
        try:
            if not run.is_over:
                _improve(run, method, tuning or Tuning())
        except NoPlanError:
            raise
        except Exception as error:
            logger.warning("The search failed (%s). This is its best plan until then.", error)
        finally:
            stopping.abandoned = True
    return _checked_plan(run, scenario, method)


def _improve(run: Run, method: str, tuning: Tuning) -> None:
    if method == "auto":
        solve_automatically(run)
    elif method == "milp":
        solve_exactly(run)
    elif method != "fcfs":
        raise_lagrangian_bound(run, run.stopping.share(0.03))
        (cuckoo_search if method == "csa" else evolve)(run, tuning)


def _checked_plan(run: Run, scenario: Scenario, method: str) -> Plan:
    instance = run.instance
    if left_out := [instance.ships[i] for i in np.flatnonzero(run.best["option"] == NOWHERE)]:
        text = "found no free place at a time that her windows and the port's rules allow."
        obstacles = [Obstacle((ship.id,), f"{ship.full_label} {text}") for ship in left_out]
        raise NoPlanError(obstacles, proven=False)
    bound = instance.model_bound(run.cost if run.is_proven else run.bound)
    plan = make_plan(scenario, instance.berthings(run.best), method, bound, run.stopping.elapsed)
    if plan.status == "breaks_rules":
        # Ships held where they berthed are not pinned in the scenario, so rule 10 excuses nothing.
        faults = check_berthings(scenario, plan.berthings).violations
        held = all(key in instance.pinned for fault in faults for key in fault.ships)
        advice = " They have berthed already: pin them there to accept it." if held else ""
        raise NoPlanError([Obstacle(f.ships, f.message + advice) for f in faults], proven=held)
    return plan


def _check_arguments(
    method: str,
    time_limit: float | None,
    iterations: int | None,
    change_cost: float,
    now: datetime | None,
) -> None:
    if method not in METHOD_NAMES:
        raise InputError(f"There is no method {method}. {did_you_mean(method, METHOD_NAMES)}")
    for name, value in (("time limit", time_limit), ("change cost", change_cost)):
        if value is not None and not 0 <= value < math.inf:
            raise InputError(f"The {name} must be a number, 0 or more, not {value}.")
    if iterations is not None and iterations < 1:
        raise InputError(f"The number of iterations must be 1 or more, not {iterations}.")
    if now is not None and now.tzinfo is not None:
        raise InputError("Give `now` as the port's own time, without a time zone.")
