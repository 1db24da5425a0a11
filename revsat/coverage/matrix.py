"""Which of some vectors detect which faults, as a matrix for products. Equal rows are merged."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revsat.coverage.classes import Classes
from revsat.logic.bits import Bits, Indices, Words, transposed, unpacked
from revsat.logic.trace import Trace

Numbers: TypeAlias = NDArray[np.floating[Any]]
Simulator: TypeAlias = Callable[[Indices, Trace], Words]

CELLS = 1 << 26  # rows times columns, at five bytes each while they are multiplied
_EXACT = 1 << 22  # whole numbers up to four times this are exact in single precision


@dataclass(frozen=True)
class Matrix:
    """Row i stands for `weights[i]` faults, and column j for `vectors[j]`. No row is empty."""

    cells: Bits
    weights: Numbers
    vectors: list[str]

    def detected(self, columns: Sequence[int]) -> int:
        return int(self.weights[self.cells[:, columns].any(axis=1)].sum())


def tabulated(
    detections: Simulator, classes: Classes, trace: Trace
) -> Generator[None, None, Matrix | None]:
    """The matrix of a trace's vectors, or None if it is too large. It yields between slices."""
    weights: dict[bytes, int] = {}
    for some in classes.parts(trace):
        rows = detections(some.faults, trace)
        keys = np.ascontiguousarray(rows).view(f"V{8 * trace.row}").ravel().tolist()
        for key, weight in zip(keys, some.weights.tolist(), strict=True):
            weights[key] = weights.get(key, 0) + weight
        if len(weights) * trace.lanes > CELLS:
            return None
        yield
    weights.pop(bytes(8 * trace.row), None)
    rows = np.frombuffer(b"".join(weights), np.uint64).reshape(len(weights), trace.row)
    columns = transposed(rows, trace.lanes)
    firsts = {column.tobytes(): lane for lane, column in reversed(list(enumerate(columns)))}
    lanes = sorted(firsts.values())
    kind = np.float32 if sum(weights.values()) <= _EXACT else np.float64
    return Matrix(
        unpacked(rows, trace.lanes).take(lanes, axis=1),
        np.array(list(weights.values()), kind),
        [trace.vectors[lane] for lane in lanes],
    )
