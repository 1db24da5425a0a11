import xml.etree.ElementTree as ET

import pytest

import revsat
from revsat.errors import InputError
from revsat.faults.fault import Fault, skip

CIRCUIT = revsat.loads("""REGISTER r0 "a"
APPEND_TO_REGISTER q0 r0
APPEND_TO_REGISTER q1 r0
INFO_TAG "@enter:and"
R q5
CCX q0 q1 q5
INFO_TAG "@exit:and"
HMR q5 b7
PUSH_CONDITION if b7
CZ q0 q1
NEG
POP_CONDITION
""")


def test_info_counts_gates_toffoli_gates_and_measurements():
    found = revsat.info(CIRCUIT).to_json()
    assert (found["gates"], found["toffoli_gates"], found["measurements"]) == (3, 1, 1)
    assert (found["registers"], found["routines"], found["resets"]) == ({"a": 2}, {"and": 1}, 1)
    assert (found["gate_kinds"], found["bounds"]) == ({"CCX": 1, "CZ": 1, "NEG": 1}, {})
    with pytest.raises(InputError, match="cell does not apply to a measured circuit"):
        revsat.info(CIRCUIT, "cell")


def test_a_diagram_numbers_the_gates_alone():
    missed = [Fault("gate 2 (line 10) missing", 1, 2, skip)]
    rows = revsat.draw(CIRCUIT, missed=missed).text().splitlines()
    assert [rows[0], *rows[1:10:2]] == [
        "            1        2  3",
        "  a[0] ─────●───────[●]─────── a[0]",
        "  a[1] ─────●───────[Z]─────── a[1]",
        "q5 = 0 ──R──⊕──M────────────── q5",
        "    b7 ────────=──(────────)── b7",
        " phase ─────────────────Z───── phase",
    ]


def test_a_window_says_where_it_lies_and_shows_a_vectors_values():
    diagram = revsat.draw(CIRCUIT, window=(3, 3), vector="100")
    assert "inside the condition of line 9" in diagram.text()
    assert "Lines 11 to 12." in diagram.text()
    assert "b7 ─1" in diagram.text()
    assert ET.fromstring(diagram.svg).tag.endswith("svg")
    assert r"\gate{Z}" in diagram.quantikz
    with pytest.raises(InputError, match="--levels does not apply"):
        revsat.draw(CIRCUIT, levels=True)
