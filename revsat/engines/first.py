"""The first complete set, and with it the list of untestable faults."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from revsat.engines.atpg import Classifier
from revsat.faults.bits import NONE, Indices
from revsat.faults.problem import Problem

GRACE = 1.0  # seconds that a solver gets for a first answer, however short the time limit
_SAMPLE = 10_000  # missed faults taken at a time, since a few more vectors detect most of the rest


@dataclass(frozen=True)
class Classified:
    """The vectors detect every fault but the untestable and the unresolved."""

    vectors: tuple[str, ...]
    outputs: tuple[str, ...]
    untestable: Indices
    unresolved: Indices

    @property
    def excused(self) -> Indices:
        return np.concatenate([self.untestable, self.unresolved])


def completed(
    problem: Problem,
    vectors: Sequence[str],
    rng: np.random.Generator,
    deadline: float,
    stopped: Callable[[], bool],
) -> Classified:
    """Adds vectors for what these miss. Only SAT is cut short at the deadline."""
    untestable = NONE
    while True:
        trace = problem.trace(vectors)
        enough = problem.count if problem.masked else _SAMPLE + len(untestable)
        missed = problem.some_missed(trace, untestable, enough)[:enough]
        if not len(missed) or stopped():
            return Classified(tuple(vectors), tuple(trace.outputs()), untestable, missed)
        found = classified(problem, missed, rng, deadline, stopped)
        vectors, untestable = [*vectors, *found.vectors], np.union1d(untestable, found.untestable)
        if len(found.open):
            unresolved = np.setdiff1d(problem.missed(vectors), untestable)
            outputs = problem.trace(vectors).outputs()
            return Classified(tuple(vectors), tuple(outputs), untestable, unresolved)


def classified(
    problem: Problem,
    faults: Indices,
    rng: np.random.Generator,
    deadline: float,
    stopped: Callable[[], bool],
) -> Classifier:
    classifier = Classifier(problem, faults, rng)
    for _ in classifier.by_simulation():
        if stopped():
            break
    deadline = max(deadline, time.monotonic() + GRACE)
    for _ in classifier.by_sat():
        if stopped() or time.monotonic() > deadline:
            break
    return classifier
