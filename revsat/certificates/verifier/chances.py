"""The chance that one shot shows the loss of a gate as its file writes it, by simulating its block.

`revsat.quantum` only proposes the blocks. Here they are checked to hold each gate once and in
order, and to act as the circuit's classical gates. With the state s just before gate g, a shot
without g then gives the right response with chance |<s|g|s>|^2, whatever follows.

A block may stray from its classical gates by a small angle. The sum of these is the circuit's
*drift*, and the true state is never further from the simulated one. So each chance has a range. If
that lies within `_NOISE` of a multiple of 1/16, the chance is that multiple. Any other is refused
if it reaches below `_LEAST`, and is else the range's lower end, less `_MARGIN`.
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
_STRAY = 1e-3  # the angle past which a block does not act as its classical gates at all
_PRECISION = 1e-14  # the turn of each gate that is double precision's own, and no drift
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
    simulated, placed, drift = cache(_simulated), [], 0.0
    for shape, wires, positions, start in _checked_blocks(circuit):
        guarding, others, tables, stray = simulated(shape)
        if (drift := drift + stray) ** 2 >= _NOISE:
            raise _in_doubt("the small turns up to {} add up to a chance that", positions[-1])
        guards, pins = {wires[p]: bit for p, bit in guarding.items()}, [wires[p] for p in others]
        placed += [(at, start, guards, pins, t) for at, t in zip(positions, tables, strict=True)]
    found, settled = [], {}
    for position, start, guards, pins, table in sorted(placed):
        if id(table) not in settled:
            settled[id(table)] = _settled(table, drift, position)
        found.append(Loss(start, guards, pins, settled[id(table)]))
    return found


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


def _simulated(shape: Shape) -> tuple[dict[int, int], list[int], list[Reals], float]:
    """The guards, the other pins, each step's chances by those pins' pattern, and the drift."""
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
        tables.append(state.sines(before) ** 2)
    stray = float(state.sines(expected).max())
    _require(stray < _STRAY)
    return guards, pins, tables, max(0.0, stray - _PRECISION * len(shape.steps))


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


def _settled(chances: Reals, drift: float, position: int) -> Reals:
    doubt = drift * (drift + 2 * abs(chances * (1 - chances)) ** 0.5)
    nearest = np.round(16 * chances) / 16
    exact = abs(chances - nearest) + doubt < _NOISE
    if not (exact | (chances - doubt > _LEAST)).all():
        raise _in_doubt("the loss of {} shows with a chance that", position)
    return np.where(exact, nearest, chances - doubt - _MARGIN)


def _in_doubt(chance: str, position: int) -> InputError:
    return InputError(
        f"{chance.format(f'quantum gate {position + 1}')} is too near to rounding, and too large "
        "to ignore; remove such turns, or write the angles with more digits"
    )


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

    def sines(self, other: "_States") -> Reals:
        """For each pattern, the sine of the angle between the two states.

        It is the length of what remains of this state without its part along the other. From the
        cosine, an angle below 1e-8 would be lost in rounding.
        """
        along = other._products(self) / other._products(other)
        keys, places = np.unique(np.append(self.keys, other.keys), return_inverse=True)
        terms = np.append(self.amplitudes, -along[other.keys >> self.pins] * other.amplitudes)
        rest = _States(self.pins, keys, _summed(places, terms, len(keys)))
        return np.sqrt(rest._products(rest).real / self._products(self).real)

    def _products(self, other: "_States") -> NDArray[np.complex128]:
        keys, mine, theirs = np.intersect1d(self.keys, other.keys, True, return_indices=True)
        terms = self.amplitudes[mine].conj() * other.amplitudes[theirs]
        return _summed(keys >> self.pins, terms, 1 << self.pins)


def _mask(pins: Sequence[int] | set[int]) -> int:
    return sum(1 << pin for pin in pins)


def _summed(
    places: NDArray[np.int64], terms: NDArray[np.inexact], count: int
) -> NDArray[np.complex128]:
    sums = np.zeros(count, np.complex128)
    np.add.at(sums, places, terms)
    return sums
