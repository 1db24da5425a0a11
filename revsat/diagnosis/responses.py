"""The responses of many faults to many vectors, in the forms in which they are compared.

Each form is made from the errors at the observed outputs, so the fault-free response is 0 in all.
Faults that are in the order of their positions are simulated twice as fast.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.faults.propagation import output_errors
from revsat.faults.universe import Faults
from revsat.logic.bits import NONE, Indices, Words, bits_of, scrambled, unpacked
from revsat.logic.trace import Trace

_ROW = 1 << 12  # words on one wire in a batch, so that a gate's wires stay in the cache
_FEWEST = 64  # faults in a batch
_COMPILED = 3_000_000  # faults times gates, from which their responses repay loading the kernels
_SIGNED = 1 << 14  # faults in a batch of the kernels
_PAIRS, _WORDS = 1 << 13, 1 << 21  # pairs, and words of their errors, compared at a time


class Faulty:
    """The circuit with each of some faults in turn. Faults go by their places in the list."""

    def __init__(self, problem: Problem, faults: Sequence[Fault]) -> None:
        self.problem, self.count = problem, len(faults)
        self.fault = cache(faults.__getitem__)

    def in_order(self) -> Indices:
        """The places, by where the faults end."""
        return np.argsort([self.fault(place).stop for place in range(self.count)], kind="stable")

    def errors(self, places: Indices, trace: Trace) -> Iterator[Words]:
        """For one batch of the faults after another: by observed output, fault and word."""
        problem, step = self.problem, max(_FEWEST, _ROW // trace.row)
        for first in range(0, len(places), step):
            faults = [self.fault(place) for place in places[first : first + step].tolist()]
            for errors in output_errors(problem.signals, trace, faults):
                yield errors[problem.observed] if problem.unobserved else errors

    def signing(self, places: Indices, trace: Trace) -> Iterator[Words]:
        """The `signatures`, a batch at a time."""
        for errors in self.errors(places, trace):
            _, count, words = errors.shape
            wrong = np.flatnonzero(errors)  # which in a wide circuit is little
            outputs, owners = np.divmod(wrong // words, count)
            salts, hashes = scrambled(outputs * words + wrong % words), np.zeros(count, np.uint64)
            np.add.at(hashes, owners, scrambled(errors.ravel()[wrong] ^ salts))
            yield hashes

    def signatures(self, places: Indices, trace: Trace) -> Words:
        """For each fault, a hash of all its responses. Two that differ prove the faults apart."""
        return np.concatenate([np.zeros(0, np.uint64), *self.signing(places, trace)])

    def fingerprints(self, places: Indices, trace: Trace) -> Words:
        """For each fault and vector, a hash of the response."""
        parts = [np.zeros((0, trace.lanes), np.uint64)]
        for errors in self.errors(places, trace):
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

    def differences(self, ones: Indices, others: Indices, trace: Trace) -> Words:
        """For each pair of faults, exactly the lanes in which their responses differ."""
        rows = np.zeros((len(ones), trace.row), np.uint64)
        step = min(_PAIRS, _WORDS // (len(self.problem.observed) * trace.row + 1) + 1)
        for some in (slice(first, first + step) for first in range(0, len(ones), step)):
            ends, places = np.unique([ones[some], others[some]], return_inverse=True)
            errors, (a, b) = np.concatenate([*self.errors(ends, trace)], 1), places.reshape(2, -1)
            rows[some] = np.bitwise_or.reduce(errors[:, a] ^ errors[:, b])
        return rows


class _Compiled(Faulty):
    """Faults that the problem numbers need not be made one by one."""

    def __init__(self, problem: Problem, numbers: Indices) -> None:
        super().__init__(problem, Faults(problem, numbers))
        self._numbers, self._responder = numbers, problem.responder

    def in_order(self) -> Indices:
        cuts = (task.effects.cuts for task in self._responder.tasks(self._numbers, _SIGNED))
        return np.argsort(np.concatenate([NONE, *cuts]), kind="stable")

    def errors(self, places: Indices, trace: Trace) -> Iterator[Words]:
        return self._responder.errors(self._numbers[places], trace)

    def signing(self, places: Indices, trace: Trace) -> Iterator[Words]:
        vectors = bits_of(trace.vectors, self.problem.circuit.width)
        for task in self._responder.tasks(self._numbers[places], _SIGNED):
            yield task.propagator().signatures(vectors)


def numbered(problem: Problem, numbers: Indices) -> Faulty:
    if problem.responder.propagation >= _COMPILED:
        return _Compiled(problem, numbers)
    return Faulty(problem, Faults(problem, numbers))
