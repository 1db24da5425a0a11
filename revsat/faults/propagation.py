"""A fault's effect on the state, and its propagation to the outputs: in values, or in probes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from revsat import kernels
from revsat.circuit import Bit
from revsat.faults.fault import Fault, skip
from revsat.logic.bits import Words, words_of
from revsat.logic.cubes import FALSE
from revsat.logic.netlist import Probe, Probes
from revsat.logic.signals import Signals
from revsat.logic.trace import Trace

_BATCH_WORDS = 1 << 22  # of faulty states simulated side by side
_LONG, _MANY = 2500, 256  # gates, and words in a batch, from which the kernel repays loading it
_THIN = 10  # gates for each wire, below which copying the states is most of the work

_Flips = dict[int, list[tuple[int, int, int]]]  # at each position: wire, fault and lanes


class _LazyState(dict[int, Bit]):
    """A state that fetches only the wires that an effect reads: circuits can be very wide."""

    def __init__(self, fetch: Callable[[int], Bit]) -> None:
        self._fetch = fetch

    def __missing__(self, wire: int) -> Bit:
        return self.setdefault(wire, self._fetch(wire))


def disturbance(signals: Signals, fault: Fault, value: Callable[[int], Bit]) -> dict[int, Bit]:
    """Faulty XOR fault-free at `fault.stop`, for each wire where it may not be 0."""
    state = _LazyState(lambda wire: value(signals.literal(fault.start, wire)))
    fault.effect(state)
    wires = set(state)
    if fault.stop == fault.start + 1:
        wires.update(signals.circuit.gates[fault.start].wires)
    elif fault.stop > fault.start:
        changed = signals.state(fault.start) != signals.state(fault.stop)
        wires.update(np.flatnonzero(changed).tolist())
    return {wire: state[wire] ^ value(signals.literal(fault.stop, wire)) for wire in sorted(wires)}


def probed_disturbance(signals: Signals, fault: Fault, probes: Probes) -> dict[int, int]:
    deltas = disturbance(signals, fault, lambda literal: Probe(probes, literal))
    return {wire: delta.literal for wire, delta in deltas.items() if delta.literal != FALSE}


def output_errors(signals: Signals, trace: Trace, faults: Sequence[Fault]) -> Iterator[Words]:
    """Faulty XOR fault-free outputs, indexed by wire, fault and word, for batches of the faults.

    A batch runs through the circuit once, each fault in words of its own.
    """
    width = signals.circuit.width
    size = max(1, _BATCH_WORDS // (width * trace.row))
    good = trace.rows(signals.states(np.array([len(signals.circuit.gates)])))
    for first in range(0, len(faults), size):
        yield trace.trimmed(_faulty_outputs(signals, trace, faults[first : first + size]) ^ good)


def _faulty_outputs(signals: Signals, trace: Trace, faults: Sequence[Fault]) -> Words:
    gates = signals.circuit.gates
    flips: _Flips = {}
    skips: dict[int, list[tuple[int, int]]] = {}  # a long run changes too many wires to list
    for slot, fault in enumerate(faults):
        if fault.effect is skip and fault.stop > fault.start + 1:
            skips.setdefault(fault.stop, []).append((slot, fault.start))
            continue
        for wire, delta in disturbance(signals, fault, trace.value).items():
            if delta & trace.ones:
                flips.setdefault(fault.stop, []).append((wire, slot, delta & trace.ones))
    start = min([*flips, *skips, len(gates)])
    state = np.repeat(trace.rows(signals.states(np.array([start]))), len(faults), axis=1)
    long = len(gates) >= max(_LONG, _THIN * len(state))
    if long and flips and not skips and state[0].size >= _MANY:
        _run_compiled(signals, trace, state, start, flips)
        return state
    for position in range(start, len(gates) + 1):
        if position in flips:
            wires, slots, deltas = zip(*flips[position], strict=True)
            state[wires, slots] ^= words_of(deltas, trace.lanes)
        if position in skips:
            slots, starts = zip(*skips[position], strict=True)
            state[:, slots] = trace.rows(signals.states(np.array(starts)))
        if position < len(gates):
            gates[position].apply(state)
    return state


def _run_compiled(signals: Signals, trace: Trace, state: Words, start: int, flips: _Flips) -> None:
    listed = [(position, *flip) for position, some in flips.items() for flip in some]
    positions, wires, slots, deltas = zip(*listed, strict=True)
    masks = words_of(deltas, trace.lanes)
    flip, word = masks.nonzero()
    places = np.array([positions, wires, slots]).T[flip]
    places[:, 2] = places[:, 2] * masks.shape[1] + word
    by_word = state.reshape(len(state), -1)
    kernels.disturb.run_disturbed(signals, by_word, start, places, masks[flip, word])


class Miter:
    """Builds the faulty copy of a circuit as probes, as far as the observed outputs can tell.

    It propagates the difference from the fault-free signal, not the faulty value. A gate whose
    controls are undisturbed hands that on as it is, so long XOR chains cost nothing.
    """

    def __init__(self, signals: Signals, observed: list[int]) -> None:
        self._signals, self.observed = signals, observed
        outputs = signals.pins[len(signals.pins) - 1]
        self._outputs = {wire: outputs[wire] >> 1 for wire in observed}

    @cached_property
    def _nodes(self) -> list[tuple[int, int, list[int], frozenset[int]]]:
        """Signal, base, controls and their signals, for all that an observed output depends on."""
        netlist = self._signals.netlist
        needed = set(self._outputs.values())
        nodes = []
        for signal, (base, controls) in reversed([*enumerate(netlist.nodes(), netlist.width + 1)]):
            if signal in needed:
                read = frozenset(literal >> 1 for literal in controls)
                needed.update(read, [base])
                nodes.append((signal, base, controls, read))
        return nodes[::-1]

    def errors(self, fault: Fault, probes: Probes) -> Mapping[int, int]:
        """For each observed output that the fault may change, the literal that says it does."""
        signals = self._signals
        deltas = {
            signals.literal(fault.stop, wire) >> 1: delta
            for wire, delta in probed_disturbance(signals, fault, probes).items()
        }
        cut = int(signals.cuts[fault.stop])
        for signal, base, controls, read in self._nodes:
            if signal < cut:
                continue
            delta = deltas.pop(base, FALSE)
            if not deltas.keys().isdisjoint(read):
                faulty = [probes.xor(good, deltas.get(good >> 1, FALSE)) for good in controls]
                delta = probes.flip(probes.flip(delta, controls), faulty)
            if delta != FALSE:
                deltas[signal] = delta
        return {wire: deltas[signal] for wire, signal in self._outputs.items() if signal in deltas}
