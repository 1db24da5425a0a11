"""A measured circuit as a merged netlist, whose inputs are the wires and then the outcomes.

What stands between PUSH and POP is compiled as if its condition held, and the condition chooses
between old and new values at the end. Such a block mostly restores its wires, and then no signal
inside or after it depends on the outcome that enabled it.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from revsat.circuit.measured import Instruction, MeasuredCircuit, Op, Turn, execute
from revsat.logic.bits import Indices
from revsat.logic.cubes import FALSE, TRUE, Cubes
from revsat.logic.inputs import FREE
from revsat.logic.merging import Merger, bare_inputs

_ALWAYS = Instruction(Op.PUSH)
_LONGEST = 32  # literals of a condition, or deeply nested ones would be copied for every gate


@dataclass(frozen=True, eq=False)
class Compiled:
    """Literals of `merger`, on which more can be built. Input i has the literal 2(i + 1)."""

    merger: Merger
    held: Indices
    """For each input of the netlist, its constant or FREE."""
    inputs: list[int]
    outputs: list[int]
    fires: Cubes
    """For each gate, where it changes the state or the phase. Its controls come first."""
    pins: Indices
    """If asked for, what enters the gates: one `Instruction.wires` after another."""
    rests: list[int]
    """Positions of gates after a reset or an HMR, before which each held wire has its constant."""


def held_wires(circuit: MeasuredCircuit) -> Indices:
    return np.array([FREE if value is None else value for value in circuit.constants], np.int8)


def compiled(circuit: MeasuredCircuit, pins: bool = False, unknown_bits: bool = False) -> Compiled:
    """With `unknown_bits` the classical bits start as further inputs, as in a window."""
    outcomes = len(circuit.positions(lambda instruction: instruction.op is Op.HMR))
    further = outcomes + (circuit.bits if unknown_bits else 0)
    held = np.append(held_wires(circuit), np.full(further, FREE, np.int8))
    machine = _Machine(Merger(bare_inputs(len(held)), held), circuit, pins)
    merger = machine.merger
    inputs = [merger.literal(2 * (wire + 1)) for wire in range(circuit.width)]
    first = 2 * (circuit.width + outcomes + 1)
    bits = [first + 2 * bit if unknown_bits else FALSE for bit in range(circuit.bits)]
    state = [Product(merger, (literal,)) for literal in inputs + bits]
    execute(machine.unconditional(circuit.instructions(), state), state, machine, machine.watch)
    return Compiled(
        merger,
        held,
        inputs,
        [value.literal() for value in state[: circuit.width]],
        Cubes.sized(np.asarray(machine.lengths), np.asarray(machine.fires)),
        np.asarray(machine.pins),
        machine.rests,
    )


class Product:
    """An AND of literals. It becomes a signal only in an XOR, so a gate makes one at most."""

    __slots__ = ("cube", "merger")

    def __init__(self, merger: Merger, cube: tuple[int, ...]) -> None:
        self.merger, self.cube = merger, cube

    def literal(self) -> int:
        return self.cube[0] if len(self.cube) == 1 else self.merger.flip(FALSE, self.cube)

    def __and__(self, other: "Product") -> "Product":
        cube = self.cube if len(self.cube) < _LONGEST else (self.literal(),)
        return Product(self.merger, cube + other.cube)

    def __xor__(self, other: "Product") -> "Product":
        base, cube = self.literal(), other.cube
        flipped = base ^ 1 if cube == (TRUE,) else self.merger.flip(base, cube)
        return Product(self.merger, (flipped,))


class _Block(NamedTuple):
    """An open PUSH: where it and all around it hold, and what its wires and bits had before."""

    enabled: Product
    before: dict[int, Product]

    def chosen(self, operand: int, new: Product) -> Product:
        old = self.before.get(operand, new)
        return new if old.cube == new.cube else old ^ ((old ^ new) & self.enabled)


class _Machine:
    """Notes what the interpreter shows it."""

    def __init__(self, merger: Merger, circuit: MeasuredCircuit, pins: bool) -> None:
        self.merger = merger
        self.zero, self.one = Product(merger, (FALSE,)), Product(merger, (TRUE,))
        self.fires, self.lengths = array("i"), array("i")
        self.pins = array("i")
        self.rests: list[int] = []
        self._blocks: list[_Block] = []
        self._inputs, self._with_pins, self._cleared = circuit.width, pins, False
        constants = enumerate(circuit.constants)
        self._held = [(wire, (value,)) for wire, value in constants if value is not None]
        self._busy = 0  # the held wire that was last seen off its constant, as it mostly still is

    def unconditional(
        self, instructions: Iterator[Instruction], state: list[Product]
    ) -> Iterator[Instruction]:
        """The instructions, with the conditions of their blocks taken over."""
        blocks, push, pop = self._blocks, Op.PUSH, Op.POP
        for instruction in instructions:
            if instruction.op is push:
                _, _, controls, negative, condition, _ = instruction
                cube = [state[bit].cube[0] ^ (bit in negative) for bit in controls]
                cube += () if condition is None else state[condition].cube
                own = Product(self.merger, tuple(cube) or (TRUE,))
                blocks.append(_Block(blocks[-1].enabled & own if blocks else own, {}))
                instruction = _ALWAYS
            elif instruction.op is pop:
                block = blocks.pop()
                for operand, old in block.before.items():
                    state[operand] = block.chosen(operand, state[operand])
                    if blocks:
                        blocks[-1].before.setdefault(operand, old)
            elif blocks:
                for operand in instruction.targets:
                    blocks[-1].before.setdefault(operand, state[operand])
            yield instruction

    def measure(self, position: int, value: Product) -> Product:
        self._inputs, self._cleared = self._inputs + 1, True
        return Product(self.merger, (2 * self._inputs,))

    def reset(self, position: int, value: Product) -> None:
        self._cleared = True

    def turn(self, position: int, turn: Turn, where: Product) -> None:
        """A fault is a condition on the wires, so the phase itself is not needed."""

    def watch(
        self, position: int, gate: Instruction, enabled: Product, state: list[Product]
    ) -> None:
        op, targets, controls, negative, condition, turn = gate
        cube = [state[wire].cube[0] ^ (wire in negative) for wire in controls]
        if op is Op.SWAP:
            cube += (state[targets[0]] ^ state[targets[1]]).cube
        elif op is Op.TURN and not turn:
            cube.append(FALSE)
        if condition is not None:
            cube += enabled.cube
        if self._blocks:
            cube += self._blocks[-1].enabled.cube
        elif self._cleared and condition is None:
            self._cleared = False
            if self._at_rest(state):
                self.rests.append(position)
        self.fires.extend(cube or [TRUE])
        self.lengths.append(len(cube) or 1)
        for wire in gate.wires if self._with_pins else ():
            value = state[wire]
            for block in reversed(self._blocks):
                value = block.chosen(wire, value)
            self.pins.append(value.cube[0])

    def _at_rest(self, state: Sequence[Product]) -> bool:
        for _ in self._held:
            wire, constant = self._held[self._busy]
            if state[wire].cube != constant:
                return False
            self._busy -= 1 if self._busy else 1 - len(self._held)
        return True
