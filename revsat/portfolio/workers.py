"""Engines in processes of their own, for solvers that hold the GIL or cannot be interrupted.

A worker is a plain child process on two pipes, so a user's script needs no `__main__` guard. It
computes only while its caller waits for a slice, and ends when its input closes.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import is_dataclass
from typing import IO, Any, TypeVar

import numpy as np

from revsat.engines.findings import Board, Findings

T = TypeVar("T")


class Workers:
    """The processes of one run."""

    def __init__(self) -> None:
        self._processes: dict[subprocess.Popen[bytes], Board] = {}
        self._lock = threading.Lock()
        self._closed = False

    def run(
        self,
        engine: Callable[[T, Board, np.random.Generator], Findings],
        task: T,
        board: Board,
        rng: np.random.Generator,
    ) -> Findings:
        with self._lock:
            if self._closed:
                return
            process = start_python("-m", __name__)
            self._processes[process] = board
        assert process.stdin and process.stdout
        try:
            send(process.stdin, (engine, task, board, rng))
            while not isinstance(reply := pickle.load(process.stdout), Exception):
                yield reply
                send(process.stdin, board)
        except (EOFError, OSError, pickle.UnpicklingError):
            reply = RuntimeError("its process was lost, perhaps for lack of memory")
        finally:
            _end(process)
            for pipe in process.stdin, process.stdout:
                with suppress(OSError):
                    pipe.close()
        if not isinstance(reply, StopIteration) and process in self._processes:
            raise reply

    def dismiss(self, boards: Iterable[Board] | None = None) -> None:
        """Ends at once, from any thread, the processes that work for these boards or for any."""
        with self._lock:
            chosen = list(self._processes.values() if boards is None else boards)
            for process in [each for each, board in self._processes.items() if board in chosen]:
                del self._processes[process]
                _end(process)

    def close(self) -> None:
        """Dismisses them, and starts no more."""
        self._closed = True
        self.dismiss()


def start_python(*arguments: str) -> "subprocess.Popen[bytes]":
    """A child on two pipes. It does not get Ctrl-C, which is for the parent to answer."""
    return subprocess.Popen(
        [sys.executable, "-P", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
    )


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()


class _Pickler(pickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        """From a copy of the attributes, since another thread may be adding a cached one."""
        if is_dataclass(type(obj)) and hasattr(obj, "__dict__"):
            return object.__new__, (type(obj),), vars(obj).copy()
        return NotImplemented


def send(pipe: IO[bytes], message: Any) -> None:
    _Pickler(pipe, pickle.HIGHEST_PROTOCOL).dump(message)
    pipe.flush()


def _serve() -> None:
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must stay out of the replies
    try:
        engine, task, board, rng = pickle.load(requests)
        findings = engine(task, board, rng)
        while True:
            send(replies, next(findings))
            vars(board).update(vars(pickle.load(requests)))
    except Exception as error:
        send(replies, error)
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve()
