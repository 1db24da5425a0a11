"""Budgets, topping up, curves and causes, against real fault injection."""

import json
import random
import xml.etree.ElementTree as ET
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

import revsat
from revsat import limits
from revsat.cli.main import run
from revsat.coverage import curve
from revsat.engines.testability import classifier
from revsat.errors import InputError, RevsatWarning
from revsat.faults.injection import faulty_output
from revsat.portfolio.run import solve
from tests.measured import measured_tools
from tests.oracle import FLAGS, MODELS, Oracle, flag_id

ADDER = str(Path(__file__).parents[2] / "specs/circuits/full-adder.real")
BOTH = {"hold_constants": True, "ignore_garbage": True}


def drawn(seed):
    rng, circuit = random.Random(seed), revsat.random_circuit(4, 7, seed=seed)
    constants, garbage = [rng.randrange(2), None, None, None], [False, rng.random() < 0.5, True]
    return replace(circuit, constants=rng.sample(constants, 4), garbage=[*garbage, False])


def detected(oracle, vectors):
    return sum(not tests.isdisjoint(vectors) for tests in oracle.tests.values())


def most(oracle, size, among=None):
    among = among or oracle.allowed
    return max(detected(oracle, chosen) for chosen in combinations(among, min(size, len(among))))


def never_excited(circuit, model, vectors):
    good, faults = circuit.run(vectors), revsat.list_faults(circuit, model, ignore_garbage=True)
    return sum([faulty_output(circuit, [fault], v) for v in vectors] == good for fault in faults)


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@pytest.mark.parametrize("model", MODELS)
def test_the_best_few_and_the_fewest_added_are_those_of_brute_force(model, flags):
    seed = MODELS.index(model) * 4 + FLAGS.index(flags)
    circuit, rng = drawn(seed), random.Random(seed)
    oracle = Oracle(circuit, model, **flags)
    for size in 1, 2, 3:
        found = revsat.minimize(circuit, model, max_vectors=size, jobs=1, **flags)
        assert found.detected == found.most_detectable == most(oracle, size)
        assert len(found.vectors) <= size
        assert set(found.undetected) == oracle.undetected(found.vectors)
        assert found.lower_bound <= oracle.minimum()
    among = rng.sample(oracle.allowed, 6)
    kept = revsat.compact(circuit, among, model, max_vectors=2, **flags)
    assert kept.detected == kept.most_detectable == most(oracle, 2, among)
    assert [vector for vector in among if vector in kept.vectors] == list(kept.vectors)

    given = [*among[:2], among[0]]
    found = revsat.minimize(circuit, model, extend=given, jobs=1, **flags)
    assert (list(found.vectors[:3]), oracle.undetected(found.vectors)) == (given, set())
    assert list(found.curve) == [
        detected(oracle, found.vectors[: n + 1]) for n in range(3 + found.added)
    ]
    oracle.tests = {name: oracle.tests[name] for name in oracle.undetected(given)}
    assert (found.added, found.minimal) == (oracle.minimum(), True)


@pytest.mark.parametrize("model", MODELS)
def test_each_vector_detects_the_most_that_is_left_and_each_cause_is_right(model):
    circuit = drawn(MODELS.index(model) + 100)
    oracle, found = Oracle(circuit, model, **BOTH), revsat.minimize(circuit, model, jobs=1, **BOTH)
    for place, count in enumerate(found.curve):
        before = found.vectors[:place]
        assert count == max(detected(oracle, [*before, vector]) for vector in found.vectors)
    never = never_excited(circuit, model, oracle.allowed)
    hidden = len(oracle.untestable) - never
    assert found.untestable_causes == {
        "unexcitable": never,
        "unobservable": hidden,
        "phase-only": 0,
    }


@pytest.mark.parametrize("model", ["stuck-at", "cell", "missing-gate"])
def test_without_a_matrix_the_bound_is_still_sound(model, monkeypatch):
    monkeypatch.setattr(limits, "ILP_WIRES", 0)
    circuit = drawn(7)
    oracle = Oracle(circuit, model)
    for size in 1, 2:
        found = revsat.minimize(circuit, model, max_vectors=size, time_limit=0.1, jobs=1)
        assert detected(oracle, found.vectors) == found.detected <= most(oracle, size)
        assert most(oracle, size) <= found.most_detectable
        assert ("proved best" in found.verdict) == (found.detected == found.most_detectable)
        if model == "stuck-at" and size == 1:
            assert 2 * found.most_detectable == found.faults


def test_hwb7_59(corpus):
    path = corpus / "revlib" / "hwb7_59.real"
    found = [revsat.minimize(path, "missing-gate", max_vectors=size) for size in (1, 2, 3)]
    assert [(each.detected, each.most_detectable) for each in found] == [
        (114, 114),
        (175, 175),
        (212, 212),
    ]


def test_a_budget_that_suffices_gives_a_minimal_set_and_a_complete_set_needs_no_more():
    found = revsat.minimize(ADDER, "cell", max_vectors=50, jobs=1)
    assert (found.minimal, found.most_detectable) == (True, found.faults)
    again = revsat.minimize(ADDER, "cell", extend=found.vectors, jobs=1)
    assert (again.vectors, again.added, again.minimal) == (found.vectors, 0, True)
    assert revsat.minimize(ADDER, "cell", extend=[], jobs=1).added == len(found.vectors)


def test_a_curve_goes_on_past_one_word_and_is_left_out_past_its_limit(monkeypatch, tmp_path):
    circuit = drawn(3)
    oracle = Oracle(circuit, "cell")
    vectors = ["0000"] * 70 + oracle.allowed
    counts = [detected(oracle, vectors[: n + 1]) for n in range(len(vectors))]
    assert list(revsat.check(circuit, vectors, "cell").curve) == counts
    assert revsat.minimize(circuit, "cell", extend=vectors[:72], jobs=1).curve[:72] == tuple(
        counts[:72]
    )
    monkeypatch.setattr(curve, "_MANY", 0)
    assert list(revsat.check(circuit, vectors, "cell").curve) == counts
    monkeypatch.setattr(curve, "CURVE_FAULTS", 10)
    with pytest.raises(InputError, match="--max-vectors counts faults one by one"):
        revsat.minimize(circuit, "cell", max_vectors=2)
    with pytest.warns(RevsatWarning, match="no plot was written"):
        assert revsat.check(circuit, vectors, "cell", plot=tmp_path / "a.svg").curve is None


@pytest.mark.filterwarnings("ignore::revsat.errors.Note")
def test_the_loss_of_a_phase_gate_is_phase_only():
    text = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; t q[0]; cx q[0],q[1];'
    found = revsat.minimize(revsat.loads(text), "missing-quantum-gate", constant="q[0]=0", jobs=1)
    assert found.untestable_causes == {"unexcitable": 1, "unobservable": 0, "phase-only": 1}


def test_the_commands(tmp_path, capsys):
    few, plot = str(tmp_path / "few.txt"), tmp_path / "curve.svg"
    assert run(["minimize", ADDER, "--max-vectors", "1", "-o", few]) == 0
    assert "14 faults detected, proved best" in capsys.readouterr().out
    assert run(["minimize", ADDER, "--extend", few, "--plot", str(plot), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["added"], found["curve"][0], found["curve"][-1]) == (2, 14, 28)
    texts = "".join(ET.parse(plot).getroot().itertext())
    assert "These vectors: 100%" in texts
    assert f"random vectors: {100 * found['random_curve'][-1] // 28}" in texts
    assert run(["check", ADDER, few, "--ignore-garbage", "--detail"]) == 1
    assert "output a stuck-at-0: unobservable" in capsys.readouterr().out
    assert run(["minimize", ADDER, "--batch", "--max-vectors", "1", "--jobs", "1"]) == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_vectors": 0}, "--max-vectors must be a whole number from 1"),
        ({"max_vectors": 2, "locate": True}, "--locate cannot serve --max-vectors"),
        ({"max_vectors": 2, "extend": []}, "--extend cannot serve --max-vectors"),
        ({"extend": [], "method": "levels"}, "--extend cannot serve the method levels"),
        ({"extend": ["0001"], "hold_constants": True}, "it is held at 0"),
        ({"plot": "curve.png"}, "does not write a plot as .png"),
    ],
)
def test_what_cannot_be_done_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        revsat.minimize(ADDER, **options)


@pytest.mark.parametrize("options", [{"max_vectors": 9}, {"extend": ["0000"]}])
def test_neither_is_certified(options):
    with pytest.raises(InputError, match="--certificate cannot serve --"):
        revsat.certify(revsat.minimize(ADDER, jobs=1, **options))


@pytest.mark.parametrize("seed", range(3))
def test_assumptions_restrict_budgets_extensions_and_causes(seed, monkeypatch):
    monkeypatch.setattr(classifier, "_FEW_INPUTS", 0 if seed else 14)
    circuit, model = drawn(seed), MODELS[seed]
    a, b, *_ = circuit.wires
    options = {"assume": f"{a} == {b}", "ignore_garbage": True, "jobs": 1}
    oracle = Oracle(circuit, model, ignore_garbage=True)
    oracle.allowed = [vector for vector in oracle.allowed if vector[0] == vector[1]]
    found = revsat.minimize(circuit, model, max_vectors=2, **options)
    assert found.detected == found.most_detectable == most(oracle, 2)
    assert found.untestable_causes["unexcitable"] == never_excited(circuit, model, oracle.allowed)
    found = revsat.minimize(circuit, model, extend=["1100"], **options)
    missed = oracle.undetected(["1100"])
    oracle.tests = {name: oracle.tests[name].intersection(oracle.allowed) for name in missed}
    assert (found.added, found.minimal) == (oracle.minimum(), True)


@pytest.mark.filterwarnings("ignore::revsat.errors.RevsatWarning")
@pytest.mark.parametrize("seed", range(6))
def test_a_measured_circuit_against_every_input_and_outcome(seed):
    circuit = measured_tools.random_circuit(seed, steps=16, measurements=3)
    model = ["missing-gate", "missing-control", "stuck-at"][seed % 3]
    table = measured_tools.true_chances(circuit, model) > 0
    counts = {
        chosen: table[:, chosen].any(axis=1).sum()
        for size in range(9)
        for chosen in combinations(range(8), size)
    }
    for size in 1, 2:
        found = revsat.minimize(circuit, model, max_vectors=size, jobs=1)
        best = max(count for chosen, count in counts.items() if len(chosen) == size)
        assert found.detected == found.most_detectable == max(found.curve, default=0) == best
    found, whole = revsat.minimize(circuit, model, extend=["00000"], jobs=1), max(counts.values())
    fewest = min(len(chosen) for chosen, count in counts.items() if 0 in chosen and count == whole)
    assert (len(found.vectors), found.lower_bound, found.curve[-1]) == (fewest, fewest, whole)
    assert found.untestable_causes["unexcitable"] == len(table) - whole


def test_what_the_opening_proved_is_kept_when_the_rest_is_decided_later(monkeypatch):
    def hurried(problem, **options):
        outcome = solve(problem, **options)
        if "start" in options:
            return outcome
        proved, left = outcome.best.untestable[:2], outcome.best.untestable[2:]
        return outcome._replace(best=replace(outcome.best, untestable=proved, unresolved=left))

    monkeypatch.setattr("revsat.coverage.run.solve", hurried)
    found = revsat.minimize(ADDER, max_vectors=2, jobs=1, **BOTH)
    assert set(found.untestable) == Oracle(revsat.load(ADDER), "stuck-at", **BOTH).untestable
