import pytest

from revsat.circuit import Fredkin, Toffoli
from revsat.errors import InputError, RevsatWarning
from revsat.formats import loads

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")


def qc(body, head=""):
    return f".v a b c\n{head}\nBEGIN\n{body}\nEND\n"


def test_constants_follow_the_order_of_the_wires():
    circuit = loads(".v a,b,c,d\n.i d,b\n.o d,a\n.ol Out D,Out A\n.c 1,0\nBEGIN\nF3 a',b,c\nEND")
    assert circuit.constants == (1, None, 0, None)
    assert circuit.garbage == (False, True, True, False)
    assert circuit.labels.outputs == ("Out A", "b", "c", "Out D")
    assert circuit.gates == (Fredkin((0,), (1, 2), {0}),)


@pytest.mark.parametrize("format", ["tfc", "qc"])
def test_a_missing_end_is_a_warning(format):
    with pytest.warns(RevsatWarning, match="no END"):
        assert loads(".v a,b\nBEGIN\nt2 a,b", format).gates == (Toffoli((0,), 1),)


def test_an_empty_list_of_inputs_holds_every_wire():
    assert loads(qc("", ".i")).constants == (0, 0, 0)


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("tof a b c; X a;cnot a' b", [Toffoli((0, 1), 2), Toffoli((), 0), Toffoli((0,), 1, {0})]),
        ("T2 a b\nSWAP b c", [Toffoli((0,), 1), Fredkin((), (1, 2))]),
        ("H a\nZ a b c\nH a", [Toffoli((1, 2), 0)]),
        ("H b\nZd a b a\nZ b\nH b", [Toffoli((0,), 1), Toffoli((), 1)]),
        ("H a; H b; Z a c; Z c' b; H a; H b", [Toffoli((2,), 0), Toffoli((2,), 1, {2})]),
        ("H a; Z a b; H a; H b; Z a b; H b", [Toffoli((1,), 0), Toffoli((0,), 1)]),
        ("T a; T* a; P a b | c; S b; Z a; Rz(3pi/2^2) a; H a; X a; H a", []),
        ("H a; Z a' b; H a; Y c", [Toffoli((1,), 0), Toffoli((), 2)]),
        ("H a; H b; tof a b; H a; H b", [Toffoli((1,), 0)]),
        ("tof^2 a b' | c; FRE a | b c", [*[Toffoli((0, 1), 2, {1})] * 2, Fredkin((0,), (1, 2))]),
        ("a:HTTSH; RX(1pi/2)^2 b", [Toffoli((), 0), Toffoli((), 1)]),
    ],
)
def test_gates_of_qc(body, gates):
    assert list(loads(qc(body)).gates) == gates


def test_subcircuits_nest_and_repeat():
    head = "BEGIN one(x y)\nH y; Z x y; H y\nEND one\nBEGIN two(x, y)\none y x\nX x\nEND"
    assert loads(qc("two^2 c a", head)).gates == (Toffoli((0,), 2), Toffoli((), 2)) * 2


@pytest.mark.parametrize("quantum", ["T x\nH x", "H x"])
def test_a_quantum_subcircuit_matters_only_when_called(quantum):
    head = f"BEGIN turn(x)\n{quantum}\nEND turn"
    assert len(loads(qc("X a", head)).gates) == 1
    with pytest.raises(InputError, match="not a classical") as caught:
        loads(qc("turn a", head))
    assert caught.value.line == 6 + quantum.count("\n")


def test_a_subcircuit_may_follow_the_circuit_and_takes_controls():
    text = qc("X a\nlate a' | c\nX b") + "BEGIN late(x)\nX x\nEND\nBEGIN odd(x)\nMEASURE x\nEND"
    circuit = loads(text)
    assert circuit.gates == (Toffoli((), 0), Toffoli((0,), 2, {0}), Toffoli((), 1))
    assert list(circuit.lines) == [4, 5, 6]


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (qc("H a\nH b\nZ a b c"), "not a classical circuit", 4),
        (qc("X b\nH a"), "never closes", 5),
        (qc("P a b c"), "P is a phase gate", 4),
        (qc("t a b"), "t is a phase gate", 4),
        (qc("H a'"), "only a control", 4),
        (qc("tof a | b c"), "needs 1 target", 4),
        (qc("Rz(0.5) a b"), "needs 1 operand", 4),
        (qc("s a", "BEGIN s(x)\nwhat x\nEND"), "unknown gate what", 3),
        (qc("tof a a"), "used twice", 4),
        (qc("swap a"), "needs at least 2 operands", 4),
        (qc("toff a"), "unknown gate toff", 4),
        (qc("", "BEGIN s(x)\ns x\nEND"), "recursive", 3),
        (qc("s^-1 a", "BEGIN s(x)\nX x\nEND"), "number of repeats", 6),
        (qc("") + "X a", "more after END", 6),
        (".v a,b\n.i a\n.c 2\nBEGIN\nEND", "a constant is 0 or 1", 3),
        (".v a,b\n.i a\n.c 0,1\nBEGIN\nEND", "one value for each", 3),
        (".v a,b\n.o z\nBEGIN\nEND", "z is not declared", 2),
    ],
)
def test_refusals(text, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text)
    assert caught.value.line == line
