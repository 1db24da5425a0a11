"""Local search for the vectors that detect the most: replace a few, and keep what is no worse."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from revsat.coverage.classes import Classes
from revsat.coverage.matrix import Matrix, Numbers
from revsat.faults.targets import Targets
from revsat.logic.bits import Bits, Indices, bits_of, strings_of, unpacked

_SLICE = 20_000_000  # cells
_CALL = 100_000  # what a step costs besides, in cells
_DRIFT = 0.02  # the chance of keeping a set that is worse

_LANES = 512  # candidates for one place
_SCORED = 1 << 15  # faults on which they are compared
_CLIMBS = 8  # steps for one vector, while it still gains


def swaps(
    matrix: Matrix, size: int, start: Sequence[int], rng: np.random.Generator
) -> Iterator[list[int]]:
    """The best columns so far, after each slice. It begins with `start`, or greedily."""
    columns, weights = np.ascontiguousarray(matrix.cells.T), matrix.weights
    cells = matrix.cells.astype(weights.dtype)

    def gains_on(rows: NDArray[np.bool_]) -> Numbers:
        """Picking rows out copies them, which pays only if they are few."""
        return weights[rows] @ cells[rows] if 4 * rows.sum() < len(rows) else weights * rows @ cells

    def filled(kept: list[int], barred: Sequence[int] = ()) -> tuple[list[int], int]:
        missed = np.asarray(~columns[kept].any(axis=0))
        gains = gains_on(missed)
        while len(kept) < size and missed.any():
            scores = gains + rng.random(len(gains)) / 2
            scores[list(barred)], barred = -1, ()
            kept = [*kept, int(scores.argmax())]
            gained = missed & columns[kept[-1]].view(bool)
            gains -= gains_on(gained)
            missed ^= gained
        return kept, int(weights[~missed].sum())

    best = current = max(filled([]), filled(list(start)), key=lambda found: found[1])
    while True:
        yield best[0]
        share = 1 - current[1] / float(weights.sum()) + 2 / size
        for _ in range(max(1, int(_SLICE / (share * cells.size + size * len(cells) + _CALL)))):
            order = rng.permutation(current[0]).tolist()
            dropped = int(rng.integers(1, 4))
            found = filled(order[dropped:], order[:dropped])
            if found[1] >= current[1] or rng.random() < _DRIFT:
                current = found
            if found[1] > best[1]:
                best = found


def climbs(
    problem: Targets, classes: Classes, pool: Sequence[str], size: int, rng: np.random.Generator
) -> Iterator[list[str]]:
    """The same where vectors are too many to list: each in turn climbs among its neighbours.

    It starts from the first vectors of the pool, and yields the set after each step.
    """
    width, chosen = problem.netlist.width, list(pool[:size])
    known = bits_of(pool, width)
    table = np.concatenate([_table(problem, classes, [vector]).T for vector in chosen])
    counts = table.sum(axis=0, dtype=np.int32)
    while True:
        for place in rng.permutation(len(chosen)).tolist():
            missed = np.flatnonzero(counts == table[place])
            scored = classes[np.sort(rng.permutation(missed)[:_SCORED])]
            tried = np.concatenate(
                [rng.permutation(known)[: _LANES // 4], problem.inputs.random(_LANES // 4, rng)]
            )
            vector = bits_of([chosen[place]], width)
            for _ in range(_CLIMBS):
                near = problem.inputs.near(vector, _LANES - len(tried) - 1, rng)
                tried = np.concatenate([vector, tried, near])
                scores = _scores(problem, scored, tried)
                gainful = np.argsort(-scores, kind="stable")[: np.sum(scores > scores[0])]
                if not len(gainful):
                    break
                # Changes that gain apart often gain together, so the next step tries them so.
                together = np.bitwise_or.accumulate(tried[gainful[: _LANES // 4]] ^ vector) ^ vector
                vector, tried = tried[gainful[:1]], problem.inputs.allowed(together)
            [new] = strings_of(vector)
            column = _table(problem, classes, [new])[:, 0] if new != chosen[place] else table[place]
            weights = classes.weights[missed]
            if weights @ column[missed] > weights @ table[place, missed]:
                counts += column.astype(np.int32) - table[place]
                chosen[place], table[place] = new, column
            yield chosen


def _table(problem: Targets, classes: Classes, vectors: Sequence[str]) -> Bits:
    parts = classes.simulated(problem, problem.trace(vectors))
    return np.concatenate([unpacked(rows, len(vectors)) for _, rows in parts])


def _scores(problem: Targets, classes: Classes, vectors: Bits) -> Indices:
    scores: Indices = np.einsum(
        "i,ij->j", classes.weights, _table(problem, classes, strings_of(vectors))
    )
    return scores
