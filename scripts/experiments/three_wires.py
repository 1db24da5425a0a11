"""Every optimal NCT circuit on three wires, and its minimal stuck-at sets, by brute force.

A *column* is a wire's value under all 8 inputs, as a byte, and a function is its three output
columns. A test set is a byte too. It is complete just when it *splits* every column that occurs in
the circuit (Proposition 1), so a circuit's complete sets are one number of 256 bits.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import TypeAlias

from revsat.circuit import Circuit, Toffoli
from revsat.circuit.vectors import every_assignment

Function: TypeAlias = tuple[int, ...]
Layer: TypeAlias = dict[Function, list[tuple[Function, int]]]
Cascade: TypeAlias = tuple[int, ...]
"""A circuit, as places in `GATES`."""

GATES = [
    Toffoli(controls, target)
    for count in range(3)
    for target in range(3)
    for controls in combinations([wire for wire in range(3) if wire != target], count)
]
IDENTITY = tuple(every_assignment(3))


def circuit_of(cascade: Cascade) -> Circuit:
    return Circuit(("x0", "x1", "x2"), tuple(GATES[gate] for gate in cascade))


def optimal_cascades(seed: int) -> list[Cascade]:
    """For each of the 40,320 functions one of its shortest circuits, shortest functions first."""
    rng = random.Random(seed)
    chosen: dict[Function, Cascade] = {IDENTITY: ()}
    for layer in _layers():
        for function, ways in layer.items():
            before, gate = rng.choice(ways)
            chosen[function] = (*chosen[before], gate)
    return list(chosen.values())


def possible_minima() -> Iterator[tuple[int, set[int]]]:
    """For each function, its optimal length and the minima of all its optimal circuits."""
    complete = {IDENTITY: {_splitting(IDENTITY)}}
    yield 0, {_smallest(_splitting(IDENTITY))}
    for length, layer in enumerate(_layers(), 1):
        complete = {
            function: {sets & split for before, _ in ways for sets in complete[before]}
            for function, ways in layer.items()
            for split in [_splitting(function)]
        }
        yield from ((length, set(map(_smallest, each))) for each in complete.values())


def needing_five() -> Cascade:
    """A circuit that no 4 vectors test: each step is the shortest that defeats some more sets."""
    steps = optimal_cascades(seed=0)
    cascade: Cascade = ()
    function, left = IDENTITY, _splitting(IDENTITY) & _of_size(4)
    while left:
        for step in steps:
            reached, still = function, left
            for gate in step:
                reached = _after(reached, gate)
                still &= _splitting(reached)
            if still != left:
                cascade, function, left = cascade + step, reached, still
                break
    return cascade


@cache
def _layers() -> list[Layer]:
    """The functions of length 1, 2 and on, each with every shorter one and gate that make it."""
    layers: list[Layer] = []
    seen, frontier = {IDENTITY}, [IDENTITY]
    while True:
        layer = defaultdict(list)
        for before in frontier:
            for gate in range(len(GATES)):
                if (function := _after(before, gate)) not in seen:
                    layer[function].append((before, gate))
        if not layer:
            return layers
        layers.append(dict(layer))
        seen.update(frontier := list(layer))


def _after(function: Function, gate: int) -> Function:
    state = list(function)
    GATES[gate].apply(state)
    return (state[0] & 255, state[1] & 255, state[2] & 255)


def _splitting(function: Function) -> int:
    return _splits(function[0]) & _splits(function[1]) & _splits(function[2])


@cache
def _splits(column: int) -> int:
    return sum(1 << tests for tests in range(256) if tests & column and tests & ~column)


@cache
def _of_size(size: int) -> int:
    return sum(1 << tests for tests in range(256) if tests.bit_count() == size)


def _smallest(sets: int) -> int:
    return next(size for size in range(9) if sets & _of_size(size))
