"""Brute force with real fault injection, which the engines and the checker are held against."""

from itertools import combinations, product

import revsat
from revsat.faults.injection import faulty_output
from revsat.faults.models.by_name import BUILT_IN

MODELS = list(BUILT_IN)
FLAGS = [
    {"hold_constants": held, "ignore_garbage": masked}
    for held, masked in product([False, True], repeat=2)
]


def flag_id(flags):
    return "+".join(name for name, value in flags.items() if value) or "free"


class Oracle:
    def __init__(self, circuit, model, hold_constants=False, ignore_garbage=False):
        choices = ["01" if c is None or not hold_constants else str(c) for c in circuit.constants]
        self.allowed = ["".join(bits) for bits in product(*choices)]
        seen = [w for w, garbage in enumerate(circuit.garbage) if not (garbage and ignore_garbage)]

        def response(faults, vector):
            output = faulty_output(circuit, faults, vector)
            return [output[wire] for wire in seen]

        good = {vector: response([], vector) for vector in self.allowed}
        self.tests = {
            fault.name: frozenset(v for v in self.allowed if response([fault], v) != good[v])
            for fault in revsat.list_faults(circuit, model, ignore_garbage=ignore_garbage)
        }
        self.untestable = {name for name, tests in self.tests.items() if not tests}

    def undetected(self, vectors):
        return {name for name, tests in self.tests.items() if tests and tests.isdisjoint(vectors)}

    def minimum(self):
        needs = {tests for tests in self.tests.values() if tests}
        return next(size for size in range(len(self.allowed) + 1) if _can_hit(needs, size))

    def smallest_subset(self, vectors):
        missed = self.undetected(vectors)
        sizes = range(len(vectors) + 1)
        subsets = (subset for size in sizes for subset in combinations(vectors, size))
        return next(len(subset) for subset in subsets if self.undetected(subset) == missed)


def _can_hit(needs, size):
    if not needs or not size:
        return not needs
    tried = set()
    for vector in sorted(min(needs, key=len)):
        if _can_hit({tests - tried for tests in needs if vector not in tests}, size - 1):
            return True
        tried.add(vector)
    return False
