"""The faults that may have caused a failure, found without making each fault.

Missing runs and bridges are too many even to count through, so they are located: from the
responses run backwards if a failing one is whole, and otherwise by trying, a bit for each, every
state that such a fault could have left under one failing vector.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from revsat.diagnosis.evidence import Evidence, Rewound
from revsat.faults.effects import missing_gate
from revsat.faults.models.extra_control import ExtraControl
from revsat.faults.models.fault_list import FEW, FaultList
from revsat.faults.models.pairs import Bridging, MissingRun
from revsat.logic.bits import NONE, Bits, Indices, Words, packed, unpacked
from revsat.logic.cubes import starts_of, values_of
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

_BLOCK = 1 << 16  # faults that are sifted at a time
_WORDS = 1 << 22  # of states that are simulated side by side
_TRIED = 8  # vectors under which every run is tried, while many fit


def suspects(faults: FaultList, evidence: Evidence) -> Iterator[Indices]:
    """Some of the faults at a time and in order, among them all that explain the failures."""
    signals = faults.signals
    if isinstance(faults, MissingRun):
        yield _runs(signals, evidence)
    elif isinstance(faults, Bridging):
        for position, wires in _flips(signals, evidence):
            yield _bridges(faults, position, wires, evidence)
    else:
        for indices in _blocks(faults, evidence):
            yield indices[_rightly_excited(partial(faults.excited, indices), evidence)]


def _blocks(faults: FaultList, evidence: Evidence) -> Iterator[Indices]:
    if not isinstance(faults, ExtraControl):
        for first in range(0, faults.count, _BLOCK):
            yield np.arange(first, min(first + _BLOCK, faults.count))
        return
    # These are nearly as many as bridges. Under a vector that fails, the gate is just missing.
    circuit, failures = faults.circuit, Evidence(faults.signals, evidence.failures, [])
    starts = starts_of(circuit.width - faults.signals.pins.lengths[:-1])
    for gate in failures.fitting([missing_gate(circuit, i) for i in range(len(circuit.gates))]):
        yield np.arange(starts[gate], starts[gate + 1])


def _rightly_excited(excited: Callable[[Trace], Words], evidence: Evidence) -> Indices:
    """Every failing vector must excite a fault, and none whose whole response is right may."""
    wrong = (excited(evidence.whole.trace) ^ evidence.whole.failing).any(axis=1)
    for responses in evidence.partial:
        wrong |= (responses.failing & ~excited(responses.trace)).any(axis=1)
    return np.flatnonzero(~wrong)


def _bridges(faults: Bridging, position: int, wires: Indices, evidence: Evidence) -> Indices:
    """The rightly excited bridges here that have an end on one of the wires."""
    width, state = faults.circuit.width, faults.signals.state(position)
    a, b = (end(wires[:, None], np.arange(width)).ravel() for end in (np.minimum, np.maximum))

    def differ(trace: Trace) -> Words:
        return trace.trimmed(values_of(state[a], trace.words) ^ values_of(state[b], trace.words))

    ands = np.unique(faults.index(position, a, b)[_rightly_excited(differ, evidence)])
    return np.stack([ands, ands + 1], axis=1).ravel()


def _flips(signals: Signals, evidence: Evidence) -> Iterator[tuple[int, Indices]]:
    """Positions, each with wires of which a bridge there must touch one: it flips one at a time."""
    whole = evidence.whole
    if whole.failing.any():
        for position in np.flatnonzero(whole.spread <= 2).tolist():
            yield position, np.flatnonzero(whole.astray[signals.state(position) >> 1])[:1]
        return
    vector, response = min(evidence.failures, key=lambda test: test[1].count("X"))
    states, width = _states(signals, vector), signals.circuit.width
    wires = np.arange(width)
    each = np.zeros((width, -(-width // 64)), np.uint64)
    each[wires, wires // 64] = np.uint64(1) << (wires % 64).astype(np.uint64)

    def flipped(position: int) -> tuple[Words, int]:
        return each ^ -states[position, :, None].astype(np.uint64), width

    yield from _leading_to(signals, response, flipped)


def _runs(signals: Signals, evidence: Evidence) -> Indices:
    """The runs whose first state, had it been their last, would give the responses."""
    if evidence.whole.failing.any():
        return _run_numbers(_meetings(evidence.whole))
    first, *others = [*evidence.failures, *evidence.passes][:_TRIED]
    runs = _runs_giving(signals, *first)
    for test in others:
        if len(runs) > FEW:
            runs = np.intersect1d(runs, _runs_giving(signals, *test), assume_unique=True)
    return runs


def _run_numbers(ends: Iterable[tuple[int, Indices]]) -> Indices:
    return np.concatenate([NONE, *(stop * (stop - 1) // 2 + starts for stop, starts in ends)])


def _runs_giving(signals: Signals, vector: str, response: str) -> Indices:
    states = packed(_states(signals, vector).T)
    ends = _leading_to(signals, response, lambda stop: (states[:, : stop // 64 + 1], stop))
    return _run_numbers(ends)


def _meetings(whole: Rewound) -> Iterator[tuple[int, Indices]]:
    """Positions of the backward run, each with the earlier ones of the forward run like it."""
    before, after = _hashes(whole.signals, whole.trace), _hashes(whole.signals, whole.back)
    order = np.argsort(before, kind="stable")
    ordered = before[order]
    lows, highs = ordered.searchsorted(after, "left"), ordered.searchsorted(after, "right")
    for stop in np.flatnonzero(lows < highs).tolist():
        starts = order[lows[stop] : highs[stop]]
        yield stop, starts[starts < stop]


def _hashes(signals: Signals, trace: Trace) -> Words:
    """A hash of the state at each position. A collision only adds a suspect."""
    values = (trace.value(literal) for literal in range(2 * len(trace.values)))
    return signals.state_hashes(np.array([hash(hex(value)) for value in values]))


def _states(signals: Signals, vector: str) -> Bits:
    """The fault-free state at each position."""
    values = np.array(Trace(signals.netlist, [vector]).values, np.uint8)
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
