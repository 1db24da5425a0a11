"""Binary decision diagrams (Bryant), which draw uniformly from a set however rare its members.

With the registers' bits interleaved, comparisons, sums, masks and small moduli all have diagrams
of linear size. Products do not, so the work is bounded.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from revsat.expressions.compiling import TooLarge
from revsat.logic.bits import Bits
from revsat.logic.cubes import FALSE, TRUE


class Diagrams:
    """A builder whose literals are diagrams over `wires`, the first at the root.

    Literal 2n is node n, and 2n+1 its negation. TooLarge is raised when `work` runs out.
    """

    def __init__(self, wires: Sequence[int], work: int) -> None:
        self.wires, self.work = list(wires), work
        self._nodes = [(len(wires), FALSE, FALSE)]  # level, if 0, if 1
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._results: dict[tuple[bool, int, int], int] = {}
        self.inputs = {wire: self._node(level, FALSE, TRUE) for level, wire in enumerate(wires)}

    def flip(self, base: int, controls: Iterable[int]) -> int:
        active = TRUE
        for literal in sorted(controls, key=lambda literal: -self._nodes[literal >> 1][0]):
            active = self._apply(False, active, literal)
        return self.xor(base, active)

    def xor(self, a: int, b: int) -> int:
        return self._apply(True, a, b)

    def any(self, literals: Iterable[int]) -> int:
        return self.flip(TRUE, [literal ^ 1 for literal in literals])

    def _node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        node = level, low & ~1, high ^ low & 1
        if node not in self._numbers:
            self._numbers[node] = len(self._nodes)
            self._nodes.append(node)
        return 2 * self._numbers[node] + (low & 1)

    def _known(self, xor: bool, a: int, b: int) -> int | None:
        a, b = min(a, b), max(a, b)
        if a >> 1 in (0, b >> 1):
            return a ^ b if xor else b if a in (TRUE, b) else FALSE
        return self._results.get((xor, a, b))

    def _apply(self, xor: bool, a: int, b: int) -> int:
        """XOR or AND, with a stack of its own, as diagrams are deeper than Python recurses."""
        waiting = [(a, b)]
        while (result := self._known(xor, a, b)) is None:
            self.work -= 1
            if self.work < 0:
                raise TooLarge
            pair = waiting[-1]
            level = min(self._nodes[literal >> 1][0] for literal in pair)
            lows, highs = zip(*(self._branches(literal, level) for literal in pair), strict=True)
            low, high = self._known(xor, *lows), self._known(xor, *highs)
            if low is None or high is None:
                waiting.append(lows if low is None else highs)
            else:
                self._results[xor, min(pair), max(pair)] = self._node(level, low, high)
                waiting.pop()
        return result

    def _branches(self, literal: int, level: int) -> tuple[int, int]:
        own, low, high = self._nodes[literal >> 1]
        return (low ^ literal & 1, high ^ literal & 1) if own == level else (literal, literal)

    def paths(self, root: int) -> "Paths":
        """The vectors for which a literal other than FALSE holds."""
        reached, waiting = {FALSE, TRUE}, [root]
        while waiting:
            if (literal := waiting.pop()) not in reached:
                reached.add(literal)
                waiting += self._branches(literal, self._nodes[literal >> 1][0])
        index = {literal: i for i, literal in enumerate(sorted(reached))}
        levels = [self._nodes[literal >> 1][0] for literal in index]
        branches = [self._branches(*pair) for pair in zip(index, levels, strict=True)]
        children = [(index[low], index[high]) for low, high in branches]
        return Paths(self.wires, levels, children, index[root])


class Paths:
    """One diagram. Node 0 is FALSE, node 1 is TRUE, and a node comes after its children."""

    def __init__(
        self, wires: list[int], levels: list[int], children: list[tuple[int, int]], root: int
    ) -> None:
        shares = [-math.inf, 0.0]  # the logarithm of the share of all vectors that each accepts
        chances = [0.5, 0.5]  # that a uniform member has a 1 at the node's wire
        for low, high in children[2:]:
            both = float(np.logaddexp2(shares[low], shares[high]))
            shares.append(both - 1)
            chances.append(2 ** (shares[high] - both))
        self._wires, self._root = wires, root
        self._levels, self._children, self._chances = map(np.array, (levels, children, chances))

    def fixed(self) -> dict[int, int]:
        """The wires that have the same bit in every member."""
        levels, children = self._levels, self._children
        nodes, bits = np.nonzero(children[2:] != FALSE)
        possible = np.zeros((len(self._wires), 2), bool)
        possible[levels[nodes + 2], bits] = True
        skips = np.zeros(len(self._wires) + 1, np.int64)  # where they start, less where they end
        np.add.at(skips, np.append(levels[nodes + 2] + 1, 0), 1)
        np.add.at(skips, levels[np.append(children[nodes + 2, bits], self._root)], -1)
        found = np.flatnonzero((skips.cumsum()[:-1] == 0) & ~possible.all(axis=1))
        return {self._wires[level]: int(possible[level, 1]) for level in found}

    def steer(self, vectors: Bits, rng: np.random.Generator | None) -> None:
        """Makes members of the vectors, in place.

        With `rng`, uniform vectors become uniform members. Without, a bit changes only if it must.
        """
        nodes = np.full(len(vectors), self._root)
        for level, wire in enumerate(self._wires):
            if len(rows := np.flatnonzero(self._levels[nodes] == level)):
                here = nodes[rows]
                bits = rng.random(len(rows)) < self._chances[here] if rng else vectors[rows, wire]
                bits = bits.astype(np.uint8)
                bits ^= self._children[here, bits] == FALSE
                vectors[rows, wire], nodes[rows] = bits, self._children[here, bits]
