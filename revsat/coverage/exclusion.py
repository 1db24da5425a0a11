"""A bound on coverage for any circuit: of faults that exclude each other, a vector detects one."""

import numpy as np

from revsat.faults.targets import Targets
from revsat.logic.bits import Indices
from revsat.logic.cubes import ranks_of


def unavoidable_misses(problem: Targets, size: int, untestable: Indices) -> int:
    """How many of the other faults any `size` vectors must miss.

    Cubes that are different patterns on the same signals exclude each other, as do a wire's two
    stuck-at faults. At best, the vectors meet the patterns that have the most faults.
    """
    cubes, faults = problem.listed()
    firsts = np.unique(faults, return_index=True)[1]
    missed = 0
    for _, literals in cubes.take(firsts[~np.isin(faults[firsts], untestable)]).by_length():
        if 1 << literals.shape[1] <= size:
            continue
        literals = np.sort(literals, axis=1)
        literals = literals[np.lexsort([*(literals & 1).T, *(literals >> 1).T])]
        patterns, weights = _runs(literals)
        groups, lengths = _runs(literals[patterns] >> 1)
        heaviest_first = weights[np.lexsort([-weights, groups.repeat(lengths)])]
        missed += int(heaviest_first[ranks_of(lengths) >= size].sum())
    return missed


def _runs(rows: Indices) -> tuple[Indices, Indices]:
    """Where each run of equal rows starts, and its length."""
    starts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
    return starts, np.diff(starts, append=len(rows))
