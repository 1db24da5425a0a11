"""The claim that so many shots of each vector catch every testable fault with some confidence.

Chances of escape are compared, since a confidence near 1 has lost their digits. They are multiplied
to 100 digits and rounded up, so a tie is exact, and no number of tosses of a coin is certain.
"""

import math
from collections.abc import Sequence
from decimal import MIN_EMIN, ROUND_CEILING, Context, Decimal, localcontext

import numpy as np

from revsat.certificates.verifier.document import Certificate, Sampling
from revsat.certificates.verifier.simulation import Run, lanes_of
from revsat.certificates.verifier.subject import Refuted, Subject
from revsat.circuit.vectors import sliced

_UPWARDS = Context(prec=100, rounding=ROUND_CEILING, Emin=MIN_EMIN)
_COUNTED = 10**15  # shots with one chance; more could only underflow


def check_shots(subject: Subject, certificate: Certificate, sampling: Sampling) -> float:
    """The confidence established. It takes the vectors to be complete, so check that first.

    The first releases wrote the double nearest to the true confidence. That is read as the double
    below it, if the two stand for the same chance of escape to nine digits.
    """
    claimed = sampling.confidence
    escape, gate = _likeliest_escape(subject, certificate.vectors, sampling.shots)
    least = _confidence(escape)
    nearest = claimed == 1 - float(escape) and math.isclose(1 - claimed, 1 - least, rel_tol=1e-9)
    if least < claimed and not nearest:
        raise Refuted(
            f"its shots catch the loss of quantum gate {gate + 1} with a chance of {least!r}, "
            f"which is below {claimed!r}"
        )
    return min(least, claimed)


def confidence(subject: Subject, vectors: Sequence[str], shots: Sequence[int]) -> float:
    """The least chance to catch a lost gate that these vectors can show, rounded down."""
    return _confidence(_likeliest_escape(subject, vectors, shots)[0])


def _confidence(escape: Decimal) -> float:
    nearest = float(_UPWARDS.subtract(1, escape))
    enough = escape <= _UPWARDS.subtract(1, Decimal(nearest))
    return nearest if enough else math.nextafter(nearest, 0)


def _likeliest_escape(
    subject: Subject, vectors: Sequence[str], shots: Sequence[int]
) -> tuple[Decimal, int]:
    """Among the lost gates that these vectors can show: that chance, and the gate."""
    circuit, count, repeats = subject.circuit, len(vectors), np.array(shots, object)
    run = Run(circuit, sliced(vectors, circuit.width), 0, len(circuit.gates))
    escapes: dict[tuple[int, ...], tuple[Decimal, int]] = {}
    for gate, (start, guards, pins, table) in enumerate(subject.losses):
        active = (1 << count) - 1
        for wire, bit in guards.items():
            active &= run.value(start, wire) if bit else ~run.value(start, wire)
        values = [run.value(start, wire) & active for wire in pins]
        if (key := (id(table), active, *values)) not in escapes:
            patterns = sum(lanes_of(x, count).astype(int) << pin for pin, x in enumerate(values))
            chances = table[patterns] * lanes_of(active, count)
            with localcontext(_UPWARDS):
                factors = [
                    (1 - Decimal(chance)) ** min(repeats[chances == chance].sum(), _COUNTED)
                    for chance in np.unique(chances[chances > 0]).tolist()
                ]
                escapes[key] = math.prod(factors, start=Decimal(bool(factors))), gate
    return max(escapes.values(), key=lambda each: each[0], default=(Decimal(0), 0))
