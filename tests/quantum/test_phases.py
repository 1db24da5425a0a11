"""The phases of circuits in quantum gates, against Qiskit's matrices."""

import cmath
from fractions import Fraction
from math import pi
from random import Random

import pytest

from revsat.formats import from_qiskit, loads
from revsat.quantum.measured import as_measured

pytestmark = pytest.mark.filterwarnings("ignore::revsat.errors.Note")


def phases(circuit):
    """The phase for each input, whose first wire is its lowest bit."""
    count = 1 << circuit.width
    inputs = [sum((x >> w & 1) << x for x in range(count)) for w in range(circuit.width)]
    shots = as_measured(circuit).simulate(inputs, count)
    return [shots.phase(shot) for shot in range(count)]


@pytest.mark.parametrize("seed", range(20))
def test_random_circuits_have_qiskits_phases(seed):
    qiskit = pytest.importorskip("qiskit")
    draw, quantum = Random(seed), qiskit.QuantumCircuit(4)
    for _ in range(8):
        name, pins, angles = draw.choice(
            [
                *[(name, 1, 0) for name in ("x", "y", "t", "sdg")],
                *[(name, 2, 0) for name in ("cx", "cy", "cz", "iswap", "cs")],
                *[(name, 3, 0) for name in ("ccx", "rccx", "cswap", "ccz")],
                *[("rz", 1, 1), ("crz", 2, 1), ("rzz", 2, 1), ("rcccx", 4, 0)],
            ]
        )
        getattr(quantum, name)(*[draw.random()] * angles, *draw.sample(range(4), pins))
    if seed % 2:
        quantum = qiskit.transpile(quantum, basis_gates=["rz", "sx", "cz"], optimization_level=1)
    entries = qiskit.quantum_info.Operator(quantum).data.sum(axis=0)
    ours = [cmath.rect(1, pi * turn) for turn in phases(from_qiskit(quantum))]
    assert ours == pytest.approx(list(entries / entries[0]))


def test_a_multiple_of_pi_over_a_power_of_two_is_exact():
    found = phases(loads("qreg q[2]; rx(pi) q[0]; cp(pi / 2 ** 20) q[0], q[1]; t q[0];"))
    assert found == [0, Fraction(7, 4), Fraction(1, 2**20), Fraction(7, 4)]
    assert all(isinstance(turn, Fraction) for turn in found)


def test_other_angles_are_floats_unless_they_cancel():
    assert phases(loads("qreg q[1]; rz(0.3) q;"))[1] == pytest.approx(0.3 / pi)
    assert not len(as_measured(loads("qreg q[1]; rz(0.3) q; rz(-0.1) q; rz(-0.2) q;")).order)


def test_turns_too_small_to_see_are_not_rounded_away_for_ever():
    circuit = loads("qreg q[2]; for i in [1:2000] { p(3e-9) q[0]; cx q[1], q[0]; }")
    assert phases(circuit)[1] == pytest.approx(2000 * 3e-9 / pi, abs=1.1e-6)


def test_quipper_promises_the_values_that_it_closes():
    circuit = loads("Inputs: 0:Qbit\nQInit0(1)\nQInit0(2)\nQTerm0(1)\nQTerm1(2)\nOutputs: 0:Qbit")
    assert circuit.promises == ((1, 0, 4), (2, 1, 5))
    assert as_measured(circuit).ancillas == (1,)
