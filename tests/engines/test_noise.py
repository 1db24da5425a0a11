"""The arithmetic of noise, against exact fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat.engines.shots.binomial import log_at_most, log_more_than
from revsat.engines.shots.noise import Noise, Threshold


def at_most(most, trials, chance):
    yes, whole = Fraction(chance).as_integer_ratio()
    counts = range(min(most, trials) + 1)
    terms = (math.comb(trials, i) * yes**i * (whole - yes) ** (trials - i) for i in counts)
    return Fraction(sum(terms), whole**trials)


def passing(thresholds, wrong):
    pairs = zip(thresholds, wrong, strict=True)
    return math.prod(at_most(allowed, shots, chance) for (shots, allowed), chance in pairs)


@given(st.integers(1, 600), st.floats(0, 1), st.sampled_from([2**-30, 1 / 64, 0.25, 0.5, 63 / 64]))
def test_a_tail_is_never_too_low_and_hardly_too_high(trials, share, chance):
    most = min(int(share * trials), trials - 1)
    exact = at_most(most, trials, chance)
    for tail, right in (log_at_most, exact), (log_more_than, 1 - exact):
        logarithm = math.log(right.numerator) - math.log(right.denominator)
        assert logarithm - 1e-11 <= tail(most, trials, chance) <= logarithm + 1e-8
        assert right < 1e-300 or Fraction(math.exp(tail(most, trials, chance))) >= right


@pytest.mark.parametrize("trials", [10**5 + 1, 10**9 + 1])
def test_long_tails_are_symmetric_and_add_up_to_one(trials):
    assert 0 <= log_at_most(trials // 2, trials, 0.5) - math.log(0.5) < 1e-11 * trials
    for deviations in (-3, 0, 2):
        most = int(trials * 0.1 + deviations * math.sqrt(trials * 0.09))
        both = sum(math.exp(tail(most, trials, 0.1)) for tail in (log_at_most, log_more_than))
        assert 0 <= both - 1 < 1e-11 * trials


ROWS = st.lists(st.sampled_from([0, 0, 1 / 64, 0.25, 0.5, 0.75, 1]), min_size=3, max_size=3)


@given(
    st.lists(ROWS.filter(any), max_size=6),
    st.sampled_from([0, 1 / 1024, 1 / 32, 1 / 16]),
    st.sampled_from([0.5, 0.9, 0.99]),
)
def test_both_promises_hold_exactly(rows, rate, confidence):
    noise, table = Noise(rate, confidence, 3), np.array(rows).reshape(-1, 3)
    lost = noise.lost(table)
    assert lost.tolist() == [max(row) * (1 - rate) <= rate for row in rows]
    kept = np.vstack([table[~lost], np.eye(3)])
    found = noise.thresholds(table[~lost])
    for thresholds in found, noise.allowing([each.shots for each in found]):
        good = passing(thresholds, [rate] * 3)
        caught = min(1 - passing(thresholds, row * (1 - rate)) for row in kept)
        assert good >= noise.passing(thresholds) >= max(confidence, good - 1e-9)
        assert caught >= noise.catching(kept, thresholds) >= caught - 1e-9
    assert noise.catching(kept, found) >= confidence


@pytest.mark.parametrize(("rate", "chance"), [(1 / 32, 1), (1 / 32, 0.5), (1 / 8, 0.75), (0, 0.25)])
def test_one_vector_gets_the_fewest_shots(rate, chance):
    fewest = next(
        Threshold(shots, allowed)
        for shots in range(1, 99)
        for allowed in range(shots)
        if at_most(allowed, shots, rate) >= 0.99
        and at_most(allowed, shots, chance * (1 - rate)) <= 0.01
    )
    assert Noise(rate, 0.99, 1).thresholds(np.array([[chance]])) == [fewest]


def test_a_fault_just_above_the_noise_is_lost_and_one_without_a_chance_is_not():
    table = np.array([[0.1112], [0.125], [0]])
    assert Noise(0.1, 0.99, 1).lost(table).tolist() == [True, False, False]
