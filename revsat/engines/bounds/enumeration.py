"""Branch and bound on the table: exact where the minimum is small, however long the circuit.

It branches on the open row with the fewest columns left, bars the columns already tried, and finds
the last vector by AND-ing rows. Each further vector costs a factor of a row's columns.
"""

import math
import threading
from typing import Any

import numpy as np

from revsat import kernels
from revsat.engines.findings import Board, Bound, Finding, Findings
from revsat.engines.table import Table, table_of
from revsat.errors import counted
from revsat.logic.bits import Words, integers_of, lane_mask, words_of
from revsat.logic.task import Task

_SLICE = 800_000  # steps times words in a row
_TREE_COST = 100  # in steps
_DIVERSE = 30_000  # words of the rows among which unlike ones are sought
_RATE = 30_000_000  # choices of all vectors but the last, in a second at best

_joining = threading.Lock()


def enumeration(
    task: Task, board: Board, rng: np.random.Generator, seconds: float, shared: dict[Any, Any]
) -> Findings:
    """It skips what would take far more than `seconds`. Engines with one `shared` work together."""
    table = table_of(task)
    affordable = seconds * _RATE / math.ceil(table.rows.shape[1] / kernels.simd.BLOCK)
    while math.comb(int(table.counts[0]), max(board.bound - 1, 0)) <= affordable:
        size = board.bound
        if len(table.vectors) <= size:  # the search below needs as many columns as it chooses
            yield table.vectors
            return
        with _joining:
            if "rows" not in shared:
                shared["rows"] = _arranged(table, rng)
            if size not in shared:
                shared[size] = _Search(table, shared["rows"], size)
        yield shared[size].advance()


class _Search:
    """The search for a cover of one size, as a tree for each column of the first row."""

    def __init__(self, table: Table, rows: Words, size: int) -> None:
        self._table, self._rows, self._size = table, rows, size
        [self._allowed] = integers_of(lane_mask(len(table.vectors)))
        [self._untried] = integers_of(rows[:1])
        self._unfinished = self._untried.bit_count()
        self._paused: list[kernels.branch.Tree] = []
        self._lock = threading.Lock()

    def advance(self) -> Finding:
        """Works for a slice, on trees that no other thread has."""
        steps = _SLICE // self._rows.shape[1] + 1
        while steps > 0:
            with self._lock:
                tree = self._paused.pop() if self._paused else self._next_tree()
            if tree is None:
                break
            state, taken = kernels.branch.take_steps(tree, steps)
            steps -= taken + _TREE_COST
            if state == kernels.branch.FOUND:
                return self._table.vectors[tree.chosen[: tree.depth[0] + 1]]
            with self._lock:
                if state == kernels.branch.RUNNING:
                    self._paused.append(tree)
                self._unfinished -= state == kernels.branch.EXHAUSTED
                if not self._unfinished:
                    reason = (
                        f"exhaustive search showed {counted(self._size, 'vector')} to be too few"
                    )
                    return Bound(self._size + 1, "enumeration", reason, self._table.faults)
        return None

    def _next_tree(self) -> "kernels.branch.Tree | None":
        if not self._untried:
            return None
        (count, width), size = self._rows.shape, self._size
        column = self._untried & -self._untried
        sets = words_of([self._allowed, column], 64 * width)
        self._allowed, self._untried = self._allowed ^ column, self._untried ^ column
        tree = kernels.branch.Tree(
            rows=self._rows,
            open_rows=np.empty((size + 1, count + 1), np.uint32),
            open_counts=np.full(size + 1, count, np.int32),
            allowed=kernels.simd.aligned_rows(size + 1, width),
            untried=kernels.simd.aligned_rows(size + 1, width),
            chosen=np.zeros(size, np.int32),
            depth=np.zeros(1, np.int32),
            meets=kernels.simd.aligned_rows(
                kernels.branch.GROUPS << kernels.branch.GROUP, kernels.simd.BLOCK
            ),
            digits=kernels.simd.aligned_rows(kernels.branch.GROUPS, kernels.simd.BLOCK).view(
                np.uint8
            ),
            kept=np.zeros(width, np.uint64),
        )
        tree.open_rows[0], (tree.allowed[0], tree.untried[0]) = np.arange(count + 1), sets
        return tree


def _arranged(table: Table, rng: np.random.Generator) -> Words:
    """The rows in the order that prunes soonest, padded to whole blocks."""
    count, words = table.rows.shape
    order = np.argsort(table.counts + rng.random(count))
    if 4 * table.counts[0] > len(table.vectors):
        sample = order[: _DIVERSE // words]
        first = sample[_far_apart(table.rows[sample])]
        order = np.concatenate([first, order[~np.isin(order, first)]])
    rows = kernels.simd.aligned_rows(count, words + -words % kernels.simd.BLOCK)
    rows[:, :words] = table.rows[order]
    return rows


def _far_apart(rows: Words) -> list[int]:
    """Some rows, each as unlike those before it as can be. Like rows prune the same columns."""
    picks, distances = [0], np.full(len(rows), 1 << 30)
    for _ in range(min(len(rows) // 8, 400)):
        distances = np.minimum(distances, np.bitwise_count(rows ^ rows[picks[-1]]).sum(1, np.int64))
        picks.append(int(distances.argmax()))
    return picks
