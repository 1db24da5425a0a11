import gzip
import random
import re
import sys
from fractions import Fraction

import kickmix as km
import pytest

from revsat import limits
from revsat.circuit.registers import number, vector_of
from revsat.circuit.vectors import unsliced
from revsat.errors import InputError
from revsat.formats import load, loads
from revsat.formats.circuits.loading import as_any_circuit
from tests.kickmix_judge import judged, random_text

AND = """\
APPEND_TO_REGISTER q7 r0  # the lowest bit
APPEND_TO_REGISTER q2 r0
APPEND_TO_REGISTER b9 r2
REGISTER r0 "x\\Qy\\P"

INFO_TAG "@enter:outer"
\tR q4000000000
INFO_TAG "@enter:and"
CCX q7 q2 q4000000000
INFO_TAG "@exit:and"
DEBUG_PRINT q5 b1 r0 if b9
HMR q4000000000 b12
INFO_TAG "@exit:outer"
INFO_TAG "@exit:never entered"
CZ q7 q2 if b12
"""


def ends(circuit, values, shots):
    """As `judged`, by our own simulator."""
    named = dict(zip(circuit.registers, values, strict=True))
    vector = vector_of(named, circuit.registers, circuit.constants)
    done = circuit.simulate([-int(bit) for bit in vector], shots)
    parts = [*circuit.registers.values(), *([wire] for wire in circuit.ancillas)]
    return {
        (*(number(response, part) for part in parts), done.phase(shot))
        for shot, response in enumerate(unsliced(done.wires, shots))
    }


def same(a, b):
    return (a.wires, list(a.instructions())) == (b.wires, list(b.instructions()))


def test_wires_registers_lines_and_routines():
    circuit = loads(AND)
    assert circuit.wires == ('x"y#[0]', 'x"y#[1]', "r2[0]", "q4000000000")
    assert circuit.registers == {'x"y#': (0, 1), "r1": (), "r2": (2,)}
    assert (circuit.constants, circuit.ancillas) == ((None, None, None, 0), (3,))
    assert (circuit.classical, circuit.operand_name(-1), circuit.bits) == ({2}, "b12", 1)
    assert (circuit.lines.tolist(), circuit.gates.tolist()) == ([7, 9, 12, 15], [1, 3])
    assert [circuit.routine(at) for at in range(4)] == ["outer", "outer > and", "outer", ""]
    assert (circuit.measurements, circuit.exact_phase) == (1, True)


def test_without_registers_each_qubit_is_an_input():
    circuit = loads("CX q9 q3\n")
    assert (circuit.registers, circuit.constants) == ({"q3": (0,), "q9": (1,)}, (None, None))
    assert circuit.run(["01"]) == ["11"]


def test_an_exponent_is_exact():
    tiny = f"0.{5**127:0127}"
    turns = [step.turn for step in loads(f"Z_POW q0 {tiny}\nZ_POW q0 -2.5").instructions()]
    assert turns == [Fraction(1, 2**127), Fraction(3, 2)]


@pytest.mark.parametrize("seed", range(40))
def test_shots_end_as_in_the_formats_own_simulator(seed):
    rng = random.Random(seed)
    while len(re.findall("^(HMR|R) ", text := random_text(rng), re.MULTILINE)) > 3:
        pass
    circuit = loads(text, "kmx")
    ancillas = [int(circuit.wires[wire][1:]) for wire in circuit.ancillas]
    for _ in range(3):
        values = rng.randrange(8), rng.randrange(4)
        assert ends(circuit, values, 128) == judged(text, values, ancillas, 128)


def test_real_circuits_give_the_responses_of_the_formats_own_simulator(corpus):
    for name in ("add256-classical", "lookup8x16", "modadd256", "modmul16", "rotate64"):
        path = corpus.parent / "measured" / "kickmix" / f"{name}.kmx"
        circuit, rng = load(path), random.Random(name)
        values = [rng.getrandbits(len(wires) - 1) for wires in circuit.registers.values()]
        values[-1] = 0 if name == "modmul16" else values[-1]
        ancillas = [int(circuit.wires[wire][1:]) for wire in circuit.ancillas]
        assert ends(circuit, values, 4) == judged(path.read_text(), values, ancillas, 4)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("CX q0 b1", 1, "expected a qubit, such as q0, not 'b1'"),
        ("X q0\nHMR q0 q1", 2, "expected a bit"),
        ("X q-1", 1, "expected a qubit"),
        ("X q\u0661", 1, "expected a qubit"),
        ("X q0\n\nCCX q0 q1 q01", 3, "q1 is given twice"),
        ("CX q0 q1 q2", 1, "the form is `CX q0 q1`"),
        ("X q0 if", 1, "a condition is one bit"),
        ("X q0 if b0 if b1", 1, "a condition is one bit"),
        ("X q0 if q1", 1, "expected a bit"),
        ("X q4294967296", 1, "past the largest number"),
        ("X q" + "9" * 5000, 1, "past the largest number"),
        ("REGISTER r4000000000", 1, "registers are numbered"),
        ("ccx q0 q1 q2", 1, "upper case: CCX"),
        ("HRM q0 b0", 1, "has no instruction 'HRM'"),
        ("Z_POW q0 1e-3", 1, "digits on both sides"),
        ("Z_POW q0 0." + "1" * 5000, 1, "at most 1,000 characters"),
        ("X q0\nPOP_CONDITION", 2, "no condition to pop"),
        ("PUSH_CONDITION if b0\nPUSH_CONDITION if b1\nX q0\nPOP_CONDITION", 1, "still open"),
        ("PUSH_CONDITION if b0\nPOP_CONDITION\nPUSH_CONDITION if b1\nX q0", 3, "still open"),
        ("PUSH_CONDITION", 1, "needs a condition"),
        ("PUSH_CONDITION if b0\nPOP_CONDITION if b0", 2, "takes no condition"),
        ("APPEND_TO_REGISTER q0 r0\nAPPEND_TO_REGISTER q0 r1", 2, "q0 is in register r0 already"),
        ('REGISTER r0 "a"\nREGISTER r1 "a"\nX q0', 2, "another register is called 'a'"),
        ('REGISTER r1 "r0"\nX q0', 1, "another register is called 'r0'"),
        ('REGISTER r0 "a#b"', 1, "not closed"),
        ('REGISTER r0 "a\\z"', 1, "a backslash"),
        ('X q0 "a"', 1, "takes no quoted text"),
        ("# nothing", None, "no qubits"),
        pytest.param("X q0\n" * 70_000 + "X q0 q1", 70_001, "the form is `X q0`", id="far"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(text, line, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        loads(text, "kmx")
    assert caught.value.line == line
    assert len(str(caught.value)) < 400


def test_the_limits_hold(monkeypatch):
    monkeypatch.setattr(limits, "GATES", 2)
    monkeypatch.setattr(limits, "WIRES", 2)
    with pytest.raises(InputError, match="line 3: a circuit has at most 2 instructions"):
        loads("X q0\n" * 3, "kmx")
    with pytest.raises(InputError, match="1 to 2 wires, not 3"):
        loads("CCX q0 q1 q2", "kmx")


def test_a_damaged_file_is_refused_or_read_as_kickmix_reads_it():
    rng, agreed = random.Random(0), 0
    pieces = [*' \t\n#"\\.-0179qbr', " if b1", "if", "X", "POP_CONDITION\n", "é", ""]
    for _ in range(1000):
        text = random_text(rng, 8)
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.randrange(3) :]
        try:
            ours = loads(text, "kmx")
        except InputError:
            continue
        if text.isascii():
            assert same(ours, as_any_circuit(km.Circuit(text))) or "Z_POW" in text, text
            agreed += 1
    assert agreed > 50


def test_gzip_objects_and_binary_files(tmp_path, monkeypatch):
    text = random_text(random.Random(1))
    (tmp_path / "a.kmx.gz").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    km.Circuit(text).to_file(binary := tmp_path / "a.kmb", format="kmb")
    for given in (tmp_path / "a.kmx.gz", binary, km.Circuit(text)):
        assert same(as_any_circuit(given), loads(text))
    (tmp_path / "b.kmx").write_bytes(binary.read_bytes())
    with pytest.raises(InputError, match=r"end its name in \.kmb"):
        load(tmp_path / "b.kmx")
    binary.write_bytes(binary.read_bytes()[:-9])
    with pytest.raises(InputError, match=r"a\.kmb: kickmix cannot read it"):
        load(binary)
    monkeypatch.setitem(sys.modules, "kickmix", None)
    with pytest.raises(InputError, match=r"pip install .*\[kickmix\]"):
        load(binary)
