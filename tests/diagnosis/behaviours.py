"""What every fault does under every allowed vector, by real injection."""

from itertools import product

import revsat
from revsat.faults import effects
from revsat.faults.injection import faulty_output
from revsat.faults.models.by_name import BUILT_IN


def inversions(circuit):
    for position, wire in product(range(len(circuit.gates) + 1), range(circuit.width)):

        def effect(state, wire=wire):
            state[wire] = ~state[wire]

        yield revsat.Fault(f"wire {wire} inverted at {position}", position, position, effect)


MODELS = {name: [name] for name in BUILT_IN} | {
    "several": ["missing-gate", "cell", "stuck-at", "missing-run"],
    "own": [revsat.Model("inversion", inversions)],
}


def faults_of(circuit, model):
    """A cell fault comes once for each wrong answer."""
    if model != "cell":
        return revsat.list_faults(circuit, model)
    return [
        effects.cell(circuit, index, pattern, flips)
        for index, gate in enumerate(circuit.gates)
        for pattern in range(1 << len(gate.wires))
        for flips in range(1, 1 << len(gate.wires))
    ]


def blanked(bits, hidden):
    return "".join("X" if x else bit for bit, x in zip(bits, hidden, strict=True))


class Behaviours:
    """`tables` has each fault's response to each allowed vector, and `good` that of no fault."""

    def __init__(self, circuit, models, hold_constants=False, ignore_garbage=False):
        bits = ["01" if c is None or not hold_constants else str(c) for c in circuit.constants]
        self.allowed = ["".join(vector) for vector in product(*bits)]
        self.circuit, self.hidden = circuit, [ignore_garbage and g for g in circuit.garbage]
        faults = [fault for model in models for fault in faults_of(circuit, model)]
        self.tables, self.good = {f.name: self.table([f]) for f in faults}, self.table([])

    def table(self, faults):
        return {
            v: blanked(faulty_output(self.circuit, faults, v), self.hidden) for v in self.allowed
        }

    def diagnosed(self, name):
        """With every output observed, diagnose leaves a cell's answer out of the name."""
        return name if any(self.hidden) else name.partition(" gives ")[0]
