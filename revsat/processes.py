"""Child processes that answer calls, for work that holds the GIL or cannot be interrupted.

A child is a plain process on two pipes, so a user's script needs no `__main__` guard. It stops
when its input closes, so none outlives even a parent that is killed.
"""

import _thread
import io
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import is_dataclass
from queue import SimpleQueue
from typing import IO, Any


class Lost(RuntimeError):
    """A child ended in the middle of a call."""


class Child:
    """It does not get Ctrl-C, which is for the parent to answer. `role` shows in `ps`."""

    def __init__(self, role: str) -> None:
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()", role],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
            creationflags=getattr(
                subprocess, "CREATE_NEW_PROCESS_GROUP", 0
            ),  # the same, on Windows
        )
        assert process.stdin and process.stdout
        self._requests, self._replies = process.stdin, process.stdout

    def call(self, request: bytes) -> Any:
        """The result of a call that is `pickled`. An error has the child's traceback as a note."""
        try:
            pickle.dump(request, self._requests)
            self._requests.flush()
            reply = pickle.load(self._replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise Lost("its process was lost, perhaps for lack of memory") from None
        if isinstance(reply, Exception):
            raise reply
        return reply

    def release(self) -> None:
        """Asks it to stop, which is gentler than terminate(): that kills at once on Windows."""
        with suppress(OSError):
            self._requests.close()

    def end(self, patience: float = 0) -> None:
        """Kills it, unless it stops within so many seconds. Any thread may call this."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(patience)
        self._process.kill()
        self._process.wait()
        self.release()
        self._replies.close()


class _Pickler(pickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        """From a copy of the attributes, since another thread may be adding a cached one."""
        if is_dataclass(type(obj)) and hasattr(obj, "__dict__"):
            return object.__new__, (type(obj),), vars(obj).copy()
        return NotImplemented


def pickled(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer, pickle.HIGHEST_PROTOCOL).dump((function, args, kwargs))
    return buffer.getvalue()


def serve() -> None:
    """A child's life. It ends in a KeyboardInterrupt, on which a call ends its own children."""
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
                error.add_note(f"In the child process:\n{traceback.format_exc()}")
                reply = error
            pickle.dump(reply, replies)
            replies.flush()
    finally:
        os._exit(0)


def _listen(pipe: IO[bytes], requests: "SimpleQueue[bytes]") -> None:
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        requests.put(b"")
        _thread.interrupt_main(signal.SIGTERM)
