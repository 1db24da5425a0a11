"""Observed responses, and whether a fault gives them.

A *whole* response, one without X, can be run backwards. That gives the state that a faulty circuit
must have had at every position past its fault, so a fault is tested where it sits. For any other
response the fault has to be propagated to the outputs.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from revsat.circuit.vectors import sliced
from revsat.faults.fault import Fault
from revsat.faults.propagation import disturbance, output_errors
from revsat.logic.bits import Indices, Words, words_of
from revsat.logic.cubes import values_of
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

_FIRST = 64  # partial responses that are tried before the rest, since most faults fail them


class Responses:
    """Vectors with their responses. `known` and `wrong` have a row of lanes for each output."""

    def __init__(self, signals: Signals, tests: Sequence[tuple[str, str]]) -> None:
        self.signals, self.tests = signals, tests
        self.trace = Trace(signals.netlist, [vector for vector, _ in tests])
        responses = [response for _, response in tests]
        self.known = self._rows([r.replace("0", "1").replace("X", "0") for r in responses])
        good = values_of(signals.state(len(signals.circuit.gates)), self.trace.words)
        self.wrong = (self._rows([r.replace("X", "0") for r in responses]) ^ good) & self.known
        self.failing: Words = np.bitwise_or.reduce(self.wrong)

    def _rows(self, texts: Sequence[str]) -> Words:
        return words_of(sliced(texts, self.signals.circuit.width), len(texts))

    def given_by(self, faults: Sequence[Fault]) -> list[bool]:
        fits: list[bool] = []
        for errors in output_errors(self.signals, self.trace, faults):
            misfits = (errors ^ self.wrong[:, None]) & self.known[:, None]
            fits += (~np.any(misfits, axis=(0, 2))).tolist()
        return fits


class Rewound(Responses):
    """Whole responses. `back` is the fault-free run that would have ended in them."""

    @cached_property
    def back(self) -> Trace:
        responses = [response for _, response in self.tests]
        return Trace(self.signals.netlist, self.signals.circuit.run(responses, backwards=True))

    @cached_property
    def astray(self) -> Indices:
        """For each signal, 1 if the two runs differ on it and else 0."""
        differs: Indices = (self.trace.words != self.back.words).any(axis=1).astype(np.int64)
        return differs

    @cached_property
    def spread(self) -> Indices:
        """For each position, the number of wires on which the two runs differ."""
        netlist = self.signals.netlist
        changes = self.astray - self.astray[netlist.base]
        return np.cumsum(changes)[self.signals.cuts - 1]

    def error(self, position: int, wire: int) -> int:
        """The lanes in which a fault that ends here must have flipped the wire."""
        literal = self.signals.literal(position, wire)
        return self.trace.value(literal) ^ self.back.value(literal)

    def given_by(self, faults: Sequence[Fault]) -> list[bool]:
        return [self._fits(fault) for fault in faults]

    def _fits(self, fault: Fault) -> bool:
        deltas = disturbance(self.signals, fault, self.trace.value)
        flips = {
            wire: lanes for wire, delta in deltas.items() if (lanes := delta & self.trace.ones)
        }
        return len(flips) == self.spread[fault.stop] and all(
            lanes == self.error(fault.stop, wire) for wire, lanes in flips.items()
        )


class Evidence:
    """All the responses: `failures` are the tests whose response is not the fault-free one."""

    def __init__(
        self,
        signals: Signals,
        failures: Sequence[tuple[str, str]],
        passes: Sequence[tuple[str, str]],
    ) -> None:
        self.failures, self.passes = failures, passes
        self.whole = Rewound(signals, [test for test in (*failures, *passes) if "X" not in test[1]])
        partial = [test for test in (*failures, *passes) if "X" in test[1]]
        self.partial = [Responses(signals, p) for p in (partial[:_FIRST], partial[_FIRST:]) if p]

    def fitting(self, faults: Sequence[Fault]) -> list[int]:
        """The places of those faults that give every response."""
        places = list(range(len(faults)))
        for responses in [self.whole] * bool(self.whole.tests) + self.partial:
            fits = responses.given_by([faults[place] for place in places])
            places = [place for place, fit in zip(places, fits, strict=True) if fit]
        return places
