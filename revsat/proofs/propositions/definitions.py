"""That revsat's gates, levels and faults are the paper's, and that the unknown ones are too.

A wrong gate that is still reversible, or a wrong level, would satisfy every proposition. So each
is compared here with a definition that shares no code with it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial, reduce
from itertools import combinations, combinations_with_replacement, permutations, product
from math import comb

import z3

from revsat.circuit import Circuit, Gate, Peres, TableGate, Toffoli
from revsat.errors import counted
from revsat.faults import effects
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic import replay
from revsat.proofs.symbolic.claims import Claim, Claims, Size, Twin, about, outputs_of
from revsat.proofs.symbolic.faulty_copies import Bench
from revsat.proofs.symbolic.terms import (
    COUNT_BITS,
    TABLE_PINS,
    Table,
    Term,
    UnknownCircuit,
    after,
    all_of,
    either,
    every_input,
    library_gates,
    mixed_gates,
    number,
    same,
    size,
    total,
    unknown_circuit,
    unknown_images,
    unknown_state,
    wire_names,
)

_WIDEST = 5


def _flipped(state: list[Term], when: Mapping[int, Term]) -> list[Term]:
    return [z3.If(when[w], ~bit, bit) if w in when else bit for w, bit in enumerate(state)]


def _defined(gate: Gate | Table, state: list[Term]) -> list[Term]:
    """What the gate makes of one vector, by its definition."""
    if isinstance(gate, Table | TableGate):
        pins = len(gate.wires)
        images = (
            gate.images if isinstance(gate, Table) else [z3.BitVecVal(i, pins) for i in gate.table]
        )
        seen, image = (
            z3.Concat(z3.BitVecVal(0, 1), *(state[w] for w in gate.wires[::-1])),
            images[0],
        )
        for pattern, other in enumerate(images):
            image = z3.If(seen == pattern, other, image)
        written = {wire: z3.Extract(pin, pin, image) for pin, wire in enumerate(gate.wires)}
        return [written.get(wire, bit) for wire, bit in enumerate(state)]
    if isinstance(gate, Peres):
        on = state[gate.control] == 1
        both = z3.And(on, state[gate.middle] == int(not gate.inverted))
        return _flipped(state, {gate.middle: on, gate.target: both})
    on = all_of(state[wire] == int(wire not in gate.negative) for wire in gate.controls)
    if isinstance(gate, Toffoli):
        return _flipped(state, {gate.target: on})
    a, b = gate.targets
    return either(on, [state[{a: b, b: a}.get(w, w)] for w in range(len(state))], state)


def _as_defined(words: str, listed: Iterable[Gate], wires: int) -> Claim:
    """So is each gate's cascade, which the engines see, and its copy on other wires."""
    state, holds = unknown_state("state", wires, 1), []
    for gate in listed:
        wanted, cascade = _defined(gate, state), list(state)
        for step in gate.toffolis():
            step.apply(cascade)
        mirrored = after(gate.on(range(wires)[::-1]).apply, state[::-1])[::-1]
        results = [*after(gate.apply, state), *cascade, *mirrored]
        undone = after(gate.inverse().apply, wanted)
        holds.append(z3.Concat(*results, *undone) == z3.Concat(*wanted * 3, *state))
    return Claim(words, [], all_of(holds))


def _unknown_gate(library: str, scope: Size) -> Iterator[Claim]:
    """An unknown gate acts as the gate chosen, and none is left out of "all circuits"."""
    wires, words = scope.wires, f"the unknown gate in {scope.words(library, 2)}"
    state, circuit = unknown_state("state", wires, 1), unknown_circuit(library, wires, 2)
    pins = range(1, TABLE_PINS + 1)
    kinds = sum(comb(wires, k) * (1 if library == "U" else k) for k in pins)
    possible = []
    for gate in circuit.gates:
        placed = {(frozenset(g.wires), library == "U" or g.wires[-1]) for _, g in gate.options}
        tables = {len(g.wires): g.images for _, g in gate.options if isinstance(g, Table)}
        free = all(
            len(set(map(str, i))) == 1 << k and all(map(_is_unknown, i)) for k, i in tables.items()
        )
        yield Claim(words, [], z3.BoolVal(len(placed) == kinds and free))
        possible += [gate.present, *(_undone(images) for images in tables.values())]
        outputs = after(gate.apply, state)
        acts = [z3.Implies(c, same(outputs, _defined(option, state))) for c, option in gate.options]
        yield about(words, circuit, z3.And(*acts, z3.Or(gate.present, same(outputs, state))))
    yield Claim(words, possible, circuit.valid)
    first, second = circuit.gates
    yield about(
        words, circuit, same(circuit.run(state), after(second.apply, after(first.apply, state)))
    )


def _is_unknown(term: Term) -> bool:
    return bool(term.decl().kind() == z3.Z3_OP_UNINTERPRETED)


def _undone(images: Sequence[Term]) -> Term:
    """That some other table undoes this one, from either side."""
    back = unknown_images(f"inverse.of.{images[0]}", images[0].size())
    return all_of(
        (image == q) == (b == p) for p, image in enumerate(images) for q, b in enumerate(back)
    )


def _tables() -> Iterator[tuple[str, list[Gate]]]:
    yield (
        "every table gate of 1 or 2 pins",
        [
            TableGate(pins, table)
            for pins in [(1,), (2, 0)]
            for table in permutations(range(1 << len(pins)))
        ],
    )
    turns = ([(step * p + shift) % 8 for p in range(8)] for step in (1, 3) for shift in range(8))
    yield "16 table gates of 3 pins", [TableGate((2, 0, 1), table) for table in turns]


def gates(scope: Size) -> Claims:
    wires = max(scope.wires, 3)
    words = f"every Toffoli, Fredkin and Peres gate on {wires} wires, with any negative controls"
    yield _as_defined(words, mixed_gates(range(wires)), wires)
    wide = (
        gate
        for pins in range(4, _WIDEST + 1)
        for gate in mixed_gates(range(pins))
        if gate.wires == tuple(range(pins))
    )
    yield _as_defined(f"Toffoli and Fredkin gates of up to {_WIDEST} pins in a row", wide, _WIDEST)
    yield from (_as_defined(words, tables, 3) for words, tables in _tables())
    for library in ("NCT", "U"):
        yield from _unknown_gate(library, scope)
    yield _either_control()


def _either_control() -> Twin:
    bench = Bench(unknown_circuit("NCT", 3, 1), given=unknown_state("state", 3, 1))
    chosen, gate = bench.circuit.gates[0].options[-1]
    assert isinstance(gate, Toffoli)
    a, b = (bench.inputs[wire] == 1 for wire in gate.controls)

    def replayed(example: Counterexample) -> str:
        [vector] = example.vectors
        replay.require(example.responses == [vector] and "1" in [vector[c] for c in gate.controls])
        return "a control is 1 and the target stays"

    claim = Claim(
        "A Toffoli gate flips its target when either control is 1.",
        [bench.circuit.valid, chosen],
        same(bench.states[-1], _flipped(bench.inputs, {gate.target: z3.Or(a, b)})),
        bench.example(z3.BitVecVal(1, 1), []),
    )
    return Twin(claim, replayed)


def levels(scope: Size) -> Claims:
    """The unknown circuit's levels and sub-circuits obey the definition, and revsat's are those."""
    for words, circuit in scope.circuits():
        state, wanted = unknown_state("state", scope.wires, 1), _levels(circuit)
        holds = [circuit.depth == _greatest(wanted)]
        for start, stop in combinations_with_replacement(range(len(circuit.gates) + 1), 2):
            kept = state
            for gate, level in zip(circuit.gates, wanted, strict=True):
                kept = either(z3.And(start < level, level <= stop), after(gate.apply, kept), kept)
            holds.append(same(circuit.subcircuit(start, stop).run(state), kept))
        yield about(words, circuit, all_of(holds))

    code = "`Circuit.levels` and `subcircuit`"
    # Levels can fall from one gate to the next only where there are three.
    narrow = f"{code} on {Size(2, 3).words('NCT', 3)}", unknown_circuit("NCT", 2, 3)
    for words, circuit in [*scope.listed(code), narrow]:
        gates, inputs = len(circuit.gates), every_input(circuit.width)
        real = circuit.tabulated(lambda c: [c.depth, *c.levels, 0, 0, 0], 1 + gates, COUNT_BITS)
        holds = [same(real, [circuit.depth, *_levels(circuit)])]
        for span in combinations(range(gates + 1), 2):
            outputs = circuit.tabulated(partial(_between, span), len(inputs), inputs[0].size())
            holds.append(same(outputs, circuit.subcircuit(*span).run(inputs)))
        yield about(words, circuit, all_of(holds))

    def replayed(example: Counterexample) -> str:
        replay.require(example.circuit.levels == (1, 1))
        return "both gates are on level 1"

    circuit = unknown_circuit("NCT", 2, 2)
    gate_count = total((gate.present, 1) for gate in circuit.gates)
    yield Twin(
        about("Each gate has a level of its own.", circuit, circuit.depth == gate_count), replayed
    )


def _greatest(numbers: Iterable[Term]) -> Term:
    return reduce(lambda a, b: z3.If(a > b, a, b), numbers, number(0))


def _levels(circuit: UnknownCircuit) -> list[Term]:
    """One more than the highest earlier gate that shares a wire; 0 for a gate that is absent."""
    found: list[Term] = []
    for gate in circuit.gates:
        feeding = (
            z3.If(z3.And(gate.touches(wire), earlier.touches(wire)), level, 0)
            for earlier, level in zip(circuit.gates, list(found), strict=False)
            for wire in range(circuit.width)
        )
        found.append(z3.If(gate.present, _greatest(feeding) + 1, 0))
    return found


def _between(span: tuple[int, int], circuit: Circuit) -> list[int]:
    return outputs_of(circuit.subcircuit(*(min(level, circuit.depth) for level in span)))


def faults(scope: Size) -> Claims:
    state, names = unknown_state("state", scope.wires, 1), wire_names(scope.wires)
    wires = counted(scope.wires, "wire")
    fixed = []
    for wire, stuck in product(range(scope.wires), (0, 1)):
        wanted = [z3.BitVecVal(stuck, 1) if w == wire else bit for w, bit in enumerate(state)]
        fault = effects.stuck_at(Circuit(names), 0, wire, stuck)
        fixed.append(same(after(fault.effect, state), wanted))
    yield Claim(f"every stuck-at fault on {wires}", [], all_of(fixed))

    wrong = []
    for gate in library_gates("NCT", range(scope.wires)):
        right, patterns = after(gate.apply, state), range(1 << len(gate.wires))
        pins = z3.Concat(z3.BitVecVal(0, 1), *(state[wire] for wire in reversed(gate.wires)))
        for pattern, flips in product(patterns, patterns[1:]):
            flipped = {wire for pin, wire in enumerate(gate.wires) if flips >> pin & 1}
            seen = pins == pattern
            wanted = [z3.If(seen, ~b, b) if w in flipped else b for w, b in enumerate(right)]
            fault = effects.cell(Circuit(names, (gate,)), 0, pattern, flips)
            wrong.append(same(after(fault.effect, state), wanted))
    yield Claim(f"every wrong answer of every NCT gate on {wires}", [], all_of(wrong))

    bench = Bench(unknown_circuit("NCT", 2, 1))
    tests = bench.unknown_set()
    claim = Claim(
        "A stuck-at fault changes the response to every vector.",
        [bench.circuit.valid, size(tests) == 1],
        bench.complete(tests),
        bench.example(tests),
    )
    yield Twin(claim, lambda example: replay.escape_from(1, example))
