"""The complete sets that Propositions 3 and 7 write down without any search.

They are far from minimal, and they need every input driven and every output observed.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from revsat import limits
from revsat.circuit import Circuit, Gate
from revsat.circuit.vectors import every_assignment, sliced, unsliced
from revsat.errors import InputError


def any_majority(circuit: Circuit) -> list[str]:
    """Proposition 3a, for stuck-at faults: any 2^(n-1) + 1 vectors, here the first ones."""
    return _first_vectors(circuit, "3a", (1 << circuit.width - 1) + 1)


def any_beyond_share(circuit: Circuit) -> list[str]:
    """Proposition 7a, for cell faults: fewer are left out than give a gate any one pattern."""
    widest = max((len(gate.wires) for gate in circuit.gates), default=0)
    return _first_vectors(circuit, "7a", (1 << circuit.width) - (1 << circuit.width - widest) + 1)


def by_levels(circuit: Circuit) -> list[str]:
    """Proposition 3b, for stuck-at faults: all 0, and what inverts its values at each level."""
    size = circuit.depth + 2
    _admit(circuit, "3b", size, steps_each=size * circuit.width)
    levels: list[list[Gate]] = [[] for _ in range(circuit.depth + 1)]
    for gate, level in zip(circuit.gates, circuit.levels, strict=True):
        levels[level].append(gate)
    every_wire = dict.fromkeys(range(circuit.width), 1)
    return _departures(circuit, size, (_Stage(gates, every_wire, 1) for gates in reversed(levels)))


def by_gates(circuit: Circuit) -> list[str]:
    """Proposition 7b, for cell faults: all 0, and a vector for each fault that it leaves open."""
    sizes = [len(gate.wires) for gate in circuit.gates]
    size = 1 + sum((1 << pins) - 1 for pins in sizes)
    _admit(circuit, "7b", size, steps_each=sum(sizes))

    def stages() -> Iterator[_Stage]:
        # A gate permutes its patterns, so all patterns at its outputs are all at its inputs.
        for gate in reversed(circuit.gates):
            nonzero = [lanes >> 1 for lanes in every_assignment(len(gate.wires))]
            flips = dict(zip(gate.wires, nonzero, strict=True))
            yield _Stage([gate], flips, (1 << len(gate.wires)) - 1)

    return _departures(circuit, size, stages())


class _Stage(NamedTuple):
    """At the outputs of `gates`, `size` vectors differ from all-0's run by `flips`, bit-sliced."""

    gates: Sequence[Gate]
    flips: Mapping[int, int]
    size: int


def _departures(circuit: Circuit, size: int, stages: Iterable[_Stage]) -> list[str]:
    """The all-0 vector and those of the stages, which come last first, without repeats.

    One backward pass serves them all: a lane follows the all-0 vector until its stage is reached.
    """
    state = [-bit for bit in sliced(circuit.run(["0" * circuit.width]), circuit.width)]
    lane = size
    for gates, flips, count in stages:
        lane -= count
        for wire, lanes in flips.items():
            state[wire] ^= lanes << lane
        for gate in gates:
            gate.inverse().apply(state)
    return list(dict.fromkeys(unsliced(state, size)))


def _first_vectors(circuit: Circuit, proposition: str, size: int) -> list[str]:
    _admit(circuit, proposition, size)
    return [f"{number:0{circuit.width}b}" for number in range(size)]


def _admit(circuit: Circuit, proposition: str, size: int, steps_each: int = 0) -> None:
    if size * circuit.width > limits.CONSTRUCTED_BITS:
        excess = f"{limits.CONSTRUCTED_BITS:,} bits to write out"
    elif size * steps_each > limits.CONSTRUCTED_STEPS:
        excess = f"{limits.CONSTRUCTED_STEPS:,} steps to work out"
    else:
        return
    count = f"{size:,}" if size < 1 << 40 else f"at least 2^{size.bit_length() - 1}"
    raise InputError(
        f"Proposition {proposition} takes {count} vectors here, over the limit of {excess}; "
        "the method auto finds a far smaller set",
        circuit.name,
    )


CONSTRUCTIONS = {"stuck-at": by_levels, "cell": by_gates}
"""For the method `levels`: the paper has one for each of its two models."""
