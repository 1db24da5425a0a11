"""From the table of a block to gates: Toffoli, Fredkin and Peres gates if a few will do.

Gates are peeled off either end. A pin that the table flips by a function of the other pins alone
is the target of one Toffoli gate for each product in that function.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat import limits
from revsat.circuit import Fredkin, Gate, Peres, TableGate, Toffoli
from revsat.quantum.matrices import TooWide

Table: TypeAlias = NDArray[np.int64]
"""The image of each pattern, with pin 0 as the least significant bit."""

_Product: TypeAlias = tuple[tuple[int, bool], ...]  # pins, each with its active value

_FEW = 4  # gates, or as many as there are pins. More would invent fault sites that the file lacks.
_COFACTORS = 20_000  # tried for one function, which is all of them up to nine pins


def gates_of(table: Table) -> tuple[Gate, ...]:
    """Gates with this table, on the pins that take part."""
    pins = [pin for pin in _pins(table) if _takes_part(table, pin)]
    patterns = _gathered(np.arange(1 << len(pins)), dict(enumerate(pins)))
    table = _gathered(table[patterns], {pin: index for index, pin in enumerate(pins)})
    gates = _cascade(table)
    if len(pins) <= limits.TABLE_PINS and (gates is None or len(gates) > max(_FEW, len(pins))):
        return (TableGate(pins, table.tolist()),)
    if gates is None:
        raise TooWide
    return tuple(gate.on(pins) for gate in _as_peres(gates))


def completed(patterns: Table, images: Table, pins: int) -> Table:
    """A simple table that takes these patterns to these images. The others never occur.

    While it can be, a pin is put right by a function of as few others as will do.
    """
    table = np.arange(1 << pins)
    for pin in [*range(pins)] * pins if len(patterns) < len(table) else ():
        now = table[patterns]
        wrong, read = (now ^ images) >> pin & 1, len(table) - 1 - (1 << pin)
        if not wrong.any() or not _decides(now & read, wrong):
            continue
        for other in reversed(range(pins)):
            if _decides(now & read & ~(1 << other), wrong):
                read &= ~(1 << other)
        seen, first = np.unique(now & read, return_index=True)
        for controls, _ in monomials(seen, wrong[first]):
            table ^= (table & controls == controls) << pin
    spare = np.setdiff1d(table[patterns], images)
    clashes = np.setdiff1d(np.flatnonzero(np.isin(table, images)), patterns)
    table[clashes], table[patterns] = spare, images
    return table


def _decides(keys: Table, values: Table) -> bool:
    return len(np.unique(keys)) == len(np.unique(2 * keys + values))


def monomials(patterns: Table, values: NDArray[Any]) -> Iterator[tuple[int, float]]:
    """Sets of pins with coefficients, whose sum modulo 2 has these values at rising patterns."""
    left = values % 2
    for index in range(len(patterns)):
        if 1e-13 < (coefficient := float(left[index])) < 2 - 1e-13:
            pins, later = int(patterns[index]), slice(index, None)
            left[later] = (left[later] - left[index] * (patterns[later] & pins == pins)) % 2
            yield pins, coefficient


def _pins(table: Table) -> range:
    return range(len(table).bit_length() - 1)


def _gathered(patterns: Table, moves: dict[int, int]) -> Table:
    return sum(((patterns >> old & 1) << new for old, new in moves.items()), 0 * patterns)


def _takes_part(table: Table, pin: int) -> bool:
    patterns = np.arange(len(table))
    changes = table ^ patterns
    return bool((changes >> pin & 1).any() or (changes != changes[patterns ^ 1 << pin]).any())


def _cascade(table: Table) -> list[Gate] | None:
    patterns = np.arange(len(table))
    first: list[Gate] = []
    last: list[Gate] = []
    for _ in range(2 * len(_pins(table)) + 1):  # a swap and a turn as target for each pin
        if (table == patterns).all():
            return first + last
        if fredkin := _fredkin(table):
            return [*first, fredkin, *last]
        choices = [(gates, True) for gates in _flips(table)]
        choices += [(gates, False) for gates in _flips(np.argsort(table))]
        choices += [([swap], False) for swap in _swaps(table, exact=bool(choices))]
        if not choices:
            break
        gates, in_front = min(choices, key=lambda choice: len(choice[0]))
        if in_front:
            first, table = first + gates, table[_run(gates, patterns)]
        else:
            last, table = gates + last, _run(gates, table)
    return None


def _run(gates: list[Gate], patterns: Table) -> Table:
    state = [(patterns >> pin & 1).astype(bool) for pin in _pins(patterns)]
    for gate in gates:
        gate.apply(state)
    return np.asarray((1 << np.arange(len(state))) @ np.array(state))


def _flips(table: Table) -> Iterator[list[Gate]]:
    """For each pin that the others' inputs alone flip, the Toffoli gates that do so."""
    patterns = np.arange(len(table))
    for pin in _pins(table):
        flipped = (table ^ patterns) >> pin & 1
        if flipped.any() and (flipped == flipped[patterns ^ 1 << pin]).all():
            products = _products(flipped)
            if products is not None:
                yield [Toffoli(dict(product), pin, _negative(product)) for product in products]


def _swaps(table: Table, *, exact: bool) -> Iterator[Fredkin]:
    """Swaps that bring an input's bit home, or without `exact` that bit flipped by the others."""
    patterns = np.arange(len(table))
    for pin in _pins(table):
        always = int(np.bitwise_and.reduce(table ^ table[patterns ^ 1 << pin]))
        for other in _pins(table) if not always >> pin & 1 else ():
            if always >> other & 1 and not (
                exact and ((table >> other ^ patterns >> pin) & 1).any()
            ):
                yield Fredkin((), sorted((pin, other)))


def _fredkin(table: Table) -> Fredkin | None:
    patterns = np.arange(len(table))
    changed = int(np.bitwise_or.reduce(table ^ patterns))
    targets = [pin for pin in _pins(table) if changed >> pin & 1]
    if len(targets) != 2:
        return None
    moved = patterns[table != patterns]
    ones, zeros = int(np.bitwise_and.reduce(moved)), ~int(np.bitwise_or.reduce(moved))
    controls = [pin for pin in _pins(table) if (ones | zeros) >> pin & 1 and pin not in targets]
    gate = Fredkin(controls, targets, [pin for pin in controls if zeros >> pin & 1])
    return gate if (_run([gate], patterns) == table).all() else None


def _negative(product: _Product) -> list[int]:
    return [pin for pin, active in product if not active]


def _products(values: Table) -> list[_Product] | None:
    """Few products whose exclusive or has these values: the best pseudo-Kronecker expansion."""

    @cache
    def expanded(function: int, pins: int) -> list[_Product]:
        if not function or not pins:
            return [()] * function
        if expanded.cache_info().misses > _COFACTORS:
            raise TooWide
        pin = pins - 1
        high, low = divmod(function, 1 << (1 << pin))
        zero, one, either = (expanded(part, pin) for part in (low, high, low ^ high))
        return min(
            zero + [(*product, (pin, True)) for product in either],
            one + [(*product, (pin, False)) for product in either],
            [(*p, (pin, False)) for p in zero] + [(*p, (pin, True)) for p in one],
            key=len,
        )

    function = int.from_bytes(np.packbits(values, bitorder="little").tobytes(), "little")
    try:
        return expanded(function, len(_pins(values)))
    except TooWide:
        return None


def _as_peres(gates: list[Gate]) -> list[Gate]:
    """A Peres gate in place of two gates on three pins that are one."""
    if len(gates) == 2 and {pin for gate in gates for pin in gate.wires} == {0, 1, 2}:
        patterns = np.arange(8)
        for a, b in combinations(range(3), 2):
            for pins in ((a, b, 3 - a - b), (b, a, 3 - a - b)):
                for peres in (Peres(*pins), Peres(*pins, True)):
                    if (_run([peres], patterns) == _run(gates, patterns)).all():
                        return [peres]
    return gates
