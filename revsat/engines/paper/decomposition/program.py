"""The ILP of one sub-circuit, with a binary variable t[p] for each input pattern p.

    minimise    the sum of all t[p]
    such that   the sum of t[p], over the patterns that excite it, is at least 1 for each fault
                the sum of t[p], over the patterns that it fits, is at least 1 for each vector

A vector with no don't-cares fixes its variable at 1. Such variables and the rows that they satisfy
are taken out beforehand, which deep in a circuit mostly leaves nothing to solve.
"""

from collections.abc import Iterator

import numpy as np

from revsat.circuit.gates import matches
from revsat.circuit.vectors import every_assignment
from revsat.engines.paper.decomposition.merging import Seen
from revsat.engines.paper.decomposition.partition import Part
from revsat.logic.bits import NONE, Bits, Indices, unpacked, words_of
from revsat.logic.highs import covering_model


def needed_patterns(part: Part, model: str, seen: Seen, rng: np.random.Generator) -> Indices:
    """The patterns of an optimal solution, less those that some vector already has."""
    size = 1 << len(part.wires)
    present = [demand.value for demand in seen if demand.known == size - 1]
    absent = np.setdiff1d(np.arange(size), present)
    if model == "cell" and any(len(gate.wires) == len(part.wires) for gate in part.gates):
        return absent  # a gate on all the wires needs every pattern
    fixed = sum(1 << pattern for pattern in present)
    partial = (_fitting(*demand, len(part.wires)) for demand in seen if demand.known != size - 1)
    rows = dict.fromkeys(row & (1 << size) - 1 for row in (*_faults(part, model), *partial))
    unmet = [row for row in rows if not row & fixed]
    if not unmet:
        return NONE
    patterns = rng.permutation(absent)
    return patterns[_smallest_cover(unpacked(words_of(unmet, size), size)[:, patterns])]


def _faults(part: Part, model: str) -> Iterator[int]:
    """For each fault, the patterns that excite it: bit p of the number stands for pattern p."""
    state = dict(zip(part.wires, every_assignment(len(part.wires)), strict=True))
    for gate in part.gates:
        if model == "cell":
            yield from (matches(state, gate.wires, p) for p in range(1 << len(gate.wires)))
        else:
            yield from (row for wire in gate.wires for row in (state[wire], ~state[wire]))
        gate.apply(state)
    if model == "stuck-at":
        yield from (row for value in state.values() for row in (value, ~value))


def _fitting(known: int, value: int, wires: int) -> int:
    row = 1 << value
    for bit in range(wires):
        if not known >> bit & 1:
            row |= row << (1 << bit)
    return row


def _smallest_cover(table: Bits) -> Indices:
    """The fewest columns that have a 1 in every row."""
    columns = np.sort(np.unique(table, axis=1, return_index=True)[1])
    solver = covering_model(table[:, columns], most=1, integral=True)
    solver.run()
    assert solver.getModelStatus().name == "kOptimal"
    return columns[np.array(solver.getSolution().col_value) > 0.5]
