"""`if` and `else`, which become marks among the steps."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from revsat import limits
from revsat.errors import InputError
from revsat.formats.circuits.common.marks import Branch, Mark
from revsat.formats.circuits.qasm.bits import Bits
from revsat.formats.circuits.qasm.statements import enclosed


class _Arm(NamedTuple):
    """Without braces, it ends with its one statement."""

    branch: Branch
    is_else: bool
    has_braces: bool
    line: int


class Branches:
    def __init__(self, bits: Bits, add: Callable[[Mark], None]) -> None:
        self._bits, self._add = bits, add
        self.open: list[_Arm] = []
        self._ended: list[_Arm] = []  # by the latest statement, innermost first

    def enter(self, text: str, end: str, line: int) -> str | None:
        """Enters the arm that the text opens. Gives its statement, or None if it has braces."""
        if len(self.open) >= limits.NESTING:
            raise InputError(f"conditions nest deeper than the limit of {limits.NESTING}")
        if is_else := text[:4].lower() == "else":
            branch, rest = self._resumed(), text[4:].strip()
        elif re.match(r"if\s*\(", text, re.IGNORECASE):
            condition, rest = enclosed(text[2:].lstrip())
            branch = Branch(self._bits.condition(condition))
        else:
            raise InputError("write a condition as `if (c == 1)`")
        if not rest and end != "{":
            raise InputError("a condition needs a statement after it, or braces")
        self._add(Mark("else" if is_else else "if", (), branch))
        self.open.append(_Arm(branch, is_else, not rest, line))
        self._ended = []
        return rest or None

    def end_statement(self, brace: bool = False) -> None:
        self._ended = []
        while self.open and (brace or not self.open[-1].has_braces):
            self._ended.append(self.open.pop())
            self._add(Mark("end"))
            brace = False

    @contextmanager
    def enclosing(self) -> Iterator[None]:
        """For a loop, which is one statement to the arms around it."""
        outer, self.open, self._ended = self.open, [], []
        yield
        self.open = outer

    def _resumed(self) -> Branch:
        """The innermost `if` that has just ended. The arms around it are entered again."""
        inner = next((i for i, arm in enumerate(self._ended) if not arm.is_else), None)
        if inner is None:
            raise InputError("`else` must come right after the statement of an `if`")
        for arm in reversed(self._ended[inner + 1 :]):
            self._add(Mark("else" if arm.is_else else "then", (), arm.branch))
            self.open.append(arm)
        return self._ended[inner].branch
