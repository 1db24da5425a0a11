"""The patterns reach what uniform vectors do not, and obey the held inputs."""

import numpy as np
import pytest

from revsat.logic import patterns
from revsat.logic.inputs import FREE

HELD = np.array([0, 1, *[FREE] * 140, 1], np.int8)
P = 2**70 - 35
REGISTERS = [range(2, 72), range(72, 142)]


def number(bits):
    return int("".join(map(str, bits[::-1])), 2)


@pytest.mark.parametrize("held", [HELD, np.zeros(143, np.int8)])
@pytest.mark.parametrize("count", [0, 50])
def test_held_inputs_keep_their_values(held, count):
    rng = np.random.default_rng(0)
    for vectors in (
        patterns.weighted(held, count, rng),
        patterns.runs(held, count, rng),
        patterns.mixed(held, count, rng),
        patterns.corners(held, REGISTERS, [P], count, rng),
        patterns.neighbours(patterns.runs(held, 3, rng), held, count, rng),
    ):
        assert vectors.shape == (count, len(held))
        assert vectors.dtype == np.uint8
        assert (vectors[:, held != FREE] == held[held != FREE]).all()


def test_weighted_vectors_meet_wide_cubes():
    free = patterns.weighted(HELD, 2000, np.random.default_rng(0))[:, HELD == FREE]
    assert free[:, :60].all(axis=1).any()
    assert (~free[:, 60:120].any(axis=1)).any()


def test_runs_turn_at_every_place_and_at_most_three_times():
    free = patterns.runs(HELD, 2000, np.random.default_rng(0))[:, HELD == FREE]
    turns = free[:, 1:] != free[:, :-1]
    assert turns.any(axis=0).all()
    assert set(turns.sum(axis=1)) == {0, 1, 2, 3}


def test_corners_reach_the_constants_and_equal_words():
    vectors = patterns.corners(HELD, REGISTERS, [P], 2000, np.random.default_rng(0))
    pairs = [[number(vector[register]) for register in REGISTERS] for vector in vectors]
    assert {0, 1, P - 1, P, P // 2, 35, 2**70 - 1} <= {a for a, _ in pairs}
    irregular = [(a, b) for a, b in pairs if min(a, P - a, abs(a - P // 2)) > 1000]
    assert any(a == b for a, b in irregular)
    assert any(a + b == P for a, b in irregular)


def test_neighbours_are_near_and_differ():
    rng = np.random.default_rng(0)
    vector = patterns.weighted(HELD, 1, rng)
    distances = (patterns.neighbours(vector, HELD, 500, rng) != vector).sum(axis=1)
    assert distances.min() == 1
    assert 20 < distances.max() < 60
