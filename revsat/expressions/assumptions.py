"""The allowed inputs of a circuit: those that obey the held constants and every assumption."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pysat.solvers import Solver

from revsat import limits
from revsat.circuit.registers import number
from revsat.errors import InputError
from revsat.expressions.compiling import Compiler, Metered, TooLarge
from revsat.expressions.diagrams import Diagrams, Paths
from revsat.expressions.parsing import Scope, blamed
from revsat.expressions.ranges import Ranges
from revsat.expressions.terms import Term, Undefined, decimal, evaluated, subterms
from revsat.expressions.words import Builder
from revsat.logic.bits import (
    Bits,
    Indices,
    bits_of,
    integers_of,
    packed,
    strings_of,
    unpacked,
    words_of,
)
from revsat.logic.cnf import blocks, netlist_clauses, signed
from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.inputs import FREE, allowed_vectors
from revsat.logic.merging import bare_inputs
from revsat.logic.netlist import Probes

_DIAGRAM_STEPS = 100_000  # for each assumption; a sum of 256-bit numbers takes a third of that
_PROPAGATIONS = 20_000_000  # of a SAT call, which is some seconds
_REJECTED_BITS = 1 << 27  # drawn in vain before uniform sampling gives up
_BATCH_BITS = 1 << 23
_SOLVED = 32  # vectors that one call of `near` may ask of SAT


class _Conjunct(NamedTuple):
    """`ranges` are those that hold if the conjuncts before it do."""

    text: str
    term: Term
    ranges: Ranges


class Assumptions:
    """`texts` are read in order, as if joined by `and`. `held` has each input's value, or FREE.

    It is an error if no input is allowed, or if an assumption can have no value. `ranges` hold on
    every allowed input, and `example` is one. Without texts, only the held inputs count.
    """

    def __init__(self, scope: Scope, texts: Sequence[str], held: Indices) -> None:
        self.scope, self.texts, self.held = scope, tuple(texts), held
        self.ranges, self._conjuncts = Ranges(held), list[_Conjunct]()
        for text in texts:
            with blamed("assume", text):
                for term in scope.conjuncts(text):
                    self._conjuncts.append(_Conjunct(text, term, self.ranges))
                    self.ranges = self.ranges.assumed(term)
        probes = Probes(bare_inputs(len(held)))
        inputs = self._inputs(range(2, 2 * len(held) + 2, 2))
        self._literal, failures = self._built(Metered(probes, limits.ASSUMED_GATES), inputs)
        failure = probes.any(failures)
        self._netlist = probes.netlist()
        if failure != FALSE:
            for vector in self._solved(failure, self._blank):
                self.broken(strings_of(vector[None])[0])  # it raises the error
        self.example = self._example()

    def __bool__(self) -> bool:
        return bool(self.texts)

    @cached_property
    def constants(self) -> list[int]:
        """The numbers that the assumptions name, near which corner vectors should lie."""
        terms = subterms(conjunct.term for conjunct in self._conjuncts)
        return [term.number for term in terms if abs(term.number) > 1]

    @cached_property
    def fixed(self) -> Indices:
        """`held`, with the inputs that the assumptions are seen to leave only one value."""
        fixed = self.held.copy()
        for paths in self._paths:
            for wire, bit in paths.fixed().items():
                fixed[wire] = bit
        return fixed

    def literal(self, builder: Builder, inputs: Sequence[int]) -> int:
        """Where the assumptions hold, given each wire's input. Held inputs are not looked at."""
        return self._built(builder, self._inputs(inputs))[0]

    def compiler(self, builder: Builder, inputs: Sequence[int]) -> Compiler:
        """For terms that need be right on allowed inputs only."""
        return Compiler(builder, self._inputs(inputs), self.ranges)

    def allows(self, vectors: Bits) -> NDArray[np.bool_]:
        """For each vector, whether it obeys the held inputs and the assumptions."""
        fixed, lanes = self.held != FREE, len(vectors)
        values = self._netlist.simulate(integers_of(packed(vectors.T)), lanes)
        signal = unpacked(words_of([values[self._literal >> 1]], lanes), lanes)[0]
        allowed: NDArray[np.bool_] = signal != self._literal & 1
        allowed &= (vectors[:, fixed] == self.held[fixed]).all(axis=1)
        return allowed

    def broken(self, vector: str) -> str | None:
        """The first assumption broken by a vector that obeys `held`, by plain arithmetic."""
        for text, term, _ in self._conjuncts:
            with blamed("assume", text):
                if not self.value(term, vector):
                    return text
        return None

    def require(
        self, vectors: Sequence[str], file: str | None = None, lines: Sequence[int] = ()
    ) -> None:
        """Refuses the first vector that breaks an assumption. All must obey `held`."""
        for index in np.flatnonzero(~self.allows(bits_of(vectors, len(self.held)))).tolist():
            raise InputError(
                f"vector {index + 1} breaks --assume {self.broken(vectors[index])!r:.80}; "
                "correct the vector, or assume less",
                file,
                lines[index] if lines else None,
            )

    def value(self, term: Term, vector: str) -> int:
        """The term's value on an allowed input. It is an InputError if it has none."""
        try:
            return evaluated(term, partial(number, vector))
        except Undefined as error:
            names = {wires: name for name, wires in reversed(self.scope.registers.items())}
            read = [each.wires for each in subterms([term]) if each.wires in names]
            where = ", ".join(f"{names[w]} = {decimal(number(vector, w)):.80}" for w in read[:8])
            advice = f" for {where}; rule that out first, with --assume" if where else ""
            raise InputError(f"it {error}{advice}") from None

    def uniform(self, count: int, rng: np.random.Generator) -> Bits:
        """Allowed vectors, independent and uniform.

        There are fewer than `count` only if an assumption is both rarely true and too hard for a
        decision diagram, as `a * b == n` is.
        """
        width, free = len(self.held), int((self.held == FREE).sum())
        found, missing, rejected = [self._blank[:0]], count, 0
        while missing and rejected * (width + len(self._netlist) // 16) < _REJECTED_BITS:
            size = min(missing + rejected, max(64, _BATCH_BITS // width))
            vectors = allowed_vectors(self.held, rng.integers(2, size=(size, free), dtype=np.uint8))
            for paths in self._paths:
                paths.steer(vectors, rng)
            allowed = vectors[self.allows(vectors)]
            found.append(allowed[:missing])
            missing, rejected = missing - len(found[-1]), rejected + size - len(allowed)
        return np.vstack(found)

    def near(self, vectors: Bits, rng: np.random.Generator) -> Bits:
        """An allowed vector for each of these: itself if it is one, else one like it."""
        vectors = allowed_vectors(self.held, vectors[:, self.held == FREE])
        for paths in self._paths:
            paths.steer(vectors, None)
        allowed = self.allows(vectors)
        if len(wrong := np.flatnonzero(~allowed)):
            solved = self._solved(self._literal, vectors[wrong[:_SOLVED]], _PROPAGATIONS // 20)
            pool = np.vstack([*solved, self.example, vectors[allowed]])
            wires = np.array(_wires([conjunct.term for conjunct in self._conjuncts]), np.int64)
            vectors[np.ix_(wrong, wires)] = pool[rng.permutation(len(wrong)) % len(pool)][:, wires]
        return vectors

    @property
    def _blank(self) -> Bits:
        return np.array(self.held[None] == 1, np.uint8)

    def _inputs(self, literals: Sequence[int]) -> list[int]:
        pairs = zip(self.held.tolist(), literals, strict=True)
        return [int(literal) if held == FREE else held for held, literal in pairs]

    def _built(self, builder: Builder, inputs: Sequence[int]) -> tuple[int, list[int]]:
        """Where all hold; and for each, where it has no value though those before it hold."""
        holds, failures = TRUE, []
        for text, term, ranges in self._conjuncts:
            compiler = Compiler(builder, inputs, ranges)
            with blamed("assume", text):
                try:
                    undefined = compiler.undefined(term)
                    failures.append(builder.flip(FALSE, [holds, undefined]))
                    holds = builder.flip(FALSE, [holds, undefined ^ 1, compiler.truth(term)])
                except TooLarge:
                    raise InputError(
                        f"it needs over {limits.ASSUMED_GATES:,} gates, so is too large to build; "
                        "use fewer products, divisions and powers of wide numbers"
                    ) from None
        return holds, failures

    @cached_property
    def _paths(self) -> list[Paths]:
        """For each group of conjuncts that share wires, a diagram of those that can have one."""
        found = []
        for group in _groups(self._conjuncts):
            wires = _wires([conjunct.term for conjunct in group])
            diagrams = Diagrams([wire for wire in wires if self.held[wire] == FREE], 0)
            inputs = self._inputs([diagrams.inputs.get(w, FALSE) for w in range(len(self.held))])
            holds = TRUE
            for _, term, ranges in group:
                diagrams.work = _DIAGRAM_STEPS + 100 * len(wires)
                compiler = Compiler(diagrams, inputs, ranges)
                with suppress(TooLarge):
                    holds = diagrams.flip(FALSE, [holds, compiler.truth(term)])
            if holds == FALSE:
                raise self._unsatisfiable()
            found.append(diagrams.paths(holds))
        return found

    def _example(self) -> Bits:
        """It is the least of the allowed vectors, where diagrams hold all the assumptions."""
        least = self._blank
        for paths in self._paths:
            paths.steer(least, None)
        for vector in least if self.allows(least)[0] else self.uniform(1, np.random.default_rng(0)):
            return np.asarray(vector)
        for vector in self._solved(self._literal, self._blank):
            return vector
        raise InputError(
            f"no input was found that satisfies {self._quoted}, though there may be one; "
            "assume something simpler"
        )

    def _solved(
        self, literal: int, hints: Bits, propagations: int = _PROPAGATIONS
    ) -> Iterator[Bits]:
        """By SAT, a vector near each hint on which the literal holds, while the work lasts."""
        width = len(self.held)
        with Solver(name="minisat22") as solver:
            for clauses in netlist_clauses(self._netlist, self.held):
                for block in blocks(clauses):
                    solver.append_formula(block)
            solver.add_clause(signed(np.array([literal])).tolist())
            solver.prop_budget(propagations)
            for hint in hints:
                solver.set_phases((np.arange(2, width + 2) * np.where(hint, 1, -1)).tolist())
                answer = solver.solve_limited(expect_interrupt=True)
                if answer is False and literal == self._literal:
                    raise self._unsatisfiable()
                if not answer:
                    return
                model = np.array(solver.get_model()[1 : width + 1]) > 0
                yield np.append(model, hint[len(model) :]).astype(np.uint8)

    @property
    def _quoted(self) -> str:
        return " and ".join(f"--assume {text!r:.80}" for text in self.texts[:4])

    def _unsatisfiable(self) -> InputError:
        held = " with the constants held" if (self.held != FREE).any() else ""
        return InputError(f"no input satisfies {self._quoted}{held}; assume less")


def _wires(terms: Sequence[Term]) -> list[int]:
    """Those that the terms read, with the registers interleaved from their highest bits down."""
    places: dict[int, int] = {}
    for term in subterms(terms):
        for place, wire in enumerate(term.wires):
            places[wire] = max(place, places.get(wire, 0))
    return sorted(places, key=lambda wire: -places[wire])


def _groups(conjuncts: list[_Conjunct]) -> list[list[_Conjunct]]:
    """The conjuncts, split so that no two groups read the same wire."""
    groups: list[tuple[set[int], list[int]]] = []
    for index, conjunct in enumerate(conjuncts):
        wires, members = set(_wires([conjunct.term])), [index]
        for group in [group for group in groups if group[0] & wires]:
            groups.remove(group)
            wires, members = wires | group[0], members + group[1]
        groups.append((wires, members))
    return [[conjuncts[index] for index in sorted(members)] for _, members in groups]
