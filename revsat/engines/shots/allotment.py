"""The fewest shots of given vectors that catch each fault with a confidence: a small ILP.

A fault escapes with the product of (1 - chance)^shots over the vectors, and in logarithms that is
linear in the shots. The solver only proposes: its answer is judged by the product itself.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from revsat.engines.shots.tables import Floats, of_quantum_gates
from revsat.faults.problem import Problem
from revsat.logic.bits import Indices
from revsat.logic.highs import covering_model
from revsat.threads import awaited, now, with_grace


class Shots(NamedTuple):
    """A count for each vector, and the `confidence` reached. `fewest`: no total is less."""

    counts: tuple[int, ...]
    confidence: float
    fewest: bool


def reached(problem: Problem, vectors: Sequence[str], counts: Sequence[int]) -> float:
    """The least chance of being caught, among the faults that these vectors can show."""
    return min(
        (_reached(rows, np.array(counts)) for rows in _exposed(problem, vectors)), default=1.0
    )


def fewest_shots(
    problem: Problem, vectors: Sequence[str], confidence: float, deadline: float
) -> Shots:
    """Every vector runs at least once, which is all that the faults of other models need."""
    once = np.ones(len(vectors), np.int64)
    rows = [c[_escapes(c, once) > 1 - confidence] for c in _exposed(problem, vectors)]
    chances = np.concatenate([np.zeros((0, len(vectors))), *rows])
    counts, fewest = allotted(chances, confidence, deadline)
    listed = tuple(counts.tolist())
    return Shots(listed, reached(problem, vectors, listed), fewest)


def allotted(chances: Floats, confidence: float, deadline: float) -> tuple[Indices, bool]:
    """The shots for a table of chances, faults by vectors, and whether they are the fewest."""
    counts = np.ones(chances.shape[1], np.int64)
    chances = np.unique(chances[_escapes(chances, counts) > 1 - confidence], axis=0)
    if not len(chances):
        return counts, True
    counts = _topped_up(chances, counts, confidence)
    least = needed(chances.max(axis=1).min(), confidence)
    if counts.sum() > least:
        seconds = with_grace(deadline) - now()
        proposed, least = awaited(lambda _: _solved(shares(chances, confidence), seconds))
        counts = min(counts, _topped_up(chances, proposed, confidence), key=np.sum)
    return counts, bool(counts.sum() <= least)


def needed(chance: float, confidence: float) -> int:
    """The fewest shots for one fault and one vector."""
    if chance >= confidence:
        return 1
    shots = max(1, math.floor(math.log1p(-confidence) / math.log1p(-chance)) - 1)
    while (1 - chance) ** shots > 1 - confidence:
        shots += 1
    return shots


def shares(chances: Floats, confidence: float) -> Floats:
    """How much of what a fault needs one shot gives it. Its shares must add up to 1."""
    found: Floats = np.log1p(-np.minimum(chances, confidence)) / math.log1p(-confidence)
    return found


def _exposed(problem: Problem, vectors: Sequence[str]) -> Iterator[Floats]:
    """The chances of the faults that have any, some faults at a time."""
    for _, chances in of_quantum_gates(problem, vectors, collapsed=True):
        yield chances[chances.any(axis=1)]


def _escapes(chances: Floats, counts: Indices) -> Floats:
    found: Floats = ((1 - chances) ** counts).prod(axis=1)
    return found


def _reached(chances: Floats, counts: Indices) -> float:
    """Rounded down, so that it is 1 only if some shot is certain for each fault."""
    unsure = ~((chances == 1) & (counts > 0)).any(axis=1)
    escape = float(_escapes(chances, counts).max(initial=math.ulp(0) * unsure.any()))
    return 1 - escape if 1 - (1 - escape) >= escape else math.nextafter(1 - escape, 0)


def _topped_up(chances: Floats, counts: Indices, confidence: float) -> Indices:
    """While some fault is short of shots, the worst off gets them from its best vector."""
    counts = counts.copy()
    while (escapes := _escapes(chances, counts)).max() > 1 - confidence:
        row = chances[escapes.argmax()]
        lacking = math.log((1 - confidence) / escapes.max()) / math.log1p(-row.max())
        counts[row.argmax()] += max(1, math.floor(lacking) - 1)
    return counts


def _solved(rows: Floats, seconds: float) -> tuple[Indices, int]:
    """The solver's shots, and a bound on their total. Its tolerance can only lower that bound."""
    largest = rows.max(axis=1)  # rows are scaled, as the solver drops tiny entries
    model = covering_model(
        rows / largest[:, None],
        1 / largest,
        least=1,
        integral=True,
        time_limit=seconds,
        mip_rel_gap=0.0,
    )
    model.run()
    counts = np.maximum(1, np.round(model.getSolution().col_value)).astype(np.int64)
    return counts, int(counts.sum()) if model.getModelStatus().name == "kOptimal" else 0
