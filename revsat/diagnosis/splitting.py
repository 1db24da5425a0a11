"""The next vector: of those tried, the one that leaves the fewest pairs of faults together."""

from collections.abc import Sequence

import numpy as np

from revsat.diagnosis.inputs import Inputs
from revsat.diagnosis.responses import fingerprints
from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.logic.bits import Bits, Indices, bits_of, strings_of

_SAMPLE = 256  # faults that stand for the rest, and as many of the telling vectors
_CLIMBS = 3  # rounds of variations on the best vectors


def splitting(
    problem: Problem, faults: Sequence[Fault], telling: Sequence[str], inputs: Inputs
) -> str | None:
    """A vector to which the faults respond differently. Each of `telling` is known to be one."""
    faults = [faults[place] for place in inputs.rng.permutation(len(faults))[:_SAMPLE]]
    known = inputs.rng.permutation(bits_of(telling, problem.circuit.width))[:_SAMPLE]
    vectors = np.vstack([known, inputs.pool()])  # a tie goes to the first
    for climbs in range(0 if inputs.few else _CLIMBS, -1, -1):
        pairs = _pairs_together(problem, faults, vectors)
        best = vectors[np.argsort(pairs, kind="stable")[:4]]
        if not climbs or not pairs.min():
            break
        vectors = np.vstack([best, inputs.near(best)])
    splits = pairs.min() < len(faults) * (len(faults) - 1) // 2
    return strings_of(best)[0] if splits or telling else None


def _pairs_together(problem: Problem, faults: Sequence[Fault], vectors: Bits) -> Indices:
    """For each vector, the number of pairs of faults whose responses have the same hash."""
    hashes = np.sort(fingerprints(problem, faults, problem.trace(strings_of(vectors))), axis=0)
    ranks = np.arange(1, len(faults))[:, None]
    firsts = np.maximum.accumulate(np.where(hashes[1:] != hashes[:-1], ranks, 0))
    pairs: Indices = (ranks - firsts).sum(axis=0)
    return pairs
