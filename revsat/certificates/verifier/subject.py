"""What a certificate is about: a circuit, its faults by number, and what a tester drives and sees.

The faults are listed afresh from the gates, in the same order as the engines number them. To
locate faults, two of them must be told apart as one is told from the fault-free circuit. So each
*pair* has a number as well, after the faults, and counts as detected by the vectors that tell it
apart. With n faults, (a + 1) * n + b stands for the faults a and b.
"""

import json
from bisect import bisect_right
from collections.abc import Callable, Sequence
from copy import copy
from hashlib import sha256
from itertools import accumulate
from math import isqrt
from typing import TYPE_CHECKING, Generic, TypeVar

from revsat.certificates.verifier.logic import Logic, MergingLogic
from revsat.circuit import Bit, Circuit, Fredkin, Gate, Peres, State, Toffoli
from revsat.errors import InputError
from revsat.faults import effects
from revsat.faults.fault import Fault, skip

if TYPE_CHECKING:
    from revsat.certificates.verifier.chances import Loss

T = TypeVar("T")

QUANTUM = "missing-quantum-gate"


class Refuted(Exception):
    """A claim of the certificate does not hold. The message says which."""


class Numbered(Generic[T]):
    """Groups of the given sizes, one after another; `make` takes a group and a rank within it."""

    def __init__(self, sizes: Sequence[int], make: Callable[[int, int], T]) -> None:
        *self._starts, self.count = accumulate(sizes, initial=0)
        self._make = make

    def __getitem__(self, index: int) -> T:
        group = bisect_right(self._starts, index) - 1
        return self._make(group, index - self._starts[group])


class Subject:
    def __init__(
        self,
        circuit: Circuit,
        models: Sequence[str],
        hold_constants: bool,
        ignore_garbage: bool,
        locate: bool = False,
    ) -> None:
        for model in models:
            if model not in NAMES:
                raise InputError(
                    f"certificates and formulas serve only the built-in models, not '{model}'; "
                    f"choose from {', '.join(NAMES)}"
                )
        wires = range(circuit.width)
        constants = enumerate(circuit.constants if hold_constants else ())
        self.circuit, self.locate, self.logic = circuit, locate, Logic
        self.held = {wire: int(value) for wire, value in constants if value is not None}
        self.free = [wire for wire in wires if wire not in self.held]
        self.observed = [wire for wire in wires if not (ignore_garbage and circuit.garbage[wire])]
        self.hides_outputs = len(self.observed) < circuit.width
        self.losses = self._losses() if QUANTUM in models else []
        lists = [
            MODELS[model](circuit, self.hides_outputs or locate)
            if model != QUANTUM
            else Numbered([len(self.losses)], lambda _, at: _lost(circuit, at, self.losses[at]))
            for model in models
        ]
        self._faults = Numbered([each.count for each in lists], lambda m, rank: lists[m][rank])
        self.count = self._faults.count

    def _losses(self) -> list["Loss"]:
        from revsat.certificates.verifier.chances import losses

        if self.hides_outputs or self.locate:
            raise InputError(
                f"{QUANTUM} faults can be neither located nor tested with outputs unobserved"
            )
        return losses(self.circuit)

    def fault(self, index: int) -> Fault:
        if not 0 <= index < self.count:
            raise Refuted(f"there is no fault number {index:,}")
        return self._faults[index]

    def pair(self, first: int, second: int) -> int:
        return (first + 1) * self.count + second

    def members(self, index: int) -> tuple[int, ...]:
        """The two faults of a pair, or the fault itself."""
        if not (self.locate and self.count <= index < self.pair(self.count, 0)):
            return (index,)
        return index // self.count - 1, index % self.count

    def faults(self, index: int) -> list[Fault]:
        return [self.fault(member) for member in self.members(index)]

    def start(self, index: int) -> int:
        return min(fault.start for fault in self.faults(index))

    def fully_observed(self) -> "Subject":
        """The same faults with the garbage observed too, which makes none harder to detect."""
        other = copy(self)
        other.observed, other.hides_outputs = list(range(self.circuit.width)), False
        return other

    def merging(self) -> "Subject":
        """The same, with equal signals merged in its formulas."""
        other = copy(self)
        other.logic = MergingLogic
        return other

    def digest(self) -> str:
        """Of all that a test depends on, which leaves out names, comments and the file's format."""
        digest = sha256(json.dumps([self.circuit.width, [*self.held.items()]]).encode())
        digest.update(json.dumps(self.observed).encode())
        for gate in self.circuit.gates:
            digest.update(json.dumps([gate.wires, *_function(gate)]).encode())
        return digest.hexdigest()


def _function(gate: Gate) -> tuple[str, object]:
    if isinstance(gate, Toffoli | Fredkin):
        return "toffoli" if isinstance(gate, Toffoli) else "fredkin", sorted(gate.negative)
    return ("peres", bool(gate.inverted)) if isinstance(gate, Peres) else ("table", gate.table)


def _stuck_at(circuit: Circuit, each_answer: bool) -> Numbered[Fault]:
    pins: list[Sequence[int]] = [*(gate.wires for gate in circuit.gates), range(circuit.width)]
    return Numbered(
        [2 * len(wires) for wires in pins],
        lambda at, rank: effects.stuck_at(circuit, at, pins[at][rank // 2], rank % 2),
    )


def _cell(circuit: Circuit, each_answer: bool) -> Numbered[Fault]:
    patterns = [1 << len(gate.wires) for gate in circuit.gates]
    if not each_answer:
        return Numbered(patterns, lambda at, pattern: effects.cell(circuit, at, pattern))

    def fault(at: int, rank: int) -> Fault:
        pattern, answer = divmod(rank, patterns[at] - 1)
        return effects.cell(circuit, at, pattern, answer + 1)

    return Numbered([count * (count - 1) for count in patterns], fault)


def _missing_gate(circuit: Circuit, each_answer: bool) -> Numbered[Fault]:
    return Numbered([len(circuit.gates)], lambda _, at: effects.missing_gate(circuit, at))


def _missing_control(circuit: Circuit, each_answer: bool) -> Numbered[Fault]:
    controls = [effects.controls_of(gate) for gate in circuit.gates]
    return Numbered(
        [len(wires) for wires in controls],
        lambda at, rank: effects.missing_control(circuit, at, controls[at][rank]),
    )


def _extra_control(circuit: Circuit, each_answer: bool) -> Numbered[Fault]:
    def fault(at: int, wire: int) -> Fault:
        for pin in sorted(circuit.gates[at].wires):
            wire += pin <= wire  # counts past the gate's own wires
        return effects.extra_control(circuit, at, wire)

    return Numbered([circuit.width - len(gate.wires) for gate in circuit.gates], fault)


def _missing_run(circuit: Circuit, each_answer: bool) -> Numbered[Fault]:
    stops = range(len(circuit.gates) + 1)
    return Numbered(stops, lambda stop, start: effects.missing_run(circuit, start, stop))


def _bridging(circuit: Circuit, each_answer: bool) -> Numbered[Fault]:
    def fault(at: int, rank: int) -> Fault:
        pair, wired_or = divmod(rank, 2)
        b = (1 + isqrt(1 + 8 * pair)) // 2
        return effects.bridge(circuit, at, pair - b * (b - 1) // 2, b, bool(wired_or))

    return Numbered([circuit.width * (circuit.width - 1)] * (len(circuit.gates) + 1), fault)


def _lost(circuit: Circuit, index: int, loss: "Loss") -> Fault:
    """It stands for the lost gate by flipping a wire just when a shot may show the loss."""
    start, guards, pins, chances = loss
    written = circuit.written or circuit
    wire = written.gates[index].wires[0]

    def effect(state: State) -> None:
        shown = _among(state, pins, (chances > 0).tobytes(), {b"\0": state[wire] ^ state[wire]})
        for guard, bit in guards.items():
            shown = shown & (state[guard] if bit else ~state[guard])
        state[wire] = state[wire] ^ shown

    line = f" (line {written.lines[index]})" if written.lines else ""
    name = f"quantum gate {index + 1}{line} missing"
    return Fault(name, start, start, effect if chances.any() else skip)


def _among(state: State, pins: list[int], truth: bytes, known: dict[bytes, Bit]) -> Bit:
    """Where the pins hold a pattern whose byte is 1. `known` must have the constant 0."""
    if truth == b"\1":
        return ~known[b"\0"]
    if truth not in known:
        half = len(truth) // 2
        low, high = (_among(state, pins, part, known) for part in (truth[:half], truth[half:]))
        pin = state[pins[half.bit_length() - 1]]
        known[truth] = low if truth[:half] == truth[half:] else (low & ~pin) | (high & pin)
    return known[truth]


MODELS = {
    "stuck-at": _stuck_at,
    "cell": _cell,
    "missing-gate": _missing_gate,
    "missing-control": _missing_control,
    "extra-control": _extra_control,
    "missing-run": _missing_run,
    "bridging": _bridging,
}
NAMES = (*MODELS, QUANTUM)
