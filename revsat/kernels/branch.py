"""The steps of exhaustive search on a table. `bounds/enumeration.py` says what they are for.

Nearly all the time goes to the last two columns, so that level has two short cuts: it first looks
at only the leading open rows, and it sifts its candidates by table look-up.
"""

from typing import NamedTuple

from numpy import uint32, uint64

from revsat.kernels.simd import (
    BLOCK,
    ONE,
    ZERO,
    any_lane,
    bit,
    bytes_where,
    compiled,
    count_ones,
    load_block,
    lowest_one,
    spread,
    store,
)
from revsat.logic.bits import Bits, Indices, Words

RUNNING, FOUND, EXHAUSTED = 0, 1, 2
GROUPS, GROUP = 7, 5  # the sieve takes so many groups of so many rows
_LEADING = 64  # open rows
_ALL = 1 << 30


class Tree(NamedTuple):
    """A depth-first search, as stacks with one entry for each column chosen so far."""

    rows: Words
    open_rows: Indices
    open_counts: Indices
    allowed: Words  # the columns that no earlier branch has tried
    untried: Words  # those of them that cover the row branched on
    chosen: Indices
    depth: Indices
    meets: Words  # by group, and by the rows of it that are covered: the AND of the others
    digits: Bits  # by group and column of one word: the rows of the group that the column covers
    kept: Words


@compiled
def list_open(tree: Tree, depth: int, most: int) -> None:
    """Lists the rows that are still open once the column above this depth is chosen."""
    column, count = tree.chosen[depth - 1], 0
    word, shift, below = uint32(column >> 6), uint64(column & 63), tree.open_rows[depth]
    for row in tree.open_rows[depth - 1, : tree.open_counts[depth - 1]]:
        below[uint32(count)] = row
        count += 1 - int(uint32(tree.rows[row, word] >> shift & ONE))
        if count == most:
            break
    tree.open_counts[depth] = count


@compiled
def branch(tree: Tree, depth: int) -> int:
    """Branches on the open row with the fewest columns left, and returns their number."""
    allowed, best, fewest = tree.allowed[depth], uint32(0), _ALL
    for row in tree.open_rows[depth, : tree.open_counts[depth]]:
        columns = 0
        for block in range(len(allowed) // BLOCK):
            for offset in range(BLOCK):
                word = uint32(block * BLOCK + offset)
                columns += count_ones(tree.rows[row, word] & allowed[word])
        if columns < fewest:
            best, fewest = row, columns
    for each in range(len(allowed)):
        tree.untried[depth, each] = tree.rows[best, each] & allowed[each]
    return fewest


@compiled
def tabulate(tree: Tree, depth: int, block: int) -> None:
    """Fills `meets` for one block of columns, by the method of the four Russians."""
    blocks, full = tree.rows.shape[1] // BLOCK, (1 << GROUP) - 1
    for group in range(GROUPS):
        last = (group << GROUP) + full
        store(tree.meets, last, load_block(tree.allowed, depth * blocks + block))
        for rank in range(GROUP):
            row = load_block(
                tree.rows, tree.open_rows[depth, group * GROUP + rank] * blocks + block
            )
            for at in range(last - (1 << rank) + 1, last + 1):
                store(tree.meets, at - (1 << rank), load_block(tree.meets, at) & row)


@compiled
def partnered(tree: Tree, depth: int, word: int) -> uint64:
    """The untried columns of a word that one in the tabulated block joins to cover those rows."""
    open_rows, columns, kept = tree.open_rows[depth], tree.untried[depth, word], ZERO
    for group in range(GROUPS):
        digits = spread(ZERO)
        for rank in range(GROUP):
            row = open_rows[uint32(group * GROUP + rank)]
            digits = digits | bytes_where(tree.rows[row, uint32(word)], 1 << rank)
        store(tree.digits, group, digits)
    while columns:
        lane, left = uint32(lowest_one(columns)), spread(~ZERO)
        for group in range(GROUPS):
            left = left & load_block(tree.meets, (group << GROUP) + tree.digits[group, lane])
        kept |= uint64(any_lane(left)) << uint64(lane)
        columns &= columns - ONE
    return kept


@compiled
def sift(tree: Tree, depth: int) -> None:
    """Strikes out the untried columns that no last column can complete, as if they were tried."""
    words = tree.rows.shape[1]
    for block in range(words // BLOCK):
        tabulate(tree, depth, block)
        for word in range(words):
            kept = partnered(tree, depth, word) if tree.untried[depth, word] else ZERO
            tree.kept[word] = tree.kept[word] | kept if block else kept
    for word in range(words):
        tree.allowed[depth, word] ^= tree.untried[depth, word] ^ tree.kept[word]
        tree.untried[depth, word] = tree.kept[word]


@compiled
def last_column(tree: Tree, depth: int) -> int:
    """A column that covers all that the one chosen here leaves open, by AND-ing rows; or -1."""
    column, blocks = tree.chosen[depth], tree.rows.shape[1] // BLOCK
    word, shift = uint32(column >> 6), uint64(column & 63)
    for block in range(blocks):
        left = load_block(tree.allowed, depth * blocks + block)
        for row in tree.open_rows[depth, : tree.open_counts[depth]]:
            covered = spread(ZERO - (tree.rows[row, word] >> shift & ONE))
            left = left & (load_block(tree.rows, row * blocks + block) | covered)
            if not any_lane(left):
                break
        if any_lane(left):
            store(tree.kept, 0, left)
            for offset in range(BLOCK):
                if tree.kept[offset]:
                    return int(64 * (block * BLOCK + offset) + lowest_one(tree.kept[offset]))
    return -1


@compiled
def next_column(tree: Tree, depth: int) -> bool:
    for word in range(tree.rows.shape[1]):
        if tree.untried[depth, word]:
            column = 64 * word + lowest_one(tree.untried[depth, word])
            tree.untried[depth, word] ^= bit(column)
            tree.allowed[depth, word] ^= bit(column)
            tree.chosen[depth] = column
            return True
    return False


@compiled
def take_steps(tree: Tree, steps: int) -> tuple[int, int]:
    """The state, and the steps taken. On FOUND, the cover is `chosen` up to `depth`, inclusive."""
    depth, size = tree.depth[0], len(tree.chosen)
    for step in range(steps):
        if not next_column(tree, depth):
            depth -= 1
            if depth < 0:
                return EXHAUSTED, step
        elif depth + 2 == size:
            if last_column(tree, depth) >= 0:
                if depth:
                    list_open(tree, depth, _ALL)
                tree.chosen[depth + 1] = last_column(tree, depth)
                if tree.chosen[depth + 1] >= 0:
                    tree.depth[0] = depth + 1
                    return FOUND, step
        else:
            list_open(tree, depth + 1, _LEADING if depth + 3 == size else _ALL)
            if tree.open_counts[depth + 1] == 0:
                tree.depth[0] = depth
                return FOUND, step
            if depth + 1 < size:
                depth += 1
                for word in range(tree.rows.shape[1]):
                    tree.allowed[depth, word] = tree.allowed[depth - 1, word]
                crowded = branch(tree, depth) > 8 and tree.open_counts[depth] >= GROUPS * GROUP
                if crowded and depth + 2 == size:
                    sift(tree, depth)
    tree.depth[0] = depth
    return RUNNING, steps
