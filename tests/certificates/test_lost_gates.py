"""Certificates for missing-quantum-gate, against Qiskit's state vectors with each gate removed."""

from dataclasses import replace
from itertools import combinations
from math import pi
from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CCXGate, CSXGate, XGate
from qiskit.quantum_info import Operator

import revsat
from revsat.certificates.making.certifier import BoundProver
from revsat.certificates.verifier import chances
from revsat.certificates.verifier.completeness import fingerprint
from revsat.certificates.verifier.document import Certificate, Clique, Sampling
from revsat.certificates.verifier.subject import QUANTUM, Subject
from revsat.engines.findings import Bound
from tests.certificates.certificate_tools import ROUNDS

pytestmark = pytest.mark.filterwarnings("ignore::revsat.RevsatWarning")


def drawn(random):
    quantum = QuantumCircuit(4)
    for kind in random.choices(range(6), k=3):
        a, b, c = random.sample(range(4), 3)
        if kind == 0:
            quantum.compose(CCXGate().definition, [a, b, c], inplace=True)
        elif kind == 1:
            quantum.h(c), quantum.ccz(a, b, c, ctrl_state=1), quantum.cz(c, a), quantum.h(c)
        elif kind == 2:
            quantum.csx(b, c), quantum.cx(a, b), quantum.append(CSXGate().inverse(), [b, c])
            quantum.cx(a, b), quantum.csx(a, c)
        elif kind == 3:
            quantum.crx(angle := random.uniform(0.2, 3), a, b), quantum.crx(pi - angle, a, b)
        elif kind == 4:
            quantum.cswap(a, b, c), quantum.t(a)
        else:
            quantum.h(a), quantum.h(b), quantum.cx(a, b), quantum.h(a), quantum.h(b)
    return quantum


def true_chances(quantum):
    """By removed gate and input, the chance of a wrong response."""
    width, right, rows = quantum.num_qubits, abs(Operator(quantum).data).argmax(axis=0), []
    for index in range(len(quantum.data)):
        faulty = quantum.copy()
        del faulty.data[index]
        rows.append(1 - abs(Operator(faulty).data[right, range(1 << width)]) ** 2)
    return np.where(np.array(rows) < 1e-12, 0, rows)


def certificate(circuit, table, inputs, shots, confidence):
    vectors = tuple(f"{each:0{circuit.width}b}"[::-1] for each in inputs)
    missed = tuple(np.flatnonzero(~table[:, inputs].any(axis=1)).tolist())
    subject = Subject(circuit, [QUANTUM], False, False)
    return Certificate(
        *(fingerprint(subject), (QUANTUM,), False, False, len(table)),
        *(vectors, tuple(circuit.run(vectors)), missed, (), 0, Clique(())),
        sampling=Sampling(tuple(shots), confidence),
    )


@pytest.mark.parametrize("seed", range(ROUNDS // 5))
def test_only_true_claims_of_completeness_shots_and_bound_pass(seed, tried):
    random = Random(seed)
    quantum = drawn(random)
    circuit, table = revsat.from_qiskit(quantum), true_chances(quantum)
    testable = table.any(axis=1)
    sets = (list(each) for size in range(1, 5) for each in combinations(range(16), size))
    inputs = next(each for each in sets if table[testable][:, each].any(axis=1).all())
    shots = [random.randint(1, 9) for _ in inputs]
    reached = 1 - float(((1 - table[testable][:, inputs]) ** shots).prod(axis=1).max())

    honest = certificate(circuit, table, inputs, shots, reached - 1e-7)
    found = revsat.verify(circuit, honest)
    assert (found.valid, found.shots, found.confidence) == (True, tuple(shots), reached - 1e-7)
    if reached < 1 - 1e-9:
        found = revsat.verify(circuit, certificate(circuit, table, inputs, shots, reached + 1e-9))
        assert (found.valid, found.confidence) == (False, None) and "below" in found.reason
    for few in combinations(inputs, len(inputs) - 1):
        found = revsat.verify(circuit, certificate(circuit, table, list(few), shots[1:], 0.0))
        assert not found.complete and "untestable, but a vector detects it" in found.reason

    boast = Bound(len(inputs) + 1, "ilp", "", np.flatnonzero(testable))
    prover = BoundProver(Subject(circuit, [QUANTUM], False, False), boast)
    prover.run(lambda: False)
    minimal = replace(honest, lower_bound=prover.best.bound, proof=prover.best.proof)
    assert revsat.verify(circuit, minimal).minimal
    tried["false claims about lost gates"] += 1 + len(inputs)


def two_turns(angle):
    quantum = QuantumCircuit(1)
    quantum.rx(angle, 0), quantum.rx(pi - angle, 0)
    return quantum


@pytest.mark.parametrize(
    ("shots", "confidence", "valid"),
    [([2], 0.75, True), ([2], 0.75 + 1e-13, False), ([0], 0.0, False), ([2, 2], 0.5, False)],
)
def test_an_exact_tie_is_decided_exactly(shots, confidence, valid):
    quantum = two_turns(pi / 2)
    circuit = revsat.from_qiskit(quantum)
    claims = certificate(circuit, true_chances(quantum), [0], shots, confidence)
    assert revsat.verify(circuit, claims).valid == valid


def test_a_chance_near_to_rounding_is_refused():
    with pytest.raises(revsat.InputError, match="too near to rounding"):
        chances.losses(revsat.from_qiskit(two_turns(2e-5)))


def test_controls_that_guard_a_whole_block_cost_nothing():
    quantum = QuantumCircuit(41)
    quantum.append(XGate().control(40, ctrl_state=5), range(41))
    quantum.t(0)
    wide, phase = sorted(chances.losses(revsat.from_qiskit(quantum)), key=lambda x: -len(x.guards))
    assert wide.guards == {wire: int(wire in (0, 2)) for wire in range(40)}
    assert (wide.chances.tolist(), phase.chances.any()) == ([1, 1], False)


def reshaped(**changes):
    def change(blocks):
        def changed(shape):
            return replace(shape, **{name: f(getattr(shape, name)) for name, f in changes.items()})

        return [block._replace(shape=changed(block.shape)) for block in blocks]

    return change


@pytest.mark.parametrize(
    "change",
    [
        lambda blocks: blocks[:-1],
        lambda blocks: [*blocks, blocks[-1]],
        lambda blocks: blocks[::-1],
        lambda blocks: [block._replace(start=0) for block in blocks],
        lambda blocks: [block._replace(wires=block.wires[::-1]) for block in blocks],
        reshaped(gates=lambda gates: ()),
        reshaped(steps=lambda steps: tuple(step.inverse() for step in steps)),
        reshaped(after=lambda bases: (((0, 1), (1, 0)),) * len(bases)),
    ],
)
def test_the_proposed_blocks_are_not_trusted(monkeypatch, change):
    quantum = CCXGate().definition.copy()
    quantum.cx(2, 0), quantum.t(0)
    circuit = revsat.from_qiskit(quantum)
    proposed = list(chances.blocks(circuit))
    assert len(chances.losses(circuit)) == 17
    monkeypatch.setattr(chances, "blocks", lambda _: change(proposed))
    with pytest.raises(revsat.InputError, match="do not make this circuit"):
        chances.losses(circuit)


def test_a_block_must_act_as_the_gates_that_it_is_said_to_make(monkeypatch):
    circuit = revsat.from_qiskit(two_turns(1.0))
    proposed = reshaped(gates=lambda gates: ())(chances.blocks(circuit))
    proposed = [block._replace(start=0) for block in proposed]
    idle = replace(circuit, gates=(), lines=(), written=replace(circuit.written, classical=()))
    assert idle.written
    monkeypatch.setattr(chances, "blocks", lambda _: proposed)
    with pytest.raises(revsat.InputError, match="do not make this circuit"):
        chances.losses(idle)
