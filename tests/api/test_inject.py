import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import revsat
from revsat import strategies
from revsat.faults.models.by_name import BUILT_IN
from revsat.faults.naming import named_fault

ADDER = revsat.load(Path(__file__).parents[2] / "specs/circuits/full-adder.real")
AWKWARD = ("a,b", "x=1 gives 0", "(line 3)", "b stuck-at-0")


@pytest.mark.parametrize("model", BUILT_IN)
@given(strategies.circuits(max_wires=4, max_gates=3, annotated=True), st.booleans(), st.data())
def test_every_name_leads_back_to_its_fault(model, circuit, awkward, data):
    circuit = replace(circuit, lines=range(7, 7 + len(circuit.gates)))
    if awkward:
        circuit = replace(circuit, wires=AWKWARD[: circuit.width])
    vectors = data.draw(strategies.vectors(circuit, min_size=2, max_size=3))
    for fault in revsat.list_faults(circuit, model, ignore_garbage=True)[::3]:
        short = re.sub(r"(gate \d+) \(line \d+\)", r"\1", fault.name)
        assert named_fault(circuit, fault.name) == named_fault(circuit, short) == fault
        assert revsat.inject(circuit, short, vectors) == revsat.inject(circuit, fault, vectors)


def test_several_faults_act_at_once_and_garbage_can_be_hidden():
    faults = ["output a stuck-at-0", "gate 1 missing"]
    assert revsat.inject(ADDER, faults, ["1100"]) == ["0000"]
    assert revsat.inject(ADDER, faults, ["1100"], ignore_garbage=True) == ["XX00"]


def test_a_bridge_is_found_among_billions():
    circuit = revsat.Circuit([f"w{i}" for i in range(50_000)], [revsat.Toffoli((), 0)])
    (output,) = revsat.inject(circuit, "outputs w49999,w0 OR-bridge", ["0" * 50_000])
    assert output == "1" + "0" * 49_998 + "1"


@pytest.mark.parametrize(
    ("name", "help"),
    [
        ("a stuck at 0", "such as gate 2 wire a stuck-at-0"),
        ("gate 5 missing", "has 4 gates"),
        ("gate 0 missing", "numbered from 1"),
        ("gate 1 (line 2) missing", "gate 1 (line 11)"),
        ("gate 2 wire z stuck-at-0", "that gate's wires (a, b)"),
        ("output q stuck-at-0", "the wires (a, b, cin, z)"),
        ("gate 2 missing control b", "controls (a)"),
        ("gate 2 extra control a", "(cin, z)"),
        ("gate 2 cell a,b=1", "pins are a,b"),
        ("gate 2 cell a,b=10 gives 11", "the right answer"),
        ("run gate 3 to gate 2 missing", "earlier gate"),
        ("outputs a,a OR-bridge", "two different wires"),
        (3, "takes names"),
    ],
)
def test_an_unknown_fault_is_explained(name, help):
    with pytest.raises(revsat.InputError, match=re.escape(help)):
        revsat.inject(ADDER, name, ["0000"])
