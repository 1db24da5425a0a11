"""A task as CNF: one copy of its netlist for each vector.

The paper's variable for a wire at a level is a literal of a signal, so only signals get variables.
With s = b XOR AND(c1..cm), a copy has, for each signal and each cube m of several literals:

    (ci, -s, b) (ci, s, -b)                 for each control: when it is 0, s is b
    (-c1..-cm, s, b) (-c1..-cm, -s, -b)     when all are 1, s is not b
    (-m, l)                                 for each literal of the cube

The cardinality constraint "at most k copies are in use" is a variable with, for each cube:

    (-at_most_k, m in copy 1, ..., m in copy k)

Symmetry is broken by a staircase: the i-th *leading* cube is met by one of the first i copies. Any
set can be ordered so, whichever cubes lead. If they conflict, each is thereby pinned to its copy.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from revsat.logic.bits import Bits, Indices
from revsat.logic.cubes import Cubes
from revsat.logic.inputs import FREE
from revsat.logic.netlist import Netlist
from revsat.logic.task import Task

Clauses: TypeAlias = list[list[int]]

SOLVER = "cadical195"
HOPEFUL = {"stabilizeonly": 1, "target": 2}  # few restarts: it finds sets sooner, and refutes later
_BLOCK = 20_000  # clauses handed over at a time


def signed(literals: Indices) -> Indices:
    """DIMACS literals: signal s is variable s + 1."""
    variables = (literals >> 1) + 1
    return np.where(literals & 1, -variables, variables)


def netlist_clauses(netlist: Netlist, held: Indices) -> Iterator[Indices]:
    """One copy, as arrays with a row for each clause."""
    yield held_clauses(held)
    nodes = np.arange(netlist.width + 1, len(netlist))
    yield from gate_clauses(2 * nodes, 2 * netlist.base[nodes], netlist.controls.take(nodes))


def held_clauses(held: Indices) -> Indices:
    """The held inputs, and the constant signal."""
    fixed = np.flatnonzero(held != FREE)
    return signed(np.append(2 * (fixed + 1) + 1 - held[fixed], 1))[:, None]


def gate_clauses(values: Indices, bases: Indices, cubes: Cubes) -> Iterator[Indices]:
    """Each literal in `values` is its base XOR its cube."""
    for chosen, literals in cubes.by_length():
        s, b, controls = signed(values[chosen]), signed(bases[chosen]), signed(literals)
        each = controls.shape[1]
        for sign in (1, -1):
            yield np.column_stack(
                [controls.ravel(), (sign * s).repeat(each), (-sign * b).repeat(each)]
            )
            yield np.column_stack([-controls, sign * s, sign * b])


def and_clauses(first: int, cubes: Cubes) -> Iterator[Indices]:
    """The signals from `first` on are these cubes."""
    for chosen, literals in cubes.by_length():
        s, controls = first + chosen + 1, signed(literals)
        yield np.column_stack([controls.ravel(), -s.repeat(controls.shape[1])])
        yield np.column_stack([-controls, s])


def blocks(clauses: Indices) -> Iterator[Clauses]:
    return (clauses[first : first + _BLOCK].tolist() for first in range(0, len(clauses), _BLOCK))


class Copies:
    """The clauses of a task, copy by copy and size by size, for up to `most` copies.

    The copies of a signal are neighbours, and the inputs have the highest numbers. CaDiCaL starts
    with those, so it settles all the vectors gate by gate, which measured ten times as fast on
    wide circuits as one copy after another.
    """

    def __init__(self, task: Task, leading: Sequence[int], most: int) -> None:
        self._width, self._leading, self.most = task.netlist.width, leading, most
        cubes, signals = task.cubes, len(task.netlist)
        long = cubes.lengths > 1
        self._meets = signed(cubes.literals[cubes.starts[:-1]]).astype(np.int64)
        self._meets[long] = signals + 1 + np.arange(long.sum())
        implied = np.column_stack([-self._meets.repeat(cubes.lengths), signed(cubes.literals)])
        self._template = [
            *netlist_clauses(task.netlist, task.held),
            implied[long.repeat(cubes.lengths)],
        ]
        places = np.concatenate([np.arange(signals), cubes.newest[long] + 0.5])
        ranks = np.argsort(np.argsort(-places, kind="stable"))
        self._first = np.append(0, (ranks + 1) * most + 1)  # each variable's number in copy 0

    def _in(self, literals: Indices, copies: Indices | int) -> Indices:
        variables = self._first[np.abs(literals)] + copies
        numbered: Indices = np.where(literals > 0, variables, -variables)
        return numbered

    def copy(self, number: int) -> Iterator[Clauses]:
        for clauses in self._template:
            yield from blocks(self._in(clauses, number))
        if number < len(self._leading):
            yield [self._in(self._meets[self._leading[number]], np.arange(number + 1)).tolist()]

    def covering(self, size: int) -> Iterator[Clauses]:
        """The variable of the constraint "at most `size`" is `size` itself."""
        choices = self._in(self._meets[:, None], np.arange(size))
        return blocks(np.column_stack([np.full(len(choices), -size), choices]))

    def vectors(self, model: Sequence[int], size: int) -> Bits:
        inputs = self._first[2 : self._width + 2] + np.arange(size)[:, None]
        values = np.zeros(max(len(model), inputs.max(initial=0)) + 1, np.uint8)
        values[1 : len(model) + 1] = np.array(model) > 0
        vectors: Bits = values[inputs]
        return vectors


def literal_count(task: Task) -> int:
    """About how many literals a copy has, which is a measure of all work on the formula."""
    return 8 * len(task.netlist.controls.literals) + 3 * len(task.cubes.literals)
