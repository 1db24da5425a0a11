"""`revsat audit`, run as a user runs it."""

import json
import re
from pathlib import Path

import pytest

import revsat
from revsat.cli.main import run

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

CASES = Path(__file__).with_name("cases")
SPECS = Path(__file__).parents[2] / "specs" / "circuits"
ADDER = SPECS / "adder4.real"
BELOW_P = ["--let", "p=2**256-2**32-977", "--assume", "a < p and b < p"]


@pytest.fixture
def cli(capsys):
    return lambda *arguments: (run(["audit", *map(str, arguments)]), *capsys.readouterr())


@pytest.fixture
def claims(cli):
    def by_kind(*arguments):
        status, out, err = cli(*arguments, "--json")
        assert status != 2, err
        found = json.loads(out)
        assert status == {"proved": 0, "refuted": 1, "undecided": 3}[found["verdict"]]
        return {claim["kind"]: claim for claim in found["claims"]}

    return by_kind


def verdicts(found):
    return {kind: claim["verdict"] for kind, claim in found.items()}


def qasm(folder, name, body):
    (path := folder / name).write_text(f'OPENQASM 3.0;\ninclude "stdgates.inc";\n{body}\n')
    return path


@pytest.mark.parametrize(
    ("name", "expect"),
    [
        ("and-then-measure", ["q[2] = q[2] ^ q[0] & q[1]"]),
        ("clean-reset", ["q[2] = q[2] ^ q[0] & q[1]", "q[0] = q[0] ^ q[2] ^ q[0] & q[1]"]),
        ("needs-a-constant", ["q[1] = q[1] ^ q[0]"]),
    ],
)
def test_clean_circuits_are_proved(claims, name, expect):
    found = claims(CASES / f"{name}.qasm", "--clean", "anc", *(f"--expect={e}" for e in expect))
    assert verdicts(found) == dict.fromkeys(["ancillas", "phase", "expect", "unchanged"], "proved")
    assert not any("failure_rate" in claim for claim in found.values())


@pytest.mark.parametrize(
    ("name", "phase", "rate"), [("no-correction", "-1", 1 / 8), ("unmatched-phase", "i", 1 / 4)]
)
def test_a_phase_that_is_left_behind_is_refuted(claims, name, phase, rate):
    found = claims(CASES / f"{name}.qasm", "--clean", "anc")
    assert verdicts(found) == {"ancillas": "proved", "phase": "refuted"}
    assert found["phase"]["counterexample"] == {"q": "3", "anc": "0"}
    assert found["phase"]["got"] == phase
    assert found["phase"]["failure_rate"] == pytest.approx(rate, abs=0.02)
    assert "phase" not in claims(CASES / f"{name}.qasm", "--clean", "anc", "--ignore-phase")


def test_a_wire_that_quipper_closes_dirty_is_named_with_its_line(cli):
    status, out, _ = cli(CASES / "dirty-ancilla.quip")
    assert status == 1
    assert "wire 0 = 1, wire 1 = 0" in out and "wire 2 is closed as 0 at line 5, but is 1" in out


def test_a_dirty_reset_is_named_with_its_line_and_spoils_the_phase(claims, tmp_path):
    lines = ["APPEND_TO_REGISTER q0 r0", "APPEND_TO_REGISTER q1 r0", "CCX q0 q1 q2", "R q2"]
    (path := tmp_path / "dirty.kmx").write_text("\n".join(lines))
    for claim in claims(path).values():
        assert (claim["counterexample"], claim["line"]) == ({"r0": "3"}, 4)
    assert set(verdicts(claims(path, "--assume", "r0 < 3")).values()) == {"proved"}


def test_other_angles_are_refuted_by_simulation_or_left_undecided(claims, tmp_path):
    turned = qasm(tmp_path, "a.qasm", "qubit[2] q; p(0.3) q[0];")
    assert verdicts(claims(turned)) == {"phase": "refuted"}
    assert verdicts(claims(turned, "--assume", "q[0] == 0")) == {"phase": "proved"}
    body = "qubit[2] q; p(0.3) q[0]; cx q[0], q[1]; cx q[1], q[0]; p(-0.3) q[0];"
    found = claims(qasm(tmp_path, "b.qasm", body), "--assume", "q[0] == q[1]")["phase"]
    assert (found["verdict"], found["failure_rate"]) == ("undecided", 0)
    assert "no multiples of pi/2^k" in found["reason"]


def test_an_ancilla_register_is_claimed_clean():
    qiskit = pytest.importorskip("qiskit")
    circuit = qiskit.QuantumCircuit(qiskit.QuantumRegister(2, "q"), qiskit.AncillaRegister(1, "w"))
    circuit.ccx(0, 1, 2)
    assert revsat.audit(circuit).claims[0].counterexample == {"q": 3, "w": 0}
    circuit.ccx(0, 1, 2)
    assert revsat.audit(circuit).verdict == "proved"


@pytest.mark.parametrize("level", range(4))
def test_a_routed_circuit_is_compared_on_the_qubits_of_its_source(level):
    qiskit = pytest.importorskip("qiskit")
    registers = [qiskit.QuantumRegister(2, "b"), qiskit.AncillaRegister(1, "w")]
    source = qiskit.QuantumCircuit(*registers, qiskit.QuantumRegister(2, "a"))
    for gate, *qubits in ("ccx", 0, 4, 2), ("cx", 2, 3), ("ccx", 0, 4, 2), ("swap", 0, 1):
        getattr(source, gate)(*qubits)
    line = qiskit.transpiler.CouplingMap.from_line(7)
    options = {"coupling_map": line, "basis_gates": ["cx", "rz", "sx", "x"], "seed_transpiler": 1}
    routed = qiskit.transpile(source, optimization_level=level, **options)
    expect = ["a = a ^ b[0] & a[1]", "b = b >> 1 | b << 1"]
    assert revsat.audit(routed, against=source, expect=expect).verdict == "proved"
    source.cx(0, 1)
    assert revsat.audit(source, against=routed).verdict == "refuted"


def test_an_ancilla_that_is_declared_garbage_need_not_be_clean(cli):
    assert "no claim" in cli(CASES / "dirty-ancilla.quip", "--garbage", "2")[2]


def test_wires_are_matched_by_name_or_else_in_order_without_ancillas(claims, tmp_path):
    plain = qasm(tmp_path, "plain.qasm", "qubit a; qubit b; cx a, b;")
    turned = qasm(tmp_path, "turned.qasm", "qubit b; qubit a; cx a, b;")
    renamed = qasm(tmp_path, "renamed.qasm", "qubit y; qubit x; cx x, y;")
    wider = qasm(tmp_path, "w.qasm", "qubit u; qubit w; qubit v; cx u, w; cx w, v; cx u, w;")
    assert verdicts(claims(plain, "--against", turned)) == {"against": "proved"}
    assert verdicts(claims(plain, "--against", renamed)) == {"against": "refuted"}
    assert claims(wider, "--against", plain, "--clean", "w")["against"]["verdict"] == "proved"


def test_a_constant_of_the_other_circuit_binds_only_the_comparison():
    first = revsat.Circuit("abw", [revsat.Toffoli([0], 1), revsat.Toffoli([0], 2)])
    second = revsat.Circuit("abw", constants=[0, None, None])
    ancillas, against = revsat.audit(first, clean="w", against=second).claims
    assert (ancillas.verdict, against.verdict) == ("refuted", "proved")


def test_garbage_need_not_stay_unchanged(claims, tmp_path):
    path = qasm(tmp_path, "c.qasm", "qubit a; qubit b; qubit g; cx a, b; cx a, g;")
    assert claims(path, "--expect", "b = a + b")["unchanged"]["reason"].startswith("g should end")
    assert (
        claims(path, "--expect", "b = a + b", "--garbage", "g")["unchanged"]["verdict"] == "proved"
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "no claim to audit"),
        (["--expect", "a0 == 1"], "one ="),
        (["--expect", "a0 + 1 = 1"], "write a register|no register"),
        (["--expect", "nothing = 1"], "no register or value 'nothing'"),
        (["--expect", "a0 = a1 // a2"], "divides by zero"),
        (["--expect", "a0 = 3 ** 3 ** 33"], "a power can pass"),
        (["--clean", "nothing"], "no wire or register"),
        (["--clean", "a0", "--constant", "a0=1"], "both 0 and 1"),
        (["--clean", "a0", "--assume", "a0"], "no input satisfies"),
        (["--clean", "a0", "--register", "r=a1,a1"], "twice"),
        (["--against", SPECS / "full-adder.real"], "beside its ancillas"),
    ],
)
def test_what_cannot_be_audited_is_refused(cli, arguments, message):
    status, out, err = cli(ADDER, *arguments)
    assert (status, out) == (2, "") and re.fullmatch(f"error: .*({message}).*\n", err)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("modadd256", "proved"), ("modadd256-wrong-flag", "refuted")],
)
def test_a_modular_adder_of_256_bits(claims, corpus, name, verdict):
    path = corpus.parent / "measured" / "kickmix" / f"{name}.kmx"
    found = claims(path, *BELOW_P, "--expect", "b = (a + b) % p", "-t", "60")
    assert [claim["verdict"] for claim in found.values()] == [verdict, verdict, "proved", "proved"]
    assert verdict == "proved" or found["phase"]["counterexample"]["b"] == "0"


def test_the_example_is_right_but_for_its_two_marked_lines():
    lines = (SPECS / "modadd.qasm").read_text().splitlines()
    mended = revsat.loads("\n".join(line for line in lines if "or equal" not in line))
    options = {"let": {"p": 2**64 - 59}, "assume": "a < p and b < p", "expect": "b = (a + b) % p"}
    assert revsat.audit(mended, clean="k,carry,flag", time_limit=60, **options).verdict == "proved"
