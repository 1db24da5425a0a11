"""What test generation asks of a problem: its target faults, their conditions, and a simulator.

This is all that the portfolio, the classifier and compaction know. A *fault* is a number below
`count`, and a vector is a value for each input of the `netlist`. Faults may be anything that a
vector can do: `locating/` makes them pairs to tell apart.

A new kind of problem subclasses `Targets`. One that changes another subclasses `Wrapper`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from revsat import limits
from revsat.errors import InputError
from revsat.logic.bits import NONE, Indices, Words, without
from revsat.logic.cubes import Cubes
from revsat.logic.inputs import Inputs
from revsat.logic.netlist import Netlist, Probes
from revsat.logic.task import Task
from revsat.logic.trace import Trace

_PROBES = 3000  # in a formula that is asked about one fault after another
_TABLE = 1 << 18  # faults times words that are simulated at a time
_TRACE_BITS = 1 << 30  # more vectors than fit in this are simulated in batches


class Targets(ABC):
    name: str
    """The circuit's, for messages."""
    netlist: Netlist
    inputs: Inputs
    count: int
    probes_a_round = 60_000
    """What the conditions of missed faults may add to the netlist at a time."""
    propagation = 0
    """Faults times gates, if `exact_task` is a `PropagatedTask`; and else 0."""
    batch = 1 << 20
    """The most faults that one such task should have."""

    @abstractmethod
    def listed(self) -> tuple[Cubes, Indices]:
        """Cubes over the netlist, each with a fault that no vector detects without meeting it."""

    @abstractmethod
    def condition(self, index: int, probes: Probes) -> list[int]:
        """The cube that holds just when the fault is detected. It may add to the probes."""

    @abstractmethod
    def detections(self, indices: Indices, trace: Trace) -> Words:
        """Fault simulation: the lanes that detect each of these faults."""

    @abstractmethod
    def outputs(self, trace: Trace) -> list[str]:
        """The fault-free outputs in each lane."""

    def likely(self) -> Indices:
        """The faults whose conditions are worth stating before any set misses them."""
        return NONE

    def equivalents(self, indices: Indices) -> Indices:
        """Fault collapsing: for each fault an equivalent one, the same for as many as may be."""
        return indices

    def input_bridges(self) -> Indices:
        """A square of faults: to detect [a, b], a < b, a vector must differ on those two inputs."""
        return NONE.reshape(0, 0)

    def exact_task(self, indices: Indices, probes: Probes | None = None) -> Task:
        """The task of as many of these faults, from the first on, as suit one solver."""
        probes, cubes = Probes(self.netlist) if probes is None else probes, list[list[int]]()
        while len(cubes) < len(indices) and len(probes) < _PROBES:
            cubes.append(self.condition(int(indices[len(cubes)]), probes))
        return self.task(probes.netlist(), Cubes.of(cubes), indices[: len(cubes)])

    def trace(self, vectors: Sequence[str]) -> Trace:
        return Trace(self.netlist, vectors)

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        """The faults that no lane detects and that are not excused, some at a time."""
        step = max(1, _TABLE // trace.row)
        for first in range(0, self.count, step):
            some = without(np.arange(first, min(first + step, self.count)), excused)
            yield some[~self.detections(some, trace).any(axis=1)]

    # The rest is made of the above, and is not for subclasses to change.

    def task(self, netlist: Netlist, cubes: Cubes, faults: Indices) -> Task:
        return Task(netlist, cubes, faults, np.arange(netlist.width), self.inputs.held)

    def traces(self, vectors: Sequence[str]) -> Iterator[Trace]:
        step = max(64, _TRACE_BITS // len(self.netlist) // 64 * 64)
        return (self.trace(vectors[i : i + step]) for i in range(0, max(len(vectors), 1), step))

    def some_missed(self, trace: Trace, excused: Indices, enough: int) -> Indices:
        """Undetected faults that are not excused: all of them, or else at least `enough`."""
        parts, total = [NONE], 0
        for part in self.undetected(trace, excused):
            parts.append(part)
            if (total := total + len(part)) >= enough:
                break
        return np.concatenate(parts)

    def missed(self, vectors: Sequence[str]) -> Indices:
        """All the faults that no vector detects, in order."""
        traces = self.traces(vectors)
        missed = np.sort(self.some_missed(next(traces), NONE, limits.LISTED_FAULTS + 1))
        if len(missed) > limits.LISTED_FAULTS:
            raise InputError(
                f"over {limits.LISTED_FAULTS:,} faults go undetected, which is more than can "
                "be listed; add vectors, test the circuit in parts, or use another model",
                self.name,
            )
        for trace in traces:
            missed = missed[~self.detections(missed, trace).any(axis=1)]
        return missed


class Wrapper(Targets):
    """The same as `inner`, but for what a subclass changes. It keeps the faults' numbers.

    A subclass that changes `detections` or `condition` must see to `undetected` or `exact_task`
    as well, for these go straight to `inner`. The versions in `Targets` always serve.
    """

    def __init__(self, inner: Targets) -> None:
        self.inner, self.name, self.count = inner, inner.name, inner.count
        self.netlist, self.inputs = inner.netlist, inner.inputs
        self.probes_a_round = inner.probes_a_round
        self.propagation, self.batch = inner.propagation, inner.batch

    def listed(self) -> tuple[Cubes, Indices]:
        return self.inner.listed()

    def condition(self, index: int, probes: Probes) -> list[int]:
        return self.inner.condition(index, probes)

    def detections(self, indices: Indices, trace: Trace) -> Words:
        return self.inner.detections(indices, trace)

    def outputs(self, trace: Trace) -> list[str]:
        return self.inner.outputs(trace)

    def likely(self) -> Indices:
        return self.inner.likely()

    def equivalents(self, indices: Indices) -> Indices:
        return self.inner.equivalents(indices)

    def exact_task(self, indices: Indices, probes: Probes | None = None) -> Task:
        return self.inner.exact_task(indices, Probes(self.netlist) if probes is None else probes)

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        return self.inner.undetected(trace, excused)
