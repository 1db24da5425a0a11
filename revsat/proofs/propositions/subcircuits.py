"""The three facts on minimal sets: of a sub-circuit, of a concatenation, and on disjoint wires.

Each says that a set of some size exists. So each claim builds that set from the ones it is given.
"""

from itertools import combinations, permutations

import z3

from revsat.circuit import Circuit
from revsat.proofs.propositions import any_size
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import (
    EXCITATION,
    Claim,
    Claims,
    Size,
    Twin,
    about,
    no_set_of,
    outputs_of,
)
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import (
    every_input,
    same,
    size,
    unknown_circuit,
    unknown_state,
)

_GIVEN = EXCITATION["stuck-at"]


def subcircuit(scope: Size) -> Claims:
    """The states of a complete set at the sub-circuit's inputs are complete for it."""
    for words, circuit in scope.circuits(_GIVEN):
        whole = Bench(circuit)
        tests = whole.unknown_set()
        premises = [circuit.valid, whole.excites(tests)]
        for start, stop in combinations(range(len(circuit.gates) + 1), 2):
            part = Bench(circuit.subcircuit(start, stop), given=whole.levels[start])
            yield Claim(words, premises, part.excites(tests), whole.example(tests, []))
    yield from any_size.subcircuit()
    yield _no_more_than_either(
        "A circuit needs no more vectors than its first gate.", 3, gates=(1, 1), first_only=True
    )


def concatenation(scope: Size) -> Claims:
    """A set for the first circuit, with the inputs that lead to a set for the second."""
    for library, gates in scope.libraries():
        first = Bench(unknown_circuit(library, scope.wires, gates, "one"))
        second = Bench(unknown_circuit(library, scope.wires, gates, "two"), given=first.states[-1])
        whole = Bench(first.circuit + second.circuit)
        ones, twos = first.unknown_set("one.tests"), second.unknown_set("two.tests")
        yield Claim(
            f"{_pairs(scope, library, gates)} and controllability",
            [whole.circuit.valid, first.excites(ones), second.excites(twos)],
            whole.excites(ones | twos),
            whole.example(ones | twos),
        )
    cut = "`+` of two parts, with their wires in any order,"
    # Only where each part has two gates can their order go wrong.
    longer = f"{cut} on {Size(2, 4).words('C', 4)}", unknown_circuit("C", 2, 4)
    for words, circuit in [*scope.listed(cut), longer]:
        inputs = every_input(circuit.width)
        joined = circuit.tabulated(_rejoined, 2 * len(inputs), inputs[0].size())
        yield about(words, circuit, same(joined, 2 * circuit.run(inputs)))
    yield from any_size.concatenation()
    yield _no_more_than_either(
        "A concatenation needs no more vectors than the larger of its parts' sets.", 3, gates=(2, 1)
    )


def _rejoined(circuit: Circuit) -> list[int]:
    """The least and the greatest outputs of the sums that the circuit's two halves can make.

    The second half lists its wires in every order. Either half may lack wires that it leaves alone.
    """
    names, middle, found = circuit.wires, (len(circuit.gates) + 1) // 2, []
    halves = circuit.gates[:middle], circuit.gates[middle:]
    used = [{wire for gate in half for wire in gate.wires} or {0} for half in halves]
    for order in permutations(range(circuit.width)):
        shared = [wire for wire in order if wire in used[1] or wire > max(used[0])]
        for kept, wires in (circuit.width, order), (max(used[0]) + 1, shared):
            places = {wire: place for place, wire in enumerate(wires)}
            second = Circuit([names[w] for w in wires], [gate.on(places) for gate in halves[1]])
            whole = Circuit(names[:kept], halves[0]) + second
            back = [names.index(name) for name in whole.wires]
            found.append(Circuit(names, [gate.on(back) for gate in whole.gates]))
    outputs = [outputs_of(each) for each in set(found)]
    return [*min(outputs), *max(outputs)]


def _pairs(scope: Size, library: str, gates: int) -> str:
    words = scope.words(library, gates).replace("all circuits", "all pairs of circuits")
    return f"{words}, given {_GIVEN}"


def disjoint_wires(scope: Size) -> Claims:
    """Vectors side by side are complete just when both halves are; a short half repeats some.

    By Proposition 3a, no minimal set has more vectors than there are lanes here.
    """
    width, lanes = scope.wires, (1 << scope.wires - 1) + 1
    vectors, tests = unknown_state("vectors", 2 * width, lanes), z3.BitVecVal(-1, lanes)
    for library, gates in scope.libraries():
        upper = unknown_circuit(library, width, gates, "one")
        lower = unknown_circuit(library, width, gates, "two")
        whole = Bench(
            upper + unknown_circuit(library, 2 * width, gates, "two", width), given=vectors
        )
        halves = Bench(upper, given=vectors[:width]), Bench(lower, given=vectors[width:])
        yield Claim(
            f"{_pairs(scope, library, gates)} and Proposition 3a",
            [whole.circuit.valid],
            whole.excites(tests) == z3.And([half.excites(tests) for half in halves]),
            whole.example(tests),
        )
    yield _no_more_than_either("The same, for circuits that share their wires.", 3, gates=(1, 2))


def _no_more_than_either(
    words: str, width: int, gates: tuple[int, int], first_only: bool = False
) -> Twin:
    first, second = (
        Bench(unknown_circuit("NCT", width, count, name))
        for name, count in zip(("one", "two"), gates, strict=True)
    )
    whole = Bench(first.circuit + second.circuit)
    ones, twos = first.unknown_set("one.tests"), second.unknown_set("two.tests")
    premises = [whole.circuit.valid, first.circuit.gates[-1].present, first.excites(ones)]
    premises.append(size(ones) == 2)
    if not first_only:
        premises += [second.excites(twos), size(twos) == 2]

    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        parts = [circuit.gates[: gates[0]], circuit.gates[gates[0] :]]
        needs = [replay.minimum(Circuit(circuit.wires, part)) for part in parts]
        together = replay.minimum(circuit)
        replay.require(together > (needs[0] if first_only else max(needs)))
        return (
            f"it needs {together} vectors; cut after gate {gates[0]}, "
            f"its parts need {needs[0]} and {needs[1]}"
        )

    return Twin(Claim(words, premises, z3.Not(no_set_of(2, whole)), whole.example(ones)), replayed)
