"""What one more gate does to the wires that it touches: it leaves a block open, or closes one.

A block is closed once each of its wires holds a bit again, in any basis. Most gates of a file
need no simulation to tell, so NumPy is imported only when one does.
"""

from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING, TypeAlias

from revsat import limits
from revsat.circuit import Fredkin, Gate, QuantumGate, Toffoli, WrittenGate
from revsat.circuit.gates import POSITIVE
from revsat.circuit.written import Matrix
from revsat.quantum.matrices import (
    HADAMARD,
    PLAIN,
    ROUNDING,
    TooWide,
    adjoint,
    as_matrices,
    basis,
    flips,
    product,
    stray,
)

if TYPE_CHECKING:
    from revsat.quantum.reachable import Reachable
    from revsat.quantum.states import State

# What is remembered is forgotten at this many amplitudes, of 16 bytes each.
_REMEMBERED = 1 << 22
_ENTRY = 64  # what any entry costs beside, in the same unit

_ALWAYS_SIMULATED = 8  # wires, whatever the work


@dataclass(frozen=True, slots=True, eq=False)
class Lone:
    """A wire outside any block, which holds its bit in this basis."""

    basis: Matrix


@dataclass(frozen=True, slots=True, eq=False)
class Open:
    """A block whose pin i is `wires[i]`. The latest gate left its `loose` wires with no bit.

    `work` is the sum of its amplitudes after each gate so far.
    """

    wires: tuple[int, ...]
    state: "State"
    loose: tuple[int, ...]
    work: int
    lost: float

    def is_plain(self, wire: int) -> bool:
        pin = self.wires.index(wire)
        return pin not in self.state.loose and self.state.bases[pin] is PLAIN


@dataclass(frozen=True, slots=True, eq=False)
class Closed:
    """A block that acts as the classical `gates`, and leaves its wires as in `after`.

    `source` has its phases: its last state, or its one gate with the basis that the target had.
    """

    wires: tuple[int, ...]
    after: tuple[Lone, ...]
    gates: tuple[Gate, ...]
    lost: float = 0.0
    source: "State | tuple[QuantumGate, Matrix] | None" = None


Holder: TypeAlias = Lone | Open
AT_REST = Lone(PLAIN)


class Progress:
    """Blocks repeat, so each outcome is remembered: on these very wires, and on any pins.

    With `reachable`, a block is simulated only on the patterns that can reach it.
    """

    def __init__(self, reachable: "Reachable | None" = None) -> None:
        self._reachable = reachable
        self._known: dict[tuple[object, ...], Open | Closed] = {}
        self._lone: dict[Matrix, Lone] = {PLAIN: AT_REST}
        self._states: dict[tuple[object, ...], State] = {}
        self._gates: dict[State, tuple[Gate, ...]] = {}
        self._size = 0

    def after(self, gate: WrittenGate, holders: list[Holder]) -> Open | Closed:
        """`holders` has the holder of each of its wires. The gate must outlive this object."""
        if known := self._known.get(key := (id(gate), *holders)):
            return known
        if self._size > _REMEMBERED:
            for memory in (self._known, self._lone, self._states, self._gates):
                memory.clear()
            self._lone[PLAIN], self._size = AT_REST, 0
        self._size += _ENTRY + len(holders)
        bases = [holder.basis for holder in holders if isinstance(holder, Lone)]
        at_once = self._at_once(gate, bases) if len(bases) == len(holders) else None
        outcome = at_once or self._simulated(gate, holders)
        if at_once or not self._reachable:
            self._known[key] = outcome
        return outcome

    def _closed(
        self,
        wires: tuple[int, ...],
        bases: list[Matrix],
        gates: tuple[Gate, ...],
        lost: float,
        source: "State | tuple[QuantumGate, Matrix]",
    ) -> Closed:
        after = [self._lone.get(b) or self._lone.setdefault(b, Lone(b)) for b in bases]
        return Closed(wires, tuple(after), gates, lost, source)

    def _at_once(self, gate: WrittenGate, bases: list[Matrix]) -> Closed | None:
        """The gate as a block by itself, of any width, if it has one target and is seen to be."""
        wires = gate.wires
        turned = [pin for pin, held in enumerate(bases) if held is not PLAIN]
        if not turned and not isinstance(gate, QuantumGate):
            return Closed(wires, (AT_REST,) * len(wires), (gate,))
        if len(turned) > 1 or len(parts := as_matrices(gate)) != 1 or len(parts[0].targets) > 1:
            return None
        pin = turned[0] if turned else len(wires) - 1
        if (aimed := _aimed_at(parts[0], wires[pin])) is None:
            return None
        moved, source = product(aimed.matrix, bases[pin]), (aimed, bases[pin])
        seen = product(adjoint(bases[pin]), moved)
        if len(wires) == 1 and (bases[0] != HADAMARD or stray(seen) > ROUNDING):
            # The basis turns. Only Z between H gates is a NOT at once, like its controlled forms.
            bases, seen = [basis(moved[0][0], moved[1][0])], moved
            if bases[0] is not PLAIN:
                return self._closed(wires, bases, (), 0.0, source)
        if stray(seen) > ROUNDING:
            return None
        made = (Toffoli(aimed.controls, wires[pin], aimed.negative),) if flips(seen) else ()
        return self._closed(wires, bases, made, stray(seen), source)

    def _simulated(self, gate: WrittenGate, holders: list[Holder]) -> Open | Closed:
        from revsat.quantum.permutations import completed, gates_of
        from revsat.quantum.states import State

        parts = {
            holder.wires if isinstance(holder, Open) else (wire,): holder
            for wire, holder in zip(gate.wires, holders, strict=True)
        }
        wires = tuple([wire for part in parts for wire in part])
        step = gate.on({wire: pin for pin, wire in enumerate(wires)})
        key: tuple[object, ...] = (
            step,
            *[h.state if isinstance(h, Open) else h for h in parts.values()],
        )
        possible = None
        if self._reachable and len(wires) <= limits.BLOCK_WIRES:
            possible = self._reachable.patterns(wires)
            key += (possible.tobytes(),)
        if (state := self._states.get(key)) is None:
            states = (
                h.state if isinstance(h, Open) else State.of([h.basis]) for h in parts.values()
            )
            state = reduce(State.beside, states)
            state = state if possible is None else state.only(possible)
            state = self._states[key] = state.after(step)
            self._size += _ENTRY + state.amplitudes.size + state.bits.size // 8
        if state.loose:
            work = state.amplitudes.size + sum(
                h.work for h in parts.values() if isinstance(h, Open)
            )
            if work > limits.BLOCK_WORK and len(wires) > _ALWAYS_SIMULATED:
                raise TooWide
            loose = tuple([wires[pin] for pin in step.wires if pin in state.loose])
            return Open(wires, state, loose, work, state.lost)
        if state not in self._gates:
            self._gates[state] = gates_of(completed(state.patterns(), state.table(), len(wires)))
        gates = tuple([_in_order(made.on(wires)) for made in self._gates[state]])
        return self._closed(wires, list(state.bases), gates, state.lost, state)


def _aimed_at(gate: QuantumGate, wire: int) -> QuantumGate | None:
    """The same gate with this wire as its target. A phase on one pattern has no own target."""
    if gate.targets == (wire,):
        return gate
    (zero, above), (below, one) = gate.matrix
    if above or below or 1 not in (zero, one):
        return None
    phase, negative = zero * one, gate.negative - {wire}
    return QuantumGate(
        gate.name,
        ((phase, 0), (0, 1)) if wire in gate.negative else ((1, 0), (0, phase)),
        (wire,),
        tuple([other for other in gate.wires if other != wire]),
        negative if zero == 1 else negative.union(gate.targets),
    )


def _in_order(gate: Gate) -> Gate:
    """Controls in the order of the wires, not in that in which they joined the block."""
    if isinstance(gate, Toffoli | Fredkin):
        negative = gate.negative or POSITIVE
        return replace(gate, controls=tuple(sorted(gate.controls)), negative=negative)
    return gate
