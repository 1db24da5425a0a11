"""Many states run to the outputs side by side, with flips on the way. Every output is kept."""

import numpy as np

from revsat.kernels.simd import WORDS, aligned_rows, compiled
from revsat.kernels.simulate import Logic, forwards, logic_of
from revsat.logic.bits import Indices, Words
from revsat.logic.signals import Signals


def run_disturbed(
    signals: Signals, state: Words, start: int, places: Indices, masks: Words
) -> None:
    """Takes `state`, by wire and word, from the position `start` to the outputs.

    Each of the `places` is a position, a wire and a word, where the mask beside it is flipped.
    """
    netlist, end = signals.netlist, len(signals.circuit.gates)
    logic = logic_of(netlist, netlist.wires)
    order = np.lexsort([places[:, 0], places[:, 2] // WORDS])
    flips = places[order].astype(np.int64)
    flips[:, 0] = signals.cuts[flips[:, 0]]
    # A wire carries its signal or, after an odd number of NOT gates, the opposite.
    before, after = (-(signals.state(at) & 1).astype(np.uint64) for at in (start, end))
    rows, cut = aligned_rows(netlist.width + 1), int(signals.cuts[start])
    _run(logic, rows, state, cut, before, after, flips, masks[order])


@compiled
def _run(
    logic: Logic,
    rows: Words,
    state: Words,
    start: int,
    before: Words,
    after: Words,
    flips: Indices,
    masks: Words,
) -> None:
    at = 0
    for first in range(0, state.shape[1], WORDS):
        words, cut = min(WORDS, state.shape[1] - first), start
        for wire in range(logic.width):
            for word in range(words):
                rows[wire + 1, word] = state[wire, first + word] ^ before[wire]
        while at < len(flips) and flips[at, 2] < first + WORDS:
            forwards(logic, rows, cut, flips[at, 0])
            rows[flips[at, 1] + 1, flips[at, 2] - first] ^= masks[at]
            cut, at = flips[at, 0], at + 1
        forwards(logic, rows, cut, logic.reversible)
        for wire in range(logic.width):
            for word in range(words):
                state[wire, first + word] = rows[wire + 1, word] ^ after[wire]
