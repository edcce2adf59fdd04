"""Synthetic acceleration with known modes, for the reference cases and the demo."""

import numpy as np
from scipy import signal

from mechanics.arrays import Floats


def ambient(
    frequency: float, damping: float, rate: float, seconds: float, rng: np.random.Generator
) -> Floats:
    """Simulate one mode's response to white noise, with a standard deviation of 1."""
    pole = 2 * np.pi * frequency * complex(-damping, np.sqrt(1 - damping**2))
    forcing = rng.standard_normal(round(rate * seconds))
    response = signal.lfilter([1.0], [1.0, -np.exp(pole / rate)], forcing).real
    return response / response.std()
