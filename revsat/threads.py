"""Work runs in a thread, so that the caller can always answer a deadline or Ctrl-C at once.

It also keeps python-sat from taking over SIGINT, which it does only in the main thread.
"""

import atexit
import contextvars
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from typing import TypeVar
from weakref import WeakSet

T = TypeVar("T")

GRACE = 1.0
TICK = 0.1  # seconds of one wait, for Windows answers Ctrl-C only between waits
_FAREWELL = 10  # seconds that the program waits at its exit for slices still under way


class _Clock:
    """It stands still while kernels are compiled, so that no time limit is spent on that."""

    def __init__(self) -> None:
        self._state = 0, 0.0  # the compilations under way; and the time shown, or else time lost

    def __call__(self) -> float:
        depth, seconds = self._state
        return seconds if depth else time.monotonic() - seconds

    def pause(self, change: int) -> None:
        """Counts compilations that begin or end. numba runs them under one lock."""
        depth, shown = self._state[0] + change, self()
        self._state = depth, shown if depth else time.monotonic() - shown


now = _Clock()


def started(work: Callable[[], T]) -> "Future[T]":
    """Runs the work in a thread that does not keep the program alive for long."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    thread = threading.Thread(target=contextvars.copy_context().run, args=[run], daemon=True)
    thread.start()
    _threads().add(thread)
    return future


@cache
def _threads() -> WeakSet[threading.Thread]:
    """They are joined at exit, for one that Python cuts off inside C++ aborts the process."""
    threads: WeakSet[threading.Thread] = WeakSet()

    @atexit.register
    def join() -> None:
        deadline = time.monotonic() + _FAREWELL
        for thread in list(threads):
            thread.join(max(0, deadline - time.monotonic()))

    return threads


def awaited(work: Callable[[Callable[[], bool]], T], deadline: float = math.inf) -> T:
    """The result of work that can ask whether its caller has left; TimeoutError at the deadline."""
    left = threading.Event()
    try:
        future = started(lambda: work(left.is_set))
        while not future.done() and (seconds := deadline - now()) > 0:
            wait([future], min(seconds, TICK))
        return future.result(0)
    finally:
        left.set()


def with_grace(deadline: float) -> float:
    """A solver gets a moment for a first answer, however short the time limit."""
    return max(deadline, now() + GRACE)
