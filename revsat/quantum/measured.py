"""From quantum gates, measurements and resets to a measured circuit, with its phases.

Classical bits are wires after the qubits, and each is written once, before any gate reads it. A
condition is then one more control, so blocks are cut as in any other circuit.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import repeat
from random import Random

from revsat.circuit import AnyCircuit, Circuit, Gate, MeasuredCircuit
from revsat.circuit.measured import Builder, Instruction, Op, Shots, Turn
from revsat.circuit.measured.instructions import instructions_of
from revsat.quantum.cutter import Cutter, Event, Step
from revsat.quantum.phases import Cube, Phases
from revsat.quantum.progress import Closed

_MOST_LANES = 1 << 15  # outcomes whose own phase is taken out; the work grows as their square
_COMPARED = 7  # random inputs, which must agree on that phase


def as_measured(circuit: AnyCircuit) -> MeasuredCircuit:
    """Any circuit as a measured one, with the phases that its quantum gates leave.

    The global phase is so chosen that the input of all 0, but for constants, ends with +1.
    """
    if isinstance(circuit, MeasuredCircuit):
        return circuit
    if written := circuit.written:
        lines = written.lines or [0] * len(written.gates)
        return measured(circuit, Cutter(circuit.wires, written.gates, lines, held=written.held))
    builder = Builder()
    for gate, line in zip(circuit.gates, circuit.lines or repeat(0), strict=False):
        builder.gate(gate, line)
    return _built(builder, circuit)


def measured(header: Circuit, cutter: Cutter) -> MeasuredCircuit:
    """The wires and declarations of `header`, with the steps that the cutter has."""
    writer = _Writer(header.width, len(cutter.names) - header.width)
    for block, positions in cutter.blocks():
        step: Step = cutter.steps[positions[0]]
        if isinstance(step, Event):
            writer.event(step, positions[0] in cutter.random, cutter.lines[positions[0]])
        else:
            writer.block(block, cutter.lines[positions[0]])
    writer.settle(None)
    writer.normalise(_built(writer.builder, header))
    return _built(writer.builder, header)


def _built(builder: Builder, header: Circuit) -> MeasuredCircuit:
    circuit = builder.build(
        header.wires,
        constants=header.constants,
        garbage=header.garbage,
        ancillas=[wire for wire, value, _ in header.promises if header.constants[wire] == value],
        registers=header.registers,
        name=header.name,
    )
    return replace(circuit, labels=header.labels, declared=header.declared)


class _Writer:
    def __init__(self, qubits: int, bits: int) -> None:
        self.builder, self._phases, self._qubits = Builder(), Phases(), qubits
        self._operands = [*range(qubits), *(self.builder.new_bit() for _ in range(bits))]
        self._conditions: dict[Cube, int] = {}
        self._changes = [0] * qubits
        self._copies: dict[int, tuple[int, int]] = {}  # a bit's qubit, and its changes by then
        self._sources: dict[int, frozenset[int]] = {}  # the copies that a bit depends on

    def block(self, block: Closed, line: int) -> None:
        """A half turn that stands by itself is a Z, CZ or CCZ gate. Other phases are no gates."""
        for cube, turn in self._phases.terms(block).items():
            if not block.gates and cube.wires[0] < self._qubits and _is_half(turn):
                self._add(Instruction(Op.TURN, (), *cube, None, self._phases.exact(turn)), line)
            else:
                self._phases.add(cube, turn, line)
        for gate in block.gates:
            for instruction in instructions_of(gate):
                self._add(instruction, line)

    def event(self, event: Event, is_random: bool, line: int) -> None:
        if event.gate:
            self._compute(event.gate, line)
            return
        qubit, condition = event.wires[0], event.condition
        if event.bit is not None:
            op = Op.HMR if is_random else Op.MEASURE
            self._add(Instruction(op, (qubit, event.bit), condition), line)
        if event.bit is not None and not is_random and not event.resets:
            self._copies[event.bit] = qubit, self._changes[qubit]
            self._sources[event.bit] = frozenset([event.bit])
        elif not is_random:
            self._add(Instruction(Op.RESET, (qubit,), condition), line)

    def settle(self, wire: int | None) -> None:
        for cube, turn, line in self._phases.due(wire):
            self._add(Instruction(Op.PHASE, (), *cube, None, turn), line)

    def normalise(self, circuit: MeasuredCircuit) -> None:
        """Takes out the global phase, and any that one outcome leaves whatever the input."""
        positions = circuit.positions(lambda each: each.op is Op.HMR)[:_MOST_LANES].tolist()
        zeros = _phases(circuit, positions, [0] * circuit.width)
        own = {lane: turn for lane, turn in enumerate(zeros[1:]) if self._phases.exact(turn)}
        draw = Random(0).getrandbits
        for _ in range(_COMPARED if own else 0):
            found = _phases(circuit, positions, [draw(1) for _ in circuit.wires])[1:]
            own = {k: turn for k, turn in own.items() if not self._phases.exact(found[k] - turn)}
        turns = {circuit.instruction(positions[k]).targets[1]: turn for k, turn in own.items()}
        for bit, turn in [(None, zeros[0]), *turns.items()]:
            if undone := self._phases.exact(-turn):
                self.builder.add(Instruction(Op.PHASE, condition=bit, turn=undone))

    def _compute(self, gate: Gate, line: int) -> None:
        for part in gate.toffolis():
            if sources := self._sources_of(part.wires):
                self._sources[part.target] = sources
            self._invert(self._operands[part.target], Cube(part.controls, part.negative), line)

    def _add(self, instruction: Instruction, line: int) -> None:
        """Takes wires to operands, and the bits among the controls to a condition."""
        op, targets, controls, negative, _, turn = instruction
        for wire in () if op is Op.MEASURE else targets:
            if wire < self._qubits:
                self.settle(wire)
                self._changes[wire] += 1
        bits = tuple([wire for wire in controls if wire >= self._qubits])
        if bits or op in (Op.HMR, Op.MEASURE):
            if op is not Op.PHASE:
                self._decohere(bits, line)
            instruction = Instruction(
                op,
                tuple([self._operands[wire] for wire in targets]),
                tuple([wire for wire in controls if wire < self._qubits]),
                negative.difference(bits),
                self._condition(Cube(bits, negative.intersection(bits)), line),
                turn,
            )
        self.builder.add(instruction, line)

    def _condition(self, cube: Cube, line: int) -> int | None:
        if len(cube.wires) <= 1 and not cube.negative:
            return self._operands[cube.wires[0]] if cube.wires else None
        if cube not in self._conditions:
            self._conditions[cube] = self.builder.new_bit()
            self._invert(self._conditions[cube], cube, line)
        return self._conditions[cube]

    def _invert(self, bit: int, where: Cube, line: int) -> None:
        controls = tuple(self._operands[wire] for wire in where.wires)
        negative = frozenset(self._operands[wire] for wire in where.negative)
        self.builder.add(Instruction(Op.INVERT, (bit,), controls, negative), line)

    def _decohere(self, bits: Iterable[int], line: int) -> None:
        """A copy of a qubit is only a control while that qubit stays as it was.

        Later it could erase what the qubit held, and with it the effect of a fault. A device loses
        the phase at such a measurement, so the circuit does too, by the reset of a second copy.
        """
        for bit in self._sources_of(bits).intersection(self._copies):
            qubit, changes = self._copies[bit]
            if changes != self._changes[qubit]:
                del self._copies[bit]
                self._invert(second := self.builder.new_bit(), Cube((bit,)), line)
                self.builder.add(Instruction(Op.RESET, (second,)), line)

    def _sources_of(self, bits: Iterable[int]) -> frozenset[int]:
        return frozenset().union(*(self._sources.get(bit, ()) for bit in bits))


def _is_half(turn: float) -> bool:
    return abs(turn % 2 - 1) < 1e-9


def _phases(circuit: MeasuredCircuit, positions: Sequence[int], bits: list[int]) -> list[float]:
    """The phase on this input with every outcome 0, and then what each one alone adds to it."""
    lanes = {position: lane for lane, position in enumerate(positions, 1)}
    inputs = [-(b if c is None else c) for b, c in zip(bits, circuit.constants, strict=True)]
    shots: Shots = circuit.simulate(
        inputs, len(lanes) + 1, lambda position: 1 << lanes[position] if position in lanes else 0
    )
    base: Turn = shots.phase(0)
    return [float(base), *(float(shots.phase(lane) - base) for lane in lanes.values())]
