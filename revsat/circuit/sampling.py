"""Random circuits, drawn as in the paper."""

import random
from numbers import Integral

from revsat import limits
from revsat.circuit.circuit import Circuit
from revsat.circuit.gates import Toffoli
from revsat.errors import InputError


def random_circuit(wires: int, gates: int, seed: int = 0) -> Circuit:
    """Gates drawn uniformly from every distinct NOT, CNOT and Toffoli, so Toffolis dominate."""
    for what, number in (("wires", wires), ("gates", gates), ("seed", seed)):
        if not isinstance(number, Integral):
            raise InputError(f"{what} must be a whole number, not {number!r:.80}")
    wires, gates, seed = int(wires), int(gates), int(seed)
    if not 1 <= wires <= limits.WIRES:
        raise InputError(f"a circuit has 1 to {limits.WIRES:,} wires, not {wires:,}")
    if not 0 <= gates <= limits.GATES:
        raise InputError(f"a circuit has 0 to {limits.GATES:,} gates, not {gates:,}")
    rng = random.Random(seed)
    distinct = [wires, wires * (wires - 1), wires * (wires - 1) * (wires - 2) // 2]
    drawn = []
    for pins in rng.choices([1, 2, 3], weights=distinct, k=gates):
        *controls, target = rng.sample(range(wires), pins)
        drawn.append(Toffoli(tuple(sorted(controls)), target))
    names = tuple(f"x{wire}" for wire in range(wires))
    return Circuit(names, tuple(drawn), name=f"nct-{wires}x{gates}-seed{seed}")
