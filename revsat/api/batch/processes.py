"""The default executor. Threads would share the GIL that python-sat holds."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

from revsat.errors import InputError
from revsat.processes import Child, Lost, pickled
from revsat.threads import started

T = TypeVar("T")

_PARTING = 0.5  # seconds that children get to end the processes that they started in turn


class Processes(Executor):
    """Runs every job at once, in an idle child or a new one. Shutting down abandons them."""

    def __init__(self) -> None:
        self._children: list[Child] = []
        self._idle: list[Child] = []

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        request = pickled(fn, *args, **kwargs)
        if not self._idle:
            self._children.append(Child("batch"))
            self._idle.append(self._children[-1])
        child = self._idle.pop()
        return started(lambda: self._call(child, request))

    def _call(self, child: Child, request: bytes) -> Any:
        try:
            reply = child.call(request)
        except Lost as error:
            raise InputError(str(error)) from None
        except Exception as error:
            self._idle.append(child)
            if not isinstance(error, InputError):
                logging.getLogger("revsat").info("a job failed", exc_info=True)
            raise
        self._idle.append(child)
        return reply

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        deadline = time.monotonic() + _PARTING
        for child in self._children:
            child.release()
        for child in self._children:
            child.end(deadline - time.monotonic())
