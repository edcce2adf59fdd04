"""Tell valid readings from missing or impossible ones."""

import numpy as np

from mechanics._jit import jit
from mechanics.arrays import Floats

# In MPa. No steel in a bridge, prestressing strand included, carries more.
IMPOSSIBLE_STRESS = 2000.0


@jit
def is_missing(reading: float) -> bool:
    """Whether `reading` is NaN, or a number that loggers write in place of a measurement."""
    size = abs(reading)
    if size < 6999.0:
        return False
    return not size < np.inf or size in (6999.0, 7999.0, 9999.0, 99999.0, 999999.0, 1000000.0)


@jit
def screen(readings: Floats, scale: float, zero: float, limit: float) -> Floats:
    """Scale readings to `scale` × (reading − `zero`). Missing ones, or over ±`limit`, give NaN."""
    values = np.empty(len(readings))
    for index in range(len(readings)):
        value = scale * (readings[index] - zero)
        values[index] = np.nan if is_missing(readings[index]) or abs(value) > limit else value
    return values
