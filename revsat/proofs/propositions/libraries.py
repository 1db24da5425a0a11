"""Sets that are complete for every circuit of a gate library (Propositions 4 and 5)."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations
from operator import xor

import z3

import revsat
from revsat.circuit import Circuit, Gate, Toffoli
from revsat.circuit.gates import matches
from revsat.circuit.vectors import every_assignment, unsliced
from revsat.errors import counted
from revsat.proofs.propositions import set_sizes
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import EXCITATION, GATE_KINDS, Claim, Claims, Size, Twin
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import (
    LIBRARY_PINS,
    Term,
    after,
    all_of,
    any_of,
    every_input,
    lane,
    lanes_of,
    library_gates,
    size,
    takes_both_values,
    unknown_circuit,
    unknown_state,
    wire_names,
)

_SMALL_LIBRARIES = (("N", 3), ("C", 2), ("C", 3), ("NCT", 2))
"""Each with its wires. They compute 8, 6, 168 and 24 functions."""

_MOST_DEFEATED_WIRES = 4
"""Necessity takes a circuit for each half of the inputs: 6,435 at this width, 300 million next."""


def _by_induction(
    library: str, wires: int, invariant: Callable[[list[Term]], Term], premise: Term, tests: Term
) -> Iterator[Claim]:
    """The inputs satisfy the invariant, each gate keeps it, and it gives each wire both values."""
    words = f"any depth of {GATE_KINDS[library]} gates on {counted(wires, 'wire')}, by induction"
    words += f", given {EXCITATION['stuck-at']}"
    state, gate = unknown_state("state", wires, 1 << wires), unknown_circuit(library, wires, 1)
    for premises, reached in (
        ([], every_input(wires)),
        ([gate.valid, invariant(state)], gate.run(state)),
    ):
        stuck = [reached[0] ^ reached[0], *reached[1:]]
        yield Claim(words, premises, invariant(reached)).but_not(
            invariant(stuck), "with a wire held at 0"
        )
    claim = Claim(words, [invariant(state)], takes_both_values(state, tests))
    yield claim.needing(premise, "the premise on the set")


def _functions(library: str, wires: int) -> dict[tuple[int, ...], tuple[Gate, ...]]:
    """A shortest circuit for each function of the library, by its outputs on every input."""
    mask, gates = (1 << (1 << wires)) - 1, library_gates(library, range(wires))
    queue = [tuple(every_assignment(wires))]
    found: dict[tuple[int, ...], tuple[Gate, ...]] = {queue[0]: ()}
    for state in queue:
        for gate in gates:
            reached = tuple(lanes & mask for lanes in after(gate.apply, state))
            if reached not in found:
                found[reached] = (*found[state], gate)
                queue.append(reached)
    return found


def _there_and_back(circuits: Sequence[tuple[Gate, ...]], wires: int) -> Circuit:
    """The paper's circuit: each of these, followed by its inverse."""
    gates = (gate for forth in circuits for gate in (*forth, *(g.inverse() for g in forth[::-1])))
    return Circuit(wire_names(wires), tuple(gates))


def _complete_for(circuit: Circuit, tests: Term) -> Term:
    """Proposition 1, for a circuit that is known."""
    state = every_assignment(circuit.width)
    values = set(state)
    for gate in circuit.gates:
        gate.apply(state)
        values.update(state)
    return takes_both_values([z3.BitVecVal(lanes, tests.size()) for lanes in sorted(values)], tests)


def _one_of(functions: Sequence[Sequence[int]], state: list[Term]) -> Term:
    whole, lanes = z3.Concat(state[::-1]), state[0].size()
    return any_of(whole == sum(v << i * lanes for i, v in enumerate(f)) for f in functions)


def proposition_4(_: Size) -> Claims:
    """The paper's circuit belongs to the library, and a set complete for it is complete for all."""
    for library, wires in _SMALL_LIBRARIES:
        functions = _functions(library, wires)
        tests = z3.BitVec("tests", 1 << wires)
        hardest = _complete_for(_there_and_back(list(functions.values()), wires), tests)
        yield from _by_induction(library, wires, partial(_one_of, list(functions)), hardest, tests)

    short = _there_and_back([c for c in _functions("C", 3).values() if len(c) <= 1], 3)
    bench = Bench(unknown_circuit("C", 3, 2))
    tests = bench.unknown_set()

    def replayed(example: Counterexample) -> str:
        replay.require(replay.complete(short, example.vectors))
        return f"the set is complete for the shortened circuit, yet here {replay.escape(example)}"

    claim = Claim(
        "The paper's circuit need only hold the functions of single gates.",
        [bench.circuit.valid, _complete_for(short, tests)],
        bench.complete(tests),
        bench.example(tests),
    )
    yield Twin(claim, replayed)


def _belongs(gate: Gate, library: str) -> bool:
    plain = isinstance(gate, Toffoli) and not gate.negative
    return library == "U" or (plain and len(gate.wires) in LIBRARY_PINS[library])


def _necessity(library: str, wires: int) -> Claim:
    """Every smaller set misses a fault of some circuit, among those of `defeating_circuit`."""
    wires = min(wires, _MOST_DEFEATED_WIRES)
    needed = wires + 1 if library == "C" else (1 << wires - 1) + 1
    mask = (1 << (1 << wires)) - 1
    rows: set[int] = set()  # for each output fault of those circuits, the inputs that detect it
    for vectors in combinations(unsliced(every_assignment(wires), 1 << wires), needed - 1):
        if mask ^ lanes_of(vectors) in rows:
            continue
        try:
            circuit = revsat.defeating_circuit(library, wires, vectors)
        except AssertionError:  # its own check failed, so Z3 will find this set undefeated
            continue
        if circuit and all(_belongs(gate, library) for gate in circuit.gates):
            outputs = every_assignment(wires)
            for gate in circuit.gates:
                gate.apply(outputs)
            rows.update(row & mask for lanes in outputs for row in (lanes, ~lanes))
    tests = z3.BitVec("tests", 1 << wires)
    return Claim(
        f"necessity for every set on {counted(wires, 'wire')}",
        [size(tests) < needed],
        any_of(tests & row == 0 for row in sorted(rows)),
    )


def _linear_and_reversible(state: list[Term]) -> Term:
    wires, vectors = range(len(state)), range(state[0].size())
    linear = (
        lane(wire, x)
        == reduce(xor, (lane(wire, 1 << i) for i in wires if x >> i & 1), z3.BoolVal(False))
        for wire in state
        for x in vectors
    )
    # A linear map is reversible when only the all-0 vector gives all 0.
    return z3.And(all_of(linear), matches(state, wires, 0) == 1)


def proposition_5a(scope: Size) -> Claims:
    wires = scope.wires
    vectors = revsat.complete_set("C", wires)
    tests = z3.BitVecVal(lanes_of(vectors), 1 << wires)
    bench = Bench(unknown_circuit("C", wires, scope.gates))
    yield Claim(
        scope.words("C", scope.gates),
        [bench.circuit.valid],
        z3.And(size(tests) == wires + 1, bench.complete(tests)),
        bench.example(tests),
    )
    some = bench.unknown_set()
    yield from _by_induction("C", wires, _linear_and_reversible, some == tests, some)
    yield _necessity("C", wires)

    bench = Bench(unknown_circuit("C", 3, 2))
    tests = z3.BitVecVal(lanes_of(["100", "010", "001"]), 8)
    words = "The vectors of weight 1 suffice without the all-0 vector."
    claim = Claim(words, [bench.circuit.valid], bench.complete(tests), bench.example(tests))
    yield Twin(claim, partial(replay.escape_from, 3))


def _more_than_half(library: str, scope: Size) -> Claims:
    gates = dict(scope.libraries())[library]
    bench = Bench(unknown_circuit(library, scope.wires, gates))
    yield set_sizes.any_vectors(
        f"{scope.words(library, gates)}, given {EXCITATION['stuck-at']}", bench
    )
    yield from set_sizes.real_set(
        "`complete_set`", "stuck-at", "a", scope, lambda c: revsat.complete_set(library, c.width)
    )
    yield from set_sizes.pigeonhole("stuck-at")
    yield _necessity(library, scope.wires)
    yield set_sizes.one_vector_fewer("stuck-at", library)


def proposition_5b(scope: Size) -> Claims:
    return _more_than_half("U", scope)


def proposition_5c(scope: Size) -> Claims:
    return _more_than_half("NCT", scope)
