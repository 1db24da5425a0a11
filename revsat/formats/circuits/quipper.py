"""The text that Quipper prints for a circuit.

A wire is named by its number. QInit opens a new wire, which is a constant. If its number has
served before, the new wire is named 16_2, 16_3 and so on.
"""

import re
from collections import Counter
from dataclasses import replace
from math import pi

from revsat import limits
from revsat.circuit import Circuit, QuantumGate
from revsat.circuit.written import Promise
from revsat.errors import InputError
from revsat.formats.circuits.common.assembly import reversible
from revsat.formats.circuits.common.definitions import (
    REMEMBERED,
    Body,
    Call,
    Step,
    modified,
    moved,
)
from revsat.formats.circuits.common.expressions import angle, listed, real
from revsat.formats.circuits.common.gate_names import built_in
from revsat.formats.circuits.common.marks import Mark
from revsat.formats.circuits.common.refusals import check_distinct
from revsat.formats.files.source import Source, brief

_LIST = re.compile(r"(inputs|outputs)\s*:(.*)", re.IGNORECASE)
_ITEM = re.compile(r"([0-9]{1,18})\s*:\s*[qc]bit", re.IGNORECASE)
_STATEMENT = re.compile(
    r'(?P<kind>\w+)(?:\["(?P<name>[^"]*)"\s*(?:,(?P<time>[^\]]*))?\])?(?P<inverse>\*?)'
    r"\((?P<wires>[\s0-9,]*)\)"
    r"(?:\s*with\s+t\s*=\s*(?P<phase>\S+))?"
    r"(?:\s*with\s+controls\s*=\s*\[(?P<controls>[^\]]*)\])?"
    r"(?:\s*with\s+(?:nocontrol|anchors\s*=\s*\[[\s0-9,]*\]))*",
    re.IGNORECASE,
)
_GATES = {"not": "x", "x": "x", "y": "y", "z": "z", "h": "h", "s": "s", "t": "t", "swap": "swap"}
_GATES["v"] = "sxdg"  # Quipper takes the other square root of NOT
_ANGLED = {"ix": ("rx", -pi), "omega": ("gphase", pi / 4)}
_OLDER = {"qnot": "not", "cnot": "not", "qswap": "swap", "cswap": "swap"}


def read(source: Source) -> Circuit:
    return _Text(source).read()


class _Text:
    def __init__(self, source: Source) -> None:
        self._source, self._body = source, Body()
        self._names: list[str] = []
        self._constants: list[int | None] = []
        self._promises: list[Promise] = []
        self._garbage: set[int] = set()
        self._open: dict[int, int] = {}  # the wire that each number now stands for
        self._uses: Counter[int] = Counter()
        self._known: dict[str, Step] = {}

    def read(self) -> Circuit:
        statements = (text for text in self._source if text[0] != "#")
        for number in _numbers(next(statements, ""), "inputs"):
            self._open_wire(number, None)
        for text in statements:
            if (step := self._known.get(text)) is not None:
                self._body.add(step, self._source.number)
            elif text[:7].lower() == "outputs":
                break
            elif text[:8].lower() != "comment[":
                self._statement(text)
        else:
            raise InputError("there is no Outputs line: the file may be cut short")
        if sorted(_numbers(text, "outputs")) != sorted(self._open):
            raise InputError("Outputs must list each wire that is still open, and no other")
        for _ in statements:
            raise InputError("there is more after Outputs; remove it, or move Outputs below it")
        garbage = [wire in self._garbage for wire in range(len(self._names))]
        header = Circuit(self._names, constants=self._constants, garbage=garbage)
        header = replace(header, promises=tuple(self._promises))
        return reversible(header, self._body, self._source)

    def _statement(self, text: str) -> None:
        if text[:10].lower() == "subroutine":
            raise InputError("subroutines are not read; print the circuit after Quipper's `unbox`")
        if not (match := _STATEMENT.fullmatch(text)):
            raise InputError('expected a gate, such as QGate["not"](2) with controls=[+0,-1]')
        kind = match["kind"].lower()
        numbers = [_number(word) for word in listed(match["wires"])]
        if re.fullmatch("[qc](init[01]|term[01]|discard)|qmeas", kind):
            if len(numbers) != 1 or match["controls"] or match["name"] or match["inverse"]:
                raise InputError(f"{match['kind']} takes one wire, and nothing else")
            return self._change_wire(kind[1:], numbers[0])
        words = listed(match["controls"] or "")
        controls = [self._wire(_number(re.sub("^[-+]|c$", "", word))) for word in words]
        targets = tuple(self._wire(number) for number in numbers)
        check_distinct([*controls, *targets])
        active = {wire: word[0] != "-" for wire, word in zip(controls, words, strict=True)}
        step = modified(_gate(match, targets), active)
        if len(self._known) < REMEMBERED:
            self._known[text] = step
        return self._body.add(step, self._source.number)

    def _change_wire(self, change: str, number: int) -> None:
        if change.startswith("init"):
            return self._open_wire(number, int(change[-1]))
        wire = self._wire(number)
        if change == "discard":
            self._garbage.add(wire)
        if change.startswith("term"):
            self._promises.append(Promise(wire, int(change[-1]), self._source.number))
        if change != "meas":
            del self._open[number]
            self._known.clear()
        return self._body.add(Mark("measure", (wire,)), self._source.number)

    def _open_wire(self, number: int, constant: int | None) -> None:
        if number in self._open:
            raise InputError(f"wire {number} is open already")
        if len(self._names) == limits.WIRES:
            raise InputError(f"the circuit grows past the limit of {limits.WIRES:,} wires")
        self._uses[number] += 1
        self._open[number] = len(self._names)
        self._names.append(
            f"{number}_{self._uses[number]}" if self._uses[number] > 1 else str(number)
        )
        self._constants.append(constant)

    def _wire(self, number: int) -> int:
        if number not in self._open:
            raise InputError(f"wire {number} is not open here; Inputs or QInit must open it")
        return self._open[number]


def _number(word: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", word.strip()):
        raise InputError(f"{brief(word)!r} is not the number of a wire")
    return int(word)


def _numbers(text: str, keyword: str) -> list[int]:
    if (match := _LIST.fullmatch(text)) and match[1].lower() == keyword:
        if match[2].strip().lower() == "none":
            return []
        items = [_ITEM.fullmatch(item) for item in listed(match[2])]
        if items and all(items):
            return [int(item[1]) for item in items if item]
    raise InputError(f"expected `{keyword.title()}: 0:Qbit, 1:Qbit`, with each wire's number")


def _gate(match: re.Match[str], wires: tuple[int, ...]) -> Step:
    kind, name = match["kind"].lower(), match["name"] or match["kind"]
    lower = _OLDER.get(kind) or (name.lower() if kind == "qgate" and not match["time"] else "")
    if lower == "multinot":
        return Call(
            Body.of(len(wires), *(moved(built_in("x", 1), (p,)) for p in range(len(wires)))), wires
        )
    angles: tuple[float, ...]
    if lower in _GATES:
        standard, angles = _GATES[lower], ()
    elif lower in _ANGLED:
        standard, angles = _ANGLED[lower][0], _ANGLED[lower][1:]
    elif kind == "gphase" and match["phase"]:
        standard, angles = "gphase", (pi * real(match["phase"], {}),)
    elif kind == "qrot" and name == "exp(-i%Z)" and match["time"]:
        standard, angles = "rz", (angle(f"2 * ({match['time']})", {}),)
    elif kind == "qrot" and name == "R(2pi/%)" and match["time"]:
        standard, angles = "p", (angle(f"2 * pi / 2 ** ({match['time']})", {}),)
    else:
        raise InputError(
            f"unknown gate {brief(name)}; the gates are not, multinot, swap, X, Y, Z, H, S, T, V, "
            "iX, omega, exp(-i%Z), R(2pi/%) and Gphase"
        )
    wires = () if standard == "gphase" else wires
    gate = moved(built_in(standard, len(wires), angles), wires)
    if isinstance(gate, QuantumGate):
        gate = replace(gate.inverse() if match["inverse"] else gate, name=name + match["inverse"])
    return gate
