import random
from itertools import combinations, permutations

import pytest

from revsat.circuit import Toffoli
from revsat.errors import InputError
from revsat.faults.injection import faulty_output
from revsat.paper.libraries import complete_set, defeating_circuit, missed_fault, shortfall


def every_vector(wires):
    return [f"{number:0{wires}b}" for number in range(2**wires)]


def assert_defeated(library, wires, vectors):
    circuit = defeating_circuit(library, wires, vectors)
    assert circuit.width == wires
    controls = {"C": {1}, "NCT": {0, 1, 2}, "U": range(wires)}[library]
    for gate in set(circuit.gates):
        assert isinstance(gate, Toffoli) and not gate.negative and len(gate.controls) in controls
    fault = missed_fault(circuit, vectors)
    assert len({response[fault.wires[0]] for response in circuit.run(vectors)}) <= 1
    for vector in vectors[:4]:
        assert faulty_output(circuit, [fault], vector) == faulty_output(circuit, [], vector)


def wire_functions(library, wires):
    """Every truth table that some circuit of the library puts on a wire, by exhaustive search."""
    sizes = [2] if library == "C" else [1, 2, 3]
    gates = [pins for size in sizes for pins in permutations(range(wires), size)]
    vectors = every_vector(wires)
    everywhere = frozenset(vectors)
    todo = [tuple(frozenset(v for v in vectors if v[wire] == "1") for wire in range(wires))]
    seen = set(todo)
    for state in todo:
        for *controls, target in gates:
            flipped = state[target] ^ everywhere.intersection(*(state[c] for c in controls))
            after = (*state[:target], flipped, *state[target + 1 :])
            if after not in seen:
                seen.add(after)
                todo.append(after)
    return {ones for state in seen for ones in state}


@pytest.mark.parametrize("wires", [1, 2, 3])
@pytest.mark.parametrize("library", ["C", "NCT", "U"])
def test_every_set_on_few_wires_is_judged_as_by_exhaustive_search(library, wires):
    vectors = every_vector(wires)
    if library == "U":
        functions = [set(half) for half in combinations(vectors, len(vectors) // 2)]
    else:
        functions = wire_functions(library, wires)
    complete = []
    for size in range(len(vectors) + 1):
        for tests in combinations(vectors, size):
            if all(0 < len(ones.intersection(tests)) < size for ones in functions):
                assert defeating_circuit(library, wires, tests) is None
                complete.append(set(tests))
            else:
                assert_defeated(library, wires, tests)
    smallest = complete_set(library, wires)
    assert set(smallest) in complete
    assert len(smallest) == len(complete[0])


@pytest.mark.parametrize("wires", range(4, 11))
@pytest.mark.parametrize("library", ["NCT", "U"])
def test_half_of_all_vectors_are_defeated(library, wires):
    rng = random.Random(wires)
    for _ in range(max(1, 2000 >> wires + 1)):
        assert_defeated(library, wires, rng.sample(every_vector(wires), 2 ** (wires - 1)))


@pytest.mark.parametrize("library", ["NCT", "U"])
def test_a_set_for_cnot_gates_is_defeated_on_many_wires(library):
    vectors = complete_set("C", 100)
    assert shortfall("C", 100, vectors) is None
    assert_defeated(library, 100, vectors)


@pytest.mark.parametrize("library", ["C", "NCT", "U"])
def test_as_many_vectors_as_wires_are_defeated_at_any_width(library):
    rng = random.Random(0)
    assert_defeated(library, 400, [f"{rng.getrandbits(400):0400b}" for _ in range(400)])


def test_repeated_vectors_count_once():
    assert "the set has 4" in shortfall("nct", 3, ["000", "001", "010", "100", "100"])


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: complete_set("MCT", 3), "choose C, NCT or U"),
        (lambda: complete_set("C", 0), "1 to 100,000 wires"),
        (lambda: complete_set("U", 21), r"any 2\^20 \+ 1 distinct vectors"),
        (lambda: complete_set("C", 4472), "a single 1"),
        (lambda: defeating_circuit("C", 3, ["01"]), "has 2 bits"),
        (lambda: defeating_circuit("NCT", 400, complete_set("C", 400)), "the set fails"),
    ],
)
def test_bad_arguments_and_jobs_past_a_limit_are_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
