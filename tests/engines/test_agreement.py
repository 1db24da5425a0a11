"""The engines against one another and the verifier, on circuits too large for brute force.

Only at these sizes are tables reduced and several blocks wide, and are lists cut short and sifted.
"""

from functools import partial
from itertools import islice

import numpy as np
import pytest

import revsat
from revsat.engines.bounds.cliques import cliques, counting
from revsat.engines.bounds.enumeration import _arranged, _Search, enumeration
from revsat.engines.bounds.ilp import ilp
from revsat.engines.bounds.sat import sat_at_bound
from revsat.engines.bounds.windows import windows
from revsat.engines.findings import Board, Bound
from revsat.engines.sets.greedy import greedy
from revsat.engines.sets.netlist_search import netlist_search
from revsat.engines.sets.table_search import table_search
from revsat.engines.table import Table
from revsat.faults.conditions import Conditions
from revsat.faults.problem import Problem
from revsat.logic.bits import NONE, packed, strings_of


def engines():
    """Each with the slices that it gets."""
    return {
        partial(enumeration, seconds=10, shared={}): 200,
        sat_at_bound: 12,
        ilp: 2,
        table_search: 2,
        netlist_search: 2,
        partial(cliques, patience=1): None,
        windows: 8,
    }


def outcome(engine, slices, problem, task):
    """The bound and the size that an engine reaches alone. Each of its sets must be complete."""
    rng, counted = np.random.default_rng(0), counting(task)
    board = Board(greedy(task, rng), counted.size, counted.leading)
    findings = islice(engine(task, board, rng), slices)
    while board.bound < board.size and (found := list(islice(findings, 1))):
        if isinstance(found[0], np.ndarray):
            assert not len(problem.missed(strings_of(found[0])))
        board.take(found[0])
    return board.bound, board.size


@pytest.mark.parametrize(
    ("wires", "gates", "model"),
    [
        (6, 150, "stuck-at"),
        (8, 80, "stuck-at"),
        (10, 70, "stuck-at"),
        (7, 40, "missing-gate"),
        (6, 30, "missing-control"),
    ],
)
def test_no_engine_has_a_bound_above_the_set_of_another(wires, gates, model):
    problem = Problem(revsat.random_circuit(wires, gates), model)
    task = Conditions(problem, NONE).task
    bounds, sizes = zip(*(outcome(*e, problem, task) for e in engines().items()), strict=True)
    assert max(bounds) == min(sizes)


@pytest.mark.parametrize("model", ["stuck-at", "missing-gate", "missing-run", "bridging"])
def test_the_verifier_confirms_a_minimum(model):
    circuit = revsat.random_circuit(6, 30)
    result = revsat.minimize(circuit, model, time_limit=600, jobs=1)
    verification = revsat.verify(circuit, revsat.certify(result, time_limit=600))
    assert verification.minimal
    assert verification.lower_bound == result.lower_bound


def searched(entries, size):
    """What exhaustive search makes of a table of 0s and 1s. A set is its columns' numbers."""
    rows, columns = entries.shape
    table = Table.reduced(packed(entries), np.arange(rows), np.arange(columns)[:, None])
    search = _Search(table, _arranged(table, np.random.default_rng(0)), size)
    while (finding := search.advance()) is None:
        pass
    return finding


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("columns", "size"), [(1500, 2), (1100, 3), (600, 3), (130, 4)])
def test_exhaustive_search_finds_the_one_cover_that_was_planted(columns, size, seed):
    """In 600 random rows, another cover so small has a chance of under one in a million."""
    rng = np.random.default_rng(seed)
    entries = rng.random((600, columns)) < 0.45
    planted = rng.choice(columns, size, replace=False)
    entries[:, planted] = rng.integers(size, size=(600, 1)) == np.arange(size)
    assert sorted(searched(entries, size).ravel()) == sorted(planted)

    entries[rng.integers(600), planted] = False
    refuted = searched(entries, size)
    assert isinstance(refuted, Bound)
    assert refuted.size == size + 1
