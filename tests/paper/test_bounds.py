from collections import Counter
from fractions import Fraction
from itertools import product
from math import ceil, floor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from revsat.paper.bounds import cell_bounds, closed_form, iterated_bound, stuck_at_bounds
from revsat.strategies import circuits

MILLION = {3: 10**6}


def test_the_papers_million_gates():
    assert stuck_at_bounds(64, 10**6, MILLION)["c"] == 23
    expected = {"a": 16140901064495857665, "b": 7000001, "c": 1000016, "iterated": 108}
    assert cell_bounds(64, MILLION) == expected
    assert closed_form(MILLION) == pytest.approx(109.65, abs=0.005)


@pytest.mark.parametrize(("pins", "c"), [(11, 5), (12, 6), (27, 6), (28, 7)])
def test_the_papers_four_wires_and_the_steps_on_each_side(pins, c):
    assert stuck_at_bounds(4, 5, {1: pins}) == {"a": 9, "b": 7, "c": c}


@settings(max_examples=200)
@given(st.dictionaries(st.integers(1, 6), st.integers(0, 20)))
def test_mixed_sizes_follow_the_proof_step_by_step(sizes):
    pins = sorted(Counter(sizes).elements())
    weights = [Fraction(1, 2**k) for k in pins for _ in range(2**k)]
    covered = steps = weight = 0
    while covered < len(weights):
        gain = len(pins) - floor(weight)
        weight += sum(weights[covered : covered + gain])
        covered, steps = covered + gain, steps + 1
    found = cell_bounds(6, sizes)
    assert found["iterated"] == steps
    assert found["c"] == sum(ceil(Fraction(2**k, i)) for i, k in enumerate(reversed(pins), 1))
    assert found["iterated"] <= min(found["b"], found["c"])


def greedy_size(covers):
    """How many of the sets a greedy choice takes to cover all that they hold."""
    missed, size = set().union(*covers), 0
    while missed:
        missed, size = min((missed - cover for cover in covers), key=len), size + 1
    return size


@given(circuits(max_wires=5))
def test_a_greedy_set_meets_every_bound(circuit):
    values, patterns = [], []
    for bits in product((0, 1), repeat=circuit.width):
        state, seen = list(bits), []
        for gate in circuit.gates:
            seen.append({wire: state[wire] & 1 for wire in gate.wires})
            gate.apply(state)
        patterns.append({(i, *pins.values()) for i, pins in enumerate(seen)})
        seen.append({wire: value & 1 for wire, value in enumerate(state)})
        values.append({(i, *pin) for i, pins in enumerate(seen) for pin in pins.items()})
    sizes = Counter(len(gate.wires) for gate in circuit.gates)
    stuck_at = stuck_at_bounds(circuit.width, circuit.depth, sizes)
    assert greedy_size(values) <= min(stuck_at["a"], stuck_at["c"])
    assert greedy_size(patterns) <= min(cell_bounds(circuit.width, sizes).values())


def test_no_gates():
    assert stuck_at_bounds(1, 0, {}) == {"a": 2, "b": 2, "c": 2}
    assert cell_bounds(3, {}) == {"a": 1, "b": 1, "c": 0, "iterated": 0}
    assert closed_form({}) == 0


def test_one_very_wide_gate_needs_every_pattern():
    assert set(cell_bounds(5000, {5000: 1}).values()) == {2**5000}
    assert iterated_bound({5000: 1, 3: 10**6}) >= 2**5000
    assert closed_form({5000: 1}) is None


@pytest.mark.parametrize("pins", [20, 60, 1016])
def test_the_closed_form_stays_near_the_iterated_bound_for_wide_gates(pins):
    assert closed_form({pins: 1000}) == pytest.approx(iterated_bound({pins: 1000}), rel=0.02)
