"""What `minimize`, `check` and `compact` show of classes of faults, and of shots."""

import json
import shutil
from pathlib import Path

import pytest

from revsat.api.results.percent import rounded_down
from revsat.cli.main import run

ADDER = Path(__file__).parents[2] / "specs" / "circuits" / "full-adder.real"
TOFFOLI = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3];
h q[2]; cx q[1],q[2]; tdg q[2]; cx q[0],q[2]; t q[2]; cx q[1],q[2]; tdg q[2]; cx q[0],q[2];
t q[1]; t q[2]; h q[2]; cx q[0],q[1]; t q[0]; tdg q[1]; cx q[0],q[1];"""
QUANTUM = ["-m", "missing-quantum-gate"]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ADDER, "c.real")
    Path("c.qasm").write_text(TOFFOLI)
    return lambda *arguments: (run(list(arguments)), *capsys.readouterr())


def fields(cli, *arguments):
    return json.loads(cli(*arguments, "--json")[1])


def test_a_detecting_set_is_not_taken_for_a_locating_one(cli):
    Path("t.txt").write_text("0101\n0010\n1010\n")
    status, out, _ = cli("check", "c.real", "t.txt", "--locate")
    assert status == 1 and "Incomplete: 28 of 28" in out and "of faults confused" in out
    for command in "check", "compact":
        found = fields(cli, command, "c.real", "t.txt", "--locate")
        assert found["locate"] and found["confused"] and not found["complete"]
        assert all(name in out for name in found["confused"][0][:2])
    assert "incomplete" in cli("compact", "c.real", "t.txt", "--locate", "-q")[1]


def test_the_three_commands_agree_on_a_locating_set(cli):
    best = fields(cli, "minimize", "c.real", "--locate", "-j", "1", "-o", "t.txt")
    assert (best["minimal"], best["confused"]) == (True, [])
    status, out, _ = cli("check", "c.real", "t.txt", "--locate")
    assert status == 0 and f"{best['classes']} classes of faults told apart" in out
    assert "was made with `-m stuck-at --locate`" in cli("check", "c.real", "t.txt")[2]
    Path("all.txt").write_text("".join(f"{number:04b}\n" for number in range(16)))
    subset = fields(cli, "compact", "c.real", "all.txt", "--locate")
    assert (len(subset["vectors"]), subset["classes"]) == (len(best["vectors"]), best["classes"])


def test_minimize_and_check_write_the_same_dictionary(cli):
    assert (
        cli("minimize", "c.real", "--garbage", "a", "-o", "t.txt", "--dictionary", "a.csv")[0] == 0
    )
    assert cli("check", "c.real", "t.txt", "--garbage", "a", "--dictionary", "b.csv")[0] == 0
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert len(Path("a.csv").read_text().splitlines()) == 2 + 28


def test_the_verdict_gives_the_shots_and_what_they_assume(cli):
    found = fields(cli, "minimize", "c.qasm", *QUANTUM, "--confidence", "0.999")
    assert (found["quantum_gates"], found["faults"], len(found["untestable"])) == (15, 15, 4)
    assert len(found["shots"]) == len(found["vectors"]) and 0.999 <= found["confidence"] < 1
    out = cli("minimize", "c.qasm", *QUANTUM, "--confidence", "0.999", "-q")[1]
    assert f"With {sum(found['shots'])} shots" in out and "one fault and no noise" in out
    assert "4 gates the loss changes at most a phase, which basis vectors cannot see" in out
    assert fields(cli, "info", "c.qasm")["faults"]["missing-quantum-gate"] == 15


def test_info_keeps_to_the_models_that_it_is_given(cli):
    assert fields(cli, "info", "c.qasm", *QUANTUM)["faults"] == {"missing-quantum-gate": 15}
    found = fields(cli, "info", "c.real", *QUANTUM, "-m", "stuck-at")
    assert found["faults"] == {"missing-quantum-gate": 4, "stuck-at": 28}
    assert list(found["bounds"]) == ["stuck-at"] and "quantum_gates" not in found
    status, out, _ = cli("info", "c.qasm", *QUANTUM)
    assert status == 0 and "missing-quantum-gate  15" in out and "Proposition" not in out


@pytest.mark.parametrize("name", ["t.txt", "t.csv", "t.json"])
def test_check_grades_the_shots_of_a_file(cli, name):
    made = fields(cli, "minimize", "c.qasm", *QUANTUM, "-o", name)
    assert cli("check", "c.qasm", name, *QUANTUM)[0] == 0
    stricter = ["check", "c.qasm", name, *QUANTUM, "--confidence", "0.9999"]
    status, out, _ = cli(*stricter)
    assert status == 1 and "Too few shots" in out
    found = fields(cli, *stricter)
    assert found["given_confidence"] == made["confidence"] < 0.9999 <= found["confidence"]
    assert sum(found["shots"]) > sum(made["shots"])


def test_vectors_without_shots_are_given_some(cli):
    Path("all.txt").write_text("".join(f"{number:03b}\n" for number in range(8)))
    for command in "check", "compact":
        found = fields(cli, command, "c.qasm", "all.txt", *QUANTUM)
        assert found["complete"] and found["confidence"] >= 0.99
        assert len(found["shots"]) == len(found["responses"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["minimize", "c.qasm", *QUANTUM, "--locate"], "--locate cannot serve"),
        (["minimize", "c.qasm", *QUANTUM, "--dictionary", "d.csv"], "--dictionary cannot serve"),
        (["minimize", "c.qasm", *QUANTUM, "--garbage", "q"], "missing-quantum-gate"),
        (["minimize", "c.qasm", *QUANTUM, "--confidence", "1"], "below 1"),
        (["inject", "c.qasm", "some.txt", "--fault", "quantum gate 1 missing"], "be injected"),
        (["minimize", "c.qasm", *QUANTUM, "-o", "tb.v"], "a testbench cannot serve"),
        (["compact", "c.qasm", "some.txt", *QUANTUM, "-o", "tb.sv"], "a testbench cannot serve"),
        (["check", "c.qasm", "hiding.txt", *QUANTUM], "missing-quantum-gate"),
        (["check", "c.qasm", "some.txt", *QUANTUM], "line 2: this vector has no shots"),
        (["compact", "c.qasm", "hiding.txt", "--locate"], "--locate cannot serve X in a response"),
        (["check", "c.qasm", "some.txt", "--dictionary", "some.txt"], "would be lost"),
        (["minimize", "c.real", "--dictionary", "d.txt"], ".csv or .json"),
        (["minimize", "c.real", "--dictionary", "d.csv", "-o", "d.csv"], "would be lost"),
        (["minimize", "c.real", "c.qasm", "--dictionary", "d.csv"], "give the name of a folder"),
    ],
)
def test_what_cannot_be_served_is_refused_by_name(cli, arguments, message):
    Path("hiding.txt").write_text("000 0X0\n")
    Path("some.txt").write_text("000 # 5 shots\n111\n")
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize(
    ("chance", "text"),
    [(0.99999, "0.9999900"), (0.99139, "0.99139"), (0.56789, "0.5678"), (1, "1")],
)
def test_a_confidence_is_never_rounded_up(chance, text):
    assert float(rounded_down(chance)) == float(text) <= chance
