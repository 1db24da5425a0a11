"""The faults of an unknown circuit, each injected into a faulty copy of it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from types import SimpleNamespace
from typing import cast

import z3

from revsat.circuit import Circuit, State
from revsat.circuit.gates import matches
from revsat.circuit.vectors import unsliced
from revsat.faults import effects
from revsat.faults.fault import Fault
from revsat.proofs.results import Counterexample
from revsat.proofs.symbolic.replay import rewritten
from revsat.proofs.symbolic.terms import (
    Solution,
    Table,
    Term,
    UnknownCircuit,
    UnknownGate,
    after,
    all_of,
    any_of,
    differing,
    either,
    every_input,
    size,
    unknown_images,
    value,
    wire_names,
)


@dataclass(frozen=True, eq=False)
class UnknownFault:
    """Where it `exists`, `effect` runs in place of the gates from `start` to `stop`.

    `found` makes the real fault of a solution, given its circuit and the fault's place in that.
    """

    exists: Term
    start: int
    stop: int
    effect: Callable[[State], None]
    found: Callable[[Solution, Circuit, int], Fault]


@dataclass(frozen=True, eq=False)
class Row:
    """A single fault, and the lanes that excite it.

    `share` is how many of all inputs detect it, according to Lemma 1 or 2.
    """

    fault: UnknownFault
    excited: Term
    share: int


@dataclass(frozen=True, eq=False)
class Bench:
    """An unknown circuit under test. By default there is a lane for every input.

    With `garbage` the last output is not observed, and with `constant` the first input is 0.
    """

    circuit: UnknownCircuit
    model: str = "stuck-at"
    given: Sequence[Term] = ()
    garbage: bool = False
    constant: bool = False

    @cached_property
    def inputs(self) -> list[Term]:
        first, *others = self.given or every_input(self.circuit.width)
        return [first ^ first if self.constant else first, *others]

    @cached_property
    def states(self) -> list[list[Term]]:
        return self.circuit.trace(self.inputs)

    @cached_property
    def levels(self) -> list[list[Term]]:
        """The state at each level. Levels past the circuit's depth repeat its outputs."""
        tops = range(len(self.circuit.gates) + 1)
        return [self.circuit.subcircuit(0, top).run(self.inputs) for top in tops]

    @cached_property
    def rows(self) -> list[Row]:
        return list(self._stuck_at_rows() if self.model == "stuck-at" else self._cell_rows())

    def unknown_set(self, name: str = "tests") -> Term:
        return z3.BitVec(name, self.inputs[0].size())

    def detecting(self, faults: Sequence[UnknownFault]) -> Term:
        """The lanes whose response is wrong while all these faults, given in order, are present."""
        position = faults[0].start
        state = list(self.states[position])
        for fault in faults:
            for gate in self.circuit.gates[position : fault.start]:
                gate.apply(state)
            fault.effect(state)
            position = fault.stop
        for gate in self.circuit.gates[position:]:
            gate.apply(state)
        observed = self.circuit.width - self.garbage
        return differing(state[:observed], self.states[-1][:observed])

    def complete(self, tests: Term) -> Term:
        """Whether the set detects every fault; with garbage or constants, every testable one."""
        return all_of(z3.Not(self.misses(row, tests)) for row in self.rows)

    def misses(self, row: Row, tests: Term) -> Term:
        detected = self.detecting([row.fault])
        testable = detected != 0 if self.garbage or self.constant else z3.BoolVal(True)
        return z3.And(row.fault.exists, testable, detected & tests == 0)

    def excites(self, tests: Term) -> Term:
        """The criterion of Propositions 1 and 6, which needs no faulty copy."""
        return all_of(z3.Implies(row.fault.exists, row.excited & tests != 0) for row in self.rows)

    def shared_evenly(self) -> Term:
        """Whether each fault is excited by its share of the inputs."""
        return all_of(z3.Implies(r.fault.exists, size(r.excited) == r.share) for r in self.rows)

    def missed(self, tests: Term) -> list[UnknownFault]:
        return [replace(row.fault, exists=self.misses(row, tests)) for row in self.rows]

    def example(
        self, tests: Term, faults: Sequence[UnknownFault] | None = None, at_most: int | None = None
    ) -> Callable[[Solution], Counterexample]:
        """Reads off a solution's circuit, set and faults: by default, one that the set misses."""

        def read(solution: Solution) -> Counterexample:
            listed, most = (self.missed(tests), 1) if faults is None else (faults, at_most)
            present = [fault for fault in listed if value(solution, fault.exists)][:most]
            free = self.circuit.width - 1
            circuit = replace(
                self.circuit.found(solution),
                constants=(0 if self.constant else None, *[None] * free),
                garbage=(*[False] * free, self.garbage),
            )
            there = [value(solution, gate.present) for gate in self.circuit.gates]
            lanes = unsliced([value(solution, wire) for wire in self.inputs], tests.size())
            chosen = value(solution, tests)
            return Counterexample(
                circuit,
                tuple(sorted({vector for i, vector in enumerate(lanes) if chosen >> i & 1})),
                tuple(f.found(solution, circuit, sum(there[: f.start])) for f in present),
            )

        return read

    def _stuck_at_rows(self) -> Iterable[Row]:
        gates, width = self.circuit.gates, self.circuit.width
        bare = Circuit(wire_names(width))
        for position, wire, stuck in product(range(len(gates) + 1), range(width), (0, 1)):
            fault = UnknownFault(
                gates[position].touches(wire) if position < len(gates) else z3.BoolVal(True),
                position,
                position,
                effects.stuck_at(bare, 0, wire, stuck).effect,
                partial(_real, effects.stuck_at, (wire, stuck)),
            )
            lanes = self.states[position][wire]
            yield Row(fault, ~lanes if stuck else lanes, 1 << width - 1)

    def _cell_rows(self) -> Iterable[Row]:
        width = self.circuit.width
        for index, gate in enumerate(self.circuit.gates):
            for pins in sorted({len(option.wires) for _, option in gate.options}):
                options = [(c, option) for c, option in gate.options if len(option.wires) == pins]
                for pattern in range(1 << pins):
                    excited = self.inputs[0] ^ self.inputs[0]
                    for chosen, option in options:
                        seen = matches(self.states[index], option.wires, pattern)
                        excited = z3.If(chosen, seen, excited)
                    fault = UnknownFault(
                        gate.sized(pins),
                        index,
                        index + 1,
                        partial(_cell_effect, UnknownGate(options), width, pattern),
                        partial(_real, effects.cell, (pattern,)),
                    )
                    yield Row(fault, excited, 1 << width - pins)


def optional(fault: UnknownFault, name: str) -> UnknownFault:
    """The same stuck-at fault, present or not as the solver pleases."""
    present = z3.And(z3.Bool(name), fault.exists)

    def effect(state: State) -> None:
        assert isinstance(state, list)
        state[:] = either(present, after(fault.effect, state), state)

    return replace(fault, exists=present, effect=effect)


def one_of(rows: Sequence[Row]) -> tuple[UnknownFault, Term]:
    """Any one of these faults at one place, and what excites it. They share a faulty copy."""
    choice = z3.BitVec("fault", len(rows).bit_length())
    first, *others = rows

    def effect(state: State) -> None:
        assert isinstance(state, list)
        changed = after(first.fault.effect, state)
        for index, row in enumerate(others, 1):
            changed = either(choice == index, after(row.fault.effect, state), changed)
        state[:] = changed

    def found(solution: Solution, circuit: Circuit, place: int) -> Fault:
        return rows[value(solution, choice)].fault.found(solution, circuit, place)

    exists = any_of(z3.And(choice == index, row.fault.exists) for index, row in enumerate(rows))
    excited = first.excited
    for index, row in enumerate(others, 1):
        excited = z3.If(choice == index, row.excited, excited)
    return replace(first.fault, exists=exists, effect=effect, found=found), excited


def any_function(circuit: UnknownCircuit, index: int) -> UnknownFault:
    """The paper's cell fault: the gate computes anything at all. It exists if that is wrong."""
    gate, inputs = circuit.gates[index], every_input(circuit.width)
    wrong = [
        (chosen, Table(option.wires, unknown_images(f"wrong{index + 1}", len(option.wires))))
        for chosen, option in gate.options
    ]
    effect = UnknownGate(wrong).apply

    def found(solution: Solution, real: Circuit, place: int) -> Fault:
        table = next(table for chosen, table in wrong if value(solution, chosen))
        return rewritten(real, place, [value(solution, image) for image in table.images])

    exists = differing(after(effect, inputs), after(gate.apply, inputs)) != 0
    return UnknownFault(exists, index, index + 1, effect, found)


def _cell_effect(gate: UnknownGate, width: int, pattern: int, state: State) -> None:
    assert isinstance(state, list)
    before = list(state)
    for chosen, option in gate.options:
        # A Circuit refuses a table of unknowns, and a fault reads no more of one than this.
        alone = cast(Circuit, SimpleNamespace(wires=wire_names(width), gates=[option], lines=()))
        state[:] = either(chosen, after(effects.cell(alone, 0, pattern).effect, before), state)


def _real(
    make: Callable[..., Fault], details: tuple[int, ...], _: Solution, circuit: Circuit, place: int
) -> Fault:
    return make(circuit, place, *details)
