"""The example circuits compute what their comments say."""

from itertools import product
from pathlib import Path

from revsat.formats import load


def behaviour(name):
    """The circuit's inputs by wire and its outputs by label, with the constants held."""
    circuit = load(Path(__file__).with_name(name))
    choices = ["01" if value is None else str(value) for value in circuit.constants]
    vectors = ["".join(bits) for bits in product(*choices)]
    labels = circuit.labels.outputs or circuit.wires
    return [
        (
            dict(zip(circuit.wires, map(int, vector), strict=True)),
            dict(zip(labels, map(int, response), strict=True)),
        )
        for vector, response in zip(vectors, circuit.run(vectors), strict=True)
    ]


def number(bits, bus):
    return sum(bits[f"{bus}{place}"] << place for place in range(4))


def test_the_ilp_example_gives_the_responses_in_the_papers_figure():
    responses = ["".join(map(str, out.values())) for _, out in behaviour("ilp-example.real")]
    assert responses == ["000", "001", "011", "010", "111", "110", "100", "101"]


def test_the_full_adder_adds():
    rows = behaviour("full-adder.real")
    assert len(rows) == 8
    for given, out in rows:
        assert given["a"] + given["b"] + given["cin"] == out["sum"] + 2 * out["carry"]


def test_the_four_bit_adder_adds_and_restores_its_other_inputs():
    rows = behaviour("adder4.real")
    assert len(rows) == 512
    for given, out in rows:
        total = number(given, "a") + number(given, "b") + given["cin"]
        assert total == number(out, "s") + 16 * out["cout"]
        assert (number(out, "a"), out["cin"]) == (number(given, "a"), given["cin"])


def test_the_mixed_gates_pick_a_bit_and_add_it():
    rows = behaviour("mixed-gates.real")
    assert len(rows) == 16
    for given, out in rows:
        assert out["pick"] == given["y" if given["sel"] else "x"]
        total = out["pick"] + given["b"]
        assert (out["sum"] + 2 * out["carry"], out["zero"]) == (total, total == 0)


def test_the_adder_in_quantum_gates_adds():
    for given, out in behaviour("adder.qasm"):
        total = given["a[0]"] + given["b[0]"] + given["c[0]"]
        assert (out["c[0]"], out["carry[0]"] ^ given["carry[0]"]) == (total % 2, total // 2)
