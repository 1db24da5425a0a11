"""The paper's levels: the inputs are at level 0, and a gate's outputs one above its inputs."""

from collections.abc import Iterable

from revsat.circuit.gates import Gate


def gate_levels(gates: Iterable[Gate], width: int) -> tuple[int, ...]:
    """The level of each gate's outputs."""
    reached = [0] * width
    levels = []
    for gate in gates:
        wires = gate.wires
        level = 1 + max([reached[wire] for wire in wires])
        for wire in wires:
            reached[wire] = level
        levels.append(level)
    return tuple(levels)
