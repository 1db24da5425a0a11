"""Local search on the table: small sets for circuits with few inputs. It gives no bounds.

A step picks an open row, and makes the best of all swaps of a chosen column for one that covers
that row. Rows that stay open gain weight, as in the row-weighting search of Gao, Weise and Li.
"""

import numpy as np

from revsat import kernels
from revsat.engines.findings import Board, Findings
from revsat.engines.sets.greedy import best_columns
from revsat.engines.sets.local_search import descend
from revsat.engines.table import Table, table_of
from revsat.logic.bits import Bits, unpacked
from revsat.logic.task import Task

_SLICE = 40_000_000  # swaps weighed and words added, summed over steps
_MEMORY = 400_000_000  # bytes, at four for each slot and column


def table_search(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    table = table_of(task)
    if 4 * board.size * len(table.vectors) <= _MEMORY:
        yield from descend(TableWalker(table, board.size, rng), board)


class TableWalker:
    def __init__(self, table: Table, size: int, rng: np.random.Generator) -> None:
        self._table = table
        (rows, words), columns = table.rows.shape, table.columns()
        work = size * (int(table.counts.mean()) + columns.shape[1]) + 200 * words + 1000
        self.slice = max(1, _SLICE // work)
        self._cover = kernels.swap.Cover(
            rows=np.ascontiguousarray(table.rows),
            columns=np.ascontiguousarray(columns),
            chosen=np.zeros(0, np.int32),
            weights=np.ones(rows, np.int32),
            groups=np.zeros(rows, np.int32),
            sums=np.zeros((0, 64 * words), np.int32),
            totals=np.zeros(0, np.int64),
            covered=np.zeros((4, columns.shape[1]), np.uint64),
            open_rows=np.zeros(rows, np.int32),
            candidates=np.zeros(64 * words + 1, np.int32),
            frozen=np.zeros(64 * words, np.int64),
            tally=np.zeros(2, np.int64),
            seed=rng.integers(1 << 64, size=1, dtype=np.uint64),
        )

    def __len__(self) -> int:
        return len(self._cover.chosen)

    @property
    def steps(self) -> int:
        return int(self._cover.tally[kernels.swap.STEPS])

    def vectors(self) -> Bits:
        return self._table.vectors[self._cover.chosen]

    def start_from(self, vectors: Bits) -> None:
        """Takes only their number, since the table may lack their columns."""
        chosen = self._cover.chosen
        if not len(chosen):
            rows = self._table.rows[:4096]
            chosen = np.array(best_columns(unpacked(rows, len(self._table.vectors))), np.int32)
        self._choose(np.resize(chosen, len(vectors)))

    def drop_one(self) -> None:
        self._choose(np.delete(self._cover.chosen, self._cover.totals[1:].argmin()))

    def _choose(self, chosen: np.ndarray) -> None:
        cover = self._cover = self._cover._replace(
            chosen=chosen,
            sums=np.zeros((len(chosen) + 1, self._cover.sums.shape[1]), np.int32),
            totals=np.zeros(len(chosen) + 1, np.int64),
        )
        cover.groups[:] = kernels.swap.NOBODY
        cover.covered[:] = ~np.uint64(0)
        kernels.swap.regroup(cover)

    def walk(self, steps: int) -> bool:
        kernels.swap.take_steps(self._cover, steps)
        return not self._cover.tally[kernels.swap.OPEN]
