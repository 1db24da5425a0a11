"""From states in the middle of a measured circuit back to the inputs that lead there.

A measurement destroys its qubit, but a clean circuit says what the qubit was: the phase gates that
the outcome enables must undo its kick, so together they compute that value. Going backwards, each
classical bit collects the phases that it enables, and hands them to the HMR that wrote it.

In a circuit that is not clean, or mends in another way, this gives wrong inputs. That only wastes
them, for whoever asks runs them forwards.
"""

from collections.abc import Mapping

import numpy as np

from revsat.circuit.measured import Instruction, MeasuredCircuit, Op
from revsat.logic.bits import Bits, integers_of, packed, unpacked, words_of


def pulled_back(circuit: MeasuredCircuit, states: Mapping[int, Bits]) -> Bits:
    """An input for each state. They are given by position, which must lie outside any block."""
    lanes = sum(map(len, states.values()))
    state, used = [0] * (circuit.width + circuit.bits), 0
    positions = sorted(states, reverse=True)
    for stop, start in zip(positions, [*positions[1:], 0], strict=True):
        for wire, value in enumerate(integers_of(packed(states[stop].T))):
            state[wire] |= value << used
        used += len(states[stop])
        _undo(circuit, start, stop, state, (1 << used) - 1)
    return np.ascontiguousarray(unpacked(words_of(state[: circuit.width], lanes), lanes).T)


def _undo(circuit: MeasuredCircuit, start: int, stop: int, state: list[int], ones: int) -> None:
    """The classical bits of `state` hold the phases that they have collected."""
    instructions = [circuit.distinct[index] for index in circuit.order[start:stop].tolist()]
    pushes = _pushes(instructions)
    flip, swap, turn, phase, hmr, invert, push, pop = (
        Op.FLIP, Op.SWAP, Op.TURN, Op.PHASE, Op.HMR, Op.INVERT, Op.PUSH, Op.POP,
    )  # fmt: skip
    enabled, enabling = ones, None
    outer: list[tuple[int, int | None]] = []
    for instruction in reversed(instructions):
        op, targets, controls, negative, condition, _ = instruction
        if op is push:
            enabled, enabling = outer.pop()
            continue
        if op is pop:
            _, _, controls, negative, condition, _ = pushes.pop()
        where, owner = enabled, enabling
        for operand in controls if condition is None else (*controls, condition):
            if operand < 0:
                owner = operand
            else:
                where &= ~state[operand] if operand in negative else state[operand]
        if op is flip:
            state[targets[0]] ^= where
        elif op is swap:
            moves = (state[targets[0]] ^ state[targets[1]]) & where
            state[targets[0]] ^= moves
            state[targets[1]] ^= moves
        elif op is pop:
            outer.append((enabled, enabling))
            enabled, enabling = where, owner
        elif op is turn or op is phase or op is invert:
            if owner is not None:
                state[owner] ^= where & state[targets[0]] if op is invert else where
        elif targets:
            if op is hmr:
                state[targets[0]] ^= (state[targets[0]] ^ state[targets[1]]) & where
            state[targets[-1]] &= ~where


def _pushes(instructions: list[Instruction]) -> list[Instruction]:
    """The PUSH of each POP."""
    found, opened, push, pop = [], [], Op.PUSH, Op.POP
    for instruction in instructions:
        if instruction.op is push:
            opened.append(instruction)
        elif instruction.op is pop:
            found.append(opened.pop())
    return found
