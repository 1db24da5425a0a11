"""A measured circuit for a format that has reversible gates alone."""

from revsat.circuit import Circuit, Fredkin, Gate, MeasuredCircuit, Toffoli
from revsat.circuit.measured import Op
from revsat.errors import InputError


def unmeasured(circuit: MeasuredCircuit, format: str) -> Circuit:
    """The same gates, if it has nothing else but resets of ancillas that are not yet in use."""
    gates: list[Gate] = []
    unused = {wire for wire, value in enumerate(circuit.constants) if value == 0}
    for position, (op, targets, controls, negative, condition, _) in enumerate(
        circuit.instructions()
    ):
        if op is Op.RESET and targets[0] in unused:
            continue
        if op not in (Op.FLIP, Op.SWAP) or condition is not None or min((*controls, 0)) < 0:
            cause = (
                f"{format} cannot hold a measurement, a reset, a phase or a classical bit; "
                "choose the format qasm3 or kmx"
            )
            raise InputError(cause, circuit.name, int(circuit.lines[position]))
        unused.difference_update(targets)
        if op is Op.FLIP:
            gates.append(Toffoli(controls, targets[0], negative))
        else:
            gates.append(Fredkin(controls, targets, negative))
    return Circuit(
        circuit.wires,
        gates,
        constants=circuit.constants,
        garbage=circuit.garbage,
        name=circuit.name,
    )
