"""The inputs that a plan allows, and tests drawn from them at random."""

from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from revsat import limits
from revsat.api.plans import arguments
from revsat.circuit import AnyCircuit
from revsat.errors import InputError
from revsat.formats import Tests
from revsat.logic.bits import strings_of
from revsat.logic.inputs import FREE
from revsat.plan import Plan

if TYPE_CHECKING:
    from revsat.expressions import Assumptions

T = TypeVar("T")

_DRAWN_BITS = 1 << 28  # vectors times wires; each is held as text, with its response


def assumptions_of(circuit: AnyCircuit, plan: Plan) -> "Assumptions":
    from revsat.expressions import Assumptions, Scope

    constants = circuit.constants if plan.hold_constants else [None] * circuit.width
    held = np.array([FREE if value is None else value for value in constants], np.int8)
    scope = Scope.of(circuit, plan.let.items(), plan.register.items())
    return Assumptions(scope, plan.assume, held)


@dataclass(frozen=True)
class RandomTests:
    """So many allowed vectors, uniform and independent, with one shot each."""

    random: int
    seed: int

    def drawn(self, circuit: AnyCircuit, plan: Plan) -> Tests:
        count, most = self.random, min(limits.VECTORS, _DRAWN_BITS // circuit.width)
        if count > most:
            raise InputError(f"--random may be at most {most:,} for this circuit", circuit.name)
        rng = np.random.default_rng(self.seed)
        vectors = tuple(strings_of(assumptions_of(circuit, plan).uniform(count, rng)))
        if len(vectors) < count:
            raise InputError(
                "--random cannot draw uniformly from the allowed inputs, as they are too rare; "
                "assume something simpler, or give the vectors in a file"
            )
        return Tests(vectors, (None,) * count, (), "", (1,) * count)


def chosen_tests(given: T | None, random: object, seed: object) -> T | RandomTests:
    """The caller's own, or else random ones."""
    if (given is None) == (random is None):
        tests = "a test file (in Python, result.vectors or read_tests(...))"
        raise InputError(f"give either {tests} or --random N")
    if given is not None:
        return given
    if not isinstance(random, Integral) or isinstance(random, bool) or int(random) < 1:
        raise InputError(f"--random takes a whole number from 1 up, not {random!r:.80}")
    return RandomTests(int(random), arguments.whole_seed(seed))
