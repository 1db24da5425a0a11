"""The values that inputs must have for a fault to be seen with unobserved outputs.

Two faults that need opposite values of an input conflict. That explains nine in ten conflicts, for
one call of SAT on each fault in place of one on each pair. Simulation guesses the values: it walks
among the vectors that detect the fault, and keeps the inputs that never change.
"""

from collections.abc import Generator

import numpy as np

from revsat import kernels
from revsat.engines.testability.decider import Decider
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import Bits, packed, unions, unpacked

_STEPS = 16  # of the walk, each among 64 variations
_CONFLICTS = 1000  # for the proof that a guess is right


def guessed(task: PropagatedTask, vectors: Bits, met: Bits, rng: np.random.Generator) -> Bits:
    """By fault, free input and value: 1 if it seems needed. `met` has who detects each fault."""
    values = np.stack([vectors[:, task.free], 1 - vectors[:, task.free]], axis=2)
    against = unpacked(unions(met, packed(values.reshape(len(vectors), -1))), values[0].size)
    needed = _walked(task, vectors[met.argmax(axis=1)], rng)
    return needed & ~against.reshape(needed.shape)


def _walked(task: PropagatedTask, witnesses: Bits, rng: np.random.Generator) -> Bits:
    propagator, order = task.propagator(), np.argsort(task.effects.cuts, kind="stable")
    needed = np.zeros((len(order), len(task.free), 2), np.uint8)
    for first in range(0, len(order), kernels.simd.WORDS):
        faults = order[first : first + kernels.simd.WORDS]
        current = -witnesses[faults][:, task.free].T.astype(np.uint64)
        ones, zeros = current.copy(), ~current
        for step in range(_STEPS):
            draws = rng.integers(1 << 64, size=(2 + step % 4, *current.shape), dtype=np.uint64)
            propagator.load(inputs := current ^ np.bitwise_and.reduce(draws))
            met = propagator.detecting(faults, np.arange(len(faults)))
            ones, zeros = ones | inputs & met, zeros | ~inputs & met
            current = np.where(met, -(inputs & met & -met != 0).astype(np.uint64), current)
        needed[faults] = np.stack([ones.T == 0, zeros.T == 0], axis=2)
    return needed


def proved(
    task: PropagatedTask, guesses: Bits, rng: np.random.Generator
) -> Generator[None, None, Bits]:
    """The part of each fault's guess that no vector which detects the fault goes against."""
    decider, needed = Decider.of(task, rng), guesses.copy()
    for cube, guess in zip(decider.conditions(task), needed, strict=True):
        while guess.any():
            inputs, values = guess.nonzero()
            against = decider.any((2 * (task.free[inputs] + 1) + values).tolist())
            answer = yield from decider.decide([*cube, against], _CONFLICTS)
            if answer is False:
                break
            guess &= answer is True and decider.vector()[task.free, None] == [0, 1]
    return needed


def opposed(ones: Bits, others: Bits) -> Bits:
    """For each two faults, whether they need opposite values of some input."""
    a, b = (x.reshape(len(x), 2 * x.shape[1]) for x in (ones, others[:, :, ::-1]))
    return unpacked(unions(a, packed(b.T)), len(b))
