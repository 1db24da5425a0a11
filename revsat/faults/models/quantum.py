"""The missing-quantum-gate model: one fault for each gate as the file writes it.

The chance that a shot shows such a fault depends only on the input pattern of the gate's block. So
"some chance" is a condition on the circuit's signals like any other, and every engine serves it.
"""

from array import array
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from revsat.circuit import Circuit, State
from revsat.errors import InputError
from revsat.faults.fault import Fault
from revsat.faults.models.by_name import QUANTUM
from revsat.faults.models.fault_list import FaultList
from revsat.logic.bits import Indices, Words, integers_of, packed, unpacked
from revsat.logic.cubes import FALSE, TRUE, Cubes, starts_of, values_of
from revsat.logic.netlist import Probes
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

if TYPE_CHECKING:
    from revsat.quantum.blocks import Shape
    from revsat.quantum.chances import Chances

_CELLS = 1 << 21  # sites times vectors that are looked up at a time


class _Sites(NamedTuple):
    """Faults that have one `table` of chances, over their `pins`, where their `guards` hold."""

    faults: Indices
    guards: Cubes
    pins: Cubes
    table: "Chances"


def _by_name(circuit: Circuit) -> Fault:
    raise InputError(
        f"a fault of {QUANTUM} shows only by chance, so it cannot be injected; "
        "name a classical gate, as in `gate 2 missing`"
    )


class MissingQuantumGate(FaultList):
    """Faults with equal chances under every vector share a *site*, and each site is stated once.

    A site has a guard, which is the cube that every exposing pattern meets, and a table of chances
    over the other pins that matter. `firsts` has the first fault of each site.
    """

    forms: ClassVar = {"quantum gate .*": _by_name}

    def __init__(self, signals: Signals) -> None:
        super().__init__(signals)
        self._written = self.circuit.written or self.circuit
        self.count = len(self._written.gates)
        self._starts, self._site = np.zeros((2, self.count), np.int64)
        parts = list(self._parts())
        faults = np.concatenate([np.zeros(0, np.int64), *(part.faults for part in parts)])
        guards = Cubes.joined(part.guards for part in parts)
        pins = Cubes.joined(part.pins for part in parts)
        tables = {part.table.tobytes(): part.table for part in parts}
        numbers = {key: number for number, key in enumerate(tables)}
        kinds = [numbers[part.table.tobytes()] for part in parts]
        kind = np.repeat(np.array(kinds, np.int64), [len(part.faults) for part in parts])

        seen: dict[tuple[int, ...], int] = {}
        keys = ((k, len(g), *g, *p) for k, g, p in zip(kind.tolist(), guards, pins, strict=True))
        self._site[faults] = np.fromiter((seen.setdefault(key, len(seen)) for key in keys), int)
        kept = np.unique(self._site[faults], return_index=True)[1]
        self.firsts, self._guards, self._pins = faults[kept], guards.take(kept), pins.take(kept)
        self._tables, self._kind = list(tables.values()), kind[kept]
        self._flat = np.concatenate([np.zeros(0), *self._tables])
        self._offsets = starts_of(np.array([len(t) for t in self._tables], int))[self._kind]
        self.best: Chances = np.array([table.max() for table in self._tables])[self._kind]
        """For each site, its chance under the best pattern, which held constants may rule out."""
        self._cubic = np.array([table.all() for table in self._tables], bool)[self._kind]

    def _parts(self) -> Iterator[_Sites]:
        """Each shape is simulated once, however many blocks have it."""
        from revsat.quantum.blocks import blocks
        from revsat.quantum.chances import LEAST, NOISE, chances, drift_of

        classical, drift = array("q"), drift_of(self.circuit)
        placed: dict[int, tuple[Shape, array[int]]] = {}
        for shape, wires, positions, start in blocks(self.circuit):
            if len(shape.steps) == 1 and shape.before == shape.after and len(shape.gates) == 1:
                classical.extend([positions[0], start])
            else:
                _, rows = placed.setdefault(id(shape), (shape, array("q")))
                rows.extend([start, *wires, *positions])
        faults, starts = np.reshape(classical, (-1, 2)).astype(np.int64).T
        self._starts[faults] = starts
        no_pins = _cubes(np.zeros((len(faults), 0), np.int64), FALSE)
        yield _Sites(faults, self.signals.moves.take(starts), no_pins, np.ones(1))

        for shape, rows in placed.values():
            width = len(shape.before)
            columns = np.reshape(rows, (-1, 1 + width + len(shape.steps)))
            starts, own_wires, own_faults = np.split(columns, [1, 1 + width], axis=1)
            self._starts[own_faults] = starts
            literals = self.signals.literals(starts, own_wires)
            only_phases = len(shape.steps) == 1 and shape.before == shape.after and not shape.gates
            tables = [np.zeros(1)] if only_phases else chances(shape, drift)
            for faults, table in zip(own_faults.T, tables, strict=True):
                if np.isnan(table).any():
                    raise InputError(
                        f"the loss of {self._gate(int(faults[0]))} shows with a chance between "
                        f"{NOISE:g} and {LEAST:g}, which {QUANTUM} cannot tell from rounding; "
                        "remove that gate, or write the angles with more digits",
                        self.circuit.name,
                    )
                yield _factored(faults, literals, table)

    def _gate(self, index: int) -> str:
        lines = self._written.lines
        return f"quantum gate {index + 1}" + (f" (line {lines[index]})" if lines else "")

    def fault(self, index: int) -> Fault:
        start, wires = int(self._starts[index]), self._written.gates[index].wires
        return Fault(f"{self._gate(index)} missing", start, start, _no_effect, wires)

    def listed(self) -> tuple[Cubes, Indices]:
        sites = np.flatnonzero(self._cubic)
        return self._guards.take(sites), self.firsts[sites]

    def likely(self) -> Indices:
        faults: Indices = self.firsts[~self._cubic & (self.best > 0)]
        return np.sort(faults)

    def equivalents(self, indices: Indices) -> Indices:
        return self.firsts[self._site[indices]]

    def doubtful(self, indices: Indices) -> Indices:
        """By controllability, a block can be shown any pattern."""
        guards = self._guards
        return indices.compress(guards.literals[guards.starts[self._site[indices]]] == FALSE)

    def excitation(self, index: int, probes: Probes) -> list[int]:
        site = int(self._site[index])
        if self._cubic[site] or not self.best[site]:
            return self._guards[site]
        [truth] = integers_of(packed(self._tables[self._kind[site]][None] > 0))
        guard = [literal for literal in self._guards[site] if literal != TRUE]
        return [*guard, _function(probes, truth, self._pins[site])]

    def excited(self, indices: Indices, trace: Trace) -> Words:
        sites, back = np.unique(self._site[indices], return_inverse=True)
        rows = trace.trimmed(self._guards.met(trace.words, sites))
        others = np.flatnonzero(~self._cubic[sites])
        for some in in_batches(others, trace.lanes):
            rows[some] &= packed(self._looked_up(sites[some], trace) > 0)
        return rows[back]

    def chances(self, indices: Indices, trace: Trace) -> "Chances":
        """For each of these faults and each lane, the chance that one shot shows it."""
        sites = self._site[indices]
        met = unpacked(self._guards.met(trace.words, sites), trace.lanes)
        return met * self._looked_up(sites, trace)

    def _looked_up(self, sites: Indices, trace: Trace) -> "Chances":
        starts, stops = self._pins.starts[sites], self._pins.starts[sites + 1]
        places = np.repeat(self._offsets[sites, None], trace.lanes, axis=1)
        for pin in range(int((stops - starts).max(initial=0))):
            rows = np.flatnonzero(starts + pin < stops)
            words = values_of(self._pins.literals[starts[rows] + pin], trace.words)
            places[rows] += unpacked(words, trace.lanes).astype(np.int32) << pin
        found: Chances = self._flat[places]
        return found


def in_batches(indices: Indices, lanes: int) -> Iterator[Indices]:
    """So many at a time that their chances take little memory."""
    step = max(1, _CELLS // max(lanes, 1))
    return (indices[first : first + step] for first in range(0, len(indices), step))


def phase_only(lists: Sequence[FaultList], offsets: Sequence[int], untestable: Indices) -> int:
    """How many of a problem's untestable faults are gates whose loss changes at most a phase."""
    return sum(
        int(np.count_nonzero((offset <= untestable) & (untestable < offset + part.count)))
        for part, offset in zip(lists, offsets, strict=True)
        if isinstance(part, MissingQuantumGate)
    )


def _no_effect(_: State) -> None:
    raise InputError(
        f"a fault of {QUANTUM} has no one faulty response, so it cannot be injected or "
        "located; use the model missing-gate"
    )


def _cubes(rows: Indices, otherwise: int) -> Cubes:
    """A cube for each row of literals; as none may be empty, `otherwise` fills in."""
    rows = rows if rows.shape[1] else np.full((len(rows), 1), otherwise)
    return Cubes.sized(np.full(len(rows), rows.shape[1]), rows.ravel())


def _factored(faults: Indices, literals: Indices, table: "Chances") -> _Sites:
    """Takes out of the table each pin that does not matter, and each that must have one value."""
    if not table.any():
        none = literals[:, :0]
        return _Sites(faults, _cubes(none, FALSE), _cubes(none, FALSE), np.zeros(1))
    needed: list[int] = []
    signs: list[int] = []
    kept: list[int] = []
    for pin in range(literals.shape[1]):
        low, high = table.reshape(-1, 2, 1 << len(kept)).transpose(1, 0, 2)
        if not (low.any() and high.any()):
            needed.append(pin)
            signs.append(int(low.any()))
            table = low + high
        elif np.array_equal(low, high):
            table = low
        else:
            kept.append(pin)
    guards = _cubes(literals[:, needed] ^ np.array(signs, np.int32), TRUE)
    return _Sites(faults, guards, _cubes(literals[:, kept], FALSE), table.ravel())


def _function(probes: Probes, truth: int, pins: list[int]) -> int:
    """The literal of a truth table, as f(0) XOR (last pin AND (f(0) XOR f(1))), and so on down."""

    @cache
    def literal(truth: int, count: int) -> int:
        if not truth or not count:
            return TRUE if truth else FALSE
        high, low = divmod(truth, 1 << (1 << count - 1))
        change = literal(low ^ high, count - 1)
        return probes.flip(literal(low, count - 1), [pins[count - 1], change])

    return literal(truth, len(pins))
