import pytest

from revsat.circuit import Circuit, Labels, declared
from revsat.circuit.declaring import naming, wires_named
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


NAMED = Circuit(
    [f"q[{wire}]" for wire in range(12)],
    labels=Labels(
        aliases=(*"xyz", "a0", "a1", "g(0, 1)", "t0_0", "t0_1", "w_0", "w_1", "w_2", "q")
    ),
)


@pytest.mark.parametrize(
    ("text", "wires"),
    [
        ("q[8..10]", [8, 9, 10]),
        ("q[3..1], q[11]", [3, 2, 1, 11]),
        ("z,x,a", [2, 0, 3, 4]),
        ("w", [8, 9, 10]),
        ("w[2..1],w_0,t0,g(0, 1)", [10, 9, 8, 6, 7, 5]),
        ("q", [*range(12)]),
    ],
)
def test_lists_ranges_and_aliases(text, wires):
    assert wires_named(NAMED, text) == wires
    assert wires_named(NAMED, naming(NAMED, wires)) == sorted(wires)


def test_a_range_of_a_bus_goes_by_place():
    assert wires_named(CIRCUIT, "x[1..0]") == [3, 0]
    assert naming(NAMED, [0, 1, 2, 4, 9, 10]) == "q[0..2],q[4],q[9..10]"


def test_the_narrower_declaration_wins():
    held = declared(NAMED, {"q[1]": 0, "q[0..2]": 1, "q": 0}, ()).constants
    assert held[:4] == (1, 0, 1, 0)


@pytest.mark.parametrize(
    "text", ["q[10..12]", "q[0..999999999]", "q[0..]", "x,", "w[3]", "r[0..1]"]
)
def test_a_range_must_exist(text):
    with pytest.raises(InputError, match="no wire or register"):
        wires_named(NAMED, text)
