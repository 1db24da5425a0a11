"""Reading `.kmx` files. Millions of lines repeat a few, so each distinct line is parsed once."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from revsat import limits
from revsat.circuit.measured import Instruction, MeasuredCircuit, Op, bit
from revsat.circuit.measured.circuit import Indices
from revsat.errors import InputError
from revsat.formats.circuits.kickmix.syntax import Register, Statement, Tag, spelt, statement
from revsat.formats.files.source import Source, brief

_BATCH = 1 << 16
_Kind = TypeVar("_Kind", Register, Tag)


class _Known(dict[str, int]):
    """For each text, its place among the distinct `statements`."""

    def __init__(self) -> None:
        self.statements: list[Statement | None] = []
        self.latest = ""

    def __missing__(self, line: str) -> int:
        self.latest = line
        text = line.partition("#")[0].strip()  # a comment may make every line distinct
        if text not in self:
            self.statements.append(statement(text))
            self[text] = len(self.statements) - 1
        if "#" not in line:
            self[line] = self[text]
        return self[text]


class _File(NamedTuple):
    """The distinct statements, and which of them is on each line."""

    statements: list[Statement | None]
    codes: Indices

    def are(self, kind: type) -> "np.typing.NDArray[np.bool_]":
        return np.array([isinstance(said, kind) for said in self.statements])

    def each(self, kind: type[_Kind]) -> Iterator[tuple[int, _Kind]]:
        """The statements of one kind, each after its line."""
        found = np.flatnonzero(self.are(kind)[self.codes])
        for index, code in zip(found.tolist(), self.codes[found].tolist(), strict=True):
            yield index + 1, self.statements[code]


def read(source: Source) -> MeasuredCircuit:
    file = _parsed(source)
    acts = file.are(Instruction)
    distinct = [said for said in file.statements if isinstance(said, Instruction)]
    lines = np.flatnonzero(acts[file.codes]).astype(np.int32) + 1
    if len(lines) > limits.GATES:
        cause = f"a circuit has at most {limits.GATES:,} instructions"
        raise InputError(cause, line=int(lines[limits.GATES]))
    order = (np.cumsum(acts, dtype=np.int32) - 1)[file.codes[lines - 1]]
    _check_conditions(distinct, order, lines)

    used = {*chain.from_iterable(said.wires for said in distinct)}
    used |= {said.condition for said in distinct if said.condition is not None}
    registers = _registers(file)
    members = [*chain.from_iterable(registers.values())]
    others = sorted(qubit for qubit in used.difference(members) if qubit >= 0)
    scratch = sorted((number for number in used.difference(members) if number < 0), reverse=True)
    if not members and not others:
        raise InputError("it has no qubits", source.name)
    place = {operand: wire for wire, operand in enumerate(members + others)}
    place |= {operand: bit(number) for number, operand in enumerate(scratch)}
    names = [f"{name}[{i}]" for name, operands in registers.items() for i in range(len(operands))]
    ancillas = others if registers else []
    registers = registers or {spelt(qubit): [qubit] for qubit in others}
    width = len(members) + len(others)
    routines, routine_of = _routines(file, lines)
    del file  # so that each instruction is freed as its successor is made
    for index, said in enumerate(distinct):
        distinct[index] = _renumbered(said, place)
    return MeasuredCircuit(
        wires=(*names, *map(spelt, others)),
        distinct=tuple(distinct),
        order=order,
        lines=lines,
        routine_of=routine_of,
        routines=routines,
        bits=len(scratch),
        registers={name: tuple(map(place.__getitem__, held)) for name, held in registers.items()},
        constants=(None,) * (width - len(ancillas)) + (0,) * len(ancillas),
        garbage=(False,) * width,
        ancillas=tuple(place[qubit] for qubit in ancillas),
        classical=frozenset(place[member] for member in members if member < 0),
        bit_numbers=tuple(~operand for operand in scratch),
        exact_phase=True,
    )


def _parsed(source: Source) -> _File:
    known, parts = _Known(), []
    for count, batch in enumerate(source.batches(_BATCH)):
        try:
            parts.append(np.fromiter(map(known.__getitem__, batch), np.int32, len(batch)))
        except InputError as error:
            source.number = count * _BATCH + batch.index(known.latest) + 1
            source.text = known.latest.strip()
            raise source.error(error.cause) from None
    return _File(known.statements, np.concatenate(parts))


def _check_conditions(distinct: Sequence[Instruction], order: Indices, lines: Indices) -> None:
    """A file that was cut short, or pasted together wrongly, often shows here."""
    steps = np.array([(said.op is Op.PUSH) - (said.op is Op.POP) for said in distinct], np.int8)
    depths = np.cumsum(steps[order], dtype=np.int32)
    if (depths < 0).any():
        cause = "there is no condition to pop; delete this line, or add its PUSH_CONDITION"
        raise InputError(cause, line=int(lines[np.argmax(depths < 0)]))
    if len(depths) and depths[-1]:
        opened = np.flatnonzero(depths == 0).max(initial=-1) + 1
        cause = "this condition is still open at the end of the file; add its POP_CONDITION"
        raise InputError(cause, line=int(lines[opened]))


def _registers(file: _File) -> dict[str, list[int]]:
    """The members of each register. Every register below the last exists, if only empty."""
    members: list[list[int]] = []
    named: dict[int, tuple[str, int]] = {}
    owner: dict[int, int] = {}
    for line, (number, name, member) in file.each(Register):
        members += [[] for _ in range(number + 1 - len(members))]
        if name:
            named[number] = name, line
        if member is None:
            continue
        if member in owner:
            cause = f"{spelt(member)} is in register r{owner[member]} already; list it only once"
            raise InputError(cause, line=line)
        if len(owner) == limits.WIRES:
            raise InputError(f"a circuit has at most {limits.WIRES:,} wires", line=line)
        owner[member] = number
        members[number].append(member)
    taken = {f"r{number}" for number in range(len(members)) if number not in named}
    for name, line in named.values():
        if name in taken:
            raise InputError(f"another register is called {brief(name)!r}; rename one", line=line)
        taken.add(name)
    return {named[i][0] if i in named else f"r{i}": held for i, held in enumerate(members)}


def _routines(file: _File, lines: Indices) -> tuple[tuple[tuple[str, ...], ...], Indices]:
    """The routines that the tags name, and that of each instruction. A stray tag does no harm."""
    routines: dict[tuple[str, ...], int] = {(): 0}
    stack: list[tuple[str, tuple[str, ...]]] = [("", ())]
    starts, chosen = [0], [0]
    for line, tag in file.each(Tag):
        verb, _, name = tag.text.partition(":")
        inner, path = stack[-1]
        if verb == "@enter" and name:
            is_new = name != inner and len(path) < limits.NESTING  # recursion is named once
            stack.append((name, (*path, name) if is_new else path))
        elif verb == "@exit" and name and name == inner:
            stack.pop()
        starts.append(line)
        chosen.append(routines.setdefault(stack[-1][1], len(routines)))
    counts = np.diff(np.searchsorted(lines, starts), append=len(lines))
    return tuple(routines), np.repeat(np.array(chosen, np.int32), counts)


def _renumbered(said: Instruction, place: dict[int, int]) -> Instruction:
    op, targets, controls, negative, condition, turn = said
    moved = place.__getitem__
    condition = None if condition is None else moved(condition)
    return Instruction(
        op, tuple(map(moved, targets)), tuple(map(moved, controls)), negative, condition, turn
    )
