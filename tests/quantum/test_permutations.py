import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat.circuit import Circuit, Fredkin, Peres, TableGate, Toffoli
from revsat.quantum.permutations import gates_of
from revsat.strategies import circuits


def table(gates, pins):
    vectors = [f"{number:0{pins}b}"[::-1] for number in range(1 << pins)]
    outputs = Circuit(map(str, range(pins)), gates).run(vectors)
    return np.array([int(output[::-1], 2) for output in outputs])


@given(st.integers(1, 4).flatmap(lambda pins: st.permutations(range(1 << pins))))
def test_any_table_is_kept(images):
    pins = len(images).bit_length() - 1
    assert table(gates_of(np.array(images)), pins).tolist() == images


@given(circuits(max_wires=7, max_gates=4))
def test_the_function_of_a_few_gates_is_kept(circuit):
    images = table(circuit.gates, circuit.width)
    assert (table(gates_of(images), circuit.width) == images).all()


@pytest.mark.parametrize(
    "gates",
    [
        [],
        [Toffoli((0, 1, 4), 2, {1})],
        [Fredkin((0, 4), (1, 3), {4})],
        [Peres(4, 0, 2)],
        [Peres(1, 3, 2, True)],
        [Toffoli((0, 1), 2), Toffoli((2, 3), 4)],
        [Toffoli((0, 1), 2), Fredkin((), (0, 3))],
        [TableGate((1, 2, 4), (7, 1, 4, 3, 0, 2, 6, 5))],
    ],
)
def test_a_gate_with_a_name_gets_it(gates):
    found = gates_of(table(gates, 5))
    assert found == tuple(gates) or (
        len(found) == 2 and set(map(type, found)) == set(map(type, gates))
    )
