"""What a statement hands to the prover: claims to prove, and false twins to refute."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement
from typing import TypeAlias

import z3

from revsat.circuit import Circuit
from revsat.circuit.vectors import every_assignment, sliced, unsliced
from revsat.errors import counted
from revsat.paper.bounds import Sizes
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import (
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
    """The premises can hold, and then so does the conclusion. Claims of one scope form a part.

    A claim for any depth has no circuit to replay, so a `twin` of its own guards it: the same
    query with one thing changed, which must be false. The twin's `scope` says what.
    """

    scope: str
    premises: Sequence[Term]
    conclusion: Term
    example: Callable[[Solution], Counterexample] | None = None
    twin: "Claim | None" = None

    def denial(self) -> list[Term]:
        return [*self.premises, z3.Not(self.conclusion)]

    def needing(self, premise: Term, what: str) -> "Claim":
        """With one more premise, and for a twin the claim as it is without that."""
        twin = replace(self, scope=f"without {what}")
        return replace(self, premises=[*self.premises, premise], twin=twin)

    def but_not(self, conclusion: Term, change: str) -> "Claim":
        """With the twin that this other conclusion follows too."""
        return replace(self, twin=Claim(change, self.premises, conclusion))


@dataclass(frozen=True, eq=False)
class Twin:
    """A claim that is false on purpose, worded in its `scope`.

    `replay` establishes on the simulator that the counterexample breaks it, and says how.
    """

    claim: Claim
    replay: Callable[[Counterexample], str]


Claims: TypeAlias = Iterator[Claim | Twin]

GATE_KINDS = {
    "N": "NOT",
    "C": "CNOT",
    "NCT": "NCT",
    "U": "arbitrary reversible",
    "mixed": "Toffoli, Fredkin or Peres",
}

EXCITATION = {"stuck-at": "Proposition 1", "cell": "Proposition 6"}
"""What a claim takes as given when it says `Bench.excites` for "is complete"."""

_LISTED_WIRES, _LISTED_GATES = 3, 2  # 157 NCT circuits; one more gate makes 1,885


@dataclass(frozen=True)
class Size:
    """How far the claims about bounded circuits reach."""

    wires: int
    gates: int

    def libraries(self) -> Iterator[tuple[str, int]]:
        """Each with its number of gates: an unknown permutation costs far more than an NCT gate."""
        yield "NCT", self.gates
        yield "U", max(1, self.gates // 2)

    def circuits(self, given: str = "") -> Iterator[tuple[str, UnknownCircuit]]:
        for library, gates in self.libraries():
            words = self.words(library, gates) + (given and f", given {given}")
            yield words, unknown_circuit(library, self.wires, gates)

    def listed(self, code: str) -> Iterator[tuple[str, UnknownCircuit]]:
        """Circuits few enough to run `code` on each, as `UnknownCircuit.tabulated` does."""
        few = Size(min(self.wires, _LISTED_WIRES), min(self.gates, _LISTED_GATES))
        for library, gates in (("NCT", few.gates), ("mixed", 1)):
            words = f"{code} on {few.words(library, gates)}"
            yield words, unknown_circuit(library, few.wires, gates)

    def words(self, library: str, gates: int) -> str:
        kind = GATE_KINDS[library]
        narrow = (
            f" of up to {TABLE_PINS} pins" if library == "U" and self.wires > TABLE_PINS else ""
        )
        wires = counted(self.wires, "wire")
        return f"all circuits of {wires} and up to {counted(gates, f'{kind} gate')}{narrow}"


def about(words: str, circuit: UnknownCircuit, conclusion: Term) -> Claim:
    """A claim whose counterexample is a circuit alone."""
    return Claim(words, [circuit.valid], conclusion, lambda s: Counterexample(circuit.found(s), ()))


def outputs_of(circuit: Circuit, backwards: bool = False) -> list[int]:
    """What `Circuit.run` makes of `every_input`."""
    inputs = unsliced(every_assignment(circuit.width), 1 << circuit.width)
    return sliced(circuit.run(inputs, backwards=backwards), circuit.width)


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
