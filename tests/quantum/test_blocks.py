import pickle
import warnings
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest

from revsat import limits
from revsat.circuit import Circuit, Toffoli, declared
from revsat.errors import InputError, Note
from revsat.faults.naming import named_fault
from revsat.formats import loads
from revsat.quantum.blocks import blocks
from revsat.quantum.matrices import PLAIN
from revsat.quantum.states import State

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

ROOTS = "csx {b}, {c}; cx {a}, {b}; inv @ csx {b}, {c}; cx {a}, {b}; csx {a}, {c};"


def qasm(*lines, width=6):
    return loads("\n".join([f"qubit[{width}] q;", *lines]))


def toffoli(a, b, c):
    """In five statements."""
    text = ROOTS.format(a=f"q[{a}]", b=f"q[{b}]", c=f"q[{c}]")
    return [f"{part};" for part in text.split(";")[:-1]]


def test_one_note_counts_the_gates():
    with pytest.warns(Note) as said:
        circuit = qasm("x q[0];", *toffoli(0, 1, 2), "measure q;")
    assert [str(note.message) for note in said] == [
        "circuit: 6 gates as written make 2 classical gates; phases are not tested, only audited"
    ]
    assert (list(circuit.lines), list(circuit.written.lines)) == ([2, 3], [2, 3, 4, 5, 6, 7])


def test_a_classical_file_has_no_note_and_a_block_for_each_gate():
    with warnings.catch_warnings(action="error"):
        circuit = qasm("gphase(1); x q[0]; measure q; cx q[0], q[1];")
    assert circuit.written is None
    assert [(block.wires, block.start) for block in blocks(circuit)] == [((0,), 0), ((0, 1), 1)]


def test_interleaved_blocks_stay_apart():
    first, second = toffoli(0, 1, 2), toffoli(3, 4, 1)  # wire 1 turns before the first is done
    circuit = qasm(*first[:4], *second, first[4])
    assert circuit.gates == (Toffoli((0, 1), 2), Toffoli((3, 4), 1))
    assert [list(block.positions) for block in blocks(circuit)] == [
        [0, 1, 2, 3, 9],
        [4, 5, 6, 7, 8],
    ]


@pytest.mark.parametrize("turn", ["h q[0];", "rz(pi/2) q[0]; sx q[0]; rz(pi/2) q[0];"])
def test_a_long_stretch_between_h_gates_has_no_limit_of_width(turn):
    circuit = qasm(turn, "for i in [1:98] { ccz q[i], q[0], q[i + 1]; }", turn, width=100)
    assert circuit.gates == tuple(Toffoli((i, i + 1), 0) for i in range(1, 99))


def test_a_stretch_that_recurs_has_its_own_lines():
    circuit = qasm(*toffoli(0, 1, 2), "x q[2];", *toffoli(0, 1, 2), *toffoli(0, 1, 2))
    assert list(circuit.lines) == [2, 7, 8, 13]
    assert len({id(block.shape) for block in blocks(circuit)}) == 2


def increment(width):
    """Adds 1 between two Fourier transforms, which puts every wire in superposition."""
    turns = "for j in [i + 1:n] { cp(%s pi / 2 ** (j - i)) q[j], q[i]; }"
    return [
        f"const int n = {width - 1};",
        f"for i in [0:n] {{ h q[i]; {turns % '+'} }}",
        "for i in [0:n] { p(pi / 2 ** (n - i)) q[i]; }",
        f"for i in [n:-1:0] {{ {turns % '-'} h q[i]; }}",
    ]


def test_a_block_of_eight_wires_closes():
    circuit = qasm(*increment(8), width=8)
    vectors = [f"{number:08b}" for number in range(256)]
    assert circuit.run(vectors) == vectors[1:] + vectors[:1]


@pytest.mark.parametrize(
    ("limit", "value"), [("BLOCK_WIRES", 8), ("BLOCK_AMPLITUDES", 999), ("BLOCK_WORK", 999)]
)
def test_a_block_that_is_too_wide_is_not_called_quantum(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=r"too wide.*may or may not be classical") as caught:
        qasm(*increment(9), width=9)
    assert caught.value.line == 3


def test_the_line_that_opened_the_superposition_is_blamed():
    with pytest.raises(InputError, match=r"sx opens never closes.*in `sx q\[1\];`") as caught:
        qasm("h q[1];", "h q[1];", "sx q[1];", "t q[1];", "cx q[1], q[0];", "h q[1];")
    assert caught.value.line == 4


def test_tiny_turns_do_not_pass_for_rounding_when_they_add_up():
    assert qasm("rx(1e-6) q[0];").gates == ()
    with pytest.raises(InputError, match="too far from it for rounding"):
        qasm("pow(3000) @ rx(1e-6) q[0];")


def test_a_wire_that_holds_a_bit_may_be_measured_inside_a_block():
    steps = toffoli(0, 1, 2)
    assert len(qasm(*steps[:2], "measure q[0];", *steps[2:]).gates) == 1
    with pytest.raises(InputError, match="still open"):
        qasm(*steps[:2], "measure q[2];", *steps[2:])


def test_the_gates_as_written_never_outlive_the_gates_that_they_make():
    circuit = qasm(*toffoli(0, 1, 2), "x q[0];")
    for other in (
        circuit.inverse(),
        circuit.subcircuit(0, 1),
        circuit + Circuit(circuit.wires),
        replace(circuit, gates=circuit.gates[::-1]),
        replace(circuit, wires="abc", constants=(), garbage=()),
    ):
        assert other.written is None
    for same in (pickle.loads(pickle.dumps(circuit)), declared(circuit, {"q": 0}, ["q[1]"])):
        assert same.written.gates == circuit.written.gates


def test_a_missing_quantum_gate_cannot_be_named_for_injection():
    with pytest.raises(InputError, match="only by chance"):
        named_fault(qasm(*toffoli(0, 1, 2)), "quantum gate 1 (line 2) missing")


def test_the_overlap_of_a_gate():
    state = State.of([PLAIN] * 2)
    assert state.overlap(Toffoli((0,), 1)).tolist() == [1, 0, 1, 0]
    root = qasm("csx q[0], q[1];" * 2).written.gates[0]
    assert np.allclose(state.overlap(root), [1, 0.5, 1, 0.5])
    assert reduce(State.after, [root, root], state).table().tolist() == [0, 3, 2, 1]
