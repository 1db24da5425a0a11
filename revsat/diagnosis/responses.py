"""The responses of many faults to many vectors, in the forms in which they are compared.

Each form is made from the errors at the observed outputs, so the fault-free response is 0 in all.
Faults that are in the order of their positions are simulated twice as fast.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.faults.propagation import output_errors
from revsat.logic.bits import Words, scrambled, unpacked
from revsat.logic.trace import Trace

_ROW = 1 << 12  # words on one wire in a batch, so that a gate's wires stay in the cache
_FEWEST = 64  # faults in a batch


def seen_errors(problem: Problem, faults: Sequence[Fault], trace: Trace) -> Iterator[Words]:
    """For one batch of the faults after another, their errors by observed output, fault, word."""
    step = max(_FEWEST, _ROW // trace.row)
    for first in range(0, len(faults), step):
        for errors in output_errors(problem.signals, trace, faults[first : first + step]):
            yield errors[problem.observed] if problem.unobserved else errors


def signatures(problem: Problem, faults: Sequence[Fault], trace: Trace) -> Words:
    """For each fault, a hash of all its responses. Two that differ prove the faults apart."""
    parts = [np.zeros(0, np.uint64)]
    for errors in seen_errors(problem, faults, trace):
        _, count, words = errors.shape
        wrong = np.flatnonzero(errors)  # which in a wide circuit is little
        outputs, places = np.divmod(wrong // words, count)
        salts = scrambled(outputs * words + wrong % words)
        parts.append(np.zeros(count, np.uint64))
        np.add.at(parts[-1], places, scrambled(errors.ravel()[wrong] ^ salts))
    return np.concatenate(parts)


def fingerprints(problem: Problem, faults: Sequence[Fault], trace: Trace) -> Words:
    """For each fault and vector, a hash of the response."""
    parts = [np.zeros((0, trace.lanes), np.uint64)]
    for errors in seen_errors(problem, faults, trace):
        hashes = np.zeros((errors.shape[1], trace.lanes), np.uint64)
        for first in range(0, len(errors), 8):  # eight outputs make a byte, which is looked up
            eight = errors[first : first + 8]
            wrong = np.flatnonzero(np.bitwise_or.reduce(eight).any(axis=1))
            octets = np.zeros((len(wrong), trace.lanes), np.uint8)
            for output in eight:
                octets += octets + unpacked(output[wrong], trace.lanes)
            table = scrambled(np.arange(256) + 32 * first)
            hashes[wrong] ^= (table ^ table[0])[octets]
        parts.append(hashes)
    return np.concatenate(parts)
