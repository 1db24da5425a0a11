"""Two faulty copies of a circuit side by side, and the condition that they differ."""

from collections import ChainMap
from collections.abc import Mapping

from revsat.diagnosis.between import Between
from revsat.diagnosis.sums import Sum
from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.faults.propagation import disturbance
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.netlist import Probes


class Miters:
    """Adds to the `probes`. What it has built of one fault serves each of that fault's pairs."""

    def __init__(self, problem: Problem, between: Between, probes: Probes) -> None:
        self.probes, self._between, self._miter = probes, between, problem.miter
        self._signals, self._zero = problem.signals, Sum(problem.netlist, probes)
        # Faults are equal if their names are, so the effect is part of the key.
        self._disturbances: dict[tuple[Fault, object], dict[int, Sum]] = {}
        self._errors: dict[tuple[Fault, object], Mapping[int, int]] = {}

    def states_differ(self, a: Fault, b: Fault) -> list[int]:
        """A cube: the earlier fault's errors, carried up to the later one, are not that one's."""
        first, second = sorted((a, b), key=lambda fault: fault.stop)
        carried, later = dict(self._disturbance(first)), self._disturbance(second)
        for index in sorted(self._between.leading_to(later, first.stop, second.stop)):
            self._carry(carried, index)
        zero, probes = self._zero, self.probes
        sums = (carried.get(w, zero) ^ later.get(w, zero) for w in sorted({*carried, *later}))
        cubes = dict.fromkeys(difference.cube() for difference in sums if difference.cubes)
        shared = frozenset.intersection(*cubes) if cubes else frozenset()
        if shared in cubes:
            return sorted(shared) or [TRUE]
        return sorted(shared | {probes.any(probes.flip(FALSE, cube - shared) for cube in cubes)})

    def responses_differ(self, a: Fault, b: Fault) -> int:
        """The literal that says that they differ at an output that is observed."""
        for fault in a, b:
            if (fault, fault.effect) not in self._errors:
                self._errors[fault, fault.effect] = self._miter.errors(fault, self.probes)
        one, other, probes = self._errors[a, a.effect], self._errors[b, b.effect], self.probes
        wires = sorted({*one, *other})
        return probes.any(probes.xor(one.get(w, FALSE), other.get(w, FALSE)) for w in wires)

    def _disturbance(self, fault: Fault) -> dict[int, Sum]:
        if (key := (fault, fault.effect)) not in self._disturbances:
            errors = disturbance(self._signals, fault, self._zero.of)
            self._disturbances[key] = {w: error for w, error in errors.items() if error.cubes}
        return self._disturbances[key]

    def _carry(self, errors: dict[int, Sum], index: int) -> None:
        """Takes the errors past one gate."""
        signals, zero = self._signals, self._zero
        gate = signals.circuit.gates[index]
        if errors.keys().isdisjoint(gate.wires):
            return
        pins = zip(gate.wires, signals.pins[index], strict=True)
        written: dict[int, Sum] = {}
        gate.apply(ChainMap(written, {w: zero.of(good) ^ errors.get(w, zero) for w, good in pins}))
        for wire, value in written.items():
            errors[wire] = value ^ zero.of(signals.literal(index + 1, wire))
            if not errors[wire].cubes:
                del errors[wire]
