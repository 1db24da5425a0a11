from pathlib import Path

import revsat
from scripts.benchmarks import diagnosis

SPECS = Path(__file__).parents[2] / "specs"


def test_a_circuit_is_found_in_the_corpus_and_its_faults_are_diagnosed(monkeypatch, capsys):
    monkeypatch.setenv("REVSAT_CORPUS", str(SPECS))
    assert diagnosis.main(["circuits/full-adder.real", "--faults", "3"]) == 0
    rows = [line.replace("|", " ").split() for line in capsys.readouterr().out.splitlines()]
    assert [row[:2] for row in rows[2:]] == [["full-adder", "3"], ["all", "3"]]


def test_a_fault_that_is_not_among_the_candidates_fails_the_run(monkeypatch, capsys):
    monkeypatch.setattr(revsat, "inject", lambda circuit, fault, vectors: circuit.run(vectors))
    assert diagnosis.main([str(SPECS / "circuits/full-adder.real"), "--faults", "2"]) == 1
    assert "2 injected faults were not among the candidates" in capsys.readouterr().out
