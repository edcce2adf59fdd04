"""The start and the rate of corrosion in reinforcement (Junges 2017, appendix A).

Cover and diameters are in mm, time in years, corrosion rates in µA/cm², humidity is a fraction.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from mechanics.arrays import Floats

_CEMENT_DENSITY = 3.15  # relative to water
_CO2_KG_PER_MOL = 0.044
_LONGEST = 1000.0  # a start later than this is never

# Deviations of the logarithm: the start by carbonation (table 25), and the model error, threshold
# and surface concentration of chlorides (table 17).
_CARBONATION_SCATTER = 0.317
_MODEL_SCATTER = 0.1
_CHLORIDE_RATIO_SCATTER = math.hypot(0.1, 0.385)
RATE_VARIATION = 0.26 / 6.28  # table 25


@dataclass(frozen=True)
class Exposure:
    """The cover, concrete mix and climate. With no surface chloride, only carbonation acts."""

    cover: float
    water_cement: float
    cement: float  # kg/m³
    temperature: float  # °C
    humidity: float
    rainy_days: float = 0.0  # a year, with more than 2.5 mm
    driving_rain: float = 0.0  # probability that rain reaches the face
    hydration: float = 0.8
    surface_chloride: float = 0.0  # kg/m³
    chloride_threshold: float = 1.35  # kg/m³
    chloride_diffusion: float = 63.0  # mm²/year

    def __post_init__(self) -> None:
        if not 0 < self.humidity <= 1:
            raise ValueError(f"humidity is a fraction from 0 to 1, not {self.humidity}")
        positive = (self.cover, self.water_cement, self.cement, self.chloride_diffusion)
        if not all(value > 0 for value in positive):
            raise ValueError("cover, water/cement ratio, cement and diffusion must be above 0")


def chloride_start(cover: float, diffusion: float, threshold: float, surface: float) -> float:
    """Compute the age in years at which chlorides start corrosion, or infinity if never.

    Parameters
    ----------
    cover : float
        Concrete cover, in mm.
    diffusion : float
        Diffusion coefficient of chlorides, in mm²/year.
    threshold, surface : float
        Concentration that starts corrosion, and that at the surface, in kg/m³.

    References
    ----------
    Junges (2017), eq. 4.17.
    """
    if surface <= threshold:
        return math.inf
    inverse_erf = -NormalDist().inv_cdf(threshold / surface / 2) / math.sqrt(2)
    return cover**2 / (4 * diffusion * inverse_erf**2)


def carbonation_depth(exposure: Exposure, age: float, built: float) -> float:
    """Compute the depth of the carbonation front, in mm.

    Eq. A.7 gives mol/m³ and eq. A.10 kg/m³, so the first is converted here.

    Parameters
    ----------
    exposure : Exposure
        The concrete mix and the climate.
    age : float
        Age of the concrete, in years.
    built : float
        Year in which it was cast, which sets the CO₂ in the air.

    References
    ----------
    Junges (2017), eqs. A.4 to A.11.
    """
    ratio = exposure.water_cement
    porosity = _CEMENT_DENSITY * max(ratio - 0.3, 0.0) / (1 + _CEMENT_DENSITY * ratio)
    diffusion = 51.8 * porosity**1.8 * (1 - exposure.humidity) ** 2.2
    in_air = 1.17e-6 * math.exp(0.004746 * (built + age)) * _CO2_KG_PER_MOL
    binding = 0.75 * exposure.cement * 0.65 * exposure.hydration * 44 / 56
    wetting = (exposure.driving_rain * exposure.rainy_days / 365) ** 0.446 / 2
    return 1000 * math.sqrt(2 * diffusion * in_air / binding * age ** (1 - wetting))


def carbonation_start(exposure: Exposure, built: float) -> float:
    """Find the age at which carbonation reaches the bars. Past 1000 years it is infinite."""
    if carbonation_depth(exposure, _LONGEST, built) < exposure.cover:
        return math.inf
    early, late = 0.0, _LONGEST
    while late - early > 1e-9:
        middle = (early + late) / 2
        if carbonation_depth(exposure, middle, built) < exposure.cover:
            early = middle
        else:
            late = middle
    return late


@dataclass(frozen=True)
class Start:
    """The age in years at which each cause starts corrosion.

    `scatter` is the standard deviation of the logarithm of the earlier age.
    """

    chlorides: float
    carbonation: float
    scatter: float

    @property
    def age(self) -> float:
        return min(self.chlorides, self.carbonation, _LONGEST)


def start(exposure: Exposure, built: float) -> Start:
    """Find when corrosion starts, by chlorides and by carbonation.

    The scatter is fitted two deviations on the early side, because early starts cause the failures.
    """

    def chlorides(surface: float) -> float:
        return chloride_start(
            exposure.cover, exposure.chloride_diffusion, exposure.chloride_threshold, surface
        )

    by_chlorides = chlorides(exposure.surface_chloride)
    by_carbonation = carbonation_start(exposure, built)
    first = min(by_chlorides, by_carbonation, _LONGEST)
    salty = chlorides(exposure.surface_chloride * math.exp(2 * _CHLORIDE_RATIO_SCATTER))
    scatter = math.hypot(math.log(first / salty) / 2, _MODEL_SCATTER) if salty < first else 0.0
    if by_carbonation <= by_chlorides:
        scatter = max(scatter, _CARBONATION_SCATTER)
    return Start(by_chlorides, by_carbonation, scatter)


def initial_rate(exposure: Exposure) -> float:
    """Compute the initial corrosion current density i₀, in µA/cm².

    Parameters
    ----------
    exposure : Exposure
        Gives the temperature in °C, the humidity as a fraction, the water/cement ratio and the
        cover in mm.

    References
    ----------
    Junges (2017), eq. 4.19.
    """
    kelvin = exposure.temperature + 273.15
    return kelvin * exposure.humidity * exposure.water_cement / exposure.cover


def area_ratio(years: Floats | float, rate: Floats | float, diameter: float) -> Floats:
    """Compute the share of a bar's area that is left, A/A₀, under a decaying corrosion rate.

    Eq. 4.37 drops the lower limit of this integral; it is kept here, so the loss starts from 0.

    Parameters
    ----------
    years : float or array
        Time since corrosion started, in years.
    rate : float or array
        Initial corrosion current density i₀, in µA/cm².
    diameter : float
        Diameter of the bar, in mm.

    References
    ----------
    Junges (2017), eqs. 4.20 and A.22.
    """
    return np.maximum(1 - rate * _loss_per_rate(years, diameter), 0.0)


def rate_from_loss(loss: float, years: float, diameter: float) -> float:
    """Find the initial corrosion rate, in µA/cm², that removes the share `loss` in `years`."""
    if years <= 0 or not 0 < loss < 1:
        raise ValueError("a loss needs time to happen, and must lie between 0 and 1")
    return loss / float(_loss_per_rate(years, diameter))


def _loss_per_rate(years: Floats | float, diameter: float) -> Floats:
    return ((np.maximum(years, 0.0) + 0.62) ** 0.71 - 0.62**0.71) / (175.97 * diameter / 10)
