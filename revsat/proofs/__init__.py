"""Machine-checked proofs of Patel, Hayes and Markov, "Fault Testing for Reversible Circuits".

Where a scope names one of revsat's functions, the claim calls it by its public name.
"""

import os
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

from revsat.errors import InputError
from revsat.proofs.results import Counterexample, Part, Proof, Refutation
from revsat.proofs.statements import DEFAULT_WIRES, MOST_GATES, MOST_WIRES, named

__all__ = ["Counterexample", "Part", "Proof", "Refutation", "prove"]

TIME_LIMIT = 60.0

_z3 = threading.Lock()  # its global context crashes if two threads use it at once


def prove(
    names: str | Iterable[str] = (),
    *,
    wires: int | None = None,
    gates: int | None = None,
    time_limit: float = TIME_LIMIT,
    smtlib: str | os.PathLike[str] | None = None,
) -> list[Proof]:
    """Prove the named statements of the paper, or all of them, with Z3.

    `wires` and `gates` set the size of the circuits that are searched exhaustively. A query that
    takes over `time_limit` seconds makes its statement `unknown`. Each query is also written to
    the folder `smtlib`, for any other solver.
    """
    return list(proving(names, wires, gates, time_limit, smtlib))


def proving(
    names: str | Iterable[str],
    wires: int | None,
    gates: int | None,
    time_limit: float,
    smtlib: str | os.PathLike[str] | None,
) -> Iterator[Proof]:
    """Each proof as soon as it is done."""
    statements = named(names)
    for what, count, most in (("wires", wires, MOST_WIRES), ("gates", gates, MOST_GATES)):
        if count is not None and (not isinstance(count, int) or not 1 <= count <= most):
            raise InputError(f"proofs take 1 to {most} {what}, not {count!r}")
    if not isinstance(time_limit, int | float) or not time_limit > 0:
        raise InputError(f"the time limit must be more than 0 seconds, not {time_limit!r}")

    from revsat.proofs.prover import Answers, decide
    from revsat.proofs.symbolic.claims import Size

    folder = None if smtlib is None else Path(smtlib)
    with _z3:
        answered: Answers = {}
        for each in statements:
            size = Size(wires or DEFAULT_WIRES, gates or each.gates)
            yield decide(each, size, time_limit, folder, answered)
        answered.clear()
