"""Whether quantum gates do just what one classical gate does, phases included."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from revsat.circuit import Gate, WrittenGate
from revsat.quantum.matrices import DRIFT, PLAIN
from revsat.quantum.states import Bits, State, every_pattern

_DRAWN = 16  # random patterns in a sample


def common_phase(steps: Sequence[WrittenGate], gate: Gate, *, sampled: bool) -> complex | None:
    """The phase by which the steps differ from the gate, or None if they differ by more.

    The gate is on wires 0, 1, ... It raises TooWide if it cannot tell.
    """
    pins = len(gate.wires)
    inputs = _sample(gate) if sampled else every_pattern(pins)
    state = reduce(State.after, steps, State.of([PLAIN] * pins, inputs))
    expected = list(inputs)
    gate.apply(expected)
    if state.loose or set(state.bases) != {PLAIN} or (state.bits != expected).any():
        return None
    phase = complex(state.amplitudes[0])
    return phase if abs(state.amplitudes - phase).max() < DRIFT else None


def _sample(gate: Gate) -> Bits:
    """The pattern with every control active, each that is one or two pins away, and a few more."""
    pins = len(gate.wires)
    active = np.array([[pin not in getattr(gate, "negative", ())] for pin in range(pins)])
    near = np.eye(pins, pins + 1, dtype=bool)
    drawn = np.random.default_rng(0).random((pins, _DRAWN)) < 0.5
    return np.hstack([active ^ near, active ^ near ^ near[:, [pins - 1]], drawn])
