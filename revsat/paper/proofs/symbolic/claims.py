"""What a statement hands to the prover: claims to prove, and false twins to refute."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from typing import TypeAlias

import z3

from revsat.errors import counted
from revsat.paper.bounds import Sizes
from revsat.paper.proofs.results import Counterexample
from revsat.paper.proofs.symbolic.faulty_copies import Bench
from revsat.paper.proofs.symbolic.terms import (
    TABLE_PINS,
    Solution,
    Term,
    UnknownCircuit,
    all_of,
    number,
    total,
    unknown_circuit,
)


@dataclass(frozen=True, eq=False)
class Claim:
    """The premises can hold, and then so does the conclusion. Claims of one scope form a part."""

    scope: str
    premises: Sequence[Term]
    conclusion: Term
    example: Callable[[Solution], Counterexample] | None = None


@dataclass(frozen=True, eq=False)
class Twin:
    """A claim that is false on purpose, worded in its `scope`.

    `replay` establishes on the simulator that the counterexample breaks it, and says how.
    """

    claim: Claim
    replay: Callable[[Counterexample], str]


Claims: TypeAlias = Iterator[Claim | Twin]

GATE_KINDS = {"N": "NOT", "C": "CNOT", "NCT": "NCT", "U": "arbitrary reversible"}


@dataclass(frozen=True)
class Size:
    """How far the claims about bounded circuits reach."""

    wires: int
    gates: int

    def libraries(self) -> Iterator[tuple[str, int]]:
        """Each with its number of gates: an unknown permutation costs far more than an NCT gate."""
        yield "NCT", self.gates
        yield "U", max(1, self.gates // 2)

    def circuits(self) -> Iterator[tuple[str, UnknownCircuit]]:
        for library, gates in self.libraries():
            yield self.words(library, gates), unknown_circuit(library, self.wires, gates)

    def words(self, library: str, gates: int) -> str:
        kind = GATE_KINDS[library]
        narrow = (
            f" of up to {TABLE_PINS} pins" if library == "U" and self.wires > TABLE_PINS else ""
        )
        wires = counted(self.wires, "wire")
        return f"all circuits of {wires} and up to {counted(gates, f'{kind} gate')}{narrow}"


def gate_sizes(gates: int, widest: int) -> Iterator[Sizes]:
    """Every way to have up to so many gates of up to so many pins."""
    for chosen in combinations_with_replacement(range(widest + 1), gates):
        yield Counter(pins for pins in chosen if pins)


def bound_of(circuit: UnknownCircuit, bound: Callable[[Sizes], int]) -> Term:
    """The real bound, evaluated for each mix of gate sizes that the circuit may have."""
    widest = min(circuit.width, TABLE_PINS)
    counts = {
        pins: total((gate.sized(pins), 1) for gate in circuit.gates)
        for pins in range(1, widest + 1)
    }
    result = number(0)
    for sizes in gate_sizes(len(circuit.gates), widest):
        fits = all_of(count == sizes.get(pins, 0) for pins, count in counts.items())
        result = z3.If(fits, number(bound(sizes)), result)
    return result


def no_set_of(vectors: int, bench: Bench) -> Term:
    """That no set of so many vectors is complete, with every such set spelled out."""
    tests = bench.unknown_set()
    complete = bench.excites(tests)
    sets = (sum(1 << i for i in chosen) for chosen in combinations(range(tests.size()), vectors))
    return all_of(
        z3.Not(z3.substitute(complete, (tests, z3.BitVecVal(s, tests.size())))) for s in sets
    )
