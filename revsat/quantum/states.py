"""The state of a few wires under quantum gates, for many input patterns at once.

Most pins of a block hold a bit for each pattern, in some basis. Only the others, the *loose* ones,
need amplitudes. So a Toffoli gate with twelve controls costs 2^13 patterns, not a matrix of 2^26.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat import limits
from revsat.circuit import QuantumGate, WrittenGate
from revsat.circuit.written import Matrix
from revsat.quantum.matrices import PLAIN, ROUNDING, TooWide, as_matrices, basis

Bits: TypeAlias = NDArray[np.bool_]
"""A row for each pin, and a column for each pattern."""

Amplitudes: TypeAlias = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class State:
    """Pin i began with `inputs[i]`. Unless it is loose, it now holds `bits[i]` in `bases[i]`.

    `amplitudes` has an axis for each loose pin, and a last one for the patterns. With no loose pin
    it has each pattern's phase. `lost` is the amplitude that the latest gate lost to rounding.
    """

    inputs: Bits
    bits: Bits
    bases: tuple[Matrix, ...]
    loose: tuple[int, ...]
    amplitudes: Amplitudes
    lost: float = 0.0

    @classmethod
    def of(cls, bases: Sequence[Matrix], inputs: Bits | None = None) -> "State":
        """These patterns or else all, numbered with pin 0 as the least significant bit."""
        if inputs is None:
            inputs = every_pattern(len(bases))
        return cls(inputs, inputs, tuple(bases), (), np.ones(inputs.shape[1], complex))

    def beside(self, other: "State") -> "State":
        """The two together, on each pair of their patterns. The other's pins follow these."""
        pins = len(self.bases)
        _check_size(self.amplitudes.size * other.amplitudes.size)
        if pins + len(other.bases) > limits.BLOCK_WIRES:
            raise TooWide
        ours, theirs = self.bits.shape[1], other.bits.shape[1]
        inputs, bits = (
            np.vstack([np.tile(low, theirs), np.repeat(high, ours, axis=1)])
            for low, high in ((self.inputs, other.inputs), (self.bits, other.bits))
        )
        loose = tuple(pins + pin for pin in other.loose) + self.loose
        both = other.amplitudes.reshape(-1, 1, theirs, 1) * self.amplitudes.reshape(1, -1, 1, ours)
        amplitudes = both.reshape((2,) * len(loose) + (-1,))
        return State(inputs, bits, self.bases + other.bases, loose, amplitudes)

    def only(self, possible: NDArray[np.bool_]) -> "State":
        """The same without the patterns that are not possible."""
        kept = possible[self.patterns()]
        inputs, bits = self.inputs[:, kept], self.bits[:, kept]
        return replace(self, inputs=inputs, bits=bits, amplitudes=self.amplitudes[..., kept])

    def after(self, gate: WrittenGate) -> "State":
        """The state that the gate leaves, with as few loose pins as can be."""
        state = replace(self, lost=0.0)
        for part in as_matrices(gate):
            state = state._ready(part)._applied(part)
        return reduce(State._settled, gate.wires, state)

    def overlap(self, gate: WrittenGate) -> NDArray[np.float64]:
        """For each pattern, the chance that the state after the gate passes for the one before."""
        parts = as_matrices(gate)
        before = reduce(State._ready, parts, self)
        terms = before.amplitudes.conj() * reduce(State._applied, parts, before).amplitudes
        return np.asarray(abs(terms.reshape(-1, terms.shape[-1]).sum(axis=0)) ** 2)

    def patterns(self) -> NDArray[np.int64]:
        return (1 << np.arange(len(self.inputs))) @ self.inputs

    def table(self) -> NDArray[np.int64]:
        """The pattern that each pattern has become, once no pin is loose."""
        return (1 << np.arange(len(self.bits))) @ self.bits

    def _ready(self, gate: QuantumGate) -> "State":
        """The same state, with amplitudes for each pin of the gate but its plain controls."""
        turned = [pin for pin in gate.controls if self.bases[pin] != PLAIN]
        return reduce(State._loosened, [*turned, *gate.targets], self)

    def _loosened(self, pin: int) -> "State":
        if pin in self.loose:
            return self
        _check_size(2 * self.amplitudes.size)
        columns = np.array(self.bases[pin], complex)[:, self.bits[pin].view(np.uint8)]
        amplitudes = columns.reshape((2,) + (1,) * len(self.loose) + (-1,)) * self.amplitudes
        return replace(self, loose=(pin, *self.loose), amplitudes=amplitudes)

    def _applied(self, gate: QuantumGate) -> "State":
        index: list[slice] = [slice(None)] * len(self.loose)
        active = np.ones(self.bits.shape[1], bool)
        for pin in gate.controls:
            value = int(pin not in gate.negative)
            if pin in self.loose:
                index[self.loose.index(pin)] = slice(value, value + 1)
            else:
                active &= self.bits[pin] == value
        amplitudes = self.amplitudes.copy()
        axes = [self.loose.index(pin) for pin in reversed(gate.targets)]
        part = _in_front(amplitudes[tuple(index)], axes)
        moved = _product(np.array(gate.matrix, complex), part.reshape(len(gate.matrix), -1))
        np.copyto(part, moved.reshape(part.shape), where=active)
        return replace(self, amplitudes=amplitudes)

    def _settled(self, pin: int) -> "State":
        """Takes a loose pin out of the amplitudes if one basis gives it a bit for every pattern."""
        if pin not in self.loose:
            return self
        halves = _in_front(self.amplitudes, [self.loose.index(pin)])
        first = halves[..., 0].reshape(2, -1)
        zero, one = first[:, abs(first).sum(axis=0).argmax()].tolist()
        if abs(zero * first[1] - one * first[0]).max() > 4 * ROUNDING:
            return self  # it is entangled under the first pattern already
        found = basis(zero, one)
        parts = _components(halves, found)
        weights = (parts.real**2 + parts.imag**2).sum(axis=1)
        lost = float(weights.min(axis=0).max()) ** 0.5
        if lost > ROUNDING:
            return self
        bits = self.bits.copy()
        bits[pin] = weights[1] > weights[0]
        if found != PLAIN and 2 * np.count_nonzero(bits[pin] != self.inputs[pin]) > len(bits[pin]):
            # Either state of the basis may stand for 0. Choose so that most patterns keep the bit.
            found = basis(found[0][1], found[1][1])
            parts, bits[pin] = _components(halves, found), ~bits[pin]
        return State(
            self.inputs,
            bits,
            (*self.bases[:pin], found, *self.bases[pin + 1 :]),
            tuple(other for other in self.loose if other != pin),
            np.where(bits[pin], parts[1], parts[0]).reshape(halves.shape[1:]),
            self.lost + lost,
        )


def every_pattern(pins: int) -> Bits:
    if pins > limits.BLOCK_WIRES:
        raise TooWide
    return (np.arange(1 << pins) >> np.arange(pins)[:, None] & 1).astype(bool)


def _check_size(amplitudes: int) -> None:
    if amplitudes > limits.BLOCK_AMPLITUDES:
        raise TooWide


def _product(matrix: Amplitudes, rows: Amplitudes) -> Amplitudes:
    """Two rows are summed without BLAS, whose threads spin for ten times as long on a busy core."""
    result: Amplitudes = matrix @ rows if len(rows) > 2 else matrix[:, :1] * rows[0]
    if len(rows) == 2:
        result += matrix[:, 1:] * rows[1]
    return result


def _in_front(array: Amplitudes, axes: list[int]) -> Amplitudes:
    return array.transpose(axes + [axis for axis in range(array.ndim) if axis not in axes])


def _components(halves: Amplitudes, along: Matrix) -> Amplitudes:
    """The first axis in another basis, with the other loose pins as one axis."""
    parts = _product(np.array(along, complex).conj().T, halves.reshape(2, -1))
    return parts.reshape(2, -1, halves.shape[-1])
