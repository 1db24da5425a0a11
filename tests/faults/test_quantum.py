"""The missing-quantum-gate model, against Qiskit's state vectors."""

import csv
from itertools import combinations

import numpy as np
import pytest

import revsat
from revsat.circuit.vectors import sliced
from revsat.faults.models.by_name import QUANTUM
from revsat.faults.problem import Problem
from revsat.logic.bits import unpacked, words_of
from revsat.logic.cubes import Cubes
from revsat.logic.netlist import Probes

qiskit = pytest.importorskip("qiskit")
from tests import quantum_oracle as oracle  # noqa: E402

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\n'


def smallest(table):
    rows, inputs = table[table.any(axis=1)] > 0, range(table.shape[1])
    sets = (chosen for size in inputs for chosen in combinations(inputs, size))
    return len(next(chosen for chosen in sets if rows[:, chosen].any(axis=1).all()))


def assert_chances(quantum):
    wanted = oracle.chances(quantum)
    problem = Problem(revsat.from_qiskit(quantum), QUANTUM)
    vectors, faults = oracle.every_vector(quantum.num_qubits), np.arange(problem.count)
    trace = problem.trace(vectors)
    found = problem.lists[0].chances(faults, trace)
    assert found.shape == wanted.shape
    assert (found <= wanted + 1e-11).all() and (found > wanted - 1e-9).all()
    assert (unpacked(problem.detections(faults, trace), len(vectors)) == (wanted > 0)).all()

    probes = Probes(problem.signals.netlist)
    cubes = Cubes.of([problem.condition(fault, probes) for fault in range(problem.count)])
    values = probes.netlist().simulate(sliced(vectors, quantum.num_qubits), len(vectors))
    assert (unpacked(cubes.met(words_of(values, len(vectors))), len(vectors)) == (wanted > 0)).all()


@pytest.mark.parametrize("seed", range(12))
def test_each_chance_is_that_of_the_circuit_without_the_gate(seed):
    assert_chances(oracle.random_circuit(seed))


@pytest.mark.parametrize("level", range(4))
def test_the_chances_of_transpiled_circuits(level):
    quantum = oracle.random_circuit(level, blocks=2, styles=[oracle.clifford_t, oracle.classical])
    basis = ["rz", "sx", "x", "cx"]
    assert_chances(
        qiskit.transpile(quantum, basis_gates=basis, optimization_level=level, seed_transpiler=0)
    )


@pytest.mark.parametrize("method", ["auto", "sat", "ilp"])
@pytest.mark.parametrize("seed", range(4))
def test_the_minimum_and_the_untestable_gates_with_a_constant(seed, method):
    quantum = oracle.random_circuit(seed, blocks=4)
    wire = revsat.from_qiskit(quantum).wires[0]
    for constant, table in ((None, np.s_[:]), ({wire: 0}, np.s_[:, ::2])):
        table = oracle.chances(quantum)[table]
        result = revsat.minimize(quantum, QUANTUM, constant=constant, method=method, jobs=1)
        assert (result.minimal, len(result.vectors)) == (True, smallest(table))
        never = np.flatnonzero(~table.any(axis=1))
        assert result.untestable == tuple(f"quantum gate {i + 1} missing" for i in never)


@pytest.mark.parametrize("name", ["adder4", "mixed-gates"])
def test_on_a_classical_circuit_it_is_missing_gate(name):
    circuit = revsat.load(f"specs/circuits/{name}.real")
    vectors = revsat.minimize(circuit, "stuck-at", method="greedy").vectors
    ours, theirs = (revsat.check(circuit, vectors, m) for m in (QUANTUM, "missing-gate"))
    assert list(ours.detections()) == [(f"quantum {n}", v) for n, v in theirs.detections()]
    result = revsat.minimize(circuit, QUANTUM, jobs=1)
    assert len(result.vectors) == len(revsat.minimize(circuit, "missing-gate", jobs=1).vectors)
    assert (set(result.shots), result.confidence) == ({1}, 1)


def test_gates_too_wide_for_a_matrix():
    quantum = qiskit.QuantumCircuit(31)
    quantum.h(30)
    quantum.append(qiskit.circuit.library.ZGate().control(30, annotated=True), range(31))
    quantum.h(30)
    quantum.mcp(0.3, list(range(30)), 30)
    result = revsat.minimize(quantum, QUANTUM, jobs=1)
    assert [vector[:30] for vector in result.vectors] == ["1" * 30]
    assert result.untestable == ("quantum gate 4 missing",)


def test_faults_are_named_by_their_lines():
    circuit = revsat.loads(HEADER + "x q[0];\n\nt q[1];\n", "qasm2")
    assert revsat.minimize(circuit, QUANTUM).untestable == ("quantum gate 2 (line 6) missing",)


def test_a_circuit_with_no_gate_needs_no_vector():
    result = revsat.minimize(revsat.Circuit(["a"]), QUANTUM)
    assert (result.vectors, result.shots, result.minimal) == ((), (), True)


def test_a_chance_that_may_be_rounding_is_refused():
    circuit = revsat.loads(HEADER + "h q[0];\nrz(1e-5) q[0];\nrz(-1e-5) q[0];\nh q[0];\n", "qasm2")
    with pytest.raises(revsat.InputError, match=r"gate 2 \(line 5\).*cannot tell from rounding"):
        revsat.minimize(circuit, QUANTUM)


def test_what_cannot_serve_the_model_refuses_by_name():
    circuit = revsat.load("specs/circuits/adder.qasm")
    missed = revsat.check(circuit, ["0000"], QUANTUM).missed
    for job in (
        lambda: revsat.minimize(circuit, QUANTUM, garbage="a"),
        lambda: revsat.inject(circuit, missed[:1], ["0000"]),
        lambda: revsat.diagnose(circuit, ["0000"], ["0001"], QUANTUM),
        lambda: revsat.minimize(circuit, revsat.Model(QUANTUM, lambda _: [])),
    ):
        with pytest.raises(revsat.InputError, match=QUANTUM):
            job()


def test_the_reference_minima(reference, corpus):
    with (reference / "quantum.tsv").open() as file:
        rows = list(csv.DictReader((line for line in file if line[0] != "#"), delimiter="\t"))
    for row in [row for row in rows if row["minimum"] != "-"][::4]:
        result = revsat.minimize(corpus.parent / row["circuit"], QUANTUM, jobs=1, time_limit=600)
        found = result.minimal, len(result.untestable), len(result.vectors)
        assert found == (True, int(row["untestable"]), int(row["minimum"])), row["circuit"]
