"""The gates that an OpenQASM program defines.

A definition is parsed where it stands, but its body is made only when it is called, once for each
choice of angles. So a definition that nothing calls may hold anything.
"""

import re
from collections import ChainMap
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from revsat import limits
from revsat.errors import InputError, counted
from revsat.formats.circuits.common.definitions import Body
from revsat.formats.circuits.common.expressions import Names, angle, listed
from revsat.formats.circuits.common.gate_names import is_classical
from revsat.formats.circuits.common.refusals import check_nesting, recursive
from revsat.formats.circuits.qasm.calls import IDLE, Application, Callee, application
from revsat.formats.circuits.qasm.loops import KEYWORDS, Loops
from revsat.formats.circuits.qasm.scope import Scope
from revsat.formats.circuits.qasm.statements import Statements, effort, first_word
from revsat.formats.files.source import Source, brief

_HEADER = re.compile(r"\w+\s+([^\W\d]\w*+)\s*+(?:\(([^()]*)\))?([^()]*)")
_BECAUSE = " cannot be used: on line "


class _Call(NamedTuple):
    line: int
    applied: Application
    wires: list[int]
    callee: Callee | None
    variables: dict[str, object]  # of the loops around it


@dataclass(eq=False)
class _Definition:
    """`size` counts its gates, but for powers. `effort` bounds the work for new angles."""

    name: str
    spelling: list[str]
    parameters: list[str]
    formals: list[str]
    calls: list[_Call] = field(default_factory=list)
    size: int = 0
    effort: int = 0
    error: InputError | None = None
    bodies: dict[tuple[float, ...], Body] = field(default_factory=dict)


class Gates:
    def __init__(self, source: Source, scope: Scope, loops: Loops) -> None:
        self._source, self._scopes, self._loops = source, scope.names.maps, loops
        self._definitions: dict[str, _Definition] = {}
        self._depth = self._effort = 0

    def __contains__(self, name: str) -> bool:
        return name in self._definitions

    def callee(self, name: str) -> Callee | None:
        """None if nothing defines the name, which may then be that of a standard gate."""
        definition = self._definitions.get(name)
        return partial(self._body, definition) if definition else None

    def define(self, header: str, statements: list[tuple[int, str, str]] | None) -> None:
        """Adds a gate, whose `statements` come with their lines and their ends.

        An opaque gate has none. It is left undefined, so only a standard one can be called.
        """
        match = _HEADER.fullmatch(header)
        formals = listed(match[3]) if match else []
        if not match or (statements is None and not all(map(str.isidentifier, formals))):
            raise InputError("a definition opens as `gate name a, b {`, or is `opaque name a, b;`")
        if statements is None:
            return
        if len(formals) > limits.WIRES:
            raise InputError(f"the gate is past the limit of {limits.WIRES:,} wires")
        name, texts = match[1], [header, *(text + end for _, text, end in statements)]
        spelling = [" ".join(re.findall(r"\w+|\S", text)) for text in texts]
        if name not in self._definitions:
            definition = _Definition(name, spelling, listed(match[2] or ""), formals)
            self._parse(definition, self._replayed(statements))
            if set(definition.parameters).isdisjoint(" ".join(spelling[1:]).split()):
                definition.parameters = []  # Qiskit then passes anything, as in pauli(XYZ)
            self._definitions[name] = definition
        elif self._definitions[name].spelling != spelling:
            raise InputError(f"{brief(name)} is defined twice, and not in the same words")

    def _replayed(self, statements: list[tuple[int, str, str]]) -> Statements:
        for self._source.number, text, end in statements:
            yield text, end

    def _parse(self, definition: _Definition, statements: Statements) -> None:
        wires = {formal: wire for wire, formal in enumerate(definition.formals)}
        names = definition.parameters + definition.formals
        self._scopes.insert(0, dict.fromkeys(names))  # no loop can depend on a parameter
        try:
            if not wires or len(set(names)) < len(names) or not all(map(str.isidentifier, names)):
                raise InputError("each qubit and parameter of a definition needs a name of its own")
            for text, end in statements:
                word = first_word(text)
                is_loop = word in KEYWORDS and word not in self
                for inner in (
                    self._loops.unrolled(text, end, statements) if is_loop else [(text, end)]
                ):
                    self._add_call(definition, *inner, wires)
        except InputError as error:
            definition.error = _deferred(definition.name, self._source.number, error)
        del self._scopes[:-1]

    def _add_call(
        self, definition: _Definition, text: str, end: str, wires: dict[str, int]
    ) -> None:
        if end != ";":
            raise InputError("a definition holds only gates and loops, each gate with its `;`")
        if not text:
            return
        applied = application(text)
        for operand in applied.operands:
            if operand not in wires:
                raise InputError(f"{brief(operand)!r} is not a qubit of this definition")
        if applied.name == definition.name:
            raise recursive(applied.name)
        if applied.name.lower() != "barrier" and (applied.name != "nop" or "nop" in self):
            pins = [wires[operand] for operand in applied.operands]
            callee, variables = self.callee(applied.name), dict(ChainMap(*self._scopes[:-2]))
            definition.calls.append(_Call(self._source.number, applied, pins, callee, variables))
            inner = self._definitions.get(applied.name)
            definition.size += inner.size if inner else 1
            definition.effort += effort(text) + (inner.effort if inner and inner.parameters else 0)

    def _body(self, definition: _Definition, arguments: list[str], names: Names) -> Body:
        if definition.error:
            raise definition.error.with_traceback(None)
        if definition.parameters and len(arguments) != len(definition.parameters):
            needed = counted(len(definition.parameters), "parameter")
            raise InputError(f"{brief(definition.name)} takes {needed}, not {len(arguments)}")
        angles = tuple(angle(text, names) for text in arguments if definition.parameters)
        if angles not in definition.bodies:
            from revsat.formats.circuits.common.promises import defined

            standard = [call.applied.name for call in definition.calls if not call.callee]
            quantum = any(not is_classical(name) and name.lower() not in IDLE for name in standard)
            make = partial(self._made, definition, angles)
            width, size = len(definition.formals), definition.size if quantum else 0
            definition.bodies[angles] = defined(
                definition.name, width, size, make, self._source.name
            )
        return definition.bodies[angles]

    def _made(self, definition: _Definition, angles: tuple[float, ...]) -> Body:
        check_nesting(self._depth + 1)
        if self._effort + definition.effort > limits.GATES:
            raise InputError(f"the circuit grows past the limit of {limits.GATES:,} gates")
        values: dict[str, object] = dict(zip(definition.parameters, angles, strict=True))
        names, body = ChainMap(values, self._scopes[-1]), Body(len(definition.formals))
        self._depth += 1
        self._effort += len(definition.calls)
        for line, applied, wires, callee, variables in definition.calls:
            try:
                body.add(applied.on(wires, callee, names.new_child(variables)), line)
            except InputError as error:
                raise _deferred(definition.name, line, error) from None
        self._depth -= 1
        return body


def _deferred(name: str, line: int, error: InputError) -> InputError:
    """The error for a call. It names this definition and the first cause, however deep."""
    cause = error.cause.partition(_BECAUSE)[2] or f"{line}, {error.cause}"
    return InputError(brief(name) + _BECAUSE + cause)
