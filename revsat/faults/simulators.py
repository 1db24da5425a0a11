"""Fault simulation of a circuit, with a class for each way of observing it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from revsat import limits
from revsat.errors import InputError
from revsat.faults.models.fault_list import FEW
from revsat.faults.propagated_task import PropagatedTask
from revsat.faults.propagation import Miter, output_errors
from revsat.faults.targets import Targets
from revsat.faults.universe import Faults, Universe
from revsat.logic.bits import NONE, Indices, Words, bits_of, distinct, without
from revsat.logic.cubes import Cubes
from revsat.logic.fault_effects import FaultEffects, View
from revsat.logic.inputs import Inputs
from revsat.logic.netlist import Probes
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

COMPILED = 1_000_000  # faults times gates, from which propagation repays loading the kernels
_FLIPS = _ERRORS = 1 << 22  # flips, and words of errors, that are listed at a time


class AllObserved(Targets):
    """A reversible circuit keeps every difference, so to excite a fault is to detect it."""

    def __init__(self, signals: Signals, universe: Universe, inputs: Inputs) -> None:
        self.signals, self.universe, self.inputs = signals, universe, inputs
        self.name, self.netlist, self.count = signals.circuit.name, signals.netlist, universe.count

    def listed(self) -> tuple[Cubes, Indices]:
        parts = [(*part.listed(), offset) for part, offset in self.universe]
        faults = np.concatenate([own + offset for _, own, offset in parts])
        return Cubes.joined(cubes for cubes, *_ in parts), faults

    def likely(self) -> Indices:
        return np.concatenate([part.likely() + offset for part, offset in self.universe])

    def equivalents(self, indices: Indices) -> Indices:
        found = indices.copy()
        for part, offset, own in self.universe.shares(indices):
            found[own] = part.equivalents(indices[own] - offset) + offset
        return found

    def condition(self, index: int, probes: Probes) -> list[int]:
        part, rank = self.universe.locate(index)
        return list(dict.fromkeys(part.excitation(rank, probes)))

    def outputs(self, trace: Trace) -> list[str]:
        return trace.strings(self.signals.pins[len(self.signals.pins) - 1])

    def detections(self, indices: Indices, trace: Trace) -> Words:
        rows = np.zeros((len(indices), trace.row), np.uint64)
        for part, offset, own in self.universe.shares(indices):
            rows[own] = part.excited(indices[own] - offset, trace)
        return rows

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        for part, offset in self.universe:
            for indices in part.unexcited(trace):
                yield without(indices + offset, excused)


class SomeObserved(AllObserved):
    """A fault's effect must also propagate to one of the outputs that are observed."""

    probes_a_round = 5000  # a miter burdens SAT more than a comparison does

    def __init__(self, signals: Signals, universe: Universe, inputs: Inputs, miter: Miter) -> None:
        super().__init__(signals, universe, inputs)
        self._observed, self._miter = miter.observed, miter
        most = min(limits.PROPAGATED_FAULTS, limits.PROPAGATED_GATES // len(signals.pins))
        if self.count > most:
            raise InputError(
                f"{self.count:,} faults are over the limit of {most:,} that can be propagated to "
                "the outputs of this circuit; observe the garbage too, or use another model",
                self.name,
            )
        self.propagation = self.count * len(signals.pins)
        self.batch = _FLIPS // max(part.most_flips for part in universe.lists)

    @cached_property
    def _view(self) -> View:
        return View(
            self.netlist, self.signals.state(len(self.signals.pins) - 1)[self._observed] >> 1
        )

    def likely(self) -> Indices:
        few = [
            offset + np.arange(part.count) for part, offset in self.universe if part.count <= FEW
        ]
        return distinct(super().likely(), *few)

    def condition(self, index: int, probes: Probes) -> list[int]:
        cube = super().condition(index, probes)
        errors = self._miter.errors(self.universe.fault(index), probes)
        return list(dict.fromkeys([*cube, probes.any(errors.values())]))

    def exact_task(self, indices: Indices, probes: Probes | None = None) -> PropagatedTask:
        """It needs no miters, and so has all the faults."""
        probes = Probes(self.netlist) if probes is None else probes
        shares = list(self.universe.shares(indices))
        parts = [part.fault_effects(indices[own] - offset, probes) for part, offset, own in shares]
        places = np.concatenate([np.flatnonzero(own) for *_, own in shares])
        task = PropagatedTask(
            probes.netlist(),
            Cubes.joined(cubes for cubes, _ in parts),
            indices[places],
            np.arange(self.netlist.width),
            self.inputs.held,
            FaultEffects.joined([effects for _, effects in parts]),
            self._view,
        )
        return task.only(np.argsort(places)) if len(parts) > 1 else task

    def detections(self, indices: Indices, trace: Trace) -> Words:
        if self.propagation >= COMPILED:
            vectors = bits_of(trace.vectors, self.netlist.width)
            return np.concatenate([task.met(vectors) for task in self.tasks(indices, self.batch)])
        rows = super().detections(indices, trace)
        if (excited := rows.any(axis=1)).any():
            errors = self.errors(indices[excited], trace)
            rows[excited] = np.concatenate([np.bitwise_or.reduce(each) for each in errors])
        return rows

    def undetected(self, trace: Trace, excused: Indices = NONE) -> Iterator[Indices]:
        if self.propagation < COMPILED:
            yield from Targets.undetected(self, trace, excused)
            return
        faults = np.delete(np.arange(self.count), excused)
        if not trace.lanes:
            yield faults
            return
        equivalents, vectors = self.equivalents(faults), bits_of(trace.vectors, self.netlist.width)
        for task in self.tasks(distinct(equivalents), self.batch):
            yield faults[np.isin(equivalents, task.faults[task.unmet(vectors)])]

    def errors(self, indices: Indices, trace: Trace) -> Iterator[Words]:
        """For one batch of the faults after another: by observed output, fault and word."""
        if self.propagation < COMPILED:
            errors = output_errors(self.signals, trace, Faults(self.universe, indices))
            return (each[self._observed] for each in errors)
        vectors = bits_of(trace.vectors, self.netlist.width)
        tasks = self.tasks(indices, _ERRORS // (len(self._observed) * trace.row + 1) + 1)
        return (task.propagator().errors(vectors) for task in tasks)

    def tasks(self, indices: Indices, most: int) -> Iterator[PropagatedTask]:
        step = min(most, self.batch)
        return map(self.exact_task, np.split(indices, range(step, len(indices), step)))
