"""The faults that may have caused a failure, found without making each fault.

Missing runs and bridges are too many even to count through, so they are located: from the
responses run backwards if a failing one is whole, and otherwise by trying, a bit for each, every
state that such a fault could have left under one failing vector.
"""

from collections.abc import Callable, Iterator

import numpy as np

from revsat.engines.diagnosis.evidence import Evidence
from revsat.faults.bits import Bits, Indices, Words, packed, scrambled, unpacked
from revsat.faults.lists import FaultList
from revsat.faults.pair_models import Bridging, MissingRun
from revsat.faults.signals import Signals, Trace

_BLOCK = 1 << 16  # faults that are sifted at a time
_WORDS = 1 << 22  # of states that are simulated side by side


def suspects(faults: FaultList, evidence: Evidence) -> Iterator[Indices]:
    """Some of the faults at a time, among them all that explain the failures."""
    if isinstance(faults, MissingRun):
        for stop, starts in _runs(faults.signals, evidence):
            yield stop * (stop - 1) // 2 + starts
    elif isinstance(faults, Bridging):
        for position, wires in _flips(faults.signals, evidence):
            yield _rightly_excited(faults, _bridges(faults, position, wires), evidence)
    else:
        for first in range(0, faults.count, _BLOCK):
            indices = np.arange(first, min(first + _BLOCK, faults.count))
            yield _rightly_excited(faults, indices, evidence)


def _rightly_excited(faults: FaultList, indices: Indices, evidence: Evidence) -> Indices:
    """Every failing vector must excite a fault, and none whose whole response is right may."""
    if evidence.whole.tests:
        excited = faults.excited(indices, evidence.whole.trace)
        indices = indices[(excited == evidence.whole.failing).all(axis=1)]
    for responses in evidence.partial:
        excited = faults.excited(indices, responses.trace)
        indices = indices[~(responses.failing & ~excited).any(axis=1)]
    return indices


def _bridges(faults: Bridging, position: int, wires: Indices) -> Indices:
    """The numbers of the bridges here that have an end on one of the wires."""
    width = faults.circuit.width
    a, b = (end(wires[:, None], np.arange(width)) for end in (np.minimum, np.maximum))
    ands = position * width * (width - 1) + np.unique((b * (b - 1) + 2 * a)[a < b])
    return np.stack([ands, ands + 1], axis=1).ravel()


def _flips(signals: Signals, evidence: Evidence) -> Iterator[tuple[int, Indices]]:
    """Positions, each with wires of which a bridge there must touch one: it flips one at a time."""
    whole = evidence.whole
    if whole.failing.any():
        for position in np.flatnonzero(whole.spread <= 2).tolist():
            yield position, np.flatnonzero(whole.astray[signals.state(position) >> 1])[:1]
        return
    vector, response = _clearest(evidence)
    states, width = _states(signals, vector), signals.circuit.width
    wires = np.arange(width)
    each = np.zeros((width, -(-width // 64)), np.uint64)
    each[wires, wires // 64] = np.uint64(1) << (wires % 64).astype(np.uint64)

    def flipped(position: int) -> tuple[Words, int]:
        return each ^ -states[position, :, None].astype(np.uint64), width

    yield from _leading_to(signals, response, flipped)


def _runs(signals: Signals, evidence: Evidence) -> Iterator[tuple[int, Indices]]:
    """Positions, each with the earlier ones whose state, if it were there, would fit."""
    whole = evidence.whole
    if whole.failing.any():
        before, after = _hashes(whole.trace), _hashes(whole.back)
        order = np.argsort(before, kind="stable")
        lows, highs = (before[order].searchsorted(after, side) for side in ("left", "right"))
        for stop in np.flatnonzero(lows < highs).tolist():
            starts = order[lows[stop] : highs[stop]]
            yield stop, starts[starts < stop]
        return
    vector, response = _clearest(evidence)
    states = packed(_states(signals, vector).T)
    yield from _leading_to(signals, response, lambda stop: (states[:, : stop // 64 + 1], stop))


def _hashes(trace: Trace) -> Words:
    """A hash of the state at each position. A collision only adds a suspect."""
    signals = trace.signals
    width, pins = signals.circuit.width, slice(signals.pins.starts[-2])
    values = (trace.value(literal) for literal in range(2 * len(trace.values)))
    kinds = scrambled(np.array([hash(hex(value)) for value in values]))

    def keys(literals: Indices, wires: Indices) -> Words:
        return scrambled(kinds[literals] + wires.astype(np.uint64))

    wires = signals.pin_wires[pins]
    after = signals.literals(signals.pin_positions[pins] + 1, wires)
    changes = keys(signals.pins.literals[pins], wires) ^ keys(after, wires)
    start = np.bitwise_xor.reduce(keys(signals.state(0), np.arange(width)))
    hashes: Words = np.bitwise_xor.accumulate(np.insert(changes, 0, start))
    return hashes[signals.pins.starts[:-1]]


def _clearest(evidence: Evidence) -> tuple[str, str]:
    return min(evidence.failures, key=lambda test: test[1].count("X"))


def _states(signals: Signals, vector: str) -> Bits:
    """The fault-free state at each position."""
    values = np.array(Trace(signals, [vector]).values, np.uint8)
    literals = (signals.state(position) for position in range(len(signals.pins)))
    return np.array([values[each >> 1] ^ (each & 1).astype(np.uint8) for each in literals])


def _leading_to(
    signals: Signals, response: str, trials: Callable[[int], tuple[Words, int]]
) -> Iterator[tuple[int, Indices]]:
    """For each position, those of its trial states (and how many they are) that give the response.

    The trials of many positions share one run, each joining it at its own.
    """
    gates, width = signals.circuit.gates, signals.circuit.width
    seen = [wire for wire, bit in enumerate(response) if bit != "X"]
    wanted = -np.array([int(response[wire]) for wire in seen], np.uint64)[:, None]
    first = 0
    while first <= len(gates):
        blocks, ends = list[tuple[Words, int]](), [0]
        while first + len(blocks) <= len(gates) and ends[-1] * width < _WORDS:
            blocks.append(trials(first + len(blocks)))
            ends.append(ends[-1] + blocks[-1][0].shape[1])
        state = np.hstack([words for words, _ in blocks])
        for joined, gate in enumerate(gates[first:], 1):
            gate.apply(state[:, : ends[min(joined, len(blocks))]])
        fits = ~np.bitwise_or.reduce(state[seen] ^ wanted)[None]
        for at, (_, count) in enumerate(blocks):
            if len(found := np.flatnonzero(unpacked(fits[:, ends[at] : ends[at + 1]], count))):
                yield first + at, found
        first += len(blocks)
