import pytest

from revsat.circuit import Fredkin, Peres, Toffoli
from revsat.errors import InputError, RevsatWarning
from revsat.formats import load, loads

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")


def real(body, head=""):
    return f".variables a b c d\n{head}\n.begin\n{body}\n.end\n"


def test_gates_in_any_case_with_comments_and_lines():
    circuit = loads(real("T1 a # flip\n\nF3 -a b c\nP3 a b c\np+ a b c").replace(".end", ".END"))
    assert circuit.gates == (
        Toffoli((), 0),
        Fredkin((0,), (1, 2), {0}),
        Peres(0, 1, 2),
        Peres(0, 1, 2, True),
    )
    assert list(circuit.lines) == [4, 6, 7, 8]


def test_quoted_labels_and_repeated_buses():
    head = '.inputs "x 1" "#2" 0 0\n.inputbus x a b\n.inputbus y c\n.state s d 0\n.garbage 1--1'
    circuit = loads(real("", head))
    assert circuit.labels.inputs == ("x 1", "#2", "0", "0")
    assert [wires for _, _, wires in circuit.labels.buses] == [(0, 1), (2,), (3,)]
    assert circuit.garbage == (True, False, False, True)


def test_labels_of_the_wrong_number_are_only_a_warning():
    with pytest.warns(RevsatWarning, match="one label a wire"):
        assert loads(real("t1 a", ".outputs f")).labels.outputs == ()


def test_a_macro_expands_at_the_line_of_its_call():
    circuit = loads(real("twice d a", ".define twice x y\nt x y\nt y x\n.enddefine"))
    assert circuit.gates == (Toffoli((3,), 0), Toffoli((0,), 3))
    assert list(circuit.lines) == [7, 7]


def test_a_macro_named_p_is_one_gate_only_if_it_is_a_peres_gate():
    peres = loads(real("p a b c", ".define p x y z\nt x y z\nt x y\n.enddefine"))
    other = loads(real("p a b c", ".define p x y z\nt x y z\nt y x\n.enddefine"))
    assert peres.gates == (Peres(0, 1, 2),)
    assert other.gates == (Toffoli((0, 1), 2), Toffoli((1,), 0))


def test_a_quantum_macro_matters_only_when_called():
    head = ".define root x y\nv x y\n.enddefine"
    assert len(loads(real("t1 a", head)).gates) == 1
    with pytest.raises(InputError, match="v is not a classical gate"):
        loads(real("root a b", head))


def test_an_unknown_gate_of_a_macro_matters_only_when_called():
    head = ".define turn x\nrz1:4 x\n.enddefine"
    assert len(loads(real("t1 a", head)).gates) == 1
    with pytest.raises(InputError, match="unknown gate rz1:4"):
        loads(real("turn a", head))


def test_a_peres_macro_may_be_spelt_in_roots_of_not():
    head = ".define p x y z\nv+ y z\nv+ x z\nt x y\nv y z\n.enddefine"
    circuit = loads(real("p a b c", head))
    assert (circuit.gates, circuit.written) == ((Peres(0, 1, 2),), None)


def test_surplus_operands_of_a_module_are_controls():
    head = ".module m\n.variables x y\n.begin\nt1 x\nf2 x y\n.end"
    gates = loads(real("m -a b c d", head)).gates
    assert gates == (Toffoli((0, 1), 2, {0}), Fredkin((0, 1), (2, 3), {0}))


@pytest.fixture
def calling(tmp_path):
    folder = tmp_path / "circuit"
    (folder / "parts").mkdir(parents=True)
    for path in (folder / "parts" / "m.real", tmp_path / "outside.real"):
        path.write_text(real("t2 a d"))
    (folder / "link.real").symlink_to(tmp_path / "outside.real")

    def load_with(module):
        (folder / "main.real").write_text(real("m d c b a", f".module m {module}"))
        return load(folder / "main.real")

    return load_with


def test_a_module_in_a_file_below_the_circuit(calling):
    assert calling("parts/m.real").gates == (Toffoli((3,), 0),)


@pytest.mark.parametrize(
    ("module", "cause"),
    [
        ("../outside.real", "own folder"),
        ("{}/outside.real", "own folder"),
        ("link.real", "own folder"),
        ("main.real", "recursive"),
        ("absent.real", "no file absent.real"),
    ],
)
def test_other_module_files_are_refused(calling, tmp_path, module, cause):
    with pytest.raises(InputError, match=cause):
        calling(module.format(tmp_path))


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (real("t2 a -b"), "only a control can be negated", 4),
        (real("", ".state s 0"), "wire 0 is not declared", 2),
        (real("x a"), "unknown gate x", 4),
        (real("t1 a") + "t1 b", "more after .end", 6),
        (real("", ".numvars 5"), "must count the 4 wires", 2),
        (real("", ".constants 01-"), "for each of the 4 wires", 2),
        (real("", ".garbage ----\n.garbage 1---"), "given twice", 3),
        (real("", "t1 a"), "gates come after .begin", 2),
        (real("", ".define m x\nm x\n.enddefine"), "recursive", 3),
        (real("", ".module m other.real"), "read from a file", 2),
        (".variables a a\n.begin\n.end", "declared twice", 1),
    ],
)
def test_refusals(text, cause, line):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text, "real")
    assert caught.value.line == line
