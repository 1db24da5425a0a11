"""The small files in cases/ against their right results, and the public circuits."""

import csv
import json
from pathlib import Path

import pytest

from revsat.errors import InputError
from revsat.formats import dumps, is_circuit_file, load, loads
from revsat.quantum.blocks import blocks

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
OUR_WORDS = {
    "t3 needs three operands": "t3 needs 3 operands",
    "c4x needs five operands": "c4x needs 5 operands",
}
GOOD = [name for name in EXPECTED if "error" not in EXPECTED[name]]


def test_every_case_has_a_result():
    assert {path.name for path in CASES.iterdir() if is_circuit_file(path)} == set(EXPECTED)


@pytest.mark.parametrize("name", GOOD)
def test_a_good_case_computes_its_function(name):
    circuit, expected = load(CASES / name), EXPECTED[name]
    assert len(circuit.gates) == expected.get("gates", len(circuit.gates))
    constants = "".join("-" if value is None else str(value) for value in circuit.constants)
    assert constants == expected.get("constants", constants)
    assert circuit.run(expected["maps"]) == list(expected["maps"].values())


@pytest.mark.filterwarnings("ignore::revsat.errors.RevsatWarning")
@pytest.mark.parametrize("name", GOOD)
def test_the_content_gives_the_format_away(name):
    assert dumps(loads((CASES / name).read_text()), "qasm3") == dumps(load(CASES / name), "qasm3")


@pytest.mark.parametrize("name", sorted(set(EXPECTED) - set(GOOD)))
def test_a_bad_case_is_refused_with_its_place_and_cause(name):
    expected = EXPECTED[name]
    with pytest.raises(InputError) as caught:
        load(CASES / name)
    assert caught.value.file == str(CASES / name)
    assert OUR_WORDS.get(expected["error"], expected["error"]) in caught.value.cause
    if "line" in expected:
        assert caught.value.line == expected["line"]
        assert (CASES / name).read_text().split("\n")[expected["line"] - 1] in caught.value.cause


def test_constants_and_garbage_come_from_their_own_lines_alone():
    def marks(name):
        circuit = load(CASES / name)
        return circuit.constants, circuit.garbage

    assert marks("labels-mean-nothing.real") == ((None,) * 3, (False,) * 3)
    assert marks("primes.tfc") == ((None, None, 1), (True, True, False))
    assert marks("numbered-zeros.tfc") == ((None, 0, 0, 0), (False,) * 4)


def test_every_public_circuit_loads_unless_it_is_not_classical(corpus):
    paths = sorted(path for path in corpus.rglob("*") if is_circuit_file(path))
    assert paths
    for path in paths:
        if path.name == "qft_4.qc":
            with pytest.raises(InputError, match="not a classical"):
                load(path)
        else:
            circuit = load(path)
            assert len(circuit.lines) == len(circuit.gates) > 0
            if len(circuit.gates) < 1000 and not circuit.written:
                assert loads(dumps(circuit, "real")) == circuit


def test_the_reference_table_of_circuits_in_quantum_gates(reference, corpus):
    lines = (reference / "quantum.tsv").read_text().splitlines()
    rows = list(csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"))
    assert rows
    for row in rows:
        path = corpus.parent / row["circuit"]
        assert is_circuit_file(path)
        if row["expect"] == "refuse":
            with pytest.raises(InputError, match="not a classical circuit"):
                load(path)
            continue
        circuit = load(path)
        assert row["wires"] in ("-", str(circuit.width))
        assert row["gates"] in ("-", str(len((circuit.written or circuit).gates)))
        if row["block"] != "-":
            assert max(len(block.wires) for block in blocks(circuit)) <= int(row["block"])


@pytest.mark.parametrize(
    ("name", "permutation"),
    [
        ("3_17_13", [7, 1, 4, 3, 0, 2, 6, 5]),
        ("ham3_102", [0, 7, 4, 3, 2, 5, 1, 6]),
        ("hwb4_49", [0, 2, 4, 12, 8, 5, 9, 11, 1, 6, 10, 13, 3, 14, 7, 15]),
    ],
)
def test_published_permutations(corpus, name, permutation):
    circuit = load(corpus / "revlib" / f"{name}.real")
    inputs = [f"{number:0{circuit.width}b}"[::-1] for number in range(len(permutation))]
    assert [int(output[::-1], 2) for output in circuit.run(inputs)] == permutation


@pytest.mark.parametrize("format", [None, "qasm", "qc"])
@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("cQASM", "version 1.0\nqubits 2\ncnot q[0], q[1]"),
        ("cQASM", "// adder\nversion 3.0\nqubit[2] q\nCNOT q[0], q[1]"),
        ("Quil", "DECLARE ro BIT[1]\nX 0\nMEASURE 0 ro[0]"),
        ("Quil", "X 0\nCCNOT 0 1 2"),
        ("Stim", "# comment\nX 0\nCX 0 1\nM 0 1"),
        ("Quil or Stim", "CNOT 0 1"),
        ("QIR", "; ModuleID = 'adder'\n%Qubit = type opaque"),
        ("Cirq's JSON", '{\n  "cirq_type": "Circuit",\n  "moments": []\n}'),
    ],
)
def test_another_language_is_named(language, text, format):
    with pytest.raises(InputError, match=f"this is {language}, which .* OpenQASM"):
        loads(text, format)
