"""Dynamic compaction by SAT: each vector takes on cubes, the hardest first, for as long as it can.

It suits arithmetic, where one long carry serves hundreds of cubes that no local search would meet.
Cubes left over by an attempt go earlier in the next. It gives no bounds, and is too slow for sets
of hundreds or for logic that SAT cannot invert.
"""

from collections.abc import Generator

import numpy as np
from pysat.solvers import Solver

from revsat.engines.findings import Board, Findings
from revsat.logic.bits import Bits
from revsat.logic.cnf import blocks, literal_count, netlist_clauses, signed
from revsat.logic.cubes import Cubes
from revsat.logic.inputs import variations
from revsat.logic.task import Task

_WORK = 100_000_000  # literals that one attempt may load
_PATIENCE = 4  # attempts without a gain
_VARIATIONS = 256  # of the best set, by which hardness is judged
_CONFLICTS = 50  # for adding one cube; the first of a vector gets a hundred times as many
_STALLS = 20  # cubes that SAT may leave open for one vector
_SLICE = 500_000  # variables of the models that are read


def sat_packing(task: Task, board: Board, rng: np.random.Generator) -> Findings:
    if board.size * literal_count(task) > _WORK:
        return
    sample = np.concatenate([board.vectors, variations(board.vectors, task.held, _VARIATIONS, rng)])
    ease = np.bitwise_count(task.met(sample)).sum(axis=1).astype(float)
    vain = 0
    while vain < _PATIENCE:
        unmet, found = np.argsort(ease * rng.uniform(0.7, 1, len(ease))), list[Bits]()
        while len(unmet) and len(found) < board.size - 1:
            some = task.only(unmet)
            vector = board.vectors[rng.integers(board.size)].copy()
            vector[task.wires.searchsorted(some.wires)] = own = yield from _packed(some, rng)
            left = unmet[some.unmet(own[None])]
            if len(left) == len(unmet):
                return
            unmet = left
            found.append(vector)
        ease[unmet] /= 2
        vain = vain + 1 if len(unmet) else 0
        yield None if len(unmet) else np.array(found)


def _packed(task: Task, rng: np.random.Generator) -> Generator[None, None, Bits]:
    """A vector that meets each cube, in their order, if it can with those that it meets before."""
    signals, inputs = len(task.netlist), np.arange(2, task.netlist.width + 2)
    model, stalls, work = list[int](), 0, 0
    with Solver(name="minisat22") as solver:
        add = solver.solver.add_clause
        for clauses in netlist_clauses(task.netlist, task.held):
            for block in blocks(clauses):
                for clause in block:
                    add(clause)
        add([-signals, signals, 1])  # so that the model has every signal
        solver.set_phases((inputs * rng.choice([-1, 1], len(inputs))).tolist())
        yield
        for cube in Cubes(task.cubes.starts, signed(task.cubes.literals)):
            if not model or any(model[abs(literal) - 1] != literal for literal in cube):
                solver.conf_budget(_CONFLICTS if model else 100 * _CONFLICTS)
                answer = solver.solve_limited(cube, expect_interrupt=True)
                stalls += answer is None
                work += 20 if answer is False else signals
                if answer:
                    model = solver.get_model()
                if work > _SLICE:
                    work = 0
                    yield
                if stalls > _STALLS:
                    break
                if not answer:
                    continue
            for literal in cube:
                add([literal])
    values = np.array(model[1 : len(inputs) + 1]) > 0 if model else task.held == 1
    return values.astype(np.uint8)
