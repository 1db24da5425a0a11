"""Qiskit as the oracle: its simulator, its two exporters and its two importers."""

from math import pi

import pytest
from hypothesis import given, settings

from revsat.circuit import Circuit, Fredkin, Toffoli
from revsat.errors import InputError, RevsatWarning
from revsat.formats import as_circuit, dumps, from_qiskit, loads, to_qiskit
from revsat.strategies import circuits

pytest.importorskip("qiskit")

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier, Parameter
from qiskit.circuit.library import CSwapGate, HGate, PauliEvolutionGate, SwapGate, XGate
from qiskit.quantum_info import Operator, SparsePauliOp

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
controlled_circuits = circuits(min_wires=5, max_gates=5, kinds=["toffoli", "fredkin"])


def assert_same_function(circuit, quantum):
    """Each input reaches our output with amplitude 1. Qiskit has qubit 0 least significant."""
    matrix = Operator(quantum).data
    inputs = [f"{number:0{circuit.width}b}"[::-1] for number in range(1 << circuit.width)]
    amplitudes = [matrix[int(out[::-1], 2), i] for i, out in enumerate(circuit.run(inputs))]
    assert amplitudes == pytest.approx([1] * len(inputs))


@given(controlled_circuits)
def test_a_quantum_circuit_and_both_its_exports_are_the_same_gates(circuit):
    quantum = to_qiskit(circuit)
    assert_same_function(circuit, quantum)
    assert as_circuit(quantum) == circuit
    assert loads(qasm2.dumps(quantum)).gates == circuit.gates
    assert loads(qasm3.dumps(quantum)).gates == circuit.gates


@settings(max_examples=15)
@given(controlled_circuits)
def test_qiskit_loads_our_openqasm_2(circuit):
    for load in (qasm2.loads, QuantumCircuit.from_qasm_str):
        quantum = load(dumps(circuit, "qasm2"))
        assert from_qiskit(quantum).gates == circuit.gates
    assert_same_function(circuit, quantum)


@settings(max_examples=15)
@given(controlled_circuits)
def test_qiskit_loads_our_openqasm_3(circuit):
    pytest.importorskip("qiskit_qasm3_import")
    quantum = qasm3.loads(dumps(circuit, "qasm3"))
    assert_same_function(circuit, quantum)
    assert from_qiskit(quantum).gates == circuit.gates


def test_our_definition_of_a_wide_gate_is_exact():
    circuit = Circuit("abcdefg", [Toffoli((0, 1, 2, 3, 4, 6), 5, {1})])
    assert_same_function(circuit, qasm2.loads(dumps(circuit, "qasm2")))


@pytest.mark.parametrize("exporter", [qasm2, qasm3])
def test_renamed_and_quantum_definitions_are_one_gate_each(exporter):
    quantum = QuantumCircuit(6)
    for controls in ([0, 1, 2], [0, 1, 2, 3], [4, 3, 2, 1, 0]):
        quantum.mcx(controls, 5, ctrl_state=2)
    quantum.append(CSwapGate().control(1, ctrl_state=0, annotated=False), range(4))
    quantum.append(SwapGate().control(2, annotated=False), range(4))
    circuit = loads(exporter.dumps(quantum))
    assert len(circuit.gates) == 5
    assert circuit == from_qiskit(quantum)
    assert_same_function(circuit, quantum)


def test_a_swap_too_wide_to_simulate_is_one_gate():
    circuit = Circuit([f"q[{i}]" for i in range(17)], [Fredkin(tuple(range(15)), (15, 16), {3})])
    with pytest.warns(RevsatWarning, match="its name was trusted"):
        assert loads(qasm3.dumps(to_qiskit(circuit))) == circuit


def test_composite_gates_expand_whatever_their_name():
    part = QuantumCircuit(2, name="cx")
    part.x(0)
    part.cx(0, 1)
    modifiers = [ControlModifier(1, 0), InverseModifier(), ControlModifier(1, 1)]
    quantum = QuantumCircuit(QuantumRegister(3, "b"), QuantumRegister(1, "a"))
    quantum.append(part.to_instruction(), [3, 0])
    quantum.append(AnnotatedOperation(part.to_gate(), modifiers), [1, 0, 2, 3])
    quantum.append(XGate().control(2, ctrl_state=1, annotated=True), [0, 1, 2])
    circuit = from_qiskit(quantum.measure_all(inplace=False))
    assert circuit.wires == ("b[0]", "b[1]", "b[2]", "a[0]")
    assert len(circuit.gates) == 5
    assert_same_function(circuit, quantum)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda q: q.h(0), "instruction 2: h is not a classical gate"),
        (lambda q: q.append(HGate().control(2, annotated=False), [0, 1, 2]), "h is not"),
        (lambda q: q.rx(Parameter("t"), 0), "t is no number"),
        (lambda q: (q.h(1), q.measure(1, 0), q.h(1)), "measured at instruction 3"),
        (lambda q: q.while_loop((0, 1), q.copy(), q.qubits, q.clbits), "not a reversible gate"),
    ],
)
def test_refusals(spoil, cause):
    quantum = QuantumCircuit(3, 1)
    quantum.x(0)
    spoil(quantum)
    with pytest.raises(InputError, match=cause):
        from_qiskit(quantum)


def alone(gate):
    quantum = QuantumCircuit(gate.num_qubits)
    quantum.append(gate, quantum.qubits)
    return quantum


def test_an_evolution_is_read_as_it_is_and_not_as_its_product_formula():
    def evolved(terms, time):
        return from_qiskit(alone(PauliEvolutionGate(SparsePauliOp(terms), time))).gates

    with pytest.raises(InputError, match="not a classical"):
        evolved(["X", "Z"], pi / 2)
    assert evolved(["X", "Y"], pi / 8**0.5) == (Toffoli((), 0),)
    assert len(evolved(["I" * 11 + "X", "X" + "I" * 11], pi / 2)) == 2
    with pytest.raises(InputError, match="do not commute"):
        evolved(["I" * 11 + "X", "I" * 11 + "Z"], pi / 2)


def test_a_gate_may_be_named_clifford():
    part = QuantumCircuit(1, name="clifford")
    part.x(0)
    assert from_qiskit(alone(part.to_gate())).gates == (Toffoli((), 0),)


def test_a_controlled_gate_is_read_once_its_parameters_are_bound():
    part = QuantumCircuit(1)
    part.rx(Parameter("t"), 0)
    quantum = alone(part.to_gate().control(1, annotated=False))
    assert from_qiskit(quantum.assign_parameters([pi])).run(["00", "10"]) == ["00", "11"]
    with pytest.raises(InputError, match="t is no number"):
        from_qiskit(quantum)


def test_a_layout_says_where_the_ancillas_are():
    quantum = QuantumCircuit(QuantumRegister(2), AncillaRegister(1))
    quantum.cx(0, 2)
    quantum.cx(2, 1)
    quantum.cx(0, 2)
    line = [[a, b] for a in range(6) for b in range(6) if abs(a - b) == 1]
    routed = transpile(quantum, coupling_map=line, initial_layout=[4, 0, 2], seed_transpiler=1)
    circuit = from_qiskit(routed)
    assert circuit.constants == (None, 0, 0, 0, None, 0)
    (output,) = circuit.run(["000010"])
    assert {wire for wire, _, _ in circuit.promises} == {w for w in range(6) if output[w] == "0"}
