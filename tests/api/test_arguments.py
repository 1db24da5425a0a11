"""What the public functions take, at run time and for a type checker."""

import copy
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pytest

import revsat
from revsat.api.plans import arguments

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


@pytest.mark.parametrize("sizes", [(3.0, 2), (3, "2"), (3, 2, None)])
def test_a_random_circuit_needs_whole_numbers(sizes):
    with pytest.raises(revsat.InputError, match="whole number"):
        revsat.random_circuit(*sizes)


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


V1 = {"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("memberships", "files", "cores"),
    [
        (None, {}, 64),
        ("0::/", {"cpu.max": "max 100000\n"}, 64),
        ("0::/", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/", {"cpu.max": "9000000 100000\n"}, 64),
        ("0::/a/b", {"a/cpu.max": "400000 100000", "a/b/cpu.max": "800000 100000"}, 4),
        ("0::/a", {"a/cpu.max": "500000 100000", "other/cpu.max": "100000 100000"}, 5),
        ("5:memory:/\n4:cpu,cpuacct:/docker/unseen\n0::/", V1, 3),
        ("4:cpu:/", V1 | {"cpu/cpu.cfs_quota_us": "-1\n"}, 64),
        ("4:cpuset:/", V1, 64),
        ("nonsense", {"cpu.max": ""}, 64),
    ],
)
def test_the_default_cores_follow_a_quota(tmp_path, monkeypatch, memberships, files, cores):
    for name, text in (files | ({"own": memberships} if memberships else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(arguments, "_MEMBERSHIPS", tmp_path / "own")
    monkeypatch.setattr(arguments, "_CGROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert arguments.cores(None) == cores


def test_jobs_are_capped_at_the_usable_cores(monkeypatch):
    monkeypatch.setattr(arguments, "usable_cores", lambda: 2)
    assert [arguments.cores(jobs) for jobs in (1, 2, 3)] == [1, 2, 2]
    with pytest.warns(revsat.RevsatWarning, match="999 jobs are capped at the 2 cores"):
        assert arguments.cores(999) == 2
