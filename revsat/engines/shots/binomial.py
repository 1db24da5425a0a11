"""Tails of the binomial distribution, as logarithms that rounding never leaves too low.

The terms are summed, not approximated. Both tails are chances of a wrong verdict, so each is raised
by a bound on its rounding error: that can cost a shot, but never save one.
"""

import math
from functools import lru_cache

import numpy as np

_ROUNDING = 1e-14  # of the largest number that goes into a logarithm


@lru_cache(1 << 16)
def log_at_most(most: int, trials: int, chance: float) -> float:
    """Of the chance that no more than `most` of the trials succeed."""
    if most >= trials or chance <= 0:
        return 0.0
    if chance >= 1:
        return -math.inf
    return _log_tail(most, trials, math.log(chance), math.log1p(-chance))


def log_more_than(most: int, trials: int, chance: float) -> float:
    if most >= trials or chance <= 0:
        return -math.inf
    return _log_tail(trials - most - 1, trials, math.log1p(-chance), math.log(chance))


def _log_tail(most: int, trials: int, log_yes: float, log_no: float) -> float:
    """Terms more than `reach` from the largest add up to far less than the rounding."""
    mean = trials * math.exp(log_yes)
    reach = 60 + math.ceil(10 * math.sqrt(mean * math.exp(log_no)))
    last = min(most, math.ceil(mean) + reach)
    first = max(0, min(most, math.floor(mean)) - reach)
    parts = [math.lgamma(trials + 1), -math.lgamma(first + 1), -math.lgamma(trials - first + 1)]
    parts += [first * log_yes, (trials - first) * log_no]
    counts = np.arange(first, last)
    steps = np.log((trials - counts) / (counts + 1)) + (log_yes - log_no)
    terms = np.concatenate([[0], steps.cumsum()])
    largest = float(terms.max())
    found = math.fsum(parts) + largest + math.log(np.exp(terms - largest).sum())
    error = _ROUNDING * (sum(map(abs, parts)) + len(terms) * (1 + largest))
    return min(0.0, found + error)
