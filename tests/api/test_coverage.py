"""Fault coverage and test coverage, and the set that `check` writes."""

import csv
import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import revsat
from revsat.api.results.percent import per_cent
from revsat.cli.main import run

ADDER = str(Path(__file__).parents[2] / "specs/circuits/full-adder.real")


@pytest.mark.parametrize(
    ("share", "text"),
    [(1, "100%"), (0, "0%"), ("999999/1000000", "99.99%"), ("2/3", "66.66%"), ("29/100", "29.00%")],
)
def test_a_figure_is_rounded_down(share, text):
    assert per_cent(Fraction(share)) == text


def test_the_coverages_are_those_of_real_injection():
    circuit, allowed = revsat.load(ADDER), [f"{number:03b}0" for number in range(8)]

    def detected(vectors):
        faults = revsat.list_faults(circuit)
        return sum(revsat.inject(circuit, f, vectors) != circuit.run(vectors) for f in faults)

    expected = detected(allowed[:2]) / 28, detected(allowed[:2]) / detected(allowed)
    assert expected[0] < expected[1] < 1
    for job in revsat.check, revsat.compact:
        found = job(circuit, allowed[:2], hold_constants=True)
        fields = found.to_json()
        assert (found.fault_coverage, found.test_coverage) == expected
        assert (fields["fault_coverage"], fields["test_coverage"]) == expected


def test_a_circuit_without_faults_is_covered():
    result = revsat.minimize(revsat.Circuit("ab"), "missing-gate")
    assert (result.faults, result.fault_coverage, result.test_coverage) == (0, 1, 1)


def test_a_result_survives_pickling():
    result = revsat.minimize(ADDER, hold_constants=True, jobs=1)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy.to_json() == result.to_json() and copy.untestable
    assert revsat.verify(ADDER, revsat.certify(copy)).minimal


def test_a_table_has_both_coverages(tmp_path):
    table = tmp_path / "table.csv"
    assert run(["minimize", ADDER, "--batch", "--hold-constants", "-o", str(table)]) == 0
    (row,) = csv.DictReader(table.read_text().splitlines())
    assert (float(row["fault_coverage"]), float(row["test_coverage"])) == (27 / 28, 1)


@pytest.mark.parametrize("name", ["out.txt", "out.csv", "out.json", "out.cases", "out.v"])
def test_check_writes_the_right_responses(tmp_path, name):
    given, out = tmp_path / "given.txt", tmp_path / name
    given.write_text("1100 0000\n0110\n")
    assert run(["check", ADDER, str(given), "-o", str(out)]) == 1
    if name == "out.v":
        assert "incomplete" in out.read_text() and "endmodule" in out.read_text()
        return
    written = revsat.read_tests(out, ADDER)
    assert (written.vectors, written.responses) == (("1100", "0110"), ("1001", "0101"))
    assert name != "out.json" or json.loads(out.read_text())["complete"] is False
