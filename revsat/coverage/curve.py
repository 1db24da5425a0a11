"""How many faults the first vectors of a set detect, and the order in which that rises fastest."""

import heapq
from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from revsat.coverage.classes import Classes
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Indices, first_lanes, integers_of, transposed

# A curve counts faults one by one, at about ten million a second. A set is still checked beyond
# this, as a model then finds the faults that it misses without listing the rest.
CURVE_FAULTS = 30_000_000

_ORDERED_CELLS = 1 << 28  # faults times vectors
_ORDERED_WIRES = 1 << 22  # faults times wires
_MANY = 200  # faults for each signal, as there are of runs and bridges
_HEAD = 64  # vectors, which detect most faults and cost no more to simulate than one
_PROPAGATED_STAGES = 4, 16, 64  # propagation costs by the vector, so faults are dropped sooner


def has_curve(problem: Targets) -> bool:
    return problem.count <= CURVE_FAULTS


def curve(problem: Targets, vectors: Sequence[str]) -> list[int]:
    """How many faults the first 1, 2, ... vectors detect."""
    running: list[int] = np.cumsum(gains(problem, vectors)).tolist()
    return running


def gains(problem: Targets, vectors: Sequence[str]) -> Indices:
    """How many faults each vector is the first to detect. A fault is dropped once detected."""
    found, start = np.zeros(len(vectors), np.int64), 0
    if vectors and not problem.propagation and problem.count > _MANY * len(problem.netlist):
        rest = problem.some_missed(problem.trace(vectors[:1]), NONE, problem.count + 1)
        classes, found[0], start = Classes.of(problem, rest), problem.count - len(rest), 1
    else:
        classes = Classes.of(problem)
    cuts = [start, *(_PROPAGATED_STAGES if problem.propagation else [start + _HEAD]), len(vectors)]
    stages = [part for a, b in pairwise(cuts) if (part := vectors[a:b])]
    for trace in chain.from_iterable(map(problem.traces, stages)):
        left = []
        for some, rows in classes.simulated(problem, trace):
            left.append(missed := ~rows.any(axis=1))
            firsts = first_lanes(rows[~missed])
            counts = np.bincount(firsts, some.weights[~missed], trace.lanes)
            found[start : start + trace.lanes] += counts.astype(np.int64)
        classes, start = classes[np.concatenate(left)], start + trace.lanes
    return found


def ordered(problem: Targets, vectors: Sequence[str], fixed: int = 0) -> list[int]:
    """Their indices, such that each detects the most that those before it miss.

    The first `fixed` keep their places. Where faults are very many, a sample stands for them.
    """
    if len(vectors) - fixed < 2 or not problem.count:
        return list(range(len(vectors)))
    most = _ORDERED_CELLS // len(vectors)
    if problem.count > _MANY * len(problem.netlist):  # to simulate a run takes every wire
        most = min(most, _ORDERED_WIRES // problem.netlist.width)
    classes = Classes.sample(problem, most, np.random.default_rng(0))
    faults = np.arange(len(classes)).repeat(classes.weights)
    columns: list[int] = []
    for trace in problem.traces(vectors):
        rows = np.concatenate([rows for _, rows in classes.simulated(problem, trace)])
        columns += integers_of(transposed(rows[faults], trace.lanes))
    missed = (1 << len(faults)) - 1
    for column in columns[:fixed]:
        missed &= ~column
    # A vector's gain only falls, so one that stays at the top once counted again is the best.
    order, heap = list(range(fixed)), [(-len(faults), i) for i in range(fixed, len(vectors))]
    while heap:
        _, index = heapq.heappop(heap)
        entry = -(columns[index] & missed).bit_count(), index
        if heap and entry > heap[0]:
            heapq.heappush(heap, entry)
        else:
            order.append(index)
            missed &= ~columns[index]
    return order
