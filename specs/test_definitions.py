"""Section 2 and the opening of Section 3: gates, levels, faults and what reversibility gives."""

from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat.strategies import circuits, faults, gates, vectors
from specs.paper import at_level, before_gate, every_vector, large_circuits


@given(circuits(min_wires=7, max_wires=24, min_gates=5, max_gates=30, kinds=["nct"]), st.data())
def test_an_nct_gate_inverts_its_target_when_all_its_controls_are_1(circuit, data):
    for vector in data.draw(vectors(circuit, min_size=4)):
        bits = [bit == "1" for bit in vector]
        for gate in circuit.gates:
            if all(bits[wire] for wire in gate.controls):
                bits[gate.target] = not bits[gate.target]
        assert circuit.run([vector]) == ["".join("01"[bit] for bit in bits)]


@given(gates(6))
def test_every_gate_is_a_bijection(gate):
    assert sorted(revsat.Circuit("abcdef", [gate]).run(every_vector(6))) == every_vector(6)


@given(large_circuits, st.data())
def test_subcircuits_compose_to_the_circuit(circuit, data):
    inputs = data.draw(vectors(circuit, min_size=1))
    level = data.draw(st.integers(0, circuit.depth))
    rest = circuit.subcircuit(level, circuit.depth)
    assert circuit.depth <= len(circuit.gates)
    assert rest.run(at_level(circuit, level, inputs)) == circuit.run(inputs)


@given(large_circuits, st.data())
def test_controllability(circuit, data):
    """There is a vector that gives any desired state at any level."""
    states = data.draw(vectors(circuit, min_size=1))
    level = data.draw(st.integers(0, circuit.depth))
    inputs = circuit.subcircuit(0, level).run(states, backwards=True)
    assert at_level(circuit, level, inputs) == states


@given(large_circuits, st.data())
def test_observability(circuit, data):
    """Any change to an intermediate state changes the output."""
    states = data.draw(vectors(circuit, min_size=2))
    rest = circuit.subcircuit(data.draw(st.integers(0, circuit.depth)), circuit.depth)
    assert len(set(rest.run(states))) == len(set(states))


@given(large_circuits, st.data())
def test_a_stuck_at_fault_fixes_the_value_of_a_wire(circuit, data):
    inputs, fault = data.draw(vectors(circuit, min_size=4)), data.draw(faults(circuit))
    [wire], value = fault.wires, fault.name[-1]
    fixed = [s[:wire] + value + s[wire + 1 :] for s in before_gate(circuit, fault.start, inputs)]
    rest = revsat.Circuit(circuit.wires, circuit.gates[fault.start :])
    assert revsat.inject(circuit, fault, inputs) == rest.run(fixed)


@given(gates(5), st.data())
def test_a_cell_fault_changes_a_gates_answer_to_one_pattern(gate, data):
    circuit, inputs = revsat.Circuit("abcde", [gate]), every_vector(5)
    fault = data.draw(faults(circuit, "cell"))
    pattern = fault.name.partition("=")[2]
    answers = zip(inputs, circuit.run(inputs), revsat.inject(circuit, fault, inputs), strict=True)
    for vector, right, answer in answers:
        wrong = {wire for wire in range(5) if right[wire] != answer[wire]}
        assert wrong <= set(gate.wires)
        assert bool(wrong) == ("".join(vector[wire] for wire in gate.wires) == pattern)
