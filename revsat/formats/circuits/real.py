"""RevLib's .real format, with its macros (`.define`) and sub-circuits (`.module`)."""

import os
import re
from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from revsat.circuit import Circuit, Fredkin, Gate, Labels, Peres, Toffoli
from revsat.errors import InputError, counted, warn
from revsat.formats.circuits.common.assembly import reversible
from revsat.formats.circuits.common.definitions import REMEMBERED, Body, Call, Step
from revsat.formats.circuits.common.fitting import fitted_gates, fitted_names, legible
from revsat.formats.circuits.common.mnemonics import PERES, Wires, read_gate, spelled
from revsat.formats.circuits.common.refusals import (
    UnknownGate,
    check_nesting,
    check_operands,
    recursive,
)
from revsat.formats.circuits.common.remarks import name_remarks, restored, spelt_out
from revsat.formats.files.reading import read_lines
from revsat.formats.files.source import Source, brief

_NEGATION = "-{}"
_REMARKS = {".version", ".cost", ".description", ".model"}
_BUSES = {".inputbus", ".outputbus", ".state"}
_PER_WIRE = {".numvars", ".inputs", ".outputs", ".constants", ".garbage"}


@dataclass(frozen=True)
class _Scope:
    """What a part of a file may call, and the definitions and files that it is inside."""

    definitions: ChainMap[str, Body | InputError] = field(default_factory=ChainMap)
    inside: tuple[str | Path, ...] = ()
    files: dict[Path, Body] = field(default_factory=dict)

    def entering(self, part: str | Path) -> "_Scope":
        check_nesting(len(self.inside))
        return replace(self, definitions=self.definitions.new_child(), inside=(*self.inside, part))


def read(source: Source) -> Circuit:
    scope = _Scope(inside=(source.path.resolve(),) if source.path else ())
    return restored(reversible(*_file(source, scope), source), source.remarks)


def _file(source: Source, scope: _Scope) -> tuple[Circuit, Body]:
    with source.blamed():
        header, body = _circuit(source, scope)
        for _ in source.statements():
            raise InputError("there is more after .end; remove it, or move .end below it")
    return header, body


def _circuit(source: Source, scope: _Scope) -> tuple[Circuit, Body]:
    """The declarations, as a circuit without gates, and the gates up to `.end`."""
    lines: dict[str, tuple[int, str]] = {}
    buses = []
    wires = None
    for text in source.statements():
        keyword, *words = text.split()
        keyword = keyword.lower()
        if keyword in lines:
            raise InputError(f"{keyword} is given twice, first on line {lines[keyword][0]}")
        if keyword == ".variables":
            wires = Wires(words, _NEGATION)
        if keyword in _PER_WIRE or keyword == ".variables":
            lines[keyword] = source.number, source.text
        elif keyword in (".define", ".module"):
            _definition(source, scope, keyword, words)
        elif keyword in _BUSES or keyword == ".begin":
            if wires is None:
                raise InputError(f".variables must name the wires before {keyword}")
            if keyword in _BUSES:
                buses.append(_bus(keyword, words, wires))
                continue
            check_operands(keyword, len(words), 0)
            header = _header(source, wires, lines, tuple(buses))
            return header, _body(source, scope, wires, ".end")
        elif not keyword.startswith("."):
            raise InputError("expected a keyword such as .variables; gates come after .begin")
        elif keyword not in _REMARKS:
            raise InputError(f"unknown keyword {brief(keyword)} before .begin")
    raise InputError("there is no .begin: the file is cut short or is not a circuit", source.name)


def _bus(keyword: str, words: list[str], wires: Wires) -> tuple[str, str, tuple[int, ...]]:
    check_operands(keyword, len(words), 2, or_more=True)
    name, *members = words
    if (
        keyword == ".state"
        and members[1:]
        and members[-1].isdecimal()
        and members[-1] not in wires.names
    ):
        members.pop()  # RevKit may add an initial value
    return keyword[1:], name, wires.plain(members)


def _header(
    source: Source,
    wires: Wires,
    lines: dict[str, tuple[int, str]],
    buses: tuple[tuple[str, str, tuple[int, ...]], ...],
) -> Circuit:
    def words(keyword: str) -> list[str]:
        text = lines.get(keyword, (0, ""))[1][len(keyword) :]
        found = re.findall(r'"([^"]*)"|([^\s#]+)|#.*', text)
        return [in_quotes or bare for in_quotes, bare in found if in_quotes or bare]

    def refusal(keyword: str, needed: str) -> InputError:
        source.number, source.text = lines[keyword]
        return source.error(f"{keyword} must {needed} {counted(len(wires), 'wire')} in .variables")

    def marks(keyword: str) -> str:
        text = "".join(words(keyword)) if keyword in lines else "-" * len(wires)
        if len(text) != len(wires) or text.strip("01-"):
            raise refusal(keyword, "have one of 0, 1 and - for each of the")
        return text

    def labels(keyword: str) -> tuple[str, ...]:
        found = tuple(words(keyword))
        if len(found) not in (0, len(wires)):
            warn(f"{source.name}: {keyword} does not have one label a wire, so it is ignored")
            return ()
        return found

    if ".numvars" in lines and [w.lstrip("0") for w in words(".numvars")] != [str(len(wires))]:
        raise refusal(".numvars", "count the")
    return Circuit(
        wires.names,
        constants=tuple(None if mark == "-" else int(mark) for mark in marks(".constants")),
        garbage=tuple(mark == "1" for mark in marks(".garbage")),
        labels=Labels(labels(".inputs"), labels(".outputs"), buses),
    )


def _body(source: Source, scope: _Scope, wires: Wires, end: str) -> Body:
    body = Body(len(wires))
    known: dict[str, Step] = {}
    built_in: set[str] = set()  # names already seen to be no keyword and no definition
    for text in source.statements():
        if (step := known.get(text)) is None:
            name, *operands = text.split()
            if name in built_in:
                step = read_gate(name, operands, wires)
            elif name.lower() == end and not operands:
                return body
            elif name.lower() in _REMARKS:
                continue
            elif name[0] == ".":
                raise InputError(f"expected a gate or {end}")
            else:
                step = _step(name, operands, scope, wires)
                if name.lower() not in scope.definitions:
                    built_in.add(name)
            if len(known) < REMEMBERED:
                known[text] = step
        body.add(step, source.number)
    raise InputError(f"there is no {end}: the file may be cut short", source.name, source.number)


def _step(name: str, operands: list[str], scope: _Scope, declared: Wires) -> Step:
    body = scope.definitions.get(name.lower())
    if body is None:
        if name.lower() in scope.inside:
            raise recursive(name)
        return read_gate(name, operands, declared)
    if isinstance(body, InputError):
        raise body
    check_operands(name, len(operands), body.width, or_more=True)
    wires, negative = declared.signed(operands)
    controls, wires = wires[: -body.width], wires[-body.width :]
    declared.check_positive(wires, negative)
    return Call(body, wires, controls, negative) if controls else body.placed(wires)


def _definition(source: Source, scope: _Scope, keyword: str, words: list[str]) -> None:
    check_operands(keyword, len(words), 2 if keyword == ".define" else 1, or_more=True)
    name = words[0].lower()
    if name in scope.definitions:
        raise InputError(f"{brief(words[0])} is defined twice")
    if keyword == ".define":
        scope.definitions[name] = _macro(source, scope.entering(name), name, words[1:])
    elif words[1:]:
        scope.definitions[name] = _module_file(source, scope, " ".join(words[1:]).strip('"'))
    else:
        scope.definitions[name] = _circuit(source, scope.entering(name))[1]


def _macro(source: Source, scope: _Scope, name: str, formals: list[str]) -> Body | InputError:
    """The macro or, if it has an unknown gate, the error that any call of it deserves."""
    try:
        body = _body(source, scope, Wires(formals, _NEGATION), ".enddefine")
    except UnknownGate as error:
        refusal = source.error(error.cause)
        if any(text.lower() == ".enddefine" for text in source.statements()):
            return refusal
        raise refusal from None
    if name in PERES and body.width == 3:
        from revsat.formats.circuits.common.promises import as_one_gate

        return as_one_gate(body, Peres(0, 1, 2, PERES[name])) or body
    return body


def _module_file(source: Source, scope: _Scope, name: str) -> Body:
    if source.path is None:
        raise InputError("only a circuit that is read from a file can name a module's file")
    folder = source.path.parent.resolve()
    path = Path(os.path.realpath(folder / name))
    if not path.is_relative_to(folder):
        raise InputError("a module's file must be in the circuit's own folder or below it")
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
        raise InputError(f"there is no file {brief(name)} in the circuit's folder")
    if path in scope.inside:
        raise recursive(name)
    if path not in scope.files:
        inner = Source(read_lines(path), str(Path(source.name).parent / name), path)
        scope.files[path] = _file(inner, replace(scope.entering(path), definitions=ChainMap()))[1]
    return scope.files[path]


def write(circuit: Circuit) -> Iterator[str]:
    names = fitted_names(circuit.wires, ".real", r"[\s#]|^-")
    gates, joins = spelt_out(fitted_gates(circuit, ".real", Toffoli, Fredkin, Peres), _is_revkits)
    labels = (*circuit.labels.inputs, *circuit.labels.outputs)
    yield from name_remarks({_label(label): label for label in labels if "#" in label})
    yield from joins
    yield ".version 2.0"
    yield f".numvars {circuit.width}"
    yield ".variables " + " ".join(names)
    yield ".inputs " + _labels(circuit.labels.inputs or names)
    yield ".outputs " + _labels(circuit.labels.outputs or names)
    yield ".constants " + "".join("-" if c is None else f"{c:d}" for c in circuit.constants)
    yield ".garbage " + "".join("1" if garbage else "-" for garbage in circuit.garbage)
    for keyword, name, wires in circuit.labels.buses:
        yield " ".join([f".{keyword}", legible(name, r"[\s#]"), *(names[w] for w in wires)])
    yield ".begin"
    for gate in gates:
        name, operands = spelled(gate, names, _NEGATION)
        yield f"{name} {' '.join(operands)}"
    yield ".end"


def _is_revkits(gate: Gate) -> bool:
    """RevKit goes by a gate's first letter, so to it `pi` is a Peres gate, not the inverse."""
    return not (isinstance(gate, Peres) and gate.inverted)


def _label(label: str) -> str:
    """RevKit takes `#` for a comment, even in quotes."""
    return legible(label, '"').replace("#", "%23")


def _labels(labels: Sequence[str]) -> str:
    return " ".join(f'"{text}"' if " " in text else text for text in map(_label, labels))
