"""Set cover and its relatives, as a model for HiGHS."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def covering_model(
    rows: NDArray[Any],
    demands: ArrayLike = 1,
    *,
    least: float = 0,
    most: float = np.inf,
    integral: bool = False,
    **options: object,
) -> Any:
    """Minimise the sum of x, with `rows @ x >= demands` and each x from `least` to `most`."""
    import highspy

    model, (height, count) = highspy.Highs(), rows.shape
    model.silent()
    for option, value in {"threads": 1, **options}.items():  # the portfolio shares out the cores
        model.setOptionValue(option, value)
    ones = np.ones(count)
    model.addCols(count, ones, least * ones, most * ones, 0, [], [], [])
    if integral:
        model.changeColsIntegrality(count, np.arange(count), ones.astype(np.uint8))
    owners, entries = rows.nonzero()
    bounds = np.full(height, demands, float), np.full(height, np.inf)
    starts, values = owners.searchsorted(np.arange(height)), rows[owners, entries].astype(float)
    model.addRows(height, *bounds, len(entries), starts, entries, values)
    return model
