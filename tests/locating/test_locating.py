"""Locating against brute force, which injects every fault under every allowed vector."""

import csv
import json
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pysat.examples.hitman import Hitman

import revsat
from revsat import limits, strategies
from revsat.diagnosis import classes, inputs, responses
from revsat.faults import effects, simulators
from revsat.faults.models.by_name import BUILT_IN
from revsat.faults.problem import Problem
from revsat.locating import bounds, pairs, smallest, tabled
from revsat.locating.grading import Sorting
from revsat.logic.bits import NONE
from tests.diagnosis.behaviours import MODELS, Behaviours
from tests.oracle import FLAGS, flag_id

CIRCUITS = Path(__file__).parents[2] / "specs/circuits"
ADDER = revsat.load(CIRCUITS / "full-adder.real")
FEW = settings(max_examples=settings().max_examples // 5)


class BruteForce(Behaviours):
    def __init__(self, *arguments, **flags):
        super().__init__(*arguments, **flags)
        self.untestable = [name for name, table in self.tables.items() if table == self.good]
        self.behaviours = self.told_apart(self.allowed)

    def confused(self, vectors):
        groups = {}
        for name, table in self.tables.items():
            if table != self.good:
                groups.setdefault(tuple(table[v] for v in vectors), []).append(name)
        mixed = (g for g in groups.values() if any(self.tables[n] != self.tables[g[0]] for n in g))
        return sorted(map(tuple, mixed))

    def told_apart(self, vectors):
        return {tuple(table[v] for v in vectors) for table in (self.good, *self.tables.values())}

    def fewest(self, vectors):
        """The size of the smallest subset that tells as many apart, as a hitting set."""
        needs = {
            frozenset(v for v, x, y in zip(vectors, a, b, strict=True) if x != y)
            for a, b in combinations(self.told_apart(vectors), 2)
        }
        with Hitman(bootstrap_with=[sorted(need) for need in needs], htype="sorted") as hitman:
            return len(hitman.get())


def small(circuit, models):
    return "cell" not in models or sum(4 ** len(gate.wires) for gate in circuit.gates) < 150


@pytest.fixture(scope="module", params=["table", "miters", "lazy"])
def way(request):
    """Small circuits take the table. Others take miters and SAT, and state pairs as they fail."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, "_NEAR", 1)
        if request.param != "table":
            patch.setattr(tabled, "_INPUTS", -1)
        if request.param == "lazy":
            patch.setattr(inputs, "_POOL", 1)
            patch.setattr(classes, "_WORK", 0)
            patch.setattr(pairs, "LIKELY", 0)
            patch.setattr(responses, "_PAIRS", 3)
            patch.setattr(smallest, "_CONFUSED", 3)
            patch.setattr(smallest, "_TELLING", 2)
        yield


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@pytest.mark.parametrize("name", MODELS)
@FEW
@given(strategies.circuits(2, 4, 5, annotated=True))
def test_the_set_is_the_smallest_that_tells_all_classes_apart(way, name, flags, circuit):
    assume(small(circuit, MODELS[name]))
    brute = BruteForce(circuit, MODELS[name], **flags)
    result = revsat.minimize(circuit, MODELS[name], locate=True, jobs=1, **flags)
    assert (result.faults, list(result.untestable)) == (len(brute.tables), brute.untestable)
    assert result.classes + 1 == len(brute.behaviours) == len(brute.told_apart(result.vectors))
    assert result.complete and result.minimal and result.confused == ()
    assert len(result.vectors) == brute.fewest(brute.allowed)


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@pytest.mark.parametrize("name", MODELS)
@settings(max_examples=FEW.max_examples // 2)
@given(strategies.circuits(2, 4, 5, annotated=True), st.integers(0, 1 << 30))
def test_any_vectors_are_graded_and_compacted(way, name, flags, circuit, seed):
    assume(small(circuit, MODELS[name]))
    brute, random = BruteForce(circuit, MODELS[name], **flags), Random(seed)
    vectors = random.choices(brute.allowed, k=random.randrange(9))
    graded = revsat.check(circuit, vectors, MODELS[name], locate=True, **flags)
    kept = revsat.compact(circuit, vectors, MODELS[name], locate=True, **flags)
    told = len(brute.told_apart(vectors))
    for each in graded, kept:
        assert each.classes + 1 == len(brute.behaviours)
        assert sorted(each.confused) == brute.confused(vectors)
        assert each.complete == (told == len(brute.behaviours))
    assert set(kept.vectors) <= set(vectors) and len(brute.told_apart(kept.vectors)) == told
    assert kept.smallest_subset and len(kept.vectors) == brute.fewest(vectors)
    assert kept.lower_bound <= min(len(kept.vectors), brute.fewest(brute.allowed))


@pytest.mark.parametrize("flags", FLAGS[::3], ids=flag_id)
@pytest.mark.parametrize("model", BUILT_IN)
def test_the_dictionary_and_diagnose_name_the_class_of_each_fault(model, flags, tmp_path):
    brute, path = BruteForce(ADDER, [model], **flags), tmp_path / "faults.json"
    vectors = revsat.minimize(ADDER, model, locate=True, dictionary=path, jobs=1, **flags).vectors
    written = json.loads(path.read_text())
    assert written["vectors"] == list(vectors)
    assert written["entries"][0]["faults"] == brute.untestable
    assert len(written["entries"]) == len(brute.behaviours)
    found = {name: entry["responses"] for entry in written["entries"] for name in entry["faults"]}
    assert found == {name: [table[v] for v in vectors] for name, table in brute.tables.items()}
    for entry in written["entries"][:: 1 + len(written["entries"]) // 12]:
        diagnosis = revsat.diagnose(ADDER, vectors, entry["responses"], model, **flags)
        names = [brute.diagnosed(name) for name in entry["faults"]]
        assert diagnosis.groups == ((tuple(names),) if names else ())
        assert diagnosis.next_vector is None and not diagnosis.timed_out


def test_a_dictionary_in_csv_has_the_same_entries_and_keeps_names_text(tmp_path):
    circuit = replace(ADDER, wires=['a,"', "β", "c", "d"])
    formula = revsat.Model("own", lambda c: [replace(effects.missing_gate(c, 0), name="=1+1")])
    for name in "faults.json", "faults.csv":
        revsat.check(circuit, ["0000", "1101"], ["stuck-at", formula], dictionary=tmp_path / name)
    entries = json.loads((tmp_path / "faults.json").read_text())["entries"]
    entries[0]["faults"].insert(0, "no fault")
    with (tmp_path / "faults.csv").open(encoding="utf-8-sig") as file:
        heading, *rows = csv.reader(file)
    assert heading == ["entry", "fault", "0000", "1101"]
    assert rows == [
        [str(number), name.replace("=", "'="), *entry["responses"]]
        for number, entry in enumerate(entries)
        for name in entry["faults"]
    ]


@pytest.mark.parametrize("vectors", [[], ["0000"], ["0110", "1101"]], ids=len)
def test_every_pair_that_is_not_told_apart_is_missed(way, vectors):
    """The portfolio calls a set complete once it has a vector for each pair that was missed."""
    problem, brute = Problem(ADDER), BruteForce(ADDER, ["stuck-at"])
    seen = [[table[v] for v in vectors] for table in (brute.good, *brute.tables.values())]
    missed = tabled.pairs_of(problem, np.arange(problem.count), NONE).missed(vectors)
    assert [divmod(pair, problem.count) for pair in missed] == [
        (a, b - 1) for a, b in combinations(range(len(seen)), 2) if seen[a] == seen[b]
    ]


@pytest.mark.parametrize("flags", FLAGS[::3], ids=flag_id)
@pytest.mark.parametrize("model", ["stuck-at", "bridging", "missing-run"])
def test_the_kernels_locate_as_brute_force_does(model, flags, monkeypatch):
    monkeypatch.setattr(responses, "_COMPILED", 0)
    monkeypatch.setattr(simulators, "COMPILED", 0)
    monkeypatch.setattr(tabled, "_INPUTS", -1)
    brute = BruteForce(ADDER, [model], **flags)
    result = revsat.minimize(ADDER, model, locate=True, jobs=1, **flags)
    assert result.classes + 1 == len(brute.behaviours) == len(brute.told_apart(result.vectors))
    assert result.minimal and len(result.vectors) == brute.fewest(brute.allowed)


@pytest.mark.parametrize("inputs_", [-1, 4], ids=["clique", "lp"])
@pytest.mark.parametrize("flags", FLAGS[::3], ids=flag_id)
@pytest.mark.parametrize("model", ["stuck-at", "missing-control", "bridging"])
def test_the_bound_from_hard_pairs_is_no_more_than_the_minimum(model, flags, inputs_, monkeypatch):
    monkeypatch.setattr(bounds, "_INPUTS", inputs_)
    problem, brute = Problem(ADDER, model, **flags), BruteForce(ADDER, [model], **flags)
    untestable = problem.missed(brute.allowed)
    members = Sorting(problem, brute.allowed, untestable).members()
    both = pairs.Pairs(problem, members, untestable)
    both.vectors = brute.allowed
    hard = np.concatenate([both.missed([vector]) for vector in brute.allowed])
    bound = bounds.by_hard_pairs(both, np.unique(hard), bool)
    assert bound.size <= brute.fewest(brute.allowed)
    assert bound.size > 1 or inputs_ < 0


def test_one_output_needs_a_vector_for_each_bit_of_a_class():
    circuit = revsat.Circuit("abc", [revsat.Toffoli([0, 1], 2)], garbage=[True, True, False])
    result = revsat.minimize(circuit, locate=True, ignore_garbage=True, method="greedy")
    assert result.lower_bound >= result.classes.bit_length() > 2
    assert result.lower_bound <= BruteForce(circuit, ["stuck-at"], False, True).fewest(
        [f"{number:03b}" for number in range(8)]
    )


def test_sat_finds_the_one_vector_in_a_trillion_that_tells_two_faults_apart():
    wide = revsat.Toffoli(range(40), 40, range(0, 40, 2))
    circuit = revsat.Circuit(
        [f"w{i}" for i in range(42)], [revsat.Toffoli([41], 0), wide, revsat.Toffoli([41], 0)]
    )
    outer = revsat.Model("outer", lambda c: [effects.missing_gate(c, i) for i in (0, 2)])
    result = revsat.minimize(circuit, outer, locate=True, jobs=1)
    assert result.classes == 2 and result.minimal
    assert [vector[1:40] for vector in result.vectors] == ["1" + "01" * 19]


def test_faults_that_are_not_proved_alike_in_time_leave_the_set_incomplete(monkeypatch):
    models = ["missing-gate", "missing-run"]
    settled = revsat.minimize(ADDER, models, locate=True, jobs=1)
    monkeypatch.setattr(classes.Classes, "sort", lambda self: iter(()))
    for open_ in (
        revsat.minimize(ADDER, models, locate=True, jobs=1, time_limit=0),
        revsat.check(ADDER, settled.vectors, models, locate=True),
    ):
        assert not open_.complete and open_.classes > settled.classes
        assert any(group[0].startswith("gate 1 ") for group in open_.confused)


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@FEW
@given(strategies.circuits(2, 4, 5, annotated=True))
def test_what_is_reported_without_time_to_sort_is_true(flags, circuit):
    brute = BruteForce(circuit, ["stuck-at"], **flags)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(classes.Classes, "sort", lambda self: iter(()))
        result = revsat.minimize(circuit, locate=True, jobs=1, time_limit=0.05, **flags)
    good, groups = tuple(brute.good[vector] for vector in result.vectors), {}
    for name, table in brute.tables.items():
        if name not in result.untestable:
            groups.setdefault(tuple(table[vector] for vector in result.vectors), []).append(name)
    assert list(result.undetected) == groups.get(good, [])
    assert list(result.confused) == [tuple(group) for group in groups.values() if len(group) > 1]
    assert result.lower_bound <= brute.fewest(brute.allowed)


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
def test_no_search_begins_after_the_time_limit_if_simulation_is_slow(flags, monkeypatch):
    solve, searched = smallest.solve, []
    monkeypatch.setattr(smallest, "_QUICK", 0)
    monkeypatch.setattr(smallest, "solve", lambda p, **how: searched.append(p) or solve(p, **how))
    result = revsat.minimize(ADDER, locate=True, jobs=1, time_limit=1e-6, **flags)
    brute = BruteForce(ADDER, ["stuck-at"], **flags)
    assert [type(problem) for problem in searched] == [Problem]
    assert sorted(result.confused) == brute.confused(result.vectors)
    assert result.lower_bound <= brute.fewest(brute.allowed)


def test_ctrl_c_while_the_classes_are_sorted_keeps_a_set(monkeypatch):
    def interrupt(work):
        raise KeyboardInterrupt

    monkeypatch.setattr("revsat.locating.grading.awaited", interrupt)
    with pytest.raises(revsat.Interrupted) as caught:
        revsat.minimize(ADDER, locate=True, jobs=1)
    result = caught.value.result
    assert revsat.check(ADDER, result.vectors).complete
    assert sorted(result.confused) == BruteForce(ADDER, ["stuck-at"]).confused(result.vectors) != []


@pytest.mark.parametrize(
    ("options", "limit", "cause"),
    [
        ({"locate": True, "method": "levels"}, None, "only detects"),
        ({"locate": True, "model": "missing-quantum-gate"}, None, "missing-quantum-gate"),
        ({"locate": True, "model": "cell"}, "LOCATED_FAULTS", "136 faults are over the limit"),
        ({"locate": True}, "LOCATED_GATES", "over the limit of 20 "),
        ({"dictionary": "faults.txt"}, None, ".csv or .json"),
        ({"dictionary": "no/such/faults.csv"}, None, "no folder"),
        ({"dictionary": "faults.csv"}, "DICTIONARY_BYTES", "would take"),
    ],
)
def test_what_cannot_be_served_is_refused(options, limit, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if limit:
        monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(revsat.InputError, match=cause):
        revsat.minimize(ADDER, jobs=1, **options)
    assert list(tmp_path.iterdir()) == []


def test_the_classes_are_those_of_the_reference_table(corpus, reference):
    lines = (reference / "locating.tsv").read_text().splitlines()
    for row in csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"):
        [path] = corpus.glob(f"*/{row['circuit']}")
        graded = revsat.check(path, [], row["model"], locate=True)
        assert (graded.faults, graded.classes) == (int(row["faults"]), int(row["classes"])), row
