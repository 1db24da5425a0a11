"""The gate lines that .real, .tfc and .qc share: a name such as `t3`, then wires."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from revsat import limits
from revsat.circuit import Fredkin, Gate, Peres, QuantumGate, Toffoli, WrittenGate
from revsat.circuit.gates import POSITIVE
from revsat.errors import InputError
from revsat.formats.circuits.common.gate_names import built_in
from revsat.formats.circuits.common.refusals import UnknownGate, check_distinct, check_operands
from revsat.formats.files.source import brief

PERES = {"p": False, "p3": False, "pi": True, "pi3": True, "p+": True, "p+3": True}
"""Whether each name is the inverse gate."""

_QUANTUM = {"v": "sx", "v+": "sxdg", "h": "h", "y": "y", "z": "z", "s": "s", "s+": "sdg"}


class Wires:
    """Declared wires. `negation` spells a control that is active on 0, as `-{}` or `{}'`."""

    def __init__(self, names: Sequence[str], negation: str) -> None:
        if not 1 <= len(names) <= limits.WIRES:
            raise InputError(f"a circuit has 1 to {limits.WIRES:,} wires, not {len(names):,}")
        self.names = tuple(names)
        self._plain: dict[str, int] = {}
        for wire, name in enumerate(names):
            if self._plain.setdefault(name, wire) != wire:
                raise InputError(f"wire {brief(name)} is declared twice")
        self._negated = {negation.format(name): wire for wire, name in enumerate(names)}
        if clashes := self._plain.keys() & self._negated.keys():
            raise InputError(f"{brief(min(clashes))} is both a wire and a negated wire; rename it")

    def __len__(self) -> int:
        return len(self.names)

    def plain(self, words: Sequence[str]) -> tuple[int, ...]:
        wires, negative = self.signed(words)
        self.check_positive(wires, negative)
        return wires

    def signed(self, words: Sequence[str]) -> tuple[tuple[int, ...], frozenset[int]]:
        """The wires that the words name, and those of them that are negated."""
        try:
            return tuple(map(self._plain.__getitem__, words)), POSITIVE
        except KeyError:
            pass
        for word in words:
            if word not in self._plain and word not in self._negated:
                raise InputError(f"wire {brief(word)} is not declared")
        wires = tuple(self._plain[w] if w in self._plain else self._negated[w] for w in words)
        return wires, frozenset(self._negated[w] for w in words if w in self._negated)

    def check_positive(self, wires: Sequence[int], negative: frozenset[int]) -> None:
        if not negative.isdisjoint(wires):
            name = self.names[min(negative.intersection(wires))]
            raise InputError(f"only a control can be negated, and {brief(name)} is not one here")


def read_gate(name: str, operands: Sequence[str], declared: Wires) -> WrittenGate:
    kind, arity = _kind(name)
    targets = 2 if kind == "f" else 1
    if len(operands) != arity:
        check_operands(name, len(operands), arity or targets, or_more=not arity)
    if kind in PERES:
        control, middle, target = declared.plain(operands)
        return Peres(control, middle, target, PERES[kind])
    wires, negative = declared.signed(operands)
    if negative:
        declared.check_positive(wires[-targets:], negative)
    if kind == "f":
        return Fredkin(wires[:-2], (wires[-2], wires[-1]), negative)
    if kind == "t":
        return Toffoli(wires[:-1], wires[-1], negative)
    return quantum_gate(name, _QUANTUM[kind], wires, negative)


def quantum_gate(
    name: str,
    standard: str,
    wires: tuple[int, ...],
    negative: frozenset[int],
    angles: tuple[float, ...] = (),
) -> QuantumGate:
    """A standard gate on the last wire, under the file's name for it. The others are controls."""
    check_distinct(wires)
    gate = built_in(standard, 1, angles)
    assert isinstance(gate, QuantumGate)
    return replace(gate, name=name, targets=wires[-1:], controls=wires[:-1], negative=negative)


@lru_cache(maxsize=256)
def _kind(name: str) -> tuple[str, int | None]:
    """The gate's letter, and the number of its operands if the name fixes that."""
    lower = name.lower()
    if lower in PERES:
        return lower, 3
    if re.fullmatch(r"(t|f(?!1$))([1-9][0-9]{0,8})?", lower):
        return lower[0], int(lower[1:]) if lower[1:] else None
    if match := re.fullmatch(r"([vs]\+?|[hyz])([1-9][0-9]{0,8})?", lower):
        return match[1], int(match[2]) if match[2] else None
    raise UnknownGate(
        f"unknown gate {brief(name)}; the gates are t1, t2, ..., f2, f3, ..., p, pi, "
        f"{', '.join(_QUANTUM)}"
    )


def spelled(gate: Gate, names: Sequence[str], negation: str) -> tuple[str, Iterator[str]]:
    """The name and the operands of a Toffoli, Fredkin or (not inverted) Peres gate."""
    if isinstance(gate, Peres) and not gate.inverted:
        return "p", (names[wire] for wire in gate.wires)
    assert isinstance(gate, Toffoli | Fredkin)
    wires = gate.wires
    operands = (negation.format(names[w]) if w in gate.negative else names[w] for w in wires)
    return f"{'t' if isinstance(gate, Toffoli) else 'f'}{len(wires)}", operands
