"""The bounds of parts a and b of Propositions 3 and 7, with the values of `paper.bounds`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import and_
from typing import TypeAlias

import z3

import revsat
from revsat.circuit import Circuit
from revsat.engines.paper import constructions
from revsat.paper import bounds
from revsat.paper.bounds import Sizes
from revsat.proofs.propositions import any_size
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import (
    EXCITATION,
    Claim,
    Claims,
    Size,
    Twin,
    bound_of,
    no_set_of,
)
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import (
    COUNT_BITS,
    Term,
    any_of,
    lane,
    lanes_of,
    size,
    total,
    unknown_circuit,
    unknown_state,
)

Builder: TypeAlias = Callable[[Circuit], Sequence[str]]

LOWERED = "The same, with one vector fewer."
_LEMMAS = {"stuck-at": "Lemma 1", "cell": "Lemma 2"}

_COUNTED_WIRES, _COUNTED_PINS = 64, 8


def paper_bound(model: str, part: str, wires: int, sizes: Sizes, depth: int = 0) -> int:
    if model == "cell":
        return bounds.cell_bounds(wires, sizes)[part]
    return bounds.stuck_at_bounds(wires, depth, sizes)[part]


def _bound_for(bench: Bench, part: str) -> Term:
    return bound_of(bench.circuit, partial(paper_bound, bench.model, part, bench.circuit.width))


def by_method(method: str, model: str, circuit: Circuit) -> Sequence[str]:
    """No vectors, unless the result also says that they are complete."""
    result = revsat.minimize(circuit, model, method=method, time_limit=0, jobs=1)
    return result.vectors if result.complete else ()


def real_set(code: str, model: str, part: str, scope: Size, *builders: Builder) -> Claims:
    """The set that revsat builds is complete, and within the bound that revsat gives.

    With several builders, the vectors that their sets share must be complete.
    """

    def sized(circuit: Circuit) -> list[int]:
        sets, sizes = [build(circuit) for build in builders], replay.sizes(circuit)
        bound = paper_bound(model, part, circuit.width, sizes, circuit.depth)
        return [reduce(and_, map(lanes_of, sets)), max(map(len, sets)), bound]

    for words, circuit in scope.listed(code):
        bench = Bench(circuit, model)
        lanes, count, bound = circuit.tabulated(sized, 3, COUNT_BITS)
        tests = z3.Extract((1 << circuit.width) - 1, 0, lanes)
        holds = z3.And(bench.complete(tests), count <= bound)
        yield Claim(words, [circuit.valid], holds, bench.example(tests))


def any_vectors(words: str, bench: Bench, fewer: int = 0) -> Claim:
    tests = bench.unknown_set()
    enough = size(tests) >= _bound_for(bench, "a") - fewer
    return Claim(words, [bench.circuit.valid, enough], bench.excites(tests), bench.example(tests))


def pigeonhole(model: str) -> Iterator[Claim]:
    """So many vectors cannot all avoid the 2^(n-k) inputs that detect a fault on k wires.

    The inputs are counted in four groups, by whether they are in the set and whether they detect.
    """
    pins = _COUNTED_PINS if model == "cell" else 1
    words = f"any depth on up to {_COUNTED_WIRES} wires"
    words += f", with gates of up to {pins} pins" if model == "cell" else ""
    both, tested, detecting, _ = groups = z3.Ints("both tested detecting neither")
    inputs, share, bound = z3.Ints("inputs share bound")
    cases = (
        z3.And(inputs == 1 << n, share == 1 << n - k, bound == paper_bound(model, "a", n, {k: 1}))
        for n in range(1, _COUNTED_WIRES + 1)
        for k in range(1, min(n, pins) + 1)
    )
    premises = [any_of(cases), sum(groups) == inputs, *(group >= 0 for group in groups)]
    premises += [both + detecting >= share, both + tested >= bound - 1]
    holds = z3.And(both > 0, bound == inputs - share + 1)
    claim = Claim(f"{words}, given {_LEMMAS[model]}", premises, holds)
    yield claim.needing(both + tested >= bound, "the last vector")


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


def _part_a(model: str, build: Builder, scope: Size) -> Claims:
    for words, circuit in scope.circuits(EXCITATION[model]):
        yield any_vectors(words, Bench(circuit, model))
    yield from real_set(f"`{build.__name__}`", model, "a", scope, build)
    yield from pigeonhole(model)
    yield one_vector_fewer(model, "NCT")


def proposition_3a(scope: Size) -> Claims:
    return _part_a("stuck-at", constructions.any_majority, scope)


def proposition_7a(scope: Size) -> Claims:
    return _part_a("cell", constructions.any_beyond_share, scope)


def _level_vectors(words: str, bench: Bench, fewer: int = 0) -> Claim:
    """Lane 0 is all 0, and lane 1 + j is its complement at level j: all 1, for level 0.

    The set has as many of the first lanes as the bound allows for the circuit's depth.
    """
    circuit, lanes = bench.circuit, bench.inputs[0].size()
    tests = z3.BitVecVal(0, lanes)
    for depth in range(len(circuit.gates) + 1):
        count = paper_bound("stuck-at", "b", circuit.width, {1: len(circuit.gates)}, depth) - fewer
        tests = z3.If(circuit.depth == depth, (1 << count) - 1, tests)
    premises = [circuit.valid, *(z3.Not(lane(wire, 0)) for wire in bench.inputs)]
    for level, state in enumerate(bench.levels):
        premises += [lane(wire, 1 + level) != lane(wire, 0) for wire in state]
    holds = z3.And(bench.excites(tests), size(tests) == circuit.depth + 2 - fewer)
    return Claim(words, premises, holds, bench.example(tests))


def _method_levels(model: str, construction: Builder, scope: Size) -> Claims:
    """`minimize` would add to a construction that falls short, so that is judged beside it."""
    method = partial(by_method, "levels", model)
    return real_set("`--method levels`", model, "b", scope, method, construction)


def proposition_3b(scope: Size) -> Claims:
    for words, circuit in scope.circuits(EXCITATION["stuck-at"]):
        vectors = unknown_state("vectors", scope.wires, len(circuit.gates) + 2)
        yield _level_vectors(words, Bench(circuit, given=vectors))
    yield from _method_levels("stuck-at", constructions.by_levels, scope)
    yield from any_size.proposition_3b()

    def replayed(example: Counterexample) -> str:
        replay.require(example.circuit.depth == 1 and example.vectors == ("00", "11"))
        return replay.escape(example)

    bench = Bench(unknown_circuit("NCT", 2, 1), given=unknown_state("vectors", 2, 3))
    claim = _level_vectors("The same, without the last level's vector.", bench, fewer=1)
    yield Twin(replace(claim, premises=[*claim.premises, bench.circuit.depth == 1]), replayed)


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
    for words, circuit in scope.circuits(EXCITATION["cell"]):
        bench = Bench(circuit, "cell")
        bound = _bound_for(bench, "b")
        faults = total((row.fault.exists, 1) for row in bench.rows)
        stated = bound == faults - total((gate.present, 1) for gate in circuit.gates) + 1
        tests = first = bench.unknown_set("first")
        for row in bench.rows:
            left = z3.And(row.fault.exists, row.excited & first == 0)
            tests = tests | z3.If(left, row.excited & -row.excited, 0)
        yield Claim(
            words,
            [circuit.valid, size(first) == 1],
            z3.And(bench.excites(tests), size(tests) <= bound, stated),
            bench.example(tests),
        )
    yield from _method_levels("cell", constructions.by_gates, scope)
    yield from any_size.proposition_7b()
    yield none_smaller("b")
