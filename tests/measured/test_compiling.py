import pytest

from revsat.circuit import Toffoli
from revsat.circuit.measured import Builder, Instruction, Op, fires
from revsat.logic.bits import integers_of, words_of
from revsat.logic.cubes import FALSE
from revsat.measured.compiling import compiled
from tests.measured.measured_tools import every_shot, random_circuit


@pytest.mark.parametrize("seed", range(80))
def test_the_netlist_agrees_with_the_interpreter(seed):
    circuit = random_circuit(seed, steps=24, plain=True)
    inputs, outcomes, count = every_shot(circuit)
    ones, fired, pins, resting = (1 << count) - 1, [], [], set()

    def watch(position, gate, enabled, state):
        fired.append(fires(gate, enabled, state, ones))
        pins.extend(state[wire] for wire in gate.wires)
        if not any(state[wire] for wire in circuit.ancillas):
            resting.add(position)

    shots, built = circuit.simulate(inputs, count, outcomes.get, watch), compiled(circuit, True)
    read = [value for at, value in outcomes.items() if circuit.instruction(at).op is Op.HMR]
    values = built.merger.netlist().simulate([x & ones for x in inputs] + read, count)

    def value(literal):
        return values[literal >> 1] ^ ones * (literal & 1)

    assert [value(literal) for literal in built.outputs] == shots.wires
    assert [value(literal) for literal in built.pins.tolist()] == pins
    assert [x & ones for x in integers_of(built.fires.met(words_of(values, count)))] == fired
    assert set(built.rests) <= resting


def test_a_block_that_restores_its_wires_leaves_them_free_of_its_condition():
    builder = Builder()
    outer, inner = builder.new_bit(), builder.new_bit()
    builder.add(Instruction(Op.HMR, (2, outer)))
    builder.add(Instruction(Op.PUSH, condition=outer))
    builder.gate(Toffoli((0, 1), 2))
    builder.gate(Toffoli((2,), 0))
    builder.gate(Toffoli((2,), 0))
    builder.add(Instruction(Op.HMR, (2, inner)))
    builder.add(Instruction(Op.POP))
    built = compiled(builder.build("abt"))
    assert built.outputs == [*built.inputs[:2], FALSE]
    assert built.fires[0] == [*built.inputs[:2], 2 * 4]
