"""Section 6: the cell fault model."""

from collections import Counter
from fractions import Fraction
from math import ceil, floor

from hypothesis import assume, given
from hypothesis import strategies as st

import revsat
from revsat.engines.paper import constructions
from revsat.paper.bounds import cell_bounds
from revsat.proofs.symbolic.replay import rewritten
from revsat.strategies import faults, vectors
from specs.paper import (
    before_gate,
    complete,
    complete_set,
    detecting,
    every_vector,
    gate_sizes,
    large_circuits,
    narrow_circuits,
    seeds,
    vectors_among,
)


def bounds(circuit):
    return cell_bounds(circuit.width, gate_sizes(circuit))


def functions(gate):
    """Any function on the gate's pins, as the answer to each pattern."""
    patterns = 2 ** len(gate.wires)
    return st.lists(st.integers(0, patterns - 1), min_size=patterns, max_size=patterns)


@given(narrow_circuits, seeds, st.data())
def test_proposition_6(circuit, seed, data):
    """A set is complete if and only if it shows every gate all of its 2^k patterns."""
    enough = complete_set(circuit, seed, "cell")
    for tests in (enough, enough[:-1]):
        shown = all(
            len({tuple(state[w] for w in gate.wires) for state in before_gate(circuit, i, tests)})
            == 2 ** len(gate.wires)
            for i, gate in enumerate(circuit.gates)
        )
        assert shown == (tests is enough)
    assert not detecting(circuit, revsat.check(circuit, enough[:-1], "cell").missed[0], enough[:-1])
    index = data.draw(st.integers(0, len(circuit.gates) - 1))
    fault = rewritten(circuit, index, data.draw(functions(circuit.gates[index])))
    assume(detecting(circuit, fault, every_vector(circuit.width)))
    assert detecting(circuit, fault, enough)


@given(narrow_circuits, seeds, st.data())
def test_multiple_cells(circuit, seed, data):
    """A complete set detects any faulty gates together, if the last of them is irreversible."""
    indices = sorted(data.draw(st.sets(st.integers(0, len(circuit.gates) - 1), min_size=2)))
    tables = [data.draw(functions(circuit.gates[index])) for index in indices]
    assume(len(set(tables[-1])) < len(tables[-1]))
    present = [rewritten(circuit, *fault) for fault in zip(indices, tables, strict=True)]
    assert detecting(circuit, present, complete_set(circuit, seed, "cell"))


@given(narrow_circuits, st.data())
def test_lemma_2(circuit, data):
    """Each vector covers l faults, and a fault of a k-pin gate is covered by 2^(n-k) vectors."""
    listed, vector = revsat.list_faults(circuit, "cell"), data.draw(vectors(circuit, 1, 1))
    assert len(listed) == sum(2 ** len(gate.wires) for gate in circuit.gates)
    assert sum(len(detecting(circuit, fault, vector)) for fault in listed) == len(circuit.gates)
    fault = data.draw(faults(circuit, "cell"))
    found = detecting(circuit, fault, every_vector(circuit.width))
    assert len(found) == 2 ** (circuit.width - len(fault.wires))


@given(narrow_circuits, st.data())
def test_proposition_7a(circuit, data):
    """Any 2^n - 2^(n-k) + 1 distinct vectors are complete, k being the widest gate's size."""
    n, k = circuit.width, max(gate_sizes(circuit))
    built = constructions.any_beyond_share(circuit)
    for tests in (built, data.draw(vectors_among(n, len(built)))):
        assert len(set(tests)) == bounds(circuit)["a"] == 2**n - 2 ** (n - k) + 1
        assert complete(circuit, tests, "cell")


@given(large_circuits)
def test_proposition_7b(circuit):
    """One vector, and another for each fault that it leaves: (sum 2^k) - l + 1 at most."""
    tests = constructions.by_gates(circuit)
    patterns = sum(2 ** len(gate.wires) for gate in circuit.gates)
    assert len(tests) <= bounds(circuit)["b"] == patterns - len(circuit.gates) + 1
    assert complete(circuit, tests, "cell")


@given(narrow_circuits)
def test_proposition_7c_and_the_iterated_bound(circuit):
    """Some vector covers l - floor(sum of 2^-k over the covered faults) more, within the bounds."""
    inputs = every_vector(circuit.width)
    table = revsat.check(circuit, inputs, "cell").detections()
    left = [
        (Fraction(1, 2 ** len(fault.wires)), {inputs[i] for i in found})
        for fault, (_, found) in zip(revsat.list_faults(circuit, "cell"), table, strict=True)
    ]
    tests, covered = [], 0
    while left:
        promised = len(circuit.gates) - floor(covered)
        gains = Counter(vector for _, row in left for vector in row)
        # The poorest vector that keeps the promise tries the bounds hardest.
        tests.append(min((v for v in inputs if gains[v] >= promised), key=gains.get))
        covered += sum(weight for weight, row in left if tests[-1] in row)
        left = [(weight, row) for weight, row in left if tests[-1] not in row]
    widest_first = sorted((len(gate.wires) for gate in circuit.gates), reverse=True)
    part_c = sum(ceil(2**k / i) for i, k in enumerate(widest_first, 1))
    assert len(tests) <= bounds(circuit)["iterated"] <= bounds(circuit)["c"] == part_c
    assert complete(circuit, tests, "cell")
