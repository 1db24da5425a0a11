"""Whatever revsat writes, it reads back, and says what was lost on the way."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from revsat.circuit import Circuit, Fredkin, Labels, Peres, Toffoli
from revsat.errors import RevsatWarning
from revsat.formats import dumps, load, loads, save
from revsat.strategies import circuits

FORMATS = ["real", "tfc", "qc", "qasm2", "qasm3"]
pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.RevsatWarning")


def every_vector(circuit):
    return [f"{number:0{circuit.width}b}" for number in range(1 << circuit.width)]


@pytest.mark.parametrize("format", FORMATS)
@given(circuits(annotated=True))
def test_the_function_survives(format, circuit):
    back = loads(dumps(circuit, format))
    assert back.wires == circuit.wires
    assert back.run(every_vector(circuit)) == circuit.run(every_vector(circuit))
    if "qasm" not in format:
        assert (back.constants, back.garbage) == (circuit.constants, circuit.garbage)


@pytest.mark.parametrize("format", FORMATS)
@given(circuits(max_wires=8, kinds=["toffoli", "fredkin"]))
def test_toffoli_and_fredkin_gates_survive_one_for_one_without_a_warning(format, circuit):
    with warnings.catch_warnings(action="error"):
        assert loads(dumps(circuit, format), format) == circuit


@pytest.mark.parametrize("format", FORMATS)
def test_very_wide_gates_stay_whole(format):
    controls = tuple(range(70))
    gates = [
        kind(controls, targets, negative)
        for kind, targets in [(Toffoli, 71), (Fredkin, (71, 70))]
        for negative in [frozenset(), frozenset({0, 33, 69})]
    ]
    circuit = Circuit([f"w{wire}" for wire in range(72)], gates)
    assert loads(dumps(circuit, format)) == circuit


@pytest.mark.parametrize("format", FORMATS)
@given(st.lists(st.text("ab-'#,;\"\\ \n\t=./*(é\ufeff", max_size=3), min_size=3, unique=True))
def test_no_name_can_change_the_circuit(format, names):
    circuit = Circuit(names, [Toffoli((0, 1), 2, {0}), Toffoli((), 0)], garbage=[True] * len(names))
    with warnings.catch_warnings(record=True, action="always") as said:
        back = loads(dumps(circuit, format), format)
    assert (back.width, back.gates) == (circuit.width, circuit.gates)
    assert (back.wires != circuit.wires) == any("cannot spell" in str(w.message) for w in said)


@pytest.mark.parametrize("format", FORMATS)
def test_awkward_names_come_through_unharmed(format):
    circuit = Circuit(["a<b>&", "module", "[red]x", "=1+1", "END", "é"], [Toffoli((4, 1), 0)])
    assert loads(dumps(circuit, format)) == circuit


def test_real_keeps_labels_and_buses():
    labels = Labels(("in 1", "#", "0"), ("g", "g", "sum"), (("inputbus", "x", (1, 0)),))
    circuit = Circuit(["a", "b", "c"], [Peres(0, 1, 2, True)], labels=labels)
    back = loads(dumps(circuit, "real"))
    assert (back, back.labels) == (circuit, labels)


@pytest.mark.parametrize(
    ("format", "loss"),
    [
        ("tfc", "no Peres gate.*fault sites differ"),
        ("qc", "no Peres gate"),
        ("qasm", "cannot hold the circuit's constants, garbage"),
        ("bench", "constants, garbage"),
        ("v", "constants, garbage"),
    ],
)
def test_losses_are_announced(format, loss):
    circuit = Circuit("abc", [Peres(0, 1, 2)], constants=(0, None, None), garbage=(0, 0, 1))
    with pytest.warns(RevsatWarning, match=loss):
        dumps(circuit, format)


def test_the_loss_of_quantum_gates_is_announced():
    circuit = loads("qreg q[1]; y q;")
    with pytest.warns(RevsatWarning, match="phases are lost"):
        assert loads(dumps(circuit, "qasm")).written is None


@pytest.mark.parametrize("name", ["c.real", "C.TFC", "c.qc.gz", "c.qasm", "c.qasm3"])
def test_the_extension_chooses_the_format(tmp_path, name):
    circuit = Circuit("abc", [Fredkin((0,), (1, 2), {0})])
    save(circuit, tmp_path / name)
    assert load(tmp_path / name, name.split(".")[1]) == circuit
