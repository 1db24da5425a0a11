"""Files and standard streams that could collide, or lose a result."""

import json
import shutil
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run

ADDER = Path(__file__).parents[2] / "specs" / "circuits" / "full-adder.real"
FAULT = ["--fault", "gate 1 missing"]
WRITERS = [
    ["minimize", "c.real"],
    ["compact", "c.real", "t.txt"],
    ["inject", "c.real", "t.txt", *FAULT],
]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ADDER, "c.real")
    Path("t.txt").write_text("0101\n0010\n1010\n")
    return lambda *arguments: (run(list(arguments)), *capsys.readouterr())


@pytest.mark.parametrize(
    "arguments",
    [
        *([command, "-", "-"] for command in ("check", "compact", "diagnose", "verify")),
        ["inject", "-", "-", *FAULT],
        ["draw", "-", "--missed", "-"],
    ],
)
def test_standard_input_holds_one_file(cli, arguments):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "") and "only one of the files" in err


@pytest.mark.parametrize("command", WRITERS)
def test_a_set_on_standard_output_is_printed_once(cli, command):
    Path("out.txt").write_text(cli(*command, "-o", "-")[1])
    assert len(revsat.read_tests("out.txt", "c.real").vectors) == 3


def test_a_picture_goes_to_standard_output(cli):
    assert cli("draw", "c.real", "-o", "-")[1] == revsat.draw("c.real").svg


def test_a_certificate_on_standard_output_verifies(cli):
    Path("proof.json").write_text(cli("minimize", "c.real", "--certificate", "-")[1])
    assert cli("verify", "c.real", "proof.json")[0] == 0


@pytest.mark.parametrize(
    "arguments",
    [
        *([*command, "--json", "-o", "-"] for command in WRITERS),
        ["minimize", "c.real", "--json", "--certificate", "/dev/stdout"],
        ["minimize", "c.real", "-o", "-", "--certificate", "-"],
    ],
)
def test_standard_output_holds_one_thing(cli, arguments):
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "") and "only one of --json" in err


@pytest.mark.parametrize(
    "arguments", [*([*command, "-o"] for command in WRITERS), [*WRITERS[0], "--certificate"]]
)
def test_a_set_does_not_replace_another_circuit(cli, arguments):
    shutil.copy(ADDER, "other.real")
    status, _, err = cli(*arguments, "other.real")
    assert status == 2 and "the name of a circuit" in err
    assert Path("other.real").read_text() == ADDER.read_text()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
@pytest.mark.parametrize("command", WRITERS[:2])
def test_a_set_that_cannot_be_saved_is_still_printed(cli, command):
    status, out, err = cli(*command, "--json", "-o", "/dev/full")
    assert status == 2 and "cannot write it" in err
    assert len(json.loads(out)["vectors"]) == 3


def test_a_printed_set_of_no_vectors_is_read_back(cli):
    revsat.save(revsat.Circuit("ab"), "idle.real")
    Path("none.txt").write_text(cli("minimize", "idle.real", "-m", "missing-gate")[1])
    assert cli("check", "idle.real", "none.txt", "-m", "missing-gate")[0] == 0
    assert cli("check", "idle.real", "none.txt")[0] == 1
