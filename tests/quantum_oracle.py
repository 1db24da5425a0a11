"""Circuits of quantum gates, and the chances of their faults by Qiskit, which shares no code."""

import math
import random
from itertools import count, product

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import SXdgGate, SXGate
from qiskit.quantum_info import Operator


def clifford_t(circuit, a, b, c, rng):
    toffoli = QuantumCircuit(3)
    toffoli.ccx(0, 1, 2)
    circuit.compose(toffoli.decompose(), [a, b, c], inplace=True)


def roots_of_not(circuit, a, b, c, rng):
    circuit.append(SXGate().control(), [b, c])
    circuit.cx(a, b)
    circuit.append(SXdgGate().control(), [b, c])
    if rng.random() < 0.5:
        circuit.cx(a, b)
    circuit.append(SXGate().control(), [a, c])


def between_hadamards(circuit, a, b, c, rng):
    circuit.h(c)
    circuit.ccz(a, b, c)
    circuit.x(a)
    circuit.cz(a, c)
    circuit.h(c)


def uneven_turns(circuit, a, b, c, rng):
    angle = rng.uniform(0.5, 2.5)
    circuit.crx(angle, a, c)
    circuit.cz(b, a)
    circuit.crx(math.pi - angle, a, c)


def turned_basis(circuit, a, b, c, rng):
    """The chance of the middle gates differs from one pattern to another."""
    angle = rng.uniform(0.4, 1.2)
    circuit.ry(angle, c)
    circuit.cx(a, c)
    circuit.cx(b, c)
    circuit.s(c)
    circuit.sdg(c)
    circuit.cx(a, c)
    circuit.cx(b, c)
    circuit.ry(-angle, c)


def classical(circuit, a, b, c, rng):
    rng.choice([lambda: circuit.cswap(a, b, c), lambda: circuit.ccx(a, b, c, ctrl_state=1)])()
    circuit.y(a)
    circuit.t(b)


STYLES = [clifford_t, roots_of_not, between_hadamards, uneven_turns, turned_basis, classical]


def random_circuit(seed, wires=4, blocks=3, styles=STYLES):
    rng, circuit = random.Random(seed), QuantumCircuit(wires)
    for _ in range(blocks):
        rng.choice(styles)(circuit, *rng.sample(range(wires), 3), rng)
    return circuit


def without(circuit, index):
    faulty = circuit.copy()
    del faulty.data[index]
    return faulty


def every_vector(wires):
    """In the order of Qiskit's basis states."""
    return [f"{number:0{wires}b}"[::-1] for number in range(1 << wires)]


def chances(circuit):
    """For each gate and each input, the chance of a wrong response once that gate is removed."""
    steps = []
    for step in circuit.data:
        alone = circuit.copy_empty_like()
        alone.append(step)
        steps.append(Operator(alone).data)

    def response(gates):
        state = np.eye(1 << circuit.num_qubits)
        for gate in gates:
            state = gate @ state
        return abs(state) ** 2

    right = response(steps).round()
    table = [
        1 - (response(steps[:i] + steps[i + 1 :]) * right).sum(axis=0) for i in range(len(steps))
    ]
    return np.array(table).round(12)


def least_total(table, confidence):
    """The fewest shots for these columns, by trying every allotment."""
    table = np.unique(table[table.any(axis=1)], axis=0)
    for total in count(table.shape[1]):
        for others in product(range(1, total + 1), repeat=table.shape[1] - 1):
            shots = np.array([total - sum(others), *others])
            if shots[0] > 0 and (((1 - table) ** shots).prod(axis=1) <= 1 - confidence).all():
                return total
    raise AssertionError
