"""A measured circuit as a merged netlist, whose inputs are the wires and then the outcomes."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from revsat.circuit.measured import Instruction, MeasuredCircuit, Op, Turn, execute
from revsat.logic.bits import Indices
from revsat.logic.cubes import FALSE, TRUE, Cubes
from revsat.logic.inputs import FREE
from revsat.logic.merging import Merger, bare_inputs

_LONGEST = 32  # literals of a condition, or deeply nested ones would be copied for every gate


@dataclass(frozen=True, eq=False)
class Compiled:
    """Literals of `merger`, on which more can be built. Input i has the literal 2(i + 1).

    The phase at the end is the turn of each phase gate that `fires`, and a half turn for each
    outcome that is 1 with the literal that it `measured`. Each of the `resets` that is 1 makes
    it random.
    """

    merger: Merger
    held: Indices
    """For each input of the netlist, its constant or FREE."""
    inputs: list[int]
    outputs: list[int]
    fires: Cubes
    """For each gate, where it changes the state or the phase. Its controls come first."""
    pins: Indices
    """What enters the gates, one `Instruction.wires` after another."""
    measured: Indices
    """For each HMR in order. The outcome of the i-th is the input `width + i`."""
    resets: dict[int, int]
    """By position, each reset that may meet a 1."""
    rests: list[int]
    """Positions of gates after a reset or an HMR, before which each held wire has its constant."""


def held_wires(circuit: MeasuredCircuit) -> Indices:
    return np.array([FREE if value is None else value for value in circuit.constants], np.int8)


def compiled(circuit: MeasuredCircuit, unknown_bits: bool = False) -> Compiled:
    """With `unknown_bits` the classical bits start as further inputs, as in a window."""
    outcomes = len(circuit.positions(lambda instruction: instruction.op is Op.HMR))
    further = outcomes + (circuit.bits if unknown_bits else 0)
    held = np.append(held_wires(circuit), np.full(further, FREE, np.int8))
    machine = _Machine(Merger(bare_inputs(len(held)), held), circuit)
    merger = machine.merger
    inputs = [merger.literal(2 * (wire + 1)) for wire in range(circuit.width)]
    first = 2 * (circuit.width + outcomes + 1)
    bits = [first + 2 * bit if unknown_bits else FALSE for bit in range(circuit.bits)]
    state = [_Product(merger, (literal,)) for literal in inputs + bits]
    execute(circuit.instructions(), state, machine, machine.watch)
    return Compiled(
        merger,
        held,
        inputs,
        [value.literal() for value in state[: circuit.width]],
        Cubes.sized(np.asarray(machine.lengths), np.asarray(machine.fires)),
        np.asarray(machine.pins),
        np.asarray(machine.measured),
        machine.resets,
        machine.rests,
    )


class _Product:
    """An AND of literals. It becomes a signal only in an XOR, so a gate makes one at most."""

    __slots__ = ("cube", "merger")

    def __init__(self, merger: Merger, cube: tuple[int, ...]) -> None:
        self.merger, self.cube = merger, cube

    def literal(self) -> int:
        return self.cube[0] if len(self.cube) == 1 else self.merger.flip(FALSE, self.cube)

    def __and__(self, other: "_Product") -> "_Product":
        cube = self.cube if len(self.cube) < _LONGEST else (self.literal(),)
        return _Product(self.merger, cube + other.cube)

    def __xor__(self, other: "_Product") -> "_Product":
        base, cube = self.literal(), other.cube
        flipped = base ^ 1 if cube == (TRUE,) else self.merger.flip(base, cube)
        return _Product(self.merger, (flipped,))


class _Machine:
    """Notes what the interpreter shows it."""

    def __init__(self, merger: Merger, circuit: MeasuredCircuit) -> None:
        self.merger = merger
        self.zero, self.one = _Product(merger, (FALSE,)), _Product(merger, (TRUE,))
        self.fires, self.lengths = array("i"), array("i")
        self.pins, self.measured = array("i"), array("i")
        self.resets: dict[int, int] = {}
        self.rests: list[int] = []
        self._width, self._cleared = circuit.width, False
        constants = enumerate(circuit.constants)
        self._held = [(wire, (value,)) for wire, value in constants if value is not None]
        self._busy = 0  # the held wire that was last seen off its constant, as it mostly still is

    def measure(self, position: int, value: _Product) -> _Product:
        self.measured.append(value.literal())
        self._cleared = True
        return _Product(self.merger, (2 * (self._width + len(self.measured)),))

    def reset(self, position: int, value: _Product) -> None:
        self._cleared = True
        if (literal := value.literal()) != FALSE:
            self.resets[position] = literal

    def turn(self, position: int, turn: Turn, where: _Product) -> None:
        """`watch` has noted it."""

    def watch(
        self, position: int, gate: Instruction, enabled: _Product, state: list[_Product]
    ) -> None:
        op, targets, controls, negative, _, turn = gate
        cube = [state[wire].cube[0] for wire in controls]
        self.pins.extend(cube)
        for wire in targets:
            self.pins.append(state[wire].cube[0])
        if negative:
            cube = [each ^ (wire in negative) for each, wire in zip(cube, controls, strict=True)]
        if op is Op.SWAP:
            cube.append(self.merger.xor(*self.pins[-2:]))
        elif op is Op.TURN and not turn:
            cube.append(FALSE)
        if enabled is not self.one or not cube:
            cube += enabled.cube
        self.fires.extend(cube)
        self.lengths.append(len(cube))
        if self._cleared and enabled is self.one:
            self._cleared = False
            if self._at_rest(state):
                self.rests.append(position)

    def _at_rest(self, state: Sequence[_Product]) -> bool:
        for _ in self._held:
            wire, constant = self._held[self._busy]
            if state[wire].cube != constant:
                return False
            self._busy -= 1 if self._busy else 1 - len(self._held)
        return True
