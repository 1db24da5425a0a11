"""One contract for every engine: its sets are complete and its bounds are true."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import revsat
from revsat.engines.bounds import ilp, windows
from revsat.engines.bounds.cliques import cliques, counting
from revsat.engines.bounds.enumeration import enumeration
from revsat.engines.bounds.essential_faults import essential_cliques
from revsat.engines.bounds.sat import sat_above_bound, sat_at_bound
from revsat.engines.findings import Board, Bound
from revsat.engines.sets import greedy
from revsat.engines.sets.deep_greedy import deep_greedy
from revsat.engines.sets.netlist_search import netlist_search
from revsat.engines.sets.plain_search import _mended, plain_search
from revsat.engines.sets.table_search import table_search
from revsat.faults.conditions import Conditions
from revsat.faults.problem import Problem
from revsat.logic.bits import bits_of, strings_of
from revsat.strategies import circuits
from scripts.benchmarks.large import multiplier
from tests.oracle import FLAGS, MODELS, Oracle


def exhaustive(task, board, rng):
    return enumeration(task, board, rng, 10, {})


# Each engine and its slices, with whether it must reach the minimum from above and from below.
ENGINES = [
    (sat_at_bound, None, True, True),
    (sat_above_bound, None, False, False),
    (ilp.ilp, None, True, True),
    (exhaustive, None, True, True),
    (netlist_search, 3, True, False),
    (plain_search, 30, False, False),
    (table_search, 3, True, False),
    (deep_greedy, 4, False, False),
    (cliques, None, False, False),
    (essential_cliques, None, False, False),
    (windows.windows, 30, False, False),
]


def exact_task(circuit, model, flags, oracle):
    problem = Problem(circuit, model, **flags)
    faults = np.arange(problem.count)
    testable = np.array([name not in oracle.untestable for name in problem.names(faults)], bool)
    conditions = Conditions(problem, faults[~testable])
    for first in range(0, testable.sum(), 20):
        conditions.add(faults[testable][first : first + 20])
        conditions.stated()
    return conditions.task


@pytest.mark.parametrize(("engine", "slices", "finds", "proves"), ENGINES)
@given(
    circuits(3, 4, 8, annotated=True, min_gates=3), st.sampled_from(MODELS), st.sampled_from(FLAGS)
)
def test_an_engine_agrees_with_brute_force(engine, slices, finds, proves, circuit, model, flags):
    oracle = Oracle(circuit, model, **flags)
    minimum, task = oracle.minimum(), exact_task(circuit, model, flags, oracle)
    assume(minimum and len(oracle.allowed) > 1)
    board = Board(bits_of(oracle.allowed, circuit.width), 1, counting(task).leading)
    assert counting(task).size <= minimum
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(windows, "_SHORTEST", 1)
        for finding in islice(engine(task, board, np.random.default_rng(0)), slices):
            if isinstance(finding, Bound):
                assert finding.size <= minimum
            elif finding is not None:
                assert set(strings_of(finding)) <= set(oracle.allowed)
                assert not oracle.undetected(strings_of(finding))
            board.take(finding)
            if board.bound >= board.size:
                break
    assert not finds or board.size == minimum
    assert not proves or board.bound == minimum


def start(circuit, model="stuck-at"):
    problem = Problem(circuit, model)
    task = Conditions(problem, np.zeros(0, int)).task
    rng, counted = np.random.default_rng(0), counting(task)
    return task, Board(greedy.greedy(task, rng), counted.size, counted.leading), rng


def test_a_window_bounds_a_long_circuit():
    task, board, rng = start(revsat.random_circuit(6, 2000))
    for finding in islice(windows.windows(task, board, rng), 20):
        board.take(finding)
    assert 4 <= board.bound <= board.size


@pytest.mark.parametrize("held", [0, 4])
def test_the_deep_greedy_ends_with_two_vectors_that_serve_together(held):
    circuit = revsat.random_circuit(32, 1600)
    circuit = replace(circuit, constants=[1] * held + [None] * (32 - held))
    first = revsat.minimize(circuit, method="greedy", hold_constants=True)
    task = Conditions(Problem(circuit, hold_constants=True), first._record.untestable.indices).task
    board = Board(bits_of(first.vectors, 32), 2, np.zeros(0, int))
    for finding in islice(deep_greedy(task, board, np.random.default_rng(0)), 15):
        board.take(finding)
        assert revsat.check(circuit, strings_of(board.vectors), hold_constants=True).complete
    assert board.size == 6 < len(first.vectors)


def test_plain_vectors_find_what_a_walk_from_random_ones_does_not():
    circuit, sizes = multiplier(64), []
    for engine in netlist_search, plain_search:
        task, board, rng = start(circuit)
        for finding in islice(engine(task, board, rng), 20):
            board.take(finding)
        assert revsat.check(circuit, strings_of(board.vectors)).complete
        sizes.append(board.size)
    assert sizes[1] <= 5 < sizes[0]


def test_sat_mends_a_set_of_which_two_vectors_are_of_no_use():
    task, board, _ = start(multiplier(8))
    vectors = np.concatenate([board.vectors[:-1], board.vectors[:2]])
    assert len(task.unmet(vectors))
    with pytest.raises(StopIteration) as stop:
        mending = _mended(task, vectors)
        while True:
            next(mending)
    assert revsat.check(multiplier(8), strings_of(stop.value.value)).complete


def test_the_ilp_gains_the_rows_that_its_solutions_miss(monkeypatch):
    monkeypatch.setattr(ilp, "_ENTRIES", 20)
    circuit = revsat.random_circuit(4, 30)
    task, board, rng = start(circuit, "missing-control")
    for finding in ilp.ilp(task, board, rng):
        board.take(finding)
    assert board.bound == board.size == Oracle(circuit, "missing-control").minimum()


@pytest.mark.parametrize("model", ["stuck-at", "cell", "missing-control"])
def test_the_compiled_greedy_sweep_finds_what_the_plain_one_does(model, monkeypatch):
    task, _, _ = start(revsat.random_circuit(70, 500), model)
    aims = greedy._aims(task, np.arange(0, 896))
    plain, compiled = (
        sweep(task, aims, 1024, np.random.default_rng(1))
        for sweep in (greedy._sweep, greedy._compiled_sweep)
    )
    assert np.array_equal(plain, compiled)
    met = task.cubes.met(compiled, np.arange(896))
    assert all(int(met[lane, lane // 64]) >> lane % 64 & 1 for lane in range(896))


@pytest.mark.parametrize("engine", [engine for engine, *_ in ENGINES])
@pytest.mark.parametrize("size", [2, 4])
def test_a_bound_from_another_part_misleads_no_engine(engine, size):
    circuit = revsat.Circuit(("a", "b"), (revsat.Toffoli((0,), 1),))
    task, board, rng = start(circuit, "missing-gate")  # one vector suffices
    board = Board(board.vectors.repeat(size, axis=0), 2, board.clique)
    findings = islice(engine(task, board, rng), 20)
    assert [each for each in findings if isinstance(each, Bound) and each.size > 1] == []
