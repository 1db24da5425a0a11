from fractions import Fraction

import pytest

from revsat.circuit import Circuit, Fredkin, Labels, Peres, Toffoli
from revsat.circuit.measured import Builder, Instruction, Op
from revsat.circuit.registers import numbers, vector_of
from revsat.circuit.vectors import every_assignment, unsliced
from revsat.errors import InputError


def and_then_measure(corrected):
    builder = Builder()
    outcome = builder.new_bit()
    builder.gate(Toffoli((0, 1), 3))
    builder.gate(Toffoli((3,), 2))
    builder.add(Instruction(Op.HMR, (3, outcome)))
    if corrected:
        builder.add(Instruction(Op.TURN, controls=(0, 1), condition=outcome))
    return builder.build("abct", constants=[None, None, None, 0], ancillas=[3])


@pytest.mark.parametrize(("corrected", "turned"), [(True, 0), (False, 0b1000_1000 << 8)])
def test_a_measurement_kicks_the_phase_unless_it_is_corrected(corrected, turned):
    a, b, c, outcome = every_assignment(4)
    shots = and_then_measure(corrected).simulate([a, b, c, 0], 16, lambda _: outcome)
    assert (shots.wires, shots.turned(), shots.dirty) == ([a, b, c ^ a & b, 0], turned, {})


def test_gates_act_as_in_an_ordinary_circuit():
    gates = [Toffoli((0, 1, 2), 3, [1]), Fredkin((3,), (0, 1), [3]), Peres(2, 0, 1)]
    gates += [Fredkin((), (0, 3)), Toffoli((), 2)]
    builder, vectors = Builder(), unsliced(every_assignment(4), 16)
    for gate in gates:
        builder.gate(gate)
    assert builder.build("abcd").run(vectors) == Circuit("abcd", gates).run(vectors)


def test_turns_add_up_exactly_and_a_dirty_reset_is_reported():
    builder = Builder()
    for _ in range(7):
        builder.turn(Fraction(1, 4), [0])
    builder.turn(Fraction(1, 4), [0, 1], [1])
    builder.add(Instruction(Op.RESET, (1,)))
    shots = builder.build("ab").simulate(every_assignment(2), 4, lambda _: 0)
    assert [shots.phase(shot) for shot in range(4)] == [0, 0, 0, Fraction(7, 4)]
    assert (shots.turned(), shots.dirty) == (0b1000, {8: 0b1100})


def test_a_plain_measurement_gives_a_classical_control():
    builder = Builder()
    seen = builder.new_bit()
    builder.add(Instruction(Op.MEASURE, (0, seen)))
    builder.add(Instruction(Op.PUSH, controls=(seen,), negative=frozenset([seen])))
    builder.gate(Toffoli((), 1))
    builder.add(Instruction(Op.POP))
    assert builder.build("ab").run(["00", "10"]) == ["01", "10"]


def test_every_wire_is_in_one_register():
    labels = Labels(buses=(("outputbus", "sum", (3, 0)), ("inputbus", "x", (4, 3))))
    circuit = Circuit(["c", "q[10]", "q[9]", "u", "v"], labels=labels)
    assert circuit.registers == {"c": (0,), "q": (2, 1), "x": (4, 3)}
    assert numbers("11001", circuit.registers) == {"c": 1, "q": 2, "x": 1}
    assert vector_of({"q": 2, "x": 1}, circuit.registers, [1, 0, 0, 0, 0]) == "11001"
    with pytest.raises(InputError, match="q has 2 bits, so cannot hold a number of 3"):
        vector_of({"q": 4}, circuit.registers, circuit.constants)
