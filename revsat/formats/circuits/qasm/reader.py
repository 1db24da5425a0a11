"""Reading an OpenQASM program: its declarations, its definitions and its gates."""

import re
from collections.abc import Iterator

from revsat import limits
from revsat.circuit import Circuit, Gate
from revsat.errors import InputError
from revsat.formats.circuits.common.definitions import REMEMBERED, Block, Call
from revsat.formats.circuits.common.fitting import unquoted_names
from revsat.formats.circuits.common.gate_names import defined
from revsat.formats.circuits.common.refusals import (
    NotClassical,
    measured_early,
    not_a_gate,
    not_classical,
    recursive,
)
from revsat.formats.circuits.qasm.calls import application, broadcast
from revsat.formats.circuits.qasm.registers import Registers
from revsat.formats.circuits.qasm.statements import statements
from revsat.formats.files.source import Source, brief

_WORD = re.compile(r"\w*")
_DEFINITION = re.compile(r"\w+\s+([^\W\d]\w*+)\s*+(?:\([^()]*\))?([^()]*)")
_BITS = r"\w+\s*(?:\[[\s0-9]+\]\s*)?"
_MEASUREMENT = re.compile(
    rf"(?:(?:bit\b\s*(?:\[[\s0-9]+\]\s*)?)?{_BITS}=\s*)?measure\s+({_BITS})(?:->\s*{_BITS})?", re.I
)
_CLASSICAL_BITS = re.compile(rf'(?:creg|bit)\b\s*(?:\[[\s0-9]+\]\s*)?{_BITS}(?:=\s*"?\w+"?)?', re.I)
_LIBRARY = re.compile(r"""include\s*["'](qelib1|stdgates)\.inc["']""", re.I)
_BECAUSE = " cannot be used: on line "
_RUN_TIME = {"reset", "if", "else", "while", "switch"}
_UNREAD = {"for", "def", "let", "const", "input", "output", "int", "uint", "float", "angle", "bool"}
_UNREAD |= {"array", "box", "delay", "duration", "stretch", "extern", "cal", "defcal"}


def read(source: Source) -> Circuit:
    return _Program(source).read()


class _Program:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._statements = statements(source)
        self._block, self._registers = Block(), Registers()
        self._definitions: dict[str, Block | InputError] = {}
        self._known: dict[str, Gate | Call] = {}
        self._measured: dict[int | range, int] = {}  # the line of each measurement

    def read(self) -> Circuit:
        names = None
        for text, end in self._statements:
            if end == ";" and (step := self._known.get(text)) is not None:
                self._block.add(step, self._source.number)
            elif end == "//":
                names = unquoted_names(text)
            else:
                self._statement(text, end)
        wires = tuple(self._registers.wires)
        if not wires:
            raise InputError("it declares no qubits, with qreg or qubit", self._source.name)
        if names and len(set(names)) == len(names) == len(wires):
            wires = tuple(names)
        return Circuit(wires, self._block.gates, lines=self._block.lines)

    def _statement(self, text: str, end: str) -> None:
        word = _first_word(text)
        keyword = "" if word in self._definitions else word.lower()
        if keyword in _RUN_TIME:
            raise not_a_gate(word)
        if keyword in _UNREAD:
            raise InputError(f"revsat does not read `{word}`; write the circuit as plain gates")
        if end != ("{" if keyword == "gate" else ";"):
            raise InputError(f"unexpected `{end}`; only a gate's definition has braces")
        if keyword in ("gate", "opaque"):
            self._define(text, opaque=keyword == "opaque")
        elif keyword in ("qreg", "qubit"):
            self._registers.declare(text)
        elif keyword in ("openqasm", "include", "creg", "bit", "measure") or "=" in text:
            self._aside(text, keyword)
        elif keyword == "barrier":
            for operand in application(text).operands:  # lest a lost `;` hide a gate
                self._registers.span(operand)
        elif text and not (keyword == "gphase" and not application(text).operands):
            self._apply(text)

    def _aside(self, text: str, keyword: str) -> None:
        """A statement that changes no bit."""
        if keyword == "openqasm":
            if not re.fullmatch(r"\w+\s+[23](\.[0-9]+)?", text):
                raise InputError("expected `OPENQASM 2.0;` or `OPENQASM 3.0;`")
        elif keyword == "include":
            if not _LIBRARY.fullmatch(text):
                raise InputError("only qelib1.inc and stdgates.inc can be included; paste it in")
        elif match := _MEASUREMENT.fullmatch(text):
            self._measure(self._registers.span(match[1].strip()))
        elif not _CLASSICAL_BITS.fullmatch(text):
            raise InputError("expected classical bits or a measurement, and then `;`")

    def _measure(self, span: int | range) -> None:
        if span not in self._measured:
            for key in (span, *span) if isinstance(span, range) else (span,):
                self._measured.setdefault(key, self._source.number)
        self._known.clear()  # its gates were checked against fewer measurements

    def _apply(self, text: str) -> None:
        applied = application(text)
        spans = [self._registers.span(operand) for operand in applied.operands]
        wires = [span for span in spans if isinstance(span, int)]
        if len(wires) == len(spans):
            step = applied.on(wires, self._definitions)
        else:
            step = broadcast(applied, spans, self._definitions)
        if self._measured and not (isinstance(step, Call) and not step.size):
            self._check_unmeasured(spans)
        if len(self._known) < REMEMBERED:
            self._known[text] = step
        self._block.add(step, self._source.number)

    def _check_unmeasured(self, spans: list[int | range]) -> None:
        for span in spans:
            for wire in span if isinstance(span, range) else (span,):
                if wire in self._measured:
                    raise measured_early(f"on line {self._measured[wire]}")

    def _define(self, text: str, *, opaque: bool) -> None:
        """Adds a definition or, if it cannot be used, the error that any call of it deserves."""
        match = _DEFINITION.fullmatch(text)
        formals = [word.strip() for word in match[2].split(",")] if match else []
        if not match or (opaque and not all(map(str.isidentifier, formals))):
            raise InputError("a definition opens as `gate name a, b {`, or is `opaque name a, b;`")
        name = match[1]
        if name in self._definitions:
            raise InputError(f"{brief(name)} is defined twice")
        if len(formals) > limits.WIRES:
            raise InputError(f"the gate is past the limit of {limits.WIRES:,} wires")
        self._definitions[name] = recursive(name)
        body: Block | InputError = not_classical(name)
        if not opaque:
            texts = self._braced(self._source.number)
            try:
                body = self._body(formals, texts)
            except InputError as error:
                if error.line:
                    raise
                body = self._deferred(name, error)
                for _ in texts:
                    pass
        self._definitions[name] = defined(name, len(formals), body)
        self._known.clear()  # the name may have stood for a built-in gate until now

    def _braced(self, opened: int) -> Iterator[str]:
        depth = 1
        for text, end in self._statements:
            depth += (end == "{") - (end == "}")
            if end != "//" and (text or end == "{"):
                yield text if end == ";" else f"{text} {end}"
            if not depth:
                return
        raise InputError("this definition has no closing `}`", line=opened)

    def _body(self, formals: list[str], texts: Iterator[str]) -> Block:
        wires = {formal: wire for wire, formal in enumerate(formals)}
        if len(wires) < len(formals) or not all(formal.isidentifier() for formal in formals):
            raise InputError("each qubit of a definition needs a name of its own")
        block = Block(len(wires))
        for text in texts:
            if text[-1] in "{}":
                raise InputError("a definition holds only gates, each with its `;`")
            applied = application(text)
            for operand in applied.operands:
                if operand not in wires:
                    raise InputError(f"{brief(operand)!r} is not a qubit of this definition")
            if applied.name.lower() != "barrier":
                step = applied.on([wires[word] for word in applied.operands], self._definitions)
                block.add(step, self._source.number)
        return block

    def _deferred(self, name: str, error: InputError) -> InputError:
        """The error for a call. It names this definition and the first cause, however deep."""
        kind = NotClassical if isinstance(error, NotClassical) else InputError
        cause = error.cause.partition(_BECAUSE)[2] or f"{self._source.number}, {error.cause}"
        return kind(brief(name) + _BECAUSE + cause)


def _first_word(text: str) -> str:
    match = _WORD.match(text)
    return match[0] if match else ""
