"""Section 3: complete test sets for stuck-at faults."""

from dataclasses import replace
from math import floor, log2

from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat.engines.paper import constructions
from revsat.paper.bounds import stuck_at_bounds
from revsat.strategies import faults, multiple_faults, vectors
from specs.paper import (
    at_level,
    complement,
    complete,
    complete_set,
    detecting,
    every_vector,
    gate_sizes,
    large_circuits,
    minimal_set,
    narrow_circuits,
    seeds,
    small_circuits,
    vectors_among,
)


def sites(circuit):
    return circuit.width + sum(len(gate.wires) for gate in circuit.gates)


def bounds(circuit):
    return stuck_at_bounds(circuit.width, circuit.depth, gate_sizes(circuit))


@given(narrow_circuits, seeds)
def test_proposition_1(circuit, seed):
    """A set is complete if and only if it sets each wire at every level to both 0 and 1."""
    enough = complete_set(circuit, seed)
    for tests in (enough, enough[:-1]):
        levels = (at_level(circuit, level, tests) for level in range(circuit.depth + 1))
        both = all(len(set(wire)) == 2 for states in levels for wire in zip(*states, strict=True))
        detected = all(detecting(circuit, fault, tests) for fault in revsat.list_faults(circuit))
        assert both == detected == (tests is enough)


@given(large_circuits, seeds, st.data())
def test_proposition_2(circuit, seed, data):
    """A set that is complete for single stuck-at faults is complete for multiple ones."""
    tests = complete_set(circuit, seed)
    assert detecting(circuit, data.draw(multiple_faults(circuit, max_size=12)), tests)


@given(narrow_circuits, st.data())
def test_lemma_1(circuit, data):
    """Each vector covers half of the faults, and each fault is covered by half of the vectors."""
    listed, vector = revsat.list_faults(circuit), data.draw(vectors(circuit, 1, 1))
    assert len(listed) == 2 * sites(circuit)
    assert sum(len(detecting(circuit, fault, vector)) for fault in listed) == sites(circuit)
    found = detecting(circuit, data.draw(faults(circuit)), every_vector(circuit.width))
    assert len(found) == 2 ** (circuit.width - 1)


@given(small_circuits, st.data())
def test_subcircuit(circuit, data):
    """A minimal set is at least as large as that of any sub-circuit."""
    start = data.draw(st.integers(0, circuit.depth))
    part = circuit.subcircuit(start, data.draw(st.integers(start, circuit.depth)))
    tests = minimal_set(circuit)
    assert complete(part, at_level(circuit, start, tests))
    assert len(tests) >= len(minimal_set(part))


@given(small_circuits, small_circuits)
def test_concatenation(first, second):
    """A minimal set of a concatenation is no larger than those of its parts together."""
    assert len(minimal_set(first + second)) <= len(minimal_set(first)) + len(minimal_set(second))


@given(small_circuits, small_circuits)
def test_disjoint_wires(first, second):
    """On disjoint wires, it is just as large as the larger of the two."""
    second = replace(second, wires=tuple(f"other_{wire}" for wire in second.wires))
    larger = max(len(minimal_set(first)), len(minimal_set(second)))
    assert len(minimal_set(first + second)) == larger


@given(narrow_circuits, st.data())
def test_proposition_3a(circuit, data):
    """Any 2^(n-1) + 1 distinct vectors are complete, even with all that miss some fault."""
    inputs, built = every_vector(circuit.width), constructions.any_majority(circuit)
    found = detecting(circuit, data.draw(faults(circuit)), inputs)
    worst = [*set(inputs).difference(found), data.draw(st.sampled_from(found))]
    for tests in (built, worst, data.draw(vectors_among(circuit.width, len(built)))):
        assert len(set(tests)) == bounds(circuit)["a"] == 2 ** (circuit.width - 1) + 1
        assert complete(circuit, tests)


@given(large_circuits)
def test_proposition_3b(circuit):
    """The all-0 vector, and those that give its complement at each level, are complete."""
    zero = "0" * circuit.width
    tests = [zero]
    for level in range(circuit.depth + 1):
        up_to = circuit.subcircuit(0, level)
        tests += up_to.run(map(complement, up_to.run([zero])), backwards=True)
    assert len(tests) == bounds(circuit)["b"]
    assert set(tests) == set(constructions.by_levels(circuit))
    assert complete(circuit, tests)


@given(narrow_circuits)
def test_proposition_3c(circuit):
    """Some vector covers half of the open faults, so floor(log2(n + sum k)) + 2 cover them all."""
    inputs = every_vector(circuit.width)
    left = [{inputs[i] for i in found} for _, found in revsat.check(circuit, inputs).detections()]
    tests = []
    while left:
        gains = {vector: sum(vector in row for row in left) for vector in inputs}
        # The poorest vector that keeps the promise tries the bound hardest.
        tests.append(min((v for v in inputs if 2 * gains[v] >= len(left)), key=gains.get))
        left = [row for row in left if tests[-1] not in row]
    assert len(tests) <= bounds(circuit)["c"] == floor(log2(sites(circuit))) + 2
    assert complete(circuit, tests)
