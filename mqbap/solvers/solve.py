"""Provides `solve`, the one function through which every method is run."""

import logging
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from threading import Event

import numpy as np

from mqbap.model.checker import check_berthings, make_plan
from mqbap.model.delays import Delays
from mqbap.model.errors import InputError, NoPlanError, Obstacle, did_you_mean
from mqbap.model.plan import METHOD_NAMES, Plan, Steadiness, StopReason
from mqbap.model.replanning import DEFAULT_CHANGE_COST, hold_berthed
from mqbap.model.scenario import Scenario
from mqbap.solvers.bounds.lagrangian import raise_lagrangian_bound
from mqbap.solvers.core.harbour_compiling import needs_harbour
from mqbap.solvers.core.problem import (
    NOWHERE,
    Rows,
    Spots,
    is_complete,
)
from mqbap.solvers.instance import Instance
from mqbap.solvers.methods.auto import solve_automatically
from mqbap.solvers.methods.csa import cuckoo_search
from mqbap.solvers.methods.fcfs import first_come_first_served
from mqbap.solvers.methods.ga import evolve
from mqbap.solvers.methods.milp import solve_exactly
from mqbap.solvers.run import Progress, Run, Tuning
from mqbap.solvers.stages import steadying
from mqbap.solvers.stages.safety_time import with_safety_time
from mqbap.solvers.stages.tidying import tidied
from mqbap.solvers.stopping import Stopping
from mqbap.solvers.warm_up import available_cores, warm_up

logger = logging.getLogger("mqbap")

# Even a free change should not be made for nothing.
LEAST_CHANGE_COST = 0.01
# Kept back from the time limit, to write out and check the plan.
FINISHING_SECONDS_PER_SHIP = 1e-4
MOST_STEADINESS = 100


def usual_limit(method: str) -> float:
    """Return the most seconds that a method takes when it is given no limit."""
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
    steadiness: float = 0,
    delays: Delays | None = None,
) -> Plan:
    """Plan every ship of a scenario.

    Args:
        scenario: The port, its settings and the calls.
        method: "auto", "csa" (cuckoo search), "ga", "milp" or "fcfs" (first come, first served).
        time_limit: Seconds to search. Without it or `iterations`, until it stops improving.
        iterations: Rounds to search. With the same seed, the plan is the same on any machine.
        seed: For the random choices.
        initial: A place to start from. With `previous`, no ship leaves it for nothing.
        previous: The plan in force. Its ships that berthed before `now` stay.
        now: By the port's clock. Nothing is planned before it.
        change_cost: What moving a ship of `previous` must save, in the port's currency.
        tuning: Parameters of cuckoo search and the genetic algorithm.
        workers: Threads to search with. By default, one for each core.
        on_progress: Called with the seconds, best cost and lower bound whenever they improve.
        cancel: Setting it ends the search with its best plan so far.
        steadiness: The percentage by which "auto" may exceed the least cost, to cut knock-on.
        delays: The lateness and overruns that steadiness guards against.

    Returns:
        A plan that keeps every rule.

    Raises:
        NoPlanError: If there is no such plan, or none was found.
        InputError: If an argument is out of range.
    """
    _check_arguments(method, time_limit, iterations, change_cost, now, steadiness)
    warm_up(needs_harbour(scenario))
    if time_limit:
        time_limit -= min(time_limit / 4, FINISHING_SECONDS_PER_SHIP * len(scenario.ships))
    stopping = Stopping(time_limit, iterations, usual_limit(method), cancel or Event())
    held = hold_berthed(scenario, previous, now) if previous else scenario
    instance = Instance(held, now, initial or previous)
    if previous:
        instance.charge_for_changes(previous, max(change_cost, LEAST_CHANGE_COST))
    workers = max(1, workers or available_cores())
    with ThreadPoolExecutor(workers, "mqbap-search") as pool:
        run = Run(instance, stopping, seed, (pool, workers), on_progress)
        if previous:
            run.offer(instance.repaired(previous))
        initial = None if method == "fcfs" else initial
        if initial:
            run.offer(repaired := instance.repaired(initial))
        run.offer(first_come_first_served(run.problem))
        steady: tuple[Rows, Steadiness | None] | None = None
        failure, stopped_by = None, None
        for_steadying = steadying.PARAMS.paid_share if steadiness else steadying.PARAMS.free_share
        try:
            with stopping.keeping_back(for_steadying if method == "auto" else 0):
                if not run.is_over:
                    _improve(run, method, tuning or Tuning())
                stopped_by = _stop_reason(run, method)
            if method == "auto" and is_complete(run.best):
                steady = steadying.steadiest(run, steadiness, delays or Delays(), now)
        except NoPlanError:
            raise
        except Exception as error:
            # A valid plan is worth more to a planner than an error, as long as the failure shows.
            logger.exception("The search failed")
            failure = f"{type(error).__name__}: {error}"
        finally:
            stopping.abandoned = True
    spots, bought = steady or (run.best, None)
    if previous and initial and not bought and is_complete(spots):
        spots = instance.without_idle_moves(spots, initial, repaired)
    if is_complete(spots):
        spots = tidied(instance, spots, None if bought else initial or previous)
        spots = with_safety_time(instance, spots) if now or previous else spots
    plan = _checked_plan(run, spots, scenario, method, failure)
    return plan.replace(
        steadiness=bought, failure=failure, stopped_by="failure" if failure else stopped_by
    )


def _stop_reason(run: Run, method: str) -> StopReason | None:
    stopping = run.stopping
    if run.is_proven:
        return "proof"
    if method == "fcfs":
        return None
    if stopping.cancel.is_set():
        return "request"
    if stopping.iterations is not None and stopping.remaining:
        return "iterations"
    has_stalled = stopping.until_stalled and stopping.remaining and method != "milp"
    return "no_gain" if has_stalled else "time_limit"


def _improve(run: Run, method: str, tuning: Tuning) -> None:
    if method == "auto":
        solve_automatically(run)
    elif method == "milp":
        solve_exactly(run)
    elif method != "fcfs":
        raise_lagrangian_bound(run, run.stopping.share(0.03))
        (cuckoo_search if method == "csa" else evolve)(run, tuning)


def _checked_plan(
    run: Run, spots: Spots, scenario: Scenario, method: str, failure: str | None
) -> Plan:
    instance = run.instance
    if left_out := [instance.ships[i] for i in np.flatnonzero(spots["option"] == NOWHERE)]:
        text = "found no free place at a time that her windows and the port's rules allow."
        if failure:
            text = f"had no place yet when the search failed ({failure})."
        obstacles = [Obstacle((ship.id,), f"{ship.full_label} {text}") for ship in left_out]
        raise NoPlanError(obstacles, proven=False)
    # Whatever failed may have raised the bound too far before it did.
    bound = None if failure else instance.model_bound(run.cost if run.is_proven else run.bound)
    plan = make_plan(scenario, instance.berthings(spots), method, bound, run.stopping.elapsed)
    if plan.status == "breaks_rules":
        # Ships held where they berthed are not pinned in the scenario, so rule 10 excuses nothing.
        faults = check_berthings(scenario, plan.berthings).violations
        ships = instance.scenario.ship_by_id
        held = all(ships[key].fixed_place for fault in faults for key in fault.ships)
        advice = " They have berthed already: pin them there to accept it." if held else ""
        raise NoPlanError([Obstacle(f.ships, f.message + advice) for f in faults], proven=held)
    return plan


def _check_arguments(
    method: str,
    time_limit: float | None,
    iterations: int | None,
    change_cost: float,
    now: datetime | None,
    steadiness: float,
) -> None:
    if method not in METHOD_NAMES:
        raise InputError(f"There is no method {method}. {did_you_mean(method, METHOD_NAMES)}")
    for name, value in (("time limit", time_limit), ("change cost", change_cost)):
        if value is not None and not 0 <= value < math.inf:
            raise InputError(f"The {name} must be a number, 0 or more, not {value}.")
    if not 0 <= steadiness <= MOST_STEADINESS:
        raise InputError(
            f"Steadiness is a percentage from 0 to {MOST_STEADINESS}, not {steadiness}."
        )
    if steadiness and method != "auto":
        raise InputError("Only the automatic method buys steadiness. Use it, or set that to 0.")
    if iterations is not None and iterations < 1:
        raise InputError(f"The number of iterations must be 1 or more, not {iterations}.")
    if now is not None and now.tzinfo is not None:
        raise InputError("Give `now` as the port's own time, without a time zone.")
