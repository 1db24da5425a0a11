"""From any vectors towards a complete set, and with it the list of untestable faults."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from revsat.engines.testability.classifier import Classifier
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, Indices, strings_of
from revsat.logic.inputs import held_inputs, random_vectors
from revsat.threads import now, with_grace

_SAMPLE = 10_000  # missed faults taken at a time, since a few more vectors detect most of the rest
_HURRIED = 40  # random vectors that are added when time is up, so that little is left to list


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
    vectors, trace = list(vectors), problem.trace(vectors)
    missed = (
        problem.missed(vectors) if problem.masked else problem.some_missed(trace, NONE, _SAMPLE)
    )
    while len(missed) >= _SAMPLE and not problem.masked:
        classifier = Classifier(problem, rng.choice(missed, _SAMPLE, replace=False), vectors)
        for _ in classifier.by_chance(rng):
            if late():
                break
        vectors += classifier.vectors
        if hurried := late():
            held = held_inputs(problem.held, problem.circuit.width)
            vectors += strings_of(random_vectors(held, _HURRIED, rng))
        trace = problem.trace(vectors)
        if hurried or len(classifier.open) > _SAMPLE // 2:
            missed = problem.missed(vectors)
            break
        missed = problem.some_missed(trace, NONE, _SAMPLE)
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
