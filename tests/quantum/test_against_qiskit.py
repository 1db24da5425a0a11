"""Qiskit's Operator as the oracle for circuits in quantum gates."""

import random
from functools import reduce
from inspect import signature

import numpy as np
import pytest

from revsat.circuit import Circuit, Written, random_circuit
from revsat.errors import InputError, Note
from revsat.formats import from_qiskit, loads, to_qiskit
from revsat.quantum.blocks import blocks
from revsat.quantum.matrices import PLAIN

pytest.importorskip("qiskit")

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import ControlledGate, Gate, library
from qiskit.circuit.random import random_circuit as random_quantum
from qiskit.quantum_info import Clifford, Operator

from revsat.formats.circuits.common.gate_names import built_in
from revsat.formats.circuits.qiskit import write_as_written

pytestmark = pytest.mark.filterwarnings(
    "ignore::DeprecationWarning", "ignore::PendingDeprecationWarning", "ignore::revsat.errors.Note"
)

BASES = [
    ["h", "t", "tdg", "p", "cx"],
    ["rz", "sx", "x", "cx"],
    ["u", "cx"],
    ["rz", "sx", "x", "cz"],
    ["rz", "sx", "x", "ecr"],
    ["rx", "ry", "rxx"],
]
STANDARD = {
    name: gate
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate) and gate.num_qubits and name != "id"
}


def table(circuit):
    inputs = [f"{number:0{circuit.width}b}"[::-1] for number in range(1 << circuit.width)]
    return [int(output[::-1], 2) for output in circuit.run(inputs)]


def qiskits_table(quantum):
    """None if it is not classical."""
    sizes = abs(Operator(quantum).data)
    return sizes.argmax(axis=0).tolist() if sizes.max(axis=0).min() > 1 - 1e-9 else None


def alone(operation):
    quantum = QuantumCircuit(operation.num_qubits)
    quantum.append(operation, quantum.qubits)
    return quantum


def rebuilt(width, gates):
    """The gates in Qiskit, whether or not they are classical."""
    written = Written(tuple(gates), (), width, ())
    return write_as_written(Circuit(map(str, range(width)), written=written))


def classical(width, seed):
    rng, quantum = random.Random(seed), QuantumCircuit(width)
    for _ in range(6):
        *controls, target = rng.sample(range(width), rng.randint(2, width))
        if len(controls) == 2 and rng.random() < 0.4:
            quantum.cswap(*controls, target)
        else:
            quantum.mcx(controls, target, ctrl_state=rng.getrandbits(len(controls)))
    return quantum


@pytest.mark.parametrize("name", STANDARD)
def test_each_standard_gate_has_qiskits_matrix(name):
    known, angles = STANDARD[name], (0.3, -1.1, 2.5, 0.7)[: len(STANDARD[name].params)]
    gate = built_in(name, known.num_qubits, angles)
    assert Operator(rebuilt(known.num_qubits, [gate])) == Operator(known.base_class(*angles))


def test_quantinuums_gate_is_three_rotations():
    quantum = QuantumCircuit(2)
    for rotation, angle in [(quantum.rxx, 0.3), (quantum.ryy, -1.1), (quantum.rzz, 2.5)]:
        rotation(angle, 0, 1)
    assert np.allclose(built_in("Rxxyyzz", 2, (0.3, -1.1, 2.5)).matrix, Operator(quantum).data)


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("basis", BASES, ids="-".join)
def test_a_transpiled_circuit_keeps_its_function(basis, level):
    width = 3 + (level + BASES.index(basis)) % 3
    line = [[i + d, i + 1 - d] for i in range(width - 1) for d in (0, 1)] if level % 2 else None
    options = {"optimization_level": level, "seed_transpiler": 1}
    if "qubits_initially_zero" in signature(transpile).parameters:  # from Qiskit 1.3
        options["qubits_initially_zero"] = False
    quantum = classical(width, f"{basis}{level}")
    quantum = transpile(quantum, basis_gates=basis, coupling_map=line, **options)
    expected = qiskits_table(quantum)
    for circuit in (from_qiskit(quantum), loads(qasm2.dumps(quantum)), loads(qasm3.dumps(quantum))):
        assert table(circuit) == expected


@pytest.mark.parametrize("basis", BASES[1::2], ids="-".join)
def test_a_wide_optimised_circuit_keeps_its_function(basis):
    original, rng = random_circuit(30, 60), random.Random(0)
    quantum = transpile(
        to_qiskit(original), basis_gates=basis, optimization_level=3, seed_transpiler=1
    )
    vectors = [f"{rng.getrandbits(30):030b}" for _ in range(200)]
    assert from_qiskit(quantum).run(vectors) == original.run(vectors)


def test_a_random_circuit_loads_only_if_it_is_classical():
    rng, verdicts = random.Random(0), []
    for seed in range(150):
        quantum = random_quantum(3, rng.randint(1, 3), max_operands=3, seed=seed)
        if seed % 2:  # a superposition that may close again
            quantum = quantum.compose(random_quantum(3, 1, seed=-seed % 7)).compose(
                quantum.inverse()
            )
        verdicts.append(expected := qiskits_table(quantum))
        if expected is None:
            with pytest.raises(InputError, match="not a classical circuit"):
                from_qiskit(quantum)
        else:
            assert table(from_qiskit(quantum)) == expected
    assert 10 < verdicts.count(None) < 140


@pytest.mark.parametrize("basis", BASES[3:], ids="-".join)
def test_each_block_does_what_it_says(basis):
    quantum = transpile(classical(4, 0), basis_gates=basis, optimization_level=2, seed_transpiler=1)
    circuit = from_qiskit(quantum)
    assert Operator(write_as_written(circuit)).equiv(quantum)
    bases, made, taken = [PLAIN] * 4, [], []
    for shape, wires, positions, start in blocks(circuit):
        assert [step.on(wires) for step in shape.steps] == [
            circuit.written.gates[p] for p in positions
        ]
        assert (shape.before, start) == (tuple(bases[wire] for wire in wires), len(made))
        made += [gate.on(wires) for gate in shape.gates]
        taken += positions
        for wire, basis in zip(wires, shape.after, strict=True):
            bases[wire] = basis
    assert (bases, tuple(made)) == ([PLAIN] * 4, circuit.gates)
    assert sorted(taken) == list(range(len(circuit.written.gates)))
    for shape in {block.shape for block in blocks(circuit)}:
        pins = len(shape.before)
        before, after = (
            reduce(np.kron, map(np.array, b[::-1])) for b in (shape.before, shape.after)
        )
        seen = after.conj().T @ Operator(rebuilt(pins, shape.steps)).data @ before
        assert np.allclose(abs(seen), abs(Operator(rebuilt(pins, shape.gates)).data))


LIBRARY = {
    "permutation": lambda: library.PermutationGate([2, 0, 3, 1]),
    "dcx": library.DCXGate,
    "v-chain": lambda: library.MCXVChain(3),
    "dirty v-chain": lambda: library.MCXVChain(3, dirty_ancillas=True),
    "modular adder": lambda: library.ModularAdderGate(3),
    "multiplier": lambda: library.MultiplierGate(2, 2),
    "weighted adder": lambda: library.WeightedAdder(2, [1, 2]).to_gate(),
    "draper": lambda: library.DraperQFTAdder(3).to_gate(),
    "comparator": lambda: library.IntegerComparatorGate(3, 5),
    "many targets": lambda: library.MCMTGate(library.XGate(), 2, 2),
    "unitary": lambda: library.UnitaryGate(np.eye(8)[[7, 1, 4, 3, 0, 2, 6, 5]]),
    "clifford": lambda: Clifford(library.DCXGate()),
    "root": lambda: library.XGate().power(0.5, annotated=True).power(2),
}
NEWER = ("modular adder", "multiplier", "comparator", "many targets")


@pytest.mark.parametrize("name", LIBRARY)
def test_the_library(name):
    if name in NEWER and not hasattr(library, "IntegerComparatorGate"):
        pytest.skip("the gate needs Qiskit 2")
    quantum = alone(LIBRARY[name]())
    assert table(from_qiskit(quantum)) == qiskits_table(quantum)


def test_a_definition_wider_than_its_gate_is_refused():
    gate = Gate("odd", 2, [])
    gate.definition = QuantumCircuit(3)
    gate.definition.x(2)
    with pytest.raises(InputError, match="acts on 2 qubits, but its definition on 3"):
        from_qiskit(alone(gate))


@pytest.mark.parametrize("inner", ["global", "cu"])
def test_a_phase_counts_once_it_is_controlled(inner):
    part = QuantumCircuit(2, global_phase=np.pi).to_gate()
    operation = part if inner == "global" else library.CUGate(0, 0, 0, np.pi)
    controlled = operation.control(1, annotated=False)
    quantum = QuantumCircuit(3)
    quantum.h(0)
    quantum.append(controlled, range(3))
    quantum.h(0)
    assert isinstance(controlled, ControlledGate)
    assert table(from_qiskit(quantum)) == qiskits_table(quantum) != list(range(8))


def test_ancillas_are_constants_and_a_layout_is_announced():
    quantum = QuantumCircuit(QuantumRegister(2, "a"), AncillaRegister(1, "z"))
    quantum.ccx(0, 1, 2)
    assert from_qiskit(quantum).constants == (None, None, 0)
    with pytest.warns(Note) as said:
        from_qiskit(transpile(quantum, coupling_map=[[0, 1], [1, 2]], basis_gates=["u", "cx"]))
    assert any("physical qubits" in str(note.message) for note in said)


@pytest.mark.parametrize("name", ["3_17_13", "4gt10-v1_81", "hwb4_49"])
def test_public_circuits_in_clifford_and_t(corpus, name):
    path = corpus.parent / "quantum" / "ibm_qx_mapping" / f"{name}.qasm"
    text = path.read_text().replace("[16]", "[5]")
    assert table(loads(text)) == qiskits_table(qasm2.loads(text))
