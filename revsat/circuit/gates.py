"""The four kinds of gate. A wire is its index in the circuit.

Every gate has `wires` (its pins, in order), `apply`, `inverse`, `on` (the same gate on other
wires) and `toffolis` (the same function as a cascade, which is all that the engines see).

`apply` uses only the operators & | ^ ~. So the one definition runs on Python integers and numpy
words, with a vector in each bit, and on the terms of a solver. On integers ~ also sets every bit
above those in use: mask the result.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from revsat import limits
from revsat.errors import InputError

Bit: TypeAlias = Any
"""The value of a wire: anything that has the operators & | ^ ~."""

WireMap: TypeAlias = Mapping[int, int] | Sequence[int]

# An empty frozenset takes 216 bytes, more than the rest of a gate, so gates share this one.
POSITIVE: frozenset[int] = frozenset()


class State(Protocol):
    """The values of the wires, by index: a list or a dict."""

    def __getitem__(self, wire: int, /) -> Bit: ...
    def __setitem__(self, wire: int, value: Bit, /) -> None: ...


def matches(state: State, wires: Sequence[int], pattern: int) -> Bit:
    """Where the wires hold `pattern`, whose least significant bit is the first wire's."""
    return _active(state, wires, {w for i, w in enumerate(wires) if not pattern >> i & 1})


def _active(state: State, controls: Sequence[int], negative: Iterable[int]) -> Bit:
    active = None
    for wire in controls:
        value = ~state[wire] if wire in negative else state[wire]
        active = value if active is None else active & value
    return active


def _check_pins(wires: tuple[int, ...]) -> None:
    if len(set(wires)) < len(wires):
        raise InputError("a wire is used twice in one gate; its pins must be on different wires")
    if min(wires) < 0:
        raise InputError(f"wires are numbered from 0, but a gate is on wire {min(wires)}")


def _settle_controls(gate: "Toffoli | Fredkin") -> None:
    if type(gate.controls) is not tuple:
        object.__setattr__(gate, "controls", tuple(gate.controls))
    if type(gate.negative) is not frozenset:
        object.__setattr__(gate, "negative", frozenset(gate.negative))
    if gate.negative and not gate.negative.issubset(gate.controls):
        raise InputError("a gate's negative wires must be among its controls")
    _check_pins(gate.wires)


@dataclass(frozen=True, slots=True)
class Toffoli:
    """Flips `target` when each control is 1, or 0 if it is in `negative`. NOT has no controls."""

    controls: tuple[int, ...]
    target: int
    negative: frozenset[int] = frozenset()

    if TYPE_CHECKING:  # __post_init__ freezes any collection

        def __init__(
            self, controls: Iterable[int], target: int, negative: Iterable[int] = ()
        ) -> None: ...

    def __post_init__(self) -> None:
        _settle_controls(self)

    @property
    def wires(self) -> tuple[int, ...]:
        return (*self.controls, self.target)

    def apply(self, state: State) -> None:
        if self.controls:
            state[self.target] = state[self.target] ^ _active(state, self.controls, self.negative)
        else:
            state[self.target] = ~state[self.target]

    def inverse(self) -> "Toffoli":
        return self

    def on(self, wires: WireMap) -> "Toffoli":
        controls = tuple(wires[c] for c in self.controls)
        return Toffoli(controls, wires[self.target], frozenset(wires[c] for c in self.negative))

    def toffolis(self) -> tuple["Toffoli", ...]:
        return (self,)


@dataclass(frozen=True, slots=True)
class Fredkin:
    """Exchanges the two `targets` when each control is 1, or 0 if it is in `negative`."""

    controls: tuple[int, ...]
    targets: tuple[int, int]
    negative: frozenset[int] = frozenset()

    if TYPE_CHECKING:  # __post_init__ freezes any collection

        def __init__(
            self, controls: Iterable[int], targets: Iterable[int], negative: Iterable[int] = ()
        ) -> None: ...

    def __post_init__(self) -> None:
        object.__setattr__(self, "targets", tuple(self.targets))
        if len(self.targets) != 2:
            raise InputError(f"a Fredkin gate has two targets, not {len(self.targets)}")
        _settle_controls(self)

    @property
    def wires(self) -> tuple[int, ...]:
        return (*self.controls, *self.targets)

    def apply(self, state: State) -> None:
        a, b = self.targets
        moves = state[a] ^ state[b]
        if self.controls:
            moves = moves & _active(state, self.controls, self.negative)
        state[a], state[b] = state[a] ^ moves, state[b] ^ moves

    def inverse(self) -> "Fredkin":
        return self

    def on(self, wires: WireMap) -> "Fredkin":
        a, b = self.targets
        controls = tuple(wires[c] for c in self.controls)
        return Fredkin(controls, (wires[a], wires[b]), frozenset(wires[c] for c in self.negative))

    def toffolis(self) -> tuple[Toffoli, ...]:
        a, b = self.targets
        differ = Toffoli((b,), a)
        return differ, Toffoli((*self.controls, a), b, self.negative), differ


@dataclass(frozen=True, slots=True)
class Peres:
    """`target ^= control & middle`, then `middle ^= control`; the other order when `inverted`."""

    control: int
    middle: int
    target: int
    inverted: bool = False

    def __post_init__(self) -> None:
        _check_pins(self.wires)

    @property
    def wires(self) -> tuple[int, ...]:
        return (self.control, self.middle, self.target)

    def apply(self, state: State) -> None:
        a, b = state[self.control], state[self.middle]
        state[self.target] = state[self.target] ^ (a & (~b if self.inverted else b))
        state[self.middle] = b ^ a

    def inverse(self) -> "Peres":
        return Peres(self.control, self.middle, self.target, not self.inverted)

    def on(self, wires: WireMap) -> "Peres":
        return Peres(wires[self.control], wires[self.middle], wires[self.target], self.inverted)

    def toffolis(self) -> tuple[Toffoli, ...]:
        a, b, c = self.wires
        steps = Toffoli((a, b), c), Toffoli((a,), b)
        return steps[::-1] if self.inverted else steps


@dataclass(frozen=True, slots=True)
class TableGate:
    """Any permutation, as in the paper's U library: pattern p becomes `table[p]`.

    The first wire is the least significant bit of a pattern.
    """

    wires: tuple[int, ...]
    table: tuple[int, ...]

    if TYPE_CHECKING:  # __post_init__ freezes any collection

        def __init__(self, wires: Iterable[int], table: Iterable[int]) -> None: ...

    def __post_init__(self) -> None:
        object.__setattr__(self, "wires", tuple(self.wires))
        object.__setattr__(self, "table", tuple(self.table))
        pins = len(self.wires)
        if not 1 <= pins <= limits.TABLE_PINS:
            raise InputError(f"a table gate has 1 to {limits.TABLE_PINS} pins, not {pins}")
        _check_pins(self.wires)
        if sorted(self.table) != list(range(1 << pins)):
            raise InputError(
                f"the table of a gate on {pins} wires must hold each of 0 to {(1 << pins) - 1} once"
            )

    def apply(self, state: State) -> None:
        after = [state[wire] for wire in self.wires]
        for pattern, image in enumerate(self.table):
            if pattern != image:
                seen = matches(state, self.wires, pattern)
                flips = pattern ^ image
                after = [bit ^ seen if flips >> pin & 1 else bit for pin, bit in enumerate(after)]
        for wire, bit in zip(self.wires, after, strict=True):
            state[wire] = bit

    def inverse(self) -> "TableGate":
        patterns = sorted(range(len(self.table)), key=self.table.__getitem__)
        return TableGate(self.wires, tuple(patterns))

    def on(self, wires: WireMap) -> "TableGate":
        return TableGate(tuple(wires[w] for w in self.wires), self.table)

    def toffolis(self) -> tuple[Toffoli, ...]:
        return synthesize(self.wires, self.table)


Gate: TypeAlias = Toffoli | Fredkin | Peres | TableGate


def synthesize(wires: Sequence[int], table: Sequence[int]) -> tuple[Toffoli, ...]:
    """A cascade for a permutation, by the transformation method of Miller, Maslov and Dueck.

    Gates added at the output side send each image home in turn, without moving a smaller pattern.
    """
    images, undo = list(table), []
    pins = range(len(wires))
    for pattern in range(len(images)):
        to_set = [pin for pin in pins if (pattern & ~images[pattern]) >> pin & 1]
        to_clear = [pin for pin in pins if (images[pattern] & ~pattern) >> pin & 1]
        for pin in to_set + to_clear:
            mask = images[pattern] if pin in to_set else pattern
            images = [image ^ 1 << pin if image & mask == mask else image for image in images]
            undo.append(Toffoli(tuple(wires[i] for i in pins if mask >> i & 1), wires[pin]))
    return tuple(reversed(undo))
