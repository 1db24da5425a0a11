"""Where the paper's statements stop. Z3 found the counterexamples with two faults."""

from itertools import combinations, permutations

import revsat
from revsat import Circuit, Toffoli
from revsat.paper.bounds import cell_bounds, stuck_at_bounds
from revsat.proofs.symbolic.replay import rewritten
from specs.paper import complete, detecting, every_vector, minimal_set

WIRES = ("x0", "x1", "x2", "x3")


def observed(circuit, faults, vectors):
    return revsat.inject(circuit, faults, vectors, ignore_garbage=True)


def test_proposition_1_fails_with_garbage_outputs():
    circuit = Circuit(WIRES[:3], [Toffoli([1, 2], 0)], garbage=[False, False, True])
    tests = ["000", "011", "111"]
    assert complete(circuit, tests)
    missed = revsat.check(circuit, tests, ignore_garbage=True).undetected
    assert missed == ("gate 1 wire x2 stuck-at-1",)
    assert observed(circuit, missed, tests) == observed(circuit, [], tests)


def test_proposition_2_fails_with_garbage_outputs():
    circuit = Circuit(WIRES[:3], [Toffoli([1, 2], 0)], garbage=[False, False, True])
    tests = ["001", "011", "110"]
    both = ["gate 1 wire x0 stuck-at-0", "gate 1 wire x2 stuck-at-1"]
    assert revsat.check(circuit, tests, ignore_garbage=True).complete
    assert observed(circuit, both, tests) == observed(circuit, [], tests)
    assert observed(circuit, both, ["010"]) != observed(circuit, [], ["010"])


def test_proposition_2_fails_with_constant_inputs():
    gates = [Toffoli([0, 1], 2), Toffoli([0, 3], 2)]
    circuit = Circuit(WIRES, gates, constants=[0, None, None, None])
    tests = ["0000", "0111"]
    both = ["gate 1 wire x0 stuck-at-1", "output x0 stuck-at-0"]
    assert revsat.check(circuit, tests, hold_constants=True).complete
    assert detecting(circuit, both, [*tests, "0001"]) == ["0001"]


def test_proposition_2_has_no_analogue_for_cell_faults():
    circuit = Circuit(WIRES[:3], [Toffoli([1], 0), Toffoli([0], 2)])
    tests = ["001", "010", "101", "110"]
    both = [rewritten(circuit, 0, [0, 1, 2, 3]), rewritten(circuit, 1, [3, 0, 2, 1])]
    assert complete(circuit, tests, "cell")
    assert detecting(circuit, both, [*tests, "000"]) == ["000"]


def test_proposition_6_needs_faulty_gates_that_may_be_irreversible():
    """A gate that stays reversible cannot be wrong on one pattern alone."""
    circuit, tests = Circuit(WIRES[:2], [Toffoli([0], 1)]), ["00", "01", "10"]
    reversible = [rewritten(circuit, 0, table) for table in permutations(range(4))]
    wrong = [fault for fault in reversible if detecting(circuit, fault, every_vector(2))]
    assert len(wrong) == 23
    assert all(detecting(circuit, fault, tests) for fault in wrong)
    assert not complete(circuit, tests, "cell")


def test_the_sets_of_propositions_3_and_7_can_outnumber_the_inputs():
    """So "a set of so many vectors" has to be read as "at most so many"."""
    stuck_at, cell = stuck_at_bounds(1, 2, {1: 2}), cell_bounds(1, {1: 2})
    assert min(stuck_at["b"], stuck_at["c"], cell["b"]) > len(every_vector(1))


def test_nct_circuits_on_three_wires_compute_odd_permutations():
    circuit, inputs = Circuit(WIRES[:3], [Toffoli([0, 1], 2)]), every_vector(3)
    moved = [a for a, b in zip(inputs, circuit.run(inputs), strict=True) if a != b]
    assert moved == ["110", "111"]


def test_a_circuit_of_three_wires_can_need_five_vectors():
    circuit = Circuit(WIRES[:3])
    for tests in combinations(every_vector(3), 4):
        if complete(circuit, tests):
            against = revsat.defeating_circuit("NCT", 3, tests)
            circuit += against + against.inverse()
    assert len(minimal_set(circuit)) == 5
