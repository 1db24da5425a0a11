"""Structural hashing that sees through XOR, so that each value is in the netlist once.

Reversible circuits compute and uncompute, and the same value comes back again and again. Each
signal is a linear form over the inputs and the AND nodes, and those with the same form are merged.
An uncomputed ancilla is then a constant, with no SAT call.

The forms are never written out, for they would take quadratic memory. A signal that is an input,
or has an AND not met before, is *independent*. Any other is the XOR of up to five earlier signals,
its *terms*, but for a constant. Two ANDs are the same if their merged operands are. With two
operands it is enough that they span the same plane: ab, a(NOT b) and a(a XOR b) differ linearly.

Random fingerprints find the candidates, and decide nothing: a merge is confirmed by expanding
terms, newest first, until all have cancelled. The constant is read off the all-zero input.
Time and memory stay linear, at the price of merging less where `_STEPS` or `_REMEMBERED` run out.
"""

import threading
from array import array
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import islice, product
from random import Random

import numpy as np

from revsat.logic.bits import Indices
from revsat.logic.cubes import FALSE, TRUE, Cubes
from revsat.logic.inputs import FREE
from revsat.logic.netlist import Netlist, Probes

_FINGERPRINT_BITS = 60
_STEPS = 16  # expansions that each gate earns for confirming merges; most merges need two or three
_FIRST_STEPS = 200_000  # so that small netlists never run out
_REMEMBERED = 1_300_000  # entries of a table, at 100 bytes each; then the older half is forgotten
_QUICK = 100_000  # signals, which take about half a second

_merging = threading.Lock()


def bare_inputs(width: int) -> Netlist:
    """A netlist with no gates, to build on. Input i has the literal 2(i + 1)."""
    unused = Cubes.units(np.full(width + 1, TRUE))
    return Netlist(width, np.zeros(width + 1, np.int32), unused, width + 1)


def merged(netlist: Netlist, held: Indices | None = None) -> tuple[Netlist, Indices]:
    """The netlist with equal signals merged, and the new literal of each old signal.

    The inputs stay where they are, and no gate reads one that is held. The result is not
    reversible: several signals may have the same base.
    """
    merger = Merger(bare_inputs(netlist.width), held)
    new = array("i", [merger.literal(2 * signal) for signal in range(netlist.width + 1)])
    for base, controls in netlist.nodes():
        new.append(merger.flip(new[base], [new[c >> 1] ^ c & 1 for c in controls]))
    return merger.netlist(), np.asarray(new)


def simplified(netlist: Netlist, held: Indices) -> tuple[Netlist, Indices]:
    """As `merged`, but only where that is quick and may gain; and done once for a netlist."""
    if netlist.reversible <= netlist.width + 1 or len(netlist) > _QUICK:
        return netlist, 2 * np.arange(len(netlist), dtype=np.int32)
    with _merging:
        known: dict[bytes, tuple[Netlist, Indices]] = vars(netlist).setdefault("merged", {})
        if held.tobytes() not in known:
            known[held.tobytes()] = merged(netlist, held)
        return known[held.tobytes()]


def translated(literals: Indices, new: Indices) -> Indices:
    """Old literals in a merged netlist, given the new literal of each old signal."""
    moved: Indices = new[literals >> 1] ^ literals & 1
    return moved


class Merger(Probes):
    """Probes that are made only if no signal, of theirs or below them, has the same form.

    The signals below keep their numbers. What is said of literals holds for the inputs that obey
    `held`. Equal literals are always equal functions; equal functions may get different literals.
    """

    def __init__(self, below: Netlist, held: Indices | None = None) -> None:
        super().__init__(below)
        self._random, self._steps = Random(0), _FIRST_STEPS
        self._base, self._controls, self._terms = array("i"), _Rows(), _Rows()
        self._same = array("i")  # the literal that stands for each signal
        self._fingerprints, self._at_zero = array("q"), bytearray()
        self._signals: dict[int, int] = {}  # by fingerprint
        self._ands: dict[int, int] = {}  # the first signal with each AND, by a hash of the operands
        self._alias(FALSE)
        for value in [FREE] * below.width if held is None else held.tolist():
            if value == FREE:
                self._add(0, [TRUE], (), self._fresh(), 0)
            else:
                self._alias(value)
        for base, controls in below.nodes():
            count = len(self._base)
            literal = self._flip(2 * base, controls, keep_sign=True)
            if len(self._base) == count:
                self._alias(literal)

    def __len__(self) -> int:
        return len(self._base) - len(self._below)

    def literal(self, literal: int) -> int:
        """The literal that stands for this one, which may be of the netlist below."""
        return self._same[literal >> 1] ^ literal & 1

    def flip(self, base: int, controls: Iterable[int]) -> int:
        """The literal of base XOR AND(controls)."""
        return self._flip(base, controls, keep_sign=False)

    def netlist(self) -> Netlist:
        below, first = self._below, len(self._below)
        base = np.concatenate([below.base, np.array(self._base[first:])], dtype=np.int32)
        controls = Cubes.joined([below.controls, self._controls.cubes(first)])
        return Netlist(below.width, base, controls, below.reversible)

    def _flip(self, base: int, controls: Iterable[int], keep_sign: bool) -> int:
        """With `keep_sign` a new signal is the value itself, as those below must be."""
        same, fingerprints, at_zero = self._same, self._fingerprints, self._at_zero
        base = same[base >> 1] ^ base & 1
        operands = {same[control >> 1] ^ control & 1 for control in controls} - {TRUE}
        if not operands:
            return base ^ 1
        fires = 1
        for operand in operands:
            if operand == FALSE or operand ^ 1 in operands:
                return base
            fires &= at_zero[operand >> 1] ^ operand
        cube, value = sorted(operands), (at_zero[base >> 1] ^ base ^ fires) & 1
        self._steps += _STEPS
        terms = self._linear(cube)
        if terms is None:
            terms, fingerprint = [], self._fresh()
        else:
            terms.append(base >> 1)
            fingerprint = 0
            for term in terms:
                fingerprint ^= fingerprints[term]
            known = self._signals.get(fingerprint) if fingerprint else 0
            if known is not None and self._cancel([known, *terms]):
                return 2 * known + (value ^ at_zero[known])
        sign = 0 if keep_sign else base & 1
        return 2 * self._add(base >> 1, cube, terms, fingerprint, value ^ sign) + sign

    def _linear(self, cube: list[int]) -> list[int] | None:
        """Signals whose XOR is this AND but for a constant, or None if the next signal has it."""
        if len(cube) == 1:
            return [cube[0] >> 1]
        key = hash(self._plane(cube) if len(cube) == 2 else tuple(cube))
        first = self._ands.get(key)
        if first is not None:
            known = self._controls[first]
            if known == cube:
                return [first, self._base[first]]
            if len(known) == len(cube) == 2 and (rest := self._difference(cube, known)) is not None:
                return [first, self._base[first], *rest]
        _remember(self._ands, key, len(self._base))
        return None

    def _plane(self, pair: list[int]) -> tuple[int, ...]:
        a, b = self._fingerprints[pair[0] >> 1], self._fingerprints[pair[1] >> 1]
        return tuple(sorted((a, b, a ^ b)))

    def _difference(self, pair: list[int], known: list[int]) -> list[int] | None:
        """The signals by which two ANDs differ, if the operands of each are sums of the other's.

        Either AND is 1 at one point of the plane. If the known uv has (1, 1) and the other (i, j),
        the other is (u + i + 1)(v + j + 1), which is uv + (j + 1)u + (i + 1)v and a constant.
        """
        u, v = known[0] >> 1, known[1] >> 1
        fu, fv = self._fingerprints[u], self._fingerprints[v]
        u0, v0, x0, y0 = ((self._at_zero[each >> 1] ^ each) & 1 for each in known + pair)
        sums = {fu: (1, 0), fv: (0, 1), fu ^ fv: (1, 1)}
        x, y = (sums.get(self._fingerprints[operand >> 1]) for operand in pair)
        if x is None or y is None or x == y:
            return None
        for operand, (with_u, with_v) in zip(pair, (x, y), strict=True):
            if not self._cancel([operand >> 1, u * with_u, v * with_v]):
                return None
        i, j = next(
            (i, j)
            for i, j in product((0, 1), repeat=2)
            if x0 ^ x[0] & (i ^ u0) ^ x[1] & (j ^ v0) and y0 ^ y[0] & (i ^ u0) ^ y[1] & (j ^ v0)
        )
        return [u * (1 - j), v * (1 - i)]

    def _cancel(self, signals: Sequence[int]) -> bool:
        """Whether the XOR of these signals is shown to be constant."""
        odd: set[int] = set()
        newest: list[int] = []
        while self._steps > 0:
            for signal in signals:
                if signal in odd:
                    odd.remove(signal)
                elif signal:
                    odd.add(signal)
                    heappush(newest, -signal)
            if not odd:
                return True
            while (signal := -heappop(newest)) not in odd:
                pass
            odd.remove(signal)
            self._steps -= 1
            if not (signals := self._terms[signal]):
                return False
        return False

    def _fresh(self) -> int:
        return self._random.getrandbits(_FINGERPRINT_BITS)

    def _add(
        self, base: int, cube: list[int], terms: Sequence[int], fingerprint: int, at_zero: int
    ) -> int:
        signal = len(self._base)
        self._base.append(base)
        self._controls.append(cube)
        self._terms.append(terms)
        self._same.append(2 * signal)
        self._fingerprints.append(fingerprint)
        self._at_zero.append(at_zero)
        _remember(self._signals, fingerprint, signal)
        return signal

    def _alias(self, literal: int) -> None:
        """A signal of the netlist below, for which an earlier one stands."""
        self._same[self._add(0, [TRUE], (), 0, 0)] = literal


class _Rows:
    """Short lists of numbers, end to end."""

    def __init__(self) -> None:
        self._starts, self._numbers = array("q", [0]), array("i")

    def __getitem__(self, row: int) -> list[int]:
        return self._numbers[self._starts[row] : self._starts[row + 1]].tolist()

    def append(self, numbers: Sequence[int]) -> None:
        self._numbers.extend(numbers)
        self._starts.append(len(self._numbers))

    def cubes(self, first: int) -> Cubes:
        starts = np.array(self._starts[first:])
        return Cubes(starts - starts[0], np.array(self._numbers[starts[0] :], np.int32))


def _remember(table: dict[int, int], key: int, signal: int) -> None:
    if len(table) >= _REMEMBERED:
        newer = dict(islice(table.items(), _REMEMBERED // 2, None))
        table.clear()
        table.update(newer)
    table[key] = signal
