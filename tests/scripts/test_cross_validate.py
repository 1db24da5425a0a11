from dataclasses import replace

import pytest

from revsat.circuit import random_circuit
from revsat.formats import load
from scripts.common import peers
from scripts.experiments import cross_validate


@pytest.fixture(autouse=True)
def _short_searches(monkeypatch):
    monkeypatch.setattr(cross_validate, "SECONDS", 0.05)


def failures(comparisons):
    comparisons = list(comparisons)
    assert comparisons
    return [each for each in comparisons if not each.holds]


def test_a_quick_run_agrees_and_says_what_it_skips(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("REVSAT_CORPUS", raising=False)
    assert cross_validate.main(["--quick"]) == 0
    shown = capsys.readouterr()
    assert "ILP proves the cell minimum of brute force" in shown.out
    assert "No complete set is below" in shown.out
    assert shown.err.count("Skipping") == 3


@pytest.mark.parametrize("tool", peers.PROGRAMS)
def test_a_live_tool_agrees(tool):
    if not peers.available(tool):
        pytest.skip(f"{peers.PROGRAMS[tool]} is not on the PATH")
    for circuit in (load(cross_validate.EXAMPLES / "mixed-gates.real"), random_circuit(6, 30)):
        made = list(cross_validate.generators(circuit, [tool], seed=0))
        assert failures(made) == []
        assert sum(each.claim.lower().startswith(tool) for each in made) >= 2


def test_check_finds_exactly_the_recorded_misses(corpus):
    files = sorted(corpus.glob("atalanta/*.test"))
    made = [each for patterns in files for each in cross_validate.recorded(patterns)]
    assert failures(made) == []
    assert any(e.claim == "Recorded misses are ours" and e.detail != "0 against 0" for e in made)


def test_a_wrong_response_a_wrong_coverage_and_a_wrong_bound_are_each_caught():
    circuit = load(cross_validate.EXAMPLES / "ilp-example.real")
    right = peers.Answer(("000", "111"), ("000", "101"), 0, 0, faults=10, missed=1)
    assert failures(cross_validate.accounts(circuit, "atalanta", right)) == []
    for wrong in (replace(right, missed=0), replace(right, responses=("000", "111"))):
        assert len(failures(cross_validate.accounts(circuit, "atalanta", wrong))) == 1
    complete = ["000", "010", "111"]
    assert failures(cross_validate.above_bound(circuit, "stuck-at", "ours", complete, bound=4))


def test_a_disagreement_fails_the_run_and_names_the_circuit(monkeypatch, capsys):
    monkeypatch.delenv("REVSAT_CORPUS", raising=False)
    monkeypatch.setattr(cross_validate, "brute_force_minimum", lambda circuit, model: 99)
    monkeypatch.setattr(cross_validate, "generators", lambda *arguments: iter(()))
    assert cross_validate.main(["--quick"]) == 1
    assert "nct-" in capsys.readouterr().out
