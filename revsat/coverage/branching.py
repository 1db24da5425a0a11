"""Maximum coverage by branch and bound: the columns of a matrix that cover the most weight.

With any price from 0 to its weight on each row, k columns cover at most the weight left unpriced,
plus the prices in the k dearest columns. That is the Lagrangian relaxation, and subgradient steps
bring it near the bound of the LP. The last two columns are chosen at once: a and b cover
`gain[a] + gain[b] - overlap[a, b]`, and one product of matrices gives every overlap.

It is exact for a few vectors, and for more where each detects little. Otherwise it gives a bound.
"""

from collections.abc import Generator, Iterator
from typing import Protocol

import numpy as np

from revsat.coverage.matrix import CELLS, Matrix, Numbers
from revsat.logic.bits import Indices, packed

_ROOT_STEPS, _NODE_STEPS = 300, 12  # of the subgradient method
_BLOCK = 256  # columns whose overlaps are taken at a time
_SLICE = 400_000_000  # multiplications
_CALL = 2_000_000  # what any step costs besides, in multiplications
_SCALAR = 20  # a product with a vector is so much slower for each multiplication
_TALL = 400  # rows, from which overlaps of pairs repay their use on the last three columns
_DEPTH = 200
_ROUNDING = 1e-6


class Incumbent(Protocol):
    """`floor` is what a choice must beat, and no choice covers more than `most`."""

    @property
    def floor(self) -> int: ...
    def offer(self, columns: list[int], weight: int) -> None: ...
    def cap(self, most: int) -> None: ...


class Search:
    def __init__(self, matrix: Matrix, size: int, best: Incumbent) -> None:
        self._matrix, self._size, self._best, self._work = matrix, size, best, 0

    def run(self) -> Iterator[None]:
        """It yields after each slice of work."""
        cells, weights = self._matrix.cells, self._matrix.weights
        rows, columns = (np.arange(count) for count in cells.shape)
        self._best.cap(int(weights.sum()))
        if self._size == 3 and _is_complemented(self._matrix):
            yield from self._triples()
        else:
            yield from self._node([], 0, rows, columns, weights)
        self._best.cap(self._best.floor)

    def _spent(self, work: int) -> Iterator[None]:
        self._work += work + _CALL
        if self._work > _SLICE:
            self._work = 0
            yield

    def _node(
        self, chosen: list[int], covered: int, rows: Indices, columns: Indices, prices: Numbers
    ) -> Iterator[None]:
        """Completes the chosen columns from these, given the rows that they leave uncovered."""
        matrix, left = self._matrix, self._size - len(chosen)
        if covered > self._best.floor:
            self._best.offer(chosen, covered)
        if not len(rows) or not len(columns):
            return
        weights = matrix.weights[rows]
        cells = matrix.cells[rows].take(columns, axis=1).astype(weights.dtype)
        yield from self._spent(_SCALAR * cells.size)
        if left <= 2:
            yield from self._last(chosen, covered, cells, weights, columns)
            return
        prices = yield from self._priced(cells, weights, prices, left, covered)
        exact = prices.astype(np.float64)
        scores = np.einsum("i,ij->j", exact, cells)
        is_tall = left == 3 and len(rows) > _TALL and len(columns) ** 2 <= CELLS
        order = np.argsort(-scores, kind="stable")
        overlaps = ((cells.T * weights) @ cells)[order][:, order] if is_tall else None
        del cells
        columns, sums = columns[order], np.cumsum(np.pad(scores[order], (1, left)))
        bounds = covered + (weights - exact).sum() + sums[left:] - sums[:-left] + _ROUNDING
        for place, column in enumerate(columns.tolist()):
            if int(bounds[place]) <= self._best.floor:
                break
            if not chosen:
                self._best.cap(int(bounds[place]))
            while left > _DEPTH:  # the search could never end, so the bound is all that it gives
                yield
            # A later column must still reach the floor with the dearest of the others.
            others = bounds[place] - (sums[place + left] - sums[place + left - 1])
            later = np.arange(place + 1, len(columns))
            later = later[others + scores[order[later]] >= self._best.floor + 1]
            if overlaps is not None:
                later = later[_promising(overlaps, place, later, self._best.floor - covered)]
                yield from self._spent(_SCALAR * len(overlaps) ** 2)
            missed = matrix.cells[rows, column] == 0
            gained = covered + int(weights[~missed].sum())
            yield from self._node(
                [*chosen, column], gained, rows[missed], columns[later], prices[missed]
            )

    def _priced(
        self, cells: Numbers, weights: Numbers, prices: Numbers, left: int, covered: int
    ) -> Generator[None, None, Numbers]:
        """Prices that give a low bound. Any are sound, so these steps need not be exact."""
        is_root, pace = left == self._size > 3, 1.0  # for three, the search itself is as quick
        kept, lowest, total = prices, np.inf, float(weights.sum())
        for _ in range(_ROOT_STEPS if is_root else _NODE_STEPS):
            scores = prices @ cells
            dearest = np.argsort(-scores)[:left]
            bound = total - float(prices.sum()) + float(scores[dearest].sum())
            kept, lowest, pace = (
                (prices, bound, pace) if bound < lowest else (kept, lowest, pace * 0.93)
            )
            slope = cells[:, dearest].sum(axis=1) - 1
            slope[np.where(slope > 0, prices <= 0, prices >= weights)] = 0
            gap, norm = covered + bound - self._best.floor, float(weights @ slope**2)
            if gap < 1 or not norm:
                break
            prices = np.clip(prices - pace * gap / norm * weights * slope, 0, weights)
            yield from self._spent(_SCALAR * cells.size)
        return kept

    def _last(
        self, chosen: list[int], covered: int, cells: Numbers, weights: Numbers, columns: Indices
    ) -> Iterator[None]:
        gains = weights @ cells
        order = np.argsort(-gains, kind="stable")
        gains, columns = gains[order], columns[order]
        if covered + gains[0] > self._best.floor:
            self._best.offer([*chosen, int(columns[0])], covered + int(gains[0]))
        for first in range(0, len(columns) if len(chosen) + 2 == self._size else 0, _BLOCK):
            stop = int(np.count_nonzero(covered + gains[first] + gains > self._best.floor))
            if stop <= first + 1:
                break
            if not chosen:
                self._best.cap(int(gains[first] + gains[first + 1]))
            partners = cells.take(order[first:stop], axis=1)
            overlaps = (partners[:, :_BLOCK].T * weights) @ partners
            both = gains[first:stop][:_BLOCK, None] + gains[first:stop] - overlaps
            self._offer_pair(chosen, covered, both, columns[first:stop])
            yield from self._spent(both.size * (len(weights) + _SCALAR))

    def _triples(self) -> Iterator[None]:
        """Where each row has its complement, as for stuck-at faults, pairs tell all.

        Three columns cover both of two such rows unless they all agree, and if they do not, then
        just two of their three pairs differ.
        """
        weights = self._matrix.weights
        cells = self._matrix.cells.astype(weights.dtype)
        half, count = int(weights.sum()) // 2, cells.shape[1]
        apart = (half - (cells.T * weights) @ cells) / 2
        for a in range(count):
            both = apart[a:, a:] + apart[a, a:] + apart[a:, a, None]
            self._offer_pair([a], half, both, np.arange(a, count))
            yield from self._spent(_SCALAR * both.size)

    def _offer_pair(self, chosen: list[int], covered: int, both: Numbers, columns: Indices) -> None:
        a, b = np.unravel_index(both.argmax(), both.shape)
        if (total := covered + int(both[a, b])) > self._best.floor:
            self._best.offer([*chosen, int(columns[a]), int(columns[b])], total)


def _promising(overlaps: Numbers, a: int, later: Indices, floor: int) -> Indices:
    """Those of the later columns that may pass the floor together with `a` and one more.

    All three share no more than the two that share least. The diagonal holds the gains.
    """
    with_a, between = overlaps[a, later], overlaps[later][:, later]
    gains = between.diagonal() - with_a
    shared = np.minimum(between, np.minimum(with_a, with_a[:, None]))
    most = overlaps[a, a] + gains + gains[:, None] - between + shared
    return np.flatnonzero((most > floor).any(axis=1))


def _is_complemented(matrix: Matrix) -> bool:
    if matrix.cells.shape[1] ** 2 > CELLS:
        return False
    rows, opposites = (
        dict(zip(map(bytes, packed(cells)), matrix.weights.tolist(), strict=True))
        for cells in (matrix.cells, 1 - matrix.cells)
    )
    return rows == opposites
