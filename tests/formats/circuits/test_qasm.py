import warnings
from math import pi

import pytest

from revsat.circuit import Fredkin, Toffoli
from revsat.errors import InputError, Note, RevsatWarning
from revsat.formats import loads

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

NOT, CNOT = Toffoli((), 0), Toffoli((0,), 1)


def qasm(body):
    return f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[4] c;\n{body}\n'


def test_registers_join_in_the_order_declared():
    circuit = loads("OPENQASM 2.0; qreg z[2]; creg c[1]; qubit flag; qubit [1] a; cx a[0], flag;")
    assert circuit.wires == ("z[0]", "z[1]", "flag", "a[0]")
    assert circuit.gates == (Toffoli((3,), 2),)


def test_a_gate_has_the_line_where_it_starts():
    body = "/* x q[0];\n x q[0]; */ x q[0]; // x q[0];\ncx q[0], /* ; */\n q[1]\n; x\nq[0];"
    circuit = loads(qasm(body))
    assert circuit.gates == (NOT, CNOT, NOT)
    assert list(circuit.lines) == [5, 6, 8]


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("CX q[0], q [ 1 ]; X q[-4]; id q; barrier q; barrier; gphase(pi);", [CNOT, NOT]),
        ("negctrl(2) @ ctrl @ x q[0], q[1], q[2], q[3];", [Toffoli((0, 1, 2), 3, {0, 1})]),
        ("ctrl @ inv @ cswap q[3], q[2], q[1], q[0];", [Fredkin((3, 2), (1, 0))]),
        ("mcx_o1 q[0], q[1], q[2], q[3];", [Toffoli((0, 1, 2), 3, {1, 2})]),
        ("gate g a, b { x a; cx a, b; } inv @ g q[0], q[1];", [CNOT, NOT]),
        ("gate g a, b { x a; cx a, b; } pow(-2) @ g q[0], q[1];", [CNOT, NOT] * 2),
        (
            "gate g a, b { x a; barrier a; swap a, b; } negctrl @ g q[2], q[0], q[1];",
            [Toffoli((2,), 0, {2}), Fredkin((2,), (0, 1), {2})],
        ),
        ("qubit[2] r; cx q[0], r;", [Toffoli((0,), 4), Toffoli((0,), 5)]),
        ("gate swap a, b { cx a, b; cx b, a; cx a, b; } swap q[0], q[1];", [Fredkin((), (0, 1))]),
        ("gate x a { U(pi, 0, pi) a; } x q[0];", [NOT]),
        ("gate cx_o0 a, b { cx a, b; } cx_o0 q[0], q[1];", [CNOT]),
        ("cx q[0], q[1]; gate cx a, b { x a; } cx q[0], q[1];", [CNOT, NOT]),
        ("gate X a { } X q[0]; x q[0];", [NOT]),
        ("gate junk(t) a { for i in [0:2] { what a; } } opaque o a; x q[0];", [NOT]),
        ("c[1] = measure q[1]; x q[0]; barrier q; measure q -> c; c = measure q;", [NOT]),
        ("pragma any; thing\n@note x q[1];\nx q[0];", [NOT]),
        ("rz(pi / 2) q[0]; ctrl @ gphase(pi) q[0]; delay[10ns] q; i q[0];", []),
        ("opaque x a; gate pauli(p) a { x a; } pauli(X) q[0]; x q[(0)];", [NOT, NOT]),
        ("rccx q[0], q[1], q[2];", [Toffoli((0, 1), 2)]),
        ("pow(0.5) @ x q[0]; pow(1 / 2) @ x q[0];", [NOT]),
        ("pow(0.5) @ x q[0]; inv @ pow(0.5) @ x q[0];", []),
        ("pow(0.5) @ x q[0]; pow(0.5) @ inv @ x q[0];", [NOT]),
        ("pow(0.5) @ swap q[0], q[1]; pow(0.5) @ swap q[0], q[1];", [Fredkin((), (0, 1))]),
        ("h q[1]; ctrl(2) @ gphase(τ / 2) q[0], q[1]; h q[1];", [CNOT]),
        ("h q[0]; negctrl @ gphase(-π) q[0]; h q[0];", [NOT]),
        ("gate r(t, u) a { rx(t * u) a; } gate g(t) a { r(t, 2) a; } g(pi / 2) q[0];", [NOT]),
        ("const float t = 2 ** -1; gate g a { ry(t * tau) a; } g q[0];", [NOT]),
        ("u3(3.1415926536, 0, 3.1415926536) q[0];", [NOT]),
        ("gate x a { h a; } x q[0]; x q[0];", []),
        ("x q[0]; measure q -> c; x q[0];", [NOT, NOT]),
        ("cx q[0:2:3], q[1:2:3];", [CNOT, Toffoli((2,), 3)]),
        ("x q[1:-1:0]; x q[-1:];", [Toffoli((), 1), NOT, Toffoli((), 3)]),
        ("let a = q[{3, 0}] ++ q[1]; let b = a[1:]; cx b[0], b[-1];", [CNOT]),
        ("x q[-7 % 4 + 3]; x q[-7 / 4 + 1]; x q[mod(7, -4) - 0b11];", [NOT] * 3),
        ("cx q[0x0], q[0o1],; nop q[0], q[1]; gate g a, { nop a; } g q[0];", [CNOT]),
        ("const int n = 3; rx(pi * (n / 2)) q[0];", [NOT]),
        ("const angle a = 3 * pi / 2; rx(2 * a) q[0]; rx(-a / 1 * 4 / 2) q[1];", [NOT]),
        ("const angle a = 3 * pi / 2; const angle b = pi; rx(a / b * pi) q[0];", [NOT]),
        ("gate g(t) a { for i in [1:2] for j in {1} rx(t * i * j) a; } g(pi / 3) q[0];", [NOT]),
        ("for i in {3, 0} x q[i];", [Toffoli((), 3), NOT]),
        ("for uint[8] i in [3:-2:0] { x q[i / 2]; }", [Toffoli((), 1), NOT]),
        ("for int i in [1:0] { x q[i]; } box { x q[0]; }", [NOT]),
        (
            "for int i in [1:2] { const int n = i - 1; for int j in [0:n] { cx q[j], q[i]; } }",
            [CNOT, Toffoli((0,), 2), Toffoli((1,), 2)],
        ),
        (
            "let a = q[0]; x a; for int i in [1:1] { let a = q[i]; x a; } x a;",
            [NOT, Toffoli((), 1), NOT],
        ),
    ],
)
def test_gates(body, gates):
    assert list(loads(qasm(body)).gates) == gates


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("h q[0];", "h is not a classical gate"),
        ("rx(3.14) q[0];", "rx is not a classical gate"),
        ("pow(0.5) @ x q[0];", r"pow\(0.5\) @ x is not a classical gate"),
        ("gate g a { x a; x a; } pow(0.5) @ g q[0];", "only of one gate"),
        ("gate g a { h a; } gate f a { g a; } f q[0];", "superposition that h opens"),
        ("gate g a { hh a; } gate f a { g a; } f q[0];", "f cannot be used: on line 4, unknown"),
        ("gate g a { x a; } gate g a { y a; }", "defined twice"),
        ("gate g(t) a { rx(t) a; } g q[0];", "g takes 1 parameter, not 0"),
        ("opaque o a; o q[0];", "unknown gate o"),
        ("rx(t) q[0];", "t is not a constant"),
        ("rx(pi * (1 ^ 1)) q[0];", "exclusive or"),
        ("rx(1 / 0) q[0];", "has no value"),
        ("rx(9 ** 9 ** 9) q[0];", "has no value"),
        ("rx(__import__('os')) q[0];", "not an arithmetic expression"),
        ("gate mcx_vchain a, b, c { h c; } mcx_vchain q[0], q[1], q[2];", "h is not a classical"),
        ("gate cx_1 a, b { h b; } cx_1 q[0], q[1];", "h is not a classical"),
        ("gate mcx a, b, c { what a; } mcx q[0], q[1], q[2];", "unknown gate what"),
        ("mcx_recursive q[0], q[1], q[2];", "unknown gate"),
        ("ccx_o4 q[0], q[1], q[2];", "too large"),
        ("gate g a { g a; } g q[0];", "recursive"),
        ("gate g a { x q[0]; } g q[0];", "not a qubit of this definition"),
        ("gate g(n) a { for i in [1:n] { x a; } } g(1) q[0];", "n is not a constant"),
        ("let a = q[0:2] ++ q[2:3];", "joined to itself"),
        ("x q[0b2];", "not an arithmetic"),
        ("gate g a { x a } g q[0];", "each gate with its `;`"),
        ("gate g a { x a; } g q[0], q[1];", "g needs 1 operand"),
        ("gate g a, b { x a; } g q[0], q[0];", "used twice"),
        ("gate g a { x a;", "no closing"),
        ("h q[0]; measure q -> c; h q[0];", r"still open when q\[0\] is measured at line 4"),
        ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]", "acts on qubits"),
        ("while (c == 1) x q[0];", "while is not a reversible gate"),
        ("def f() { }", "does not read `def`"),
        ("for int i in [0:4] { x q[i]; }", r"no q\[4\]"),
        ("for int i in [0:0:3] { }", "no step of 0"),
        ("for int i in [0:3] { x q[i] }", "each gate with its `;`"),
        ("for int i in [0:3] { break; }", "break is not"),
        ("for int i in [0:3] { x q[i];", "no closing"),
        ("int n = 1; n = 2; x q[n];", "expected classical bits"),
        ("const uint[2] n = 4;", "too narrow"),
        ("x q[0.5];", "whole number"),
        ("x $0;", "beside declared"),
        ("cx q[0:2], q[2:-1:0];", "used twice"),
        ("x q[4];", r"no q\[4\]"),
        ("x r[0];", "r is not declared"),
        ("x q[0:1:2:3];", "write a range"),
        ("x(1) q[0];", "no parameters"),
        ("cx q[2], q;", "used twice"),
        ("ctrl(2) @ x q[0], q[0], q[1];", "used twice"),
        ("ctrl(0) @ x q[0];", "1 or more controls"),
        ("qubit[2] r; cx q, r;", "one size"),
        ("qubit q;", "declared twice"),
        ("/* x q[0];", "never closed"),
        ("x q[0]", "cut short"),
    ],
)
def test_refusals(body, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(qasm(body))
    assert caught.value.line == 4


@pytest.mark.parametrize(
    "before",
    [
        "OPENQASM 2.0",
        'include "qelib1.inc"',
        "barrier q",
        "barrier",
        "creg d[2]",
        "qreg r[2]",
        "measure q[1] -> c[1]",
        "gphase(pi)",
        "opaque o a",
        "x q[1]",
    ],
)
@pytest.mark.parametrize("gate", ["x q[0];", "p(1) q;", "x q;"])
def test_a_lost_semicolon_never_hides_the_next_gate(before, gate):
    with pytest.raises(InputError) as caught:
        loads(qasm(f"{before}\n{gate}"))
    assert caught.value.line == 4


def test_a_leading_reset_declares_a_constant():
    assert loads(qasm("x q[0]; reset q[1:2]; cx q[0], q[1];")).constants == (None, 0, 0, None)


def test_a_gate_of_a_loop_has_its_own_line():
    assert list(loads(qasm("for int i in [0:1] {\nx q[i];\nx q[3];\n}")).lines) == [5, 6, 5, 6]


def test_an_unknown_include_is_announced():
    with pytest.warns(RevsatWarning, match="mine.inc is not read"):
        assert loads(qasm('include "mine.inc"; x q[0];')).gates == (NOT,)


@pytest.mark.parametrize(
    ("body", "call", "flipped"),
    [
        ("gate x a { rx(pi) a; }", "ctrl @ pow(2) @ x q[0], q[1];", "1000"),
        ("gate cx a, b { CX a, b; s a; }", "pow(2) @ cx q[0], q[1];", "1000"),
        ("gate cx a, b { h b; cz a, b; h b; }", "pow(2) @ cx q[0], q[1];", "0000"),
    ],
)
def test_the_phases_of_a_body_count_whatever_its_name(body, call, flipped):
    assert loads(qasm(f"{body} h q[0]; {call} h q[0];")).run(["0000"]) == [flipped]


def wide(pins, body):
    formals = ", ".join(f"a{pin}" for pin in range(pins))
    operands = ", ".join(f"q[{pin}]" for pin in range(pins))
    turn = f"h a{pins - 1};"
    definition = f"gate mcx {formals} {{ {turn} {body} z {formals}; {turn} }}"
    return f"qubit[{pins}] q; {definition} mcx {operands};"


@pytest.mark.parametrize("pins", [40, 200])
def test_a_name_is_trusted_only_for_a_wide_body_and_with_a_word(pins):
    with pytest.warns(RevsatWarning, match="too wide to check, so its name was trusted"):
        circuit = loads(wide(pins, f"ctrl({pins - 1}) @"))
    assert circuit.gates == (Toffoli(range(pins - 1), pins - 1),)


def test_a_sample_exposes_a_wide_body_that_is_wrong():
    assert loads(wide(40, "negctrl @ ctrl(38) @")).gates == (Toffoli(range(39), 39, {0}),)


@pytest.mark.parametrize(
    ("definition", "standard"),
    [
        ("U(pi, 0, pi) a; gphase(-pi / 2);", "x"),
        ("U(pi / 2, 0, pi) a; gphase(-pi / 4);", "h"),
        ("U(0.3, -pi / 2, pi / 2) a; gphase(-0.15);", "rx(0.3)"),
        ("gphase(-(0.2 + 0.5 + pi / 2) / 2); U(pi / 2, 0.2, 0.5) a;", "u2(0.2, 0.5)"),
        ("gphase(-(0.1 + 0.2 + 0.5) / 2); U(0.1, 0.2, 0.5) a;", "u3(0.1, 0.2, 0.5)"),
    ],
)
def test_global_phases_are_those_of_the_specification(definition, standard):
    both = f"ctrl @ g q[0], q[1]; inv @ ctrl @ {standard} q[0], q[1];"
    with pytest.warns(RevsatWarning, match="Qiskit may read another function"):
        circuit = loads(qasm(f"gate g a {{ {definition} }} h q[0]; {both} h q[0];"))
    assert circuit.run(["0000", "1100"]) == ["0000", "1100"]


def test_qiskit_is_named_only_where_it_differs():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", Note)
        assert loads(qasm("ctrl @ U(pi, 0, pi) q[0], q[1];")).gates == (CNOT,)
    with pytest.raises(InputError, match=r"never closes.*Qiskit may read"):
        loads(qasm("h q[0]; ctrl @ U(pi, 0, pi) q[0], q[1]; cx q[0], q[1]; h q[0];"))


def test_a_half_in_an_angle_is_announced():
    with pytest.warns(RevsatWarning, match="1/2 is read as 0.5"):
        assert loads(qasm("rx(1 / 2 * tau) q[0];")).gates == (NOT,)


@pytest.mark.parametrize("digits", [6, 7, 9])
@pytest.mark.parametrize("multiple", [1, -1 / 2, 3 / 4, 1 / 16, 7 / 8, -1 / 1024, 3])
def test_an_angle_of_six_digits_is_its_multiple_of_pi(multiple, digits):
    with pytest.warns(Note) as notes:
        circuit = loads(qasm(f"rz({multiple * pi:.{digits}g}) q[0];"))
    assert circuit.written.gates[0].angles == (multiple * pi,)
    assert any("is read as" in str(note.message) for note in notes)


@pytest.mark.parametrize("text", ["3.14", "3.1416", "3.14158", "3.1415900", "1.0472", "0.5"])
def test_any_other_angle_is_itself(text):
    assert loads(qasm(f"rz({text}) q[0];")).written.gates[0].angles == (float(text),)
