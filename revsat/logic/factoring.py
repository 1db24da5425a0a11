"""Cubes with their common parts taken out, which makes the CNF of wide gates many times smaller.

A unit that some wires enable has those among the controls of all its gates. With the literals of
each cube in order, the most common first, such a part is a prefix. Each prefix that several cubes
share becomes an AND of two: the prefix before it, and one more literal.
"""

import numpy as np

from revsat.logic.bits import Indices
from revsat.logic.cubes import Cubes, ranks_of

_WIDE = 4  # literals, from which a cube takes fewer clauses with an AND of its own
_SHARED = 3  # cubes, from which a prefix repays its three clauses


def factored(cubes: Cubes, first: int) -> tuple[Cubes, Cubes]:
    """The cubes, all short now, and the ANDs that they read as signals from `first` on."""
    lengths = cubes.lengths
    if lengths.max(initial=0) < _WIDE:
        return cubes, Cubes.of([])
    owners = np.arange(len(cubes)).repeat(lengths)
    common = np.bincount(cubes.literals)[cubes.literals]
    literals = cubes.literals[np.lexsort((cubes.literals, -common, owners))]
    taken = np.zeros(len(cubes), np.int64)  # so many literals are part of the one after them
    sharing, ands = np.flatnonzero(lengths >= _WIDE), []
    while len(sharing):
        at = cubes.starts[sharing] + taken[sharing]
        keys = literals[at].astype(np.int64) << 32 | literals[at + 1]
        kinds, places, counts = np.unique(keys, return_inverse=True, return_counts=True)
        shared = counts >= _SHARED
        pairs = np.column_stack(np.divmod(kinds[shared], 1 << 32))
        ands.append(Cubes.sized(np.full(len(pairs), 2), pairs.ravel()))
        joined = shared[places]
        literals[at[joined] + 1] = 2 * (first + shared.cumsum() - 1)[places[joined]]
        first, sharing = first + len(pairs), sharing[joined]
        taken[sharing] += 1
        sharing = sharing[taken[sharing] + 1 < lengths[sharing]]
    rests = Cubes.sized(lengths - taken, literals[ranks_of(lengths) >= taken[owners]])
    wide = np.flatnonzero(rests.lengths >= _WIDE)
    order: Indices = np.arange(len(rests))
    order[wide] = len(rests) + np.arange(len(wide))
    short = Cubes.joined([rests, Cubes.units(2 * (first + np.arange(len(wide))))]).take(order)
    return short, Cubes.joined([*ands, rests.take(wide)])
