"""The gates between two faults that bear on whether the faults differ."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from revsat.circuit import Circuit


class Between:
    def __init__(self, circuit: Circuit) -> None:
        self._gates = circuit.gates
        self._on_wire: list[list[int]] = [[] for _ in circuit.wires]
        for index, gate in enumerate(circuit.gates):
            for wire in gate.wires:
                self._on_wire[wire].append(index)

    def leading_to(self, wires: Iterable[int], start: int, stop: int) -> Iterator[int]:
        """The gates in a range that these wires come from, the last first.

        The others could as well run after the range, where they would keep any difference.
        """
        waiting: list[int] = []
        while True:
            for own in map(self._on_wire.__getitem__, wires):
                if (rank := bisect_left(own, stop)) and own[rank - 1] >= start:
                    heappush(waiting, -own[rank - 1])
            while waiting and -waiting[0] == stop:
                heappop(waiting)
            if not waiting:
                return
            stop = -heappop(waiting)
            wires = self._gates[stop].wires
            yield stop
