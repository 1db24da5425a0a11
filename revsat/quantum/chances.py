"""The chance that one shot shows the loss of a gate, for each input pattern of its block.

Let psi be the state before the gate g. What follows is unitary and takes g psi to the right
response, so without g that response still comes with the chance |<psi|g|psi>|^2.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat.quantum.blocks import Shape
from revsat.quantum.states import State

Chances: TypeAlias = NDArray[np.float64]

NOISE = 1e-12  # far more than double precision loses in a block
LEAST = 1e-9  # the smallest chance that is surely none of that noise
_MARGIN = 2e-10  # taken off a chance that is not exact; twice what the verifier takes off
_EXACT = 16  # multiples of 1/16 can tie with a confidence, and floats hold their powers exactly


def chances(shape: Shape) -> Iterator[Chances]:
    """For each step, its chance under each pattern: exact, or too low. NaN where it is in doubt."""
    state = State.of(shape.before)
    for step in shape.steps:
        norms = (abs(state.amplitudes) ** 2).reshape(-1, state.bits.shape[1]).sum(axis=0)
        yield _settled(1 - state.overlap(step) / norms**2)
        state = state.after(step)


def _settled(computed: Chances) -> Chances:
    exact = abs(np.round(computed * _EXACT)) / _EXACT
    # Rounded, most chances that differ by noise alone are equal, and their faults share a site.
    lowered = np.where(computed < LEAST, np.nan, np.round(computed / NOISE) * NOISE - _MARGIN)
    return np.where(abs(computed - exact) < NOISE, exact, lowered)
