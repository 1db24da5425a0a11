"""The first complete set, and with it the list of untestable faults."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from revsat.engines.testability.classifier import Classifier
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Indices
from revsat.threads import with_grace

_SAMPLE = 10_000  # missed faults taken at a time, since a few more vectors detect most of the rest


@dataclass(frozen=True)
class FirstSet:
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
) -> FirstSet:
    """Adds vectors for what these miss. Only the proofs are cut short at the deadline."""
    untestable = NONE
    while True:
        trace = problem.trace(vectors)
        enough = problem.count if problem.masked else _SAMPLE + len(untestable)
        missed = problem.some_missed(trace, untestable, enough)[:enough]
        if not len(missed) or stopped():
            return FirstSet(tuple(vectors), tuple(trace.outputs()), untestable, missed)
        found = classified(problem, missed, rng, deadline, stopped)
        vectors, untestable = [*vectors, *found.vectors], np.union1d(untestable, found.untestable)
        if len(found.open):
            unresolved = np.setdiff1d(problem.missed(vectors), untestable)
            outputs = problem.trace(vectors).outputs()
            return FirstSet(tuple(vectors), tuple(outputs), untestable, unresolved)


def classified(
    problem: Problem,
    faults: Indices,
    rng: np.random.Generator,
    deadline: float,
    stopped: Callable[[], bool],
) -> Classifier:
    classifier = Classifier(problem, faults, rng)
    for _ in classifier.by_chance():
        if stopped():
            break
    deadline = with_grace(deadline)
    for _ in classifier.by_proof():
        if stopped() or time.monotonic() > deadline:
            break
    return classifier
