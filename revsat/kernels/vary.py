"""The steps of local search on a netlist. `sets/netlist_search.py` says what they are for."""

from typing import NamedTuple

import numpy as np

from revsat.kernels.simd import (
    LANES,
    ONE,
    WORDS,
    ZERO,
    add_where,
    bit,
    compiled,
    random_below,
    random_word,
    store,
)
from revsat.kernels.simulate import Logic, backwards, conjunction, forwards
from revsat.logic.bits import Bits, Indices, Words

OPEN, STEPS, STALLS = 0, 1, 2  # the entries of `Walk.tally`


class Goal(NamedTuple):
    """A `Task`, as a kernel can take it."""

    starts: Indices
    literals: Indices
    successors: Indices
    held: Indices
    holds: bool


class Walk(NamedTuple):
    """The vectors of a search, what they meet, and its working space."""

    values: Bits  # by vector and signal
    meets: Bits  # by vector and cube
    counts: Indices  # how many vectors meet each cube
    owners: Indices  # the XOR of those vectors' numbers: the sole owner, where the count is 1
    weights: Indices
    critical: Indices  # the open cubes, then those of each sole owner
    ends: Indices  # where each of those lists ends
    tally: Indices
    rows: Words  # the lanes of each signal
    met: Words  # one row, for the lanes of one cube
    scores: Indices  # by lane
    sources: Indices  # the vector that each word of lanes varies
    live: Indices  # the signals that may be flipped at the cut
    seed: Words


@compiled
def adopt(goal: Goal, walk: Walk, vector: int, lane: int) -> None:
    """Makes a lane the new value of a vector."""
    values, meets = walk.values[vector], walk.meets[vector]
    shift = np.uint64(lane & 63)
    for signal in range(len(values)):
        values[signal] = walk.rows[signal, lane >> 6] >> shift & ONE
    for cube in range(len(meets)):
        holds = 1
        for at in range(goal.starts[cube], goal.starts[cube + 1]):
            literal = np.uint32(goal.literals[at])
            holds &= values[np.uint32(literal >> 1)] ^ literal
        change = holds - meets[cube]
        meets[cube] = holds
        walk.counts[cube] += change
        walk.owners[cube] ^= vector * (change & 1)


@compiled
def sort_critical(walk: Walk) -> None:
    """Lists the open and the solely owned cubes, which are all that a step has to score."""
    ends, total = walk.ends, 0
    spare = walk.critical[len(walk.counts) :]
    for cube in range(len(walk.counts)):
        spare[total] = cube
        total += walk.counts[cube] <= 1
    for group in range(len(ends)):
        ends[group] = 0
    for cube in spare[:total]:
        ends[(walk.owners[cube] + 1) * walk.counts[cube] + 1] += 1
    walk.tally[OPEN] = ends[1]
    for group in range(1, len(ends)):
        ends[group] += ends[group - 1]
    for cube in spare[:total]:
        group = (walk.owners[cube] + 1) * walk.counts[cube]
        walk.critical[ends[group]] = cube
        ends[group] += 1


@compiled
def choose_sources(goal: Goal, walk: Walk, cube: int) -> None:
    """Every vector if there are few; else, of some drawn at random, the nearest to the cube."""
    size = len(walk.values)
    first = random_below(walk.seed, size)
    for word in range(WORDS):
        best, least = (first + word) % size, 1 << 30
        for _ in range(min(size // WORDS, 8) * (size > WORDS)):
            vector, distance = random_below(walk.seed, size), 0
            for at in range(goal.starts[cube], goal.starts[cube + 1]):
                literal = goal.literals[at]
                distance += 1 - (walk.values[vector, literal >> 1] ^ literal & 1)
            if distance < least:
                best, least = vector, distance
        walk.sources[word] = best


@compiled
def choose_cut(logic: Logic, goal: Goal, walk: Walk, cube: int) -> int:
    """Just after the cube's last signal, where it can be forced; failing that, anywhere."""
    cut = 0
    for at in range(goal.starts[cube], goal.starts[cube + 1]):
        if goal.literals[at] >> 1 < logic.reversible:
            cut = max(cut, (goal.literals[at] >> 1) + 1)
    if goal.holds and random_word(walk.seed) & ONE:
        cut = 1
    if cut == 0:
        cut = random_below(walk.seed, logic.reversible + 1)
    return max(cut, logic.width + 1)


@compiled
def vary(logic: Logic, goal: Goal, walk: Walk, cube: int) -> None:
    """Fills the lanes with variations of the vectors that are aimed at an open cube."""
    rows, cut, count = walk.rows, choose_cut(logic, goal, walk, cube), 0
    for signal in range(cut):
        walk.live[count] = signal
        count += goal.successors[signal] >= cut
    for word in range(WORDS):
        values = walk.values[walk.sources[word]]
        for signal in walk.live[:count]:
            rows[signal, word] = ZERO - np.uint64(values[signal])
    if cut == logic.width + 1:  # to flip a held input would be in vain
        count = 0
        for wire in range(logic.width):
            walk.live[count] = wire + 1
            count += goal.held[wire] < 0
    for flip in range(1 + random_below(walk.seed, 3)):
        for lane in range(LANES):
            if lane & 63 > flip:
                rows[walk.live[random_below(walk.seed, count)], lane >> 6] ^= bit(lane)
    for at in range(goal.starts[cube], goal.starts[cube + 1]):
        literal = goal.literals[at]
        if 0 < literal >> 1 < cut:
            for word in range(WORDS):
                rows[literal >> 1, word] = np.uint64(literal & 1) - ONE
    backwards(logic, rows, cut, logic.width + 1)
    if goal.holds:
        cut = logic.width + 1
        for wire in range(logic.width):
            if goal.held[wire] >= 0:
                for word in range(WORDS):
                    rows[wire + 1, word] = ZERO - np.uint64(goal.held[wire])
    forwards(logic, rows, cut, len(logic.base))


@compiled
def score(goal: Goal, walk: Walk) -> None:
    """The weight that each lane would gain in place of its source, less what it would lose."""
    for lane in range(LANES):
        walk.scores[lane] = 0
    for cube in walk.critical[: walk.ends[0]]:
        store(walk.met, 0, conjunction(walk.rows, goal.starts, goal.literals, cube))
        for word in range(WORDS):
            add_where(walk.scores, word, walk.met[0, word], walk.weights[cube])
    for word in range(WORDS):
        vector = walk.sources[word]
        for cube in walk.critical[walk.ends[vector] : walk.ends[vector + 1]]:
            lost = ZERO
            for at in range(goal.starts[cube], goal.starts[cube + 1]):
                literal = goal.literals[at]
                lost |= walk.rows[literal >> 1, word] ^ np.uint64(literal & 1) - ONE
            add_where(walk.scores, word, lost, -walk.weights[cube])


@compiled
def best_lane(walk: Walk) -> int:
    top = walk.scores[0]
    for each in range(LANES):
        top = max(top, walk.scores[each])
    lane: int = random_below(walk.seed, LANES)
    while walk.scores[lane] != top:
        lane = (lane + 1) % LANES
    return lane


@compiled
def take_steps(logic: Logic, goal: Goal, walk: Walk, steps: int, patience: int) -> None:
    """Searches until no cube is open. Open cubes gain weight once in `patience` vain steps."""
    for _ in range(steps):
        if walk.tally[OPEN] == 0:
            return
        walk.tally[STEPS] += 1
        cube = walk.critical[random_below(walk.seed, walk.tally[OPEN])]
        choose_sources(goal, walk, cube)
        vary(logic, goal, walk, cube)
        score(goal, walk)
        lane = best_lane(walk)
        if walk.scores[lane] <= 0:
            walk.tally[STALLS] += 1
        if walk.scores[lane] >= 0:
            adopt(goal, walk, walk.sources[lane >> 6], lane)
            sort_critical(walk)
        if walk.tally[STALLS] >= patience:
            walk.tally[STALLS] = 0
            for cube in walk.critical[: walk.tally[OPEN]]:
                walk.weights[cube] += 1
