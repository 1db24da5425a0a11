"""The .qc format of QCViewer, T-par and Feynman, as far as a circuit is classical.

These files mostly spell a Toffoli gate as a controlled Z between two H gates on its target, which
need not be adjacent to it. So an H only turns its wire, and a Z on one turned wire flips that wire.
"""

import re
from collections.abc import Iterator

from revsat.circuit import Circuit, Fredkin, Gate, Toffoli
from revsat.errors import InputError
from revsat.formats.circuits.common.declarations import (
    NEGATION,
    Declarations,
    listed,
    warn_of_missing_end,
    write_declarations,
)
from revsat.formats.circuits.common.definitions import REMEMBERED, Block, Call
from revsat.formats.circuits.common.fitting import fitted_gates, fitted_names, warn_of_losses
from revsat.formats.circuits.common.mnemonics import Wires, read_gate, spelled
from revsat.formats.circuits.common.refusals import (
    NotClassical,
    check_operands,
    not_classical,
    recursive,
)
from revsat.formats.files.source import Source, brief

_Definitions = dict[str, Block | InputError]

_DEFINITION = re.compile(r"begin\s+([^\s()^]+)\s*\(([^()]*)\)", re.IGNORECASE)
_QUANTUM = re.compile(r"([tpsvy][*d+]?|r[xyz]?[0-9]*|c[zs])([(^].*)?")
_FLIPS = ("tof", "x", "not", "cnot")
_PHASE_FLIPS = ("z", "zd")


def read(source: Source) -> Circuit:
    declarations = Declarations(source)
    definitions: _Definitions = {}
    statements = _statements(source)
    for text in statements:
        if text.lower() == "begin":
            body = _Body(source, declarations.wires, definitions)
            if not body.read(statements):
                warn_of_missing_end(source)
            for _ in statements:
                raise InputError("there is more after END; remove it, or move END below it")
            return declarations.circuit(body.block)
        if text.lower().split()[0] == "begin":
            _define(text, source, statements, definitions)
        else:
            declarations.add(text)
    raise InputError("there is no BEGIN: the file is cut short or is not a circuit", source.name)


def _statements(source: Source) -> Iterator[str]:
    for text in source.statements():
        yield from filter(None, map(str.strip, text.split(";")))


def _is_end(text: str, name: str | None) -> bool:
    return text.lower().split() in (["end"], ["end", name])


def _define(text: str, source: Source, rest: Iterator[str], definitions: _Definitions) -> None:
    """Adds a sub-circuit or, if it is not classical, the error that any call of it deserves."""
    if not (match := _DEFINITION.fullmatch(text)):
        raise InputError("a sub-circuit opens with BEGIN name(wires), the circuit with BEGIN alone")
    name = match[1].lower()
    if name in definitions:
        raise InputError(f"{brief(match[1])} is defined twice")
    definitions[name] = recursive(match[1])
    body = _Body(source, Wires(listed(match[2]), NEGATION), definitions, name)
    try:
        body.read(rest)
        definitions[name] = body.block
    except NotClassical as error:
        definitions[name] = NotClassical(error.cause, source.name, error.line or source.number)
        if not body.ended:
            next((text for text in rest if _is_end(text, name)), None)


class _Body:
    """The gates between BEGIN and END."""

    def __init__(
        self, source: Source, wires: Wires, definitions: _Definitions, name: str | None = None
    ) -> None:
        self.block, self.ended = Block(len(wires)), False
        self._source, self._wires, self._definitions, self._name = source, wires, definitions, name
        self._turned: dict[int, int] = {}  # the line of the H that turned each wire
        self._known: dict[str, Gate | Call] = {}

    def read(self, statements: Iterator[str]) -> bool:
        """Whether there was an END."""
        for text in statements:
            if _is_end(text, self._name):
                self.ended = True
                break
            self._add(text)
        for wire, line in self._turned.items():
            raise NotClassical(self._superposed(wire, "no later H undoes it"), line=line)
        return self.ended

    def _add(self, text: str) -> None:
        if (step := self._known.get(text)) is None:
            name, *operands = listed(text) or [text]
            if name.lower() == "h" and "h" not in self._definitions:
                return self._turn(name, operands)
            if name.lower() in _PHASE_FLIPS and name.lower() not in self._definitions:
                return self.block.add(self._phase_flip(name, operands), self._source.number)
            step = self._step(name, operands)
            if len(self._known) < REMEMBERED:
                self._known[text] = step
        if self._turned:
            for wire in step.wires:
                if wire in self._turned:
                    since = f"this gate touches it after the H on line {self._turned[wire]}"
                    raise NotClassical(self._superposed(wire, since))
        return self.block.add(step, self._source.number)

    def _turn(self, name: str, operands: list[str]) -> None:
        check_operands(name, len(operands), 1)
        (wire,) = self._wires.plain(operands)
        if self._turned.pop(wire, None) is None:
            self._turned[wire] = self._source.number

    def _phase_flip(self, name: str, operands: list[str]) -> Toffoli:
        wires, negative = self._wires.signed(list(dict.fromkeys(operands)))
        targets = [wire for wire in wires if wire in self._turned]
        if len(targets) != 1:
            raise NotClassical(
                f"{name} is not a classical gate here: it is a Toffoli gate only with exactly one "
                f"of its wires between H gates, not {len(targets)}; the fault models need bits"
            )
        self._wires.check_positive(targets, negative)
        return Toffoli(tuple(wire for wire in wires if wire != targets[0]), targets[0], negative)

    def _step(self, name: str, operands: list[str]) -> Gate | Call:
        called, power, times = name.lower().partition("^")
        if (block := self._definitions.get(called)) is not None:
            if isinstance(block, InputError):
                raise block
            if power and not re.fullmatch("[0-9]{1,18}", times):
                raise InputError(f"^ needs a number of repeats, not {brief(times)!r}")
            check_operands(name, len(operands), block.width)
            return Call(block, self._wires.plain(operands), times=int(times or 1))
        if name.lower() in _FLIPS:
            check_operands(name, len(operands), 1, or_more=True)
            return read_gate("t", operands, self._wires)
        if name.lower() == "swap":
            check_operands(name, len(operands), 2)
            return read_gate("f", operands, self._wires)
        if re.fullmatch("t[1-9][0-9]*|f([2-9]|[1-9][0-9]+)?", name.lower()):
            return read_gate(name, operands, self._wires)
        if _QUANTUM.fullmatch(name.lower()):
            raise not_classical(name)
        raise InputError(
            f"unknown gate {brief(name)}; the gates are tof, X, cnot, swap, t1, t2, ..., "
            "f2, f3, ..., Z between H gates, and the sub-circuits defined above"
        )

    def _superposed(self, wire: int, reason: str) -> str:
        return (
            f"this is not a classical circuit: H puts wire {brief(self._wires.names[wire])} in "
            f"superposition and {reason}; the fault models need bits"
        )


def write(circuit: Circuit) -> Iterator[str]:
    warn_of_losses(circuit, ".qc", "constants", "garbage", "output labels")
    names = fitted_names(circuit.wires, ".qc", r"[\s#,;]|'$")
    yield from write_declarations(circuit, names, " ")
    yield "BEGIN"
    for gate in fitted_gates(circuit, ".qc", Toffoli, Fredkin):
        name, operands = spelled(gate, names, NEGATION)
        name = "tof" if isinstance(gate, Toffoli) else "swap" if name == "f2" else name
        yield f"{name} {' '.join(operands)}"
    yield "END"
