"""Wires of a measured circuit that look like ancillas, though nothing declares them."""

from random import Random

from revsat.circuit.measured import MeasuredCircuit, Op

_SHOTS = 64


def undeclared_ancillas(circuit: MeasuredCircuit) -> list[int]:
    """The free wires that the circuit clears, unless it is clean whatever they hold."""
    cleared = {each.targets[0] for each in circuit.distinct if each.op in (Op.HMR, Op.RESET)}
    free = sorted(wire for wire in cleared if wire >= 0 and circuit.constants[wire] is None)
    return free if free and not _seems_clean(circuit) else []


def _seems_clean(circuit: MeasuredCircuit) -> bool:
    """Shots that share their outcomes must share their phase."""
    draw = Random(0).getrandbits
    inputs = [draw(_SHOTS) if value is None else -value for value in circuit.constants]
    for outcomes in (lambda _: -1, lambda _: -draw(1)):
        shots = circuit.simulate(inputs, _SHOTS, outcomes)
        if shots.dirty or shots.turned(shots.phase(0)):
            return False
    return True
