"""The benchmark of missing quantum gates judges rightly."""

import pytest

import revsat
from scripts.benchmarks.quantum import verdict

ROW = {"expect": "read", "untestable": "8", "minimum": "2", "chance": "0.146"}


@pytest.mark.parametrize(
    ("change", "wanted"),
    [
        ({}, "as the table"),
        ({"minimum": "-"}, "minimal"),
        ({"minimum": "1"}, "MISSED"),
        ({"untestable": "7"}, "MISSED"),
        ({"chance": "0.500"}, "MISSED"),
        ({"expect": "refuse"}, "MISSED"),
    ],
)
def test_a_result_is_compared_with_its_row(change, wanted):
    result = revsat.minimize("specs/circuits/adder.qasm", "missing-quantum-gate", jobs=1)
    assert verdict(ROW | change, result, "0.146") == wanted
