"""Seeded mutations of good files give a result or an InputError, and nothing else.

REVSAT_FUZZ sets how many mutants each reader gets.
"""

import json
import os
import random
import re
from pathlib import Path

import pytest

from revsat.circuit import Circuit, Fredkin, Peres, Toffoli
from revsat.errors import InputError
from revsat.formats import dumps, load, loads, read_tests

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.RevsatWarning")

MUTANTS = int(os.environ.get("REVSAT_FUZZ", "1000"))
CASES = Path(__file__).parent / "cases"
MIXED = Circuit("abcde", [Toffoli((0, 1, 2), 3, {1}), Fredkin((4,), (0, 1)), Peres(2, 3, 4)])
SAMPLES = {
    "real": [
        '.variables a b c\n.inputs "a 1" b 0\n.inputbus x a b\n.state s c 0\n.define p x y z\n'
        "t x y z\nt x y\n.enddefine\n.module m\n.variables x y\n.begin\nf2 x y\n.end\n"
        ".begin\np a b c\nm -a b c\n.end\n"
    ],
    "tfc": [],
    "qc": [
        ".v a b\n.i a\nBEGIN s(x y)\nH y; Z x y; H y\nEND s\nBEGIN\ns^3 a b\nswap a b\nEND\n",
        ".v a b\nBEGIN\na:HT*TH\nRz(3pi/2^2) a\nlate a' | b\ntof^2 a | b\nEND\n"
        "BEGIN late(x)\nY x\nEND\n",
    ],
    "quip": [
        'Inputs: 0:Qbit, 1:Cbit\nQInit1(2)\nComment["a"](0:"b")\n'
        'QGate["T"]*(2) with controls=[-1c]\n'
        'QRot["exp(-i%Z)",3.9e-1](0)\nQGate["swap"](0,2)\nGphase() with t=0.5 with anchors=[0]\n'
        "QMeas(0)\nQTerm1(2) with nocontrol\nOutputs: 0:Cbit, 1:Cbit\n"
    ],
    "qasm": [
        "qubit[2] a; qubit[2] b; qubit z; bit[2] c;\ngate g(t) x, y { x x; /* */ cx x, y; }\n"
        "negctrl(1) @ pow(2) @ inv @ g(1) z, a, b;\nbarrier a, z;\nc = measure a;\nx b[-1];\n",
        "const int n = 2 * 2; qubit[n] q; reset q; let a = q[{0, 2}] ++ q[1:2:3];\n"
        "gate g(t) x, y { rx(t / 2) x; pow(0.5) @ x x; ctrl @ gphase(-sin(t) ** 2) y; }\n"
        "for int i in [0:n - 2] { for j in {0, i} g(pi) a[i], a[i + 1]; }\n"
        "gate ccx a, b, c { h c; ccz a, b, c; h c; } box { ccx q[0], q[1], q[2]; }\n",
    ],
}
TESTS = [
    '# revsat tests, version 1\n# wires: ["a", "b", "c"]\n001 X10\n110 011\n',
    'Title\nno,"in c","in b","in a",out a,note\n1,0,0,1,1,x\n2,1,X,0,0,y\n',
    "id;vector;response\n1;001;110\n",
    "| a | b | c |\n|---|---|---|\n| 1 | 0 | 0 |\n",
    "* Primary inputs :\n a b c\n* Primary outputs:\n o\n* Test patterns\ng /0\n 1: 101 010\n",
    json.dumps({"version": 1, "wires": list("abc"), "vectors": ["001"], "responses": ["X10"]}),
]
ODDITIES = [b"", b"0", b"-1", b"9" * 5000, "²٣İ\xa0".encode(), b"\xff", b"\0", b"null", b"\n"]
ODDITIES += [bytes([sign]) for sign in b"\"'#;,{}[]()@^$|:=+-/*\\. \r\x0c"]


def mutants(samples, seed):
    rng = random.Random(seed)
    pieces = [re.findall(rb"\w+|\W", sample.encode()) for sample in samples]
    for _ in range(MUTANTS):
        mutant = list(rng.choice(pieces))
        for _ in range(rng.choice([1, 1, 2, 4])):
            at, donor = rng.randrange(len(mutant) + 1), rng.choice(pieces)
            start = rng.randrange(len(donor))
            graft = rng.choice(
                [[], [rng.choice(ODDITIES)], donor[start:][: rng.choice([1, 3, 12])]]
            )
            mutant[at : at + rng.choice([0, 1, 1, 1, 3, 99])] = graft
        yield b"".join(mutant)


def outcomes(path, texts, read):
    for text in texts:
        path.write_bytes(text)
        try:
            yield read(path)
        except InputError as error:
            assert error.file == str(path), text
            assert "\n" not in error.cause and len(error.cause) < 600, text
            yield None
        except Exception as error:
            error.add_note(f"reading {text!r}")
            raise


@pytest.mark.parametrize("format", SAMPLES)
def test_circuit_readers(tmp_path, format):
    samples = [path.read_text() for path in sorted(CASES.glob(f"*.{format}"))]
    samples += [path.read_text() for path in sorted(CASES.parent.glob(f"measured/*.{format}"))]
    samples += SAMPLES[format] * 8 + ([dumps(MIXED, format)] * 4 if format != "quip" else [])
    circuits = list(outcomes(tmp_path / f"c.{format}", mutants(samples, format), load))
    assert None in circuits and any(circuits)
    for circuit in filter(None, circuits):
        if (
            isinstance(circuit, Circuit)
            and circuit.width + len(circuit.gates) < 100
            and not circuit.written
        ):
            assert loads(dumps(circuit, "real")).gates == circuit.gates


def test_the_reader_of_tests(tmp_path):
    def read(path):
        return read_tests(path, Circuit("abc"))

    sets = list(outcomes(tmp_path / "tests", mutants(TESTS, "tests"), read))
    assert None in sets and any(sets)
    for tests in filter(None, sets):
        assert all(re.fullmatch("[01]{3}", vector) for vector in tests.vectors)
        assert all(re.fullmatch("[01X]{3}", r) for r in tests.responses if r is not None)
