"""Section 5: the ILP, circuit decomposition and compaction."""

from itertools import combinations

from hypothesis import given

import revsat
from revsat.strategies import circuits
from specs.paper import complete, complete_set, detecting, every_vector, narrow_circuits, seeds


def smallest_subset(circuit, tests):
    rows = [set(detecting(circuit, fault, tests)) for fault in revsat.list_faults(circuit)]
    subsets = (chosen for size in range(len(tests) + 1) for chosen in combinations(tests, size))
    return next(chosen for chosen in subsets if all(row.intersection(chosen) for row in rows))


def test_the_ilp_example():
    circuit = revsat.Circuit("abc", [revsat.Toffoli([0], 1), revsat.Toffoli([1], 2)])
    assert complete(circuit, ["000", "010", "111"])
    assert len(revsat.minimize(circuit, method="ilp", jobs=1).vectors) == 3


@given(circuits(min_wires=3, max_wires=4, max_gates=10))
def test_the_ilp_gives_a_minimal_set(circuit):
    tests = revsat.minimize(circuit, method="ilp", time_limit=120, jobs=1).vectors
    assert complete(circuit, tests)
    assert len(tests) == len(smallest_subset(circuit, every_vector(circuit.width)))


@given(circuits(min_wires=6, max_wires=12, min_gates=5, max_gates=12, kinds=["nct"]))
def test_decomposition_gives_a_complete_set(circuit):
    """Also where no gate touches some wire, which the paper's algorithm leaves untested."""
    tests = revsat.minimize(circuit, method="decompose", max_wires=4, jobs=1).vectors
    assert all(detecting(circuit, fault, tests) for fault in revsat.list_faults(circuit))


@given(narrow_circuits, seeds)
def test_compaction_gives_the_smallest_complete_subset(circuit, seed):
    tests = complete_set(circuit, seed)
    kept = revsat.compact(circuit, tests).vectors
    assert set(kept) <= set(tests)
    assert complete(circuit, kept)
    assert len(kept) == len(smallest_subset(circuit, tests))
