"""From any vectors towards a complete set, and with it the list of untestable faults."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from revsat.engines.testability.classifier import Classifier
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Indices
from revsat.threads import now, with_grace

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


def first_set(
    problem: Problem, vectors: Sequence[str], rng: np.random.Generator, late: Callable[[], bool]
) -> FirstSet:
    """Lists what the vectors miss. While that is much, and random vectors help, it adds those."""
    vectors, helping = list(vectors), not problem.masked
    while True:
        trace = problem.trace(vectors)
        if not helping or late():
            missed = problem.missed(vectors)
            break
        if len(missed := problem.some_missed(trace, NONE, _SAMPLE)) < _SAMPLE:
            break
        classifier = Classifier(problem, rng.choice(missed, _SAMPLE, replace=False))
        for _ in classifier.by_chance(rng):
            if late():
                break
        vectors += classifier.vectors
        helping = len(classifier.open) < _SAMPLE // 2
    return FirstSet(tuple(vectors), tuple(trace.outputs()), NONE, missed)


def classified(
    problem: Problem,
    faults: Indices,
    rng: np.random.Generator,
    deadline: float,
    stopped: Callable[[], bool],
) -> Classifier:
    classifier, deadline = Classifier(problem, faults), with_grace(deadline)
    for _ in classifier.work(rng):
        if stopped() or now() > deadline:
            break
    return classifier
