"""Compiles every kernel now, so that no measurement or test meets the first run."""

from dataclasses import replace
from itertools import islice

import numpy as np

import revsat
from revsat import kernels
from revsat.engines.bounds.enumeration import enumeration
from revsat.engines.findings import Board
from revsat.engines.sets import greedy
from revsat.engines.sets.deep_greedy import deep_greedy
from revsat.engines.sets.garbage_search import garbage_search
from revsat.engines.sets.netlist_search import netlist_search
from revsat.engines.sets.table_search import table_search
from revsat.faults.conditions import Conditions
from revsat.faults.problem import Problem
from revsat.faults.propagated_task import PropagatedTask
from revsat.logic.bits import NONE
from revsat.logic.inputs import every_vector


def warm_up() -> None:
    circuit, rng = revsat.random_circuit(5, 40), np.random.default_rng(0)
    task = Conditions(Problem(circuit), NONE).task
    hidden = Problem(replace(circuit, garbage=(True, *[False] * 4)), ignore_garbage=True)
    vectors = every_vector(task.held)
    propagated = hidden.exact_task(np.arange(hidden.count))
    propagated = propagated.only(np.flatnonzero(propagated.met(vectors).any(axis=1)))
    assert isinstance(propagated, PropagatedTask)
    greedy._compiled_sweep(task, greedy._aims(task, np.arange(4)), 1024, rng)
    state, flip = np.zeros((5, 1), np.uint64), np.zeros((1, 3), np.int64)
    kernels.disturb.run_disturbed(hidden.signals, state, 0, flip, np.ones(1, np.uint64))
    for findings in (
        netlist_search(task, Board(vectors, 2, NONE), rng),
        table_search(task, Board(vectors, 2, NONE), rng),
        deep_greedy(task, Board(vectors, 2, NONE), rng),
        enumeration(task, Board(vectors, 2, NONE), rng, 1, {}),
        garbage_search(propagated, Board(vectors, 2, NONE), rng),
    ):
        list(islice(findings, 1))
