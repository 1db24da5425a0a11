"""What a certificate is about: a circuit, its faults by number, and what a tester drives and sees.

The faults are listed afresh from the gates, in the same order as the engines number them.
"""

import json
from bisect import bisect_right
from collections.abc import Callable, Sequence
from hashlib import sha256
from itertools import accumulate
from math import isqrt
from typing import Generic, TypeVar

from revsat.circuit import Circuit, Fredkin, Gate, Peres, Toffoli
from revsat.errors import InputError
from revsat.faults import effects
from revsat.faults.fault import Fault

T = TypeVar("T")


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
        self, circuit: Circuit, models: Sequence[str], hold_constants: bool, ignore_garbage: bool
    ) -> None:
        for model in models:
            if model not in MODELS:
                raise InputError(
                    f"certificates and formulas serve only the built-in models, not '{model}'; "
                    f"choose from {', '.join(MODELS)}"
                )
        wires = range(circuit.width)
        constants = enumerate(circuit.constants if hold_constants else ())
        self.circuit = circuit
        self.held = {wire: int(value) for wire, value in constants if value is not None}
        self.free = [wire for wire in wires if wire not in self.held]
        self.observed = [wire for wire in wires if not (ignore_garbage and circuit.garbage[wire])]
        self.masked = len(self.observed) < circuit.width
        lists = [MODELS[model](circuit, self.masked) for model in models]
        self._faults = Numbered([each.count for each in lists], lambda m, rank: lists[m][rank])
        self.count = self._faults.count

    def fault(self, index: int) -> Fault:
        if not 0 <= index < self.count:
            raise Refuted(f"there is no fault number {index:,}")
        return self._faults[index]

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


def _stuck_at(circuit: Circuit, masked: bool) -> Numbered[Fault]:
    pins: list[Sequence[int]] = [*(gate.wires for gate in circuit.gates), range(circuit.width)]
    return Numbered(
        [2 * len(wires) for wires in pins],
        lambda at, rank: effects.stuck_at(circuit, at, pins[at][rank // 2], rank % 2),
    )


def _cell(circuit: Circuit, masked: bool) -> Numbered[Fault]:
    patterns = [1 << len(gate.wires) for gate in circuit.gates]
    if not masked:
        return Numbered(patterns, lambda at, pattern: effects.cell(circuit, at, pattern))

    def fault(at: int, rank: int) -> Fault:
        pattern, answer = divmod(rank, patterns[at] - 1)
        return effects.cell(circuit, at, pattern, answer + 1)

    return Numbered([count * (count - 1) for count in patterns], fault)


def _missing_gate(circuit: Circuit, masked: bool) -> Numbered[Fault]:
    return Numbered([len(circuit.gates)], lambda _, at: effects.missing_gate(circuit, at))


def _missing_control(circuit: Circuit, masked: bool) -> Numbered[Fault]:
    controls = [effects.controls_of(gate) for gate in circuit.gates]
    return Numbered(
        [len(wires) for wires in controls],
        lambda at, rank: effects.missing_control(circuit, at, controls[at][rank]),
    )


def _extra_control(circuit: Circuit, masked: bool) -> Numbered[Fault]:
    def fault(at: int, wire: int) -> Fault:
        for pin in sorted(circuit.gates[at].wires):
            wire += pin <= wire  # counts past the gate's own wires
        return effects.extra_control(circuit, at, wire)

    return Numbered([circuit.width - len(gate.wires) for gate in circuit.gates], fault)


def _missing_run(circuit: Circuit, masked: bool) -> Numbered[Fault]:
    stops = range(len(circuit.gates) + 1)
    return Numbered(stops, lambda stop, start: effects.missing_run(circuit, start, stop))


def _bridging(circuit: Circuit, masked: bool) -> Numbered[Fault]:
    def fault(at: int, rank: int) -> Fault:
        pair, wired_or = divmod(rank, 2)
        b = (1 + isqrt(1 + 8 * pair)) // 2
        return effects.bridge(circuit, at, pair - b * (b - 1) // 2, b, bool(wired_or))

    return Numbered([circuit.width * (circuit.width - 1)] * (len(circuit.gates) + 1), fault)


MODELS = {
    "stuck-at": _stuck_at,
    "cell": _cell,
    "missing-gate": _missing_gate,
    "missing-control": _missing_control,
    "extra-control": _extra_control,
    "missing-run": _missing_run,
    "bridging": _bridging,
}
