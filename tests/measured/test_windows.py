"""The example's counter, run several times over, against simulation of every input."""

from pathlib import Path

import numpy as np
import pytest

import revsat
from revsat.circuit.measured import fires
from revsat.circuit.registers import number, vector_of
from revsat.logic.bits import bits_of, integers_of, packed, strings_of
from revsat.measured.backwards import pulled_back
from revsat.measured.deciding import Search
from revsat.measured.faults import MODELS
from revsat.measured.windows import Windows
from tests.measured.measured_tools import problem_of, random_circuit

COUNTER = (Path(__file__).parents[2] / "specs/kickmix/counter.kmx").read_text()
STEPS = 5


@pytest.fixture(scope="module")
def counters():
    header, mark, body = COUNTER.partition("INFO_TAG")
    return revsat.loads(header + f"R q18\n{mark}{body}" * STEPS, "kmx")


def never_fired(circuit, below):
    """Every outcome is 1, which enables every gate of this circuit."""
    inputs = integers_of(packed(np.arange(below) >> np.arange(circuit.width)[:, None] & 1))
    fired, ones = [], (1 << below) - 1
    circuit.simulate(
        inputs, below, lambda _: ones, lambda _, *gate: fired.append(fires(*gate, ones))
    )
    return [gate for gate, lanes in enumerate(fired) if not lanes]


def by_windows(circuit, below):
    problem = problem_of(circuit, assume=[f"n < {below}"])
    search = Search(problem.excitations, np.arange(problem.count), np.random.default_rng(0), bool)
    windows = Windows(search)
    windows.find(1000)
    windows.prove(1000)
    return problem, search


def test_windows_alone_decide_every_fault_if_each_hands_the_assumption_on(counters):
    problem, search = by_windows(counters, 100_000)
    dead = never_fired(counters, 100_000)
    assert (sorted(search.untestable), len(search.open), len(dead)) == (dead, 0, 3 * STEPS)
    assert problem.missed(strings_of(search.vectors)).tolist() == dead


def test_an_assumption_that_is_not_handed_on_proves_nothing_later(counters):
    problem, search = by_windows(counters, 65_534)
    dead, carry = never_fired(counters, 65_534), 60 - 1
    assert (carry in dead, carry + 2 * len(counters.gates) // STEPS in dead) == (True, False)
    assert carry in search.untestable
    assert set(search.untestable.tolist()) <= set(dead)
    search.by_sat(100_000)
    assert problem.missed(strings_of(search.vectors)).tolist() == sorted(search.untestable) == dead


def test_states_are_pulled_back_through_measurements(counters):
    def state(*values):
        vectors = [vector_of({"n": n}, counters.registers, counters.constants) for n in values]
        return bits_of(vectors, counters.width)

    step = len(counters.order) // STEPS
    inputs = pulled_back(counters, {step: state(0, 65_536), 4 * step: state(2)})
    assert [number(vector, range(counters.width)) for vector in strings_of(inputs)] == [
        99_998,
        99_999,
        65_535,
    ]


def test_no_window_of_a_random_circuit_excuses_a_fault_that_can_be_excited(monkeypatch):
    """The circuits are unclean, and their classical bits live on from window to window."""
    monkeypatch.setattr("revsat.measured.windows._SHORTEST", 1)
    proved = 0
    for seed in range(120):
        circuit = random_circuit(seed, ancillas=1, steps=30, measurements=8, plain=True)
        model, assume = [*MODELS][seed % 3], ["w0 + w1 + w2 < 2"] * (seed % 2)
        problem = problem_of(circuit, model, assume)
        search = Search(
            problem.excitations, np.arange(problem.count), np.random.default_rng(0), bool
        )
        proved -= len(search.untestable)
        Windows(search).find(1000)
        Windows(search).prove(1000)
        proved += len(search.untestable)
        assert np.isin(search.untestable, problem.missed(strings_of(problem.inputs.every()))).all()
    assert proved > 0
