"""Samples of standard normal variables."""

import numpy as np
from scipy import special

from mechanics.arrays import Floats


def hypercube(rng: np.random.Generator, dimensions: int, size: int) -> Floats:
    """A Latin hypercube sample, as [variable, sample]."""
    strata = rng.permuted(np.tile(np.arange(size), (dimensions, 1)), axis=1)
    return special.ndtri(np.clip((strata + rng.random(strata.shape)) / size, 1e-15, 1 - 1e-15))


def mixture(
    rng: np.random.Generator, centres: Floats, each: int, spread: float = 1.0
) -> tuple[Floats, Floats]:
    """Draw `each` importance samples around each row of `centres`, with their weights.

    The weights use the density of the whole mixture, so a poor centre costs time but no bias.
    """
    dimensions = centres.shape[1]
    points = np.hstack([c[:, None] + spread * hypercube(rng, dimensions, each) for c in centres])
    distances = (((points[None] - centres[:, :, None]) / spread) ** 2).sum(axis=1)
    densities = np.exp(((points**2).sum(axis=0) - distances) / 2) / spread**dimensions
    return points, 1 / (each * densities.sum(axis=0))
