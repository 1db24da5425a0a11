"""The searches on their own, against every choice of columns."""

from itertools import combinations, islice

import numpy as np
import pytest

from revsat.coverage import branching
from revsat.coverage.matrix import Matrix
from revsat.coverage.swapping import swaps


class Blank:
    """An incumbent that starts with nothing, so that branch and bound must find the best itself."""

    def __init__(self, matrix):
        self.matrix, self.floor, self.caps = matrix, 0, []

    def offer(self, columns, weight):
        assert self.matrix.detected(columns) == weight > self.floor
        self.floor = weight

    def cap(self, most):
        self.caps.append(most)


def drawn(seed):
    rng = np.random.default_rng(seed)
    cells = (rng.random((40, 13)) < rng.choice([0.08, 0.2, 0.5])).astype(np.uint8)
    weights = rng.integers(1, 6, 40).astype(np.float32)
    if seed % 4 == 0:
        cells, weights = np.vstack([cells, 1 - cells]), np.tile(weights, 2)
    cells, kept = np.unique(cells, axis=0, return_index=True)
    useful = cells.any(axis=1)
    return Matrix(cells[useful], weights[kept][useful], [""] * 13)


def best(matrix, size):
    return max(matrix.detected(list(chosen)) for chosen in combinations(range(13), size))


@pytest.mark.parametrize("seed", range(24))
def test_branch_and_bound_finds_the_best_and_never_caps_below_it(seed, monkeypatch):
    monkeypatch.setattr(branching, "_BLOCK", 4)
    monkeypatch.setattr(branching, "_TALL", seed % 2 * 1000)
    matrix = drawn(seed)
    for size in range(1, 6):
        incumbent = Blank(matrix)
        list(branching.Search(matrix, size, incumbent).run())
        assert incumbent.floor == min(incumbent.caps) == best(matrix, size)


def test_local_search_reaches_the_best_of_a_small_matrix():
    for seed in range(4):
        matrix = drawn(seed)
        *_, found = islice(swaps(matrix, 4, [], np.random.default_rng(0)), 2)
        assert (len(found) <= 4, matrix.detected(found)) == (True, best(matrix, 4))
