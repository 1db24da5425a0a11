"""The responses of faulty circuits, against real injection and against the plain simulation."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import revsat
from revsat.faults import propagation
from revsat.faults.injection import faulty_output
from revsat.faults.problem import Faults, Problem
from revsat.logic.bits import bits_of, strings_of, unpacked
from revsat.logic.inputs import held_inputs, random_vectors
from revsat.strategies import circuits
from tests.oracle import MODELS


def errors_of(problem, faults, vectors, long):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(propagation, "_LONG", long)
        patch.setattr(propagation, "_MANY", 0)
        patch.setattr(propagation, "_THIN", 0)
        return np.concatenate(
            [*propagation.output_errors(problem.signals, problem.trace(vectors), faults)], axis=1
        )


def drawn(width, count):
    return strings_of(random_vectors(held_inputs({}, width), count, np.random.default_rng(0)))


@given(circuits(max_wires=4, max_gates=6), st.sampled_from(MODELS))
def test_the_errors_are_those_of_real_injection(circuit, model):
    problem, vectors = Problem(circuit, model), drawn(circuit.width, 5)
    faults = Faults(problem, range(min(problem.count, 200)))
    assume(faults)
    errors, good = errors_of(problem, faults, vectors, 0), circuit.run(vectors)
    for place, fault in enumerate(faults):
        bad = [faulty_output(circuit, [fault], vector) for vector in vectors]
        expected = bits_of(bad, circuit.width) ^ bits_of(good, circuit.width)
        assert unpacked(errors[:, place], 5).T.tolist() == expected.tolist()


@pytest.mark.parametrize("count", [1, 64, 150, 1100])
@pytest.mark.parametrize("model", ["stuck-at", "missing-gate", "bridging"])
def test_faults_in_any_order_and_lanes_across_rows_agree_with_the_plain_simulation(model, count):
    problem = Problem(revsat.random_circuit(9, 120), model)
    faults = Faults(problem, np.random.default_rng(0).permutation(problem.count)[:101])
    compiled, plain = (errors_of(problem, faults, drawn(9, count), long) for long in (0, np.inf))
    assert plain.any()
    assert np.array_equal(compiled, plain)
