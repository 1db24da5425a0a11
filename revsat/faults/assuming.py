"""Test generation under `--assume`: a fault counts as detected only by an allowed vector.

The assumptions become one more signal, which every fault's cube requires. So a fault is untestable
if no allowed vector detects it, and a bound speaks of sets of allowed vectors. Inputs that the
assumptions fix are held, which often leaves few enough for a table.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from revsat.faults.targets import Targets, Wrapper
from revsat.logic.bits import Bits, Indices
from revsat.logic.cubes import TRUE, Cubes
from revsat.logic.inputs import FREE, Inputs, random_vectors, variations
from revsat.logic.netlist import Probes
from revsat.logic.task import Task

if TYPE_CHECKING:
    from revsat.expressions import Assumptions


class AssumedInputs(Inputs):
    def __init__(self, assumptions: "Assumptions") -> None:
        super().__init__(assumptions.fixed)
        self._assumptions = assumptions

    def allowed(self, vectors: Bits) -> Bits:
        kept: Bits = vectors[self._assumptions.allows(vectors)]
        return kept

    def uniform(self, count: int, rng: np.random.Generator) -> Bits:
        return self._assumptions.uniform(count, rng)

    def random(self, count: int, rng: np.random.Generator) -> Bits:
        return self._assumptions.near(random_vectors(self.held, count, rng), rng)

    def near(self, vectors: Bits, count: int, rng: np.random.Generator) -> Bits:
        return self._assumptions.near(variations(vectors, self.held, count, rng), rng)


class Assuming(Wrapper):
    """Fault simulation stays as it is, since only allowed vectors reach it."""

    def __init__(self, inner: Targets, assumptions: "Assumptions") -> None:
        super().__init__(inner)
        self.inputs, probes = AssumedInputs(assumptions), Probes(inner.netlist)
        held = enumerate(self.inputs.held.tolist(), 1)
        inputs = [2 * signal if bit == FREE else bit for signal, bit in held]
        self._allowed = assumptions.literal(probes, inputs)
        if self._allowed != TRUE:
            self.netlist = probes.netlist()

    def listed(self) -> tuple[Cubes, Indices]:
        cubes, faults = self.inner.listed()
        return self._restricted(cubes), faults

    def condition(self, index: int, probes: Probes) -> list[int]:
        return self._restricted(Cubes.of([self.inner.condition(index, probes)]))[0]

    def exact_task(self, indices: Indices, probes: Probes | None = None) -> Task:
        task = super().exact_task(indices, probes)
        return replace(task, cubes=self._restricted(task.cubes), held=self.inputs.held)

    def _restricted(self, cubes: Cubes) -> Cubes:
        """The signal may be one of the circuit's, and no cube should have it twice."""
        if self._allowed == TRUE or not len(cubes):
            return cubes
        lacking = ~np.logical_or.reduceat(cubes.literals == self._allowed, cubes.starts[:-1])
        literals = np.insert(cubes.literals, cubes.starts[1:][lacking], self._allowed)
        return Cubes.sized(cubes.lengths + lacking, literals)
