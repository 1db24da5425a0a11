from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat.circuit import Fredkin, Peres, TableGate, Toffoli
from revsat.errors import InputError
from revsat.strategies import gates

STATES = list(product((0, 1), repeat=5))


def by_definition(gate, bits):
    """What the gate does, said with `if` rather than with masks."""
    bits = list(bits)
    if isinstance(gate, TableGate):
        image = gate.table[sum(bits[wire] * 2**pin for pin, wire in enumerate(gate.wires))]
        for wire in gate.wires:
            image, bits[wire] = divmod(image, 2)
    elif isinstance(gate, Peres):
        if bits[gate.control]:  # it counts up, or down if inverted
            count = bits[gate.middle] + 2 * bits[gate.target] + (-1 if gate.inverted else 1)
            bits[gate.target], bits[gate.middle] = divmod(count % 4, 2)
    elif all(bits[wire] == (0 if wire in gate.negative else 1) for wire in gate.controls):
        if isinstance(gate, Toffoli):
            bits[gate.target] = 1 - bits[gate.target]
        else:
            a, b = gate.targets
            bits[a], bits[b] = bits[b], bits[a]
    return bits


def applied(cascade, bits):
    state = list(bits)
    for gate in cascade:
        gate.apply(state)
    return [value & 1 for value in state]


@pytest.mark.parametrize("kind", ["toffoli", "fredkin", "peres", "table"])
@given(data=st.data())
def test_a_gate_its_cascade_and_its_inverse_follow_the_definition(kind, data):
    gate = data.draw(gates(5, [kind]))
    assert all(isinstance(part, Toffoli) for part in gate.toffolis())
    for bits in STATES:
        expected = by_definition(gate, bits)
        assert applied([gate], bits) == expected
        assert applied(gate.toffolis(), bits) == expected
        assert applied([gate.inverse()], expected) == list(bits)


@given(gates(5))
def test_a_gate_runs_on_arrays_and_leaves_the_given_ones_alone(gate):
    inputs = np.array(STATES, dtype=bool)
    state = list(inputs.T)
    gate.apply(state)
    assert np.array(state).T.tolist() == [by_definition(gate, bits) for bits in STATES]
    assert inputs.tolist() == [list(bits) for bits in STATES]


@given(gates(5), st.permutations(range(5)))
def test_a_moved_gate_does_the_same_on_its_new_wires(gate, moved):
    for bits in STATES:
        after = applied([gate.on(moved)], bits)
        assert [after[wire] for wire in moved] == by_definition(gate, [bits[w] for w in moved])


def test_every_table_on_two_wires_is_synthesized():
    for table in permutations(range(4)):
        gate = TableGate((3, 1), table)
        assert all(applied(gate.toffolis(), bits) == by_definition(gate, bits) for bits in STATES)


def test_gates_given_lists_are_equal_to_those_given_tuples():
    assert {Toffoli([0, 1], 2, [1])} == {Toffoli((0, 1), 2, frozenset({1}))}
    assert {Fredkin([0], [1, 2])} == {Fredkin((0,), (1, 2))}


@pytest.mark.parametrize(
    ("kind", "arguments", "cause"),
    [
        (Toffoli, ((0, 1), 1), "used twice"),
        (Toffoli, ((-1,), 1), "numbered from 0"),
        (Toffoli, ((0,), 1, {2}), "among its controls"),
        (Fredkin, ((), (1, 1)), "used twice"),
        (Fredkin, ((0,), (1, 2, 3)), "two targets"),
        (Peres, (0, 1, 0), "used twice"),
        (TableGate, ((0,), (0, 0)), "each of 0 to 1 once"),
        (TableGate, ((), (0,)), "1 to 10 pins"),
        (TableGate, (range(11), range(2048)), "1 to 10 pins"),
    ],
)
def test_a_malformed_gate_is_refused(kind, arguments, cause):
    with pytest.raises(InputError, match=cause):
        kind(*arguments)
