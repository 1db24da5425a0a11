"""The smallest subset of given vectors that detects all that they do: a covering problem."""

import threading
import time
from collections.abc import Sequence
from contextlib import closing

import numpy as np

from revsat.engines.board import Board, Findings
from revsat.engines.greedy import irredundant
from revsat.engines.remote import Workers
from revsat.engines.table import Table
from revsat.faults.bits import NONE, Bits, Indices, unpacked
from revsat.faults.problem import Problem

_ROUND = 5000  # faults that a subset missed, added to the table at a time
_IN_PROCESS = 1 << 15  # rows times columns, up to which the ILP is over in a moment


def compacted(
    problem: Problem, vectors: Sequence[str], missed: Indices, deadline: float
) -> tuple[list[str], bool]:
    """A subset that misses only `missed`, and whether it is proved to be the smallest."""
    vectors = list(dict.fromkeys(vectors))
    trace = problem.trace(vectors)
    cubes, faults = problem.listed()
    faults = np.setdiff1d(faults if problem.masked else faults[cubes.distinct()], missed)
    rows = problem.detections(faults, trace)
    numbers = np.arange(len(vectors), dtype=np.int32)[:, None].view(np.uint8)  # stand for vectors
    while True:
        chosen, proved = numbers[:0], True
        if len(faults):
            chosen, proved = _smallest_cover(Table.reduced(rows, faults, numbers), deadline)
        subset = [vectors[number] for number in np.sort(chosen.view(np.int32).ravel())]
        lost = problem.some_missed(problem.trace(subset), missed, _ROUND)[:_ROUND]
        if not len(lost):
            return subset, proved
        faults = np.concatenate([faults, lost])
        rows = np.concatenate([rows, problem.detections(lost, trace)])


def _smallest_cover(table: Table, deadline: float) -> tuple[Bits, bool]:
    entries = unpacked(table.rows, len(table.vectors))
    essential = int(entries[table.counts == 1].any(axis=0).sum())
    board = Board(table.vectors[irredundant(entries)], max(essential, 1), NONE)
    if board.bound == board.size:
        return board.vectors, True
    workers, rng = Workers(), np.random.default_rng(0)
    alarm = threading.Timer(min(deadline - time.monotonic(), threading.TIMEOUT_MAX), workers.close)
    alarm.daemon = True
    alarm.start()
    small = entries.size <= _IN_PROCESS
    findings = _cover(table, board, rng) if small else workers.run(_cover, table, board, rng)
    with closing(findings):
        for finding in findings:
            board.take(finding)
            if board.bound >= board.size or time.monotonic() > deadline:
                break
    alarm.cancel()
    return board.vectors, board.bound >= board.size


def _cover(table: Table, board: Board, rng: np.random.Generator) -> Findings:
    from revsat.engines.covering import cover

    return cover(table, board)
