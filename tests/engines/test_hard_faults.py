"""What decides and bounds hard faults, against brute force with real injection."""

from itertools import combinations, repeat
from random import Random

import numpy as np
import pytest

import revsat
from revsat import Circuit, Toffoli
from revsat.engines.bounds import ilp
from revsat.engines.bounds.modes import sat_by_mode
from revsat.engines.findings import Board, Bound
from revsat.engines.table import Table
from revsat.engines.testability import classifier
from revsat.engines.testability.decider import Decider
from revsat.faults.conditions import Conditions
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, bits_of, packed, strings_of, unpacked
from revsat.portfolio.run import solve
from tests.engines.test_unobserved import finished, rng
from tests.oracle import Oracle


def enabled_unit(seed):
    """Wide gates with two enables in common write two ancillas, and most are undone again."""
    draw = Random(seed)
    gates = [
        Toffoli((0, 1, *draw.sample([2, 3, 4, 11 - target], 2)), target, draw.sample([0, 1], 1))
        for target in draw.choices([5, 6], k=5)
    ]
    gates += [Toffoli((5, 6), 7), Toffoli((5,), 4), *gates[:0:-1]]
    constants, garbage = [None] * 5 + [0, 1, 0], [False] * 4 + [True] * 3 + [False]
    return Circuit("abcdefgh", gates, constants=constants, garbage=garbage)


@pytest.mark.parametrize("model", ["stuck-at", "missing-gate", "missing-control"])
@pytest.mark.parametrize("garbage", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_sat_on_a_merged_and_factored_cone_agrees_with_injection(seed, garbage, model):
    given = enabled_unit(seed), model, True, garbage
    problem, oracle = Problem(*given), Oracle(*given)
    for faults in np.array_split(np.arange(problem.count), 3):
        task = problem.exact_task(faults)
        decider = Decider.of(task, rng())
        for name, cube in zip(problem.names(faults), decider.conditions(task), strict=True):
            assert finished(decider.decide(cube, 1000)) == bool(oracle.tests[name])
            if oracle.tests[name]:
                assert strings_of(decider.vector()[None])[0] in oracle.tests[name]


def test_a_long_carry_and_a_cleared_ancilla_need_no_sat(monkeypatch):
    """Wire 60 is the AND of 50 inputs. The chain of ANDs before it is undone in reverse."""
    chain = [Toffoli((0, 1), 61), *(Toffoli((59 + bit, bit), 60 + bit) for bit in range(2, 50))]
    gates = [*chain, Toffoli((109,), 60), *chain[::-1]]
    circuit = Circuit(map(str, range(110)), gates, constants=[None] * 60 + [0] * 50)
    by_sat = revsat.check(circuit, [], hold_constants=True)
    monkeypatch.setattr(classifier, "Decider", None)
    coverage = revsat.check(circuit, [], hold_constants=True)
    assert coverage.undecided == 0
    assert set(coverage.untestable) == set(by_sat.untestable)
    assert len(coverage.untestable) == 50 + 49  # each ancilla at the start, and 49 at the end


def two_adders(bits):
    """Input 0 chooses which of two chains of carries is at work."""
    gates, first = [], 1 + 2 * bits
    for mode in 0, 1:
        for bit in range(bits):
            carry, off = first + mode * bits + bit, [0] * mode
            gates.append(Toffoli((0, 1 + bit, 1 + bits + bit), carry, off))
            gates += [Toffoli((0, 1 + bit, carry - 1), carry, off)] * (bit > 0)
    constants = [None] * first + [0] * 2 * bits
    return Circuit(map(str, range(len(constants))), gates, constants=constants)


def test_the_vectors_of_each_mode_are_replaced_by_fewer():
    circuit = two_adders(24)
    problem, draw = Problem(circuit, hold_constants=True), rng()
    vectors = problem.inputs.uniform(60, draw)
    missed = problem.missed(strings_of(vectors))
    task = Conditions(problem, missed).task
    for place in range(len(vectors) - 1, -1, -1):
        if not len(task.unmet(fewer := np.delete(vectors, place, axis=0))):
            vectors = fewer
    board = Board(vectors, 2, NONE)
    for finding in sat_by_mode(task, board, draw):
        board.take(finding)
    assert board.size <= 6 < 12 <= len(vectors)
    coverage = revsat.check(circuit, strings_of(board.vectors), hold_constants=True)
    assert coverage.complete


def smallest_cover(table):
    columns = range(table.shape[1])
    covers = (some for size in columns for some in combinations(columns, size + 1))
    return next(len(some) for some in covers if table[:, some].any(axis=1).all())


@pytest.mark.parametrize("seed", range(20))
def test_a_reduced_table_and_its_lp_keep_the_smallest_cover(seed, monkeypatch):
    monkeypatch.setattr(ilp, "_ENTRIES", 4)
    draw = np.random.default_rng(seed)
    entries = (draw.random((draw.integers(5, 150), 12)) < 0.35).astype(np.uint8)
    entries = entries[entries.sum(axis=1) > 1]
    table = Table.reduced(packed(entries), np.arange(len(entries)), np.arange(12)[:, None])
    kept = entries[table.faults][:, table.vectors[:, 0]]
    assert np.array_equal(unpacked(table.rows, len(table.vectors)), kept)
    least, board = smallest_cover(entries), Board(table.vectors, 0, NONE)
    assert smallest_cover(kept) == least
    for finding in ilp.cover(table, board, draw):
        if isinstance(finding, Bound):
            assert finding.size <= smallest_cover(entries[finding.faults])
        board.take(finding)
    assert board.bound == board.size == least


def test_the_bound_does_not_wait_for_undecided_faults(monkeypatch):
    """Each of 16 ancillas is 1 under one value of four inputs, and is never 1 before."""
    gates = [
        Toffoli(range(4), 4 + value, [bit for bit in range(4) if not value >> bit & 1])
        for value in range(16)
    ]
    circuit = Circuit(map(str, range(20)), gates, constants=[None] * 4 + [0] * 16)
    monkeypatch.setattr(classifier.Classifier, "work", lambda *_: repeat(None))
    every = bits_of([f"{value:04b}" + "0" * 16 for value in range(16)], 20)

    def stop(size, bound, seconds):
        if bound == 16:
            raise KeyboardInterrupt

    problem = Problem(circuit, hold_constants=True)
    outcome = solve(problem, limit=60, start=strings_of(every), progress=stop)
    assert (outcome.bound.size, len(outcome.best.unresolved)) == (16, 16)
