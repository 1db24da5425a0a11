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
    kept: Bits  # the best vectors so far, each with the value of each input from row 1
    records: Indices  # their counts
    lanes: Words  # of each cube in the last pass; empty unless pairs are sought
    lacks: Bits  # by kept vector and cube
    partner: Bits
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
        if len(draw.lanes):
            store(draw.lanes, cube, carry)
        for level in range(1, len(draw.counter)):
            digit = load(draw.counter, 2 * level)
            store(draw.counter, level, digit ^ carry)
            carry = digit & carry


@compiled
def copy_lane(draw: Draw, vector: Bits) -> tuple[int, np.uint64]:
    """Reads out the inputs of the first leading lane, and says where that is."""
    word = 0
    while not draw.counter[0, word]:
        word += 1
    lane = np.uint64(lowest_one(draw.counter[0, word]))
    for row in draw.free:
        vector[row] = draw.inputs[row, word] >> lane & ONE
    return word, lane


@compiled
def lead(draw: Draw) -> int:
    """Marks the lanes with the highest count, and returns it."""
    leading, most = load(draw.inputs, 1), 0
    for level in range(len(draw.counter) - 1, 0, -1):
        fewer = leading & load(draw.counter, 2 * level)
        if any_lane(fewer):
            leading, most = fewer, most + (1 << level - 1)
    store(draw.counter, 0, leading)
    return most


@compiled
def keep_best(draw: Draw) -> None:
    """The best lane takes the place of the worst vector that is kept, if it is better."""
    most, worst = lead(draw), 0
    for place in range(len(draw.records)):
        worst = place if draw.records[place] < draw.records[worst] else worst
    if most > draw.records[worst]:
        draw.records[worst] = most
        word, lane = copy_lane(draw, draw.kept[worst])
        for cube in range(len(draw.lanes)):
            draw.lacks[worst, cube] = ~draw.lanes[cube, word] >> lane & ONE


@compiled
def pair_up(draw: Draw) -> int:
    """A kept vector such that some lane, which is then `partner`, meets all that it lacks."""
    for place in range(len(draw.records)):
        fitting = load(draw.inputs, 1)
        for cube in range(len(draw.lanes)):
            if draw.lacks[place, cube]:
                fitting = fitting & load(draw.lanes, 2 * cube)
                if not any_lane(fitting):
                    break
        if any_lane(fitting) and draw.records[place] >= 0:
            store(draw.counter, 0, fitting)
            copy_lane(draw, draw.partner)
            return place
    return -1


@compiled
def take_passes(logic: Logic, draw: Draw, passes: int, again: int) -> int:
    """Tries 1,024 random vectors in each pass, until `pair_up` has an answer, which it returns.

    If `again` is not -1, it runs that kept vector instead, to see what it meets.
    """
    for _ in range(passes):
        for row in draw.free:
            for word in range(WORDS):
                kept = ZERO - np.uint64(draw.kept[again, row])
                draw.inputs[row, word] = kept if again >= 0 else random_word(draw.seed)
        count(logic, draw)
        if again < 0:
            keep_best(draw)
            place: int = pair_up(draw) if len(draw.lanes) else -1
            if place >= 0:
                return place
    return -1
