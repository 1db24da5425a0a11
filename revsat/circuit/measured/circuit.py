"""A list of instructions on named wires, held compactly enough for millions of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from random import Random
from typing import TYPE_CHECKING, TypeAlias

from revsat import limits
from revsat.circuit.gates import Bit
from revsat.circuit.measured.instructions import Instruction, Op
from revsat.circuit.measured.interpreter import Machine, Watcher, execute
from revsat.circuit.measured.shots import Shots
from revsat.circuit.registers import Labels, Registers
from revsat.circuit.vectors import checked, sliced, unsliced
from revsat.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Indices: TypeAlias = "NDArray[np.int32]"

_AT_ONCE = 1 << 16  # indices that are turned into Python's integers


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class MeasuredCircuit:
    """Reversible gates, phases, measurements and classical conditions, from first to last.

    Instructions repeat, so each is stored once: the one at `position` is
    `distinct[order[position]]`. `lines` and `routine_of` go by position too. A line is 0 if there
    is no file, and a routine is an index into `routines`, which name the outermost first.

    Beside the wires there are `bits` classical bits. The wires in `classical` are classical bits
    too. `constants` are always held, and `ancillas` must end as they began. With `exact_phase` the
    phase must end as +1; without, it must only not depend on the input.
    """

    wires: tuple[str, ...]
    distinct: tuple[Instruction, ...]
    order: Indices
    lines: Indices
    routine_of: Indices
    routines: tuple[tuple[str, ...], ...]
    bits: int
    registers: Registers
    constants: tuple[int | None, ...]
    garbage: tuple[bool, ...]
    ancillas: tuple[int, ...] = ()
    classical: frozenset[int] = frozenset()
    bit_numbers: tuple[int, ...] = ()
    exact_phase: bool = False
    name: str = "circuit"
    labels: Labels = field(default=Labels())
    declared: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.width <= limits.WIRES:
            raise InputError(f"a circuit has 1 to {limits.WIRES:,} wires, not {self.width:,}")
        if len(set(self.wires)) < self.width:
            raise InputError("each wire needs a name of its own")

    def __repr__(self) -> str:
        counts = f"{self.width} wires, {len(self.gates)} gates, {self.measurements} measurements"
        return f"<MeasuredCircuit {self.name!r}: {counts}>"

    @property
    def width(self) -> int:
        return len(self.wires)

    @cached_property
    def gates(self) -> Indices:
        """The position of each gate. Phase gates are gates; measurements and resets are not."""
        return self.positions(lambda instruction: instruction.op <= Op.TURN)

    @cached_property
    def measurements(self) -> int:
        return len(self.positions(lambda instruction: instruction.op in (Op.HMR, Op.MEASURE)))

    def positions(self, chosen: Callable[[Instruction], bool]) -> Indices:
        """Where the chosen instructions are. Each distinct one is asked about once."""
        import numpy as np

        wanted = np.fromiter(map(chosen, self.distinct), bool, len(self.distinct))
        return np.flatnonzero(wanted[self.order]).astype(np.int32)

    def instruction(self, position: int) -> Instruction:
        return self.distinct[int(self.order[position])]

    def instructions(self) -> Iterator[Instruction]:
        starts = range(0, len(self.order), _AT_ONCE)
        indices = chain.from_iterable(self.order[at : at + _AT_ONCE].tolist() for at in starts)
        return map(self.distinct.__getitem__, indices)

    def operand_name(self, operand: int) -> str:
        """A wire's name, or a bit's by its number in the file."""
        if operand >= 0:
            return self.wires[operand]
        return f"b{self.bit_numbers[~operand] if self.bit_numbers else ~operand}"

    def routine(self, position: int) -> str:
        """Such as `multiply > iadd`, or empty if the file does not say."""
        return " > ".join(self.routines[int(self.routine_of[position])])

    def execute(
        self, inputs: Iterable[Bit], machine: Machine, watch: Watcher | None = None
    ) -> list[Bit]:
        """The outputs for a value on each wire, of any type that has & and ^."""
        state = [*inputs, *[machine.zero] * self.bits]
        execute(self.instructions(), state, machine, watch)
        return state[: self.width]

    def simulate(
        self,
        inputs: Sequence[int],
        count: int,
        outcomes: Callable[[int], int] | int = 0,
        watch: Watcher | None = None,
    ) -> Shots:
        """Runs `count` shots, bit-sliced. `outcomes` gives those at a position, or is a seed."""
        shots = Shots(count, outcomes if callable(outcomes) else _drawn(outcomes, count))
        shots.wires = self.execute([value & shots.one for value in inputs], shots, watch)
        return shots

    def run(self, vectors: Iterable[str], *, seed: int = 0) -> list[str]:
        """The outputs of one shot for each vector. The seed draws the outcomes."""
        vectors = checked(vectors, self.width)
        shots = self.simulate(sliced(vectors, self.width), len(vectors), seed)
        return unsliced(shots.wires, len(vectors))


def _drawn(seed: int, count: int) -> Callable[[int], int]:
    # A caller may have drawn the inputs by the same seed, and outcomes must not repeat them.
    draw = Random(f"outcomes {seed}").getrandbits
    return lambda _: draw(count)
