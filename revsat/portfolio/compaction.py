"""Static compaction: the fewest of some vectors that detect all that they do, as a set cover."""

import threading
from collections.abc import Sequence
from concurrent.futures import wait
from contextlib import closing, suppress

import numpy as np

from revsat.engines.bounds.ilp import cover
from revsat.engines.findings import Board
from revsat.engines.sets.greedy import irredundant
from revsat.engines.table import Table
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Bits, Indices, unpacked
from revsat.portfolio.tuning import OPENING_TABLE
from revsat.portfolio.workers import Workers
from revsat.threads import now, started, with_grace

_ROUND = 5000  # faults that a subset missed, added to the table at a time


def compacted(
    problem: Targets, vectors: Sequence[str], missed: Indices, deadline: float
) -> tuple[list[str], bool]:
    """A subset that misses only `missed`, and whether it is proved to be the smallest."""
    deadline, distinct = with_grace(deadline), list(dict.fromkeys(vectors))
    with closing(Workers()) as workers:
        work = started(lambda: _compacted(problem, distinct, missed, deadline, workers))
        wait([work], min(deadline - now(), threading.TIMEOUT_MAX))
    return work.result()


def _compacted(
    problem: Targets, vectors: list[str], missed: Indices, deadline: float, workers: Workers
) -> tuple[list[str], bool]:
    trace = problem.trace(vectors)
    cubes, faults = problem.listed()
    faults = np.setdiff1d(faults if problem.propagation else faults[cubes.distinct()], missed)
    rows = problem.detections(faults, trace)
    # In the table, the bytes of its number stand for each vector.
    numbers = np.arange(len(vectors), dtype=np.int32)[:, None].view(np.uint8)
    while True:
        chosen, proved = numbers[:0], True
        if len(faults):
            chosen, proved = _smallest_cover(
                Table.reduced(rows, faults, numbers), deadline, workers
            )
        subset = [vectors[number] for number in np.sort(chosen.view(np.int32).ravel())]
        lost = problem.some_missed(problem.trace(subset), missed, _ROUND)[:_ROUND]
        if not len(lost):
            return subset, proved
        faults = np.concatenate([faults, lost])
        rows = np.concatenate([rows, problem.detections(lost, trace)])


def _smallest_cover(table: Table, deadline: float, workers: Workers) -> tuple[Bits, bool]:
    entries = unpacked(table.rows, len(table.vectors))
    essential = int(entries[table.counts == 1].any(axis=0).sum())
    board = Board(table.vectors[irredundant(entries)], max(essential, 1), NONE)
    if board.bound == board.size:
        return board.vectors, True
    given = table, board, np.random.default_rng(0)
    findings = cover(*given) if entries.size <= OPENING_TABLE else workers.run(cover, *given)
    with closing(findings), suppress(RuntimeError):  # the best subset so far outlives the solver
        for finding in findings:
            board.take(finding)
            if board.bound >= board.size or now() > deadline:
                break
    return board.vectors, board.bound >= board.size
