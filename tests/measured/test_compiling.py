import pytest

from revsat.circuit.measured import Op, fires
from revsat.logic.bits import integers_of, words_of
from revsat.logic.cubes import FALSE
from revsat.measured.compiling import compiled
from tests.circuit.test_measured import and_then_measure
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
    assert {at: value(x) for at, x in built.resets.items() if value(x)} == shots.dirty
    assert set(built.rests) <= resting


def test_a_correction_reads_what_was_measured():
    built = compiled(and_then_measure(corrected=True))
    *operands, outcome = built.fires[2]
    assert built.merger.flip(FALSE, operands) == built.measured[0]
    assert (outcome, built.outputs[3]) == (2 * 5, FALSE)
