"""The condition that two faults differ, against real injection under every vector."""

from itertools import product
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat import strategies
from revsat.diagnosis import responses as forms
from revsat.diagnosis.between import Between
from revsat.diagnosis.miters import Miters
from revsat.faults import effects, simulators
from revsat.faults.injection import faulty_output
from revsat.faults.models.by_name import BUILT_IN
from revsat.faults.problem import Problem
from revsat.logic.bits import integers_of, words_of
from revsat.logic.cubes import FALSE, Cubes
from revsat.logic.netlist import Probes


def miters_of(circuit):
    problem = Problem(circuit)
    return Miters(problem, Between(circuit), Probes(problem.netlist))


@given(strategies.circuits(1, 5, 12), st.integers(0, 1 << 30))
def test_the_cube_holds_just_when_the_outputs_differ(circuit, seed):
    random, miters = Random(seed), miters_of(circuit)
    lists = [faults for name in BUILT_IN if (faults := revsat.list_faults(circuit, name))]
    pairs = [[random.choice(random.choice(lists)) for _ in "ab"] for _ in range(12)]
    stuck = list(lists[0])  # these, on one wire, have the most that cancels
    for one in random.choices(stuck, k=12):
        pairs.append([one, random.choice([other for other in stuck if other.wires == one.wires])])
    cubes = Cubes.of([miters.states_differ(a, b) for a, b in pairs])
    vectors = ["".join(bits) for bits in product("01", repeat=circuit.width)]
    inputs = [
        sum(int(vector[wire]) << lane for lane, vector in enumerate(vectors))
        for wire in range(circuit.width)
    ]
    values = words_of(miters.probes.netlist().simulate(inputs, len(vectors)), len(vectors))
    for (a, b), met in zip(pairs, integers_of(cubes.met(values)), strict=True):
        for lane, vector in enumerate(vectors):
            differ = faulty_output(circuit, [a], vector) != faulty_output(circuit, [b], vector)
            assert met >> lane & 1 == differ, (a, b, vector)


@pytest.mark.parametrize(
    ("wire", "value", "cube"),
    [(0, 0, [2, 4, 6]), (0, 1, [3, 4, 6]), (3, 0, [2, 4, 6]), (4, 1, [FALSE])],
)
def test_a_wire_stuck_before_or_after_a_gate_takes_a_plain_cube(wire, value, cube):
    circuit = revsat.Circuit("abcde", [revsat.Toffoli([0, 1, 2], 3)])
    miters = miters_of(circuit)
    before, after = (effects.stuck_at(circuit, at, wire, value) for at in (0, 1))
    assert miters.states_differ(before, after) == cube
    assert not miters.probes


@pytest.mark.parametrize("compiled_from", [0, np.inf])
def test_hashes_are_equal_just_when_the_responses_are(compiled_from, monkeypatch):
    monkeypatch.setattr(forms, "_COMPILED", compiled_from)
    monkeypatch.setattr(simulators, "COMPILED", compiled_from)
    circuit, random = revsat.random_circuit(70, 30, seed=2), Random(0)
    problem = Problem(circuit, "stuck-at")
    numbers, places = np.array(random.sample(range(problem.count), 60) * 2), np.arange(120)
    faults, faulty = map(problem.fault, numbers), forms.numbered(problem, numbers)
    vectors = [f"{random.getrandbits(70):070b}" for _ in range(67)]
    responses = [[faulty_output(circuit, [fault], v) for v in vectors] for fault in faults]
    trace = problem.trace(vectors)
    hashes, wholes = faulty.fingerprints(places, trace), faulty.signatures(places, trace)
    assert np.array_equal(hashes == 0, np.array(responses) == np.array(circuit.run(vectors)))
    for hashed, real in zip(
        [*hashes.T, wholes], [*zip(*responses, strict=True), map(tuple, responses)], strict=True
    ):
        both = set(zip(hashed.tolist(), real, strict=True))
        assert len(both) == len(dict(both)) == len({each for _, each in both})
