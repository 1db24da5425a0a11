import pytest

from revsat.circuit import Fredkin, Toffoli
from revsat.errors import InputError
from revsat.formats import loads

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
    ],
)
def test_gates(body, gates):
    assert list(loads(qasm(body)).gates) == gates


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("h q[0];", "h is not a classical gate"),
        ("rz(pi / 2) q[0];", "rz is not a classical gate"),
        ("rccx q[0], q[1], q[2];", "rccx is not a classical gate"),
        ("pow(0.5) @ x q[0];", r"pow\(0.5\) is not a classical gate"),
        ("ctrl @ gphase(pi) q[0];", "needs at least 2 operands"),
        ("gate g a { h a; } gate f a { g a; } f q[0];", "f cannot be used: on line 4, h is not"),
        ("gate mcx_vchain a, b, c { h c; } mcx_vchain q[0], q[1], q[2];", "h is not a classical"),
        ("gate cx_1 a, b { h b; } cx_1 q[0], q[1];", "h is not a classical"),
        ("gate mcx a, b, c { what a; } mcx q[0], q[1], q[2];", "unknown gate what"),
        ("mcx_recursive q[0], q[1], q[2];", "unknown gate"),
        ("ccx_o4 q[0], q[1], q[2];", "too large"),
        ("gate g a { g a; } g q[0];", "recursive"),
        ("gate g a { x q[0]; } g q[0];", "not a qubit of this definition"),
        ("gate g a { x a } g q[0];", "each with its `;`"),
        ("gate g a { x a; } g q[0], q[1];", "g needs 1 operand"),
        ("gate g a, b { x a; } g q[0], q[0];", "used twice"),
        ("gate g a { x a;", "no closing"),
        ("x q[0]; measure q -> c; x q[0];", "follows the measure on line 4"),
        ("reset q[0];", "reset is not a reversible gate"),
        ("if (c == 1) x q[0];", "if is not a reversible gate"),
        ("for int i in [0:3] { x q[i]; }", "does not read `for`"),
        ("x q[4];", r"no q\[4\]"),
        ("x r[0];", "r is not declared"),
        ("x q[0:1];", "not an operand"),
        ("x(1) q[0];", "no parameters"),
        ("cx q[2], q;", "used twice"),
        ("ctrl(2) @ x q[0], q[0], q[1];", "used twice"),
        ("ctrl(0) @ x q[0];", "1 or more controls"),
        ("qubit[2] r; cx q, r;", "one size"),
        ("qubit q;", "declared twice"),
        ('include "mine.inc";', "paste it in"),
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
