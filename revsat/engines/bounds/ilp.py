"""The paper's ILP on HiGHS, a set cover: the fewest columns of the table that cover every row.

It gives sets and bounds, and is exact. It suits sparse tables, and is weak on dense ones. The LP
relaxation comes first, as a quick bound. A large table starts with its sparsest rows, and gains
the others as solutions miss them.
"""

import math
import queue
import sys
from collections.abc import Generator
from contextlib import closing
from itertools import islice
from typing import Any

import numpy as np

from revsat.engines.findings import Board, Bound, Finding, Findings
from revsat.engines.table import Table, table_of
from revsat.errors import counted
from revsat.logic.bits import NONE, Indices, unpacked, words_of
from revsat.logic.highs import covering_model
from revsat.logic.task import Task
from revsat.threads import started

_ENTRIES = 150_000  # in the rows that the model starts with, or gains in one round
_TOLERANCE = 1e-4  # far above the solver's own, so that rounding never raises a bound

# Local search finds the sets, so HiGHS is tuned for the bound: many cheap nodes, no heuristics.
_OPTIONS: dict[str, Any] = {
    "mip_rel_gap": 0.0,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


def ilp(task: Task, board: Board, rng: np.random.Generator, slices: int | None = None) -> Findings:
    yield from islice(cover(table_of(task), board, rng), slices)


def cover(table: Table, board: Board, rng: np.random.Generator) -> Findings:
    rows = _sparsest(table, np.arange(len(table.rows)))
    yield from _relaxation(table, rows, board)
    while board.bound < board.size:
        missed = yield from _improve(table, rows, board)
        rows = np.union1d(rows, _sparsest(table, missed))


def _sparsest(table: Table, rows: Indices) -> Indices:
    return rows[: 1 + np.searchsorted(table.counts[rows].cumsum(), _ENTRIES)]


def _relaxation(table: Table, rows: Indices, board: Board) -> Findings:
    """The fractional cover. It gains the rows that it covers least, while that raises it enough."""
    columns, last = len(table.vectors), 0.0
    while board.bound < board.size:
        model = covering_model(unpacked(table.rows[rows], columns), presolve="off")
        model.run()
        if model.getModelStatus().name != "kOptimal":
            return
        solution, value = model.getSolution(), float(model.getObjectiveValue())
        tight, size = rows[np.array(solution.row_dual) > 0], _rounded(value)
        reason = f"even a fractional cover needs more than {counted(size - 1, 'vector')}"
        yield Bound(size, "lp", reason, table.faults[tight]) if size > board.bound else None
        shares, cover = np.array(solution.col_value), np.zeros(len(table.rows))
        for column in np.flatnonzero(shares > _TOLERANCE).tolist():
            cover += shares[column] * (table.rows[:, column >> 6] >> (column & 63) & 1)
        short = np.argsort(cover, kind="stable")[: np.count_nonzero(cover < 0.99)]
        if not len(short) or _rounded(value + 2 * (value - last)) <= max(size, board.bound):
            return
        rows, last = np.union1d(tight, _sparsest(table, short)), value


def _improve(table: Table, rows: Indices, board: Board) -> Generator[Finding, None, Indices]:
    """Seeks a smaller cover of these rows, until the board changes or one misses other rows."""
    columns, size = len(table.vectors), board.size
    model = covering_model(unpacked(table.rows[rows], columns), most=1, integral=True, **_OPTIONS)
    model.addRow(0, size - 1, columns, np.arange(columns), np.ones(columns))
    with closing(_reports(model)) as reports:
        for least, chosen in reports:
            least = min(least, size)
            if least > board.bound:
                reason = f"the ILP has no solution with {counted(least - 1, 'vector')}"
                yield Bound(least, "ilp", reason, table.faults[rows])
            if 0 < len(chosen) < board.size:
                mask = words_of([sum(1 << column for column in chosen.tolist())], columns)
                missed = np.flatnonzero(~(table.rows & mask).any(axis=1))
                if len(missed):
                    return missed
                yield table.vectors[chosen]
                size = len(chosen)
            yield None
            if board.size < size:
                break
    return NONE


def _reports(model: Any) -> Generator[tuple[int, Indices], None, None]:
    """The lower bound and the best solution, whenever HiGHS polls and at the end.

    HiGHS cannot be paused, but it can be kept waiting in a callback. So it runs in a thread.
    """
    reports: queue.SimpleQueue[tuple[int, Indices] | None] = queue.SimpleQueue()
    go_on: queue.SimpleQueue[bool] = queue.SimpleQueue()
    best, stopped = NONE, False

    def improved(event: Any) -> None:
        nonlocal best
        best = np.flatnonzero(np.array(event.data_out.mip_solution) > 0.5)

    def polled(event: Any) -> None:
        nonlocal stopped
        if not stopped:
            reports.put((_rounded(event.data_out.mip_dual_bound), best))
            stopped = not go_on.get()
        event.interrupt(stopped)

    def solve() -> None:
        try:
            model.run()
        finally:
            reports.put(None)

    model.cbMipImprovingSolution += improved
    model.cbMipInterrupt += polled
    solving = started(solve)
    try:
        while (report := reports.get()) is not None:
            yield report
            go_on.put(True)
    finally:
        go_on.put(False)
        solving.result()
    yield _outcome(model)


def _outcome(model: Any) -> tuple[int, Indices]:
    status = model.getModelStatus()
    if status.name == "kOptimal":
        chosen = np.flatnonzero(np.array(model.getSolution().col_value) > 0.5)
        return len(chosen), chosen
    if status.name == "kInfeasible":
        return sys.maxsize, NONE
    raise RuntimeError(f"HiGHS ended with '{model.modelStatusToString(status)}'")


def _rounded(bound: float) -> int:
    return math.ceil(bound - _TOLERANCE) if math.isfinite(bound) else 0
