"""What the fault-free circuit does with some vectors: its responses, and whether it is clean."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from revsat.circuit.measured import MeasuredCircuit
from revsat.errors import in_words
from revsat.logic.bits import Bits, bits_of, integers_of, packed, unpacked, words_of

_SHOTS = 64  # of each vector, at most; a phase that is left random then shows all but surely
_LANES = 1 << 16
_WORK = 10**11  # lanes times instructions, which take a few seconds


class Behaviour(NamedTuple):
    responses: tuple[str, ...]
    """With X for an output that was seen to depend on the outcomes."""
    unclean: tuple[int, ...] = ()
    """The vectors that were seen to leave an ancilla or the phase wrong."""
    cause: str = ""
    """What the first of them leaves."""


def behaviour(circuit: MeasuredCircuit, vectors: Sequence[str]) -> Behaviour:
    if not vectors:
        return Behaviour(())
    lanes = min(_LANES, _WORK // (len(circuit.order) + 1))
    each = min(max(lanes // len(vectors), 1), _SHOTS)
    inputs = integers_of(packed(np.tile(bits_of(vectors, circuit.width).T, each)))
    shots = circuit.simulate(inputs, each * len(vectors))

    def by_vector(values: Sequence[int]) -> Bits:
        """Indexed by value, shot and vector."""
        bits = unpacked(words_of(values, shots.count), shots.count)
        return bits.reshape(len(values), each, len(vectors))

    outputs = by_vector(shots.wires)
    digits = np.where(outputs.min(axis=1) < outputs.max(axis=1), ord("X"), outputs[:, 0] | ord("0"))
    responses = tuple(row.tobytes().decode() for row in digits.astype(np.uint8).T)
    ends = {wire: shots.wires[wire] ^ inputs[wire] for wire in circuit.ancillas}
    turned = shots.turned()
    wrong = reduce(or_, [*ends.values(), *shots.dirty.values()], turned)
    unclean = tuple(np.flatnonzero(by_vector([wrong])[0].any(axis=0)).tolist())
    if not unclean:
        return Behaviour(responses)
    own = sum(1 << shot * len(vectors) + unclean[0] for shot in range(each))
    left = [f"ancilla {circuit.wires[wire]} wrong" for wire, bad in ends.items() if bad & own][:1]
    if resets := [position for position, bad in shots.dirty.items() if bad & own]:
        line = f" on line {circuit.lines[resets[0]]}" if circuit.lines[resets[0]] else ""
        left.append(f"the phase random, as the reset{line} meets a 1")
    elif turned & own:
        left.append("the phase wrong")
    return Behaviour(responses, unclean, in_words(left))
