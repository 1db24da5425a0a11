"""Writing `.kmx` files. Wire i is qubit `qi`, or bit `bi` if it is classical.

kickmix has no negative controls and no gate on more than three qubits. X gates give the first.
For the second, Toffoli gates gather controls on further ancillas, and clear those again.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from revsat.circuit import AnyCircuit, MeasuredCircuit
from revsat.circuit.measured import GATES, Builder, Instruction, Op, Turn
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.common.fitting import controlled_gates, fitted_names
from revsat.formats.circuits.kickmix.syntax import ESCAPES, INSTRUCTIONS

_NAMES = {
    (op, len(kinds)): name for name, (op, kinds, _) in INSTRUCTIONS.items() if name != "Z_POW"
}
_MOST_CONTROLS = {Op.FLIP: 2, Op.SWAP: 1, Op.TURN: 3}
_ESCAPED = str.maketrans({sign: f"\\{letter}" for letter, sign in ESCAPES.items()})
_PLACES = 127  # in which every exponent that a simulator tells apart is exact
_SHOTS = 64


def write(given: AnyCircuit) -> Iterator[str]:
    circuit = _measured(given)
    ancillas = {
        wire for wire in (*circuit.ancillas, *_cleared(circuit)) if circuit.constants[wire] == 0
    }
    _warn_of_losses(circuit, ancillas)
    speller = _Speller(circuit)
    kept = {
        name: [wire for wire in wires if wire not in ancillas]
        for name, wires in circuit.registers.items()
        if not (wires and ancillas.issuperset(wires))
    }
    names = fitted_names(list(kept), "kickmix", r"[^ -~]")
    for number, (name, wires) in enumerate(zip(names, kept.values(), strict=True)):
        yield f"REGISTER r{number} {_quoted(name)}"
        yield from (f"APPEND_TO_REGISTER {speller.operand(wire)} r{number}" for wire in wires)
    if not kept:
        yield "REGISTER r0"  # without any register, the ancillas would be inputs
    yield from _body(circuit, speller)
    if speller.changed:
        warn(
            f"kickmix has no negative controls and no gates on over three qubits, so it spells out "
            f"{counted(speller.changed, 'kind')} of gate: the function is the same, but the "
            "fault sites differ"
        )


def _measured(circuit: AnyCircuit) -> MeasuredCircuit:
    if isinstance(circuit, MeasuredCircuit):
        return circuit
    builder = Builder()
    for gate in controlled_gates(circuit, "kickmix"):
        builder.gate(gate)
    return builder.build(
        circuit.wires,
        constants=circuit.constants,
        garbage=circuit.garbage,
        registers=circuit.registers,
        exact_phase=True,
    )


def _cleared(circuit: MeasuredCircuit) -> Iterator[int]:
    """The wires that end as 0 in any shot, since a measurement or a reset is last on them."""
    ends_clear: dict[int, bool] = {}
    depth = 0
    for op, targets, controls, _, condition, _ in circuit.instructions():
        depth += (op is Op.PUSH) - (op is Op.POP)
        if op in (Op.FLIP, Op.SWAP):
            ends_clear |= dict.fromkeys(targets, False)
        elif op in (Op.HMR, Op.RESET) and not (depth or controls) and condition is None:
            ends_clear[targets[0]] = True
    return (wire for wire, is_clear in ends_clear.items() if is_clear)


def _warn_of_losses(circuit: MeasuredCircuit, ancillas: set[int]) -> None:
    held = {wire for wire, value in enumerate(circuit.constants) if value is not None}
    lost = ["constants"] * bool(held - ancillas) + ["garbage"] * any(circuit.garbage)
    if lost:
        warn(f"kickmix cannot hold the circuit's {', '.join(lost)}; those wires are like any other")
    inputs = [-1 if value else 0 for value in circuit.constants]
    if not circuit.exact_phase and circuit.simulate(inputs, _SHOTS).turned():
        warn("the circuit has a global phase, which is harmless, but fails a kickmix test")


def _body(circuit: MeasuredCircuit, speller: "_Speller") -> Iterator[str]:
    texts: dict[int, str] = {}
    pushed: list[int] = []
    inside: tuple[str, ...] = ()
    columns = circuit.order.tolist(), circuit.routine_of.tolist()
    for position, (index, routine) in enumerate(zip(*columns, strict=True)):
        instruction = circuit.distinct[index]
        if circuit.routines[routine] is not inside:
            yield from _tags(inside, inside := circuit.routines[routine])
        if instruction.op is Op.MEASURE:
            cause = "kickmix measures only in the X basis, but this measures a plain bit"
            raise InputError(cause, circuit.name, int(circuit.lines[position]))
        if index not in texts:
            texts[index] = "\n".join(speller.lines(instruction))
        if instruction.op is Op.PUSH:
            pushed.append(texts[index].count("PUSH_CONDITION"))
        if instruction.op is Op.POP:
            yield from ["POP_CONDITION"] * pushed.pop()
        elif texts[index]:
            yield texts[index]
    yield from _tags(inside, ())


def _tags(old: Sequence[str], new: Sequence[str]) -> Iterator[str]:
    shared = next(count for count in range(len(old), -1, -1) if old[:count] == new[:count])
    yield from (f"INFO_TAG {_quoted('@exit:' + name)}" for name in reversed(old[shared:]))
    yield from (f"INFO_TAG {_quoted('@enter:' + name)}" for name in new[shared:])


def _quoted(text: str) -> str:
    return f'"{text.encode("ascii", "replace").decode().translate(_ESCAPED)}"'


class _Speller:
    """The lines for each instruction. `changed` counts the gates that took more than one gate."""

    def __init__(self, circuit: MeasuredCircuit) -> None:
        self._width, self._classical = circuit.width, circuit.classical
        self._first_bit = max(circuit.classical, default=-1) + 1
        self._spare_bit = f"b{self._first_bit + circuit.bits}"
        self.changed = 0

    def operand(self, operand: int) -> str:
        if operand < 0:
            return f"b{self._first_bit + ~operand}"
        return f"b{operand}" if operand in self._classical else f"q{operand}"

    def lines(self, instruction: Instruction) -> list[str]:
        if instruction.op is Op.PHASE:
            instruction = instruction._replace(op=Op.TURN)
        op, targets, controls, negative, condition, _ = instruction
        bits = [c for c in controls if c < 0 or c in self._classical]
        needed, opening = [self.operand(bit) for bit in bits if bit not in negative], []
        needed += [] if condition is None else [self.operand(condition)]
        if zeros := [self.operand(bit) for bit in bits if bit in negative]:
            opening = [f"BIT_STORE1 {self._spare_bit}"]
            opening += [f"BIT_STORE0 {self._spare_bit} if {bit}" for bit in zeros]
            needed.append(self._spare_bit)
        pushes = [f"PUSH_CONDITION if {bit}" for bit in needed]
        if op in (Op.PUSH, Op.POP):
            return opening + pushes
        if op in GATES:
            before, core = self._gate(instruction, [c for c in controls if c not in bits])
        else:
            before, core = [], " ".join([_NAMES[op, len(targets)], *map(self.operand, targets)])
        core += f" if {needed[-1]}" if needed else ""
        closing = ["POP_CONDITION"] * len(pushes[:-1])
        return [*opening, *pushes[:-1], *before, core, *before[::-1], *closing]

    def _gate(self, gate: Instruction, controls: list[int]) -> tuple[list[str], str]:
        """The gates that go before it, and in reverse after it; and the gate that is left."""
        before = [f"X q{wire}" for wire in controls if wire in gate.negative]
        is_power = gate.op is Op.TURN and gate.turn != 1
        spare = self._width
        if is_power and not controls:
            before, controls = [f"X q{spare}"], [spare]
        while len(controls) > (1 if is_power else _MOST_CONTROLS[gate.op]):
            before.append(f"CCX q{controls[-2]} q{controls[-1]} q{spare}")
            controls[-2:], spare = [spare], spare + 1
        self.changed += bool(before)
        pins = [f"q{wire}" for wire in (*controls, *gate.targets)]
        if is_power:
            return before, f"Z_POW {pins[0]} {_decimal(gate.turn)}"
        return before, " ".join([_NAMES[gate.op, len(pins)], *pins])


def _decimal(turn: Turn) -> str:
    exact = Fraction(repr(turn)) if isinstance(turn, float) else turn
    whole, part = divmod(round(exact * 10**_PLACES), 10**_PLACES)
    return f"{whole}.{f'{part:0{_PLACES}}'.rstrip('0') or '0'}"
