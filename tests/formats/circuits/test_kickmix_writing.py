import random
from fractions import Fraction

import numpy as np
import pytest

from revsat.circuit import Circuit, Fredkin, Peres, Toffoli
from revsat.circuit.measured import Builder, Instruction, Op
from revsat.circuit.registers import number, vector_of
from revsat.circuit.vectors import every_assignment, unsliced
from revsat.errors import InputError, RevsatWarning
from revsat.formats import dumps, loads
from tests.kickmix_judge import judged, random_text

pytestmark = pytest.mark.filterwarnings(
    "ignore::revsat.errors.RevsatWarning", "ignore::DeprecationWarning:qiskit"
)

AND = """REGISTER r0 "a"
APPEND_TO_REGISTER q0 r0
APPEND_TO_REGISTER q1 r0
APPEND_TO_REGISTER q2 r0
INFO_TAG "@enter:and"
R q3
CCX q0 q1 q3
INFO_TAG "@exit:and"
CX q3 q2
HMR q3 b0
CZ q0 q1 if b0
"""


def general(rng):
    """Any number of controls, on qubits and on bits, which may be negative."""
    builder = Builder()
    bits = [builder.new_bit() for _ in range(3)]
    for step in range(16):
        op = rng.choice([Op.FLIP, Op.SWAP, Op.TURN, Op.PHASE, Op.INVERT, Op.STORE1, Op.STORE0])
        op = {5: Op.PUSH, 9: Op.POP}.get(step, op)
        pins = rng.sample(range(5), 5) if op <= Op.TURN or op is Op.PHASE else rng.sample(bits, 3)
        count = {Op.SWAP: 2, Op.TURN: 0, Op.PHASE: 0, Op.PUSH: 0, Op.POP: 0}.get(op, 1)
        controls = pins[count : rng.randint(count, len(pins))] if op is not Op.POP else []
        controls += rng.sample(bits, rng.randrange(2)) if pins[0] >= 0 else []
        negative = frozenset(wire for wire in controls if rng.random() < 0.5)
        condition = rng.choice([*bits, *[None] * 9]) if op is not Op.POP else None
        turn = rng.choice([Fraction(1), Fraction(rng.randrange(1, 16), 8)])
        builder.add(
            Instruction(op, tuple(pins[:count]), tuple(controls), negative, condition, turn)
        )
    return builder.build([f"a[{i}]" for i in range(5)])


def aer(circuit, prepare, shots):
    """The state after each shot of the circuit as OpenQASM 3, from a state that `prepare` makes."""
    qasm3, simulators = pytest.importorskip("qiskit.qasm3"), pytest.importorskip("qiskit_aer")
    from qiskit import transpile

    written = qasm3.loads(dumps(circuit, "qasm3"))
    whole = written.copy_empty_like()
    prepare(whole)
    whole.compose(written, inplace=True)
    whole = transpile(whole, basis_gates=["u", "cx", "if_else", "reset"], optimization_level=0)
    whole.save_statevector(pershot=True)
    result = simulators.AerSimulator().run(whole, shots=shots, seed_simulator=1).result()
    return [np.asarray(state) for state in result.data()["statevector"]]


def overlaps(circuit, free, bits="", shots=1):
    """How far Aer agrees with us, phases and all, from a superposition of the first wires."""
    count, fixed = 1 << free, [int(bit) for bit in bits.ljust(circuit.width - free, "0")]
    ours = circuit.simulate([*every_assignment(free), *(-bit for bit in fixed)], count, lambda _: 0)

    def prepare(whole):
        whole.h(range(free))
        for wire in np.flatnonzero(fixed):
            whole.x(free + wire)

    indices = [int(response[::-1], 2) for response in unsliced(ours.wires, count)]
    expected = np.exp([1j * np.pi * float(ours.phase(shot)) for shot in range(count)])
    states = aer(circuit, prepare, shots)
    return {round(abs(np.vdot(expected, state[indices])) ** 2 / count, 6) for state in states}


@pytest.mark.parametrize("seed", range(20))
def test_any_instruction_is_spelt_so_that_kickmix_does_the_same(seed):
    circuit = general(random.Random(seed))
    text, ours = dumps(circuit, "kmx"), circuit.simulate(every_assignment(5), 32)
    back = loads(text)
    ancillas = [int(back.wires[wire][1:]) for wire in back.ancillas]
    for value, response in enumerate(unsliced(ours.wires, 32)):
        expected = (number(response, range(5)), *[0] * len(ancillas), ours.phase(value))
        assert judged(text, [value], ancillas) == {expected}


def test_an_ordinary_circuit_keeps_its_function_and_warns_of_the_rest():
    gates = [Toffoli((0, 1, 2, 3), 4, [1]), Fredkin((4, 0), (1, 2)), Peres(3, 0, 1)]
    circuit = Circuit(["a", "b", 'é"#', "d", "e"], gates, constants=[0, *[None] * 4])
    with pytest.warns(RevsatWarning) as caught:
        text = dumps(circuit, "kmx")
    for loss in ("Peres", "constants", "cannot spell the name", "over three qubits"):
        assert any(loss in str(warning.message) for warning in caught)
    vectors = unsliced(every_assignment(5), 32)
    for vector, response in zip(vectors, circuit.run(vectors), strict=True):
        assert judged(text, list(map(int, vector)), [5, 6]) == {(*map(int, response), 0, 0, 0)}


def test_a_kickmix_file_is_written_back_as_it_was():
    assert dumps(loads(AND), "kmx") == AND
    for seed in range(20):
        circuit = loads(random_text(random.Random(seed)))
        back, vector = loads(dumps(circuit, "kmx")), "10110".ljust(circuit.width, "0")
        assert (back.registers, back.classical) == (circuit.registers, circuit.classical)
        assert back.run([vector] * 8) == circuit.run([vector] * 8)


def test_what_a_format_cannot_hold_is_refused_at_its_line():
    builder = Builder()
    builder.add(Instruction(Op.MEASURE, (0, builder.new_bit())), 4)
    with pytest.raises(InputError, match="line 4: kickmix measures only in the X basis"):
        dumps(builder.build("a"), "kmx")
    for format in ("real", "qasm2", "v"):
        with pytest.raises(InputError, match=r"line 10: .* cannot hold a measurement"):
            dumps(loads(AND), format)


def test_reversible_gates_alone_go_into_any_format():
    circuit = loads(dumps(loads(AND.partition("HMR")[0]), "real"))
    assert (circuit.gates, circuit.constants[3]) == ((Toffoli((0, 1), 3), Toffoli((3,), 2)), 0)


@pytest.mark.parametrize("seed", range(3))
def test_aer_gives_the_same_responses_and_phases(seed):
    rng = random.Random(seed)
    assert overlaps(general(rng), 5) == {1}
    assert overlaps(loads(random_text(rng, outcomes=False)), 3, f"{seed + 1:02b}") == {1}


def test_aer_sees_that_a_measurement_needs_its_correction():
    assert overlaps(loads(AND), 3, shots=12) == {1}
    assert overlaps(loads(AND.partition("CZ")[0]), 3, shots=12) == {1, 0.25}


def test_an_outcome_may_go_into_a_register():
    circuit = loads("APPEND_TO_REGISTER q0 r0\nAPPEND_TO_REGISTER b0 r1\nHMR q1 b0\nX q0 if b0")
    start = vector_of({"r1": 1}, circuit.registers, circuit.constants)
    states = aer(circuit, lambda whole: whole.x(1), 12)
    seen = {f"{np.argmax(abs(state)):03b}"[::-1] for state in states}
    assert seen == set(circuit.run([start] * 12)) == {"000", "110"}


def test_an_ancilla_survives_the_way_through_openqasm():
    back = loads(dumps(loads(dumps(loads(AND), "qasm3")), "kmx"))
    assert (back.registers, back.ancillas) == ({"a": (0, 1, 2)}, (3,))
    shots = back.simulate([*every_assignment(3), 0], 8)
    assert (shots.wires, shots.turned()) == (
        loads(AND).simulate([*every_assignment(3), 0], 8).wires,
        0,
    )
