"""The test set as it passes through the circuit, with don't-cares on wires not yet needed.

A *pattern* is what a vector holds on a sub-circuit's wires, the first wire in its lowest bit.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import networkx
import numpy as np

from revsat import limits
from revsat.circuit import Gate
from revsat.errors import InputError
from revsat.logic.bits import Indices, strings_of


class Demand(NamedTuple):
    """A pattern with don't-cares: only the bits of `known` are set, and they are `value`."""

    known: int
    value: int

    def fits(self, patterns: Indices) -> Indices:
        """The places of the patterns that agree with it."""
        return np.flatnonzero(patterns & self.known == self.value)


Seen: TypeAlias = dict[Demand, list[int]]
"""The vectors, by what they demand of a sub-circuit."""


class PartialSet:
    """A row for each wire and a column for each vector. A don't-care is held as 0."""

    def __init__(self, width: int) -> None:
        self.values = np.zeros((width, 0), bool)
        self.known = np.zeros((width, 0), bool)

    def seen_on(self, wires: Sequence[int]) -> Seen:
        weights = 1 << np.arange(len(wires))
        known, values = (weights @ bits[list(wires)] for bits in (self.known, self.values))
        seen = defaultdict(list)
        for vector, demand in enumerate(map(Demand, known.tolist(), values.tolist())):
            seen[demand].append(vector)
        return seen

    def merge(self, wires: Sequence[int], patterns: Indices) -> None:
        """Gives each pattern to a vector of its own: one that it fits, or else a new one."""
        owners = np.full(len(patterns), -1)
        for vector, place in _matching(self.seen_on(wires), patterns):
            owners[place] = vector
        if new := int(np.count_nonzero(owners < 0)):
            owners[owners < 0] = self._added(new)
        for bit, wire in enumerate(wires):
            self.values[wire, owners] = patterns >> bit & 1
            self.known[wire, owners] = True

    def apply(self, gates: Sequence[Gate]) -> None:
        """Takes the vectors past the gates, with the don't-cares at their inputs set to 0."""
        state = {wire: self.values[wire].copy() for gate in gates for wire in gate.wires}
        for gate in gates:
            gate.apply(state)
        for wire, row in state.items():
            self.values[wire], self.known[wire] = row, True

    def filled(self) -> list[str]:
        return strings_of(self.values.T.astype(np.uint8))

    def _added(self, count: int) -> Indices:
        """The columns of so many new vectors, which are all don't-cares."""
        width, size = self.values.shape
        if width * (size + count) > limits.CONSTRUCTED_BITS:
            raise InputError(
                f"decomposition takes at least {size + count:,} vectors of {width:,} wires here, "
                f"over the limit of {limits.CONSTRUCTED_BITS:,} bits; use the method auto"
            )
        self.values = np.pad(self.values, ((0, 0), (0, count)))
        self.known = np.pad(self.known, ((0, 0), (0, count)))
        return size + np.arange(count)


def _matching(seen: Seen, patterns: Indices) -> Iterator[tuple[int, int]]:
    """A maximum bipartite matching, as pairs of a vector and the place of a pattern that it fits.

    Two vectors may fit one pattern, and a pattern may fit none, so the first fit will not do.
    It is found as a flow, in which equal demands share a node: a wide gate has thousands of them.
    """
    source, sink = -1, -2  # the hash of a string, and so the flow, would vary from run to run
    graph: networkx.DiGraph[int | Demand] = networkx.DiGraph()
    graph.add_nodes_from([source, sink])
    graph.add_edges_from(((place, sink) for place in range(len(patterns))), capacity=1)
    for demand, vectors in seen.items():
        if places := demand.fits(patterns).tolist():
            graph.add_edge(source, demand, capacity=len(vectors))
            graph.add_edges_from(((demand, place) for place in places), capacity=1)
    _, flow = networkx.maximum_flow(graph, source, sink)
    for demand, vectors in seen.items():
        taken = (place for place, units in flow.get(demand, {}).items() if units)
        yield from zip(vectors, taken, strict=False)
