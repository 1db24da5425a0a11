"""A measured circuit and its faults, as the portfolio asks for them.

Run the good and the faulty circuit on the same outcomes. Once the fault is excited they differ, and
a gate keeps a difference. Only an HMR or a reset can clear the last wire that differs, and it then
adds its fresh outcome to the difference of the phases. So to one who sees every qubit and the
phase, an excited fault shows with a chance of at least 1/2, and any other never shows. A vector
*detects* a fault if some outcomes excite it.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from revsat.circuit.measured import MeasuredCircuit
from revsat.engines.shots.tables import Floats
from revsat.errors import InputError
from revsat.expressions import Assumptions
from revsat.faults.assuming import AssumedInputs
from revsat.faults.fault import Fault
from revsat.faults.targets import Targets
from revsat.logic.bits import Indices, Words, bits_of, packed
from revsat.logic.cubes import TRUE, Cubes
from revsat.logic.netlist import Probes
from revsat.logic.trace import Trace
from revsat.measured.excitations import Excitations, simulated
from revsat.measured.mixed import Mixed
from revsat.measured.outcomes import without_true
from revsat.threads import now


class MeasuredProblem(Targets):
    """Its netlist and cubes read the inputs alone. For a mixed fault the cube is only necessary."""

    def __init__(
        self, circuit: MeasuredCircuit, models: Sequence[str], assumptions: Assumptions
    ) -> None:
        self.circuit, self.models, self.assumptions = circuit, tuple(models), assumptions
        begun = now()
        given = self.excitations = Excitations(circuit, models, assumptions)
        self.seconds = now() - begun
        """That compiling took, by which other passes over the circuit can be foreseen."""
        self.faults, self.mixed = given.faults, Mixed(given)
        self.name, self.count, self.inputs = (
            circuit.name,
            given.faults.count,
            AssumedInputs(assumptions),
        )
        self.netlist, self._cubes = given.netlist, given.cubes
        self._renamed = np.arange(len(given.netlist), dtype=np.int32)
        if given.mixed.any():
            steady = np.flatnonzero(~given.drawn)
            self.netlist, self._renamed = given.netlist.only(steady, given.netlist.width + 1)
            literals = np.where(given.drawn[given.cubes.literals >> 1], TRUE, given.cubes.literals)
            self._cubes = without_true(Cubes(given.cubes.starts, literals)).renamed(self._renamed)
        self._allowed = 2 * int(self._renamed[given.allowed >> 1]) + (given.allowed & 1)

    def fault(self, index: int) -> Fault:
        return self.faults.fault(index)

    def names(self, indices: Indices) -> tuple[str, ...]:
        return self.faults.names(indices)

    def allowed(
        self, vectors: Sequence[str], file: str | None = None, lines: Sequence[int] = ()
    ) -> tuple[str, ...]:
        """The vectors, once each is known to obey the constants and the assumptions."""
        held = self.assumptions.held
        for index, wire in np.argwhere(bits_of(vectors, len(held)) == 1 - held)[:1].tolist():
            raise InputError(
                f"vector {index + 1} sets wire {self.circuit.wires[wire]} to {1 - held[wire]}, "
                f"but it is held at {held[wire]}; correct the vector",
                file,
                lines[index] if lines else None,
            )
        self.assumptions.require(vectors, file, lines)
        return tuple(vectors)

    def seen(self, outputs: Sequence[str]) -> list[str]:
        """Every output is observed."""
        return list(outputs)

    def listed(self) -> tuple[Cubes, Indices]:
        cubes = self._cubes
        if self._allowed != TRUE:
            literals = np.insert(cubes.literals, cubes.starts[1:], self._allowed)
            cubes = without_true(Cubes.sized(cubes.lengths + 1, literals))
        return cubes, np.arange(self.count)

    def likely(self) -> Indices:
        return np.flatnonzero(self.excitations.mixed)

    def condition(self, index: int, probes: Probes) -> list[int]:
        cube = [*self._cubes[index], self._allowed]
        if self.excitations.mixed[index]:
            cube.append(self.mixed.for_some_outcomes(index, probes, self._renamed))
        return [literal for literal in dict.fromkeys(cube) if literal != TRUE] or [TRUE]

    def trace(self, vectors: Sequence[str]) -> Trace:
        return _Trace(self.netlist, vectors)

    def outputs(self, trace: Trace) -> list[str]:
        return self.circuit.run(trace.vectors)

    def may_detect(self, indices: Indices, trace: Trace) -> Words:
        """The lanes whose inputs do their part."""
        rows = self._cubes.met(trace.words, indices)
        rows &= trace.trimmed(trace.rows(np.array([self._allowed])))
        return rows

    def detections(self, indices: Indices, trace: Trace) -> Words:
        rows = self.may_detect(indices, trace)
        mixed = np.flatnonzero(self.excitations.mixed[indices])
        if len(mixed := mixed[rows[mixed].any(axis=1)]):
            rows[mixed] &= packed(self.mixed_chances(indices[mixed], trace.vectors) > 0)
        return rows

    @cached_property
    def chances(self) -> Floats:
        """For each fault that is not mixed, the least chance that a shot which detects it shows it.

        For a mixed one, the same once it is excited.
        """
        erasable = self.faults.erasable(np.arange(self.count))
        chances: Floats = np.where(erasable, 0.5, 1) * self.excitations.chances.astype(float)
        return chances

    def mixed_chances(self, indices: Indices, vectors: Sequence[str]) -> Floats:
        """That one shot shows each of these mixed faults, faults by vectors."""
        excited = self.mixed.chances(indices, bits_of(vectors, self.circuit.width))
        return excited * self.chances[indices, None]


class _Trace(Trace):
    @cached_property
    def words(self) -> Words:
        return simulated(self.netlist, bits_of(self.vectors, self.netlist.width))
