"""The steps of local search on a table. `sets/table_search.py` says what they are for."""

from typing import NamedTuple

import numpy as np

from revsat.kernels.simd import (
    ONE,
    ZERO,
    add_where,
    bit,
    compiled,
    lowest_one,
    random_below,
)
from revsat.logic.bits import Indices, Words

OPEN, STEPS = 0, 1  # the entries of `Cover.tally`
NOBODY = -1


class Cover(NamedTuple):
    """Some columns of a table in numbered slots, and the worth of every swap."""

    rows: Words
    columns: Words
    chosen: Indices  # the column in each slot
    weights: Indices
    groups: Indices  # for each row: 0 if open, 1 + the slot that alone covers it, or NOBODY
    sums: Indices  # by group and column: the weight of that group's rows that the column covers
    totals: Indices  # the weight of each group
    covered: Words  # the rows covered at least once, and at least twice; then their next values
    open_rows: Indices
    candidates: Indices
    frozen: Indices  # the step until which each column may neither enter nor leave
    tally: Indices
    seed: Words


@compiled
def weigh(cover: Cover, row: int, amount: int) -> None:
    """Adds to the row's share in the sums of its group."""
    group = cover.groups[row]
    if group != NOBODY:
        cover.totals[group] += amount
        words = cover.rows.shape[1]
        for word in range(words):
            if cover.rows[row, word]:
                add_where(cover.sums, group * words + word, cover.rows[row, word], amount)


@compiled
def group_of(cover: Cover, row: int) -> int:
    """The group of a row that is covered at most once."""
    for slot in range(len(cover.chosen)):
        if cover.rows[row, cover.chosen[slot] >> 6] & bit(cover.chosen[slot]):
            return slot + 1
    return 0


@compiled
def regroup(cover: Cover) -> None:
    """Brings the groups up to date with the chosen columns."""
    was_once, was_twice = cover.covered[0], cover.covered[1]
    once, twice = cover.covered[2], cover.covered[3]
    for word in range(len(once)):
        once[word] = twice[word] = ZERO
    for column in cover.chosen:
        covers = cover.columns[column]
        for word in range(len(once)):
            twice[word] |= once[word] & covers[word]
            once[word] |= covers[word]
    count = 0
    for word in range(len(once)):
        real = ~ZERO >> np.uint64(max(0, 64 * word + 64 - len(cover.rows)))
        changed = ((once[word] ^ was_once[word]) | (twice[word] ^ was_twice[word])) & real
        was_once[word], was_twice[word] = once[word], twice[word]
        while changed:
            row = 64 * word + lowest_one(changed)
            changed &= changed - ONE
            weigh(cover, row, -cover.weights[row])
            cover.groups[row] = NOBODY if twice[word] & bit(row) else group_of(cover, row)
            weigh(cover, row, cover.weights[row])
        unmet = ~once[word] & real
        while unmet:
            cover.open_rows[count] = 64 * word + lowest_one(unmet)
            count += 1
            unmet &= unmet - ONE
    cover.tally[OPEN] = count


@compiled
def best_swap(cover: Cover, row: int) -> tuple[int, int, int]:
    """The slot and the column of the best swap that covers the row, and its gain."""
    step, count = cover.tally[STEPS], 0
    for word in range(cover.rows.shape[1]):
        columns = cover.rows[row, word]
        while columns:
            cover.candidates[count] = 64 * word + lowest_one(columns)
            count += cover.frozen[cover.candidates[count]] < step
            columns &= columns - ONE
    best_slot, best_column, best, ties = NOBODY, NOBODY, -(1 << 40), 0
    gains = cover.sums[0]
    for slot in range(len(cover.chosen)):
        if cover.frozen[cover.chosen[slot]] >= step:
            continue
        kept, loss = cover.sums[slot + 1], cover.totals[slot + 1]
        for column in cover.candidates[:count]:
            gain = gains[column] + kept[column] - loss
            if gain >= best:
                ties = ties + 1 if gain == best else 1
                if random_below(cover.seed, ties) == 0:
                    best_slot, best_column, best = slot, column, gain
    return best_slot, best_column, best


@compiled
def take_steps(cover: Cover, steps: int) -> None:
    """Swaps until no row is open. Open rows gain weight whenever a swap gains nothing."""
    for _ in range(steps):
        if cover.tally[OPEN] == 0:
            return
        cover.tally[STEPS] += 1
        row = cover.open_rows[random_below(cover.seed, cover.tally[OPEN])]
        slot, column, gain = best_swap(cover, row)
        if slot == NOBODY:
            continue
        cover.frozen[cover.chosen[slot]] = cover.tally[STEPS] + 1 + random_below(cover.seed, 3)
        cover.frozen[column] = cover.tally[STEPS] + 1
        cover.chosen[slot] = column
        regroup(cover)
        if gain <= 0:
            for row in cover.open_rows[: cover.tally[OPEN]]:
                cover.weights[row] += 1
                weigh(cover, row, 1)
