"""The chance that one shot shows the loss of a gate, for each input pattern of its block.

Let psi be the state before the gate g. What follows is unitary and takes g psi to the right
response, so without g that response still comes with the chance |<psi|g|psi>|^2.

Blocks are simulated as exactly classical. The small turns that this rounds away add up to the
circuit's *drift*: the true state is at most that angle from the simulated one.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat.circuit import Circuit
from revsat.errors import InputError
from revsat.quantum.blocks import Shape, stretches
from revsat.quantum.cutter import Cutter
from revsat.quantum.states import State

Chances: TypeAlias = NDArray[np.float64]

NOISE = 1e-12  # far more than double precision loses in a block
LEAST = 1e-9  # the smallest chance that is surely none of that noise
_MARGIN = 2e-10  # taken off a chance that is not exact; twice what the verifier takes off
_PRECISION = 1e-14  # the turn of each gate that is double precision's own, and no drift
_EXACT = 16  # multiples of 1/16 can tie with a confidence, and floats hold their powers exactly


def drift_of(circuit: Circuit) -> float:
    """Refuses a circuit in which the drift alone could give a chance above the noise."""
    if (written := circuit.written) is None or written.held:  # which `blocks` refuses
        return 0.0
    drift, taken = 0.0, 0
    for stretch in stretches(Cutter(circuit.wires, written.gates, written.lines), written.gates):
        drift += max(0.0, stretch.lost - _PRECISION * stretch.length)
        taken += stretch.length
        if drift**2 >= NOISE:
            raise InputError(
                f"the small turns up to quantum gate {taken} are each taken for rounding, but add "
                "up to a chance that matters; remove them, or write the angles with more digits",
                circuit.name,
                written.lines[taken - 1] if written.lines else None,
            )
    return drift


def chances(shape: Shape, drift: float = 0.0) -> Iterator[Chances]:
    """For each step, its chance under each pattern: exact, or too low. NaN where it is in doubt."""
    state = State.of(shape.before)
    for step in shape.steps:
        norms = (abs(state.amplitudes) ** 2).reshape(-1, state.bits.shape[1]).sum(axis=0)
        yield _settled(1 - state.overlap(step) / norms**2, drift)
        state = state.after(step)


def _settled(computed: Chances, drift: float) -> Chances:
    doubt = drift * (drift + 2 * abs(computed * (1 - computed)) ** 0.5)
    exact = abs(np.round(computed * _EXACT)) / _EXACT
    # Rounded, most chances that differ by noise alone are equal, and their faults share a site.
    lowered = np.round((computed - doubt) / NOISE) * NOISE - _MARGIN
    lowered[computed - doubt < LEAST] = np.nan
    return np.where(abs(computed - exact) + doubt < NOISE, exact, lowered)
