import os
import shutil
import subprocess
import sys
from pathlib import Path
from threading import Thread

import numba
import pytest

from mqbap.solvers import warm_up as warming
from mqbap.solvers.core import cache_care
from mqbap.solvers.core.annealing import MoveParams, run_moves
from mqbap.solvers.core.jit import CACHE_FOLDER, inner
from mqbap.solvers.core.pipeline import TESTED_NUMBA, KernelCompiler
from mqbap.solvers.core.problem import Problem, for_kernel
from mqbap.solvers.instance import Instance
from mqbap.solvers.methods.fcfs import first_come_first_served
from mqbap.solvers.warm_up import warm_up
from tests.builders import ROOT, port, ship


def test_an_emptied_cache_is_compiled_again(tmp_path):
    warm_up()
    copy = shutil.copytree(CACHE_FOLDER, tmp_path / Path(CACHE_FOLDER).name)
    (copy / "checksums.json").unlink()
    for path in copy.glob("*/*.nbc"):
        path.write_bytes(b"")
    command = [sys.executable, "-m", "mqbap", "solve", ROOT / "data/limassol-ten-ships.csv"]
    result = subprocess.run(
        command,
        env=os.environ | {"MQBAP_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        check=False,
    )
    assert (result.returncode, b"total_cost" in result.stdout) == (0, True)


def test_code_that_is_damaged_inside_is_never_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_care, "CACHE_FOLDER", tmp_path)
    monkeypatch.setattr(cache_care, "_SUMS", tmp_path / "checksums.json")
    (code := tmp_path / "core" / "walk.nbc").parent.mkdir()
    code.write_bytes(b"machine code")
    cache_care.record()
    cache_care.discard_if_damaged()
    assert code.exists()
    code.write_bytes(b"mach\0\0\0 code")
    cache_care.discard_if_damaged()
    assert not code.exists()


def test_the_kernels_with_and_without_the_harbour_find_the_same_plan():
    ships = [ship(str(n), eta=n, length=60 + 10 * n) for n in range(9)]
    plain = Instance(port(*ships)).problem
    full = plain._replace(harbour=plain.harbour._replace())
    assert (type(for_kernel(plain)) is Problem, type(for_kernel(full)) is Problem) == (False, True)
    first, second = (
        run_moves(each, first_come_first_served(each), MoveParams(500, 50.0), seed=1)[0]
        for each in (plain, full)
    )
    assert first.tolist() == second.tolist() != first_come_first_served(plain).tolist()


def test_code_behind_a_flag_that_is_always_false_is_never_compiled():
    @inner
    def cannot_be_compiled():
        return Path.cwd()

    @numba.njit(pipeline_class=KernelCompiler)
    def slot_of(problem):
        return cannot_be_compiled() if problem.harbour.is_used else problem.slot

    problem = Instance(port(ship("1"))).problem
    assert slot_of(for_kernel(problem)) == problem.slot
    with pytest.raises(numba.TypingError):
        slot_of(problem)


def test_the_pinned_numba_is_the_one_that_compiles_quickly():
    assert "numba=={}.{}.".format(*TESTED_NUMBA) in (ROOT / "requirements.txt").read_text()


def test_a_plain_plan_does_not_wait_while_the_harbours_kernels_compile(monkeypatch):
    monkeypatch.setattr(warming, "_warm", set())
    planner = Thread(target=warm_up, daemon=True)
    with warming._lock:
        planner.start()
        planner.join(0.2)
        assert planner.is_alive()
        warming._warm.add(False)
        planner.join(30)
        assert not planner.is_alive()
