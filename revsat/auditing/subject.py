"""What is audited, and the two ways to run it: on vectors, and on the signals of a formula."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random

from revsat.auditing.formula import Assignment, Formula, Tick
from revsat.auditing.symbolic import Execution, random_positions
from revsat.circuit.measured import MeasuredCircuit, Shots, Turn
from revsat.expressions import Assumptions
from revsat.logic.bits import Bits, integers_of, packed
from revsat.logic.inputs import FREE


@dataclass(frozen=True)
class Counterpart:
    """A second circuit. `matched` has the audited circuit's wire for each that is no ancilla."""

    circuit: MeasuredCircuit
    matched: dict[int, int]
    matching: str

    def inputs(self, given: Sequence[int], one: int) -> list[int]:
        return [
            given[self.matched[wire]] if wire in self.matched else one * (constant or 0)
            for wire, constant in enumerate(self.circuit.constants)
        ]


@dataclass(frozen=True)
class Subject:
    """Outcomes are named by their positions. The counterpart's are complemented."""

    circuit: MeasuredCircuit
    allowed: Assumptions
    other: Counterpart | None = None

    @cached_property
    def outcomes(self) -> list[int]:
        others = random_positions(self.other.circuit) if self.other else []
        return random_positions(self.circuit) + [~position for position in others]


class Batch:
    """One shot for each vector, by the circuit's own simulator. Values are bit-sliced.

    The `outcomes` that are not given are drawn, and added to them.
    """

    def __init__(
        self, subject: Subject, vectors: Bits, seed: int, outcomes: dict[int, int] | None = None
    ) -> None:
        self.subject, self.vectors, self.count = subject, vectors, len(vectors)
        self.one, self.inputs = (1 << self.count) - 1, integers_of(packed(vectors.T))
        self.outcomes, self._random = outcomes or {}, Random(seed)

    def _outcome(self, position: int) -> int:
        if position not in self.outcomes:
            self.outcomes[position] = self._random.getrandbits(self.count)
        return self.outcomes[position]

    @cached_property
    def shots(self) -> Shots:
        return self.subject.circuit.simulate(self.inputs, self.count, self._outcome)

    @cached_property
    def other_outputs(self) -> list[int]:
        other = self.subject.other
        assert other
        inputs = other.inputs(self.inputs, self.one)
        return other.circuit.simulate(inputs, self.count, lambda at: self._outcome(~at)).wires

    @cached_property
    def phases(self) -> Shots:
        """If only a phase that depends on the input counts, that of the example is taken off."""
        circuit = self.subject.circuit
        if circuit.exact_phase:
            return self.shots
        shots = _Difference(self.count, self._outcome)
        circuit.execute(self.inputs, shots)
        shots.sign = -1
        circuit.execute([self.one * bit for bit in self.subject.allowed.example.tolist()], shots)
        return shots


class _Difference(Shots):
    sign = 1

    def turn(self, position: int, turn: Turn, where: int) -> None:
        super().turn(position, turn if self.sign > 0 else -turn % 2, where)


class Model:
    """The same as a batch, for all inputs and outcomes at once. Values are literals."""

    def __init__(self, subject: Subject, tick: Tick) -> None:
        self.subject, width = subject, subject.circuit.width
        self.formula = Formula(width + len(subject.outcomes), tick)
        self.outcomes = range(width + 1, self.formula.width + 1)
        held = enumerate(subject.allowed.held.tolist())
        self.inputs = [2 * (wire + 1) if bit == FREE else bit for wire, bit in held]
        self._literals = {at: 2 * i for at, i in zip(subject.outcomes, self.outcomes, strict=True)}
        self.allowed = subject.allowed.literal(self.formula, self.inputs)
        self.run = self.executed(self.inputs)

    def executed(self, inputs: Sequence[int]) -> Execution:
        return Execution(self.subject.circuit, self.formula, inputs, self._literals)

    @cached_property
    def other_outputs(self) -> list[int]:
        other = self.subject.other
        assert other
        outcomes = {~position: literal for position, literal in self._literals.items()}
        inputs = other.inputs(self.inputs, 1)
        return Execution(other.circuit, self.formula, inputs, outcomes).outputs

    def position(self, signal: int) -> int:
        """Of the instruction whose outcome this signal is."""
        return self.subject.outcomes[signal - self.outcomes.start]

    def shots_of(self, assignment: Assignment, count: int, seed: int) -> Batch:
        """Shots on the assigned input. In the first half the outcomes are the assigned ones."""
        vector, draw, half = self.subject.allowed.example.copy(), Random(seed), count // 2
        outcomes = {}
        for signal, bit in assignment.items():
            if signal in self.outcomes:
                outcomes[self.position(signal)] = (
                    draw.getrandbits(half) << half | (bit << half) - bit
                )
            else:
                vector[signal - 1] = bit
        return Batch(self.subject, vector[None].repeat(count, axis=0), seed, outcomes)
