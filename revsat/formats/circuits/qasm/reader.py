"""Reading an OpenQASM program, statement by statement."""

import re
from contextlib import suppress

from revsat.circuit import AnyCircuit, Circuit
from revsat.errors import InputError, kept_warnings, warn
from revsat.formats.circuits.common.assembly import assembled
from revsat.formats.circuits.common.definitions import REMEMBERED, Body, Mark, Step
from revsat.formats.circuits.common.expressions import VERSION
from revsat.formats.circuits.common.fitting import unquoted_names
from revsat.formats.circuits.common.refusals import not_a_gate
from revsat.formats.circuits.qasm import loops
from revsat.formats.circuits.qasm.calls import READING, Reading, application, broadcast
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


_OTHERWISE = (
    "OpenQASM 3 gives U, u2 and u3 a global phase that Qiskit's lack, and a modifier exposes it. "
    "The specification is followed, so Qiskit may read another function"
)


def read(source: Source) -> AnyCircuit:
    reading = Reading()
    try:
        circuit = _Program(source, reading).read()
    except InputError as error:
        if reading.has_phases and reading.has_modifiers and _as_qiskit_reads(source) is not None:
            raise InputError(f"{error.cause}. {_OTHERWISE}", error.file, error.line) from None
        raise
    if reading.has_phases and reading.has_modifiers and _as_qiskit_reads(source) != _gates(circuit):
        warn(f"{source.name}: {_OTHERWISE}")
    return circuit


def _as_qiskit_reads(source: Source) -> object:
    with kept_warnings(), suppress(InputError):
        return _gates(_Program(source.rewound(), Reading(as_qiskit=True)).read())
    return None


def _gates(circuit: AnyCircuit) -> object:
    return circuit.gates if isinstance(circuit, Circuit) else list(circuit.instructions())


class _Program:
    def __init__(self, source: Source, reading: Reading) -> None:
        self._source = source
        self._statements = statements(source)
        self._body, self._scope = Body(), Scope()
        self._scope.names[READING] = reading
        self._loops = loops.Loops(source, self._scope)
        self._gates = Gates(source, self._scope, self._loops)
        self._known: dict[str, Step] = {}

    def read(self) -> AnyCircuit:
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
            for inner in self._loops.unrolled(text, end, self._statements):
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
        elif keyword in ("barrier", "delay", "nop"):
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
            self._scope.names[VERSION] = int(match[1])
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
        self._gates.define(header, body)
        self._known.clear()  # the name may have stood for a built-in gate until now

    def _braced(self) -> list[tuple[int, str, str]]:
        body, depth, opened = [], 1, self._source.number
        for text, end in self._statements:
            depth += (end == "{") - (end == "}")
            if end != "//" and (text or (depth and end != ";")):
                body.append((self._source.number, text, end))
            if not depth:
                return body
        raise InputError("this definition has no closing `}`", line=opened)
