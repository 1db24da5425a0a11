"""Small matrices in plain Python, and the bases in which a wire can hold a bit.

A *basis* is a 2x2 unitary whose column b is the state that stands for bit b. A wire in the PLAIN
basis holds an ordinary bit. After an H gate it still holds that bit, in the HADAMARD basis.
"""

from math import hypot

from revsat.circuit import WrittenGate
from revsat.circuit.written import Matrix, QuantumGate

# An amplitude below this is rounding: exporters print ten digits or more, and single precision
# has seven. In rx(3.14) it is 0.0008.
ROUNDING = 1e-6

# All that a circuit may lose to rounding, lest a million tiny turns pass for none.
DRIFT = 1e-3

PLAIN: Matrix = ((1, 0), (0, 1))
FLIP: Matrix = ((0, 1), (1, 0))


class TooWide(Exception):
    """A block would outgrow the limits."""


def product(a: Matrix, b: Matrix) -> Matrix:
    """Of two 2x2 matrices."""
    (p, q), (r, s) = b
    return tuple((x * p + y * r, x * q + y * s) for x, y in a)


def adjoint(matrix: Matrix) -> Matrix:
    return tuple(tuple(x.conjugate() for x in row) for row in zip(*matrix, strict=True))


def stray(matrix: Matrix) -> float:
    """How far a 2x2 unitary is from keeping bits, or from flipping them, whatever the phases."""
    return min(abs(matrix[0][0]), abs(matrix[1][0]))


def flips(matrix: Matrix) -> bool:
    return abs(matrix[1][0]) > abs(matrix[0][0])


def basis(zero: complex, one: complex) -> Matrix:
    """The basis in which this state stands for bit 0, or PLAIN itself if the state is a bit.

    Phases are taken out and digits rounded, so that equal bases are equal matrices.
    """
    length = hypot(abs(zero), abs(one))
    if min(abs(zero), abs(one)) <= ROUNDING * length:
        return PLAIN
    a, b = round(abs(zero) / length, 14), one * abs(zero) / zero / length
    b = complex(round(b.real, 14), round(b.imag, 14))
    return ((a, abs(b)), (b, -a * b / abs(b)))


HADAMARD = basis(1, 1)


def as_matrices(gate: WrittenGate) -> list[QuantumGate]:
    """Any gate, as gates that have a matrix."""
    if isinstance(gate, QuantumGate):
        return [gate]
    return [QuantumGate("x", FLIP, (p.target,), p.controls, p.negative) for p in gate.toffolis()]
