"""Hard faults of a long circuit, decided in the one step of it that holds them.

A window lies between two rests, where every ancilla is clean. It is taken as a circuit of its own,
on any inputs. A fault that none excites there is untestable; and a state that excites one is
pulled back to an input of the whole. So SAT sees one adder, and not the multiplier.

Modular arithmetic keeps its registers below p from step to step. To find vectors, the assumptions
are simply taken to hold in every window. A proof may use them only as far as SAT has shown that
each window hands them on to the next.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from revsat.circuit.measured import MeasuredCircuit
from revsat.expressions import Assumptions
from revsat.logic.bits import Bits, Indices
from revsat.measured.backwards import pulled_back
from revsat.measured.deciding import Search
from revsat.measured.excitations import Excitations

_SHORTEST = 200  # instructions of a window
_REMEMBERED = 64  # states that served earlier windows, and are tried first
_HANDING_ON = 10  # times the conflicts of a fault


@dataclass(frozen=True, eq=False)
class _Window:
    """A range of positions, with its `faults`. They lie at so many `sites`: gates, and outputs."""

    start: int
    stop: int
    sites: int
    faults: Indices

    def circuit(self, whole: MeasuredCircuit) -> MeasuredCircuit:
        own = slice(self.start, self.stop)
        used, order = np.unique(whole.order[own], return_inverse=True)
        return replace(
            whole,
            distinct=tuple(whole.distinct[index] for index in used.tolist()),
            order=order.astype(np.int32),
            lines=whole.lines[own],
            routine_of=whole.routine_of[own],
        )


class Windows:
    """A circuit that does not fall into several has none."""

    def __init__(self, search: Search) -> None:
        self._search, whole = search, search.excitations
        circuit, ends = whole.circuit, [*whole.rests, len(whole.circuit.order)]
        # Of rests that lie close together the last, for gates after an HMR still end its routine.
        cuts = [0, *(a for a, b in pairwise(ends) if min(a, b - a) >= _SHORTEST), ends[-1]]
        gates = [*circuit.gates.searchsorted(cuts[:-1]).tolist(), len(circuit.gates) + 1]
        several = 2 * np.diff(cuts).max() <= ends[-1]
        self._windows = [
            _Window(start, stop, last - first, whole.faults.between(first, last))
            for (start, stop), (first, last) in zip(pairwise(cuts), pairwise(gates), strict=True)
            if several
        ]
        self._states: dict[int, Bits] = {}
        self._recent = search.vectors[:0]

    def __len__(self) -> int:
        return len(self._windows)

    def find(self, conflicts: int) -> None:
        """The windows with most open faults go first."""
        search, assumptions = self._search, self._search.excitations.assumptions
        is_open = self._open()
        for window in sorted(self._windows, key=lambda window: -is_open[window.faults].sum()):
            if search.busy and is_open[window.faults].any():
                self._solved(window, is_open, assumptions, conflicts, proving=False)
        self._pull_back()

    def prove(self, conflicts: int) -> None:
        """With assumptions: from the first window on, so that each may rely on the one before."""
        search, assumptions = self._search, self._search.excitations.assumptions
        is_open = self._open()
        for window in self._windows if assumptions else ():
            if search.busy and (assumptions or is_open[window.faults].any()):
                inside = self._solved(window, is_open, assumptions, conflicts, proving=True)
                broken = [inside.excitations.allowed, inside.excitations.kept ^ 1]
                if inside.possible(broken, _HANDING_ON * conflicts) is not False:
                    assumptions = Assumptions(assumptions.scope, (), assumptions.held)
        self._pull_back()

    def _open(self) -> NDArray[np.bool_]:
        is_open = np.zeros(self._search.excitations.faults.count, bool)
        is_open[self._search.open] = True
        return is_open

    def _solved(
        self,
        window: _Window,
        is_open: NDArray[np.bool_],
        assumptions: Assumptions,
        conflicts: int,
        proving: bool,
    ) -> Search:
        """The search inside a window. Only if `proving` are the assumptions known to hold there."""
        search, whole = self._search, self._search.excitations
        given = window.circuit(whole.circuit), whole.faults.models, assumptions
        excitations = Excitations(*given, unknown_bits=True, handing_on=proving)
        own = excitations.faults.between(0, window.sites)
        inside = Search(excitations, own[is_open[window.faults]], search.rng, search.late)
        inside.offer(self._recent)
        inside.by_sat(conflicts)
        if len(inside.vectors):
            self._states[window.start] = inside.vectors
            self._recent = np.concatenate([inside.vectors, self._recent[:_REMEMBERED]])
        never = inside.untestable.tolist()
        if not proving:
            never = [f for f in never if inside.possible(excitations.cubes[f], conflicts) is False]
        search.excuse(window.faults[np.isin(own, never)])
        return inside

    def _pull_back(self) -> None:
        if self._states:
            self._search.offer(pulled_back(self._search.excitations.circuit, self._states))
            self._states.clear()
