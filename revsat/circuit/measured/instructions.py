"""The instructions of a measured circuit: those of kickmix, with any number of controls.

An operand is a wire, from 0, or a classical bit that is no wire, from -1 downwards. So one list
holds the whole state, with the bits at its far end. Those bits start as 0.
"""

from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from revsat.circuit.gates import POSITIVE, Fredkin, Gate, Toffoli

Turn: TypeAlias = Fraction | float
"""An angle in units of pi, from 0 up to 2. A fraction is exact, and a float is not."""

HALF_TURN = Fraction(1)


class Op(IntEnum):
    """What an instruction does to its `targets`."""

    FLIP = 0  # (qubit,): X, CX, CCX
    SWAP = 1  # (qubit, qubit): SWAP, CSWAP
    TURN = 2  # (): turns the phase. NEG, Z, CZ, CCZ, Z_POW
    HMR = 3  # (qubit, bit): a random outcome, which negates the phase with the qubit; then 0
    RESET = 4  # (qubit,): the same, with the outcome thrown away
    MEASURE = 5  # (qubit, bit): copies the qubit, as a measurement in the Z basis does
    INVERT = 6  # (bit,)
    STORE0 = 7  # (bit,)
    STORE1 = 8  # (bit,)
    PUSH = 9  # (): until its POP, instructions act only where this one would have, as things stand
    POP = 10  # ()
    PHASE = 11  # (): a TURN that is no gate. It is what a block of quantum gates does to the phase


GATES = (Op.FLIP, Op.SWAP, Op.TURN)
"""The instructions that count as gates, and can be faulty."""


class Instruction(NamedTuple):
    """It acts where the bit `condition` is 1 and each control is 1, or 0 if it is in `negative`."""

    op: Op
    targets: tuple[int, ...] = ()
    controls: tuple[int, ...] = ()
    negative: frozenset[int] = POSITIVE
    condition: int | None = None
    turn: Turn = HALF_TURN

    @property
    def wires(self) -> tuple[int, ...]:
        """The pins, which leave out the condition."""
        return self.controls + self.targets

    @property
    def name(self) -> str:
        """A gate's name as kickmix has it, or would: CCX, CSWAP, NEG, CZ, Z_POW, C5X."""
        if self.op is not Op.TURN:
            controls, base = len(self.controls), "X" if self.op is Op.FLIP else self.op.name
        elif self.controls:
            controls, base = len(self.controls) - 1, "Z" if self.turn == 1 else "Z_POW"
        else:
            return "NEG" if self.turn == 1 else "PHASE"
        return ("C" * controls if controls < 3 else f"C{controls}") + base

    @property
    def is_toffoli(self) -> bool:
        """Whether it costs a Toffoli gate or more: CCX, CCZ, CSWAP, and any that is wider."""
        return self.op in GATES and len(self.controls) + len(self.targets) >= 3


def bit(number: int) -> int:
    """The operand of a classical bit that is no wire. They are numbered from 0."""
    return ~number


def instructions_of(gate: Gate) -> list[Instruction]:
    """A Toffoli or Fredkin gate as one instruction, and any other as its cascade."""
    if isinstance(gate, Fredkin):
        return [Instruction(Op.SWAP, gate.targets, gate.controls, gate.negative)]
    steps: tuple[Toffoli, ...] = gate.toffolis()
    return [Instruction(Op.FLIP, (step.target,), step.controls, step.negative) for step in steps]
