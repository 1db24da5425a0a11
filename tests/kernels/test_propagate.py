"""Fault simulation with unobserved outputs, against real injection and the plain simulation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat.faults import simulators
from revsat.faults.injection import faulty_output
from revsat.faults.problem import Faults, Problem
from revsat.faults.propagation import output_errors
from revsat.kernels import propagator
from revsat.logic.bits import bits_of, strings_of, unpacked
from revsat.logic.inputs import every_vector, held_inputs, random_vectors
from revsat.strategies import circuits
from tests.oracle import MODELS

EACH_WAY = pytest.mark.parametrize("way", range(3), ids=["by fault", "by vector", "by output"])


def force(patch, way):
    costs = [0 if each == way else 1 for each in range(3)]
    patch.setattr(propagator.Propagator, "_costs", lambda *_: costs)


def swapped(circuit):
    def effect(state):
        state[0], state[1] = state[1], state[0] | state[1]

    return [revsat.Fault(f"at {at}", at, at, effect) for at in range(len(circuit.gates) + 1)]


@EACH_WAY
@given(
    circuit=circuits(2, 4, 6, annotated=True),
    models=st.lists(
        st.sampled_from([*MODELS, revsat.Model("own", swapped)]), min_size=1, max_size=2
    ),
    hold=st.booleans(),
)
def test_flips_are_seen_just_when_the_injected_fault_is(way, circuit, models, hold):
    problem = Problem(replace(circuit, garbage=(True, *circuit.garbage[1:])), models, hold, True)
    faults = np.random.default_rng(0).permutation(problem.count)[:150]
    task = problem.exact_task(faults)
    vectors = strings_of(every_vector(task.held))
    good = problem.seen(circuit.run(vectors))
    expected = [
        np.not_equal(problem.seen([faulty_output(circuit, [fault], v) for v in vectors]), good)
        for fault in map(problem.fault, faults.tolist())
    ]
    with pytest.MonkeyPatch.context() as patch:
        force(patch, way)
        met = unpacked(task.met(bits_of(vectors, circuit.width)), len(vectors))
    assert met.tolist() == [row.tolist() for row in expected]
    errors = task.propagator().errors(bits_of(vectors, circuit.width))
    plain = output_errors(problem.signals, problem.trace(vectors), Faults(problem, faults))
    assert not len(faults) or np.array_equal(errors, next(plain)[problem.observed])


@EACH_WAY
@pytest.mark.parametrize(
    ("model", "gates", "count"),
    [("stuck-at", 900, 70), ("cell", 60, 5), ("missing-run", 90, 3), ("missing-gate", 40, 1100)],
)
def test_many_lanes_of_faults_and_vectors_agree_with_the_plain_simulation(
    way, model, gates, count, monkeypatch
):
    garbage, constants = (
        [wire > (35 if way == 2 else 2) for wire in range(40)],
        [0, 1, *[None] * 38],
    )
    circuit = replace(revsat.random_circuit(40, gates), garbage=garbage, constants=constants)
    problem = Problem(circuit, model, True, True)
    vectors = random_vectors(held_inputs(problem.held, 40), count, np.random.default_rng(0))
    faults, answers = np.arange(problem.count), []
    force(monkeypatch, way)
    monkeypatch.setattr(simulators, "_FLIPS", 1 << 17)
    for threshold in 0, np.inf:
        monkeypatch.setattr(simulators, "COMPILED", threshold)
        rows = problem.detections(faults, problem.trace(strings_of(vectors)))
        answers.append((rows.tolist(), problem.missed(strings_of(vectors)).tolist()))
    assert answers[0] == answers[1]
    assert 0 < len(answers[0][1]) < problem.count
