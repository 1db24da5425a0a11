"""Fault injection: a fault's effect runs in place of its gates, and the states are compared.

Where every output is observed, the comparison is made just after the fault, since the rest of the
circuit is a bijection. Otherwise it is made at the observed outputs.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import or_, xor

import numpy as np
from numpy.typing import NDArray

from revsat import limits
from revsat.certificates.verifier.subject import Subject
from revsat.circuit import Bit, Circuit
from revsat.circuit.vectors import every_assignment
from revsat.faults.fault import Fault

_LANES = 1 << 16  # of faulty circuits that run side by side


class _State(dict[int, Bit]):
    """Fetches only the wires that are read: circuits can be very wide."""

    def __init__(self, fetch: Callable[[int], Bit]) -> None:
        self._fetch = fetch

    def __missing__(self, wire: int) -> Bit:
        return self.setdefault(wire, self._fetch(wire))


class Run:
    """The fault-free values from position `start` to `stop`. Position p lies before gate p."""

    def __init__(self, circuit: Circuit, inputs: Sequence[Bit], start: int, stop: int) -> None:
        self._circuit, self._inputs = circuit, inputs
        self._positions: dict[int, list[int]] = defaultdict(list)
        self._values: dict[int, list[Bit]] = defaultdict(list)
        state = _State(inputs.__getitem__)
        for position, gate in enumerate(circuit.gates[start:stop], start + 1):
            gate.apply(state)
            for wire in gate.wires:
                self._positions[wire].append(position)
                self._values[wire].append(state[wire])

    def value(self, position: int, wire: int) -> Bit:
        passed = bisect_right(self._positions[wire], position)
        return self._values[wire][passed - 1] if passed else self._inputs[wire]

    def errors(self, fault: Fault) -> dict[int, Bit]:
        """Faulty XOR fault-free just after the fault, for each wire where that is not plainly 0."""
        state = _State(lambda wire: self.value(fault.start, wire))
        fault.effect(state)
        wires = set(state)
        if fault.stop == fault.start + 1:
            wires.update(self._circuit.gates[fault.start].wires)
        elif fault.stop > fault.start:
            wires.update(range(self._circuit.width))
        errors = {wire: state[wire] ^ self.value(fault.stop, wire) for wire in sorted(wires)}
        return {wire: error for wire, error in errors.items() if error}


def detections(
    subject: Subject, faults: Iterable[int], inputs: Sequence[int], lanes: int, start: int = 0
) -> Iterator[int]:
    """For each fault, the lanes that detect it. The bit-sliced `inputs` enter at `start`."""
    run, ones = Run(subject.circuit, inputs, start, len(subject.circuit.gates)), (1 << lanes) - 1
    faults = iter(faults)
    while batch := list(islice(faults, _slots(lanes))):
        if max(batch) >= subject.count:
            yield from _told_apart(subject, run, batch, lanes)
        elif subject.hides_outputs:
            wrong = reduce(or_, _wrong_outputs(subject, run, batch, lanes), 0)
            yield from (wrong >> slot * lanes & ones for slot in range(len(batch)))
        else:
            errors = (run.errors(subject.fault(index)) for index in batch)
            yield from (reduce(or_, each.values(), 0) & ones for each in errors)


def responses(
    subject: Subject, faults: Iterable[int], inputs: Sequence[int], lanes: int
) -> Iterator[list[int]]:
    """For each fault and each observed output, the lanes in which that output is wrong."""
    run, ones = Run(subject.circuit, inputs, 0, len(subject.circuit.gates)), (1 << lanes) - 1
    faults = iter(faults)
    while batch := list(islice(faults, _slots(lanes))):
        wrong = _wrong_outputs(subject, run, batch, lanes)
        yield from ([x >> slot * lanes & ones for x in wrong] for slot in range(len(batch)))


def lanes_of(value: int, lanes: int) -> NDArray[np.uint8]:
    """A byte for each lane."""
    octets = np.frombuffer(value.to_bytes(lanes // 8 + 1, "little"), np.uint8)
    return np.unpackbits(octets, count=lanes, bitorder="little")


def _slots(lanes: int) -> int:
    return max(1, _LANES // max(lanes, 1))


def _told_apart(subject: Subject, run: Run, batch: list[int], lanes: int) -> Iterator[int]:
    pairs = [(None, *subject.members(index))[-2:] for index in batch]
    firsts, seconds = (
        _wrong_outputs(subject, run, side, lanes) for side in zip(*pairs, strict=True)
    )
    differing = reduce(or_, map(xor, firsts, seconds), 0)
    return (differing >> slot * lanes & (1 << lanes) - 1 for slot in range(len(batch)))


def _wrong_outputs(
    subject: Subject, run: Run, faults: Sequence[int | None], lanes: int
) -> list[int]:
    """Faulty XOR fault-free at each observed output. Each fault has a slot of lanes of its own."""
    circuit, ones, end = subject.circuit, (1 << lanes) - 1, len(subject.circuit.gates)
    spread = ((1 << len(faults) * lanes) - 1) // max(ones, 1)
    flips: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for slot, index in enumerate(faults):
        if index is not None:
            fault = subject.fault(index)
            flips[fault.stop] += [(w, slot, e & ones) for w, e in run.errors(fault).items()]
    first = min(flips, default=end)
    state = [(run.value(first, wire) & ones) * spread for wire in range(circuit.width)]
    for position in range(first, end + 1):
        for wire, slot, error in flips.get(position, ()):
            state[wire] ^= error << slot * lanes
        if position < end:
            circuit.gates[position].apply(state)
    return [state[wire] ^ (run.value(end, wire) & ones) * spread for wire in subject.observed]


def exhaustible(subject: Subject, wires: Sequence[int]) -> bool:
    """Whether the circuit's values under every assignment to these wires fit in memory."""
    values = subject.circuit.width + len(subject.circuit.gates)
    return len(wires) <= limits.EXHAUSTED_WIRES and values << len(wires) <= limits.EXHAUSTED_BITS


def under_every_vector(
    subject: Subject, faults: Iterable[int], wires: Sequence[int]
) -> Iterator[int]:
    """The detections when `wires[i]` is bit i of the lane's number, and other free inputs are 0."""
    lanes = 1 << len(wires)
    inputs = [subject.held.get(w, 0) * ((1 << lanes) - 1) for w in range(subject.circuit.width)]
    for wire, value in zip(wires, every_assignment(len(wires)), strict=True):
        inputs[wire] = value
    return detections(subject, faults, inputs, lanes)
