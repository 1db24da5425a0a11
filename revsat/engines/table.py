"""The explicit table of the paper's ILP: which of all the vectors meet which cubes.

Only the inputs that some cube depends on count, so a wide circuit may still have a small table.
A column that another contains is never needed, nor a row that contains another.
"""

import threading
from dataclasses import dataclass

import numpy as np

from revsat import limits
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Bits, Indices, Words, transposed
from revsat.logic.inputs import every_vector
from revsat.logic.task import Task

_BITS = 1 << 30  # in a table and the signals that it is made from
_REDUCTION_WORK = 40_000_000  # words that one pass may compare, in about a tenth of a second
_STEP = 3000  # what a call of numpy costs, in words
_SHRUNK = 0.8  # of its cells: a table that keeps more is not reduced again


@dataclass(frozen=True)
class Table:
    """Row i has the columns that detect `faults[i]`, and column j stands for `vectors[j]`.

    The rows with the fewest columns come first, and so do the columns with the fewest rows.
    """

    rows: Words
    faults: Indices
    vectors: Bits

    @classmethod
    def reduced(cls, rows: Words, faults: Indices, vectors: Bits) -> "Table":
        """The table without the rows and columns that no smallest cover depends on."""
        chosen = np.arange(len(vectors))
        while True:
            before = len(rows) * len(chosen)
            kept = _minimal(rows)
            faults, columns = faults[kept], transposed(rows[kept], len(chosen))
            useful = np.sort(_minimal(~columns))
            useful = useful[np.argsort(_counts(columns[useful]), kind="stable")]
            chosen, rows = chosen[useful], transposed(columns[useful], len(kept))
            if len(rows) * len(chosen) >= _SHRUNK * before:
                order = _distinct(rows)
                return cls(rows[order], faults[order], vectors[chosen])

    @property
    def counts(self) -> Indices:
        """The number of columns in each row."""
        return _counts(self.rows)

    def columns(self) -> Words:
        return transposed(self.rows, len(self.vectors))


def has_table(task: Task) -> bool:
    """Faults are propagated under a few vectors at a time, so there the signals take no room."""
    propagated = isinstance(task, PropagatedTask)
    rows = len(task.cubes) + (0 if propagated else max(len(task.cubes), len(task.netlist)))
    return len(task.free) <= limits.ILP_WIRES and rows << len(task.free) <= _BITS


_building = threading.Lock()


def table_of(task: Task) -> Table:
    """Built once, for all the engines that ask, and kept with the task."""
    with _building:
        if "table" not in vars(task):
            vectors = every_vector(task.held)
            vars(task)["table"] = Table.reduced(task.met(vectors), task.faults, vectors)
        table: Table = vars(task)["table"]
        return table


def _counts(sets: Words) -> Indices:
    counts: Indices = np.bitwise_count(sets).sum(axis=1, dtype=np.int64)
    return counts


def _distinct(sets: Words) -> Indices:
    """One set of each kind, the smallest first."""
    kinds = {each.tobytes(): index for index, each in enumerate(sets)}
    indices = np.fromiter(kinds.values(), np.int64)
    return indices[np.argsort(_counts(sets)[indices], kind="stable")]


def _minimal(sets: Words) -> Indices:
    """The sets that contain no other, and those that the work does not reach."""
    waiting, kept, work = _distinct(sets), [], _REDUCTION_WORK
    by_word = np.ascontiguousarray(sets.T)
    while len(waiting) and work > 0:
        kept.append(waiting[0])
        small, waiting = sets[waiting[0]], waiting[1:]
        fullest = np.bitwise_count(small).argmax()
        larger = (~by_word[fullest][waiting] & small[fullest] == 0).nonzero()[0]
        work -= len(waiting) + _STEP
        if len(larger) and len(small) > 1:
            words = small.nonzero()[0]
            for some in words[:: len(words) // 8 + 1], words:  # a few rule out most sets
                larger = larger[~(~sets[waiting[larger, None], some] & small[some]).any(axis=1)]
                work -= _STEP
        if len(larger):
            waiting = np.delete(waiting, larger)
    return np.append(kept, waiting).astype(np.int64)
