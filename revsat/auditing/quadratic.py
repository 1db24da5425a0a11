"""Identities between sums of products, such as that Karatsuba's product is the schoolbook's.

SAT is hopeless on them, and merging only sees products that are the same. Here each signal is a
linear form over the inputs and the AND nodes. In a sum, each AND is multiplied out over a basis of
the operands, newest first. The sum is 0 if the products and the linear rest both cancel.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from revsat.auditing.formula import Formula

_FORM_BITS = 1 << 31  # held at once


class _Product(NamedTuple):
    """An AND is `linear`, and e(i)e(j) for each i in `left` and each other j in `right`."""

    left: int
    right: int
    linear: int


class Quadratic:
    """For the cone of some literals, and so many steps. Bit 0 of a form is the constant 1."""

    def __init__(self, formula: Formula, literals: Sequence[int], work: int) -> None:
        self._tick, self._work = formula.tick, work
        self._forms, self._operands = {0: 0}, list[list[int]]([[]])
        self._products: dict[int, _Product] = {}
        self._basis: list[int] = []
        self._by_lead: dict[int, tuple[int, int]] = {}  # a form in the span, and its coordinates
        bits = 0
        for signal in formula.cone(literals):
            base, controls = formula.node(signal) if signal > formula.width else (0, [])
            if len(controls) == 1:
                self._forms[signal] = self._form(base) ^ self._form(controls[0])
            else:
                self._forms[signal] = self._form(base) ^ 1 << len(self._operands)
                self._operands.append(controls)
            if (bits := bits + len(self._operands)) > _FORM_BITS:
                break

    def vanishes(self, literal: int) -> bool:
        """Whether it is shown to be 0 on every input."""
        if literal >> 1 not in self._forms:
            return False
        self._tick()
        form, pairs = self._form(literal), defaultdict[int, int](int)
        while form:
            newest = form.bit_length() - 1
            if len(self._operands[newest]) != 2 or self._work < 0:
                return False
            left, right, linear = self._product(newest)
            form ^= 1 << newest ^ linear
            pairs[left] ^= right
            self._work -= 1
        rows = defaultdict[int, int](int)
        for left, right in pairs.items():
            for i in _ones(left):
                rows[i] ^= right
            for j in _ones(right):
                rows[j] ^= left
        return not any(rows.values())

    def _form(self, literal: int) -> int:
        return self._forms[literal >> 1] ^ literal & 1

    def _product(self, node: int) -> _Product:
        """(u + c)(v + d) is uv + du + cv + cd, and e(i)e(i) is e(i)."""
        if node not in self._products:
            a, b = map(self._form, self._operands[node])
            (u, c), (v, d) = (a & ~1, a & 1), (b & ~1, b & 1)
            left, right = self._coordinates(u), self._coordinates(v)
            linear = u * d ^ v * c ^ c & d
            for i in _ones(left & right):
                linear ^= self._basis[i]
            self._products[node] = _Product(left, right, linear)
        return self._products[node]

    def _coordinates(self, form: int) -> int:
        """By Gaussian elimination. A form outside the span joins the basis."""
        rest, found = form, 0
        while rest and (known := self._by_lead.get(rest.bit_length())):
            rest, found = rest ^ known[0], found ^ known[1]
            self._work -= 1
        if not rest:
            return found
        own = 1 << len(self._basis)
        self._basis.append(form)
        self._by_lead[rest.bit_length()] = rest, found ^ own
        return own


def _ones(bits: int) -> Iterator[int]:
    while bits:
        yield (place := bits.bit_length() - 1)
        bits ^= 1 << place
