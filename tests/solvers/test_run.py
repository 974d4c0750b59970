import threading
import time
from concurrent.futures import ThreadPoolExecutor

from mqbap.solvers.instance import Instance
from mqbap.solvers.run import Run
from mqbap.solvers.stopping import Stopping
from tests.builders import port, ship


def test_the_main_thread_never_waits_without_a_time_out_as_windows_would_miss_ctrl_c(monkeypatch):
    time_outs, usual, main = [], threading.Condition.wait, threading.current_thread()

    def wait(condition, timeout=None):
        if threading.current_thread() is main:
            time_outs.append(timeout)
        return usual(condition, timeout)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(time.sleep, (0.05, 0.05)))  # Starting a thread waits too.
        run = Run(
            Instance(port(ship("a"))), Stopping(1, None, 1, threading.Event()), 0, (pool, 2), None
        )
        with monkeypatch.context() as patch:
            patch.setattr(threading.Condition, "wait", wait)
            assert run.in_parallel(lambda n: time.sleep(0.05) or n, [1, 2]) == [1, 2]
    assert time_outs
    assert None not in time_outs
