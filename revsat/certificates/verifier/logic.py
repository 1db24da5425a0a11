"""Boolean terms with the operators of a wire's value, so that gates and faults can run on them.

Terms form a graph of AND and XOR nodes, in which equal nodes are made once. Literal 2n is node n,
and 2n+1 its negation. Node 0 is false, and nodes 1 to `width` are the inputs.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from heapq import heappop, heappush
from itertools import product
from operator import xor
from random import Random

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


class MergingLogic(Logic):
    """Also makes one node of those that are the same XOR of inputs and ANDs, in whatever order.

    So an uncomputed ancilla is a constant, where a DRAT proof of that could be exponential. A node
    may have a *sum*: older literals whose XOR it equals. Random signatures only suggest which nodes
    are equal. Each merge is confirmed by expanding sums until all has cancelled.
    """

    def __init__(self, width: int) -> None:
        super().__init__(width)
        self._draw = Random(0).getrandbits
        self._sums: dict[int, Sequence[int]] = {}
        self._signatures, self._signed = {0: 0}, {0: 0}
        self._planes: dict[frozenset[int], tuple[int, int, int]] = {}
        for node in range(1, width + 1):
            self._note(node, ())

    def xor(self, a: int, b: int) -> int:
        if (known := self._equal([a, b])) is not None:
            return known
        operands = a & ~1, b & ~1
        literal = self._node(XOR, frozenset(operands))
        self._note(literal >> 1, operands)
        return literal ^ (a ^ b) & 1

    def all(self, literals: Iterable[int]) -> int:
        """Two ANDs differ by a sum if their operands span one plane, as ab and a(a XOR b) do."""
        operands = list(literals)
        plane = frozenset(self._signature(operands[i:j]) for i, j in ((0, 1), (1, 2), (0, 2)))
        known = self._planes.get(plane) if len(operands) == 2 else None
        terms = self._as_sum(operands, *known) if known else []
        if terms and (equal := self._equal(terms)) is not None:
            return equal
        literal = super().all(operands)
        self._note(literal >> 1, terms)
        if len(operands) == 2 and 0 not in plane:
            self._planes.setdefault(plane, (operands[0], operands[1], literal))
        return literal

    def _as_sum(self, operands: list[int], u: int, v: int, both: int) -> list[int]:
        """Their AND in terms of u, v and u AND v, from its truth table over u and v; or nothing."""
        truth = 0b1111
        for operand in operands:
            for table, terms in (0b1010, [u]), (0b1100, [v]), (0b0110, [u, v]):
                if (sign := self._constant([operand, *terms])) is not None:
                    truth &= table ^ 0b1111 * sign
                    break
            else:
                return []
        one, with_u, with_v, with_both = ((truth & x).bit_count() & 1 for x in (1, 3, 5, 15))
        return [one, u * with_u, v * with_v, both * with_both]

    def _note(self, node: int, terms: Sequence[int]) -> None:
        if node not in self._signatures:
            self._sums[node] = terms
            self._signatures[node] = self._signature(terms) if terms else self._draw(128)
            self._signed.setdefault(self._signatures[node], node)

    def _signature(self, literals: Sequence[int]) -> int:
        return reduce(xor, [self._signatures[literal >> 1] for literal in literals], 0)

    def _equal(self, terms: list[int]) -> int | None:
        """The literal that is the XOR of these, if there is one already."""
        node = self._signed.get(self._signature(terms))
        sign = None if node is None else self._constant([2 * node, *terms])
        return None if node is None or sign is None else 2 * node + sign

    def _constant(self, terms: Sequence[int]) -> int | None:
        """The XOR of these literals, if they cancel when the newest is expanded again and again."""
        if self._signature(terms):
            return None
        sign, odd, newest = 0, set[int](), list[int]()
        while terms:
            for literal in terms:
                sign ^= literal & 1
                odd ^= {literal >> 1} - {0}
                heappush(newest, -(literal >> 1))
            if not odd:
                return sign
            while (node := -heappop(newest)) not in odd:
                pass
            odd.remove(node)
            terms = self._sums[node]
        return None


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
