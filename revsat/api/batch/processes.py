"""The default executor: plain child processes, each on two pipes.

Threads would share the GIL that python-sat holds, and multiprocessing needs a `__main__` guard.
A child stops when its input closes, so none outlives even a parent that is killed.
"""

import _thread
import os
import pickle
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar

from revsat.errors import InputError
from revsat.portfolio.workers import send, start_python
from revsat.threads import started

T = TypeVar("T")

_PARTING = 0.5  # seconds that children get to end the processes that they started in turn


class Processes(Executor):
    """Runs every job at once, in an idle child or a new one. Shutting down abandons them."""

    def __init__(self) -> None:
        self._children: list[subprocess.Popen[bytes]] = []
        self._idle: list[subprocess.Popen[bytes]] = []

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> "Future[T]":
        request = pickle.dumps((fn, args, kwargs))
        if not self._idle:
            self._children.append(start_python("-c", f"from {__name__} import serve; serve()"))
            self._idle.append(self._children[-1])
        child = self._idle.pop()
        return started(lambda: self._call(child, request))

    def _call(self, child: "subprocess.Popen[bytes]", request: bytes) -> Any:
        assert child.stdin and child.stdout
        try:
            send(child.stdin, request)
            reply = pickle.load(child.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise InputError("its process was lost, perhaps for lack of memory") from None
        self._idle.append(child)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        deadline = time.monotonic() + _PARTING
        for pipe in filter(None, (child.stdin for child in self._children)):
            with suppress(OSError):
                pipe.close()  # gentler than terminate(), which kills at once on Windows
        for child in self._children:
            with suppress(subprocess.TimeoutExpired):
                child.wait(deadline - time.monotonic())
            child.kill()
            child.wait()
            if child.stdout:
                child.stdout.close()


def serve() -> None:
    """A child's life. It ends in a KeyboardInterrupt, on which a job ends its own processes."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must stay out of the replies
    # On Windows, a library that looks at standard input as it loads would wait for the listener.
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=[pipe, requests], daemon=True).start()
    try:
        while request := requests.get():
            try:
                function, args, kwargs = pickle.loads(request)
                reply = function(*args, **kwargs)
            except Exception as error:
                reply = error
            send(replies, reply)
    finally:
        os._exit(0)


def _listen(pipe: IO[bytes], requests: "SimpleQueue[bytes]") -> None:
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        requests.put(b"")
        _thread.interrupt_main(signal.SIGTERM)
