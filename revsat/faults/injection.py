"""Real fault injection, one vector and one gate at a time: slow, and meant to be obviously right.

It assumes neither controllability nor observability, which makes it the oracle for all the rest.
"""

from collections.abc import Iterable

from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.faults.fault import Fault


def faulty_output(circuit: Circuit, faults: Iterable[Fault], vector: str) -> str:
    """The circuit's output with all of `faults` present at once."""
    state = [int(bit) for bit in vector]
    position = 0
    for fault in sorted(faults, key=lambda fault: (fault.start, fault.stop)):
        if fault.start < position:
            raise InputError(f"'{fault.name}' lies in gates that another of the faults replaces")
        for gate in circuit.gates[position : fault.start]:
            gate.apply(state)
        fault.effect(state)
        position = fault.stop
    for gate in circuit.gates[position:]:
        gate.apply(state)
    return "".join(str(value & 1) for value in state)
