"""Each model's faults act as the circuits that a person would draw for them."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat import Circuit, Fredkin, Peres, TableGate, Toffoli
from revsat.faults.problem import Problem
from revsat.strategies import circuits
from tests.oracle import MODELS, Oracle


def every_vector(circuit):
    return ["".join(bits) for bits in product("01", repeat=circuit.width)]


def behaviours(circuit, model):
    faults = revsat.list_faults(circuit, model)
    return sorted(revsat.inject(circuit, fault, every_vector(circuit)) for fault in faults)


def rebuilt(circuit, edits):
    """The behaviours of the circuit with `gates[start:stop]` replaced, for each edit."""
    gates = circuit.gates
    variants = [gates[:start] + new + gates[stop:] for start, stop, new in edits]
    return sorted(replace(circuit, gates=each).run(every_vector(circuit)) for each in variants)


@given(circuits(max_wires=4, max_gates=5))
def test_missing_gates_and_runs_are_circuits_without_them(circuit):
    count = len(circuit.gates)
    runs = [(start, stop, ()) for stop in range(count + 1) for start in range(stop)]
    assert behaviours(circuit, "missing-run") == rebuilt(circuit, runs)
    singles = [(index, index + 1, ()) for index in range(count)]
    assert behaviours(circuit, "missing-gate") == rebuilt(circuit, singles)


@given(circuits(max_wires=5, max_gates=4, kinds=["toffoli", "fredkin"]))
def test_missing_and_extra_controls_are_circuits_with_other_gates(circuit):
    fewer, more = [], []
    for index, gate in enumerate(circuit.gates):
        for wire in range(circuit.width):
            if wire in gate.controls:
                controls = tuple(c for c in gate.controls if c != wire)
                new = replace(gate, controls=controls, negative=gate.negative - {wire})
                fewer.append((index, index + 1, (new,)))
            elif wire not in gate.wires:
                more.append((index, index + 1, (replace(gate, controls=(*gate.controls, wire)),)))
    assert behaviours(circuit, "missing-control") == rebuilt(circuit, fewer)
    assert behaviours(circuit, "extra-control") == rebuilt(circuit, more)


def test_a_peres_gate_has_one_control_and_a_table_gate_none():
    circuit = Circuit(("a", "b", "c"), (Peres(0, 1, 2), TableGate((0, 1), (1, 2, 3, 0))))
    always_on = (0, 1, (Toffoli((1,), 2), Toffoli((), 1)))
    assert behaviours(circuit, "missing-control") == rebuilt(circuit, [always_on])


@pytest.mark.parametrize(
    ("model", "name", "vector", "output"),
    [
        ("stuck-at", "gate 1 wire a stuck-at-1", "010", "101"),
        ("stuck-at", "output c stuck-at-0", "110", "100"),
        ("cell", "gate 1 cell a,b,c=110", "110", "100"),
        ("bridging", "before gate 1 a,b OR-bridge", "010", "101"),
        ("bridging", "outputs a,c AND-bridge", "100", "000"),
    ],
)
def test_named_faults_do_what_their_names_say(model, name, vector, output):
    circuit = Circuit(("a", "b", "c"), (Fredkin((0,), (1, 2)),))
    [fault] = [fault for fault in revsat.list_faults(circuit, model) if fault.name == name]
    assert revsat.inject(circuit, fault, [vector]) == [output]


@given(circuits(max_gates=8))
def test_faults_have_distinct_names_and_the_counts_that_info_gives(circuit):
    counts = revsat.info(circuit).faults
    for model in MODELS:
        assert len({fault.name for fault in revsat.list_faults(circuit, model)}) == counts[model]


def test_names_give_the_line_in_the_file():
    circuit = revsat.loads(".numvars 2\n.variables a b\n.begin\n\nt2 a b\n.end\n", "real")
    assert revsat.list_faults(circuit)[2].name == "gate 1 (line 5) wire b stuck-at-0"


def test_aliases_and_repeats_name_each_model_once():
    circuit = Circuit(("a", "b"), (Toffoli((0,), 1),))
    coverage = revsat.check(circuit, [], ["SMGF", "missing-gate", "pmgf", "smcf", "sacf", "mmgf"])
    assert coverage.models == ("missing-gate", "missing-control", "extra-control", "missing-run")
    with pytest.raises(revsat.InputError, match="choose from stuck-at"):
        revsat.check(circuit, [], "stuck")


def test_a_gate_too_wide_for_the_cell_model_is_refused():
    wide = Circuit(tuple(f"x{i}" for i in range(30)), (Toffoli(tuple(range(29)), 29),))
    with pytest.raises(revsat.InputError, match=r"2\^30 vectors, over the limit"):
        revsat.minimize(wide, "cell")


def writes_a_constant(state):
    state[0] = 1


def branches(state):
    if state[0]:
        state[1] = ~state[1]


def leaves_the_circuit(state):
    state[-1] = state[0]


@pytest.mark.parametrize("effect", [writes_a_constant, branches, leaves_the_circuit])
def test_an_effect_that_cannot_run_on_many_vectors_at_once_is_refused(effect):
    model = revsat.Model("mine", lambda circuit: [revsat.Fault("odd", 0, 0, effect)])
    with pytest.raises(revsat.InputError, match="fault 'odd' of model mine must"):
        revsat.check(revsat.random_circuit(3, 3), ["111"], model)


@given(circuits(2, 5, 6, annotated=True), st.permutations(MODELS), st.booleans())
def test_names_spelt_in_bulk_are_those_of_the_faults(circuit, models, hidden):
    problem = Problem(circuit, models[:3], ignore_garbage=hidden)
    faults = np.random.default_rng(0).permutation(problem.count)[:300]
    assert list(problem.names(faults)) == [problem.fault(each).name for each in faults.tolist()]


def test_extra_controls_that_are_not_listed_are_stated_when_a_set_misses_them(monkeypatch):
    monkeypatch.setattr("revsat.faults.models.extra_control._LISTED", 0)
    circuit = revsat.random_circuit(5, 8)
    problem, oracle = Problem(circuit, "extra-control"), Oracle(circuit, "extra-control")
    assert len(problem.listed()[1]) == 8 < problem.count
    result = revsat.minimize(circuit, "extra-control", time_limit=60)
    assert not oracle.undetected(result.vectors)
    assert len(result.vectors) == result.lower_bound == oracle.minimum()
