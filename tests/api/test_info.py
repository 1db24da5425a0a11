import json
from decimal import Decimal
from itertools import combinations

import pytest
from hypothesis import given

from revsat.api.info import info
from revsat.circuit import Circuit, Fredkin, Peres, TableGate, Toffoli
from revsat.errors import InputError
from revsat.faults.effects import controls_of
from revsat.strategies import circuits

NOT, CNOT, WIDE = Toffoli((), 0), Toffoli((0,), 1), Toffoli((0, 1, 2), 3)


@given(circuits())
def test_fault_counts_equal_the_faults_listed_one_by_one(circuit):
    gates, wires = circuit.gates, range(circuit.width)
    positions = range(len(gates) + 1)
    listed = {
        "stuck-at": [*(wire for gate in gates for wire in gate.wires), *wires] * 2,
        "cell": [pattern for gate in gates for pattern in range(2 ** len(gate.wires))],
        "missing-gate": gates,
        "missing-control": [wire for gate in gates for wire in controls_of(gate)],
        "extra-control": [wire for gate in gates for wire in wires if wire not in gate.wires],
        "missing-run": list(combinations(positions, 2)),
        "bridging": [pair for _ in positions for pair in combinations(wires, 2)] * 2,
    }
    assert info(circuit).faults == {model: len(faults) for model, faults in listed.items()}


def test_counts_alone_agree_with_a_circuit_of_those_counts():
    real = info(Circuit(tuple("abcde"), (WIDE,) * 7))
    counted = info(wires=5, gates=7, gate_size=4)
    assert (counted.faults, counted.bounds) == (real.faults, real.bounds)
    assert (counted.wires, counted.depth, counted.width) == (None, None, 5)


@pytest.mark.parametrize(
    ("gates", "library"),
    [
        ([], "none"),
        ([CNOT], "C"),
        ([CNOT, NOT], "NCT"),
        ([WIDE, NOT], "MCT"),
        ([WIDE, Toffoli((0,), 1, {0})], "MPMCT"),
        ([Peres(0, 1, 2), NOT, Fredkin((), (0, 1))], "NCT+Fredkin+Peres"),
        ([CNOT, TableGate((0,), (1, 0))], "U"),
    ],
)
def test_the_narrowest_library_is_named(gates, library):
    assert info(Circuit(tuple("abcd"), gates)).library == library


def test_a_path_is_read_with_its_constants_and_garbage(pytestconfig):
    fields = info(pytestconfig.rootpath / "specs/circuits/full-adder.real").to_json()
    assert fields["wires"] == ["a", "b", "cin", "z"]
    assert (fields["gates"], fields["depth"]) == (4, 4)
    assert (fields["constants"], fields["garbage"]) == ({"z": 0}, ["a", "b"])
    assert fields["bounds"]["stuck-at"] == {"a": 9, "b": 6, "c": 5}


def test_huge_bounds_survive_json_and_repr():
    found = info(wires=100_000, gates=2, gate_size=50_000)
    fields = json.loads(json.dumps(found.to_json(), allow_nan=False))
    assert int(Decimal(fields["bounds"]["stuck-at"]["a"])) == 2**99_999 + 1
    assert "100000 wires" in repr(found)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "either a circuit"),
        ({"wires": 3}, "either a circuit"),
        ({"circuit": Circuit(("a",)), "gates": 3}, "either a circuit"),
        ({"wires": 0, "gates": 1}, "number of wires"),
        ({"wires": 3, "gates": -1}, "number of gates"),
        ({"wires": 3, "gates": 1e6}, "whole number"),
        ({"wires": 2, "gates": 1}, "gate size .* 1 to 2, not 3"),
        ({"wires": 1000, "gates": 10**7, "gate_size": 1000}, "number of pins"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        info(**arguments)
