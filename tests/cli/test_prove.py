import json

import pytest

from revsat.circuit import Toffoli
from revsat.cli.main import run
from revsat.proofs.statements import STATEMENTS


@pytest.fixture
def prove(capsys):
    def command(*arguments):
        status = run(["prove", *map(str, arguments)])
        out, err = capsys.readouterr()
        return status, [" ".join(line.split()) for line in out.splitlines()], err

    return command


def test_the_statements_are_listed(prove):
    names = [statement.name for statement in STATEMENTS]
    status, lines, _ = prove("--list")
    assert (status, [line.split()[0] for line in lines]) == (0, names)
    assert [json.loads(line)["name"] for line in prove("--list", "--json")[1]] == names


def test_a_proof_prints_its_scopes_and_its_twins_counterexample(prove):
    status, lines, err = prove("proposition-3b", "--wires", 2, "--gates", 3)
    assert (status, err, lines[-1]) == (0, "", "1 proved")
    assert lines[0].startswith("proposition-3b: proved (")
    assert set(lines) >= {
        "proved all circuits of 2 wires and up to 3 NCT gates, given Proposition 1",
        "proved any depth and width",
        "false without the complement",
        "False twin: The same, without the last level's vector.",
        "vectors 00 11",
    }
    assert {line.split()[0] for line in lines if line} >= {"gates", "faults", "replayed"}


def test_json_has_one_object_for_each_statement(prove):
    status, lines, _ = prove("Proposition-3", "proposition-3a", "--wires", 2, "--json")
    objects = [json.loads(line) for line in lines]
    assert status == 0
    assert [o["name"] for o in objects] == ["proposition-3a", "proposition-3b", "proposition-3c"]
    for found in objects:
        assert (found["version"], found["status"]) == (1, "proved")
        assert "all circuits of 2 wires" in found["scope"]
        assert found["seconds"] >= 0
        assert found["twins"][0]["counterexample"]["vectors"]


def test_a_time_out_exits_with_1(prove):
    status, lines, _ = prove("proposition-3a", "--wires", 5, "--gates", 6, "-t", 0.01)
    assert (status, lines[-1]) == (1, "1 unknown")
    assert "unknown all circuits of 5 wires and up to 6 NCT gates, given Proposition 1" in lines


def test_a_refutation_exits_with_1_and_shows_its_counterexample(prove, monkeypatch):
    def apply(gate, state):
        state[gate.target] = state[gate.target] ^ state[gate.target]

    monkeypatch.setattr(Toffoli, "apply", apply)
    status, lines, _ = prove("proposition-3a", "--wires", 2, "--gates", 1)
    assert (status, lines[-1]) == (1, "1 refuted")
    assert lines[2:4] == [
        "refuted all circuits of 2 wires and up to 1 NCT gate, given Proposition 1",
        "wires x0 x1",
    ]


def test_the_queries_are_written(prove, tmp_path):
    assert prove("faults", "--smtlib", tmp_path / "new")[0] == 0
    assert (tmp_path / "new/faults.001.claim.smt2").read_text().endswith("(check-sat)\n")


@pytest.mark.parametrize(
    "arguments", [["gates", "lemma-3"], ["--wires", 99], ["--gates", 0], ["-t", -1]]
)
def test_bad_input_gets_one_line_and_no_result(prove, arguments):
    status, lines, err = prove(*arguments)
    assert (status, lines, len(err.splitlines())) == (2, [], 1)
