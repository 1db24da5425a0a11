"""The next vector: of those tried, the one that leaves the fewest pairs of faults together."""

from collections.abc import Sequence

import numpy as np

from revsat.diagnosis.inputs import Inputs
from revsat.diagnosis.responses import Faulty
from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.logic.bits import Bits, Indices, bits_of, strings_of, unpacked

_SAMPLE = 256  # faults that stand for the rest
_CLIMBS = 3  # rounds of variations on the best vectors


def splitting(
    problem: Problem, faults: Sequence[Fault], telling: Sequence[str], inputs: Inputs
) -> str | None:
    """A vector to which the faults respond differently. Some of `telling` are known to be."""
    faulty, sample = Faulty(problem, faults), inputs.rng.permutation(len(faults))[:_SAMPLE]
    apart = unpacked(
        faulty.differences(sample[:-1], sample[1:], problem.trace(telling)), len(telling)
    )
    lanes = np.unique([row.argmax() for row in apart if row.any()]).astype(np.int64)
    known = bits_of(telling, problem.circuit.width)[lanes]
    vectors = np.vstack([known, inputs.pool()])  # a tie goes to the first
    for climbs in range(0 if inputs.few else _CLIMBS, -1, -1):
        pairs = _pairs_together(faulty, sample, vectors)
        best = vectors[np.argsort(pairs, kind="stable")[:4]]
        if not climbs or not pairs.min():
            break
        vectors = np.vstack([best, inputs.near(best)])
    splits = pairs.min() < len(sample) * (len(sample) - 1) // 2
    return strings_of(best)[0] if splits else None


def _pairs_together(faulty: Faulty, sample: Indices, vectors: Bits) -> Indices:
    """For each vector, the number of pairs of faults whose responses have the same hash."""
    hashes = np.sort(faulty.fingerprints(sample, faulty.problem.trace(strings_of(vectors))), axis=0)
    ranks = np.arange(1, len(sample))[:, None]
    firsts = np.maximum.accumulate(np.where(hashes[1:] != hashes[:-1], ranks, 0))
    pairs: Indices = (ranks - firsts).sum(axis=0)
    return pairs
