"""Tests whose responses have X at outputs of their own, which may differ from row to row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from revsat.circuit import Circuit
from revsat.circuit.vectors import sliced
from revsat.faults.models.by_name import Models, refuse
from revsat.faults.problem import Problem
from revsat.faults.targets import Targets
from revsat.logic.bits import NONE, Indices, Words, words_of
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

if TYPE_CHECKING:
    from revsat.expressions import Assumptions

_SHOWN = str.maketrans("01X", "110")


class _Rows(Trace):
    """`shown` has, for each wire, the lanes whose response shows its output."""

    def __init__(self, signals: Signals, rows: Sequence[str]) -> None:
        width = signals.circuit.width
        super().__init__(signals.netlist, [row[:width] for row in rows])
        masks = [row[width:].translate(_SHOWN) for row in rows]
        self.shown = words_of(sliced(masks, width), len(rows))


class PartlySeen(Problem):
    """Wherever a problem takes vectors, this also takes rows: a vector and then its response.

    A row detects a fault only on an output that it shows. What is testable stays as it is, and
    each wrong answer of a cell is a fault of its own, as when garbage is ignored.
    """

    def __init__(
        self,
        circuit: Circuit,
        models: Models,
        hold_constants: bool,
        ignore_garbage: bool,
        responses: Sequence[str],
        assumptions: "Assumptions | None" = None,
    ) -> None:
        super().__init__(circuit, models, hold_constants, ignore_garbage, True, assumptions)
        refuse(self.records, "X in a response", circuit.name)
        self.propagation = self.responder.propagation
        shown = sliced([response.translate(_SHOWN) for response in responses], circuit.width)
        never = replace(circuit, garbage=tuple(not lanes for lanes in shown))
        # Most files hide the same outputs in every row, and this alone then decides.
        self._at_best = Problem(never, self.records, hold_constants, True, each_answer=True)

    def trace(self, vectors: Sequence[str]) -> Trace:
        if vectors and len(vectors[0]) > self.circuit.width:
            return _Rows(self.signals, vectors)
        return super().trace(vectors)

    def detections(self, indices: Indices, trace: Trace) -> Words:
        if not isinstance(trace, _Rows):
            return super().detections(indices, trace)
        rows = self._at_best.detections(indices, trace)
        hiding = np.bitwise_or.reduce(~trace.shown[self._at_best.observed])
        doubtful = (rows & hiding).any(axis=1)
        if doubtful.any():
            errors = self.responder.errors(indices[doubtful], trace)
            seen = [
                np.bitwise_or.reduce(each & trace.shown[self.observed, None]) for each in errors
            ]
            rows[doubtful] = np.concatenate(seen)
        return rows

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        return Targets.undetected(self, trace, excused)
