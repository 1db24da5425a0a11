"""Lower bounds on the table of which vectors detect which faults, built here by fault injection.

A complete set is a cover: a choice of columns with a 1 in every row.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat import limits
from revsat.certificates.verifier.document import Sum, Table
from revsat.certificates.verifier.formulas import conditions
from revsat.certificates.verifier.simulation import exhaustible, lanes_of, under_every_vector
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.errors import InputError

Matrix: TypeAlias = NDArray[np.uint8]
Integers: TypeAlias = NDArray[np.int64]

_CELLS = 1 << 20  # that are summed at a time


def matrix(subject: Subject, table: Table) -> Matrix:
    """A row for each fault, and a column for each stand-in in rising order.

    Putting stand-ins in place of a cover's vectors leaves a cover, and no larger one.
    """
    wires, free = set(table.wires), set(subject.free)
    lanes = len(table.stand_ins)
    if len(table.faults) * lanes > limits.TABLE_CELLS or not exhaustible(subject, table.wires):
        raise InputError("its table is too large to build; make the certificate again")
    if wires != free and not wires.issuperset(conditions(subject, table.faults).wires()):
        raise Refuted("the table leaves out an input that its faults depend on")
    stand_ins = np.array(table.stand_ins)
    columns = np.unique(stand_ins)
    rows = np.zeros((len(table.faults), len(columns)), np.uint8)
    for index, found in enumerate(under_every_vector(subject, table.faults, table.wires)):
        row = lanes_of(found, lanes)
        if (row > row[stand_ins]).any():
            raise Refuted("a vector of the table detects a fault that its stand-in misses")
        rows[index] = row[columns]
    return rows


def search(rows: Matrix, size: int) -> Iterator[bool]:
    """Tries all covers of up to `size` columns, a few at a time, and says whether it met one."""
    octets = np.packbits(rows, axis=1, bitorder="little")
    everything = (1 << rows.shape[1]) - 1
    return _search([int.from_bytes(row.tobytes(), "little") for row in octets], everything, size)


def _search(rows: list[int], allowed: int, size: int) -> Iterator[bool]:
    if not rows or not size:
        yield not rows
        return
    # A cover has a column of every row, so any row will do to branch on; a short one is quickest.
    untried = min((row & allowed for row in rows[:32]), key=int.bit_count)
    while untried:
        column = untried & -untried
        untried ^= column
        if size != 2:
            yield from _search([row for row in rows if not row & column], allowed, size - 1)
        elif _one_more_covers(rows, column, allowed):
            yield True
        allowed ^= column  # every cover with this column has now been tried
    yield False


def _one_more_covers(rows: list[int], column: int, allowed: int) -> bool:
    for row in rows:
        if not row & column:
            allowed &= row
            if not allowed:
                return False
    return True


class Inequalities:
    """What every cover x obeys: `rows[i] @ x >= demands[i]`. The cuts follow the table."""

    def __init__(self, table: Matrix) -> None:
        self.columns = table.shape[1]
        self.rows: list[Matrix | Integers] = list(table)
        self.demands = [1] * len(table)

    def added(self, terms: Sum) -> tuple[Integers, int]:
        """Both sides of the weighted sum, before the division by its scale."""
        if len(terms.rows) != len(terms.weights) or not terms.scale:
            raise Refuted("a sum lacks a weight or its scale")
        if len({row for row in terms.rows if row < len(self.rows)}) < len(terms.rows):
            raise Refuted("a sum has an inequality twice, or one that does not exist")
        pairs = list(zip(terms.rows, terms.weights, strict=True))
        demand = sum(weight * self.demands[row] for row, weight in pairs)
        # No coefficient exceeds its demand, so this keeps every sum over the columns exact.
        if max(demand, terms.scale, *terms.weights) * (self.columns + 1) >= 1 << 63:
            raise InputError("its weights are too large for 64 bits; make the certificate again")
        loads, step = np.zeros(self.columns, np.int64), 1 + _CELLS // self.columns
        for first in range(0, len(pairs), step):
            chosen = np.array(
                [self.rows[row] for row in terms.rows[first : first + step]], np.int64
            )
            loads += np.array(terms.weights[first : first + step], np.int64) @ chosen
        return loads, demand

    def rounded(self, terms: Sum) -> tuple[Integers, int]:
        """A Chvátal-Gomory cut: x is whole and not negative, so both sides may be rounded up."""
        loads, demand = self.added(terms)
        return -(-loads // terms.scale), -(-demand // terms.scale)

    def cut(self, terms: Sum) -> None:
        row, demand = self.rounded(terms)
        self.rows.append(row)
        self.demands.append(demand)

    def least(self, terms: Sum, taken: Sequence[int], barred: Sequence[int]) -> int:
        """A lower bound for the covers that have all the `taken` columns and no `barred` one.

        scale * |x| = loads @ x + costs @ x, and the first term is at least the demand.
        """
        loads, demand = self.added(terms)
        costs = terms.scale - loads
        cheapest = np.minimum(costs, 0)
        cheapest[list(taken)], cheapest[list(barred)] = costs[list(taken)], 0
        return -(-(demand + int(cheapest.sum())) // terms.scale)


def check_tree(system: Inequalities, tree: Sequence[int | Sum], bound: int) -> None:
    """Every cover falls under some leaf, so each leaf must show the bound."""
    path: dict[int, bool] = {}  # the columns on the way from the root, and whether each is taken
    finished = False
    for step in tree:
        if finished:
            raise Refuted("the tree goes on past its last leaf")
        if not isinstance(step, Sum):
            if step >= system.columns or step in path:
                raise Refuted("the tree branches on a column that is not open")
            path[step] = True
            continue
        taken, barred = ([column for column in path if path[column] == way] for way in (1, 0))
        if system.least(step, taken, barred) < bound:
            raise Refuted("the weights at a leaf of the tree allow a smaller set")
        if not (finished := not taken):
            while path.popitem()[0] != taken[-1]:
                pass
            path[taken[-1]] = False
    if not finished:
        raise Refuted("the tree is cut short")
