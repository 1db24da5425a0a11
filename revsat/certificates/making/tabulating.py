"""The smallest table that shows a bound, and the proof by exhaustive search on it."""

from collections.abc import Sequence
from math import comb
from typing import Any

import numpy as np

from revsat import limits
from revsat.certificates.making.steps import Attempt
from revsat.certificates.verifier import formulas, tables
from revsat.certificates.verifier.document import Enumeration, Table
from revsat.certificates.verifier.simulation import exhaustible, under_every_vector
from revsat.certificates.verifier.subject import Subject
from revsat.engines import table as reduction
from revsat.logic.bits import integers_of, transposed, unpacked, words_of

_NARROW = 10  # free inputs, up to which it does not pay to ask which of them matter
_HOPELESS = 10**10  # choices of all vectors but the last


def tabulated(subject: Subject, faults: Sequence[int]) -> tuple[Table, tables.Matrix] | None:
    """None if the faults depend on too many inputs."""
    wires = subject.free
    if len(wires) > (limits.ILP_WIRES if subject.hides_outputs else _NARROW):
        wires = formulas.conditions(subject, faults).wires()
    lanes = 1 << len(wires)
    fits = len(faults) * lanes <= limits.TABLE_CELLS and exhaustible(subject, wires)
    if len(wires) > limits.ILP_WIRES or not fits:
        return None
    rows = words_of(list(under_every_vector(subject, faults, wires)), lanes)
    # The reduction carries along whatever stands for rows and columns: here their numbers.
    numbers: Any = np.arange(lanes)
    table = reduction.Table(rows, np.arange(len(rows)), numbers)
    while True:
        before, table = table, reduction.Table.reduced(table.rows, table.faults, table.vectors)
        if table.faults.size + table.vectors.size > 0.95 * (
            before.faults.size + before.vectors.size
        ):
            break
    # Rows that are neighbours in the circuit are alike, and would prune slowly one after another.
    order = np.argsort(table.counts + np.random.default_rng(0).random(len(table.rows)))
    kept = table.faults[order]
    stand_ins = _stand_ins(integers_of(transposed(rows[kept], lanes)), table.vectors.tolist())
    columns = np.unique(stand_ins)
    matrix = np.array([unpacked(rows[row, None], lanes)[0, columns] for row in kept])
    return Table(tuple(faults[row] for row in kept), tuple(wires), stand_ins), matrix


def _stand_ins(columns: list[int], useful: list[int]) -> tuple[int, ...]:
    """For each column, as a set of rows, one of the useful ones that contains it."""
    found = {columns[lane]: lane for lane in useful}
    for column in columns:
        if column not in found:
            found[column] = next(x for x in reversed(useful) if column & columns[x] == column)
    return tuple(found[column] for column in columns)


def enumeration(table: Table, matrix: tables.Matrix, bound: int) -> Attempt:
    """Runs the verifier's own search, which leaves nothing to record."""
    shortest = int(matrix[0].sum())
    if bound > limits.ENUMERATED_VECTORS or comb(shortest, max(bound - 2, 0)) > _HOPELESS:
        return None
    price = 1e-5 + shortest * (1e-6 + matrix.shape[1] * 1e-9) + len(matrix) * 2e-8
    for covered in tables.search(matrix, bound - 1):
        if covered:
            return None
        yield price
    return bound, Enumeration(table.faults, table.wires, table.stand_ins)
