"""What the public functions take, at run time and for a type checker."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import revsat

ADDER = Path(__file__).parents[2] / "specs" / "circuits" / "full-adder.real"


def test_a_path_stands_for_its_circuit(tmp_path):
    revsat.save(ADDER, tmp_path / "c.real")
    assert revsat.load(tmp_path / "c.real") == revsat.loads(revsat.dumps(ADDER, "real"))
    (tmp_path / "t.txt").write_text("0101\n")
    assert revsat.read_tests(tmp_path / "t.txt", ADDER).vectors == ("0101",)


def test_numpy_scalars_serve_as_flags_and_counts():
    flags = {"hold_constants": np.True_, "ignore_garbage": np.False_}
    for result in revsat.minimize(ADDER, **flags), revsat.compact(ADDER, ["0100"], **flags):
        assert json.loads(json.dumps(result.to_json()))["hold_constants"] is True
    assert revsat.random_circuit(*np.array([3, 9, 1])) == revsat.random_circuit(3, 9, 1)


@pytest.mark.parametrize("arguments", [(3.0, 2), (3, "2"), (3, 2, None)])
def test_a_random_circuit_needs_whole_numbers(arguments):
    with pytest.raises(revsat.InputError, match="whole number"):
        revsat.random_circuit(*arguments)


@pytest.mark.parametrize("function", [revsat.check, revsat.compact])
def test_what_is_no_list_of_vectors_is_told_where_to_get_one(function):
    for wrong in None, Path("tests.txt"), revsat.minimize(ADDER):
        with pytest.raises(revsat.InputError, match=r"result\.vectors or read_tests"):
            function(ADDER, wrong)


def test_circuits_and_results_are_pickled_and_copied():
    result = revsat.minimize(ADDER)
    for value in result.circuit, result, revsat.certify(result):
        assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value


def test_a_type_checker_accepts_any_collection_in_a_circuit(tmp_path):
    script = """
from revsat import Circuit, Fredkin, TableGate, Toffoli
gates = [Toffoli([0], 1, negative={0}) for _ in range(2)]
circuit = Circuit(["a", "b"], gates, constants=[None, 0], garbage=[True, False])
wires: tuple[str, ...] = circuit.wires
Fredkin([], [0, 1]), TableGate([0], [1, 0])
"""
    api = pytest.importorskip("mypy.api")
    (tmp_path / "user.py").write_text(script)
    report, _, status = api.run(["--strict", str(tmp_path / "user.py")])
    assert status == 0, report
