import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat.engines.testability import classifier
from revsat.strategies import circuits
from tests.oracle import FLAGS, MODELS, Oracle, flag_id

CASES = Path(__file__).parents[1] / "formats" / "circuits" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
SMALL = circuits(max_wires=4, max_gates=5, annotated=True)


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@pytest.mark.parametrize("model", MODELS)
@given(circuit=SMALL, data=st.data())
def test_coverage_equals_real_fault_injection(model, flags, circuit, data):
    oracle = Oracle(circuit, model, **flags)
    vectors = data.draw(st.lists(st.sampled_from(oracle.allowed), max_size=5))
    coverage = revsat.check(circuit, vectors, model, **flags)
    assert set(coverage.undetected) == oracle.undetected(vectors)
    assert set(coverage.untestable) == oracle.untestable
    assert coverage.complete == (not oracle.undetected(vectors))
    assert coverage.detected == sum(
        not tests.isdisjoint(vectors) for tests in oracle.tests.values()
    )
    assert dict(coverage.detections()) == {
        name: tuple(i for i, vector in enumerate(vectors) if vector in tests)
        for name, tests in oracle.tests.items()
    }


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@given(circuit=SMALL, model=st.sampled_from(MODELS))
def test_sat_alone_finds_the_untestable_faults(flags, circuit, model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(classifier.Classifier, "by_chance", lambda _: iter(()))
        patch.setattr(classifier, "_FEW_INPUTS", -1)
        coverage = revsat.check(circuit, [], model, **flags)
    assert set(coverage.untestable) == Oracle(circuit, model, **flags).untestable
    assert coverage.undecided == 0


@pytest.mark.parametrize(
    ("name", "key", "flag"),
    [
        (name, key, flag)
        for name, expected in EXPECTED.items()
        for key, flag in [
            ("untestable_with_held_constants", "hold_constants"),
            ("untestable_with_garbage_ignored", "ignore_garbage"),
        ]
        if key in expected
    ],
)
def test_the_untestable_counts_of_the_cases(name, key, flag):
    assert len(revsat.minimize(CASES / name, **{flag: True}).untestable) == EXPECTED[name][key]


def test_a_vector_that_breaks_a_held_constant_names_the_wire():
    circuit = revsat.Circuit(("a", "zero"), constants=(None, 0))
    with pytest.raises(revsat.InputError, match="vector 2 sets wire zero to 1"):
        revsat.check(circuit, ["10", "11"], hold_constants=True)


@pytest.mark.parametrize("vectors", [["0"], ["012"], "010", [10], [None]])
def test_malformed_vectors_are_refused(vectors):
    with pytest.raises(revsat.InputError, match="vector"):
        revsat.check(revsat.random_circuit(3, 4), vectors)
