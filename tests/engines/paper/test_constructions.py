from collections import Counter

import pytest
from hypothesis import given

from revsat import limits
from revsat.circuit import Circuit, Toffoli, random_circuit
from revsat.engines.paper.constructions import any_beyond_share, any_majority, by_gates, by_levels
from revsat.errors import InputError
from revsat.faults.injection import faulty_output
from revsat.faults.problem import Problem
from revsat.paper.bounds import cell_bounds, stuck_at_bounds
from revsat.strategies import circuits

CONSTRUCTIONS = [
    (any_majority, "stuck-at", "a"),
    (by_levels, "stuck-at", "b"),
    (any_beyond_share, "cell", "a"),
    (by_gates, "cell", "b"),
]


def bounds(circuit, model):
    sizes = Counter(len(gate.wires) for gate in circuit.gates)
    if model == "cell":
        return cell_bounds(circuit.width, sizes)
    return stuck_at_bounds(circuit.width, circuit.depth, sizes)


@pytest.mark.parametrize(("construct", "model", "part"), CONSTRUCTIONS)
@given(circuit=circuits(max_wires=5, max_gates=8))
def test_every_injected_fault_shows_within_the_bound(construct, model, part, circuit):
    vectors = construct(circuit)
    assert len(set(vectors)) == len(vectors) <= bounds(circuit, model)[part]
    assert part == "b" or len(vectors) == bounds(circuit, model)[part]
    good = dict(zip(vectors, circuit.run(vectors), strict=True))
    problem = Problem(circuit, model)
    for fault in map(problem.fault, range(problem.count)):
        assert any(faulty_output(circuit, [fault], v) != good[v] for v in vectors), fault.name


@given(circuits())
def test_levels_gives_the_very_vectors_of_the_paper(circuit):
    zero = "0" * circuit.width
    expected = {zero}
    for level in range(circuit.depth + 1):
        front = circuit.subcircuit(0, level)
        inverted = front.run([zero])[0].translate(str.maketrans("01", "10"))
        expected.update(front.run([inverted], backwards=True))
    assert set(by_levels(circuit)) == expected


@pytest.mark.parametrize(("construct", "model"), [(by_levels, "stuck-at"), (by_gates, "cell")])
def test_a_long_wide_circuit_is_covered(construct, model):
    circuit = random_circuit(32, 1600)
    assert Problem(circuit, model).missed(construct(circuit)).size == 0


@pytest.mark.parametrize("construct", [any_majority, any_beyond_share, by_gates])
@pytest.mark.parametrize("width", [30, 20_000])
def test_too_many_vectors_are_refused(construct, width):
    gate = Toffoli(tuple(range(1, width)), 0)
    with pytest.raises(InputError, match=r"Proposition .. takes .* bits to write out"):
        construct(Circuit(tuple(map(str, range(width))), (gate,)))


@pytest.mark.parametrize("construct", [by_levels, by_gates])
def test_too_much_work_is_refused(construct, monkeypatch):
    monkeypatch.setattr(limits, "CONSTRUCTED_STEPS", 1000)
    with pytest.raises(InputError, match="1,000 steps"):
        construct(random_circuit(4, 100))
