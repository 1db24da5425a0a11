"""Shots, against every allotment over Qiskit's chances."""

import math
from itertools import combinations

import numpy as np
import pytest

import revsat
from revsat.engines.shots import cheaper, fewest_shots, reached
from revsat.engines.shots.allotment import allotted
from revsat.faults.models.by_name import QUANTUM
from revsat.faults.problem import Problem

pytest.importorskip("qiskit")
from tests import quantum_oracle as oracle

VECTORS = oracle.every_vector(4)


def problem_of(quantum, models=QUANTUM):
    return Problem(revsat.from_qiskit(quantum), models)


@pytest.mark.parametrize("seed", range(6))
def test_the_total_is_the_least_for_any_vectors(seed):
    quantum, confidence = oracle.random_circuit(seed), [0.6, 0.9][seed % 2]
    chosen = np.random.default_rng(seed).permutation(16)[:3]
    table = oracle.chances(quantum)[:, chosen]
    shots = fewest_shots(problem_of(quantum), [VECTORS[i] for i in chosen], confidence, math.inf)
    assert (shots.fewest, sum(shots.counts)) == (True, oracle.least_total(table, confidence))
    escapes = ((1 - table[table.any(axis=1)]) ** shots.counts).prod(axis=1)
    assert confidence <= shots.confidence <= 1 - escapes.max() + 1e-11
    assert shots.confidence == pytest.approx(1 - escapes.max(), abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_the_total_is_the_least_for_any_table(seed):
    rng = np.random.default_rng(seed)
    table = rng.uniform(0.1, 0.7, (6, 3)) * (rng.random((6, 3)) < 0.6)
    table = table[table.any(axis=1)]
    counts, fewest = allotted(table, 0.9, math.inf)
    assert (fewest, counts.sum()) == (True, oracle.least_total(table, 0.9))
    assert ((1 - table) ** counts).prod(axis=1).max() <= 0.1


@pytest.mark.parametrize(("confidence", "shots"), [(0.5, 1), (0.75, 2), (0.75 + 1e-15, 3)])
def test_an_exact_tie_is_enough_and_a_hair_more_is_not(confidence, shots):
    circuit = revsat.loads("OPENQASM 3;\nqubit q;\nh q;\nh q;\n", "qasm3")
    assert fewest_shots(Problem(circuit, QUANTUM), ["0"], confidence, math.inf).counts == (shots,)


def test_the_solvers_tolerance_decides_nothing():
    table, confidence = np.array([[0.5, 0], [0, 0.5]]), 0.75 + 1e-12
    assert allotted(table, confidence, math.inf)[0].tolist() == [3, 3]


def test_a_tiny_chance_takes_billions_of_shots():
    table = np.array([[2e-9, 0], [0, 0.5], [1e-9, 3e-9]])
    counts, _ = allotted(table, 0.99, math.inf)
    assert ((1 - table) ** counts).prod(axis=1).max() <= 1 - 0.99
    assert counts.sum() == pytest.approx(math.log(100) * (1 / 2e-9 + 0.5 / 3e-9), rel=1e-5)


def test_too_few_shots_reach_less():
    problem = Problem(revsat.load("specs/circuits/adder.qasm"), QUANTUM)
    assert reached(problem, ["0000"], [29]) < 0.99 <= reached(problem, ["0000"], [30])


@pytest.mark.parametrize("seed", range(6))
def test_the_smallest_set_is_one_with_the_fewest_shots(seed):
    quantum = oracle.random_circuit(seed, styles=oracle.STYLES[1:4])
    table = oracle.chances(quantum)
    table = table[table.any(axis=1)]
    result = revsat.minimize(quantum, QUANTUM, confidence=0.8, jobs=1, time_limit=600)
    sets = (table[:, chosen] for chosen in combinations(range(16), len(result.vectors)))
    best = min(oracle.least_total(t, 0.8) for t in sets if t.any(axis=1).all())
    assert (result.minimal, sum(result.shots)) == (True, best)


def test_a_cheaper_set_keeps_the_faults_of_other_models_and_the_constants():
    quantum = oracle.random_circuit(3, wires=5, styles=[oracle.roots_of_not])
    circuit = revsat.from_qiskit(quantum)
    circuit = revsat.minimize(circuit, constant={circuit.wires[0]: 1}, method="greedy").circuit
    problem = Problem(circuit, ["stuck-at", QUANTUM], hold_constants=True)
    given = [vector for vector in oracle.every_vector(5) if vector[0] == "1"][:3]
    found = problem.allowed(cheaper(problem, given, 0.99, math.inf))
    assert len(found) == len(given)
    assert set(problem.missed(found)) <= set(problem.missed(given))
    before, after = (sum(fewest_shots(problem, v, 0.99, math.inf).counts) for v in (given, found))
    assert after < before


def test_a_cheaper_subset_has_only_vectors_that_were_given():
    problem = problem_of(oracle.random_circuit(1, styles=[oracle.roots_of_not]))
    given = VECTORS[3::2]
    assert set(cheaper(problem, given[:3], 0.99, math.inf, among=given)) <= set(given)
