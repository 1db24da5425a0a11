"""The chance that one shot shows the loss of a gate as its file writes it, by simulating its block.

`revsat.quantum` only proposes the blocks. Here they are checked to hold each gate once and in
order, and to act as the circuit's classical gates. With the state s just before gate g, a shot
without g then gives the right response with chance |<s|g|s>|^2, whatever follows.

Rounding, which is near 1e-15, decides nothing. A chance within `_NOISE` of a multiple of 1/16 is
that multiple. Any other is refused if it is below `_LEAST`, and is else lowered by `_MARGIN`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat.circuit import Circuit, Fredkin, QuantumGate, Toffoli, WrittenGate
from revsat.errors import InputError
from revsat.quantum.blocks import Block, Shape, blocks

_NOISE, _LEAST, _MARGIN = 1e-12, 1e-9, 1e-10
_STRAY = 1e-6  # of a block's output, which may miss its bits because a file rounds its angles
_VANISHED = 1e-14  # an amplitude that is only what rounding left of two that cancel
_PINS, _AMPLITUDES = 20, 1 << 24  # that a block's simulation may hold
_PLAIN, _NOT = ((1, 0), (0, 1)), ((0, 1), (1, 0))

Reals: TypeAlias = NDArray[np.float64]


class Loss(NamedTuple):
    """The chance is 0 unless the `guards` have their values, and else that of the pins' pattern.

    The guards and pins are wires just before the circuit's gate `start`.
    """

    start: int
    guards: dict[int, int]
    pins: list[int]
    chances: Reals


def losses(circuit: Circuit) -> list[Loss]:
    """One for each gate as written."""
    found, simulated = {}, cache(_simulated)
    for shape, wires, positions, start in _checked_blocks(circuit):
        guarding, others, tables = simulated(shape)
        guards, pins = {wires[p]: bit for p, bit in guarding.items()}, [wires[p] for p in others]
        for position, chances in zip(positions, tables, strict=True):
            found[position] = Loss(start, guards, pins, chances)
    return [found[position] for position in range(len(found))]


def _checked_blocks(circuit: Circuit) -> Iterator[Block]:
    written = (circuit.written or circuit).gates
    latest, bases = [-1] * circuit.width, dict.fromkeys(range(circuit.width), _PLAIN)
    held: dict[int, object] = dict(bases)
    taken = made = 0
    for block in blocks(circuit):
        shape, wires, positions, start = block
        _require(len(set(wires)) == len(wires) and start == made)
        for step, position in zip(shape.steps, positions, strict=True):
            gate = written[position]
            _require(step.on(wires) == gate and all(latest[w] < position for w in gate.wires))
            for wire in gate.wires:
                latest[wire] = position
        taken, made = taken + len(positions), made + len(shape.gates)
        _require(circuit.gates[start:made] == tuple(gate.on(wires) for gate in shape.gates))
        _require(shape.before == tuple(held[wire] for wire in wires))
        held.update(zip(wires, shape.after, strict=True))
        yield block
    _require((taken, made, held) == (len(written), len(circuit.gates), bases))


def _require(fact: bool) -> None:
    if not fact:
        raise InputError("the gates as written do not make this circuit; load it from its file")


def _simulated(shape: Shape) -> tuple[dict[int, int], list[int], list[Reals]]:
    """The guards, the other pins, and for each step the chances by the pattern of those pins."""
    guards = _guards(shape)
    pins = [pin for pin in range(len(shape.before)) if pin not in guards]
    if len(pins) > _PINS:
        raise _too_wide()
    places = {pin: place for place, pin in enumerate(pins)}
    patterns = np.arange(1 << len(pins))
    state = expected = _States(len(pins), patterns << len(pins) | patterns, np.ones(len(patterns)))
    for gate in shape.gates:
        expected = expected.after(_unguarded(gate, guards).on(places))
    for pin, place in places.items():
        basis = np.array(shape.after[pin])
        _require(np.allclose(basis.conj().T @ basis, np.eye(2), rtol=0, atol=_NOISE))
        state = state.after(QuantumGate("", shape.before[pin], (place,)))
        expected = expected.after(QuantumGate("", shape.after[pin], (place,)))
    tables = []
    for step in shape.steps:
        before, state = state, state.after(_unguarded(step, guards).on(places))
        tables.append(_settled(1 - before.fidelities(state)))
    _require(bool((state.fidelities(expected) > 1 - _STRAY).all()))
    return guards, pins, tables


def _guards(shape: Shape) -> dict[int, int]:
    """The pins that control every gate alike, so that nothing happens unless all are active."""
    if shape.before != shape.after:
        return {}
    controls = [
        {(pin, int(pin not in gate.negative)) for pin in gate.controls}
        if isinstance(gate, Toffoli | Fredkin | QuantumGate)
        else set()
        for gate in (*shape.steps, *shape.gates)
    ]
    return {
        pin: bit for pin, bit in sorted(set.intersection(*controls)) if shape.before[pin] == _PLAIN
    }


def _unguarded(gate: WrittenGate, guards: dict[int, int]) -> WrittenGate:
    if not isinstance(gate, Toffoli | Fredkin | QuantumGate):
        return gate
    controls = tuple(pin for pin in gate.controls if pin not in guards)
    return replace(gate, controls=controls, negative=gate.negative.difference(guards))


def _settled(chances: Reals) -> Reals:
    nearest = np.round(16 * chances) / 16
    exact = abs(chances - nearest) < _NOISE
    if not (exact | (chances > _LEAST)).all():
        raise InputError(
            f"the loss of some gate shows with a chance between {_NOISE:g} and {_LEAST:g}, which "
            "is too near to rounding; remove that gate, or write the angles with more digits"
        )
    return np.where(exact, nearest, chances - _MARGIN)


def _too_wide() -> InputError:
    return InputError("a block of quantum gates is too wide for the verifier to simulate")


@dataclass(frozen=True)
class _States:
    """The state for each input pattern p, sparsely: basis state b has the key p << pins | b."""

    pins: int
    keys: NDArray[np.int64]
    amplitudes: NDArray[np.inexact]

    def after(self, gate: WrittenGate) -> "_States":
        if isinstance(gate, QuantumGate):
            return self._after_matrix(gate)
        state = self
        for part in gate.toffolis():
            flip = QuantumGate("", _NOT, (part.target,), part.controls, part.negative)
            state = state._after_matrix(flip)
        return state

    def _after_matrix(self, gate: QuantumGate) -> "_States":
        if len(self.keys) * len(gate.matrix) > _AMPLITUDES:
            raise _too_wide()
        active = self.keys & _mask(gate.controls) == _mask(set(gate.controls) - gate.negative)
        keys = self.keys[active]
        columns = sum((keys >> pin & 1) << rank for rank, pin in enumerate(gate.targets))
        rows = [
            _mask([pin for rank, pin in enumerate(gate.targets) if row >> rank & 1])
            for row in range(len(gate.matrix))
        ]
        moved = keys & ~_mask(gate.targets) | np.array(rows)[:, None]
        products = np.array(gate.matrix)[:, columns] * self.amplitudes[active]
        keys, places = np.unique(np.append(self.keys[~active], moved), return_inverse=True)
        sums = _summed(places, np.append(self.amplitudes[~active], products), len(keys))
        kept = abs(sums) > _VANISHED
        return _States(self.pins, keys[kept], sums[kept])

    def fidelities(self, other: "_States") -> Reals:
        """|<self|other>|^2 for each pattern, of the states scaled to length 1."""
        lengths = self._products(self) * other._products(other)
        return np.array(self._products(other) ** 2 / lengths)

    def _products(self, other: "_States") -> Reals:
        keys, mine, theirs = np.intersect1d(self.keys, other.keys, True, return_indices=True)
        terms = self.amplitudes[mine].conj() * other.amplitudes[theirs]
        return np.abs(_summed(keys >> self.pins, terms, 1 << self.pins))


def _mask(pins: Sequence[int] | set[int]) -> int:
    return sum(1 << pin for pin in pins)


def _summed(
    places: NDArray[np.int64], terms: NDArray[np.inexact], count: int
) -> NDArray[np.complex128]:
    sums = np.zeros(count, np.complex128)
    np.add.at(sums, places, terms)
    return sums
