"""Proofs by weights on the faults: with cuts at the root, or in a tree of cases.

Cuts suit cell faults, whose LP is weak. They slow a tree more than they shrink it, so the two are
tried apart.
"""

import numpy as np

from revsat.proofs.certificates.document import Branching, Sum, Table
from revsat.proofs.certificates.making.relaxation import SCALE, Reals, Relaxation, weighted
from revsat.proofs.certificates.making.steps import Attempt
from revsat.proofs.certificates.tables import Matrix

_WHOLE = 1e-6  # from a whole number, within which a value counts as one
_ENTRIES = 1_000_000  # in a table, past which even one LP takes too long
_CUT_CELLS = 100_000  # in a table, past which cuts cost too much: they are dense
_ROUNDS, _CUTS = 15, 20  # rounds of cuts, and cuts in each
_SHALLOWEST = 1e-3  # distance of a useful cut from the fractional cover


def branching(table: Table, matrix: Matrix, bound: int) -> Attempt:
    if matrix.sum() > _ENTRIES:
        return None
    relaxation = Relaxation(matrix)
    tree: list[int | Sum] = []
    waiting: list[tuple[list[int], list[int]]] = [([], [])]
    shown = []
    while waiting:
        taken, barred = waiting.pop()
        if (yield from relaxation.solve(taken, barred)) > bound - 1 + _WHOLE:
            weights = relaxation.weights()
            if (least := relaxation.system.least(weights, taken, barred)) >= bound:
                tree.append(weights)
                shown.append(least)
                continue
        column = _column(matrix, relaxation.cover(), taken, barred)
        if column is None:
            return None
        tree.append(column)
        waiting += [(taken, [*barred, column]), ([*taken, column], barred)]
    return min(shown), Branching(table.faults, table.wires, table.stand_ins, (), tuple(tree))


def _column(matrix: Matrix, cover: Reals, taken: list[int], barred: list[int]) -> int | None:
    """One far from whole, in many open rows that have few columns left. None if all are whole."""
    doubts = np.minimum(cover, 1 - cover)
    doubts[taken + barred] = 0
    columns = np.flatnonzero(doubts > _WHOLE)
    if not len(columns):
        return None
    rows = matrix[~matrix[:, taken].any(axis=1)]
    left = rows.sum(axis=1, dtype=float) - rows[:, barred].sum(axis=1)
    urgency = 3.0 ** (left.min(initial=np.inf) - left) @ rows[:, columns]
    return int(columns[(urgency * doubts[columns]).argmax()])


def cutting(table: Table, matrix: Matrix, bound: int) -> Attempt:
    if matrix.size > _CUT_CELLS:
        return None
    relaxation = Relaxation(matrix)
    cuts: list[Sum] = []
    for _ in range(_ROUNDS):
        yield from relaxation.solve()
        weights = relaxation.weights()
        if (least := relaxation.system.least(weights, [], [])) >= bound:
            proof = Branching(table.faults, table.wires, table.stand_ins, tuple(cuts), (weights,))
            return least, proof
        if not (deepest := _gomory_cuts(relaxation)):
            break
        for cut in deepest:
            relaxation.cut(cut)
        cuts += deepest
        yield 5e-3 + matrix.size * 3e-7
    return None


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
