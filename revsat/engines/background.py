"""Work runs in a thread, so that the caller can always answer a deadline or Ctrl-C at once.

It also keeps python-sat from taking over SIGINT, which it does only in the main thread.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")


def started(work: Callable[[], T]) -> "Future[T]":
    """Runs the work in a thread that does not keep the program alive."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def awaited(work: Callable[[Callable[[], bool]], T]) -> T:
    """The result of work that is given a function to ask whether its caller has left."""
    left = threading.Event()
    try:
        return started(lambda: work(left.is_set)).result()
    finally:
        left.set()
