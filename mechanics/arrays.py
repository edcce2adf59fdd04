"""Array types, and the check that a caller's numbers are finite."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def finite(values: ArrayLike, name: str) -> Floats:
    """Convert `values` to floats. Raises ValueError, naming `name`, at a NaN or an infinity."""
    array = np.asarray(values, dtype=np.float64)
    if not np.isfinite(array).all():
        position = int(np.flatnonzero(~np.isfinite(array))[0])
        raise ValueError(f"{name} must be finite, but item {position} is {array.flat[position]}")
    return array
