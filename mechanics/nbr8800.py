"""Design resistances of steel members and fillet welds to NBR 8800:2008, in kN and kN·m.

Tension, compression and welds follow Siebert and Melo (2024), with their misprints mended. The
rules for bending, shear and their interaction are unconfirmed against the standard's text.
"""

from dataclasses import dataclass
from math import pi, sqrt

from mechanics.frames.sections import LATERAL_MOMENT, MOMENT, SteelSection

_GAMMA_YIELD = 1.10  # γ_a1, also for buckling
_GAMMA_RUPTURE = 1.35  # γ_a2 and γ_w2
_THROAT = 0.7  # of a fillet's leg
_KPA = 1000.0  # in a MPa, so that stress times m² gives kN


@dataclass(frozen=True)
class _Plates:
    """A doubly symmetric welded I, in m."""

    depth: float
    width: float
    flange: float
    web: float

    @property
    def height(self) -> float:
        return self.depth - 2 * self.flange

    @property
    def web_ratio(self) -> float:
        return self.height / self.web

    @property
    def flange_ratio(self) -> float:
        return self.width / 2 / self.flange

    @property
    def restraint(self) -> float:
        """The coefficient k_c for the restraint that the web gives to the flanges."""
        return min(max(4 / sqrt(self.web_ratio), 0.35), 0.76)


def gross_yield(area: float, yield_strength: float) -> float:
    """Compute the design resistance in tension by yield of the gross section, in kN.

    Parameters
    ----------
    area : float
        Gross area, in m².
    yield_strength : float
        Yield strength f_y, in MPa.

    References
    ----------
    NBR 8800:2008, in Siebert and Melo (2024).
    """
    return area * yield_strength * _KPA / _GAMMA_YIELD


def net_rupture(net_area: float, ultimate_strength: float, shear_lag: float = 1.0) -> float:
    """Compute the design resistance in tension by rupture of the net section, in kN.

    Parameters
    ----------
    net_area : float
        Net area, in m².
    ultimate_strength : float
        Tensile strength f_u, in MPa.
    shear_lag : float
        Reduction coefficient C_t, at most 1.

    References
    ----------
    NBR 8800:2008, in Siebert and Melo (2024).
    """
    return shear_lag * net_area * ultimate_strength * _KPA / _GAMMA_RUPTURE


def euler_load(modulus: float, inertia: float, length: float, factor: float = 1.0) -> float:
    """Compute the elastic buckling load π²EI/(KL)², in kN.

    Parameters
    ----------
    modulus : float
        Young's modulus, in MPa.
    inertia : float
        Second moment of area, in m⁴.
    length : float
        Length of the member, in m.
    factor : float
        Effective length factor K.
    """
    return pi**2 * modulus * _KPA * inertia / (factor * length) ** 2


def _buckling_reduction(slenderness: float) -> float:
    """Compute the buckling reduction factor χ from the reduced slenderness λ₀."""
    return 0.658 ** (slenderness**2) if slenderness <= 1.5 else 0.877 / slenderness**2


def local_buckling(section: SteelSection, yield_strength: float) -> float:
    """Compute the local buckling factor Q = Q_s × Q_a, with the web at the yield stress.

    Parameters
    ----------
    section : Section
        The cross-section. If its plates are not known, Q is 1.
    yield_strength : float
        Yield strength f_y, in MPa.

    References
    ----------
    NBR 8800:2008, in Siebert and Melo (2024), who misprint the product as a sum.
    """
    plates = _plates(section)
    if plates is None:
        return 1.0
    root = sqrt(section.modulus / yield_strength)
    ratio = plates.flange_ratio / (root * sqrt(plates.restraint))
    flanges = 1.0 if ratio <= 0.64 else 1.415 - 0.65 * ratio if ratio <= 1.17 else 0.90 / ratio**2
    if plates.web_ratio <= 1.49 * root:
        return flanges
    effective = min(1.92 * plates.web * root * (1 - 0.34 * root / plates.web_ratio), plates.height)
    return flanges * (1 - (plates.height - effective) * plates.web / section.area)


def compression(section: SteelSection, yield_strength: float, critical_load: float) -> float:
    """Compute the design resistance in compression, χ·Q·A·f_y/γ, in kN.

    Parameters
    ----------
    section : Section
        The cross-section.
    yield_strength : float
        Yield strength f_y, in MPa.
    critical_load : float
        Elastic buckling load N_e in kN, which gives λ₀ = √(Q·A·f_y/N_e).

    References
    ----------
    NBR 8800:2008, in Siebert and Melo (2024).
    """
    squash = local_buckling(section, yield_strength) * section.area * yield_strength * _KPA
    return _buckling_reduction(sqrt(squash / critical_load)) * squash / _GAMMA_YIELD


def bending(section: SteelSection, yield_strength: float, unbraced: float) -> float:
    """Compute the design moment resistance in the plane of the web, in kN·m, with C_b = 1.

    Parameters
    ----------
    section : Section
        The cross-section. If its plates are not known, first yield is the limit.
    yield_strength : float
        Yield strength f_y, in MPa.
    unbraced : float
        Length between lateral restraints, in m.

    References
    ----------
    NBR 8800:2008 (unconfirmed).
    """
    modulus = 1 / max(abs(section.stress_factors(f)[MOMENT]) for f in ("top", "bottom")) / _KPA
    elastic = modulus * yield_strength * _KPA
    plates = _plates(section)
    if plates is None:
        return elastic / _GAMMA_YIELD
    root = sqrt(section.modulus / yield_strength)
    if plates.web_ratio > 5.70 * root:
        return elastic * _slender_girder(plates, root, unbraced) / _GAMMA_YIELD
    flanges = plates.width * plates.flange * (plates.depth - plates.flange)
    plastic = (flanges + plates.web * plates.height**2 / 4) * yield_strength * _KPA
    plastic = min(plastic, 1.5 * elastic)
    web = _interpolate_resistance(plates.web_ratio, 3.76 * root, 5.70 * root, plastic, elastic)
    flange = _flange_limit(plates, root, plastic, elastic)
    sideways = _lateral_torsional(section, plates, yield_strength, unbraced, plastic, modulus)
    return min(web, flange, sideways) / _GAMMA_YIELD


def lateral_bending(section: SteelSection, yield_strength: float) -> float:
    """Compute the design moment resistance about the weak axis, in kN·m.

    Parameters
    ----------
    section : Section
        The cross-section. Without a width or a lateral inertia, ValueError is raised.
    yield_strength : float
        Yield strength f_y, in MPa.

    References
    ----------
    NBR 8800:2008 (unconfirmed).
    """
    elastic = yield_strength / abs(section.stress_factors("top_left")[LATERAL_MOMENT])
    plates = _plates(section)
    if plates is None:
        return elastic / _GAMMA_YIELD
    root = sqrt(section.modulus / yield_strength)
    return _flange_limit(plates, root, 1.5 * elastic, elastic) / _GAMMA_YIELD


def shear(section: SteelSection, yield_strength: float) -> float | None:
    """Compute the design shear resistance of a web without stiffeners, in kN.

    Parameters
    ----------
    section : Section
        The cross-section. If its plates are not known, the result is None.
    yield_strength : float
        Yield strength f_y, in MPa.

    References
    ----------
    NBR 8800:2008 (unconfirmed).
    """
    plates = _plates(section)
    if plates is None:
        return None
    plastic = 0.6 * plates.depth * plates.web * yield_strength * _KPA
    ratio = 1.10 * sqrt(5 * section.modulus / yield_strength) / plates.web_ratio
    return plastic * min(1.0, ratio, 1.24 * ratio**2) / _GAMMA_YIELD


def interaction(axial: float, bending: float) -> float:
    """Compute the utilisation under axial force and bending together.

    Parameters
    ----------
    axial : float
        Design axial force over its resistance.
    bending : float
        Design moment over its resistance, summed over both axes.

    References
    ----------
    NBR 8800:2008 (unconfirmed).
    """
    return axial + 8 / 9 * bending if axial >= 0.2 else axial / 2 + bending


def fillet_weld(leg: float, length: float, weld_strength: float, yield_strength: float) -> float:
    """Compute the design resistance of a fillet weld, in kN.

    It is the lesser of that of the weld's throat and that of the base metal along its leg.

    Parameters
    ----------
    leg, length : float
        Size and length of the weld, in mm.
    weld_strength, yield_strength : float
        Tensile strength of the weld metal and yield strength of the base metal, in MPa.

    References
    ----------
    NBR 8800:2008, in Siebert and Melo (2024).
    """
    weld = _THROAT * weld_strength / _GAMMA_RUPTURE
    return 0.6 * leg * length * min(weld, yield_strength / _GAMMA_YIELD) / 1000


def _plates(section: SteelSection) -> _Plates | None:
    if section.width is None or section.flange is None or section.web is None:
        return None
    sizes = (section.depth, section.width, section.flange, section.web)
    return _Plates(*(size / 1000 for size in sizes))


def _interpolate_resistance(
    ratio: float, compact: float, slender: float, high: float, low: float
) -> float:
    return high - (high - low) * max(ratio - compact, 0.0) / (slender - compact)


def _flange_limit(plates: _Plates, root: float, plastic: float, elastic: float) -> float:
    slender = 0.95 * root * sqrt(plates.restraint / 0.7)
    if plates.flange_ratio > slender:
        return 0.90 * elastic * plates.restraint * (root / plates.flange_ratio) ** 2
    return _interpolate_resistance(
        plates.flange_ratio, 0.38 * root, slender, plastic, 0.7 * elastic
    )


def _lateral_torsional(
    section: SteelSection, plates: _Plates, strength: float, length: float, plastic: float, w: float
) -> float:
    inertia = section.lateral_inertia or plates.flange * plates.width**3 / 6
    torsion = section.torsion or 2 * plates.width * plates.flange**3 / 3
    warping = inertia * (plates.depth - plates.flange) ** 2 / 4
    radius = sqrt(inertia / section.area)
    beta = 0.7 * strength * w / (section.modulus * torsion)
    slender = 1.38 * sqrt(inertia * torsion) / (radius * torsion * beta)
    slender *= sqrt(1 + sqrt(1 + 27 * warping * beta**2 / inertia))
    if length / radius > slender:
        twist = sqrt(warping / inertia * (1 + 0.039 * torsion * length**2 / warping))
        return euler_load(section.modulus, inertia, length) * twist
    compact = 1.76 * sqrt(section.modulus / strength)
    return _interpolate_resistance(
        length / radius, compact, slender, plastic, 0.7 * strength * _KPA * w
    )


def _slender_girder(plates: _Plates, root: float, length: float) -> float:
    """The share of the yield moment that a girder with a slender web reaches (annex H)."""
    flange_area, web_area = plates.width * plates.flange, plates.height * plates.web
    areas = min(web_area / flange_area, 10.0)
    web = 1 - areas / (1200 + 300 * areas) * (plates.web_ratio - 5.70 * root)
    ratio = length / (plates.width / sqrt(12 * (1 + web_area / (6 * flange_area))))
    slender = pi * root / sqrt(0.7)
    if ratio > slender:
        sideways = (pi * root / ratio) ** 2
    else:
        sideways = _interpolate_resistance(ratio, 1.10 * root, slender, 1.0, 0.7)
    return max(web, 0.01) * min(sideways, _flange_limit(plates, root, 1.0, 1.0))
