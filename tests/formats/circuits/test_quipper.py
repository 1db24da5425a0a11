import pytest

from revsat.circuit import Fredkin, Toffoli
from revsat.errors import InputError
from revsat.formats import is_circuit_file, load, loads

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

H = 'QGate["H"](1)'


def quipper(*lines):
    wires = "0:Qbit, 1:Qbit, 2:Qbit"
    return "\n".join([f"Inputs: {wires}", *lines, f"Outputs: {wires}"])


@pytest.mark.parametrize(
    ("lines", "gates"),
    [
        (['QGate["not"](2) with controls=[+0, -1] with nocontrol'], [Toffoli((0, 1), 2, {1})]),
        (
            ['QGate["swap"](1,2) with controls=[+0c]', 'Comment["a"](0:"x")'],
            [Fredkin((0,), (1, 2))],
        ),
        (['QGate["multinot"](2,0)', "QMeas(0)"], [Toffoli((), 2), Toffoli((), 0)]),
        ([H, 'QGate["S"](1)', 'QGate["S"]*(1)', H], []),
        ([H, 'QGate["S"]*(1)', 'QGate["T"]*(1)', 'QGate["T"]*(1)', H], [Toffoli((), 1)]),
        ([H, 'QRot["exp(-i%Z)",7.853981633974483e-1](1)', 'QGate["S"](1)', H], [Toffoli((), 1)]),
        ([H, 'QRot["R(2pi/%)",1.0](1) with controls=[+0]', H], [Toffoli((0,), 1)]),
        (['QGate["V"](1)', H, 'QGate["S"](1)', H], []),
        ([H, "Gphase() with t=1.0 with controls=[+1] with anchors=[0]", H], [Toffoli((), 1)]),
    ],
)
def test_gates(lines, gates):
    assert list(loads(quipper(*lines)).gates) == gates


def test_a_number_that_is_opened_again_is_a_new_wire():
    flip = 'QGate["not"](0) with controls=[+7]'
    circuit = loads(quipper("QInit0(7)", flip, "QTerm0(7)", "QInit1(7)", flip, "QDiscard(7)"))
    assert circuit.wires == ("0", "1", "2", "7", "7_2")
    assert circuit.gates == (Toffoli((3,), 0), Toffoli((4,), 0))
    assert circuit.constants == (None, None, None, 0, 1)
    assert circuit.garbage == (False, False, False, False, True)


def test_a_file_without_an_extension_is_known_by_its_start(tmp_path):
    (tmp_path / "adder").write_text(quipper('QGate["not"](0)'))
    (tmp_path / "LICENSE").write_text("Inputs: are welcome")
    assert load(tmp_path / "adder").gates == (Toffoli((), 0),)
    known = [is_circuit_file(tmp_path / name) for name in ("adder", "LICENSE", "absent")]
    assert known == [True, False, False]


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (quipper('QGate["not"](3)'), "wire 3 is not open", 2),
        (quipper("QInit0(1)"), "open already", 2),
        (quipper("QInit0(3)"), "Outputs must list", 3),
        (quipper('QGate["not"](0) with controls=[+0]'), "used twice", 2),
        (quipper('QGate["not"](0,1)'), "needs 1 operand", 2),
        (quipper('QGate["oracle"](0)'), "unknown gate oracle", 2),
        (quipper('QGate["not"](0) with spares'), "expected a gate", 2),
        (quipper('Subroutine["f", shape "Q"] (0) -> (0)'), "unbox", 2),
        (quipper(H, "QMeas(1)", H), "measured at line 3", 2),
        (quipper(H).rpartition("\n")[0], "cut short", 2),
        (quipper() + "\n" + H, "more after Outputs", 3),
    ],
)
def test_refusals(text, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text)
    assert caught.value.line == line
