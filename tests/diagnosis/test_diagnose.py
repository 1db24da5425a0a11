"""Diagnosis against brute force, which injects every fault under every allowed vector."""

from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import revsat
from revsat import limits, strategies
from revsat.diagnosis import classes, inputs, suspects
from tests.diagnosis.behaviours import MODELS, Behaviours, blanked

CIRCUITS = Path(__file__).parents[2] / "specs/circuits"
ADDER = revsat.load(CIRCUITS / "full-adder.real")
FEWER = settings(max_examples=settings().max_examples // 2)


class BruteForce(Behaviours):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.tables = [(self.diagnosed(name), table) for name, table in self.tables.items()]

    def fitting(self, vectors, responses):
        found = {}
        for name, table in self.tables:
            if fits(table, vectors, responses):
                found.setdefault(name, set()).add(tuple(table.values()))
        return found


def fits(table, vectors, responses):
    expected = "".join(table[vector] for vector in vectors)
    return all(b in (a, "X") for a, b in zip(expected, "".join(responses), strict=True))


def assert_exact(found, brute, vectors, responses):
    fitting, groups = brute.fitting(vectors, responses), {}
    for name, tables in fitting.items():
        groups.setdefault(min(tables) if len(tables) == 1 else name, []).append(name)
    assert found.faulty != fits(brute.good, vectors, responses)
    assert list(found.candidates) == list(fitting)
    assert [list(group) for group in found.groups] == list(groups.values())
    assert list(found.untestable) == groups.get(tuple(brute.good.values()), [])
    assert not found.timed_out


@pytest.mark.filterwarnings("ignore:.*has been applied")
@pytest.mark.parametrize(("hold", "ignore"), list(product([False, True], repeat=2)))
@pytest.mark.parametrize("name", MODELS)
@FEWER
@given(strategies.circuits(1, 4, 4, annotated=True), st.booleans(), st.integers(0, 1 << 30))
def test_the_loop_ends_at_the_class_of_the_true_fault(name, hold, ignore, circuit, by_sat, seed):
    models, random = MODELS[name], Random(seed)
    assume("cell" not in models or sum(4 ** len(gate.wires) for gate in circuit.gates) < 200)
    brute = BruteForce(circuit, models, hold, ignore)
    true_name, truth = random.choice([*brute.tables, (None, brute.good)])
    vectors = random.choices(brute.allowed, k=random.randrange(4))
    rate = random.choice([0, 0.3])
    responses = [blanked(truth[v], [random.random() < rate for _ in v]) for v in vectors]
    with pytest.MonkeyPatch.context() as patch:
        if by_sat:  # leave simulation next to nothing
            patch.setattr(inputs, "_POOL", 1)
            patch.setattr(classes, "_WORK", 0)
            patch.setattr(classes, "_BATCH", 2)
            patch.setattr(suspects, "_WORDS", 8)
            patch.setattr(suspects, "FEW", 0)
        for _ in range(len(brute.allowed) + 1):
            found = revsat.diagnose(
                circuit, vectors, responses, models, hold_constants=hold, ignore_garbage=ignore
            )
            assert_exact(found, brute, vectors, responses)
            assert true_name is None or true_name in found.candidates
            if found.next_vector is None:
                break
            vectors.append(found.next_vector)
            responses.append(truth[found.next_vector])
    assert found.next_vector is None
    assert set(found.candidates) == {name for name, table in brute.tables if table == truth}


@pytest.mark.filterwarnings("ignore:.*has been applied")
@pytest.mark.parametrize("name", MODELS)
@FEWER
@given(strategies.circuits(2, 3, 4, annotated=True), st.booleans(), st.data())
def test_any_responses_at_all_get_exactly_the_faults_that_fit(name, circuit, ignore, data):
    brute = BruteForce(circuit, MODELS[name], False, ignore)
    vectors = data.draw(strategies.vectors(circuit, 1, 3))
    response = st.text("01X", min_size=circuit.width, max_size=circuit.width)
    responses = [data.draw(response) for _ in vectors]
    found = revsat.diagnose(circuit, vectors, responses, MODELS[name], ignore_garbage=ignore)
    assert_exact(found, brute, vectors, [blanked(each, brute.hidden) for each in responses])


@pytest.mark.parametrize("ignore", [False, True])
@pytest.mark.parametrize(
    "fault", ["run gate 70 to gate 150 missing", "before gate 130 {},{} OR-bridge"]
)
def test_a_pair_is_located_past_the_first_word_of_wires_gates_and_vectors(fault, ignore):
    circuit = revsat.random_circuit(70, 200, seed=1)
    circuit = replace(circuit, garbage=[wire % 7 == 0 for wire in range(70)])
    fault, random = fault.format(circuit.wires[3], circuit.wires[68]), Random(0)
    vectors = [f"{random.getrandbits(70):070b}" for _ in range(70)]
    responses = revsat.inject(circuit, fault, vectors)
    models = ["missing-run", "bridging"]
    found = revsat.diagnose(circuit, vectors, responses, models, ignore_garbage=ignore)
    assert fault in found.candidates
    for name in found.candidates[:3]:
        assert revsat.inject(circuit, name, vectors, ignore_garbage=ignore) == revsat.inject(
            circuit, fault, vectors, ignore_garbage=ignore
        )


def test_the_next_vector_splits_the_candidates_as_evenly_as_any():
    def pairs_together(vector):
        answers = [revsat.inject(ADDER, group[0], [vector]) for group in found.groups]
        answers.append(ADDER.run([vector]))
        return sum(a == b for a, b in product(answers, answers))

    found = revsat.diagnose(ADDER, ["0000"], ["0000"])
    every = ["".join(bits) for bits in product("01", repeat=4)]
    assert pairs_together(found.next_vector) == min(map(pairs_together, every))


def test_sat_finds_the_one_vector_in_a_trillion():
    gate = revsat.Toffoli(range(40), 40, range(0, 40, 2))
    circuit = revsat.Circuit([f"w{i}" for i in range(41)], [gate], constants=[None] * 40 + [1])
    found = revsat.diagnose(circuit, [], [], "missing-gate", hold_constants=True)
    assert found.next_vector == "01" * 20 + "1"


def test_nothing_is_called_alike_after_a_time_out(monkeypatch):
    arguments = ADDER, ["0000"], ["0000"], ["missing-gate", "missing-run"]
    assert any(len(group) > 1 for group in revsat.diagnose(*arguments).groups)
    monkeypatch.setattr("revsat.threads.GRACE", -1)
    found = revsat.diagnose(*arguments, time_limit=0)
    assert found.timed_out
    assert found.groups == tuple((name,) for name in found.candidates)


def test_asking_again_for_a_vector_comes_with_a_warning():
    circuit = revsat.Circuit(["a"], constants=[0])
    with pytest.warns(revsat.RevsatWarning, match="has X where the candidates differ"):
        assert revsat.diagnose(circuit, ["0"], ["x"], hold_constants=True).next_vector == "0"


def test_too_many_candidates_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "CANDIDATES", 5)
    with pytest.raises(revsat.InputError, match="apply more vectors"):
        revsat.diagnose(ADDER, ["0000"], ["0000"])


@pytest.mark.parametrize(
    ("responses", "cause"),
    [
        (None, "needs a list"),
        ("0000", "needs a list"),
        ([], "found 0 for 1"),
        (["000"], "each of its 4 wires"),
        (["0a00"], "'0a00'"),
        ([None], "no response"),
    ],
)
def test_bad_responses_are_refused(responses, cause):
    with pytest.raises(revsat.InputError, match=cause):
        revsat.diagnose(ADDER, ["0000"], responses)


@pytest.mark.parametrize("model", ["stuck-at", "missing-run", "bridging"])
def test_a_fault_is_found_in_a_real_circuit_of_a_thousand_wires(corpus, model):
    circuit, random = revsat.load(corpus / "revlib/apex5_290.real"), Random(0)
    vectors = [f"{random.getrandbits(circuit.width):0{circuit.width}b}" for _ in range(24)]
    fault = random.choice(revsat.list_faults(circuit, model))
    responses = revsat.inject(circuit, fault, vectors)
    found = revsat.diagnose(circuit, vectors, responses, model, time_limit=0)
    assert found.faulty and fault.name in found.candidates
