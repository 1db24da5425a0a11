"""What the instructions mean, on any values that have the operators & and ^.

So the one definition runs on integers with a shot in each bit, and on the signals of a netlist.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeAlias

from revsat.circuit.gates import Bit
from revsat.circuit.measured.instructions import Instruction, Op, Turn


class Machine(Protocol):
    """The constants, the outcomes and the phase. A `position` counts instructions from 0."""

    zero: Bit
    one: Bit

    def measure(self, position: int, value: Bit) -> Bit:
        """The outcome of an HMR. The phase is to be negated where it and `value` are both 1."""

    def reset(self, position: int, value: Bit) -> None:
        """The same for a reset, whose outcome nothing reads. `value` is 0 if all is well."""

    def turn(self, position: int, turn: Turn, where: Bit) -> None:
        """The phase is to be turned."""


Watcher: TypeAlias = Callable[[int, Instruction, Bit, list[Bit]], object]
"""Is called before each gate with its position, itself, where its conditions hold, and the state.

It may change the state. Conditions are `if` and what is pushed, and not the gate's own controls.
"""


def execute(
    instructions: Iterable[Instruction],
    state: list[Bit],
    machine: Machine,
    watch: Watcher | None = None,
) -> None:
    """Runs the instructions on the state, in place."""
    zero, one = machine.zero, machine.one
    flip, swap, phase, hmr, reset, measure, invert, store0, store1, push, pop, implied = Op
    pushed, outer = one, []
    for position, instruction in enumerate(instructions):
        op, targets, controls, negative, condition, turn = instruction
        where = pushed
        if condition is not None:
            where = state[condition] if where is one else where & state[condition]
        if watch and op <= phase:
            watch(position, instruction, where, state)
        for wire in controls:
            value = state[wire] ^ one if wire in negative else state[wire]
            where = value if where is one else where & value
        if op is flip or op is invert:
            state[targets[0]] = state[targets[0]] ^ where
        elif op is phase or op is implied:
            machine.turn(position, turn, where)
        elif op is swap:
            a, b = state[targets[0]], state[targets[1]]
            if where is not one:
                moves = (a ^ b) & where
                a, b = b ^ moves, a ^ moves
            state[targets[0]], state[targets[1]] = b, a
        elif op is hmr or op is reset:
            old = state[targets[0]]
            value, state[targets[0]] = (old, zero) if where is one else _split(old, where)
            if op is reset:
                machine.reset(position, value)
            else:
                _store(state, targets[1], machine.measure(position, value), where, one)
        elif op is push:
            outer.append(pushed)
            pushed = where
        elif op is pop:
            pushed = outer.pop()
        elif op is measure:
            _store(state, targets[1], state[targets[0]], where, one)
        elif op is store0 or op is store1:
            _store(state, targets[0], one if op is store1 else zero, where, one)


def fires(instruction: Instruction, enabled: Bit, state: Sequence[Bit], one: Bit) -> Bit:
    """Where a watched gate changes the state or the phase, so that its loss is excited."""
    where = enabled
    for wire in instruction.controls:
        value = state[wire] ^ one if wire in instruction.negative else state[wire]
        where = value if where is one else where & value
    if instruction.op is Op.SWAP:
        a, b = instruction.targets
        return where & (state[a] ^ state[b])
    return one ^ one if instruction.op is Op.TURN and not instruction.turn else where


def _split(value: Bit, where: Bit) -> tuple[Bit, Bit]:
    inside = value & where
    return inside, value ^ inside


def _store(state: list[Bit], target: int, value: Bit, where: Bit, one: Bit) -> None:
    state[target] = value if where is one else state[target] ^ ((state[target] ^ value) & where)
