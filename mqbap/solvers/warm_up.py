"""Compiles the search core once per install, or loads it from the cache."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from subprocess import DEVNULL, Popen
from threading import Lock

import numpy as np

from mqbap.model.port import Quay
from mqbap.model.scenario import Scenario
from mqbap.model.ship import Ship
from mqbap.solvers.bounds.lagrangian import Relaxation
from mqbap.solvers.bounds.russian_doll import new_tree
from mqbap.solvers.core import cache_care
from mqbap.solvers.core.annealing import MoveParams, run_moves
from mqbap.solvers.core.branching import explore
from mqbap.solvers.core.compiling import compile_problem
from mqbap.solvers.core.decoding import ALONE, decoded
from mqbap.solvers.core.fusion import fused
from mqbap.solvers.core.jit import CACHE_FOLDER
from mqbap.solvers.core.problem import NO_HARBOUR, Problem, empty_spots
from mqbap.solvers.core.queue_moves import reorder
from mqbap.solvers.core.subgradient import ascend
from mqbap.solvers.stages.queues import queues_of

KERNELS, WAIT_STEP_SECONDS = 6, 0.05
_COMPILE_MOVES = f"import gc; gc.disable(); from {__name__} import _call_moves; _call_moves"

_lock = Lock()
_warm: set[bool] = set()


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def is_warm(with_harbour: bool = False) -> bool:
    return with_harbour in _warm


def is_cached(with_harbour: bool = False) -> bool:
    return _mark(with_harbour).exists()


def warm_up(with_harbour: bool = False) -> None:
    """Get the kernels ready for ports with shifts or shared resources, or for those without."""
    # The wait is in short steps, as the thread that has the lock may go on to the other kernels.
    while not is_warm(with_harbour):
        if _lock.acquire(timeout=WAIT_STEP_SECONDS):
            try:
                if not is_warm(with_harbour):
                    _prepare(with_harbour)
            finally:
                _lock.release()


def warm_up_all() -> None:
    warm_up()
    warm_up(with_harbour=True)


def _prepare(with_harbour: bool) -> None:
    cache_care.discard_if_damaged()
    try:
        _compile_or_load(with_harbour)
    except Exception:  # Whatever unpickling makes of a file that has no checksum.
        cache_care.discard()
        _compile_or_load(with_harbour)
    cache_care.record()
    with suppress(OSError):
        _mark(with_harbour).touch()
    _warm.add(with_harbour)


def _mark(with_harbour: bool) -> Path:
    return Path(CACHE_FOLDER) / ("harbour.done" if with_harbour else "quays.done")


def _compile_or_load(with_harbour: bool) -> None:
    with _moves_compiled_meanwhile(with_harbour):
        _despite_a_full_disk(_call_other_kernels, with_harbour)
    _despite_a_full_disk(_call_moves, with_harbour)


@contextmanager
def _moves_compiled_meanwhile(with_harbour: bool) -> Iterator[None]:
    """Have a second process put the largest kernel in the cache, as Numba uses only one core.

    If that fails, this process compiles it afterwards.
    """
    can_share = available_cores() > 1 and os.access(CACHE_FOLDER, os.W_OK) and sys.executable
    with ExitStack() as helper:
        if can_share and not is_cached(with_harbour):
            # -P keeps the files in the user's folder from being imported.
            command = [sys.executable, "-P", "-c", f"{_COMPILE_MOVES}({with_harbour})"]
            with suppress(OSError):
                helper.enter_context(Popen(command, stdout=DEVNULL, stderr=DEVNULL))
        yield


def _despite_a_full_disk(call: Callable[[bool], None], with_harbour: bool) -> None:
    # Each kernel then fails once, when it is saved, but stays compiled in memory.
    for _ in range(KERNELS):
        with suppress(OSError):
            call(with_harbour)
            return


def _tiny_problem(with_harbour: bool) -> Problem:
    ship = Ship(id="1", length_m=1, eta=datetime(2000, 1, 1), handling_min=1)
    scenario = Scenario(quays=(Quay(name="1", length_m=1),), ships=(ship,))
    problem = compile_problem(scenario, [ship], None, {})
    return problem._replace(harbour=NO_HARBOUR._replace(is_used=True)) if with_harbour else problem


def _call_moves(with_harbour: bool) -> None:
    run_moves(_tiny_problem(with_harbour), empty_spots(1), MoveParams(0), seed=0)


def _call_other_kernels(with_harbour: bool) -> None:
    problem = _tiny_problem(with_harbour)
    spots = decoded(problem, empty_spots(1), ALONE)
    fused(problem, spots, spots)
    relaxed = Relaxation(problem, np.arange(1), spots, by_point=False)
    ascend(problem, relaxed.mesh, relaxed.dual, 1.0, 1)
    reorder(problem, queues_of(problem, spots, 0), 0, 0.0)
    explore(problem, new_tree(problem), 0)
