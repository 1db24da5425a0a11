"""`revsat verify`, run as a user runs it."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import revsat
from revsat.api.batch.verifying import verify_all
from revsat.cli.main import run

ROOT = Path(__file__).parents[2]
ADDER = str(ROOT / "specs/circuits/full-adder.real")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    revsat.certify(revsat.minimize(ADDER, jobs=1)).save("c.json")
    return lambda *arguments: (run(list(arguments)), *capsys.readouterr())


def test_it_says_what_it_established(cli):
    status, out, err = cli("verify", ADDER, "c.json")
    assert (status, err) == (0, "")
    assert "stuck-at fault is detected, with every input driven and every output observed" in out
    assert out.endswith("Verified: 3 vectors, complete and minimal.\n")


def test_it_takes_models_and_flags_from_what_minimize_wrote(cli):
    flags = "-m", "smgf", "-m", "cell", "--hold-constants", "--ignore-garbage", "-j", "1"
    assert cli("minimize", ADDER, *flags, "--certificate", "c.json.gz")[0] == 0
    status, out, _ = cli("verify", ADDER, "c.json.gz")
    assert status == 0
    assert "missing-gate and cell fault is detected, with constants held and garbage ignored" in out


def test_a_set_that_is_not_proved_minimal_is_a_success_that_says_so(cli):
    result = revsat.minimize(ADDER, method="greedy")
    revsat.certify(result).save("c.json")
    status, out, _ = cli("verify", ADDER, "c.json")
    assert status == 0
    assert out.endswith(f"{len(result.vectors)} vectors, at least 2 needed; complete.\n")


def test_json_is_one_line(cli):
    fields = json.loads(cli("verify", ADDER, "c.json", "--json")[1])
    assert fields.pop("reason")
    assert fields == {
        "version": 1,
        "circuit": ADDER,
        "models": ["stuck-at"],
        "hold_constants": False,
        "ignore_garbage": False,
        "valid": True,
        "complete": True,
        "size": 3,
        "lower_bound": 3,
        "minimal": True,
    }


def test_a_refuted_claim_has_status_1(cli):
    other = str(ROOT / "specs/circuits/adder4.real")
    status, out, _ = cli("verify", other, "c.json")
    assert status == 1
    assert out.startswith("Invalid certificate: it is for another circuit")
    status, out, _ = cli("verify", other, "c.json", "--json")
    assert (status, json.loads(out)["valid"]) == (1, False)


def test_what_is_no_certificate_has_status_2(cli):
    Path("cut.json").write_text(Path("c.json").read_text()[:200])
    revsat.minimize(ADDER, jobs=1).save("result.json")
    for path in "cut.json", "result.json", "absent.json", ADDER:
        status, out, err = cli("verify", ADDER, path)
        assert (status, out, err.count("\n")) == (2, "", 1)
        assert err.startswith(f"error: {path}")


def test_the_command_loads_no_engine_and_no_solver(cli):
    command = [sys.executable, "-X", "importtime", "-m", "revsat", "verify", ADDER, "c.json"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "verifier.drat" in imports
    assert not [name for name in ("engines", "pysat", "highspy", "z3", "numba") if name in imports]


def test_the_script_verifies_a_folder():
    command = [sys.executable, ROOT / "scripts/benchmarks/certificates.py", ROOT / "specs/circuits"]
    out = subprocess.run([*command, "--gates", "4"], capture_output=True, text=True, check=True)
    assert "full-adder.real\t3\t3\t" in out.stdout
    assert "adder4" not in out.stdout
    assert "verified as minimal" in out.stdout


@pytest.fixture
def batch(cli):
    """Two circuits of one name in two folders, with a certificate for each of two models."""
    for name, source in ("a/c", ADDER), ("b/c", ROOT / "specs/circuits/ilp-example.real"):
        Path("all", name).parent.mkdir(parents=True)
        shutil.copy(source, f"all/{name}.real")
    with ThreadPoolExecutor(1) as pool:
        options = {"each_model": True, "certificate": "proofs", "executor": pool}
        list(revsat.minimize_all("all", ["stuck-at", "cell"], hold_constants=True, **options))
    return cli


def test_a_batch_gets_a_line_for_each_certificate_and_one_status(batch):
    status, out, err = batch("verify", "all", "proofs")
    assert (status, err, len(out.splitlines())) == (0, "", 5)
    assert out.startswith("verified   proofs/a/c.stuck-at.json: ")
    assert out.endswith(
        "minimal (-m cell --hold-constants)\nVerified: 4 certificates, 4 minimal.\n"
    )
    assert batch("verify", "all/a/c.real", "all/b/c.real", "proofs")[:2] == (0, out)
    records = map(json.loads, batch("verify", "all", "proofs", "--json")[1].splitlines())
    assert list(records) == list(verify_all("all", "proofs"))


@pytest.mark.parametrize(
    ("spoil", "status", "cause"),
    [
        (lambda: Path("proofs/b/c.cell.json").unlink(), 2, "all/b/c.real has no certificate"),
        (lambda: shutil.copy(ADDER, "all/new.real"), 2, "all/new.real has no certificate"),
        (lambda: Path("all/b/c.real").unlink(), 2, "named after none of the circuits"),
        (lambda: shutil.copy("c.json", "proofs/Verified\n.json"), 2, "named after none"),
        (lambda: shutil.copy("c.json", "proofs/a/c.cell.json"), 2, "named for cell faults"),
        (lambda: Path("proofs/a/c.cell.json").write_text("{"), 2, "no readable certificate"),
        (lambda: Path("all/a/c.real").write_text("?"), 2, "unchecked  all/a/c.real"),
        (lambda: shutil.copy(ADDER, "all/b/c.real"), 1, "it is for another circuit"),
    ],
)
def test_a_missing_or_unmatched_file_is_never_a_pass(batch, spoil, status, cause):
    spoil()
    found, out, _ = batch("verify", "all", "proofs")
    *lines, last = out.splitlines()
    assert found == status and cause in out and last.startswith("Not all verified: ")
    assert {line.split()[0] for line in lines} <= {"verified", "invalid", "unchecked"}
    assert not all(record["valid"] for record in verify_all("all", "proofs"))


def test_empty_folders_and_a_file_in_place_of_the_folder_are_no_pass(cli):
    Path("empty").mkdir()
    for arguments in ("empty", "empty"), (ADDER, "empty"), (ADDER, ADDER, "c.json"):
        assert cli("verify", *arguments)[0] == 2
