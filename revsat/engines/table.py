"""The explicit table of the paper's ILP: which of all the vectors meet which cubes.

Only the inputs that some cube depends on count, so a wide circuit may still have a small table.
A column that another contains is never needed, nor a row that contains another.
"""

import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from revsat import limits
from revsat.logic.bits import Bits, Indices, Words, integers_of, transposed, unpacked, words_of
from revsat.logic.inputs import every_vector
from revsat.logic.task import Task

_BITS = 1 << 29  # in a table, or in the signals that it is made from
_REDUCTION_WORK = 100_000_000  # words that one pass may AND, in about a fifth of a second


@dataclass(frozen=True)
class Table:
    """Row i has the columns that detect `faults[i]`, and column j stands for `vectors[j]`.

    The rows with the fewest columns come first.
    """

    rows: Words
    faults: Indices
    vectors: Bits

    @classmethod
    def reduced(cls, rows: Words, faults: Indices, vectors: Bits) -> "Table":
        """The table without the rows and columns that no smallest cover depends on."""
        kept = _distinct(rows)
        columns = transposed(rows[kept], len(vectors))
        useful = _distinct(columns)
        inside = [column for column, _ in _contained(columns[useful], len(kept))]
        useful = np.delete(useful, inside)
        rows = transposed(columns[useful], len(kept))
        needed, implied = _distinct(rows), 0
        for _, larger in _contained(rows[needed], len(useful)):
            implied |= larger
        needed = needed[unpacked(words_of([implied], len(needed)), len(needed))[0] == 0]
        return cls(rows[needed], faults[kept[needed]], vectors[useful])

    @property
    def counts(self) -> Indices:
        """The number of columns in each row."""
        return _counts(self.rows)

    def columns(self) -> Words:
        return transposed(self.rows, len(self.vectors))


def has_table(task: Task) -> bool:
    rows = max(len(task.cubes), len(task.netlist))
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


def _contained(sets: Words, elements: int) -> Iterator[tuple[int, int]]:
    """Sets that lie inside others, each with a bit for every such other, while the work lasts."""
    holders = integers_of(transposed(sets, elements))
    everyone = (1 << len(sets)) - 1
    steps = _REDUCTION_WORK // (len(sets) // 64 + elements // 64 + 100)
    for index, members in enumerate(integers_of(sets)):
        others = everyone ^ 1 << index
        while members and others:
            lowest = members & -members
            others &= holders[lowest.bit_length() - 1]
            members ^= lowest
            steps -= 1
        if others:
            yield index, others
        if steps < 0:
            return
