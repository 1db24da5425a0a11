import pytest

from revsat.circuit import Circuit, Labels, declared
from revsat.errors import InputError, RevsatWarning

BUSES = (("outputbus", "x", (3,)), ("inputbus", "x", (0, 3)))
CIRCUIT = Circuit(
    ["a", "anc[0]", "anc[1]", "b=c"], garbage=[1, 0, 0, 0], labels=Labels(buses=BUSES), name="f"
)


@pytest.mark.parametrize(
    ("constant", "values"),
    [
        ({"anc": 0}, (None, 0, 0, None)),
        ({"anc[1]": 1, "anc": 0}, (None, 0, 1, None)),
        ({"b=c": 1, "a ": 0}, (0, None, None, 1)),
        ({"x": True}, (1, None, None, 1)),
    ],
)
def test_constants_by_wire_register_or_bus(constant, values):
    circuit = declared(CIRCUIT, constant, ())
    assert (circuit.constants, circuit.garbage) == (values, CIRCUIT.garbage)
    assert (circuit.name, circuit.declared) == ("f", True)


def test_garbage_adds_to_the_circuits_own():
    assert declared(CIRCUIT, {}, ["anc"]).garbage == (True, True, True, False)
    assert declared(CIRCUIT, {}, ["x", "anc[1]"]).garbage == (True, False, True, True)
    assert declared(CIRCUIT, {}, []) is CIRCUIT


def test_contradicting_the_circuit_is_announced():
    with pytest.warns(RevsatWarning, match="a is held at 1, though the circuit declares 0"):
        assert declared(declared(CIRCUIT, {"a": 0}, ()), {"a": 1}, ()).constants[0] == 1


@pytest.mark.parametrize(
    ("constant", "garbage", "cause"),
    [
        ({"an": 0}, (), "no wire or register 'an'; choose from anc, x, a, "),
        ({}, ["anc[2]"], "no wire or register"),
        ({"a": 0, "a ": 1}, (), "both 0 and 1"),
    ],
)
def test_refusals(constant, garbage, cause):
    with pytest.raises(InputError, match=cause) as caught:
        declared(CIRCUIT, constant, garbage)
    assert caught.value.file == "f"
