import json
import math
import pickle
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import revsat
from revsat.circuit.vectors import differ
from revsat.engines.testability import classifier
from revsat.faults import simulators
from revsat.formats import Tests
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
        patch.setattr(classifier.Classifier, "by_chance", lambda *_: iter(()))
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


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@given(circuit=SMALL, model=st.sampled_from(MODELS), data=st.data())
def test_a_row_detects_only_on_the_outputs_that_it_shows(monkeypatch, flags, circuit, model, data):
    monkeypatch.setattr(simulators, "COMPILED", data.draw(st.sampled_from([0, math.inf])))
    assume(circuit.width > 1)
    never = [flags["ignore_garbage"] and garbage for garbage in circuit.garbage]
    assume(not all(never))
    oracle = Oracle(circuit, model, **flags)
    vectors = data.draw(st.lists(st.sampled_from(oracle.allowed), min_size=1, max_size=5))
    hidden = [data.draw(st.sets(st.integers(0, circuit.width - 1))) for _ in vectors]
    hidden[0].add(never.index(False))
    responses = [
        "".join("X" if wire in wires or never[wire] else bit for wire, bit in enumerate(output))
        for output, wires in zip(circuit.run(vectors), hidden, strict=True)
    ]
    tests = Tests(tuple(vectors), tuple(responses), tuple(range(len(vectors))), "t")
    every_answer = replace(circuit, garbage=(True,) * circuit.width)
    expected = {
        fault.name: tuple(
            row
            for row, output in enumerate(revsat.inject(circuit, fault, vectors))
            if differ(output, responses[row])
        )
        for fault in revsat.list_faults(every_answer, model, ignore_garbage=True)
    }
    coverage = revsat.check(circuit, tests, model, **flags)
    assert dict(coverage.detections()) == expected
    missed = {name for name, rows in expected.items() if not rows}
    assert {*coverage.undetected, *coverage.untestable} == missed
    assert model == "cell" or set(coverage.untestable) == oracle.untestable

    result = revsat.compact(circuit, tests, model, **flags)
    needs = [set(rows) for rows in expected.values() if rows]
    subsets = (set(c) for size in range(6) for c in combinations(range(len(vectors)), size))
    assert len(result.vectors) == next(len(s) for s in subsets if all(s & need for need in needs))
    kept = set(zip(result.vectors, result.responses, strict=True))
    assert all(any((vectors[row], responses[row]) in kept for row in need) for need in needs)
    assert not result.covers_multiple_faults or "X" not in "".join(result.responses)


def test_a_result_keeps_its_names_in_another_process():
    result = revsat.minimize(revsat.Circuit("ab"), constant={"b": 1}, jobs=1)
    assert pickle.loads(pickle.dumps(result)).untestable == ("output b stuck-at-1",)
    assert replace(result, seconds=0).untestable == result.untestable == ("output b stuck-at-1",)
