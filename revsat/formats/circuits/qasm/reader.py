"""Reading an OpenQASM program, statement by statement."""

import re

from revsat.circuit import Circuit
from revsat.errors import InputError, warn
from revsat.formats.circuits.common.assembly import assembled
from revsat.formats.circuits.common.definitions import REMEMBERED, Body, Mark, Step
from revsat.formats.circuits.common.expressions import CARET_IS_XOR
from revsat.formats.circuits.common.fitting import unquoted_names
from revsat.formats.circuits.common.refusals import not_a_gate
from revsat.formats.circuits.qasm import loops
from revsat.formats.circuits.qasm.calls import application, broadcast
from revsat.formats.circuits.qasm.gates import Gates
from revsat.formats.circuits.qasm.scope import NUMBER_TYPES, Scope
from revsat.formats.circuits.qasm.statements import first_word, statements
from revsat.formats.files.source import Source, brief

_INDEX = r"(?:\[[^\[\]]*\]\s*+)?"
_BITS = rf"\w++\s*+{_INDEX}"
_MEASUREMENT = re.compile(
    rf"(?:(?:bit\b\s*+{_INDEX})?{_BITS}=\s*)?measure\s+(\$?{_BITS})(?:->\s*{_BITS})?", re.I
)
_CLASSICAL_BITS = re.compile(rf'(?:creg|bit)\b\s*+{_INDEX}{_BITS}(?:=\s*"?\w+"?)?', re.I)
_DELAY = re.compile(r"^delay\s*(\[[^\[\]]*\])?", re.I)
_INCLUDE = re.compile(r"""include\s*["']([^"']*)["']""", re.I)
_LIBRARY = re.compile(r"((qe|hqs|oqc)lib\w*|stdgates|braket_gates)\.inc", re.I)
_RUN_TIME = {"if", "else", "while", "switch", "break", "continue", "end"}
_UNREAD = {"def", "input", "output", "bool", "complex", "array", "duration", "stretch", "extern"}
_UNREAD |= {"cal", "defcal", "defcalgrammar"}


def read(source: Source) -> Circuit:
    return _Program(source).read()


class _Program:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._statements = statements(source)
        self._body, self._scope = Body(), Scope()
        self._gates = Gates(self._scope, source.name)
        self._loops = loops.Loops(source, self._statements, self._scope)
        self._known: dict[str, Step] = {}

    def read(self) -> Circuit:
        names = None
        for text, end in self._statements:
            if end == ";" and (step := self._known.get(text)) is not None:
                self._body.add(step, self._source.number)
            elif end == "//":
                names = unquoted_names(text)
            elif (step := self._statement(text, end)) and len(self._known) < REMEMBERED:
                self._known[text] = step
        wires = tuple(self._scope.wires)
        if not wires:
            raise InputError("it declares no qubits, with qreg or qubit", self._source.name)
        if names and len(set(names)) == len(names) == len(wires):
            wires = tuple(names)
        return assembled(Circuit(wires), self._body, self._source.name)

    def _statement(self, text: str, end: str) -> Step | None:
        """Reads any statement. If that adds one step, it is also returned."""
        word = first_word(text)
        keyword = "" if word in self._gates else word.lower()
        if keyword in _RUN_TIME:
            raise not_a_gate(word)
        if keyword in _UNREAD:
            raise InputError(f"revsat does not read `{word}`; write the circuit as plain gates")
        if keyword in loops.KEYWORDS:
            for inner in self._loops.unrolled(text, end):
                self._statement(*inner)
        elif end != ("{" if keyword == "gate" else ";"):
            raise InputError(f"unexpected `{end}`; only definitions and loops have braces")
        elif keyword in ("gate", "opaque"):
            self._define(text, has_body=keyword == "gate")
        elif step := self._simple(text, keyword):
            self._body.add(step, self._source.number)
            return step
        return None

    def _simple(self, text: str, keyword: str) -> Step | None:
        if keyword in ("qreg", "qubit"):
            self._scope.declare_register(text)
        elif keyword == "let":
            self._scope.declare_alias(text)
        elif keyword in NUMBER_TYPES:
            self._scope.declare_constant(text)
            self._known.clear()  # the name may have been pi or tau until now
        elif keyword in ("openqasm", "include", "creg", "bit", "measure") or "=" in text:
            return self._aside(text, keyword)
        elif keyword in ("barrier", "delay"):
            for operand in application(_DELAY.sub("delay ", text)).operands:
                self._scope.span(operand)  # lest a lost `;` hide a gate
        elif keyword == "reset":
            return self._mark("reset", text[len(keyword) :])
        elif text:
            return self._apply(text)
        return None

    def _aside(self, text: str, keyword: str) -> Step | None:
        """A statement that changes no bit."""
        if keyword == "openqasm":
            if not (match := re.fullmatch(r"\w+\s+([23])(\.[0-9]+)?", text)):
                raise InputError("expected `OPENQASM 2.0;` or `OPENQASM 3.0;`")
            if match[1] == "3":
                self._scope.names[CARET_IS_XOR] = True
        elif keyword == "include":
            if not (match := _INCLUDE.fullmatch(text)):
                raise InputError('expected `include "name.inc";`')
            if not _LIBRARY.fullmatch(match[1]):
                warn(
                    f"{self._source.name}: {brief(match[1])} is not read, and the standard gates "
                    "keep their meaning; if it defines any gate otherwise, paste it in"
                )
        elif match := _MEASUREMENT.fullmatch(text):
            return self._mark("measure", match[1])
        elif not _CLASSICAL_BITS.fullmatch(text):
            raise InputError("expected classical bits or a measurement, and then `;`")
        return None

    def _mark(self, name: str, operand: str) -> Step:
        span = self._scope.span(operand.strip())
        return Mark(name, (span,)) if isinstance(span, int) else broadcast(Mark(name, (0,)), [span])

    def _apply(self, text: str) -> Step:
        applied = application(text)
        callee, names = self._gates.callee(applied.name), self._scope.names
        spans = [self._scope.span(operand) for operand in applied.operands]
        wires = [span for span in spans if isinstance(span, int)]
        if len(wires) == len(spans):
            return applied.on(wires, callee, names)
        return broadcast(applied.on(range(len(spans)), callee, names), spans)

    def _define(self, header: str, *, has_body: bool) -> None:
        place = self._source.number, self._source.text
        body = self._braced() if has_body else None
        self._source.number, self._source.text = place
        self._gates.define(header, self._source.number, body)
        self._known.clear()  # the name may have stood for a built-in gate until now

    def _braced(self) -> list[tuple[int, str]]:
        body, depth, opened = [], 1, self._source.number
        for text, end in self._statements:
            depth += (end == "{") - (end == "}")
            if end != "//" and (text or end == "{"):
                body.append((self._source.number, text if end == ";" else f"{text} {end}"))
            if not depth:
                return body
        raise InputError("this definition has no closing `}`", line=opened)
