import gzip
import json
import shutil
import subprocess
import sys
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import pytest

import revsat
from revsat.api.batch import files, running
from revsat.api.plans import arguments

CIRCUITS = Path(__file__).parents[2] / "specs/circuits"
NOT = ".variables a\n.begin\nt1 a\n.end\n"
CALLER = ".module part part.sub\n.variables x\n.begin\npart x\n.end\n"


class Inline(Executor):
    """Does each job at once, from a folder that has none of the files."""

    def __init__(self, elsewhere=CIRCUITS.parent):
        self.elsewhere, self.cores = elsewhere, []

    def submit(self, function, parcel, plan, search, *rest):
        self.cores.append(search.cores)
        future = Future()
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(self.elsewhere)
            future.set_result(function(parcel, plan, search, *rest))
        return future


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(CIRCUITS, "circuits")
    Path("not.real").write_text(NOT)
    Path("caller.real").write_text(CALLER)
    Path("part.sub").write_text(NOT)


def by_name(paths, **options):
    records = revsat.minimize_all(paths, **{"executor": Inline()} | options)
    return {record["circuit"]: record for record in records}


def resumed(paths, **options):
    return [r["resumed"] for r in by_name(paths, journal="journal", **options).values()]


def test_a_batch_gives_what_minimize_gives():
    with ThreadPoolExecutor(2) as threads:
        records = by_name("circuits/*.real", model="cell", executor=threads)
        assert threads.submit(int).result() == 0
    assert len(records) == len(list(CIRCUITS.glob("*.real")))
    for name, record in records.items():
        alone = revsat.minimize(name, "cell", jobs=1).to_json()
        assert all(record[key] == alone[key] for key in alone if key != "seconds")


def test_workers_need_no_access_to_the_files():
    Path("packed.real.gz").write_bytes(gzip.compress(NOT.encode()))
    Path("bare").write_text(NOT)
    records = by_name(["not.real", "caller.real", "packed.real.gz", Path("bare")])
    assert [(record["gates"], record["minimal"]) for record in records.values()] == [(1, True)] * 4


def test_a_folder_is_searched_below_but_not_where_hidden():
    for name in "a/b/deep.real", "a/.git/hidden.real", "a/._fork.real", "a/notes.txt":
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(NOT)
    records = revsat.minimize_all(["a", "a/b/deep.real"], executor=Inline())
    assert [record["circuit"] for record in records] == ["a/b/deep.real"]


def test_bad_files_do_not_stop_the_rest():
    Path("bad.real").write_text(".variables a\n.begin\nt1 q\n.end\n")
    Path("empty").mkdir()
    with ThreadPoolExecutor(1) as threads:
        records = by_name(["bad.real", "absent.real", "empty", "not.real"], executor=threads)
    assert records.pop("not.real")["minimal"]
    assert all(list(record) == ["version", "circuit", "error"] for record in records.values())
    assert records["bad.real"]["error"].startswith("bad.real, line 3: ")
    assert "no such file" in records["absent.real"]["error"]
    assert "holds no .real" in records["empty"]["error"]


@pytest.mark.parametrize(("jobs", "cores"), [(1, [1, 1]), (2, [1, 1]), (5, [3, 2])])
def test_the_cores_are_shared_out(monkeypatch, jobs, cores):
    executor = Inline()
    monkeypatch.setattr(arguments, "usable_cores", lambda: 8)
    monkeypatch.setattr(running, "Processes", lambda: executor)
    by_name(["not.real", "caller.real"], jobs=jobs, executor=None)
    assert executor.cores == cores


def test_a_result_is_reused_only_for_the_same_content_and_options():
    both = ["not.real", "caller.real"]
    assert resumed(both) == [False, False]
    assert resumed(both, jobs=1) == [True, True]
    changes = {"model": "cell", "method": "sat", "time_limit": 9, "seed": 1, "max_wires": 3}
    flags = dict.fromkeys(["hold_constants", "ignore_garbage", "locate"], True)
    for option, value in (changes | flags).items():
        assert resumed(both, **{option: value}) == [False, False]
    assert resumed(both, confidence=0.5) == [True, True]
    for changed in (
        {"constant": "a=0"},
        {"constant": "a=1"},
        {"garbage": "a"},
        {"model": "missing-quantum-gate"},
        {"model": "missing-quantum-gate", "confidence": 0.5},
    ):
        assert resumed("not.real", **changed) + resumed("not.real", **changed) == [False, True]
    for name in "not.real", "part.sub":
        Path(name).write_text(NOT.replace("t1 a", "t1 a\nt1 a"))
    assert resumed(both) == [False, False]


@pytest.mark.filterwarnings("ignore::revsat.RevsatWarning")
def test_a_result_for_quantum_gates_is_not_reused_once_one_of_them_changes():
    for gate in "rz(0.1)", "rz(0.2)":
        Path("bare").write_text(f"OPENQASM 2.0;\nqreg q[1];\nx q[0];\n{gate} q[0];\n")
        assert resumed("bare", model="missing-quantum-gate") == [False]
        assert resumed("bare", model="missing-quantum-gate") == [True]


def test_each_model_has_a_result_of_its_own_and_resumes_alone():
    def results(*models):
        options = {"each_model": True, "journal": "journal", "executor": Inline()}
        return list(revsat.minimize_all(["absent.real", "circuits/adder4.real"], models, **options))

    failed, cell = results("cell")
    assert (failed["models"], cell["models"], cell["resumed"]) == (["cell"], ["cell"], False)
    found = {r["models"][0]: r for r in results("smgf", "cell") if "error" not in r}
    assert {model: r["resumed"] for model, r in found.items()} == {"cell": 1, "missing-gate": 0}
    for model, record in found.items():
        alone = revsat.minimize("circuits/adder4.real", model, jobs=1)
        assert len(record["vectors"]) == len(alone.vectors)


def test_kept_files_are_those_of_their_results():
    shutil.copy("circuits/full-adder.real", "twin.real")
    names = ["circuits/full-adder.real", "twin.real"]
    folders = {"tests": "kept/tests", "certificate": "kept/proofs"}
    assert resumed(names) == [False, False]
    assert resumed(names, **folders) == [False, False]
    for name, record in by_name(names, journal="journal", **folders).items():
        assert record["resumed"]
        assert record["tests"] == "kept/tests/" + name.replace(".real", ".txt")
        assert list(revsat.read_tests(record["tests"], name).vectors) == record["vectors"]
        assert revsat.verify(name, record["certificate"]).minimal
    Path("kept/tests/twin.txt").write_text("0000\n")
    assert resumed(names, **folders) == [True, False]
    Path("kept/proofs/twin.json").unlink()
    assert resumed(names, **folders) == [True, False]
    assert resumed(names, **folders) == [True, True]


def test_a_certificate_that_cannot_be_made_does_not_cost_the_result(monkeypatch):
    monkeypatch.setattr(revsat.limits, "VERIFIED_FAULTS", 1)
    with pytest.warns(revsat.RevsatWarning, match="not.real: no certificate of its stuck-at set"):
        record = by_name("not.real", certificate="proofs")["not.real"]
    assert record["minimal"] and "certificate" not in record
    assert not list(Path("proofs").iterdir())


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["x/a.real", "x/b.qasm.gz", "x/c_before"], ["a", "b", "c_before"]),
        (["x/a.real", "x/a.tfc", "x/y/a.real"], ["a.real", "a.tfc", "y/a"]),
        (["x/a.real", "x/A.real", "./x/a.real"], ["a.real", "A.real+", "a.real++"]),
        (["x/../../up/a.real", "-"], ["up/a", "here/stdin"]),
    ],
)
def test_short_names_differ_and_stay_inside_a_folder(monkeypatch, names, short):
    Path("here").mkdir()
    monkeypatch.chdir("here")
    assert list(files.short_names(names).values()) == short


def test_a_pattern_that_the_shell_left_alone_stands_for_its_files():
    assert files.circuit_files(["*.real", "*.tfc"]) == ["caller.real", "not.real", "*.tfc"]
    assert by_name("*.tfc")["*.tfc"]["error"] == "*.tfc: no file matches this pattern"


@pytest.mark.parametrize(("response", "reused"), [(None, True), ("0", False)])
def test_an_older_result_is_reused_only_if_it_fits_the_circuit(response, reused):
    resumed("not.real")
    heading, line = Path("journal").read_text().splitlines()
    entry = json.loads(line)
    del entry["kept"]
    if response:
        entry["result"]["responses"] = [response] * 2
    Path("journal").write_text(f"{heading}\n{json.dumps(entry)}\n")
    assert resumed("not.real") == [reused]


def test_a_journal_that_was_cut_short_loses_one_result():
    both = ["not.real", "caller.real"]
    resumed(both)
    Path("journal").write_bytes(Path("journal").read_bytes()[:-20])
    assert resumed(both) == [True, False]
    assert resumed(both) == [True, True]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "stuck"}, "unknown fault model"),
        ({"method": "best"}, "unknown method"),
        ({"format": "blif"}, "cannot read format"),
        ({"jobs": 0}, "jobs must be"),
        ({"max_wires": 0}, "from 1 to 12"),
        ({"confidence": 1}, "below 1"),
        ({"constant": "a=2"}, "NAME=0"),
        ({"tests": "not.real"}, "cannot make a folder"),
        ({"certificate": "proof.json"}, "name of a folder"),
        ({"tests": ".", "journal": "adder4.txt"}, "would be lost"),
        ({"journal": "not.real"}, "no journal"),
        ({"model": revsat.Model("mine", lambda circuit: [])}, "must import"),
        ({"model": revsat.Model("mine", list), "journal": "journal"}, "could not tell"),
    ],
)
def test_bad_options_are_refused_before_any_work(options, cause):
    with pytest.raises(revsat.InputError, match=cause):
        revsat.minimize_all("circuits", **options)
    assert Path("not.real").read_text() == NOT


def test_a_script_needs_no_main_guard_and_survives_a_lost_process():
    Path("fatal.py").write_text(
        "import os, revsat.errors\n"
        "def faults(circuit):\n"
        "    if circuit.name == 'not.real': os._exit(1)\n"
        "    revsat.errors.warn('from afar')\n"
        "    return []\n"
    )
    Path("script.py").write_text(
        "import revsat, fatal\n"
        "model = revsat.Model('fatal', fatal.faults)\n"
        "for r in revsat.minimize_all(['not.real', 'caller.real'], ['cell', model], jobs=1):\n"
        "    print(r.get('error') or r['minimal'])\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert done.stdout == "not.real: its process was lost, perhaps for lack of memory\nTrue\n"
    assert "caller.real: from afar" in done.stderr
