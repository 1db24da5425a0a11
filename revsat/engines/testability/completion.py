"""From any vectors towards a complete set, and with it the list of untestable faults."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from revsat.engines.testability.classifier import Classifier
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Indices, bits_of, strings_of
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
    problem: Targets, vectors: Sequence[str], rng: np.random.Generator, late: Callable[[], bool]
) -> FirstSet:
    """Lists what the vectors miss. While that is much, and random vectors help, it adds those."""
    vectors = strings_of(problem.inputs.allowed(bits_of(vectors, problem.netlist.width)))
    trace = problem.trace(vectors)
    enough = problem.count + 1 if problem.propagation else _SAMPLE  # each pass would be slow
    missed = problem.some_missed(trace, NONE, enough)
    while len(missed) >= enough:
        classifier = Classifier(problem, rng.choice(missed, _SAMPLE, replace=False), vectors)
        for _ in classifier.by_chance(rng):
            if late():
                break
        vectors += classifier.vectors
        if hurried := late():
            vectors += strings_of(problem.inputs.random(_HURRIED, rng))
        trace = problem.trace(vectors)
        if hurried or len(classifier.open) > _SAMPLE // 2:
            missed = problem.missed(vectors)
            break
        missed = problem.some_missed(trace, NONE, _SAMPLE)
    return FirstSet(tuple(vectors), tuple(problem.outputs(trace)), NONE, np.sort(missed))


def classified(
    problem: Targets,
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
