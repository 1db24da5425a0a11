"""The LP relaxation of a table, on HiGHS.

HiGHS only suggests weights. They are rounded, and then judged by the verifier's exact arithmetic.
"""

from collections.abc import Sequence
from typing import TypeAlias

import highspy
import numpy as np
from numpy.typing import NDArray

from revsat.certificates.making.steps import Work
from revsat.certificates.verifier.document import Sum
from revsat.certificates.verifier.tables import Inequalities, Matrix
from revsat.logic.bits import Indices
from revsat.logic.highs import covering_model

Reals: TypeAlias = NDArray[np.float64]

SCALE = 1 << 20
_SLICE = 300  # iterations of the simplex method


class Relaxation:
    def __init__(self, matrix: Matrix) -> None:
        self.system = Inequalities(matrix)
        self._columns, self._entries = np.arange(self.system.columns), np.count_nonzero(matrix)
        self._model = covering_model(matrix, presolve="off", simplex_iteration_limit=_SLICE)

    def cut(self, terms: Sum) -> None:
        self.system.cut(terms)
        values, demand = self.system.rows[-1], self.system.demands[-1]
        used = np.flatnonzero(values)
        self._model.addRow(demand, np.inf, len(used), used, values[used].astype(float))
        self._entries += len(used)

    def solve(self, taken: Sequence[int] = (), barred: Sequence[int] = ()) -> Work[float]:
        """The size of the smallest fractional cover."""
        count, model = self.system.columns, self._model
        lower, upper = np.zeros(count), np.full(count, highspy.kHighsInf)
        lower[list(taken)], upper[list(barred)] = 1, 0
        model.changeColsBounds(count, self._columns, lower, upper)
        while True:
            model.run()
            iterations = model.getInfo().simplex_iteration_count
            yield 5e-4 + iterations * (1e-5 + self._entries * 3e-9)
            if model.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return float(model.getObjectiveValue())

    def cover(self) -> Reals:
        return np.array(self._model.getSolution().col_value)

    def weights(self) -> Sum:
        duals = np.array(self._model.getSolution().row_dual)
        return weighted(np.arange(len(duals)), np.round(duals * SCALE))

    def basis(self) -> tuple[Indices, Indices]:
        """The tight rows and the columns in use, of which there are equally many."""
        basis, basic = self._model.getBasis(), highspy.HighsBasisStatus.kBasic
        tight = np.flatnonzero([status != basic for status in basis.row_status])
        return tight, np.flatnonzero([status == basic for status in basis.col_status])


def weighted(rows: Indices, weights: Reals) -> Sum:
    used = weights > 0
    return Sum(tuple(rows[used].tolist()), tuple(weights[used].astype(int).tolist()), SCALE)
