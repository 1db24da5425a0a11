"""Two faulty copies of a circuit side by side, and the condition that they differ."""

from collections import ChainMap
from collections.abc import Iterable

from revsat.diagnosis.sums import Sum
from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.faults.propagation import disturbance
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.netlist import Probes
from revsat.logic.signals import Signals


def states_differ(signals: Signals, a: Fault, b: Fault, probes: Probes) -> list[int]:
    """A cube: the earlier fault's errors, carried up to the later fault, are not that one's.

    The gates after that keep any difference, so they are left out.
    """
    zero = Sum(signals.netlist, probes)
    first, second = sorted((a, b), key=lambda fault: fault.stop)
    carried, later = (_nonzero(disturbance(signals, f, zero.of)) for f in (first, second))
    for index in gates_before(signals, later, first.stop, second.stop):
        gate = signals.circuit.gates[index]
        if not carried.keys().isdisjoint(gate.wires):
            pins = zip(gate.wires, signals.pins[index], strict=True)
            before = {wire: zero.of(good) ^ carried.get(wire, zero) for wire, good in pins}
            written: dict[int, Sum] = {}
            gate.apply(ChainMap(written, before))
            for wire, value in written.items():
                carried[wire] = value ^ zero.of(signals.literal(index + 1, wire))
                if not carried[wire].cubes:
                    del carried[wire]
    wires = sorted(carried.keys() | later.keys())
    differences = _nonzero({w: carried.get(w, zero) ^ later.get(w, zero) for w in wires})
    cubes = dict.fromkeys(difference.cube() for difference in differences.values())
    shared = frozenset.intersection(*cubes) if cubes else frozenset()
    if shared in cubes:
        return sorted(shared) or [TRUE]
    return sorted(shared | {probes.any(probes.flip(FALSE, cube - shared) for cube in cubes)})


def _nonzero(errors: dict[int, Sum]) -> dict[int, Sum]:
    return {wire: error for wire, error in errors.items() if error.cubes}


def gates_before(signals: Signals, wires: Iterable[int], start: int, stop: int) -> list[int]:
    """The gates in a range that lead up to these wires. The others could as well come later."""
    reached, gates = set(wires), []
    for index in range(stop - 1, start - 1, -1):
        pins = signals.circuit.gates[index].wires
        if not reached.isdisjoint(pins):
            reached.update(pins)
            gates.append(index)
    return gates[::-1]


def responses_differ(problem: Problem, a: Fault, b: Fault, probes: Probes) -> int:
    """At an output that is observed."""
    one, other = (problem.miter.errors(fault, probes) for fault in (a, b))
    wires = sorted(one.keys() | other.keys())
    return probes.any(probes.xor(one.get(w, FALSE), other.get(w, FALSE)) for w in wires)
