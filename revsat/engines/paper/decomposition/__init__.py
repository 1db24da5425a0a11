"""The paper's circuit decomposition: an exact ILP for each narrow sub-circuit in turn.

It is quick on long circuits, at any width. It proves no bound, and its sets are larger than those
of the search, for a vector once chosen is never revised. It needs every input driven and every
output observed.

    partition   step 1: the sub-circuits
    program     steps 3 to 5: the ILP of one sub-circuit
    merging     steps 6, 7 and 9: vectors with don't-cares, and how they take in a solution
"""

import numpy as np

from revsat import limits
from revsat.circuit import Circuit
from revsat.engines.paper.decomposition.merging import PartialSet
from revsat.engines.paper.decomposition.partition import partition
from revsat.engines.paper.decomposition.program import needed_patterns
from revsat.errors import InputError

__all__ = ["decompose"]


def decompose(circuit: Circuit, model: str, max_wires: int = 8, seed: int = 0) -> list[str]:
    """A complete set for stuck-at or cell faults, not yet compacted.

    The seed chooses among an ILP's equally good solutions.
    """
    if not isinstance(max_wires, int) or not 1 <= max_wires <= limits.SUBCIRCUIT_WIRES:
        raise InputError(
            f"a sub-circuit may have 1 to {limits.SUBCIRCUIT_WIRES} wires, not {max_wires!r}, "
            "as its ILP has a variable for each input vector"
        )
    rng = np.random.default_rng(abs(seed))
    tests = PartialSet(circuit.width)
    for part in partition(circuit, model, max_wires):
        if part.tested:
            needed = needed_patterns(part, model, tests.seen_on(part.wires), rng)
            if len(needed):
                tests.merge(part.wires, needed)
        tests.apply(part.gates)
    return list(dict.fromkeys(circuit.run(tests.filled(), backwards=True)))
