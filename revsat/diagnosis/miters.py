"""Two faulty copies of a circuit side by side, and the literal that says that they differ."""

from revsat.faults.fault import Fault
from revsat.faults.problem import Problem
from revsat.faults.propagation import probed_disturbance
from revsat.logic.cubes import FALSE
from revsat.logic.netlist import Probe, Probes
from revsat.logic.signals import Signals


def states_differ(signals: Signals, a: Fault, b: Fault, probes: Probes) -> int:
    """Just past the later fault. The gates after it keep any difference, so they are left out."""
    position = max(a.stop, b.stop)
    one, other = (_faulty_wires(signals, fault, position, probes) for fault in (a, b))
    good = {wire: signals.literal(position, wire) for wire in sorted(one.keys() | other.keys())}
    return probes.any(probes.xor(one.get(w, g), other.get(w, g)) for w, g in good.items())


def _faulty_wires(signals: Signals, fault: Fault, position: int, probes: Probes) -> dict[int, int]:
    """The literals at a later position of the wires that the fault may have changed."""
    faulty = {
        wire: probes.xor(signals.literal(fault.stop, wire), delta)
        for wire, delta in probed_disturbance(signals, fault, probes).items()
    }
    for index in range(fault.stop, position) if faulty else ():
        gate = signals.circuit.gates[index]
        if not faulty.keys().isdisjoint(gate.wires):
            pins = dict(zip(gate.wires, signals.pins[index], strict=True))
            state = {wire: Probe(probes, faulty.get(wire, good)) for wire, good in pins.items()}
            gate.apply(state)
            for wire, bit in state.items():
                if wire in faulty or bit.literal != signals.literal(index + 1, wire):
                    faulty[wire] = bit.literal
    return faulty


def responses_differ(problem: Problem, a: Fault, b: Fault, probes: Probes) -> int:
    """At an output that is observed."""
    one, other = (problem.miter.errors(fault, probes) for fault in (a, b))
    wires = sorted(one.keys() | other.keys())
    return probes.any(probes.xor(one.get(w, FALSE), other.get(w, FALSE)) for w in wires)
