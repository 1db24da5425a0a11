"""The pairs of faults that a set is likely to confuse: they often give the same wrong response.

No other pair needs a condition of its own, for a vector that detects one tells it from the other.
"""

import numpy as np

from revsat.logic.bits import NONE, Indices, Words

SAMPLE = 1 << 21  # faults times vectors whose responses are sorted, and pairs that are counted
_GAPS = 32  # faults with one response that are paired with each other
_DOUBT = 1  # added to the vectors that tell a pair apart, so that a coincidence counts for little
_RISK = 0.05  # the expected number of confused pairs among those that are left out


def confusable(responses: Words, size: int) -> tuple[Indices, Indices]:
    """Pairs of rows, by the chance that so many vectors which detect both faults confuse them.

    A row has a fault's `fingerprints` under a sample of vectors.
    """
    ones, others, times = _coinciding(responses)
    wrong = np.count_nonzero(responses, axis=1)
    lanes = responses.shape[1] + 2 * _DOUBT
    showing = np.minimum(wrong[ones] + wrong[others] - times, responses.shape[1]) + _DOUBT
    unseen, untold = (1 - showing / lanes) ** size, (1 - (showing - times) / lanes) ** size
    chances = (untold - unseen) / (1 - unseen)
    order = np.argsort(chances, kind="stable")
    best = order[chances[order].cumsum() > _RISK][::-1]
    return ones[best], others[best]


def _coinciding(responses: Words) -> tuple[Indices, Indices, Indices]:
    """Pairs of rows, and how often they are equal and not 0. Near rows are paired first."""
    count = len(responses)
    order = np.argsort(responses.T, kind="stable")
    ordered = np.take_along_axis(responses.T, order, axis=1)
    found, room = [NONE], SAMPLE
    for gap in range(1, min(count, _GAPS)):
        same = (ordered[:, gap:] == ordered[:, :-gap]) & (ordered[:, gap:] != 0)
        found.append(order[:, :-gap][same] * count + order[:, gap:][same])
        room -= len(found[-1])
        if room < 0 or not len(found[-1]):
            break
    pairs, times = np.unique(np.concatenate(found), return_counts=True)
    ones, others = np.divmod(pairs, max(count, 1))
    return ones, others, times
