"""Factored cubes against their truth tables, and the transposition of bits."""

from random import Random

import numpy as np
import pytest

from revsat.logic.bits import packed, transposed
from revsat.logic.cubes import Cubes
from revsat.logic.factoring import factored

SIGNALS = 9


def holds(cube, values):
    return np.all([values[literal >> 1] ^ literal & 1 for literal in cube], axis=0)


@pytest.mark.parametrize("seed", range(10))
def test_factored_cubes_are_short_and_hold_just_when_they_did(seed):
    rng = Random(seed)
    signals = [rng.sample(range(SIGNALS), rng.randint(1, 8)) for _ in range(60)]
    cubes = Cubes.of([[2 * signal + (rng.random() < 0.1) for signal in each] for each in signals])
    short, ands = factored(cubes, SIGNALS)
    values = list(np.arange(1 << SIGNALS) >> np.arange(SIGNALS)[:, None] & 1)
    for cube in ands:
        values.append(holds(cube, values))
    assert short.lengths.max() <= 3
    assert all(
        (holds(a, values) == holds(b, values)).all() for a, b in zip(cubes, short, strict=True)
    )


def test_what_enables_many_gates_is_stated_once():
    cubes = Cubes.of([[2 * own, *range(100, 140, 2)] for own in range(50)])
    short, ands = factored(cubes, 70)
    assert (len(short.literals), len(ands)) == (100, 19)


@pytest.mark.parametrize("shape", [(3, 5), (1, 140_000), (300, 4000), (2100, 3), (5000, 130)])
def test_transposing_words_transposes_their_bits(shape):
    bits = np.random.default_rng(0).integers(2, size=shape, dtype=np.uint8)
    assert np.array_equal(transposed(packed(bits), shape[1]), packed(bits.T))
