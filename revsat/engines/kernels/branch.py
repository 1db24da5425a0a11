"""The steps of exhaustive search on a table. `engines/enumeration.py` says what they are for."""

from typing import NamedTuple

import numpy as np

from revsat.engines.kernels.simd import ONE, ZERO, bit, compiled, count_ones, lowest_one
from revsat.faults.bits import Indices, Words

RUNNING, FOUND, EXHAUSTED = 0, 1, 2
_SAMPLE = 64  # open rows compared when choosing one to branch on, near the leaves


class Tree(NamedTuple):
    """A depth-first search, as stacks with one entry for each column chosen so far."""

    rows: Words
    open_rows: Indices
    open_counts: Indices
    allowed: Words  # the columns that no earlier branch has tried
    untried: Words  # those of them that cover the row branched on
    chosen: Indices
    depth: Indices


@compiled
def branch(tree: Tree, depth: int) -> None:
    """Branches on the open row with the fewest columns left."""
    allowed, count = tree.allowed[depth], tree.open_counts[depth]
    if depth + 2 >= len(tree.chosen):
        count = min(count, _SAMPLE)
    best, fewest = 0, 1 << 30
    for row in tree.open_rows[depth, :count]:
        columns = 0
        for word in range(len(allowed)):
            columns += count_ones(tree.rows[row, word] & allowed[word])
        if columns < fewest:
            best, fewest = row, columns
    for word in range(len(allowed)):
        tree.untried[depth, word] = tree.rows[best, word] & allowed[word]


@compiled
def last_column(tree: Tree, depth: int, column: int) -> int:
    """A column that covers all that `column` leaves open, found by AND-ing rows; or -1."""
    open_rows = tree.open_rows[depth, : tree.open_counts[depth]]
    shift = np.uint64(column & 63)
    for word in range(tree.rows.shape[1]):
        left, at = tree.allowed[depth, word], 0
        while left and at < len(open_rows):
            for row in open_rows[at : at + 16]:  # in blocks, to spare the branch predictor
                covered = ZERO - (tree.rows[np.uint32(row), column >> 6] >> shift & ONE)
                left &= tree.rows[np.uint32(row), word] | covered
            at += 16
        if left:
            return int(64 * word + lowest_one(left))
    return -1


@compiled
def descend(tree: Tree, depth: int, column: int) -> None:
    count = 0
    for row in tree.open_rows[depth, : tree.open_counts[depth]]:
        tree.open_rows[depth + 1, count] = row
        count += tree.rows[row, column >> 6] & bit(column) == ZERO
    tree.open_counts[depth + 1] = count
    for word in range(tree.rows.shape[1]):
        tree.allowed[depth + 1, word] = tree.allowed[depth, word]


@compiled
def take_steps(tree: Tree, steps: int) -> int:
    """On FOUND, the cover is `chosen` up to `depth`, inclusive."""
    depth, words = tree.depth[0], tree.rows.shape[1]
    for _ in range(steps):
        word = 0
        while word < words and tree.untried[depth, word] == ZERO:
            word += 1
        if word == words:
            depth -= 1
            if depth < 0:
                return EXHAUSTED
            continue
        column = 64 * word + lowest_one(tree.untried[depth, word])
        tree.untried[depth, word] ^= bit(column)
        tree.allowed[depth, word] ^= bit(column)
        tree.chosen[depth] = column
        if depth + 2 == len(tree.chosen):
            tree.chosen[depth + 1] = last_column(tree, depth, column)
            if tree.chosen[depth + 1] >= 0:
                tree.depth[0] = depth + 1
                return FOUND
        else:
            descend(tree, depth, column)
            if tree.open_counts[depth + 1] == 0:
                tree.depth[0] = depth
                return FOUND
            if depth + 1 < len(tree.chosen):
                depth += 1
                branch(tree, depth)
    tree.depth[0] = depth
    return RUNNING
