"""The condition of each fault, on a netlist of the wires and of the outcomes still read."""

from collections.abc import Sequence

import numpy as np

from revsat import kernels
from revsat.circuit.measured import MeasuredCircuit
from revsat.expressions import Assumptions
from revsat.logic.bits import Bits, Words, integers_of, packed, words_of
from revsat.logic.cubes import TRUE, Cubes
from revsat.logic.netlist import Netlist
from revsat.measured.compiling import compiled
from revsat.measured.faults import Faults, needs_pins
from revsat.measured.outcomes import split

_COMPILED_FROM = 60_000  # signals; below this, loading numba costs more than it saves


class Excitations:
    """Fault i is excited with `chances[i]` where `cubes[i]` holds, and never elsewhere.

    The literal `allowed` holds where the assumptions do. A window of a circuit has `unknown_bits`;
    and with `handing_on`, the literal `kept` holds where its outputs obey the assumptions too.
    """

    def __init__(
        self,
        circuit: MeasuredCircuit,
        models: Sequence[str],
        assumptions: Assumptions,
        unknown_bits: bool = False,
        handing_on: bool = False,
    ) -> None:
        self.circuit, self.assumptions = circuit, assumptions
        built = compiled(circuit, needs_pins(models), unknown_bits)
        self.faults = Faults(circuit, models)
        cubes = self.faults.cubes(built)
        allowed = assumptions.literal(built.merger, built.inputs)
        kept = assumptions.literal(built.merger, built.outputs) if handing_on else TRUE
        netlist, held, self.rests = built.merger.netlist(), built.held, built.rests
        del built  # the merger's tables are most of the memory
        parts = split(netlist, circuit.width, cubes)
        self.chances, self.mixed = parts.chances, parts.mixed
        wanted = np.append(np.arange(circuit.width + 1), [allowed >> 1, kept >> 1])
        cone = netlist.cone(np.append(wanted, parts.cubes.literals >> 1))
        self.netlist, renamed = netlist.only(cone, netlist.width + 1)
        self.cubes, self.drawn = parts.cubes.renamed(renamed), parts.drawn[cone]
        self.allowed, self.kept = Cubes.of([[allowed, kept]]).renamed(renamed)[0]
        self.held = held[cone[1 : self.netlist.width + 1] - 1]


def simulated(netlist: Netlist, vectors: Bits) -> Words:
    """A row for each signal, with a lane for each vector."""
    inputs = packed(vectors.T)
    if len(netlist) < _COMPILED_FROM:
        return words_of(netlist.simulate(integers_of(inputs), len(vectors)), len(vectors))
    logic, rows = kernels.simulate.logic_of(netlist), kernels.simd.aligned_rows(len(netlist))
    parts = []
    for first in range(0, inputs.shape[1], kernels.simd.WORDS):
        some = inputs[:, first : first + kernels.simd.WORDS]
        rows[1 : netlist.width + 1, : some.shape[1]] = some
        kernels.simulate.forwards(logic, rows, netlist.width + 1, len(rows))
        parts.append(rows[:, : some.shape[1]].copy())
    return parts[0] if len(parts) == 1 else np.hstack(parts)
