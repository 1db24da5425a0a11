"""Sets that detect the stuck-at faults of every circuit of a gate library (Proposition 5).

A set fails just when some circuit of the library holds a wire at one value under all its vectors.
CNOT gates (the C library) can put any parity of the inputs on a wire, and nothing else; so a set
is (C,n)-complete when no parity is constant on it. NCT and U circuits can gather any half of all
vectors on one side of a wire; so their sets need more than half, and any will do.
"""

from collections.abc import Iterable, Sequence

from revsat import limits
from revsat.circuit import Circuit, Toffoli
from revsat.circuit.vectors import checked, sliced
from revsat.errors import InputError
from revsat.faults.effects import stuck_at
from revsat.faults.fault import Fault
from revsat.paper.synthesis import gathering, ones

LIBRARIES = ("C", "NCT", "U")


def library_named(name: str) -> str:
    if not isinstance(name, str) or name.upper() not in LIBRARIES:
        raise InputError(f"there is no gate library {name!r}; choose C, NCT or U")
    return name.upper()


def bare_wires(wires: int) -> Circuit:
    """The circuit with no gates, which belongs to every library."""
    if not isinstance(wires, int) or not 1 <= wires <= limits.WIRES:
        raise InputError(f"a circuit has 1 to {limits.WIRES:,} wires, not {wires!r}")
    return Circuit(tuple(f"x{wire}" for wire in range(wires)))


def complete_set(library: str, wires: int) -> list[str]:
    """A smallest set that is complete for every circuit of the library on so many wires."""
    library, wires = library_named(library), bare_wires(wires).width
    size = wires + 1 if library == "C" else (1 << wires - 1) + 1
    if size * wires > limits.UNIVERSAL_BITS:
        which = (
            "the all-0 vector and each vector with a single 1"
            if library == "C"
            else f"any 2^{wires - 1} + 1 distinct vectors"
        )
        raise InputError(
            f"a set for {library} on {wires:,} wires is past the limit of "
            f"{limits.UNIVERSAL_BITS:,} bits; it consists of {which}"
        )
    numbers = [0, *(1 << bit for bit in reversed(range(wires)))] if library == "C" else range(size)
    return [f"{number:0{wires}b}" for number in numbers]


def shortfall(library: str, wires: int, vectors: Iterable[str]) -> str | None:
    """Why the vectors fail for some circuit of the library; None if they are (L,n)-complete."""
    library, distinct = library_named(library), _distinct(vectors, bare_wires(wires).width)
    if library != "C":
        if len(distinct) > 1 << wires - 1:
            return None
        return f"it takes 2^{wires - 1} + 1 distinct vectors, and the set has {len(distinct):,}"
    parity = _constant_parity(distinct, wires)
    if not parity:
        return None
    return f"{' xor '.join(f'x{wire}' for wire in parity)} is the same in every vector"


def defeating_circuit(library: str, wires: int, vectors: Iterable[str]) -> Circuit | None:
    """A circuit of the library with a stuck-at fault that the vectors miss; None if none exists.

    At any width it is a few CNOT gates if a parity is constant on the set, as one is on any set of
    at most `wires` vectors. Other sets may have up to `limits.DEFEATED_BITS` bits in all, which
    admits every set on up to 14 wires.
    """
    library, names = library_named(library), bare_wires(wires).wires
    distinct = _distinct(vectors, wires)
    if shortfall(library, wires, distinct) is None:
        return None
    if parity := _constant_parity(distinct, wires):
        gates = [Toffoli((wire,), parity[-1]) for wire in parity[:-1]]
    elif len(distinct) * wires <= limits.DEFEATED_BITS:
        gates = list(gathering(library, wires, distinct))
    else:
        raise InputError(
            f"the set fails for {library}, but a circuit that defeats it is built only for sets of "
            f"up to {limits.DEFEATED_BITS:,} bits, and this one has {len(distinct) * wires:,}"
        )
    circuit = Circuit(names, tuple(gates), name=f"defeating-{library}-{wires}")
    missed_fault(circuit, distinct)
    return circuit


def missed_fault(circuit: Circuit, vectors: Sequence[str]) -> Fault:
    """The output fault by which a defeating circuit escapes the vectors, found by simulation."""
    for wire, lanes in enumerate(sliced(circuit.run(vectors), circuit.width)):
        if lanes.bit_count() in (0, len(vectors)):
            return stuck_at(circuit, len(circuit.gates), wire, lanes & 1)
    raise AssertionError(f"every output of {circuit.name} takes both values")


def _distinct(vectors: Iterable[str], wires: int) -> list[str]:
    return sorted(set(checked(vectors, wires)))


def _constant_parity(vectors: Sequence[str], wires: int) -> list[int]:
    """Wires whose XOR is the same in all vectors, by Gaussian elimination; empty if none are."""
    basis = {len(vectors): ((1 << len(vectors)) - 1, 0)}  # by highest lane: lanes, and their wires
    for wire, lanes in enumerate(sliced(vectors, wires)):
        summed = 1 << wire
        while lanes and (known := basis.get(lanes.bit_length())):
            lanes, summed = lanes ^ known[0], summed ^ known[1]
        if not lanes:
            return ones(summed)
        basis[lanes.bit_length()] = lanes, summed
    return []
