"""Circuits for the stored certificates, and a way to ask for one kind of proof."""

from dataclasses import replace
from pathlib import Path

from hypothesis import settings

from revsat import Circuit, Fredkin, Peres, TableGate, Toffoli
from revsat.certificates.making import branching, refuting, tabulating

ROUNDS = settings().max_examples  # of seeded generators, which so follow the profile too
PRICE, UNFINISHED = 1.0, "unfinished"
SAMPLES = Path(__file__).parent / "certificates-v1"

# The stored certificates are for these two circuits, so neither may ever change.
MIXED = Circuit(
    tuple("abcdef"),
    (
        Toffoli((0, 1), 4, frozenset({1})),
        Fredkin((2,), (3, 0)),
        Peres(1, 2, 5),
        TableGate((3, 1, 0), (2, 0, 7, 4, 1, 3, 6, 5)),
        Toffoli((), 2),
        Peres(4, 0, 3, inverted=True),
        Fredkin((5, 1), (2, 4), frozenset({5})),
        Toffoli((3, 2, 0), 1),
        Toffoli((4,), 5),
    ),
    constants=(None, None, None, None, 0, 1),
    garbage=(True, False, True, False, False, False),
)
RING = Circuit(
    tuple("abcde"),
    tuple(Toffoli((i % 5, (i + 1 + i // 5) % 5), (i + 4) % 5) for i in range(15)),
)

ON_A_TABLE = {
    "enumeration": tabulating.enumeration,
    "tree": branching.branching,
    "cuts": branching.cutting,
}
WAYS = ["refutation", *ON_A_TABLE]


def finished(work):
    """What the work returns. Its own prices bound it, so that no drawn circuit hangs a test."""
    spent = 0
    try:
        while spent < PRICE:
            spent += next(work)
    except StopIteration as done:
        return done.value
    return UNFINISHED


def proved(way, subject, faults, bound, leading=()):
    """A proof that the faults need so many vectors, or None, or UNFINISHED."""
    if way == "refutation":
        found = finished(refuting.refutation(subject, faults, leading, bound))
    else:
        found = finished(ON_A_TABLE[way](*tabulating.tabulated(subject, faults), bound))
    return found[1] if isinstance(found, tuple) else found


def with_bound(result, bound=None, **changes):
    """The result as if an engine had given this bound, or its own with these changes."""
    bound = bound or replace(result._record.bound, **changes)
    return replace(result, _record=replace(result._record, bound=bound))
