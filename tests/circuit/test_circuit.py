from itertools import product

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat.circuit import Circuit, Toffoli
from revsat.circuit.vectors import every_assignment, sliced, unsliced
from revsat.errors import InputError
from revsat.faults.injection import faulty_output
from revsat.strategies import circuits

CHAIN = Circuit(
    tuple("abcd"), (Toffoli((0,), 1), Toffoli((0, 1), 2), Toffoli((), 3), Toffoli((3,), 0))
)


def inputs(circuit):
    return ["".join(bits) for bits in product("01", repeat=circuit.width)]


@given(circuits())
def test_sliced_simulation_equals_one_vector_at_a_time(circuit):
    vectors = inputs(circuit)
    outputs = circuit.run(vectors)
    assert outputs == [faulty_output(circuit, [], vector) for vector in vectors]
    assert sorted(outputs) == vectors
    assert circuit.run([]) == []


@given(circuits())
def test_running_backwards_and_the_inverse_undo_the_circuit(circuit):
    vectors = inputs(circuit)
    assert circuit.run(circuit.run(vectors), backwards=True) == vectors
    assert (circuit + circuit.inverse()).run(vectors) == vectors


def test_levels_and_edges_of_a_small_circuit():
    assert (CHAIN.levels, CHAIN.depth) == ((1, 2, 1, 3), 3)
    edges = {(a, b): wires for a, b, wires in CHAIN.graph().edges(data="wires")}
    assert edges == {(0, 1): [0, 1], (1, 3): [0], (2, 3): [3]}
    assert CHAIN.subcircuit(0, 1).gates == (CHAIN.gates[0], CHAIN.gates[2])
    assert Circuit(("a",)).depth == 0


@given(circuits())
def test_levels_are_the_generations_of_the_graph(circuit):
    generations = list(networkx.topological_generations(circuit.graph()))
    assert circuit.depth == len(generations)
    levels = {gate: level for level, gates in enumerate(generations, 1) for gate in gates}
    assert levels == dict(enumerate(circuit.levels))


@given(circuits(), st.data())
def test_subcircuits_compose_to_the_whole(circuit, data):
    cut = data.draw(st.integers(0, circuit.depth))
    front, back = circuit.subcircuit(0, cut), circuit.subcircuit(cut, circuit.depth)
    assert (front.depth, back.depth) == (cut, circuit.depth - cut)
    assert len(front.gates) + len(back.gates) == len(circuit.gates)
    assert back.run(front.run(inputs(circuit))) == circuit.run(inputs(circuit))


def test_parts_and_the_inverse_keep_their_gates_lines():
    circuit = Circuit(CHAIN.wires, CHAIN.gates, lines=[5, 6, 7, 9])
    assert list(circuit.subcircuit(1, 3).lines) == [6, 9]
    assert list(circuit.inverse().lines) == [9, 7, 6, 5]


def test_concatenation_joins_wires_by_name():
    first = Circuit(("a", "b"), (Toffoli((0,), 1),), constants=(None, 0), garbage=(True, True))
    second = Circuit(("c", "b"), (Toffoli((1,), 0),), constants=(1, 1))
    joined = first + second
    assert joined.wires == ("a", "b", "c")
    assert joined.run(["100", "001"]) == ["111", "001"]
    assert (joined.constants, joined.garbage) == ((None, 0, 1), (True, False, False))
    with pytest.raises(TypeError):
        first + 1


def test_bit_slices():
    assert sliced(["10", "11", "00"], 2) == [0b011, 0b010]
    assert unsliced([~0b011, 0b010], 3) == ["00", "01", "10"]
    assert unsliced(every_assignment(3), 8) == [f"{lane:03b}"[::-1] for lane in range(8)]


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Circuit(()), "1 to 100,000 wires"),
        (lambda: Circuit(("a", "a")), "name of its own"),
        (lambda: Circuit((0, 1)), "as a string"),
        (lambda: Circuit(("a",), (Toffoli((0,), 1),)), "gate 1 is on wire 1"),
        (lambda: Circuit(("a",), ("t1 a",)), "gate 1 is no Toffoli"),
        (lambda: Circuit(("a",), constants=(2,)), "constants needs"),
        (lambda: Circuit(("a",), garbage=(True, True)), "garbage needs"),
        (lambda: Circuit(("a",), lines=[1]), "lines needs"),
        (lambda: CHAIN.subcircuit(2, 1), "levels must rise"),
        (lambda: CHAIN.subcircuit(0, 4), "from 0 to 3"),
        (lambda: CHAIN.run("0000"), "list of vectors"),
        (lambda: CHAIN.run(["0000", "000"]), "vector 2 has 3 bits"),
        (lambda: CHAIN.run(["0_10"]), "string of 0 and 1"),
        (lambda: CHAIN.run([5]), "string of 0 and 1"),
    ],
)
def test_bad_arguments_are_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
