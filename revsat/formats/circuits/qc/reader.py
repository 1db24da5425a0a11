"""Reading .qc, as any of its tools writes it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from revsat.circuit import Circuit, Fredkin
from revsat.errors import InputError, counted
from revsat.formats.circuits.common.declarations import (
    NEGATION,
    Declarations,
    listed,
    warn_of_missing_end,
)
from revsat.formats.circuits.common.definitions import REMEMBERED, Body, Call, Step, modified
from revsat.formats.circuits.common.mnemonics import Wires, quantum_gate, read_gate
from revsat.formats.circuits.common.refusals import (
    UnknownGate,
    check_distinct,
    check_nesting,
    check_operands,
    recursive,
)
from revsat.formats.circuits.common.remarks import restored
from revsat.formats.files.source import Source, brief

_Listing = list[tuple[int, str]]  # statements, each with its line

_DEFINITION = re.compile(r"begin\s+([^\s()^]+)\s*\(([^()]*)\)", re.IGNORECASE)
_LETTERS = re.compile(r"(\w+)\s*:\s*((?:[HXYZ]|[TPS]\*?)++)", re.IGNORECASE)
_ROTATION = re.compile(r"(r[xyz])\s*\(([^()]*)\)", re.IGNORECASE)
_MNEMONIC = re.compile("t[1-9][0-9]*|f([2-9]|[1-9][0-9]+)?")
_CLASSICAL = {"tof": "t", "x": "t", "not": "t", "cnot": "t", "fre": "f", "fred": "f", "swap": "f"}
_PHASE_FLIPS = ("z", "zd", "cz")
_QUANTUM = {"h": "h", "y": "y", "t": "t", "s": "s", "p": "s"}
_QUANTUM |= {letter + mark: f"{_QUANTUM[letter]}dg" for letter in "tsp" for mark in "*d"}


def read(source: Source) -> Circuit:
    return restored(_File(source).read(), source.remarks)


class _File:
    """A sub-circuit may be called before it is defined, so each is only listed until its call."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._statements = (
            piece
            for text in source.statements()
            for piece in (filter(None, map(str.strip, text.split(";"))) if ";" in text else [text])
        )
        self._listings: dict[str, tuple[int, Wires, _Listing]] = {}
        self._bodies: dict[str, Body | InputError] = {}
        self._depth = 0
        self._main = self._until_end()
        self._ahead: _Listing = []  # of the main circuit, if a call made us look past its END

    def read(self) -> Circuit:
        declarations = Declarations(self._source)
        for text in self._statements:
            if text.lower() == "begin":
                body = self._body(
                    declarations.wires, chain(self._main, self._replayed(self._ahead))
                )
                self._read_ahead()
                for name in self._listings:
                    with suppress(UnknownGate):  # it matters only if it is called
                        self._called(name)
                return declarations.circuit(body)
            if text.lower().split()[0] == "begin":
                self._define(text)
            else:
                declarations.add(text)
        cause = "there is no BEGIN: the file is cut short or is not a circuit"
        raise InputError(cause, self._source.name)

    def _until_end(self) -> Iterator[str]:
        for text in self._statements:
            if text[0] in "eE" and re.fullmatch(r"end(\s+\S+)?", text, re.IGNORECASE):
                return
            yield text
        warn_of_missing_end(self._source)

    def _replayed(self, listing: _Listing) -> Iterator[str]:
        for self._source.number, self._source.text in listing:
            yield self._source.text

    def _read_ahead(self) -> None:
        """Lists the rest of the main circuit, and the sub-circuits after it."""
        place = self._source.number, self._source.text
        self._ahead += [(self._source.number, text) for text in self._main]
        for text in self._statements:
            if not _DEFINITION.fullmatch(text):
                raise InputError("there is more after END; remove it, or move END below it")
            self._define(text)
        self._source.number, self._source.text = place

    def _define(self, text: str) -> None:
        if not (match := _DEFINITION.fullmatch(text)):
            raise InputError(
                "a sub-circuit opens with BEGIN name(wires), the circuit with BEGIN alone"
            )
        if match[1].lower() in self._listings:
            raise InputError(f"{brief(match[1])} is defined twice")
        line, wires = self._source.number, Wires(listed(match[2]), NEGATION)
        listing = [(self._source.number, text) for text in self._until_end()]
        self._listings[match[1].lower()] = line, wires, listing

    def _called(self, name: str) -> Body:
        if name not in self._bodies:
            place = self._source.number, self._source.text
            _, wires, listing = self._listings[name]
            check_nesting(self._depth + 1)
            self._bodies[name], self._depth = recursive(name), self._depth + 1
            try:
                self._bodies[name] = self._body(wires, self._replayed(listing))
            except UnknownGate as error:
                self._bodies[name] = error
            self._depth -= 1
            if isinstance(self._bodies[name], Body):
                self._source.number, self._source.text = place
        if isinstance(body := self._bodies[name], InputError):
            raise body
        return body

    def _body(self, wires: Wires, statements: Iterable[str]) -> Body:
        body = Body(len(wires))
        known: dict[str, Step] = {}
        for text in statements:
            if (step := known.get(text)) is None:
                step = self._step(text, wires)
                if len(known) < REMEMBERED:
                    known[text] = step
            body.add(step, self._source.number)
        return body

    def _step(self, text: str, wires: Wires) -> Step:
        if ":" in text and (match := _LETTERS.fullmatch(text)) and match[1] in wires.names:
            single = Wires([match[1]], NEGATION)
            steps = [_gate(name, [match[1]], single) for name in re.findall(r".\*?", match[2])]
            return Call(Body.of(1, *steps), wires.plain([match[1]]))
        if "(" in text and (rotation := _ROTATION.match(text)):
            text = "".join(rotation[0].split()) + text[rotation.end() :]
        word, *operands = listed(text) or [text]
        targets = None
        if "|" in text and not any("|" in name for name in wires.names):
            front, _, back = " ".join(operands).partition("|")
            operands, targets = front.split() + back.split(), len(back.split())
        name, times = _repeats(word)
        if call := self._call(name.lower(), operands, targets, wires):
            return replace(call, times=times)
        if targets is None:
            _check_unambiguous(name, len(operands))
        gate = _gate(name, operands, wires)
        needed = 2 if isinstance(gate, Fredkin) else 1
        if targets not in (None, needed):
            raise InputError(f"{brief(name)} needs {counted(needed, 'target')} after the |")
        return modified(gate, {}, [times])

    def _call(
        self, name: str, operands: list[str], targets: int | None, wires: Wires
    ) -> Call | None:
        """None for a built-in gate, which only a definition above it can override."""
        is_above = name in self._listings and self._listings[name][0] <= self._source.number
        if not is_above and _is_built_in(name):
            return None
        if name not in self._listings:
            self._read_ahead()
        if name not in self._listings:
            raise UnknownGate(
                f"unknown gate {brief(name)}; the gates are tof, X, cnot, swap, FRE, t1, t2, ..., "
                "f2, f3, ..., H, Y, Z, S, P, T, Rx, Ry, Rz, and the file's sub-circuits"
            )
        body = self._called(name)
        check_operands(name, len(operands) if targets is None else targets, body.width)
        pins, negative = wires.signed(operands)
        wires.check_positive(pins[-body.width :], negative)
        return Call(body, pins[-body.width :], pins[: -body.width], negative)


def _repeats(word: str) -> tuple[str, int]:
    name, mark, times = word.rpartition("^")
    if not mark or times.endswith(")"):
        return word, 1
    if not re.fullmatch("[0-9]{1,18}", times):
        raise InputError(f"^ needs a number of repeats, not {brief(times)!r}")
    return name, int(times)


def _check_unambiguous(name: str, operands: int) -> None:
    """Without a |, these could be the Toffoli and Peres gates of .tfc."""
    if (name == "t" and operands > 1) or (name.lower() == "p" and operands == 3):
        raise InputError(
            f"in .qc, {name} is a phase gate; if you mean that, put a | after its controls, "
            "and if the file is .tfc, name its format with --format"
        )


def _is_built_in(name: str) -> bool:
    is_named = name in _CLASSICAL or name in _QUANTUM or name in _PHASE_FLIPS
    return is_named or bool(_MNEMONIC.fullmatch(name) or _ROTATION.fullmatch(name))


def _gate(name: str, operands: list[str], declared: Wires) -> Step:
    lower = name.lower()
    least = 2 if _CLASSICAL.get(lower) == "f" else 1
    rotation = _ROTATION.fullmatch(lower) if "(" in name else None
    # The tools disagree on the phase of a rotation, which would count under controls.
    check_operands(name, len(operands), least, or_more=not rotation)
    if lower in _CLASSICAL or _MNEMONIC.fullmatch(lower):
        return read_gate(_CLASSICAL.get(lower, name), operands, declared)
    if lower in _PHASE_FLIPS:  # public files name a wire twice here
        wires, negative = declared.signed(list(dict.fromkeys(operands)))
        check_distinct(wires)
        gate = quantum_gate(name, "z", wires, negative - {wires[-1]})
        return replace(gate, matrix=((-1, 0), (0, 1))) if wires[-1] in negative else gate
    wires, negative = declared.signed(operands)
    declared.check_positive(wires[-1:], negative)
    if not rotation:
        return quantum_gate(name, _QUANTUM[lower], wires, negative)
    from revsat.formats.circuits.common.expressions import angle

    turn = angle(re.sub("(?<=[0-9])pi", "*pi", rotation[2]), {})
    return quantum_gate(name[:2], rotation[1], wires, negative, (turn,))
