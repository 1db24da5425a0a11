"""The matrices of the standard gates, under their names in OpenQASM and Qiskit.

Global phases are Qiskit's; they count once a gate is controlled.
"""

import cmath
from collections.abc import Callable, Mapping
from math import cos, pi, sin, sqrt

from revsat.circuit.written import Matrix
from revsat.quantum.matrices import FLIP, adjoint

_HALF = sqrt(0.5)
_Y: Matrix = ((0, -1j), (1j, 0))
_Z: Matrix = ((1, 0), (0, -1))
_SX: Matrix = ((0.5 + 0.5j, 0.5 - 0.5j), (0.5 - 0.5j, 0.5 + 0.5j))


def _turn(angle: float) -> complex:
    return cmath.rect(1, angle)


def _phase(angle: float) -> Matrix:
    return ((1, 0), (0, _turn(angle)))


def _u(theta: float, phi: float, lam: float, gamma: float = 0.0) -> Matrix:
    c, s = cos(theta / 2) * _turn(gamma), sin(theta / 2) * _turn(gamma)
    return ((c, -_turn(lam) * s), (_turn(phi) * s, _turn(phi) * _turn(lam) * c))


def _both(first: Matrix, second: Matrix) -> Matrix:
    """One matrix on the first wire, and one on the second."""
    return tuple(tuple(x * y for y in high for x in low) for high in second for low in first)


def _about(axis: Matrix) -> Callable[[float], Matrix]:
    def rotation(angle: float) -> Matrix:
        c, s = cos(angle / 2), -1j * sin(angle / 2)
        return tuple(
            tuple(c * (i == j) + s * entry for j, entry in enumerate(row))
            for i, row in enumerate(axis)
        )

    return rotation


def _identity_but(size: int, entries: Mapping[tuple[int, int], complex]) -> Matrix:
    """The identity in each row that has none of these entries."""
    rows = {row for row, _ in entries}
    return tuple(
        tuple(entries.get((i, j), int(i == j and i not in rows)) for j in range(size))
        for i in range(size)
    )


def _exchange(low: int, high: int, theta: float, beta: float) -> Matrix:
    """A rotation between two patterns of two wires."""
    c, s = cos(theta / 2), -1j * sin(theta / 2)
    across = {(low, high): s * _turn(-beta), (high, low): s * _turn(beta)}
    return _identity_but(4, {(low, low): c, (high, high): c, **across})


def _xx_yy_zz(xx: float, yy: float, zz: float) -> Matrix:
    even, odd = _exchange(0, 3, xx - yy, 0), _exchange(1, 2, xx + yy, 0)
    rows, phases = (even[0], odd[1], odd[2], even[3]), (-zz / 2, zz / 2, zz / 2, -zz / 2)
    return tuple(
        tuple(_turn(phase) * entry for entry in row)
        for row, phase in zip(rows, phases, strict=True)
    )


_ECR = ((0, 1, 0, 1j), (1, 0, -1j, 0), (0, 1j, 0, 1), (-1j, 0, 1, 0))

FIXED: dict[str, Matrix] = {
    "x": FLIP,
    "y": _Y,
    "z": _Z,
    "h": ((_HALF, _HALF), (_HALF, -_HALF)),
    "s": ((1, 0), (0, 1j)),
    "sdg": ((1, 0), (0, -1j)),
    "t": _phase(pi / 4),
    "tdg": _phase(-pi / 4),
    "sx": _SX,
    "sxdg": adjoint(_SX),
    "swap": _identity_but(4, {(1, 2): 1, (2, 1): 1}),
    "iswap": _identity_but(4, {(1, 2): 1j, (2, 1): 1j}),
    "dcx": _identity_but(4, {(1, 3): 1, (2, 1): 1, (3, 2): 1}),
    "ecr": tuple(tuple(_HALF * entry for entry in row) for row in _ECR),
    "rccx": _identity_but(8, {(3, 7): -1j, (7, 3): 1j, (5, 5): -1}),
    "rc3x": _identity_but(16, {(3, 3): 1j, (11, 11): -1j, (7, 15): 1, (15, 7): -1}),
}

ANGLED: dict[str, tuple[int, Callable[..., Matrix]]] = {
    "gphase": (1, lambda angle: ((_turn(angle),),)),
    "p": (1, _phase),
    "rx": (1, _about(FLIP)),
    "ry": (1, _about(_Y)),
    "rz": (1, _about(_Z)),
    "r": (2, lambda theta, phi: _u(theta, phi - pi / 2, pi / 2 - phi)),
    "u2": (2, lambda phi, lam: _u(pi / 2, phi, lam)),
    "u": (3, _u),
    "u4": (4, _u),
    "rxx": (1, _about(_both(FLIP, FLIP))),
    "ryy": (1, _about(_both(_Y, _Y))),
    "rzz": (1, _about(_both(_Z, _Z))),
    "rzx": (1, _about(_both(_Z, FLIP))),
    "rxxyyzz": (3, _xx_yy_zz),
    "xx_plus_yy": (2, lambda theta, beta: _exchange(1, 2, theta, beta)),
    "xx_minus_yy": (2, lambda theta, beta: _exchange(0, 3, theta, beta)),
}
"""The number of angles, and the matrix for them. `u4` is `u` with a global phase."""


def raised(matrix: Matrix, power: float) -> Matrix:
    """The principal power, which takes the eigenvalue -1 as a half turn forwards."""
    import numpy as np

    values, vectors = np.linalg.eig(np.array(matrix, complex))
    angles = np.where(abs(values + 1) < 1e-9, pi, np.angle(values))
    result = vectors * np.exp(1j * power * angles) @ np.linalg.inv(vectors)
    return tuple(map(tuple, result.tolist()))
