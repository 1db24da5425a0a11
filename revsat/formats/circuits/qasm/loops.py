"""`for` over a fixed range or set, and `box`. A loop is counted before it is run.

A `box`, and the braces of a condition in a loop, count as a loop of one turn.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from revsat import limits
from revsat.errors import InputError
from revsat.formats.circuits.qasm.scope import NUMBER_TYPES, Scope
from revsat.formats.circuits.qasm.statements import Statements, effort, first_word
from revsat.formats.files.source import Source

KEYWORDS = ("for", "box")

_FOR = re.compile(
    r"\w+\s+(?:u?int\b\s*+(?:\[[^\[\]]*\])?\s*)?([^\W\d]\w*)\s+in\s*(?:\[([^\[\]]*)\]|(\{[^{}]*\}))(.*)",
    re.IGNORECASE,
)
_BOX = re.compile(r"box\s*(\[[^\[\]]*\])?", re.IGNORECASE)


class _Statement(NamedTuple):
    line: int
    text: str
    end: str


@dataclass(frozen=True)
class _Loop:
    """`sizing` has the words on which the length of its inner loops may depend."""

    head: _Statement
    variable: str
    values: str
    body: "list[_Statement | _Loop]"
    sizing: frozenset[str]

    @classmethod
    def of(
        cls, head: _Statement, variable: str, values: str, body: "list[_Statement | _Loop]"
    ) -> "_Loop":
        sizing: set[str] = set()
        for item in body:
            if isinstance(item, _Loop):
                sizing.update(item.sizing, re.findall(r"\w+", item.values))
            elif _is_constant(item):
                sizing.update(re.findall(r"\w+", item.text))
        return cls(head, variable, values, body, frozenset(sizing))


class Loops:
    def __init__(self, source: Source, scope: Scope) -> None:
        self._source, self._scope = source, scope
        self._statements: Statements = iter(())
        self._room = limits.GATES

    def unrolled(self, text: str, end: str, rest: Statements) -> Statements:
        """The statements of the loop that opens here. Meanwhile its variable is in scope."""
        self._statements = rest
        loop = self._parsed(text, end, 1)
        self._room -= self._counted(loop)
        return self._run(loop)

    def _parsed(self, text: str, end: str, depth: int) -> _Loop:
        if depth > limits.NESTING:
            raise InputError(f"loops nest deeper than the limit of {limits.NESTING}")
        head = _Statement(self._source.number, text, end)
        if match := _FOR.fullmatch(text):
            variable, values, rest = match[1], match[3] or match[2], match[4].strip()
        elif _BOX.fullmatch(text):
            variable, values, rest = "", "{0}", ""
        else:
            raise InputError("write a loop as `for int i in [0:3] {`, or with a set such as {0, 2}")
        body = [self._item(rest, end, depth)] if rest or end != "{" else self._braced(head, depth)
        return _Loop.of(head, variable, values, body)

    def _item(self, text: str, end: str, depth: int) -> "_Statement | _Loop":
        if first_word(text).lower() in KEYWORDS:
            return self._parsed(text, end, depth + 1)
        if end == "{" and first_word(text).lower() in ("if", "else"):
            head = _Statement(self._source.number, text, end)
            if re.search(r"\b(for|box)\b", text):
                raise InputError("inside a loop, put braces round a loop that is under a condition")
            body = [head, *self._braced(head, depth + 1), head._replace(text="", end="}")]
            return _Loop.of(head, "", "{0}", body)
        if end != ";" or first_word(text).lower() == "opaque":
            raise InputError("a loop holds only gates and loops, each gate with its `;`")
        return _Statement(self._source.number, text, end)

    def _braced(self, head: _Statement, depth: int) -> "list[_Statement | _Loop]":
        body: list[_Statement | _Loop] = []
        for text, end in self._statements:
            if end == "}" and not text:
                return body
            if end != "//":
                body.append(self._item(text, end, depth))
        raise InputError("this loop has no closing `}`", line=head.line)

    def _counted(self, loop: _Loop) -> int:
        """The effort of running the loop, which is refused if there is no room for it."""
        values = self._values(loop)
        too_long = InputError(f"the loop runs past the limit of {limits.GATES:,} statements")
        if values[self._room :]:
            raise too_long
        varies = loop.variable in loop.sizing and any(isinstance(x, _Loop) for x in loop.body)
        total = effort(loop.head.text) + len(values)
        for value in values if varies else values[:1]:
            with self._turn(loop, value):
                total += sum(map(self._effort, loop.body)) * (1 if varies else len(values))
            if total > self._room:
                self._go_to(loop.head)
                raise too_long
        return total

    def _effort(self, item: "_Statement | _Loop") -> int:
        if isinstance(item, _Loop):
            return self._counted(item)
        if _is_constant(item):
            self._go_to(item)
            self._scope.declare_constant(item.text)
        return effort(item.text)

    def _run(self, loop: _Loop) -> Statements:
        for value in self._values(loop):
            with self._turn(loop, value):
                for item in loop.body:
                    if isinstance(item, _Loop):
                        yield from self._run(item)
                    else:
                        self._go_to(item)
                        yield item.text, item.end

    def _values(self, loop: _Loop) -> Sequence[int]:
        self._go_to(loop.head)
        return self._scope.values(loop.values.strip())

    @contextmanager
    def _turn(self, loop: _Loop, value: int) -> Iterator[None]:
        self._scope.names.maps.insert(0, {loop.variable: value})
        yield
        del self._scope.names.maps[0]

    def _go_to(self, statement: _Statement) -> None:
        self._source.number, self._source.text = statement.line, statement.text + statement.end


def _is_constant(statement: _Statement) -> bool:
    return first_word(statement.text).lower() in NUMBER_TYPES
