"""Boolean terms with the operators of a wire's value, so that gates and faults can run on them.

Terms form a graph of AND and XOR nodes, in which equal nodes are made once. Literal 2n is node n,
and 2n+1 its negation. Node 0 is false, and nodes 1 to `width` are the inputs.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from revsat import limits
from revsat.errors import InputError

FALSE, TRUE = 0, 1
AND, XOR, LEAF = "and", "xor", "leaf"


class Logic:
    def __init__(self, width: int) -> None:
        self.nodes: list[tuple[str, frozenset[int]]] = [(LEAF, frozenset())] * (width + 1)
        self.inputs = [Term(self, 2 * node) for node in range(1, width + 1)]
        self._made: dict[tuple[str, frozenset[int]], int] = {}

    def _node(self, kind: str, operands: frozenset[int]) -> int:
        if (kind, operands) not in self._made:
            if len(self.nodes) > limits.FORMULA_NODES:
                raise InputError(
                    f"the formula needs more than the limit of {limits.FORMULA_NODES:,} terms; "
                    "take the circuit in parts, or use another model"
                )
            self._made[kind, operands] = 2 * len(self.nodes)
            self.nodes.append((kind, operands))
        return self._made[kind, operands]

    def conjuncts(self, literal: int) -> frozenset[int]:
        """Literals whose AND is this one."""
        kind, operands = self.nodes[literal >> 1]
        return operands if kind == AND and not literal & 1 else frozenset({literal} - {TRUE})

    def all(self, literals: Iterable[int]) -> int:
        cube = frozenset[int]().union(*map(self.conjuncts, literals))
        if FALSE in cube or any(literal ^ 1 in cube for literal in cube):
            return FALSE
        return self._node(AND, cube) if len(cube) > 1 else min(cube, default=TRUE)

    def any(self, literals: Iterable[int]) -> int:
        return self.all(literal ^ 1 for literal in literals) ^ 1

    def xor(self, a: int, b: int) -> int:
        sign = (a ^ b) & 1
        a, b = sorted((a & ~1, b & ~1))
        while a not in (FALSE, b) and (rest := self._cancelled(a, b)):
            a, b = rest
        if a in (FALSE, b):
            return a ^ b ^ sign
        for flip in (0, 1):  # x ^ (x & c) is x & ~c
            for shorter, longer in ((a ^ flip, b), (b ^ flip, a)):
                x, more = self.conjuncts(shorter), self.conjuncts(longer)
                if len(more) == len(x) + 1 and x < more:
                    return self.all([shorter, min(more - x) ^ 1]) ^ flip ^ sign
        return self._node(XOR, frozenset((a, b))) ^ sign

    def _cancelled(self, a: int, b: int) -> list[int]:
        """Two simpler literals with the same XOR, if a term occurs on both sides."""
        for left, right in product(self._summands(a), self._summands(b)):
            if left & right:
                return sorted([FALSE, *(left ^ right)])[-2:]
        return []

    def _summands(self, literal: int) -> list[frozenset[int]]:
        """The ways to read a literal as a XOR."""
        kind, operands = self.nodes[literal >> 1]
        return [frozenset([literal]), operands] if kind == XOR else [frozenset([literal])]

    def cone(self, literals: Iterable[int]) -> list[int]:
        """The nodes that these depend on, in order."""
        needed = {literal >> 1 for literal in literals}
        for node in range(max(needed, default=0), 0, -1):
            if node in needed:
                needed.update(operand >> 1 for operand in self.nodes[node][1])
        return sorted(needed)


@dataclass(slots=True)
class Term:
    logic: Logic
    literal: int

    def __bool__(self) -> bool:
        """False only for the constant, as with an integer of lanes."""
        return self.literal != FALSE

    def __invert__(self) -> "Term":
        return Term(self.logic, self.literal ^ 1)

    def __and__(self, other: "Term") -> "Term":
        return Term(self.logic, self.logic.all([self.literal, other.literal]))

    def __or__(self, other: "Term") -> "Term":
        return Term(self.logic, self.logic.any([self.literal, other.literal]))

    def __xor__(self, other: "Term") -> "Term":
        return Term(self.logic, self.logic.xor(self.literal, other.literal))
