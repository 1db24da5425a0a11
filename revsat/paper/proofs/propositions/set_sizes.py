"""The bounds of parts a and b of Propositions 3 and 7, with the values of `theory.bounds`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import z3

from revsat.errors import counted
from revsat.paper import bounds
from revsat.paper.bounds import Sizes
from revsat.paper.proofs.propositions import any_size
from revsat.paper.proofs.results import Counterexample
from revsat.paper.proofs.symbolic import replay
from revsat.paper.proofs.symbolic.claims import Claim, Claims, Size, Twin, bound_of, no_set_of
from revsat.paper.proofs.symbolic.faulty_copies import Bench
from revsat.paper.proofs.symbolic.terms import Term, lane, size, unknown_circuit, unknown_state

LOWERED = "The same, with one vector fewer."
_LEMMAS = {"stuck-at": "Lemma 1", "cell": "Lemma 2"}


def paper_bound(model: str, part: str, wires: int, sizes: Sizes) -> int:
    if model == "cell":
        return bounds.cell_bounds(wires, sizes)[part]
    return bounds.stuck_at_bounds(wires, sum(sizes.values()), sizes)[part]


def _bound_for(bench: Bench, part: str) -> Term:
    return bound_of(bench.circuit, partial(paper_bound, bench.model, part, bench.circuit.width))


def any_depth(model: str, wires: int) -> str:
    return f"any depth on {counted(wires, 'wire')}, given {_LEMMAS[model]}"


def _condition_widths(model: str, wires: int) -> range:
    """On how many wires a fault's condition may lie. With k, 2^(n-k) inputs detect it."""
    return range(1, wires + 1 if model == "cell" else 2)


def any_vectors(words: str, bench: Bench, fewer: int = 0) -> Claim:
    tests = bench.unknown_set()
    enough = size(tests) >= _bound_for(bench, "a") - fewer
    return Claim(words, [bench.circuit.valid, enough], bench.excites(tests), bench.example(tests))


def pigeonhole(model: str, wires: int) -> Iterator[Claim]:
    """So many vectors cannot all avoid the inputs that detect a fault."""
    tests, row = z3.BitVecs("tests detecting", 1 << wires)
    for widest in _condition_widths(model, wires):
        enough = size(tests) >= paper_bound(model, "a", wires, {widest: 1})
        premises = [enough, size(row) >= 1 << wires - widest]
        yield Claim(any_depth(model, wires), premises, tests & row != 0)


def one_vector_fewer(model: str, library: str) -> Twin:
    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        bound = paper_bound(model, "a", circuit.width, replay.sizes(circuit))
        return replay.escape_from(bound - 1, example)

    bench = Bench(unknown_circuit(library, 3, 1), model)
    claim = any_vectors(LOWERED, bench, fewer=1)
    return Twin(
        replace(claim, premises=[*claim.premises, bench.circuit.gates[0].present]), replayed
    )


def _part_a(model: str, scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        yield any_vectors(words, Bench(circuit, model))
    yield from pigeonhole(model, scope.wires)
    yield one_vector_fewer(model, "NCT")


proposition_3a = partial(_part_a, "stuck-at")
proposition_7a = partial(_part_a, "cell")


def _level_vectors(words: str, bench: Bench, levels: int) -> Claim:
    """Lane 0 is all 0, and lane 1 + j is its complement at level j: all 1, for level 0.

    The lanes of levels past the depth repeat the last, so there are d + 2 vectors at most.
    """
    tests = z3.BitVecVal((1 << levels + 1) - 1, bench.inputs[0].size())
    premises = [bench.circuit.valid, *(z3.Not(lane(wire, 0)) for wire in bench.inputs)]
    for level, state in enumerate(bench.levels):
        premises += [lane(wire, 1 + level) != lane(wire, 0) for wire in state]
    return Claim(words, premises, bench.excites(tests), bench.example(tests))


def proposition_3b(scope: Size) -> Claims:
    for words, circuit in scope.circuits():
        levels = len(circuit.gates) + 1
        bench = Bench(circuit, given=unknown_state("vectors", scope.wires, levels + 1))
        yield _level_vectors(words, bench, levels)
    yield from any_size.proposition_3b()

    def replayed(example: Counterexample) -> str:
        replay.require(example.circuit.depth == 1 and example.vectors == ("00", "11"))
        return replay.escape(example)

    bench = Bench(unknown_circuit("NCT", 2, 1), given=unknown_state("vectors", 2, 3))
    yield Twin(_level_vectors("The same, without the last level's vector.", bench, 1), replayed)


def none_smaller(part: str) -> Twin:
    def replayed(example: Counterexample) -> str:
        circuit = example.circuit
        needed = replay.minimum(circuit, "cell")
        replay.require(needed >= paper_bound("cell", part, circuit.width, replay.sizes(circuit)))
        return f"no set of fewer than {needed} vectors is complete"

    bench = Bench(unknown_circuit("NCT", 2, 1), "cell")
    lowered = paper_bound("cell", part, 2, {2: 1}) - 1
    claim = Claim(
        LOWERED,
        [bench.circuit.valid, bench.circuit.gates[0].sized(2)],
        z3.Not(no_set_of(lowered, bench)),
        bench.example(z3.BitVecVal(0, 4), []),
    )
    return Twin(claim, replayed)


def proposition_7b(scope: Size) -> Claims:
    """Any one vector, and then the first input that excites each fault that this one leaves."""
    for words, circuit in scope.circuits():
        bench = Bench(circuit, "cell")
        tests = first = bench.unknown_set("first")
        for row in bench.rows:
            left = z3.And(row.fault.exists, row.excited & first == 0)
            tests = tests | z3.If(left, row.excited & -row.excited, 0)
        yield Claim(
            words,
            [circuit.valid, size(first) == 1],
            z3.And(bench.excites(tests), size(tests) <= _bound_for(bench, "b")),
            bench.example(tests),
        )
    yield none_smaller("b")
