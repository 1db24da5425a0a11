"""A wire's value as an XOR of cubes, in which what cancels is seen to cancel.

A probe would hide that AND(w, x) XOR x is just AND(not w, x). Engines can aim at a cube and see
its conflicts, and SAT has nothing to prove of a sum that comes out empty.
"""

from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

from revsat.logic.cubes import FALSE, TRUE
from revsat.logic.netlist import Netlist, Probes

Cube: TypeAlias = frozenset[int]

_ALWAYS: Cube = frozenset()
_LONGEST = 6  # cubes in a sum, past which it becomes one probe


@dataclass(slots=True)
class Sum:
    """It has the operators of a `Bit`. The `probes` are on top of the `netlist`."""

    netlist: Netlist
    probes: Probes
    cubes: tuple[Cube, ...] = ()

    def of(self, literal: int) -> "Sum":
        if literal == FALSE:
            return self._with()
        return self._with(frozenset([literal]) - {TRUE})

    def cube(self) -> Cube:
        """The same value as one cube, with a probe if need be."""
        if len(self.cubes) == 1:
            return self.cubes[0]
        return frozenset([reduce(self.probes.flip, self.cubes, FALSE)]) - {TRUE}

    def __invert__(self) -> "Sum":
        return self ^ self._with(_ALWAYS)

    def __and__(self, other: "Sum") -> "Sum":
        if not self.cubes or not other.cubes:
            return self._with()
        both = self.cube() | other.cube()
        impossible = FALSE in both or any(literal ^ 1 in both for literal in both)
        return self._with() if impossible else self._with(both)

    def __or__(self, other: "Sum") -> "Sum":
        return ~(~self & ~other)

    def __xor__(self, other: "Sum") -> "Sum":
        if not other.cubes:
            return self
        kept, waiting = list(self.cubes), list(other.cubes)
        while waiting:
            cube = waiting.pop()
            for rival in kept:
                if (simpler := self._merged(cube, rival)) is not None:
                    kept.remove(rival)
                    waiting += simpler
                    break
            else:
                kept.append(cube)
        total = self._with(*kept)
        return total if len(kept) <= _LONGEST else total & self._with(_ALWAYS)

    def _with(self, *cubes: Cube) -> "Sum":
        return Sum(self.netlist, self.probes, cubes)

    def _merged(self, a: Cube, b: Cube) -> list[Cube] | None:
        """A simpler form of a XOR b, if there is one."""
        apart = sorted(a ^ b)
        if not apart:
            return []
        if len(apart) == 1:
            return [a & b | {apart[0] ^ 1}]
        if len(apart) == 2 and apart[0] ^ 1 == apart[1]:
            return [a & b]
        if len(a) == len(b) == 1:  # a target before and after its gate differ by the controls
            (before, after), netlist = apart, self.netlist
            if after >> 1 < netlist.reversible and netlist.base[after >> 1] == before >> 1:
                active = frozenset(netlist.controls[after >> 1])
                return [active, _ALWAYS] if (before ^ after) & 1 else [active]
        return None
