"""The classical stress-life method (Afonso 2007, 2.2 and 6.2.1). Stresses are in MPa."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from mechanics.curves import Curve, custom

# Finish: a and b of k = a·σu^b (Norton 1998). Afonso (eq. 6.10) confirms only the hot-rolled pair.
SURFACES = {
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "hot_rolled": (57.7, -0.718),
    "forged": (272.0, -0.995),
}
_STRENGTH_SCATTER = 0.08  # coefficient of variation of the fatigue limit


@dataclass(frozen=True)
class Estimate:
    """An S-N curve estimated from the ultimate strength.

    Parameters
    ----------
    ultimate : float
        Tensile strength in MPa, up to 1400.
    surface : {"ground", "machined", "hot_rolled", "forged"}
        The surface finish.
    stressed_area : float, optional
        A95 in mm², which is the part of the section above 95 % of the greatest stress.
    reliability_factor : float
        Factor on the fatigue limit for its scatter, at most 1.
    known_limit : float, optional
        A tested or published amplitude in MPa, which replaces the estimated fatigue limit.

    References
    ----------
    Afonso (2007), eqs. 6.7 to 6.14.
    """

    ultimate: float
    surface: str = "hot_rolled"
    stressed_area: float | None = None
    reliability_factor: float = 0.872
    known_limit: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.ultimate <= 1400:
            raise ValueError("the classical method holds for ultimate strengths up to 1400 MPa")
        if self.surface not in SURFACES:
            raise ValueError(f"the surface is one of {', '.join(SURFACES)}, not {self.surface!r}")
        if self.stressed_area is not None and not 0 < self.stressed_area < math.inf:
            raise ValueError("the stressed area must be a positive number")
        if not 0 < self.reliability_factor <= 1:
            raise ValueError("the reliability factor must be above 0 and at most 1")

    @property
    def surface_factor(self) -> float:
        """The surface factor a·σu^b, at most 1 (eq. 6.10)."""
        a, b = SURFACES[self.surface]
        return min(a * self.ultimate**b, 1.0)

    @property
    def size_factor(self) -> float:
        """The size factor (eq. 6.11). It is 0.6 over 250 mm in diameter, or if A95 is unknown."""
        diameter = math.sqrt((self.stressed_area or math.inf) / 0.0766)
        return 0.6 if diameter > 250 else min(1.189 * diameter**-0.097, 1.0)

    @property
    def low_cycle_strength(self) -> float:
        """The amplitude at 1000 cycles."""
        return 0.9 * self.ultimate

    @property
    def fatigue_limit(self) -> float:
        """The amplitude at a million cycles (eq. 6.13)."""
        factors = self.surface_factor * self.size_factor * self.reliability_factor
        return self.known_limit or 0.5 * self.ultimate * factors

    def curve(self) -> Curve:
        confirmed = self.surface == "hot_rolled" or self.known_limit is not None
        return curve(
            self.low_cycle_strength, self.fatigue_limit, self.reliability_factor, confirmed
        )


def curve(
    low_cycle_strength: float,
    fatigue_limit: float,
    reliability_factor: float = 1.0,
    confirmed: bool = True,
) -> Curve:
    """Build the classical S-N curve, in ranges, through two stress amplitudes.

    It runs on to 5·10⁶ cycles, and then with the slope m + 2 to a cut-off at 10⁸.

    Parameters
    ----------
    low_cycle_strength, fatigue_limit : float
        The amplitudes, not ranges, at 10³ and at 10⁶ cycles, in MPa.
    reliability_factor : float
        The factor that `fatigue_limit` already includes. Its inverse is r.
    confirmed : bool
        False if no public source was found for a constant behind the amplitudes.

    References
    ----------
    Afonso (2007), eq. 6.14.
    """
    if not 0 < fatigue_limit < low_cycle_strength:
        raise ValueError("the fatigue limit must be positive and below the strength at 1000 cycles")
    slope = 3 / math.log10(low_cycle_strength / fatigue_limit)
    return custom(
        2 * fatigue_limit,
        (slope, slope + 2),
        (5e6,),
        1e8,
        reference_cycles=1e6,
        mean_ratio=1 / reliability_factor,
        key="classical",
        name="Classical stress-life curve",
        standard="Afonso",
        edition="2007",
        confirmed=confirmed,
        note="For ranges at zero mean: use it with Goodman's correction.",
    )


def ultimate_from_hardness(brinell: float) -> float:
    """Estimate the tensile strength of steel, in MPa.

    Parameters
    ----------
    brinell : float
        Brinell hardness.

    References
    ----------
    Afonso (2007), eq. 6.6.
    """
    return 3.45 * brinell


def reliability_factor(survival: float) -> float:
    """Compute the factor on the fatigue limit for a probability of survival.

    Parameters
    ----------
    survival : float
        The probability, from 0.5 to below 1. At 0.95 the factor is 0.868.

    References
    ----------
    Afonso (2007), eq. 6.12, which has 0.872 at 0.95.
    """
    if not 0.5 <= survival < 1:
        raise ValueError("the probability of survival must be from 0.5 to below 1")
    return 1 - _STRENGTH_SCATTER * NormalDist().inv_cdf(survival)
