"""Proofs by weights on the faults, in a tree of cases, perhaps with cuts at its root.

Cuts settle many cell-fault tables, whose LP is weak, at once. Where they do not, they slow the tree
more than they shrink it. So the certifier tries both ways.
"""

from dataclasses import dataclass

import numpy as np

from revsat.certificates.making.relaxation import SCALE, Reals, Relaxation, weighted
from revsat.certificates.making.steps import Attempt
from revsat.certificates.verifier.document import Branching, Sum, Table
from revsat.certificates.verifier.tables import Matrix

_WHOLE = 1e-6  # from a whole number, within which a value counts as one
_ENTRIES = 1_000_000  # in a table, past which even one LP takes too long
_CUT_CELLS = 100_000  # in a table, past which cuts cost too much: they are dense
_ROUNDS, _CUTS = 8, 20  # rounds of cuts, and cuts in each
_SHALLOWEST = 1e-3  # distance of a useful cut from the fractional cover
_TAKE, _BAR = 0, 1


def branching(table: Table, matrix: Matrix, bound: int) -> Attempt:
    if matrix.sum() > _ENTRIES:
        return None
    return (yield from _tree(table, Relaxation(matrix), [], bound))


def cutting(table: Table, matrix: Matrix, bound: int) -> Attempt:
    if matrix.size > _CUT_CELLS:
        return None
    relaxation = Relaxation(matrix)
    cuts: list[Sum] = []
    for _ in range(_ROUNDS):
        if (yield from relaxation.solve()) > bound - 1 + _SHALLOWEST:
            break
        for cut in _gomory_cuts(relaxation):
            relaxation.cut(cut)
            cuts.append(cut)
        yield 5e-3 + matrix.size * 3e-7
    return (yield from _tree(table, relaxation, cuts, bound))


@dataclass(frozen=True)
class _Move:
    """A step down the tree: `column` is moved by `distance` from a cover of the given `size`."""

    way: int
    column: int
    distance: float
    size: float


class _Record:
    """Pseudo-costs: how much the fractional cover has grown when a column was taken or barred."""

    def __init__(self, columns: int) -> None:
        self._gains, self._counts = np.zeros((2, columns)), np.zeros((2, columns))

    def note(self, move: _Move, size: float) -> None:
        self._gains[move.way, move.column] += max(size - move.size, 0) / move.distance
        self._counts[move.way, move.column] += 1

    def promise(self, cover: Reals) -> Reals:
        """The product of the gains that both ways are likely to bring."""
        gains, counts = self._gains, self._counts
        usual = gains.sum(axis=1, keepdims=True) / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        rates = np.where(counts > 0, gains / np.maximum(counts, 1), usual + _WHOLE)
        promise: Reals = (rates * np.array([1 - cover, cover]) + 1e-4).prod(axis=0)
        return promise


def _tree(table: Table, relaxation: Relaxation, cuts: list[Sum], bound: int) -> Attempt:
    record, shown = _Record(relaxation.system.columns), []
    tree: list[int | Sum] = []
    waiting: list[list[_Move]] = [[]]
    while waiting:
        path = waiting.pop()
        taken, barred = ([m.column for m in path if m.way == way] for way in (_TAKE, _BAR))
        size = yield from relaxation.solve(taken, barred)
        if path:
            record.note(path[-1], min(size, bound))
        if size > bound - 1 + _WHOLE:
            weights = relaxation.weights()
            if (least := relaxation.system.least(weights, taken, barred)) >= bound:
                tree.append(weights)
                shown.append(least)
                continue
        cover = relaxation.cover()
        parted = np.setdiff1d(np.flatnonzero(abs(cover - 0.5) < 0.5 - _WHOLE), taken + barred)
        if not len(parted):
            return None
        column = int(parted[record.promise(cover)[parted].argmax()])
        tree.append(column)
        waiting.append([*path, _Move(_BAR, column, cover[column], size)])
        waiting.append([*path, _Move(_TAKE, column, 1 - cover[column], size)])
    proof = Branching(table.faults, table.wires, table.stand_ins, tuple(cuts), tuple(tree))
    return min(shown), proof


def _gomory_cuts(relaxation: Relaxation) -> list[Sum]:
    """The deepest of those whose weights are the fractional parts of a row of the inverse basis."""
    tight, used = relaxation.basis()
    rows, demands = np.array(relaxation.system.rows, float), np.array(relaxation.system.demands)
    inverse = np.linalg.pinv(rows[tight][:, used])
    tableau = np.vstack([inverse, rows[:, used] @ inverse])
    fractions = (np.vstack([tableau, -tableau]) + 1e-9) % 1 - 1e-9
    # Rounded down, since a coefficient that is whole must not be pushed up to the next.
    weights = np.floor(np.maximum(fractions, 0) * SCALE)
    cuts = np.ceil(weights @ rows[tight] / SCALE)
    shortfalls = np.ceil(weights @ demands[tight] / SCALE) - cuts @ relaxation.cover()
    depths = shortfalls / np.maximum(np.linalg.norm(cuts, axis=1), 1)
    order = np.argsort(-depths, kind="stable")
    distinct = {cuts[i].tobytes(): i for i in order if depths[i] > _SHALLOWEST}
    return [weighted(tight, weights[i]) for i in list(distinct.values())[:_CUTS]]
