from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat.circuit import Circuit, Toffoli, random_circuit
from revsat.engines.paper.decomposition import decompose
from revsat.engines.paper.decomposition.merging import PartialSet
from revsat.engines.paper.decomposition.partition import Part, partition
from revsat.engines.paper.decomposition.program import needed_patterns
from revsat.errors import InputError
from revsat.faults.injection import faulty_output
from revsat.faults.problem import Problem
from revsat.paper.bounds import cell_bounds, stuck_at_bounds
from revsat.strategies import circuits

MODELS = ["stuck-at", "cell"]


def on_wires(width, *gates):
    return Circuit(tuple(f"x{wire}" for wire in range(width)), gates)


def escapes(circuit, model, vectors):
    """The faults that change no output when they are really injected."""
    good = dict(zip(vectors, circuit.run(vectors), strict=True))
    problem = Problem(circuit, model)
    faults = map(problem.fault, range(problem.count))
    return [f.name for f in faults if all(faulty_output(circuit, [f], v) == good[v] for v in good)]


def partial_set(*vectors):
    tests = PartialSet(len(vectors[0]))
    signs = np.array([list(vector) for vector in vectors]).T
    tests.values, tests.known = signs == "1", signs != "X"
    return tests


@pytest.mark.parametrize("model", MODELS)
@given(circuit=circuits(max_wires=7), max_wires=st.integers(1, 6), seed=st.integers(-2, 2))
def test_every_injected_fault_shows(model, circuit, max_wires, seed):
    assert escapes(circuit, model, decompose(circuit, model, max_wires, seed)) == []


@pytest.mark.parametrize("model", MODELS)
@given(circuit=circuits(max_wires=9), max_wires=st.integers(1, 6))
def test_parts_keep_the_gates_in_order_and_only_a_lone_gate_is_too_wide(model, circuit, max_wires):
    parts = list(partition(circuit, model, max_wires))
    assert tuple(gate for part in parts for gate in part.gates) == circuit.gates
    assert all(len(part.wires) <= max_wires or len(part.gates) == 1 for part in parts)


@pytest.mark.parametrize("model", MODELS)
@given(circuit=circuits(max_wires=3, max_gates=6))
def test_a_single_sub_circuit_gets_a_minimal_set(model, circuit):
    size, problem = len(decompose(circuit, model)), Problem(circuit, model)
    every = ["".join(bits) for bits in product("01", repeat=circuit.width)]
    smaller = combinations(every, size - 1) if size else []
    assert all(problem.missed(vectors).size for vectors in smaller)


def test_idle_wires_are_tested():
    circuit = on_wires(20, Toffoli((3,), 4))
    vectors = decompose(circuit, "stuck-at")
    assert len(vectors) == 3  # what the CNOT needs alone
    assert escapes(circuit, "stuck-at", vectors) == []


def test_a_gate_too_wide_for_any_ilp_needs_only_two_or_three_vectors():
    circuit = on_wires(70, Toffoli(tuple(range(69)), 69))
    vectors = decompose(circuit, "stuck-at")
    assert len(vectors) <= 3
    assert escapes(circuit, "stuck-at", vectors) == []


def test_wide_cells_on_other_wires_share_their_vectors():
    circuit = on_wires(20, Toffoli(tuple(range(9)), 9), Toffoli(tuple(range(10, 19)), 19))
    vectors = decompose(circuit, "cell")
    assert len(vectors) == 1 << 10
    assert Problem(circuit, "cell").missed(vectors).size == 0


def test_the_ilp_has_a_pattern_for_each_vector_to_fit():
    tests = partial_set("X100", "X110", "X011")  # the paper's second sub-circuit
    wires = range(4)
    patterns = needed_patterns(
        Part(wires), "stuck-at", tests.seen_on(wires), np.random.default_rng(0)
    )
    assert sorted(f"{pattern:04b}"[::-1][1:] for pattern in patterns) == ["011", "100", "110"]


@pytest.mark.parametrize("patterns", [[0b00, 0b01], [0b01, 0b00]])
def test_merging_does_not_take_the_first_fit(patterns):
    tests = partial_set("XX", "0X")
    tests.merge([0, 1], np.array(patterns))
    assert tests.filled() == ["10", "00"]


def test_a_pattern_that_fits_no_vector_becomes_one_with_dont_cares():
    tests = partial_set("0X1", "0X0")
    tests.merge([0, 1], np.array([0b11]))
    assert tests.filled() == ["001", "000", "110"]
    assert tests.known[:, 2].tolist() == [True, True, False]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("width", [8, 32])
def test_the_papers_largest_circuits_stay_within_its_bounds(model, width):
    circuit = random_circuit(width, 1600)
    sizes = Counter(len(gate.wires) for gate in circuit.gates)
    bound = {
        "stuck-at": stuck_at_bounds(width, circuit.depth, sizes)["c"],
        "cell": cell_bounds(width, sizes)["iterated"],
    }
    vectors = decompose(circuit, model)
    assert Problem(circuit, model).missed(vectors).size == 0
    assert len(vectors) <= bound[model]


def test_a_seed_repeats_its_set_and_another_changes_it():
    circuit = random_circuit(12, 40)
    first, again, other = (decompose(circuit, "cell", seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("model", "max_wires", "message"),
    [
        ("bridging", 8, "only stuck-at and cell faults"),
        ("stuck-at", 0, "from 1 to 12, not"),
        ("stuck-at", 13, "from 1 to 12, not"),
        ("cell", 8, "gate 1 has 17 pins"),
    ],
)
def test_what_it_cannot_do_is_refused(model, max_wires, message):
    circuit = on_wires(17, Toffoli(tuple(range(16)), 16))
    with pytest.raises(InputError, match=message):
        revsat.minimize(circuit, model, method="decompose", max_wires=max_wires)


def test_a_set_too_large_to_hold_is_refused():
    with pytest.raises(InputError, match="4,096 vectors of 30,000 wires"):
        decompose(on_wires(30_000, Toffoli(tuple(range(11)), 11)), "cell")
