"""What c807d4f wrote opens whole. It wrote the folder of its name: never edit that."""

import json
import shutil
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run

HERE = Path(__file__).parent
SHOTS = ["-m", "missing-quantum-gate", "--confidence", "0.9"]
DECLARED = ["--constant", "cin=0", "--garbage", "a", "--locate"]
JOBS = {"shots": ("adder.qasm", SHOTS), "declared": ("full-adder.real", DECLARED)}


@pytest.fixture(autouse=True)
def _among_copies(tmp_path, monkeypatch):
    for folder in "circuits", "c807d4f":
        shutil.copytree(HERE / folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("extension", ["txt", "csv", "json"])
@pytest.mark.parametrize("job", JOBS)
def test_a_test_set_opens_whole_and_passes(job, extension, capsys):
    (circuit, options), stored = JOBS[job], json.loads(Path(f"{job}.json").read_text())
    assert run(["check", circuit, f"{job}.{extension}", *options, "--json"]) == 0
    out, err = capsys.readouterr()
    assert "was made with" not in err
    assert len(json.loads(out)["responses"]) == len(stored["vectors"])
    assert ("given_confidence" in json.loads(out)) == (job == "shots")


@pytest.mark.parametrize(
    ("job", "more"), [("shots", []), ("declared", ["--each-model", "-m", "stuck-at", "-m", "cell"])]
)
def test_a_batch_resumes_and_its_table_keeps_its_columns(job, more, capsys):
    (circuit, options), table = JOBS[job], Path(f"{job}-table.csv")
    columns = table.read_text().splitlines()[0]
    assert run(["minimize", circuit, "--batch", *options, *more, "-o", str(table), "--json"]) == 0
    assert {json.loads(line)["resumed"] for line in capsys.readouterr().out.splitlines()} == {True}
    assert table.read_text().startswith(columns)


@pytest.mark.parametrize(
    ("circuit", "name"),
    [("adder.qasm", "adder.shots.json"), ("full-adder.real", "full-adder.locating.json")],
)
def test_a_certificate_verifies(circuit, name):
    assert revsat.verify(circuit, name).minimal


@pytest.mark.parametrize("extension", ["csv", "json"])
def test_a_dictionary_is_written_as_it_was(extension):
    options = [*DECLARED, "--dictionary", f"new.{extension}"]
    assert run(["check", "full-adder.real", "declared.txt", *options]) == 0
    assert Path(f"new.{extension}").read_text() == Path(f"dictionary.{extension}").read_text()
