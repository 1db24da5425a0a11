"""Branch and bound on the table: exact where the minimum is small, however long the circuit.

It branches on the open row with the fewest columns left, bars the columns already tried, and finds
the last vector by AND-ing rows. Each further vector costs a factor of a row's columns.
"""

from math import comb

import numpy as np

from revsat.engines.board import Board, Bound, Findings, vectors_text
from revsat.engines.kernels import branch
from revsat.engines.table import Table, table_of
from revsat.faults.bits import lane_mask
from revsat.faults.task import Task

_SLICE = 500_000  # steps times words in a row
_HOPELESS = 10**12  # choices of all vectors but the last


def enumeration(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    table = table_of(task)
    steps = max(1, _SLICE // (table.rows.shape[1] + len(table.rows) // 2000))
    while comb(int(table.counts[0]), max(board.bound - 1, 0)) <= _HOPELESS:
        size = board.bound
        tree = _tree(table, size, rng)
        state = branch.RUNNING
        while state == branch.RUNNING and board.bound == size:
            yield None
            state = branch.take_steps(tree, steps)
        if state == branch.FOUND:
            yield table.vectors[tree.chosen[: tree.depth[0] + 1]]
            return
        if state == branch.EXHAUSTED:
            reason = f"exhaustive search showed {vectors_text(size)} to be too few"
            yield Bound(size + 1, "enumeration", reason, table.faults)


def _tree(table: Table, size: int, rng: np.random.Generator) -> branch.Tree:
    rows, words = table.rows.shape
    # Rows that are neighbours in the circuit are alike, and would prune slowly one after another.
    order = np.argsort(table.counts + rng.random(rows))
    tree = branch.Tree(
        rows=table.rows[order],
        open_rows=np.zeros((size + 1, rows + 1), np.int32),
        open_counts=np.full(size + 1, rows, np.int32),
        allowed=np.repeat(lane_mask(len(table.vectors)), size + 1, axis=0),
        untried=np.zeros((size, words), np.uint64),
        chosen=np.zeros(size, np.int32),
        depth=np.zeros(1, np.int32),
    )
    tree.open_rows[0, :rows] = np.arange(rows)
    branch.branch(tree, 0)
    return tree
