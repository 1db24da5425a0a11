"""The checker of DRAT proofs, which accepts reverse unit propagation and nothing else.

A lemma is accepted if assuming it false, and propagating units, ends in a conflict. It then follows
from the formula. So does all that was derived from a clause that is later deleted: a deletion saves
work, and can never make a false proof pass. A lemma that is only a resolution asymmetric tautology
(RAT) does not follow, and is rejected. Our solver emits none.

Inside, variable v has the literals 2v and, negated, 2v + 1.
"""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from revsat.certificates.verifier.subject import Refuted
from revsat.errors import InputError
from revsat.threads import awaited

Refute: TypeAlias = Callable[[Sequence[Sequence[int]], str, str], None]
"""Does what `check` does, and perhaps more."""

_COMPILED = 50_000_000  # lemmas times clauses, from which compiling the check saves time
_REFUTED, _NEVER = -1, 1 << 62
STEPS = 5_000_000  # of one proof, at about 150 bytes each: several minutes of a solver's work
_PIECE = re.compile(r".{1,65536}\S*", re.DOTALL)  # whole words, a few at a time


def check(formula: Sequence[Sequence[int]], proof: str, name: str) -> None:
    """Returns if the proof shows that the formula has no solution."""
    variables = max(map(abs, chain.from_iterable(formula)), default=0)
    literals, starts, ends = array("i"), array("q", [0]), array("q")
    numbers: dict[int, int] = {}  # by hash: to delete the wrong clause can only fail a proof
    steps = array("q")
    given = ((False, set(clause)) for clause in formula)
    for step, (deleted, clause) in enumerate(chain(given, _steps(proof, variables, name))):
        inner = sorted([2 * x if x > 0 else 1 - 2 * x for x in clause])
        if not deleted:
            numbers[hash(tuple(inner))] = len(ends)
            literals.extend(inner)
            starts.append(len(literals))
            ends.append(_NEVER)
            steps.append(step - len(formula) + 1)
        elif (number := numbers.pop(hash(tuple(inner)), None)) is not None:
            ends[number] = len(ends)
    count = 2 * variables + 2
    true, trail, links = (np.zeros(n, np.int64) for n in (count, count, count + 2 * len(ends)))
    arrays = *map(np.asarray, (literals, starts, ends)), true, trail, links
    if (len(ends) - len(formula)) * len(ends) + len(literals) * 10 < _COMPILED:
        failure = _first_failure(len(formula), *(each.tolist() for each in arrays))
    else:
        failure = awaited(lambda _: _compiled()(len(formula), *arrays))
    if failure == len(ends):
        raise Refuted(f"the DRAT proof '{name}' ends without a contradiction")
    if failure != _REFUTED:
        raise Refuted(f"step {steps[failure]:,} of the DRAT proof '{name}' does not follow")


def _steps(proof: str, variables: int, name: str) -> Iterator[tuple[bool, set[int]]]:
    """Each clause, and whether it is deleted rather than added."""
    clause: set[int] = set()
    deleted, count = False, 0
    try:
        for word in chain.from_iterable(piece[0].split() for piece in _PIECE.finditer(proof)):
            if word == "d" and not clause and not deleted:
                deleted = True
            elif abs(literal := int(word)) > variables:
                raise ValueError(f"the formula has no variable {abs(literal)}")
            elif literal:
                clause.add(literal)
            elif (count := count + 1) > STEPS:
                break
            else:
                yield deleted, clause
                clause, deleted = set(), False
        if count <= STEPS and (clause or deleted):
            raise ValueError("its last clause has no end")
    except ValueError as error:
        raise Refuted(f"the DRAT proof '{name}' is broken ({str(error)[:100]})") from None
    if count > STEPS:
        raise InputError(f"its proof '{name}' is over the limit of {STEPS:,} steps")


@cache
def _compiled() -> Callable[..., int]:
    from numba import njit

    compiled: Callable[..., int] = njit(_first_failure, nogil=True, boundscheck=True)
    return compiled


def _first_failure(
    given: int, literals: Any, starts: Any, ends: Any, true: Any, trail: Any, links: Any
) -> int:
    """The first clause after the `given` that does not follow, or their number, or _REFUTED.

    Clause c is `literals[starts[c]:starts[c + 1]]`, and serves the clauses before `ends[c]`. The
    `trail` lists the literals that are `true`. A clause watches its first two literals: `links` has
    the head of a list for each literal, and then the two links of each clause. 0 ends a list.
    """
    base = len(true)

    def propagated(done: int, size: int, now: int) -> tuple[int, bool]:
        """The size of the trail once its units are propagated, and whether they conflict."""
        while done < size:
            false = before = trail[done] ^ 1
            done += 1
            while links[before]:
                watch = links[before]
                clause, side = (watch - base) >> 1, watch & 1
                if ends[clause] <= now:
                    links[before] = links[watch]
                    continue
                first, end = starts[clause], starts[clause + 1]
                other = literals[first + 1 - side]
                if not true[other]:
                    spare = first + 2
                    while spare < end and true[literals[spare] ^ 1]:
                        spare += 1
                    if spare < end:
                        new = literals[spare]
                        literals[first + side], literals[spare] = new, false
                        links[before], links[watch], links[new] = links[watch], links[new], watch
                        continue
                    if true[other ^ 1]:
                        return size, True
                    true[other], trail[size] = 1, other
                    size += 1
                before = watch
        return size, False

    def follows(clause: int, settled: int) -> bool:
        size, conflict = settled, False
        for place in range(starts[clause], starts[clause + 1]):
            literal = literals[place]
            if true[literal]:
                conflict = True
            elif not true[literal ^ 1]:
                true[literal ^ 1], trail[size] = 1, literal ^ 1
                size += 1
        if not conflict:
            size, conflict = propagated(settled, size, clause)
        for place in range(settled, size):
            true[trail[place]] = 0
        return conflict

    settled = 0  # literals at the start of the trail, which need no assumption
    for clause in range(len(ends)):
        if clause >= given and not follows(clause, settled):
            return clause
        first, unfalsified = starts[clause], 0
        for place in range(first, starts[clause + 1]):
            if not true[literals[place] ^ 1]:
                front = first + unfalsified
                literals[front], literals[place] = literals[place], literals[front]
                unfalsified += 1
        if not unfalsified:
            return _REFUTED
        if unfalsified > 1:
            for side in range(2):
                watch, literal = base + 2 * clause + side, literals[first + side]
                links[watch], links[literal] = links[literal], watch
        elif not true[literals[first]]:
            true[literals[first]], trail[settled] = 1, literals[first]
            settled, conflict = propagated(settled, settled + 1, clause)
            if conflict:
                return _REFUTED
    return len(ends)
