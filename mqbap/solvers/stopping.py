"""When to stop: a time limit, a number of iterations, or a request."""

import math
from collections.abc import Iterator
from itertools import count
from threading import Event
from time import perf_counter


class Stopping:
    """With `iterations`, no decision depends on the clock unless `time_limit` cuts the run short.

    With neither, a method stops once it no longer improves, and after `usual_limit` at the latest.
    """

    def __init__(
        self, time_limit: float | None, iterations: int | None, usual_limit: float, cancel: Event
    ) -> None:
        self.iterations = iterations
        self.until_stalled = time_limit is None and iterations is None
        if time_limit is None:
            time_limit = usual_limit if iterations is None else math.inf
        self.time_limit = time_limit
        self.cancel = cancel
        self.abandoned = False
        self._began = perf_counter()

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._began

    @property
    def remaining(self) -> float:
        if self.abandoned or self.cancel.is_set():
            return 0.0
        return max(0.0, self.time_limit - self.elapsed)

    def share(self, fraction: float) -> float:
        """The elapsed time at which a step that may take this share of the limit must end."""
        if self.iterations is not None:
            return self.time_limit
        return min(self.time_limit, self.elapsed + fraction * self.time_limit)

    def left_until(self, elapsed: float) -> float:
        return max(0.0, min(self.remaining, elapsed - self.elapsed))

    def counted(self) -> Iterator[int]:
        return count() if self.iterations is None else iter(range(self.iterations))
