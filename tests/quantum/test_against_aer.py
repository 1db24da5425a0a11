"""Random measured circuits, against Qiskit Aer: their responses and their phases.

Each qubit starts entangled with a twin, so one shot shows what happens to every input that its
measurements leave possible.
"""

import cmath
from math import pi
from random import Random

import pytest

from revsat.circuit import MeasuredCircuit
from revsat.circuit.measured import Op
from revsat.formats import from_qiskit, loads

pytest.importorskip("qiskit_aer")

from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.classical import expr
from qiskit_aer import AerSimulator

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

QUBITS, BITS = 4, 3
GATES = {"x": 1, "y": 1, "z": 1, "t": 1, "cx": 2, "cz": 2, "swap": 2, "cs": 2, "ccx": 3, "rccx": 3}


def condition(quantum, draw):
    register, (a, b) = quantum.cregs[0], draw.sample(quantum.clbits[:BITS], 2)
    return draw.choice(
        [
            (a, 1),
            (a, 0),
            (register, draw.randrange(4)),
            expr.not_equal(register, 1),
            expr.logic_or(a, expr.logic_not(b)),
            expr.bit_xor(a, b),
        ]
    )


def extend(quantum, draw, steps, depth=0):
    for _ in range(steps):
        kind, qubit, bit = draw.random(), draw.randrange(QUBITS), draw.randrange(BITS)
        if kind < 0.2:
            quantum.h(qubit)
            quantum.measure(qubit, bit)
            quantum.reset(qubit) if draw.random() < 0.5 else flip_back(quantum, qubit, bit)
        elif kind < 0.26:
            quantum.measure(qubit, bit)
        elif kind < 0.28:
            quantum.reset(qubit)
        elif kind < 0.5 and depth < 2:
            with quantum.if_test(condition(quantum, draw)) as otherwise:
                extend(quantum, draw, 2, depth + 1)
            if draw.random() < 0.5:
                with otherwise:
                    extend(quantum, draw, 1, depth + 1)
        else:
            name = draw.choice(list(GATES))
            getattr(quantum, name)(*draw.sample(range(QUBITS), GATES[name]))


def flip_back(quantum, qubit, bit):
    with quantum.if_test((quantum.clbits[bit], 1)):
        quantum.x(qubit)


def shot(quantum, seed):
    """For each input that is left, its output and its amplitude."""
    both = QuantumCircuit(2 * QUBITS)
    both.add_register(*quantum.cregs)
    for qubit in range(QUBITS):
        both.h(QUBITS + qubit)
        both.cx(QUBITS + qubit, qubit)
    both.compose(quantum, range(QUBITS), inplace=True)
    both = transpile(both, basis_gates=["u", "cx", "if_else"], optimization_level=0)
    both.save_statevector()
    result = AerSimulator(max_parallel_threads=1).run(both, shots=1, seed_simulator=seed).result()
    state = enumerate(result.get_statevector().data)
    return {i >> QUBITS: (i % (1 << QUBITS), value) for i, value in state if abs(value) > 1e-6}


def agrees(circuit, seen):
    """Whether some outcomes give these outputs, and these phases but for a common one."""
    measured = circuit.positions(lambda instruction: instruction.op is Op.HMR).tolist()
    count = 1 << len(measured)
    outcomes = {p: sum((k >> i & 1) << k for k in range(count)) for i, p in enumerate(measured)}
    ratios = [[] for _ in range(count)]
    for given, (output, amplitude) in seen.items():
        inputs = [-(given >> wire & 1) for wire in range(QUBITS)]
        shots = circuit.simulate(inputs, count, lambda position: outcomes.get(position, 0))
        for k in range(count):
            if output == sum((shots.wires[wire] >> k & 1) << wire for wire in range(QUBITS)):
                ratios[k].append(amplitude / cmath.rect(1, pi * shots.phase(k)))
    return any(len(r) == len(seen) and max(abs(x - r[0]) for x in r) < 1e-6 for r in ratios)


def drawn(seed):
    quantum = QuantumCircuit(QUBITS, BITS)
    for qubit in range(QUBITS):  # so that no reset declares a constant
        quantum.s(qubit)
    extend(quantum, Random(seed), 10)
    flip_back(quantum, 0, 0)
    return quantum


@pytest.mark.parametrize("seed", range(25))
def test_an_object_and_its_export_act_as_aer_has_them(seed):
    quantum = drawn(seed)
    seen = shot(quantum, seed)
    for circuit in (from_qiskit(quantum), loads(qasm3.dumps(quantum))):
        assert isinstance(circuit, MeasuredCircuit)
        assert agrees(circuit, seen)


def test_a_wrong_phase_or_response_would_be_noticed():
    quantum = QuantumCircuit(QUBITS, BITS)
    quantum.h(0)
    quantum.measure(0, 0)
    quantum.reset(0)
    seen = shot(quantum, 0)
    assert agrees(from_qiskit(quantum), seen)
    for spoil in (QuantumCircuit.t, QuantumCircuit.x):
        spoil(wrong := quantum.copy(), 1)
        assert not agrees(from_qiskit(wrong), seen)
