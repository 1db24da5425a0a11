"""A circuit, its fault models, and what a tester may drive and observe."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from revsat.circuit import Circuit
from revsat.circuit.vectors import checked
from revsat.errors import InputError
from revsat.faults.assuming import Assuming
from revsat.faults.fault import Fault
from revsat.faults.models.by_name import Models, records, refuse
from revsat.faults.propagation import Miter
from revsat.faults.simulators import AllObserved, SomeObserved
from revsat.faults.targets import Targets, Wrapper
from revsat.faults.universe import Faults as Faults
from revsat.faults.universe import Universe
from revsat.logic.bits import Indices, bits_of
from revsat.logic.inputs import Inputs, held_inputs
from revsat.logic.signals import Signals

if TYPE_CHECKING:
    from revsat.expressions import Assumptions


class Problem(Wrapper):
    """It chooses the fault simulator, and speaks of wires and of faults by name.

    With `each_answer`, or any `unobserved` output, each wrong answer of a cell is its own fault.
    """

    def __init__(
        self,
        circuit: Circuit,
        models: Models = "stuck-at",
        hold_constants: bool = False,
        ignore_garbage: bool = False,
        each_answer: bool = False,
        assumptions: "Assumptions | None" = None,
    ) -> None:
        self.circuit, self.records = circuit, records(models)
        self.models = tuple(record.name for record in self.records)
        self.hold_constants, self.ignore_garbage = hold_constants, ignore_garbage
        constants = enumerate(circuit.constants if hold_constants else ())
        self.held = {wire: int(value) for wire, value in constants if value is not None}
        self.unobserved = {w for w in range(circuit.width) if ignore_garbage and circuit.garbage[w]}
        self.observed = [wire for wire in range(circuit.width) if wire not in self.unobserved]
        if self.unobserved:
            refuse(self.records, "--ignore-garbage", circuit.name)
        self.signals, apart = Signals(circuit), each_answer or bool(self.unobserved)
        self.universe = Universe([record.listed(self.signals, apart) for record in self.records])
        self.lists, self.offsets = self.universe.lists, self.universe.offsets
        self.miter = Miter(self.signals, self.observed)
        given = self.signals, self.universe, Inputs(held_inputs(self.held, circuit.width))
        simulator = SomeObserved(*given, self.miter) if self.unobserved else AllObserved(*given)
        self.assumptions = assumptions
        self.restricted = bool(self.held or self.unobserved or assumptions)
        super().__init__(Assuming(simulator, assumptions) if assumptions else simulator)

    def excitation(self) -> Targets:
        """The same faults and allowed vectors, with every output observed."""
        observed = AllObserved(self.signals, self.universe, self.inputs)
        return Assuming(observed, self.assumptions) if self.assumptions else observed

    @cached_property
    def responder(self) -> SomeObserved:
        """The simulator that tells which outputs are wrong, even if all are observed."""
        return SomeObserved(self.signals, self.universe, self.inputs, self.miter)

    def fault(self, index: int) -> Fault:
        return self.universe.fault(index)

    def names(self, indices: Indices) -> tuple[str, ...]:
        return self.universe.names(indices)

    def input_bridges(self) -> Indices:
        found = (part.input_bridges(self.inputs.free) + offset for part, offset in self.universe)
        return max(found, key=len)

    def doubtful(self, indices: Indices) -> Indices:
        """Those of these faults that may be untestable."""
        if self.restricted:
            return indices
        shares = self.universe.shares(indices)
        return np.concatenate([part.doubtful(indices[own] - at) + at for part, at, own in shares])

    def allowed(
        self, vectors: Iterable[str], file: str | None = None, lines: Sequence[int] = ()
    ) -> tuple[str, ...]:
        """The vectors, once each is known to fit the circuit and be allowed."""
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
        if self.assumptions:
            self.assumptions.require(vectors, file, lines)
        return vectors

    def seen(self, outputs: Sequence[str]) -> list[str]:
        """The outputs as a tester sees them: X where they are not observed."""
        if not self.unobserved:
            return list(outputs)
        hidden = self.circuit.garbage
        return [
            "".join("X" if x else bit for bit, x in zip(output, hidden, strict=True))
            for output in outputs
        ]
