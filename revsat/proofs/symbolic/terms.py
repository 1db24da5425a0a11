"""Unknown circuits and their faults as Z3 terms.

A wire is a bit-vector with a lane for each input vector, just as in the simulator. With a lane for
every input, a test set is one more bit-vector, which says of each lane whether it belongs.

An unknown gate is a choice among real gates, and an unknown fault runs a real fault's effect. So
what is proved of these terms is proved of `Toffoli.apply` and of `faults.effects`. Code that cannot
run on terms enters a claim by `UnknownCircuit.tabulated`, which runs it on every circuit.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import combinations, permutations, product
from operator import or_
from typing import Any, TypeAlias

import z3

from revsat.circuit import Circuit, Fredkin, Gate, Peres, State, TableGate, Toffoli
from revsat.circuit.gates import matches
from revsat.circuit.vectors import every_assignment

Term: TypeAlias = Any
Solution: TypeAlias = Any
"""What Z3 calls a model: a value for every unknown."""

LIBRARY_PINS = {"N": (1,), "C": (2,), "NCT": (1, 2, 3)}

TABLE_PINS = 3
"""The widest unknown permutation. Counting through one of 16 rows is beyond the solver."""

COUNT_BITS = 16


def all_of(conditions: Iterable[Term]) -> Term:
    """Z3 writes `and` of fewer than two terms in a form that other solvers refuse."""
    listed = list(conditions)
    return z3.And(listed) if len(listed) > 1 else listed[0] if listed else z3.BoolVal(True)


def any_of(conditions: Iterable[Term]) -> Term:
    listed = list(conditions)
    return z3.Or(listed) if len(listed) > 1 else listed[0] if listed else z3.BoolVal(False)


def number(value: int) -> Term:
    return z3.BitVecVal(value, COUNT_BITS)


def total(amounts: Iterable[tuple[Term, int]]) -> Term:
    """The sum of the amounts whose conditions hold."""
    terms = [(z3.If(c, number(amount), number(0)), amount) for c, amount in amounts]
    while len(terms) > 1:  # a balanced tree, with no adder wider than its sum can be
        (one, most), (other, more), *terms = terms
        bits = max(1, (most + more).bit_length())
        narrow = z3.Extract(bits - 1, 0, one) + z3.Extract(bits - 1, 0, other)
        terms.append((z3.ZeroExt(COUNT_BITS - bits, narrow), most + more))
    return terms[0][0] if terms else number(0)


def lane(lanes: Term, index: int) -> Term:
    return z3.Extract(index, index, lanes) == 1


def size(lanes: Term) -> Term:
    return total((lane(lanes, index), 1) for index in range(lanes.size()))


def every_input(width: int) -> list[Term]:
    return [z3.BitVecVal(lanes, 1 << width) for lanes in every_assignment(width)]


def lanes_of(vectors: Iterable[str]) -> int:
    """A set of vectors, as the lanes that they have in `every_input`."""
    return sum(1 << int(vector[::-1], 2) for vector in set(vectors))


def unknown_state(name: str, width: int, lanes: int) -> list[Term]:
    return [z3.BitVec(f"{name}.x{wire}", lanes) for wire in range(width)]


def differing(one: Sequence[Term], other: Sequence[Term]) -> Term:
    """The lanes in which two states differ."""
    return reduce(or_, (a ^ b for a, b in zip(one, other, strict=True)))


def same(one: Sequence[Term], other: Sequence[Term]) -> Term:
    return differing(one, other) == 0


def takes_both_values(wires: Iterable[Term], tests: Term) -> Term:
    """Whether the set has each of these wires at 0 in some lane, and at 1 in another."""
    return all_of(z3.And(tests & wire != 0, tests & ~wire != 0) for wire in wires)


def either(condition: Term, then: Sequence[Term], otherwise: Sequence[Term]) -> list[Term]:
    return [a if a is b else z3.If(condition, a, b) for a, b in zip(then, otherwise, strict=True)]


def after(change: Callable[[State], None], state: Sequence[Term]) -> list[Term]:
    """The state that a gate's `apply` or a fault's `effect` makes of this one."""
    changed = list(state)
    change(changed)
    return changed


def value(solution: Solution, term: Term) -> int:
    found = solution.eval(term, model_completion=True)
    return int(z3.is_true(found) if z3.is_bool(found) else found.as_long())


def wire_names(width: int) -> tuple[str, ...]:
    return tuple(f"x{wire}" for wire in range(width))


@dataclass(frozen=True, eq=False)
class Table:
    """A gate that turns pattern p into the unknown `images[p]`; reversible if they are distinct."""

    wires: tuple[int, ...]
    images: Sequence[Term]

    def apply(self, state: State) -> None:
        seen = [matches(state, self.wires, pattern) for pattern in range(len(self.images))]
        for pin, wire in enumerate(self.wires):
            state[wire] = reduce(
                or_,
                (
                    z3.If(lane(image, pin), lanes, 0)
                    for image, lanes in zip(self.images, seen, strict=True)
                ),
            )


def unknown_images(name: str, pins: int) -> list[Term]:
    return [z3.BitVec(f"{name}.{pattern:0{pins}b}", pins) for pattern in range(1 << pins)]


def library_gates(library: str, wires: Sequence[int]) -> list[Toffoli]:
    """Every gate of the library N (NOT), C (CNOT) or NCT on these wires."""
    return [
        Toffoli(controls, target)
        for pins in LIBRARY_PINS[library]
        for target in wires
        for controls in combinations([wire for wire in wires if wire != target], pins - 1)
    ]


def mixed_gates(wires: Sequence[int]) -> list[Gate]:
    """Every Toffoli, Fredkin and Peres gate on these wires, with any negative controls."""
    gates: list[Gate] = []
    for targets in [*combinations(wires, 1), *combinations(wires, 2)]:
        others = [wire for wire in wires if wire not in targets]
        for signs in product("+- ", repeat=len(others)):
            controls = [wire for wire, sign in zip(others, signs, strict=True) if sign != " "]
            negative = [wire for wire, sign in zip(others, signs, strict=True) if sign == "-"]
            if len(targets) == 1:
                gates.append(Toffoli(controls, targets[0], negative))
            else:
                gates.append(Fredkin(controls, targets, negative))
    for (a, b, c), inverted in product(permutations(wires, 3), (False, True)):
        gates.append(Peres(a, b, c, inverted))
    return gates


@dataclass(frozen=True, eq=False)
class UnknownGate:
    """The option whose condition holds, of which there is at most one; with none, no gate."""

    options: Sequence[tuple[Term, Gate | Table]]
    _outputs: dict[tuple[int, int], list[Term]] = field(default_factory=dict, init=False)

    def having(self, test: Callable[[tuple[int, ...]], bool]) -> Term:
        """Whether the gate is there, with pins that pass the test."""
        return any_of(chosen for chosen, gate in self.options if test(gate.wires))

    @cached_property
    def present(self) -> Term:
        return self.having(bool)

    def touches(self, wire: int) -> Term:
        return self.having(lambda wires: wire in wires)

    def sized(self, pins: int) -> Term:
        return self.having(lambda wires: len(wires) == pins)

    def apply(self, state: State) -> None:
        # Z3 substitutes far faster than Python builds terms, so the gate is built only once.
        assert isinstance(state, list)
        shape = len(state), state[0].size()
        blanks = unknown_state("blank", *shape)
        if shape not in self._outputs:
            self._outputs[shape] = self._built(blanks)
        filled = list(zip(blanks, state, strict=True))
        state[:] = [z3.substitute(output, *filled) for output in self._outputs[shape]]

    def _built(self, inputs: list[Term]) -> list[Term]:
        results = [(chosen, after(gate.apply, inputs)) for chosen, gate in self.options]
        outputs = []
        for wire, old in enumerate(inputs):
            writers = [(chosen, new[wire]) for chosen, new in results if new[wire] is not old]
            written = old
            for chosen, new in writers:
                written = z3.If(chosen, new, written)
            # Saying outright when the wire is left alone spares the solver a case for each gate.
            outputs.append(z3.If(any_of(chosen for chosen, _ in writers), written, old))
        return outputs

    def found(self, solution: Solution) -> Gate | None:
        for chosen, gate in self.options:
            if value(solution, chosen):
                if not isinstance(gate, Table):
                    return gate
                return TableGate(gate.wires, tuple(value(solution, i) for i in gate.images))
        return None


@dataclass(frozen=True, eq=False)
class UnknownCircuit:
    """Unknown gates in a row. It stands for every circuit whose unknowns satisfy `valid`."""

    width: int
    gates: tuple[UnknownGate, ...]
    valid: Term

    def run(self, inputs: Sequence[Term]) -> list[Term]:
        return self.trace(inputs)[-1]

    def trace(self, inputs: Sequence[Term]) -> list[list[Term]]:
        """The state before each gate, and last the outputs."""
        states = [list(inputs)]
        for gate in self.gates:
            states.append(after(gate.apply, states[-1]))
        return states

    @cached_property
    def above(self) -> list[list[Term]]:
        """For each gate, whether its outputs lie above level 0, above level 1, and so on."""
        never = [z3.BoolVal(False)] * len(self.gates)
        reached, above = [never] * self.width, []
        for gate in self.gates:
            touched = [gate.touches(wire) for wire in range(self.width)]
            pins = list(zip(touched, reached, strict=True))
            inputs = [any_of(z3.And(t, old[i]) for t, old in pins) for i in range(len(never) - 1)]
            above.append([z3.BoolVal(True), *inputs])
            reached = [either(t, above[-1], old) for t, old in pins]
        return [[*levels, z3.BoolVal(False)] for levels in above]

    @cached_property
    def depth(self) -> Term:
        tops = range(len(self.gates))
        pairs = list(zip(self.gates, self.above, strict=True))
        return total(
            (any_of(z3.And(g.present, above[top]) for g, above in pairs), 1) for top in tops
        )

    def subcircuit(self, start: int, stop: int) -> "UnknownCircuit":
        """The part between two levels, neither of them more than the number of gates."""
        gates = []
        for gate, above in zip(self.gates, self.above, strict=True):
            kept = z3.And(above[start], z3.Not(above[stop]))
            gates.append(UnknownGate([(z3.And(kept, c), option) for c, option in gate.options]))
        return UnknownCircuit(self.width, tuple(gates), self.valid)

    def __add__(self, other: "UnknownCircuit") -> "UnknownCircuit":
        width = max(self.width, other.width)
        return UnknownCircuit(width, self.gates + other.gates, z3.And(self.valid, other.valid))

    def tabulated(
        self, code: Callable[[Circuit], Sequence[int]], count: int, bits: int
    ) -> list[Term]:
        """The first `count` numbers that the code returns for the circuit, whichever that is.

        Those that it does not return have all their `bits` set.
        """
        mask = (1 << bits) - 1

        def starting(gates: tuple[Gate, ...]) -> Term:
            numbers = [*code(Circuit(wire_names(self.width), gates)), *[mask] * count][:count]
            packed = sum((n & mask) << i * bits for i, n in enumerate(numbers))
            result = z3.BitVecVal(packed, count * bits)
            for chosen, gate in self.gates[len(gates)].options if self.gates[len(gates) :] else ():
                assert not isinstance(gate, Table)
                result = z3.If(chosen, starting((*gates, gate)), result)
            return result

        whole = starting(())
        return [z3.Extract(i * bits + bits - 1, i * bits, whole) for i in range(count)]

    def found(self, solution: Solution) -> Circuit:
        gates = (gate.found(solution) for gate in self.gates)
        return Circuit(wire_names(self.width), tuple(gate for gate in gates if gate))


def unknown_circuit(
    library: str, width: int, gates: int, name: str = "gate", first_wire: int = 0
) -> UnknownCircuit:
    """Every circuit of up to so many gates from N, C, NCT, `mixed`, or U: any reversible gates.

    The wires below `first_wire` are left alone.
    """
    wires = range(first_wire, width)
    unknown: list[UnknownGate] = []
    valid = []
    for index in range(1, gates + 1):
        options: list[Gate | Table] = []
        if library == "U":
            for pins in range(1, min(len(wires), TABLE_PINS) + 1):
                images = unknown_images(f"{name}{index}", pins)
                options += [Table(pinned, images) for pinned in combinations(wires, pins)]
                # Either half implies the other, but only by counting, at which solvers are poor.
                onto = (any_of(image == p for image in images) for p in range(len(images)))
                valid += [z3.Distinct(images), *onto]
        elif library == "mixed":
            options += mixed_gates(wires)
        else:
            options += library_gates(library, wires)
        choice = z3.BitVec(f"{name}{index}", len(options).bit_length() + 1)
        gate = UnknownGate([(choice == i, option) for i, option in enumerate(options, 1)])
        valid.append(z3.ULE(choice, len(options)))
        if unknown:  # absent gates come last, so that the solver meets each circuit once
            valid.append(z3.Implies(gate.present, unknown[-1].present))
        unknown.append(gate)
    return UnknownCircuit(width, tuple(unknown), all_of(valid))
