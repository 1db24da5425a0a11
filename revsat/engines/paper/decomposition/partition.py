"""A circuit as a series of sub-circuits, each small enough for an exact ILP."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from revsat.circuit import Circuit, Gate

# The paper limits only the wires, so a narrow circuit stays whole, and its ILP takes time
# exponential in its length. That is why it has no result for cell faults on 8 wires. So many
# rows are 32 Toffoli gates under the stuck-at model, and 8 under the cell model.
_MOST_ROWS = 64


class Part(NamedTuple):
    """Consecutive gates and the wires that they touch, or bare wires."""

    wires: Sequence[int]
    gates: Sequence[Gate] = ()
    tested: bool = True


def partition(circuit: Circuit, model: str, max_wires: int) -> Iterator[Part]:
    """Parts in the circuit's order, whose faults together are all of the circuit's.

    A gate wider than `max_wires` stands alone. Its stuck-at faults are those of the bare wires
    before it, which can be tested a few at a time. So are those of the outputs, where the paper
    overlooks the wires that no gate touches.
    """
    for part in _runs(circuit.gates, model, max_wires):
        if model == "stuck-at" and len(part.wires) > max_wires:
            yield from _bare(part.wires, max_wires)
            yield part._replace(tested=False)
        else:
            yield part
    if model == "stuck-at":
        yield from _bare(range(circuit.width), max_wires)


def _runs(gates: Sequence[Gate], model: str, max_wires: int) -> Iterator[Part]:
    wires: set[int] = set()
    run: list[Gate] = []
    rows = 0
    for gate in gates:
        added = 1 << len(gate.wires) if model == "cell" else 2
        if run and (len(wires.union(gate.wires)) > max_wires or rows + added > _MOST_ROWS):
            yield Part(sorted(wires), run)
            wires, run, rows = set(), [], 0
        rows += added
        wires.update(gate.wires)
        run.append(gate)
    if run:
        yield Part(sorted(wires), run)


def _bare(wires: Sequence[int], max_wires: int) -> Iterator[Part]:
    return (Part(wires[first : first + max_wires]) for first in range(0, len(wires), max_wires))
