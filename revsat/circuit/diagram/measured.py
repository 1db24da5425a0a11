"""The layout of a measured circuit. Its classical bits are rows too, below the wires.

A window of gates takes in the other instructions that lead up to each, and at the end the rest.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import TypeAlias

from revsat.circuit.diagram.figure import (
    Box,
    Column,
    Figure,
    GateColumn,
    Pin,
    SiteColumn,
    ValueColumn,
)
from revsat.circuit.diagram.layout import ROWS, Marks, check_size, window_notes
from revsat.circuit.measured import GATES, Instruction, MeasuredCircuit, Op, Shots, execute
from revsat.errors import printable

_Pins: TypeAlias = dict[int, Pin]  # by operand

_ROUTINES_NAMED = 6
_TARGETS: dict[Op, tuple[Pin, ...]] = {
    Op.FLIP: ("target",),
    Op.SWAP: ("swap", "swap"),
    Op.HMR: (Box("M"), Box("=")),
    Op.RESET: (Box("R"),),
    Op.MEASURE: (Box("m"), Box("=")),
    Op.INVERT: ("target",),
    Op.STORE0: (Box("0"),),
    Op.STORE1: (Box("1"),),
}
_KEY = {
    "Z": "negates the phase",
    "P": "turns the phase",
    "M": "measures in the X basis and resets",
    "m": "measures in the Z basis",
    "=": "takes the outcome",
    "R": "resets",
    "0": "stores 0",
    "1": "stores 1",
    "(": "opens a condition",
    ")": "closes it",
}


def lay_out_measured(circuit: MeasuredCircuit, marks: Marks, window: range) -> Figure:
    """The figure of the gates whose indices are in `window`."""
    gates, width, total = circuit.gates, circuit.width, len(circuit.order)
    start = int(gates[window.start - 1]) + 1 if window.start else 0
    stop = int(gates[window.stop - 1]) + 1 if window.stop < len(gates) else total
    check_size(stop - start, 1)
    opened = _open_conditions(circuit, start)
    notes = [f"It begins inside the condition of line {circuit.lines[at]:,}." for at in opened[-1:]]
    steps = _steps(circuit, range(start, stop), opened)
    busy = {operand for pins in steps.values() for operand in pins}
    busy.update(wire for spot in marks.spots for wire in spot.wires)
    busy.update(range(width) if width <= ROWS else () if busy else range(ROWS))
    shown = sorted(busy, key=lambda operand: (not 0 <= operand < width, abs(operand)))
    check_size(len(steps), len(shown))
    names = [printable(circuit.operand_name(x)) if x != _phase(circuit) else "phase" for x in shown]
    held = [None if start or not 0 <= x < width else circuit.constants[x] for x in shown]
    notes[:0] = window_notes(window, len(gates), sum(0 <= x < width for x in shown), width)
    notes += [*_places(circuit, list(steps)), *_key(steps), *marks.notes]
    return Figure(
        wires=names,
        left=[n if bit is None else f"{n} = {bit}" for n, bit in zip(names, held, strict=True)],
        right=names,
        groups=list(_groups(circuit, marks, window, steps, shown)),
        notes=[printable(note) for note in notes],
    )


def _phase(circuit: MeasuredCircuit) -> int:
    """The row, below all others, for a turn of the phase that is on no wire."""
    return circuit.width + circuit.bits


def _open_conditions(circuit: MeasuredCircuit, position: int) -> list[int]:
    opened: list[int] = []
    brackets = circuit.positions(lambda instruction: instruction.op in (Op.PUSH, Op.POP))
    for at in brackets[brackets < position].tolist():
        opened[-1:] = [*opened[-1:], at] if circuit.instruction(at).op is Op.PUSH else []
    return opened


def _steps(circuit: MeasuredCircuit, positions: range, opened: list[int]) -> dict[int, _Pins]:
    """The pins at each position. Resets of wires that are otherwise idle here would fill a page."""
    steps: dict[int, _Pins] = {}
    for position in positions:
        drawn = instruction = circuit.instruction(position)
        if instruction.op is Op.PUSH:
            opened.append(position)
        elif instruction.op is Op.POP:
            drawn = circuit.instruction(opened.pop())
        steps[position] = _pins(drawn, instruction.op, _phase(circuit))
    if circuit.width <= ROWS:
        return steps
    resets = {at for at in steps if circuit.instruction(at).op is Op.RESET}
    busy = {operand for at in steps.keys() - resets for operand in steps[at]}
    return {at: pins for at, pins in steps.items() if not busy.isdisjoint(pins)}


def _pins(instruction: Instruction, op: Op, phase: int) -> _Pins:
    _, targets, controls, negative, condition, turn = instruction
    pins: _Pins = {} if condition is None else {condition: "control"}
    pins |= {wire: "negative" if wire in negative else "control" for wire in controls}
    if op in (Op.PUSH, Op.POP):
        plain = [operand for operand in pins if operand not in negative]
        pins[plain[-1] if plain else phase] = Box("(" if op is Op.PUSH else ")")
    elif op in (Op.TURN, Op.PHASE):
        plain = [wire for wire in controls if wire not in negative]
        pins[plain[-1] if plain else phase] = Box("Z" if turn == 1 else "P")
    else:
        pins |= dict(zip(targets, _TARGETS[op], strict=True))
    return pins


def _groups(
    circuit: MeasuredCircuit,
    marks: Marks,
    window: range,
    steps: Mapping[int, _Pins],
    shown: Sequence[int],
) -> Iterator[list[Column]]:
    rows = {operand: row for row, operand in enumerate(shown)}
    at, before = defaultdict[int, list[tuple[int, ...]]](list), defaultdict[int, set[int]](set)
    for start, stop, wires in marks.spots:
        if start == stop:
            before[start].update(wires)
        else:
            at[start].append(wires)
    values = _values(circuit, marks.vector, steps, shown) if marks.vector and steps else iter(())

    def valued() -> list[Column]:
        found = next(values, None)
        return [ValueColumn({rows[x]: value for x, value in found.items()})] if found else []

    def sites(index: int) -> list[Column]:
        return [SiteColumn({rows[w]: True for w in before[index]})] if before[index] else []

    yield valued()
    indices = iter(window)
    for position, pins in steps.items():
        index = next(indices) if circuit.instruction(position).op in GATES else -1
        marked = {rows[wire] for wires in at[index] for wire in wires or pins}
        stroke = {rows[operand]: pin for operand, pin in pins.items()}
        yield [*sites(index), GateColumn(str(index + 1 or ""), [stroke], marked), *valued()]
    yield sites(window.stop) + valued()


def _values(
    circuit: MeasuredCircuit, vector: str, steps: Mapping[int, _Pins], shown: Sequence[int]
) -> Iterator[dict[int, int]]:
    """Every row's value at the start, each step's after it, and every row's at the end."""
    state, found = [*map(int, vector), *[0] * circuit.bits], list[dict[int, int]]()
    first, last = min(steps), max(steps)

    def look(operands: Sequence[int] | _Pins) -> None:
        found.append({x: state[x] for x in operands if x != _phase(circuit)})

    def watched() -> Iterator[Instruction]:
        for position, instruction in enumerate(islice(circuit.instructions(), last + 1)):
            if position == first:
                look(shown)
            yield instruction
            if position in steps:
                look(steps[position])
        look(shown)

    execute(watched(), state, Shots(1, lambda _: 1))
    return iter(found)


def _places(circuit: MeasuredCircuit, positions: Sequence[int]) -> Iterator[str]:
    if positions and circuit.lines[positions[0]]:
        yield f"Lines {circuit.lines[positions[0]]:,} to {circuit.lines[positions[-1]]:,}."
    if routines := [name for name in dict.fromkeys(map(circuit.routine, positions)) if name]:
        more = "; ..." if routines[_ROUTINES_NAMED:] else "."
        yield f"In {'; '.join(routines[:_ROUTINES_NAMED])}{more}"


def _key(steps: Mapping[int, _Pins]) -> Iterator[str]:
    used = {pin.sign for pins in steps.values() for pin in pins.values() if isinstance(pin, Box)}
    return (f"  {sign}  {meaning}" for sign, meaning in _KEY.items() if sign in used)
