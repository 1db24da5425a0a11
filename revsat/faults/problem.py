"""A circuit, its faults, and what a tester may drive and see. This is also the plain checker."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import overload

import numpy as np
from numpy.typing import NDArray

from revsat import limits
from revsat.circuit import Circuit
from revsat.circuit.vectors import checked
from revsat.errors import InputError
from revsat.faults.fault import Fault
from revsat.faults.masked_task import MaskedTask
from revsat.faults.models.by_name import Models, fault_list, resolved
from revsat.faults.models.fault_list import FaultList, UserList
from revsat.faults.propagation import Miter, output_errors
from revsat.logic.bits import NONE, Indices, Words, bits_of, distinct, without
from revsat.logic.cubes import Cubes
from revsat.logic.flips import Flips, View
from revsat.logic.inputs import held_inputs
from revsat.logic.netlist import Probes
from revsat.logic.signals import Signals, Trace

_COMPILED = 1_000_000  # faults times gates, from which following them repays loading the kernels
_FLIPS = 1 << 22  # that are listed at a time
_TRACE_BITS = 1 << 30  # more vectors than fit in this are simulated in batches


class Problem:
    """Faults are numbered from 0, one model after another."""

    follows_faults = False  # whether to follow each to the outputs even if all are observed

    def __init__(
        self,
        circuit: Circuit,
        models: Models = "stuck-at",
        hold_constants: bool = False,
        ignore_garbage: bool = False,
    ) -> None:
        chosen = resolved(models)
        self.circuit = circuit
        self.models = tuple(model if isinstance(model, str) else model.name for model in chosen)
        self.hold_constants, self.ignore_garbage = hold_constants, ignore_garbage
        constants = enumerate(circuit.constants if hold_constants else ())
        self.held = {wire: int(value) for wire, value in constants if value is not None}
        wires = range(circuit.width)
        self.observed = [w for w in wires if not (ignore_garbage and circuit.garbage[w])]
        self.masked = self.follows_faults or len(self.observed) < circuit.width
        self.signals = Signals(circuit)
        self.miter = Miter(self.signals, self.observed)
        self.lists = [fault_list(model, self.signals, self.masked) for model in chosen]
        *self.offsets, self.count = accumulate((part.count for part in self.lists), initial=0)
        most = min(limits.PROPAGATED_FAULTS, limits.PROPAGATED_GATES // (len(circuit.gates) + 1))
        if self.masked and self.count > most:
            raise InputError(
                f"{self.count:,} faults are over the limit of {most:,} that can be followed to the "
                "outputs of this circuit; observe the garbage too, or use another model",
                circuit.name,
            )

    def _locate(self, index: int) -> tuple[int, int]:
        part = bisect_right(self.offsets, index) - 1
        return part, index - self.offsets[part]

    def fault(self, index: int) -> Fault:
        part, rank = self._locate(index)
        return self.lists[part].fault(rank)

    def names(self, indices: Indices) -> tuple[str, ...]:
        names = np.empty(len(indices), object)
        for part, offset, own in self._shares(indices):
            names[own] = part.names(indices[own] - offset)
        return tuple(names.tolist())

    def listed(self) -> tuple[Cubes, Indices]:
        """Conditions that any complete set meets if they can be met, and whose they are."""
        parts = [part.listed() for part in self.lists]
        faults = [own + offset for (_, own), offset in zip(parts, self.offsets, strict=True)]
        return Cubes.joined(cubes for cubes, _ in parts), np.concatenate(faults)

    def likely(self) -> Indices:
        parts = zip(self.lists, self.offsets, strict=True)
        return np.concatenate([part.likely() + offset for part, offset in parts])

    def _shares(self, indices: Indices) -> Iterator[tuple[FaultList, int, NDArray[np.bool_]]]:
        """Each model's list and offset, and which of these faults are its own."""
        for part, offset in zip(self.lists, self.offsets, strict=True):
            yield part, offset, (offset <= indices) & (indices < offset + part.count)

    def doubtful(self, indices: Indices) -> Indices:
        """Those of these faults that may be untestable."""
        if self.held or self.masked:
            return indices
        shares = self._shares(indices)
        return np.concatenate([part.doubtful(indices[own] - at) + at for part, at, own in shares])

    def equivalents(self, indices: Indices) -> Indices:
        found = indices.copy()
        for part, offset, own in self._shares(indices):
            found[own] = part.equivalents(indices[own] - offset) + offset
        return found

    def condition(self, index: int, probes: Probes) -> list[int]:
        """The cube that holds just when the fault is detected."""
        part, rank = self._locate(index)
        cube = self.lists[part].excitation(rank, probes)
        if self.masked:
            cube = [*cube, probes.any(self.miter.errors(self.fault(index), probes).values())]
        return list(dict.fromkeys(cube))

    @property
    def followed(self) -> bool:
        """Whether faults are followed to the outputs by their flips, so that `exactly` serves."""
        return self.masked

    @property
    def compiled(self) -> bool:
        """Whether the checker does that in the kernels."""
        return self.followed and self.count * len(self.circuit.gates) >= _COMPILED

    @cached_property
    def _view(self) -> View:
        outputs = self.signals.state(len(self.circuit.gates))[self.observed] >> 1
        return View(self.signals.netlist, outputs)

    def exactly(self, indices: Indices) -> MaskedTask:
        """The task of detecting these faults at the observed outputs."""
        probes, width = Probes(self.signals.netlist), self.circuit.width
        shares = list(self._shares(indices))
        parts = [part.flips(indices[own] - offset, probes) for part, offset, own in shares]
        task = MaskedTask(
            probes.netlist(),
            Cubes.joined(cubes for cubes, _ in parts),
            np.concatenate([indices[own] for *_, own in shares]),
            np.arange(width),
            held_inputs(self.held, width),
            Flips.joined([flips for _, flips in parts]),
            self._view,
        )
        places = np.concatenate([np.flatnonzero(own) for *_, own in shares])
        return task.only(np.argsort(places)) if len(parts) > 1 else task

    @property
    def _batch(self) -> int:
        return _FLIPS // max(part.most_flips for part in self.lists)

    def in_batches(self, indices: Indices) -> Iterator[MaskedTask]:
        return map(self.exactly, np.split(indices, range(self._batch, len(indices), self._batch)))

    def allowed(
        self, vectors: Iterable[str], file: str | None = None, lines: Sequence[int] = ()
    ) -> tuple[str, ...]:
        """The vectors, once each is known to fit the circuit and obey the held constants."""
        vectors = checked(vectors, self.circuit.width)
        held = held_inputs(self.held, self.circuit.width)
        if len(wrong := np.argwhere(bits_of(vectors, len(held)) == 1 - held)):
            number, wire = wrong[0].tolist()
            raise InputError(
                f"vector {number + 1} sets wire {self.circuit.wires[wire]} to "
                f"{vectors[number][wire]}, but it is held at {self.held[wire]}; "
                "correct the vector, or do not hold the constants",
                file,
                lines[number] if lines else None,
            )
        return vectors

    def trace(self, vectors: Sequence[str]) -> Trace:
        return Trace(self.signals, vectors)

    def traces(self, vectors: Sequence[str]) -> Iterator[Trace]:
        step = max(64, _TRACE_BITS // len(self.signals.netlist) // 64 * 64)
        return (self.trace(vectors[i : i + step]) for i in range(0, max(len(vectors), 1), step))

    def seen(self, outputs: Sequence[str]) -> list[str]:
        """The outputs as a tester sees them: X where they are not observed."""
        if len(self.observed) == self.circuit.width:
            return list(outputs)
        hidden = self.circuit.garbage
        return [
            "".join("X" if x else bit for bit, x in zip(output, hidden, strict=True))
            for output in outputs
        ]

    def detections(self, indices: Indices, trace: Trace) -> Words:
        """The lanes that detect each of these faults."""
        if self.compiled:
            vectors = bits_of(trace.vectors, self.circuit.width)
            return np.concatenate([task.met(vectors) for task in self.in_batches(indices)])
        rows = np.zeros((len(indices), trace.words.shape[1]), np.uint64)
        for part, offset, own in self._shares(indices):
            if not (self.masked and isinstance(part, UserList)):  # a cheap first filter
                rows[own] = part.excited(indices[own] - offset, trace)
                own &= rows.any(axis=1)
            if self.masked and own.any():
                errors = output_errors(trace, Faults(self, indices[own]))
                rows[own] = np.concatenate([np.bitwise_or.reduce(e[self.observed]) for e in errors])
        return rows

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        """The faults that no lane detects and that are not excused, some at a time."""
        if not self.masked:
            for part, offset in zip(self.lists, self.offsets, strict=True):
                for indices in part.unexcited(trace):
                    yield without(indices + offset, excused)
            return
        faults = np.delete(np.arange(self.count), excused)
        equivalents = self.equivalents(faults)
        leaders = distinct(equivalents)
        step = self._batch if self.compiled else max(1, (1 << 18) // trace.words.shape[1])
        for first in range(0, len(leaders), step):
            some = leaders[first : first + step]
            if self.compiled:
                missed = some[self.exactly(some).unmet(bits_of(trace.vectors, self.circuit.width))]
            else:
                missed = some[~self.detections(some, trace).any(axis=1)]
            yield faults[np.isin(equivalents, missed)]

    def some_missed(self, trace: Trace, excused: Indices, enough: int) -> Indices:
        """Undetected faults that are not excused: all of them, or else at least `enough`."""
        parts, total = [NONE], 0
        for part in self.undetected(trace, excused):
            parts.append(part)
            total += len(part)
            if total >= enough:
                break
        return np.concatenate(parts)

    def missed(self, vectors: Sequence[str]) -> Indices:
        """All the faults that no vector detects, in order."""
        if self.masked and not len(vectors):
            return np.arange(self.count)
        traces = self.traces(vectors)
        parts, total = [NONE], 0
        for part in self.undetected(next(traces)):
            parts.append(part)
            total += len(part)
            if total > limits.LISTED_FAULTS:
                raise InputError(
                    f"over {limits.LISTED_FAULTS:,} faults go undetected, which is more than can "
                    "be listed; add vectors, test the circuit in parts, or use another model",
                    self.circuit.name,
                )
        missed = np.sort(np.concatenate(parts))
        for trace in traces:
            missed = missed[~self.detections(missed, trace).any(axis=1)]
        return missed


class Faults(Sequence[Fault]):
    """Some of a problem's faults, made as they are asked for."""

    def __init__(self, problem: Problem, indices: Indices | range) -> None:
        self._problem, self._indices = problem, indices

    def __len__(self) -> int:
        return len(self._indices)

    def __repr__(self) -> str:
        return f"<{len(self):,} faults>"

    @overload
    def __getitem__(self, at: int) -> Fault: ...
    @overload
    def __getitem__(self, at: slice) -> "Faults": ...
    def __getitem__(self, at: int | slice) -> "Fault | Faults":
        if isinstance(at, slice):
            return Faults(self._problem, self._indices[at])
        return self._problem.fault(int(self._indices[at]))
