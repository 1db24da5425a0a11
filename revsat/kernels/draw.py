"""The draws of the deep greedy. `sets/deep_greedy.py` says what they are for.

Each lane counts the cubes that it meets in a binary counter, of which row i holds bit i of all the
lanes. So no lane is ever unpacked.
"""

from typing import NamedTuple

import numpy as np

from revsat.kernels.simd import (
    ONE,
    WORDS,
    ZERO,
    any_lane,
    compiled,
    load,
    lowest_one,
    random_word,
    store,
)
from revsat.kernels.simulate import Logic, conjunction, forwards
from revsat.logic.bits import Bits, Indices, Words


class Draw(NamedTuple):
    """Cubes over the rows of a netlist, each to be read just before the signal in `times`."""

    starts: Indices
    literals: Indices
    times: Indices
    met: Bits  # whether each cube held in some lane of the last pass
    free: Indices  # rows
    inputs: Words
    rows: Words
    counter: Words  # row 0 is for the leading lanes, and the bits follow
    best: Bits  # the value of each input, from row 1, in the best lane so far
    record: Indices  # its count
    seed: Words


@compiled
def count(logic: Logic, draw: Draw) -> None:
    """One pass through the netlist, from the lanes in `inputs`."""
    for row in range(len(draw.inputs)):
        store(draw.rows, row, load(draw.inputs, 2 * row))
    for level in range(len(draw.counter)):
        store(draw.counter, level, load(draw.inputs, 0))
    cut = logic.width + 1
    for cube in range(len(draw.times)):
        forwards(logic, draw.rows, cut, draw.times[cube])
        cut = max(cut, draw.times[cube])
        carry = conjunction(draw.rows, draw.starts, draw.literals, cube)
        draw.met[cube] = any_lane(carry)
        for level in range(1, len(draw.counter)):
            digit = load(draw.counter, 2 * level)
            store(draw.counter, level, digit ^ carry)
            carry = digit & carry


@compiled
def keep_best(draw: Draw) -> None:
    leading, most = load(draw.inputs, 1), 0
    for level in range(len(draw.counter) - 1, 0, -1):
        fewer = leading & load(draw.counter, 2 * level)
        if any_lane(fewer):
            leading, most = fewer, most + (1 << level - 1)
    if most > draw.record[0]:
        draw.record[0], word = most, 0
        store(draw.counter, 0, leading)
        while not draw.counter[0, word]:
            word += 1
        lane = np.uint64(lowest_one(draw.counter[0, word]))
        for row in draw.free:
            draw.best[row] = draw.inputs[row, word] >> lane & ONE


@compiled
def take_passes(logic: Logic, draw: Draw, passes: int, again: bool) -> None:
    """Tries 1,024 random vectors in each pass or, `again`, the best one, to see what it meets."""
    for _ in range(passes):
        for row in draw.free:
            for word in range(WORDS):
                lanes = ZERO - np.uint64(draw.best[row]) if again else random_word(draw.seed)
                draw.inputs[row, word] = lanes
        count(logic, draw)
        keep_best(draw)
        if draw.record[0] == len(draw.times):
            return
