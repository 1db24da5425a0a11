"""Exported formulas and proofs, judged by a solver and a checker that share no code with ours."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run
from tests.certificates.certificate_tools import MIXED, RING, SAMPLES

EXPORTED = {
    "mixed-refutation": ["bound"],
    "mixed-flags": ["untestable-1", "bound"],
    "ring-window": ["bound"],
}
DRUP_BYTES = 20_000  # drup is formally verified, and takes minutes on a formula of 60 kB


@pytest.fixture(params=EXPORTED)
def pairs(request, tmp_path):
    name, folder = request.param, tmp_path / "new" / "folder"
    circuit = RING if name.startswith("ring") else MIXED
    found = revsat.verify(circuit, SAMPLES / f"{name}.json", export=folder)
    pairs = [(f"{folder / each}.cnf", f"{folder / each}.drat") for each in EXPORTED[name]]
    assert found.minimal and found.exported == sum(pairs, ())
    assert sorted(map(str, folder.iterdir())) == sorted(found.exported)
    return pairs


@pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not installed")
def test_cadical_finds_each_formula_unsatisfiable(pairs):
    for formula, _ in pairs:
        assert subprocess.run(["cadical", "-q", formula], capture_output=True).returncode == 20


def test_drup_accepts_each_proof(pairs):
    drup = pytest.importorskip("drup")
    for formula, proof in [pair for pair in pairs if Path(pair[0]).stat().st_size < DRUP_BYTES]:
        assert drup.check_proof_from_files(formula, proof).outcome == drup.Outcome.VALID
    Path(proof).write_text("0\n")
    assert drup.check_proof_from_files(formula, proof).outcome == drup.Outcome.INVALID


@pytest.fixture
def verify(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    revsat.save(RING, "ring.real")

    def verify(certificate, *options):
        return run(["verify", "ring.real", str(certificate), *options]), *capsys.readouterr()

    return verify


def test_the_command_says_what_it_wrote(verify):
    status, out, err = verify(SAMPLES / "ring-window.json", "--export", "out", "--json")
    assert (status, json.loads(out)["exported"]) == (0, ["out/bound.cnf", "out/bound.drat"])
    assert "wrote 1 formula to out" in err
    assert "nothing was exported" in verify(SAMPLES / "ring-tree.json", "--export", "out")[2]


def test_a_proof_that_fails_is_exported_too(verify):
    entries = json.loads((SAMPLES / "ring-window.json").read_text())
    entries["proof"]["drat"] = "0\n"
    Path("false.json").write_text(json.dumps(entries))
    assert verify("false.json", "--export", ".")[0] == 1
    assert Path("bound.drat").read_text() == "0\n"


@pytest.mark.parametrize(
    ("folder", "cause"),
    [("ring.real", "cannot make it a folder"), ("-", "path of a folder"), (".", "would be lost")],
)
def test_a_place_that_cannot_be_used_is_refused(verify, folder, cause):
    shutil.copy(SAMPLES / "ring-window.json", "bound.cnf")
    status, out, err = verify("bound.cnf", "--export", folder)
    assert (status, out) == (2, "") and cause in err
    assert Path("bound.cnf").read_text() == (SAMPLES / "ring-window.json").read_text()
