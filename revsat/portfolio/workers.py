"""Engines in processes of their own. A worker computes only while its caller waits for a slice."""

import threading
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from revsat.engines.findings import Board, Engine, Finding, Findings
from revsat.processes import Child, pickled

T = TypeVar("T")


class Workers:
    """The processes of one run."""

    def __init__(self) -> None:
        self._children: dict[Child, Board] = {}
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
            self._children[child := Child("workers")] = board
        try:
            child.call(pickled(_begin, engine, task, board, rng))
            while True:
                yield child.call(pickled(_advance, board))
        except StopIteration:
            return
        except Exception:
            if child in self._children:  # and not dismissed
                raise
        finally:
            child.end()

    def dismiss(self, boards: Iterable[Board] | None = None) -> None:
        """Ends at once, from any thread, the processes that work for these boards or for any."""
        with self._lock:
            chosen = list(self._children.values() if boards is None else boards)
            for child in [each for each, board in self._children.items() if board in chosen]:
                del self._children[child]
                child.end()

    def close(self) -> None:
        """Dismisses them, and starts no more."""
        self._closed = True
        self.dismiss()


_running: list[tuple[Findings, Board]] = []  # in a worker: its one engine


def _begin(engine: Engine, task: Any, board: Board, rng: np.random.Generator) -> None:
    _running.append((engine(task, board, rng), board))


def _advance(news: Board) -> Finding:
    [(findings, board)] = _running
    vars(board).update(vars(news))
    return next(findings)
