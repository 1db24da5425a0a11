import json
from xml.etree import ElementTree

import pytest

from scripts.experiments import figures


def test_a_quick_run_plots_both_models_and_a_second_run_repeats_it(tmp_path, capsys):
    pytest.importorskip("matplotlib")
    arguments = ["--quick", "--time-limit", "0.05", "--results", str(tmp_path)]
    assert figures.main(arguments) == 0
    shown, written = capsys.readouterr().out, {p: p.read_text() for p in tmp_path.iterdir()}
    for model in figures.MODELS:
        plot = ElementTree.parse(tmp_path / f"experiments-{model}.svg")
        assert plot.getroot().tag.endswith("svg")
    assert "Atalanta" not in shown.partition("cell (")[2]  # it has no cell faults
    lines = (tmp_path / "figures.jsonl").read_text().splitlines()
    assert len(lines) == 8
    for _, found in map(json.loads, lines):
        assert found["lower bound"] <= found["auto"] <= found["bound"]
        assert found["lower bound"] <= found["compacted"] <= found["decomposed"]

    assert figures.main(arguments) == 0
    assert capsys.readouterr().out == shown
    assert {path: path.read_text() for path in tmp_path.iterdir()} == written


def test_the_report_gives_means_savings_and_ratios():
    point = {"model": "stuck-at", "wires": 8, "gates": 800, "bound": 10, "compacted": 5}
    point["compacted exactly"] = True
    records = [
        point | {"decomposed": 5, "atalanta": 9, "atalanta complete": False},
        point | {"decomposed": 8, "atalanta": 11, "atalanta complete": True},
    ]
    shown = " ".join(figures.report(records).split())
    assert "| 8 | 800 | 10.0 | 6.5 | 5.0 | 10.0 |" in shown
    assert "saves 1.50 vectors" in shown
    assert "2.00 times the compacted size; of 2 sets, 1 over the paper's bound and 1 incom" in shown


def test_a_point_needs_a_circuit(capsys):
    with pytest.raises(SystemExit, match="2"):
        figures.main(["--circuits", "0"])
    assert "1 or more" in capsys.readouterr().err
