"""Reading an OpenQASM program, statement by statement."""

import re
from contextlib import suppress

from revsat.circuit import AnyCircuit, Circuit, Labels
from revsat.errors import InputError, kept_warnings, warn
from revsat.formats.circuits.common.assembly import assembled
from revsat.formats.circuits.common.definitions import REMEMBERED, Body, Step
from revsat.formats.circuits.common.expressions import VERSION
from revsat.formats.circuits.common.fitting import unquoted_names
from revsat.formats.circuits.common.marks import Mark
from revsat.formats.circuits.common.refusals import not_a_gate
from revsat.formats.circuits.qasm import loops
from revsat.formats.circuits.qasm.bits import Bits
from revsat.formats.circuits.qasm.branches import Branches
from revsat.formats.circuits.qasm.calls import READING, Reading, application, broadcast
from revsat.formats.circuits.qasm.gates import Gates
from revsat.formats.circuits.qasm.scope import NUMBER_TYPES, Scope, Span
from revsat.formats.circuits.qasm.statements import ALIASES, first_word, statements
from revsat.formats.files.source import Source, brief

_DELAY = re.compile(r"^delay\s*(\[[^\[\]]*\])?", re.I)
_INCLUDE = re.compile(r"""include\s*["']([^"']*)["']""", re.I)
_LIBRARY = re.compile(r"((qe|hqs|oqc)lib\w*|stdgates|braket_gates)\.inc", re.I)
_RUN_TIME = {"while", "switch", "break", "continue", "end"}
_DECLARING = {"gate", "opaque", "qreg", "qubit", "let", *NUMBER_TYPES}
_ALIAS = re.compile(r"(?:[^,\s(\[]|\([^()]*\)|\[[^\[\]]*\])(?:[^,(\[]|\([^()]*\)|\[[^\[\]]*\])*")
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


def _on(mark: Mark, span: Span | None) -> Step:
    if span is None:
        return mark
    return mark.on([span]) if isinstance(span, int) else broadcast(mark, [span])


class _Program:
    def __init__(self, source: Source, reading: Reading) -> None:
        self._source = source
        self._statements = statements(source)
        self._body, self._scope = Body(), Scope()
        self._scope.names[READING] = reading
        self._loops = loops.Loops(source, self._scope)
        self._gates = Gates(source, self._scope, self._loops)
        self._bits = Bits(self._scope)
        self._branches = Branches(self._bits, self._add)
        self._known: dict[str, Step] = {}

    def read(self) -> AnyCircuit:
        names, aliases = None, []
        for text, end in self._statements:
            if end == ";" and (step := self._known.get(text)) is not None:
                self._add(step)
                self._branches.end_statement()
            elif end != "//":
                if (step := self._statement(text, end)) and len(self._known) < REMEMBERED:
                    self._known[text] = step
            elif text.startswith(ALIASES):
                aliases = _ALIAS.findall(text[len(ALIASES) + 1 : -1])
            else:
                names = unquoted_names(text)
        for arm in self._branches.open:
            raise InputError("this condition has no closing `}`", line=arm.line)
        wires = tuple(self._scope.wires)
        if not wires:
            raise InputError("it declares no qubits, with qreg or qubit", self._source.name)
        if names and len(set(names)) == len(names) == len(wires):
            wires = tuple(names)
        is_aliased = len(set(aliases)) == len(aliases) == len(wires)
        header = Circuit(wires, labels=Labels(aliases=tuple(aliases) if is_aliased else ()))
        return assembled(header, self._body, self._source.name, self._source.held)

    def _add(self, step: Step) -> None:
        self._body.add(step, self._source.number)

    def _statement(self, text: str, end: str) -> Step | None:
        """Reads any statement. If that adds one step, it is also returned."""
        word, step = first_word(text), None
        keyword = "" if word in self._gates else word.lower()
        if keyword in _RUN_TIME:
            raise not_a_gate(word)
        if keyword in _UNREAD:
            raise InputError(f"revsat does not read `{word}`; write the circuit as plain gates")
        if keyword in ("if", "else"):
            if rest := self._branches.enter(text, end, self._source.number):
                self._statement(rest, end)
            return None
        if keyword in loops.KEYWORDS:
            with self._branches.enclosing():
                for inner in self._loops.unrolled(text, end, self._statements):
                    self._statement(*inner)
        elif end == "}" and not text and self._branches.open:
            self._branches.end_statement(brace=True)
            return None
        elif end != ("{" if keyword == "gate" else ";"):
            cause = "only definitions, loops and conditions have braces, round whole statements"
            raise InputError(f"unexpected `{end}`; {cause}")
        elif self._branches.open and keyword in _DECLARING:
            raise InputError("declare this outside the condition")
        elif keyword in ("gate", "opaque"):
            self._define(text, has_body=keyword == "gate")
        elif step := self._simple(text, keyword):
            self._add(step)
        self._branches.end_statement()
        return None if keyword in ("creg", "bit") else step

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
            return _on(Mark("reset", (0,)), self._scope.span(text[len(keyword) :].strip()))
        elif text:
            return self._apply(text)
        return None

    def _aside(self, text: str, keyword: str) -> Step | None:
        """A statement that changes no qubit."""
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
        else:
            if keyword in ("creg", "bit"):
                self._known.clear()  # the name may have stood for other bits until now
            in_braces = bool(self._branches.open) or len(self._scope.names.maps) > 1
            if found := self._bits.statement(text, in_braces):
                return _on(*found)
        return None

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
