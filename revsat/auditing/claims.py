"""The claims. Each says which shots break it, and which signals must be 0 for it to hold."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain
from operator import or_
from typing import ClassVar, NamedTuple, Protocol

from revsat import limits
from revsat.auditing.phases import coefficients, summed
from revsat.auditing.subject import Batch, Model
from revsat.auditing.symbolic import PhaseTerm
from revsat.circuit.measured import MeasuredCircuit, Turn
from revsat.circuit.registers import numbers
from revsat.expressions.compiling import Metered
from revsat.expressions.parsing import blamed
from revsat.expressions.terms import Term, Undefined, decimal, evaluated, subterms
from revsat.logic.bits import integers_of, packed, strings_of, transposed, words_of
from revsat.logic.cubes import FALSE

_TRACED = 1 << 14  # outcomes, among which the one that spoils the phase is sought
_AT_THE_END = math.inf


class Obligation(NamedTuple):
    """A literal that must be 0. They are proved in the order of the instructions."""

    position: float
    literal: int


class Failure(NamedTuple):
    """What went wrong in a shot: in a sentence, and in the parts that it has."""

    text: str
    expected: str
    got: str
    line: int | None = None


class Claim(Protocol):
    kind: ClassVar[str]

    @property
    def text(self) -> str: ...

    def broken(self, batch: Batch) -> int:
        """The shots that break it."""

    def failure(self, batch: Batch, shot: int) -> Failure: ...

    def obligations(self, model: Model, exact: bool) -> Iterable[Obligation]:
        """The claim holds if they all do. With `exact` it holds only then, as far as can be."""


@dataclass(frozen=True, eq=False)
class Ancillas:
    """Each of `values` ends as its value, and is 0 whenever it is reset. A line may close it."""

    kind: ClassVar[str] = "ancillas"
    text: str
    values: Mapping[int, int]
    lines: Mapping[int, int]

    def _dirty(self, batch: Batch) -> Iterator[tuple[int, int | None, int]]:
        """The wire, the position if it is a reset, and the shots."""
        for position, shots in batch.shots.dirty.items():
            if (wire := _target(batch.subject.circuit, position)) in self.values:
                yield wire, position, shots
        for wire, value in self.values.items():
            yield wire, None, batch.shots.wires[wire] ^ batch.one * value

    def broken(self, batch: Batch) -> int:
        return reduce(or_, (shots for *_, shots in self._dirty(batch)), 0)

    def failure(self, batch: Batch, shot: int) -> Failure:
        circuit = batch.subject.circuit
        wire, position, _ = next(each for each in self._dirty(batch) if each[2] >> shot & 1)
        name, value = spoken(circuit.wires[wire]), self.values[wire]
        if position is not None:
            place, line = _place(circuit, position)
            return Failure(f"{name} is 1 when it is reset {place}", "0", "1", line)
        line = self.lines.get(wire) or None
        due = f"is closed as {value} at line {line}" if line else f"should end as {value}"
        return Failure(f"{name} {due}, but is {1 - value}", str(value), str(1 - value), line)

    def obligations(self, model: Model, exact: bool) -> Iterator[Obligation]:
        for position, literal, _ in model.run.resets:
            if _target(model.subject.circuit, position) in self.values:
                yield Obligation(position, literal)
        for wire, value in self.values.items():
            yield Obligation(_AT_THE_END, model.run.outputs[wire] ^ value)


@dataclass(frozen=True, eq=False)
class Phase:
    kind: ClassVar[str] = "phase"
    text: str

    def broken(self, batch: Batch) -> int:
        return batch.phases.turned()

    def failure(self, batch: Batch, shot: int) -> Failure:
        subject, got = batch.subject, _phase(batch.phases.phase(shot))
        text, line = f"the phase ends as {got}", None
        if not subject.circuit.exact_phase:
            (example,) = strings_of(subject.allowed.example[None])
            other = listed(numbers(example, subject.circuit.registers))
            other = other if "1" in example else "the input of all 0"
            text = f"the phase is {got} times what it is for {other}"
        if (position := self._spoiler(batch, shot)) is not None:
            place, line = _place(subject.circuit, position)
            text += f", if the outcome is 1 {place}"
        return Failure(text, "+1", got, line)

    def _spoiler(self, batch: Batch, shot: int) -> int | None:
        """The first of a shot's outcomes after which the phase is wrong though all others are 0."""
        ones = sorted(at for at, shots in batch.outcomes.items() if at >= 0 and shots >> shot & 1)
        if not 0 < len(ones) <= _TRACED:
            return None
        count = len(ones) + 1
        outcomes = dict.fromkeys(batch.subject.outcomes, 0)
        outcomes |= {position: (1 << count) - (2 << i) for i, position in enumerate(ones)}
        vectors = batch.vectors[shot : shot + 1].repeat(count, axis=0)
        wrong = self.broken(Batch(batch.subject, vectors, 0, outcomes))
        return None if wrong & 1 else ones[(wrong & -wrong).bit_length() - 2]

    def obligations(self, model: Model, exact: bool) -> Iterator[Obligation]:
        formula, terms = model.formula, model.run.phase
        if not model.subject.circuit.exact_phase:
            example = model.executed(model.subject.allowed.example.tolist())
            terms = _difference(terms, example.phase)
        half_turns, digits, inexact = summed(formula, terms)
        if exact:
            digits.append(reduce(formula.flip, half_turns, FALSE))
        else:
            for monomial, literal in coefficients(formula, half_turns, model.outcomes).items():
                places = [model.position(each) for each in monomial if each in model.outcomes]
                yield Obligation(max(places, default=_AT_THE_END), literal)
        for literal in digits + inexact:
            yield Obligation(_AT_THE_END, literal)


def _difference(terms: list[PhaseTerm], others: list[PhaseTerm]) -> list[PhaseTerm]:
    """A term that both have cancels exactly, whatever its angle."""
    own, other = (Counter((*term, type(term.turn)) for term in each) for each in (terms, others))
    kept = [PhaseTerm(turn, cube) for turn, cube, _ in (own - other).elements()]
    return kept + [PhaseTerm(-turn % 2, cube) for turn, cube, _ in (other - own).elements()]


@dataclass(frozen=True, eq=False)
class Expect:
    """The register on `wires` ends as the term, modulo its width."""

    kind: ClassVar[str] = "expect"
    text: str
    wires: tuple[int, ...]
    term: Term

    def broken(self, batch: Batch) -> int:
        read = (each.wires for each in subterms([self.term]) if each.wires)
        columns = {wires: integers_of(packed(batch.vectors[:, list(wires)])) for wires in read}
        slices = words_of([batch.shots.wires[wire] for wire in self.wires], batch.count)
        wrong, mask = 0, (1 << len(self.wires)) - 1
        for shot, got in enumerate(integers_of(transposed(slices, batch.count))):
            inputs = {wires: column[shot] for wires, column in columns.items()}
            try:
                wrong |= (evaluated(self.term, inputs.__getitem__) & mask != got) << shot
            except Undefined:
                self._expected(batch, shot)  # it raises the error
        return wrong

    def _expected(self, batch: Batch, shot: int) -> int:
        with blamed("expect", self.text):
            (vector,) = strings_of(batch.vectors[shot : shot + 1])
            return batch.subject.allowed.value(self.term, vector) % (1 << len(self.wires))

    def failure(self, batch: Batch, shot: int) -> Failure:
        name, got = self.text.partition("=")[0].strip(), _on(batch.shots.wires, self.wires, shot)
        return _wrong(name, self._expected(batch, shot), got)

    def obligations(self, model: Model, exact: bool) -> Iterator[Obligation]:
        formula = model.formula
        compiler = model.subject.allowed.compiler(
            Metered(formula, limits.EXPECTED_GATES), model.inputs
        )
        yield Obligation(0, compiler.undefined(self.term))
        for wire, bit in zip(self.wires, compiler.bits(self.term, len(self.wires)), strict=True):
            yield Obligation(_AT_THE_END, formula.xor(model.run.outputs[wire], bit))


@dataclass(frozen=True, eq=False)
class Unchanged:
    """Each wire of `pairs` ends as its partner began."""

    kind: ClassVar[str] = "unchanged"
    text: str
    pairs: Mapping[int, int]

    def _partners(self, run: Batch | Model) -> list[int]:
        return run.inputs

    def broken(self, batch: Batch) -> int:
        outputs, partners = batch.shots.wires, self._partners(batch)
        return reduce(or_, (outputs[a] ^ partners[b] for a, b in self.pairs.items()), 0)

    def failure(self, batch: Batch, shot: int) -> Failure:
        """Of the first register that has a wrong wire."""
        circuit, outputs = batch.subject.circuit, batch.shots.wires
        partners, due = self._partners(batch), list(outputs)
        for wire, partner in self.pairs.items():
            due[wire] = partners[partner]
        single = ((name, (wire,)) for wire, name in enumerate(circuit.wires))
        whole = (each for each in circuit.registers.items() if set(each[1]) <= self.pairs.keys())
        return next(
            _wrong(name, expected, got)
            for name, wires in chain(whole, single)
            if (expected := _on(due, wires, shot)) != (got := _on(outputs, wires, shot))
        )

    def obligations(self, model: Model, exact: bool) -> Iterator[Obligation]:
        outputs, partners = model.run.outputs, self._partners(model)
        for wire, partner in self.pairs.items():
            yield Obligation(_AT_THE_END, model.formula.xor(outputs[wire], partners[partner]))


class Against(Unchanged):
    """Each wire of `pairs` ends as its partner in the other circuit does."""

    kind: ClassVar[str] = "against"

    def _partners(self, run: Batch | Model) -> list[int]:
        return run.other_outputs


def spoken(name: str) -> str:
    """Quipper's wires are numbers."""
    return f"wire {name}" if name.isdecimal() else name


def listed(registers: Mapping[str, int]) -> str:
    return ", ".join(f"{spoken(name)} = {decimal(value)}" for name, value in registers.items())


def _on(slices: Sequence[int], wires: Sequence[int], shot: int) -> int:
    return sum((slices[wire] >> shot & 1) << place for place, wire in enumerate(wires))


def _wrong(name: str, expected: int, got: int) -> Failure:
    due, found = decimal(expected), decimal(got)
    return Failure(f"{spoken(name)} should end as {due}, but is {found}", due, found)


def _target(circuit: MeasuredCircuit, position: int) -> int:
    return circuit.instruction(position).targets[0]


def _place(circuit: MeasuredCircuit, position: int) -> tuple[str, int | None]:
    line, routine = int(circuit.lines[position]), circuit.routine(position)
    place = f"at line {line}" if line else f"at instruction {position + 1}"
    return f"{place}, in {routine}" if routine else place, line or None


def _phase(turn: Turn) -> str:
    named: dict[Turn, str] = {Fraction(1): "-1", Fraction(1, 2): "i", Fraction(3, 2): "-i"}
    return named.get(turn) or f"exp({turn if isinstance(turn, Fraction) else f'{turn:.6g}'} pi i)"
