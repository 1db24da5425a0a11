import csv
import json
import math
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat import Circuit, Toffoli, threads
from revsat.engines.bounds.sat import sat_at_bound
from revsat.engines.testability import classifier
from revsat.portfolio import selection
from revsat.strategies import circuits
from tests.api.test_check import CASES, EXPECTED
from tests.oracle import FLAGS, MODELS, Oracle, flag_id

SMALL = circuits(2, 4, 7, annotated=True)
HARD = revsat.random_circuit(16, 400, seed=1)  # no engine settles it


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@pytest.mark.parametrize("model", MODELS)
@given(circuit=SMALL)
def test_the_exact_methods_find_the_brute_force_minimum(model, flags, circuit):
    oracle = Oracle(circuit, model, **flags)
    minimum = oracle.minimum()
    for method in "auto", "sat", "ilp":
        result = revsat.minimize(circuit, model, method=method, time_limit=60, **flags)
        assert not oracle.undetected(result.vectors)
        assert set(result.untestable) == oracle.untestable
        assert (len(result.vectors), result.lower_bound, result.minimal) == (minimum, minimum, True)


@pytest.mark.parametrize("flags", FLAGS, ids=flag_id)
@given(SMALL, st.lists(st.sampled_from(MODELS), min_size=2, max_size=3))
def test_one_set_serves_several_models(flags, circuit, models):
    oracle = Oracle(circuit, models, **flags)
    result = revsat.minimize(circuit, models, time_limit=60, **flags)
    assert not oracle.undetected(result.vectors)
    assert len(result.vectors) == result.lower_bound == oracle.minimum()


@pytest.mark.parametrize("method", ["greedy", "search", "levels", "decompose"])
@given(SMALL, st.sampled_from(["stuck-at", "cell"]))
def test_the_other_methods_are_complete_and_never_overclaim(method, circuit, model):
    oracle = Oracle(circuit, model)
    result = revsat.minimize(circuit, model, method=method, time_limit=0.05)
    assert not oracle.undetected(result.vectors)
    assert result.lower_bound <= oracle.minimum() <= len(result.vectors)
    assert list(result.responses) == circuit.run(result.vectors)


@given(circuits(max_wires=20, max_gates=100))
def test_the_first_set_is_within_proposition_3c(circuit):
    result = revsat.minimize(circuit, method="greedy")
    assert len(result.vectors) <= revsat.info(circuit).bounds["stuck-at"]["c"]


@pytest.mark.parametrize("name", [n for n, case in EXPECTED.items() if "stuck_at_minimum" in case])
def test_the_minima_of_the_cases(name):
    result = revsat.minimize(CASES / name)
    assert (len(result.vectors), result.minimal) == (EXPECTED[name]["stuck_at_minimum"], True)


def test_independent_groups_of_wires_cost_no_more_than_the_hardest():
    groups = [revsat.random_circuit(4, 30, seed) for seed in range(20)]
    renamed = [replace(c, wires=tuple(f"{w}_{i}" for w in c.wires)) for i, c in enumerate(groups)]
    whole = sum(renamed[1:], renamed[0])
    result = revsat.minimize(whole, time_limit=60)
    assert result.minimal
    assert len(result.vectors) == max(Oracle(group, "stuck-at").minimum() for group in groups)


def test_one_core_and_one_seed_repeat_exactly():
    circuit = revsat.random_circuit(8, 200, seed=2)
    runs = [revsat.minimize(circuit, jobs=1, seed=5, time_limit=120) for _ in range(2)]
    assert runs[0].minimal
    assert (runs[0].vectors, runs[0].reason) == (runs[1].vectors, runs[1].reason)


def test_at_the_time_limit_it_gives_a_complete_set_and_leaves_no_process():
    result = revsat.minimize(HARD, time_limit=1.5)
    assert revsat.check(HARD, result.vectors).complete
    assert not result.minimal
    assert result.verdict.startswith(f"{len(result.vectors)} vectors, at least ")
    assert not [child for child in psutil.Process().children() if "workers" in str(child.cmdline())]


def test_ctrl_c_raises_with_the_best_set():
    def interrupt(size, bound, seconds):
        raise KeyboardInterrupt

    with pytest.raises(revsat.Interrupted) as caught:
        revsat.minimize(HARD, progress=interrupt)
    assert revsat.check(HARD, caught.value.result.vectors).complete


def out_of_memory(task, board, rng):
    raise MemoryError
    yield


def lying_about_a_set(task, board, rng):
    yield board.vectors[:1]


def lying_about_a_bound(task, board, rng):
    yield revsat.engines.findings.Bound(99, "sat", "a lie")


@pytest.mark.parametrize("engine", [out_of_memory, lying_about_a_set, lying_about_a_bound])
def test_a_failing_engine_costs_a_warning_and_not_the_result(engine, monkeypatch):
    monkeypatch.setattr(selection, "netlist_search", engine)
    with pytest.warns(revsat.RevsatWarning, match="engine stopped"):
        result = revsat.minimize(HARD, method="search", time_limit=60)
    assert revsat.check(HARD, result.vectors).complete
    assert not result.minimal


def test_a_killed_worker_costs_a_warning_and_not_the_result(monkeypatch):
    def kill_workers(size, bound, seconds):
        for child in psutil.Process().children():
            if "workers" in str(child.cmdline()):
                child.kill()

    monkeypatch.setattr(selection, "main_stage", lambda *_: [selection.Entry(sat_at_bound)])
    with pytest.warns(revsat.RevsatWarning, match="process was lost"):
        result = revsat.minimize(HARD, time_limit=60, progress=kill_workers)
    assert revsat.check(HARD, result.vectors).complete


def test_a_fault_left_undecided_keeps_the_set_from_being_called_complete(monkeypatch):
    def never_deciding(self, rng):
        while True:
            yield

    monkeypatch.setattr(classifier.Classifier, "by_proof", never_deciding)
    monkeypatch.setattr(threads, "GRACE", 0)
    gates = [Toffoli((1, 2), 0), Toffoli((3,), 2), Toffoli((1, 2), 0), Toffoli((1, 3), 0)]
    circuit = Circuit(tuple(f"x{i}" for i in range(20)), gates, constants=(0,) + (None,) * 19)
    result = revsat.minimize(circuit, hold_constants=True, time_limit=0)
    assert result.undetected == ("output x0 stuck-at-0",)  # the gates cancel, which takes a proof
    assert len(result.untestable) == 1  # the held input itself, which takes none
    assert not result.complete and not result.minimal and not result.covers_multiple_faults
    assert "complete" not in result.verdict


def test_multiple_faults_are_promised_only_with_free_inputs_and_observed_outputs():
    circuit = revsat.load(CASES / "constant-and-garbage.real")
    promised = [revsat.minimize(circuit, **flags).covers_multiple_faults for flags in FLAGS]
    assert promised == [True, False, False, False]
    assert not revsat.minimize(circuit, "cell").covers_multiple_faults


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "unknown method"),
        ({"method": "ilp"}, "limit is 16 free wires"),
        ({"method": "levels", "model": "bridging"}, "only stuck-at and cell"),
        ({"method": "decompose", "hold_constants": True}, "every input driven"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"jobs": 0}, "jobs"),
        ({"seed": "a"}, "seed"),
        ({"model": []}, "no fault model"),
        ({"model": None}, "unknown fault model"),
    ],
)
def test_a_request_that_cannot_be_served_is_refused(options, message):
    circuit = Circuit(tuple(f"x{i}" for i in range(20)), constants=(0,) + (None,) * 19)
    with pytest.raises(revsat.InputError, match=message):
        revsat.minimize(circuit, **options)


@pytest.mark.parametrize("name", ["t.txt", "t.csv", "t.json"])
def test_a_saved_result_reads_back(name, tmp_path):
    circuit = revsat.load(CASES / "constant-and-garbage.real")
    result = revsat.minimize(circuit, ignore_garbage=True)
    result.save(tmp_path / name)
    tests = revsat.read_tests(tmp_path / name, circuit)
    assert (tests.vectors, tests.responses) == (result.vectors, result.responses)


def test_a_notebook_shows_names_as_text():
    result = revsat.minimize(Circuit(("a<b>&", "c"), (Toffoli((0,), 1),), name="<i>"))
    assert "a&lt;b&gt;&amp;" in result._repr_html_()
    assert "<i>" not in result._repr_html_()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import json, revsat\n"
        "result = revsat.minimize(revsat.random_circuit(16, 400), method='sat', time_limit=2)\n"
        "print(json.dumps(result.to_json()))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["complete"]
    assert not done.stderr


def test_every_published_minimum_is_reproduced_and_proved(corpus, reference):
    lines = (reference / "published.tsv").read_text().splitlines()
    rows = csv.DictReader([line for line in lines if line[0] != "#"], delimiter="\t")
    claimed = [row for row in rows if row["claimed_minimal"] == "yes"]
    assert claimed
    for row in claimed:
        [path] = corpus.glob(f"*/{row['circuit']}")
        result = revsat.minimize(path, row["model"], time_limit=120)
        assert (len(result.vectors), result.minimal) == (int(row["size"]), True), row


def test_a_script_exits_cleanly_while_the_ilp_is_at_work():
    script = (
        "import revsat; circuit = revsat.random_circuit(6, 60)\n"
        "revsat.minimize(circuit, 'missing-control', method='ilp', time_limit=0.2)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
