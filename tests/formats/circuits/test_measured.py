"""Measurements, resets and conditions in OpenQASM, and blocks that need their constants held."""

import json
import warnings
from itertools import product
from math import pi
from pathlib import Path
from random import Random

import pytest

from revsat import minimize
from revsat.api.plans.declarations import applied
from revsat.circuit import MeasuredCircuit, Toffoli, declared
from revsat.errors import InputError, Note, RevsatWarning
from revsat.formats import dumps, load, loads
from revsat.quantum.blocks import blocks
from revsat.quantum.measured import as_measured

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")

CASES = Path(__file__).parent / "measured"


def qasm(body):
    return f'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[2] c; bit m;\n{body}\n'


def inputs(circuit):
    return [
        "".join(v) for v in product(*("01" if c is None else str(c) for c in circuit.constants))
    ]


def unclean(circuit, vectors):
    """Those of the vectors on which some of 64 shots ends with a phase."""
    runs = {v: as_measured(circuit).simulate([-int(bit) for bit in v], 64) for v in vectors}
    return [vector for vector, shots in runs.items() if shots.turned()]


@pytest.mark.parametrize(
    ("name", "function", "wrong"),
    [
        ("and-then-measure", lambda a, b, c, _: (a, b, c ^ a & b, 0), []),
        ("no-correction", lambda a, b, c, _: (a, b, c ^ a & b, 0), ["1100", "1110"]),
        ("unmatched-phase", lambda a, b, c, _: (a, b, c ^ a & b, 0), ["1100", "1110"]),
        ("clean-reset", lambda a, b, c, _: (a ^ c ^ a & b, b, c ^ a & b, 0), []),
        ("if-on-a-bit", lambda a, b: (a, a ^ b), []),
        ("needs-a-constant", lambda a, b, _: (a, a ^ b, 0), []),
    ],
)
def test_the_small_cases(name, function, wrong):
    circuit = load(CASES / f"{name}.qasm", held={"anc": 0} if "constant" in name else None)
    vectors = inputs(circuit)
    assert circuit.run(vectors) == ["".join(map(str, function(*map(int, v)))) for v in vectors]
    assert unclean(circuit, vectors) == wrong


def test_qualtrans_circuits_give_its_responses_and_are_clean(corpus):
    folder = corpus.parent / "measured" / "qualtran"
    expected = json.loads((folder / "expected.json").read_text())
    assert len(expected) == 7
    for name, facts in expected.items():
        circuit = declared(load(folder / name), {facts["ancillas"]: 0}, ())
        assert declared(load(folder / name), {"w": 0}, ()).constants == circuit.constants
        assert circuit.run(facts["maps"]) == list(facts["maps"].values())
        assert not unclean(circuit, facts["maps"])
        if name in ("add4.qasm", "qrom8.qasm"):
            assert minimize(circuit, "missing-gate").to_json()["fault_coverage"] == 1


@pytest.mark.parametrize(
    "clearing",
    [
        "h q[3]; m = measure q[3]; if (m) cz q[0], q[1]; reset q[3];",
        "h q[3]; measure q[3] -> m; reset q[3]; x q[2]; if (m == 1) { cz q[0], q[1]; } x q[2];",
        "h q[3]; m = measure q[3]; if (m) { cz q[0], q[1]; x q[3]; }",
        "h q[3]; m = measure q[3]; if (!m) { } else { reset q[3]; cz q[0], q[1]; }",
        "h q[3]; c[1] = measure q[3]; if (c == 2) cz q[0], q[1]; reset q[3];",
        "h q[3]; bit b = measure q[3]; reset q[3]; h q[1]; if (b) cx q[0], q[1]; h q[1];",
        "h q[3]; m = measure q[3]; reset q[3]; if (m) h q[1]; if (m) cx q[0], q[1]; if (m) h q[1];",
        "rz(pi / 2) q[3]; sx q[3]; m = measure q[3]; if (m) cz q[0], q[1]; reset q[3];",
        "x q[3]; h q[3]; m = measure q[3]; if (m) cz q[0], q[1]; reset q[3];",
    ],
)
def test_every_spelling_of_a_measured_uncomputation_is_clean(clearing):
    circuit = loads(qasm(f"reset q[3]; ccx q[0], q[1], q[3]; {clearing}"))
    assert circuit.measurements == 1
    assert circuit.run(vectors := inputs(circuit)) == vectors
    assert not unclean(circuit, vectors)


@pytest.mark.parametrize(
    ("branch", "flips"),
    [
        ("if (c == 2) x q[2];", "0100"),
        ("if (c != 0b11) x q[2];", "1110"),
        ('if (c == "01") { x q[2]; }', "0010"),
        ("if (c == 4) x q[2];", "0000"),
        ("if (c) x q[2];", "0111"),
        ("if (c[0] ^ c[-1]) x q[2];", "0110"),
        ("if (!c[0] && bool(c[1]) || c == 1) x q[2];", "0110"),
        ("if ((~c & 1) == true) x q[2];", "1100"),
        ("if (c[0]) if (c[1]) { } else x q[2];", "0010"),
        ("if (c == 0) { } else if (c == 1) x q[2]; else if (c[0]) { } else { x q[2]; }", "0110"),
        ("if (c[0]) { c[0] = 0; } else { x q[2]; }", "1100"),
        ("m = c[0]; if (c[1]) m ^= 1; if (m) x q[2];", "0110"),
        ("if (c[0]) m = measure q[1]; if (m) x q[2];", "0001"),
        ("for i in [0:1] { if (c[i]) { x q[2]; } else { z q[3]; } }", "0110"),
        ("if (c[0]) for i in [0:2] { if (c[1]) x q[2]; } else x q[2];", "1101"),
        ("x q[2]; if (c[0]) x q[2]; x q[2];", "0011"),
    ],
)
def test_conditions_on_plain_bits(branch, flips):
    circuit = loads(qasm(f"c = measure q[0:1]; {branch}"))
    outputs = circuit.run(["0000", "0100", "1000", "1100"])
    assert "".join(output[2] for output in outputs) == flips


def test_a_measurement_that_erases_a_bit_loses_the_phase():
    for erasing in ("if (m) x q[0];", "swap q[0], q[1]; if (m) x q[1];"):
        assert unclean(loads(qasm(f"m = measure q[0]; {erasing}")), ["0000", "1000"]) == ["1000"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("h q[0]; m = measure q[0]; if (m) x q[1];", "if a reset of its qubit comes next"),
        ("ry(0.3) q[0]; m = measure q[0]; reset q[0];", "only measurements in the Z basis"),
        ("h q[0]; cx q[0], q[1]; m = measure q[0]; reset q;", "still open when q.[01]. is"),
        ("h q[0]; cx q[0], q[1]; reset q;", "still open when q.[01]. is reset"),
        ("m = measure q[0]; if (m) h q[1];", "never closes"),
        ("m = measure q[0]; if (d) x q[1];", "d is not declared"),
        ("d = measure q[0]; if (m) x q[1];", "d is not declared"),
        ("c = measure q; if (m) x q[1];", "as many bits"),
        ("if (c[2]) x q[1];", "c has 2 bits"),
        ("if (c < 2) x q[1];", "is not read"),
        ("if (int(c) == 2) x q[1];", "is not read"),
        ("if (" + "!" * 99 + "m) x q[1];", "nests deeper"),
        ("if (m) " * 99 + "x q[1];", "nest deeper"),
        ("bit[999999999] d; if (d) x q[1];", "may read at most"),
        ("for i in [0:1] { bit m = measure q[i]; } if (m) x q[2];", "outside these braces"),
        ("if m x q[1];", "write a condition"),
        ("if (m);", "needs a statement"),
        ("if (m) { x q[1];", "no closing"),
        ("if (m) { x q[1] }", "unexpected `}`"),
        ("if (m) { qubit r; }", "outside the condition"),
        ("x q[0]; if (m) x q[1]; x q[0]; else x q[1];", "right after"),
    ],
)
def test_refusals(body, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(qasm(body))
    assert caught.value.line == 4


def test_a_measured_circuit_comes_back_from_both_its_formats():
    circuit = load(CASES / "and-then-measure.qasm")
    for format in ("qasm3", "kmx"):
        again = loads(dumps(circuit, format))
        assert isinstance(again, MeasuredCircuit)
        assert again.run(inputs(circuit)) == circuit.run(inputs(circuit))
        assert not unclean(again, inputs(circuit))


def test_phases_that_cancel_leave_no_gate_in_kickmix():
    circuit = loads(qasm("reset q[3]; rccx q[0], q[1], q[3]; sdg q[3]; t q[2]; if (m) x q[2];"))
    again = loads(dumps(circuit, "kmx"))
    assert len(again.gates) == 3
    assert unclean(again, inputs(circuit)) == unclean(circuit, inputs(circuit)) != inputs(circuit)


def test_undeclared_ancillas_are_named():
    text = (CASES / "and-then-measure.qasm").read_text().replace("reset anc[0];\n", "", 1)
    circuit = loads(text)
    with pytest.warns(RevsatWarning, match=r"give --constant 'anc\[0\]=0'"):
        applied(circuit, False, False, None, None)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        applied(circuit, False, False, "anc=0", None)


def test_registers_of_one_qubit_are_named_together():
    circuit = loads("qreg a[2]; qreg work_0[1]; qreg work_1[1];")
    assert declared(circuit, {"work": 0, "a": 1}, ()).constants == (1, 1, 0, 0)


def test_a_sum_in_the_fourier_basis_is_read_into_a_register_of_zeros():
    qiskit = pytest.importorskip("qiskit")
    quantum = qiskit.QuantumCircuit(10)
    quantum.h(range(6, 10))
    for bit, place in product(range(4), range(6)):
        quantum.cp(pi * 2.0 ** (place % 3 - bit), place, 6 + bit)
    for bit in range(4):
        for lower in range(bit):
            quantum.cp(-pi / 2 ** (bit - lower), 6 + lower, 6 + bit)
        quantum.h(6 + bit)
    circuit = loads(qiskit.qasm2.dumps(quantum), held={"q[6..9]": 0})
    for output in circuit.run(inputs(circuit)):
        a, b, total = (int(part[::-1], 2) for part in (output[:3], output[3:6], output[6:]))
        assert total == a + b


def test_cirqs_names_name_wires():
    circuit = loads("// Qubits: [a, q(0, 1), w_0, w_1]\nqreg q[4];")
    assert circuit.wires == ("q[0]", "q[1]", "q[2]", "q[3]")
    assert declared(circuit, {"w": 0, "q(0, 1)": 1}, ()).constants == (None, 1, 0, 0)


def test_a_refusal_gives_the_option_that_makes_the_circuit_classical():
    path = CASES / "needs-a-constant.qasm"
    with pytest.raises(InputError, match=r"not a classical .* --constant 'anc\[0\]=0'"):
        load(path)
    with pytest.warns(Note, match=r"while anc\[0\] is held|as written"):
        circuit, held, _ = applied(path, False, False, "anc[0]=0", None)
    assert held and applied(circuit, False, False, None, None)[1]
    with pytest.raises(InputError, match="not a classical"):
        applied(path, False, False, "anc=1", None)
    with pytest.raises(InputError, match="other constants"), pytest.warns(RevsatWarning):
        applied(circuit, False, False, "anc=1", None)
    with pytest.raises(InputError, match="only while its constants are held"):
        list(blocks(circuit))


def test_a_files_own_constants_count_once_they_are_held():
    text = qasm("reset q[3]; ccx q[0], q[1], q[3]; csx q[3], q[2]; c2sx q[0], q[1], q[2];")
    with pytest.raises(InputError, match="give --hold-constants"):
        loads(text)
    assert loads(text, held={}).gates == (Toffoli((0, 1), 3), Toffoli((0, 1), 2))


def test_a_pattern_that_one_input_in_many_reaches_still_counts():
    controls = ", ".join(f"r[{wire}]" for wire in range(30))
    text = qasm(f"qubit[30] r; reset q[3]; ctrl(30) @ x {controls}, q[3]; ch q[3], q[0];")
    with pytest.raises(InputError, match="not a classical"):
        loads(text, held={})
    assert loads(text, held={"r[7]": 0})


@pytest.mark.parametrize("seed", range(40))
def test_under_constants_a_circuit_is_read_just_if_its_matrix_is_classical(seed):
    qiskit = pytest.importorskip("qiskit")
    draw, quantum = Random(seed), qiskit.QuantumCircuit(4)
    quantum.cx(0, 2)
    quantum.ccx(0, 1, 3)
    root, target = draw.choice(["csx", "ch"]), draw.choice([1, 3])
    for _ in range(2):
        getattr(quantum, root)(draw.choice([0, 2, 2, 4 - target]), target)
        name, pins = draw.choice([("t", 1), ("z", 1), ("cz", 2), ("cx", 2), ("id", 1)])
        getattr(quantum, name)(*draw.sample(range(4), pins))
    columns = qiskit.quantum_info.Operator(quantum).data.T[:4]
    text, vectors = qiskit.qasm2.dumps(quantum), ["0000", "1000", "0100", "1100"]
    if abs(columns).max(axis=1).min() < 0.99:
        with pytest.raises(InputError, match="not a classical"):
            loads(text, held={"q[2..3]": 0})
    else:
        outputs = loads(text, held={"q[2..3]": 0}).run(vectors)
        assert [int(output[::-1], 2) for output in outputs] == list(abs(columns).argmax(axis=1))
