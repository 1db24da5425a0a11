"""The strategies that the specifications, and users, draw from."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat.faults.models.by_name import BUILT_IN
from revsat.strategies import circuits, faults, gates, multiple_faults, vectors

CIRCUIT = revsat.random_circuit(4, 6)


@pytest.mark.parametrize("model", BUILT_IN)
@given(data=st.data())
def test_a_drawn_fault_belongs_to_its_model(model, data):
    assert data.draw(faults(CIRCUIT, model)) in list(revsat.list_faults(CIRCUIT, model))


@given(multiple_faults(CIRCUIT, list(BUILT_IN), max_size=10))
def test_multiple_faults_can_be_injected_together(drawn):
    assert 1 <= len(set(drawn)) == len(drawn) <= 10
    assert len(revsat.inject(CIRCUIT, drawn, ["0110"])) == 1


@given(gates(4, ["cnot"]), gates(4, ["nct"]))
def test_the_papers_libraries_have_only_plain_controls(cnot, nct):
    assert (len(cnot.controls), cnot.negative) == (1, set())
    assert len(nct.controls) <= 2
    assert not nct.negative


@pytest.mark.parametrize(
    "strategy",
    [
        lambda: circuits(min_wires=0),
        lambda: circuits(max_wires=1, kinds=["cnot"]),
        lambda: gates(3, ["hadamard"]),
        lambda: vectors(CIRCUIT, 3, 2),
        lambda: faults(CIRCUIT, "delay"),
        lambda: multiple_faults(CIRCUIT, max_size=0),
    ],
)
def test_bad_arguments_are_refused(strategy):
    with pytest.raises(revsat.InputError):
        strategy()
