"""From the command line: a locating set, its certificate, and a failing simulation's fault."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from revsat.cli.main import run

ADDER = str(Path(__file__).parents[2] / "specs/circuits/adder4.real")


@pytest.fixture
def revsat(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def revsat(command, *arguments):
        capsys.readouterr()
        status = run([command, ADDER, *arguments, "--json"])
        return status, json.loads(capsys.readouterr().out)

    return revsat


@pytest.mark.parametrize("flags", [[], ["--constant", "cin=0", "--garbage", "a0"]], ids=len)
def test_a_locating_set_is_verified_and_no_vector_of_it_can_go(revsat, flags):
    options = "--locate", "-m", "missing-gate", "-m", "missing-control", *flags
    status, made = revsat("minimize", *options, "-j1", "-o", "set.txt", "--certificate", "c.json")
    assert status == 0 and made["minimal"] and made["locate"] and made["confused"] == []
    status, verified = revsat("verify", "c.json")
    assert status == 0 and verified["minimal"] and verified["classes"] == made["classes"]
    assert revsat("check", "set.txt", *options)[0] == 0
    assert revsat("compact", "set.txt", *options)[1]["vectors"] == made["vectors"]
    Path("fewer.txt").write_text("\n".join(made["vectors"][1:]))
    status, graded = revsat("check", "fewer.txt", *options)
    assert status == 1 and not graded["complete"] and graded["classes"] == made["classes"]


@pytest.mark.skipif(not shutil.which("iverilog"), reason="Icarus Verilog is not installed")
def test_the_log_of_a_failing_simulation_names_the_fault(revsat):
    assert revsat("minimize", "--locate", "-j1", "-o", "bench.v")[0] == 0
    assert run(["convert", ADDER, "adder.v"]) == 0
    stuck, count = re.subn(r"buf \(p6_3, \w+", "buf (p6_3, 1'b1", Path("adder.v").read_text())
    assert count == 1
    Path("adder.v").write_text(stuck)
    subprocess.run(["iverilog", "adder.v", "bench.v"], check=True)
    simulated = subprocess.run(["vvp", "a.out"], capture_output=True, check=False)
    Path("log.txt").write_bytes(simulated.stdout)
    _, found = revsat("diagnose", "log.txt")
    assert simulated.returncode and found["next_vector"] is None
    assert found["groups"] == [["gate 6 (line 17) wire b1 stuck-at-1"]]
