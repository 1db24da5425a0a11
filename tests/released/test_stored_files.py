"""What release 0.1.0 wrote opens whole. It wrote `files` and `certificates`: never edit them."""

import json
import shutil
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run

HERE = Path(__file__).parent
FLAGS = ["-m", "stuck-at", "-m", "missing-gate", "--hold-constants", "--ignore-garbage"]
PLAIN_ROWS = ("0101", "0010", "1010"), ("0111", "0010", "1101")
FLAGGED_ROWS = ("1100", "0010", "0110"), ("XX01", "XX10", "XX01")
CERTIFICATES = sorted((HERE / "certificates").iterdir())


@pytest.fixture(autouse=True)
def _among_copies(tmp_path, monkeypatch):
    for folder in "circuits", "files":
        shutil.copytree(HERE / folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def stored_lines(name):
    return [json.loads(line) for line in (HERE / "files" / name).read_text().splitlines()]


@pytest.mark.parametrize(
    "name",
    [
        *("printed.txt", "plain.txt", "plain.json", "plain.csv", "batch.jsonl"),
        *("flags.txt", "flags.json", "flags.csv"),
    ],
)
def test_a_test_set_opens_whole_and_passes(name):
    flagged = name.startswith("flags")
    tests = revsat.read_tests(name, "full-adder.real")
    assert (tests.vectors, tests.responses) == (FLAGGED_ROWS if flagged else PLAIN_ROWS)
    for command in "check", "compact":
        assert run([command, "full-adder.real", name, *FLAGS * flagged]) == 0


def test_a_result_keeps_its_json_fields(capsys):
    assert run(["minimize", "full-adder.real", "-j", "1", "--json", *FLAGS]) == 0
    today, [stored] = json.loads(capsys.readouterr().out), stored_lines("flags.json")
    assert {name: type(today.get(name)) for name in stored} == {
        name: type(value) for name, value in stored.items()
    }
    fixed = stored.keys() - {"vectors", "responses", "reason", "seconds"}
    assert {name: today[name] for name in fixed} == {name: stored[name] for name in fixed}


@pytest.mark.parametrize("output", ["batch.jsonl", "table.csv"])
def test_a_batch_resumes_from_its_journal(capsys, output):
    circuits = ["full-adder.real", "mixed-gates.real"]
    assert run(["minimize", *circuits, "-j", "1", "-o", output, "--json"]) == 0
    results = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    stored = [
        entry["result"] | {"resumed": True} for entry in stored_lines(f"{output}.journal")[1:]
    ]
    assert [{name: result[name] for name in stored[0]} for result in results] == stored


def test_a_table_keeps_its_columns():
    stored = Path("table.csv").read_text().splitlines()[0]
    assert (
        run(["minimize", "full-adder.real", "mixed-gates.real", "-j", "1", "-o", "table.csv"]) == 0
    )
    assert Path("table.csv").read_text().startswith(stored)


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.stem)
def test_a_certificate_verifies(path):
    stored = json.loads(path.read_text())
    found = revsat.verify(path.name.split(".")[0] + ".real", path)
    assert (found.valid, found.minimal, found.size) == (True, True, len(stored["vectors"]))


def test_every_kind_of_proof_is_among_the_certificates():
    stored = [json.loads(path.read_text()) for path in CERTIFICATES]
    kinds = {"clique", "pigeonhole", "refutation", "enumeration", "branching"}
    assert {each["proof"]["kind"] for each in stored} == kinds
    assert any(each["untestable_proofs"] for each in stored)
