"""The faults of one model in one circuit, numbered from 0, and the conditions that excite them.

When every output is observed, a vector detects a fault just when it excites it. So a model only
has to say when that is, and every engine then serves it. Stored certificates name faults by their
numbers: the order within a model must never change.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import ClassVar

import numpy as np

from revsat import limits
from revsat.errors import InputError
from revsat.faults.fault import Fault, Model, gate_name
from revsat.faults.propagation import disturbance, probed_disturbance
from revsat.logic.bits import NONE, Indices, Words, words_of
from revsat.logic.cubes import FALSE, TRUE, Cubes, starts_of
from revsat.logic.fault_effects import FaultEffects
from revsat.logic.netlist import Probes
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

FEW = 2000  # so many faults take a tenth of a second to state one by one


class FaultList(ABC):
    """Needs only `count` and `fault`. The rest comes from effects, or is given for speed."""

    count: int
    most_flips = 4
    """About how many signals a fault flips, which only sets the size of batches."""
    forms: ClassVar[dict[str, Callable[..., Fault]]] = {}
    """For each pattern of a name, the fault from the circuit and the pattern's groups."""
    examples: tuple[str, ...] = ()

    def __init__(self, signals: Signals) -> None:
        self.signals, self.circuit = signals, signals.circuit

    @abstractmethod
    def fault(self, index: int) -> Fault: ...

    def names(self, indices: Indices) -> list[str]:
        """A model with millions of faults spells them out, which is twenty times as quick."""
        return [self.fault(index).name for index in indices.tolist()]

    def _gate_names(self, gates: Indices, before: str = "", outputs: str = "") -> list[str]:
        """The name of each gate, with words before it, or else what stands for the outputs."""
        distinct, places = np.unique(gates, return_inverse=True)
        end, name = len(self.circuit.gates), partial(gate_name, self.circuit)
        names = [before + name(gate) if gate < end else outputs for gate in distinct.tolist()]
        return [names[place] for place in places.tolist()]

    def listed(self) -> tuple[Cubes, Indices]:
        """The conditions that are cheap to state at the outset, and whose they are."""
        return Cubes.of([]), NONE

    def likely(self) -> Indices:
        """The faults that are worth stating exactly, with probes, before any set misses them."""
        return np.arange(self.count) if self.count <= FEW else NONE

    def equivalents(self, indices: Indices) -> Indices:
        """For each fault one with the same outputs, which is the same for many where possible."""
        return indices

    def input_bridges(self, wires: Indices) -> Indices:
        """As in `Targets`, for some of these free inputs."""
        return NONE.reshape(0, 0)

    def doubtful(self, indices: Indices) -> Indices:
        """Those of these faults that may be untestable even with free inputs and no garbage."""
        return indices

    def excitation(self, index: int, probes: Probes) -> list[int]:
        """The fault's condition, as a cube."""
        return [probes.any(probed_disturbance(self.signals, self.fault(index), probes).values())]

    def fault_effects(self, indices: Indices, probes: Probes) -> tuple[Cubes, FaultEffects]:
        """What these faults do, each with a cube outside which it does nothing."""
        stops, counts, literals, guards = [], [], [], list[int]()
        for fault in map(self.fault, indices.tolist()):
            deltas = probed_disturbance(self.signals, fault, probes)
            stops.append(fault.stop)
            counts.append(len(deltas))
            literals += [self.signals.literal(fault.stop, wire) for wire in deltas]
            guards += deltas.values()
        cuts, guarding = self.signals.cuts[stops], Cubes.units(np.array(guards, np.int32))
        flips = FaultEffects.of(
            cuts, np.array(counts, np.int64), np.array(literals, np.int32), guarding
        )
        return Cubes.units(np.full(len(indices), TRUE)), flips

    def excited(self, indices: Indices, trace: Trace) -> Words:
        """The lanes that excite each of these faults."""
        rows = []
        for index in indices.tolist():
            row = 0
            for delta in disturbance(self.signals, self.fault(index), trace.value).values():
                row |= delta
            rows.append(row & trace.ones)
        return words_of(rows, trace.lanes)

    def unexcited(self, trace: Trace) -> Iterator[Indices]:
        """The faults that no lane excites, some at a time."""
        step = max(1, (1 << 20) // trace.row)
        for first in range(0, self.count, step):
            indices = np.arange(first, min(first + step, self.count))
            yield indices[~self.excited(indices, trace).any(axis=1)]


class CubeList(FaultList):
    """Faults whose conditions are all cubes over the circuit's own signals."""

    def __init__(self, signals: Signals) -> None:
        super().__init__(signals)
        self.cubes = self.conditions()
        self.count = len(self.cubes)

    @abstractmethod
    def conditions(self) -> Cubes: ...

    def admit(self, literals: float) -> None:
        if literals > limits.CONDITION_LITERALS:
            raise InputError(
                f"this model's conditions have {literals:,.0f} literals here, over the limit of "
                f"{limits.CONDITION_LITERALS:,}; test the circuit in parts, or use another model",
                self.circuit.name,
            )

    def listed(self) -> tuple[Cubes, Indices]:
        return self.cubes, np.arange(self.count)

    def likely(self) -> Indices:
        return NONE

    def doubtful(self, indices: Indices) -> Indices:
        """By controllability, only those of a gate that does nothing."""
        return indices.compress(self.cubes.literals[self.cubes.starts[indices]] == FALSE)

    def excitation(self, index: int, probes: Probes) -> list[int]:
        return self.cubes[index]

    def excited(self, indices: Indices, trace: Trace) -> Words:
        return trace.trimmed(self.cubes.met(trace.words, indices))


def skipping(signals: Signals, starts: Indices, stops: Indices, wires: Cubes) -> FaultEffects:
    """Missing gates flip each of these wires by its value after them, and by that before."""
    before, after = (
        signals.literals(np.repeat(ends, wires.lengths), wires.literals) for ends in (starts, stops)
    )
    changed = before != after
    counts = np.diff(starts_of(changed)[wires.starts])
    guards = Cubes.units(np.column_stack([before, after])[changed].ravel())
    return FaultEffects.of(signals.cuts[stops], 2 * counts, after[changed].repeat(2), guards)


def skipped_gates(signals: Signals, gates: Indices) -> FaultEffects:
    return skipping(signals, gates, gates + 1, signals.written.take(gates))


class UserList(FaultList):
    """The faults of a user's model, in the order that it gives them."""

    def __init__(self, signals: Signals, model: Model) -> None:
        super().__init__(signals)
        self._faults = list(model.faults(self.circuit))
        self.count = len(self._faults)
        for fault in self._faults:
            if cause := self._flaw(fault):
                name = getattr(fault, "name", fault)
                raise InputError(f"fault {name!r} of model {model.name} {cause}")

    def _flaw(self, fault: Fault) -> str | None:
        """A constant or a branch would be taken silently for one lane of many, so it is tried."""
        if not isinstance(fault, Fault):
            return "is not a Fault"
        if not 0 <= fault.start <= fault.stop <= len(self.circuit.gates):
            return (
                f"must have 0 <= start <= stop <= {len(self.circuit.gates)}, "
                f"not {fault.start} and {fault.stop}"
            )
        try:
            probed_disturbance(self.signals, fault, Probes(self.signals.netlist))
        except IndexError:
            return f"must keep to the wires 0 to {self.circuit.width - 1}"
        except (TypeError, AttributeError):
            return (
                "must change the state with & | ^ ~ alone, with no constants and no branches; "
                "write x ^ x for 0, and ~(x ^ x) for 1"
            )
        return None

    def fault(self, index: int) -> Fault:
        return self._faults[index]
