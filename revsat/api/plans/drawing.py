"""The inputs that a plan allows, and tests drawn from them at random."""

from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np

from revsat import limits
from revsat.api import arguments
from revsat.circuit import AnyCircuit
from revsat.errors import InputError
from revsat.formats import Tests
from revsat.logic.bits import strings_of
from revsat.logic.inputs import FREE
from revsat.plan import Plan

if TYPE_CHECKING:
    from revsat.expressions import Assumptions

_DRAWN_BITS = 1 << 28  # vectors times wires; each is held as text, with its response


def assumptions_of(circuit: AnyCircuit, plan: Plan) -> "Assumptions":
    from revsat.expressions import Assumptions, Scope

    constants = circuit.constants if plan.hold_constants else [None] * circuit.width
    held = np.array([FREE if value is None else value for value in constants], np.int8)
    scope = Scope.of(circuit, plan.let.items(), plan.register.items())
    return Assumptions(scope, plan.assume, held)


def random_tests(circuit: AnyCircuit, plan: Plan, count: object, seed: object) -> Tests:
    """So many allowed vectors, uniform and independent, with one shot each."""
    most = min(limits.VECTORS, _DRAWN_BITS // circuit.width)
    if not isinstance(count, Integral) or isinstance(count, bool) or not 1 <= int(count) <= most:
        raise InputError(f"--random takes a whole number from 1 to {most:,}, not {count!r:.80}")
    rng, wanted = np.random.default_rng(arguments.whole_seed(seed)), int(count)
    vectors = tuple(strings_of(assumptions_of(circuit, plan).uniform(wanted, rng)))
    if len(vectors) < wanted:
        raise InputError(
            "--random cannot draw uniformly from the allowed inputs, as they are too rare; "
            "assume something simpler, or give the vectors in a file"
        )
    return Tests(vectors, (None,) * wanted, (), "", (1,) * wanted)
