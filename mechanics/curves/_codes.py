"""Build S-N curves from a code's parameters, or from the user's own."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mechanics.curves._curve import Curve

KSI = 6.894757293168361  # MPa
_DS805_MEAN_RATIO = 1.65

# EN 1993-1-9:2025, figures 8.1 to 8.4. Kind: description, slopes, knee in cycles.
_EN1993_2025 = {
    "welded": ("welded", (3, 5), 5e6),
    "light": ("not welded, light notch", (5, 9), 2e6),
    "sharp": ("not welded, sharp notch", (3, 5), 2e6),
    "lattice": ("lattice joint of hollow sections", (5, 9), 1e7),
}

# Class: K0, Δ, m (Afonso 2007, table 4.1, whose second F2 is a misprint for F).
BS5400_CLASSES = {
    "B": (2.34e15, 0.657, 4.0),
    "C": (1.08e14, 0.625, 3.5),
    "D": (3.99e12, 0.617, 3.0),
    "E": (3.29e12, 0.561, 3.0),
    "F": (1.73e12, 0.605, 3.0),
    "F2": (1.23e12, 0.592, 3.0),
    "G": (0.57e12, 0.662, 3.0),
    "W": (0.37e12, 0.654, 3.0),
    "S": (2.13e23, 0.313, 8.0),
}


def custom(
    reference_range: float,
    slopes: Sequence[float],
    knees: Sequence[float] = (),
    cutoff: float | None = None,
    *,
    mean_ratio: float | None = None,
    scatter: float | None = None,
    **fields: Any,
) -> Curve:
    """Build an S-N curve from its strength and slopes.

    Parameters
    ----------
    reference_range : float
        Stress range at 2 million cycles, in MPa.
    slopes : sequence of float
        Slope m of each segment, from large ranges to small. Each is from 1 to 50.
    knees : sequence of float
        Number of cycles at which each further slope begins.
    cutoff : float, optional
        Number of cycles beyond which a range does no damage.
    mean_ratio : float, optional
        Mean strength over design strength, r. The default is 10^(2·scatter/m), or 1.65 with
        `is_ds805=True`.
    scatter : float, optional
        Standard deviation of log₁₀ N. The default is 0.2. With `is_ds805=True` it is the value for
        which 1.65 is two deviations. A larger `mean_ratio` raises the default to m·log₁₀(r)/2.
    **fields : any
        Other parameters of `Curve`, such as `name` or `is_ds805`.
    """
    if not slopes or not 1 <= min(slopes) <= max(slopes) <= 50:
        raise ValueError("a curve needs at least one slope, and each must be from 1 to 50")
    is_ds805, has_own_scatter = fields.get("is_ds805", False), scatter is not None
    if scatter is None:
        scatter = slopes[0] * math.log10(_DS805_MEAN_RATIO) / 2 if is_ds805 else 0.2
    if not 0 < scatter < 100:
        raise ValueError("the scatter must be a positive number: the deviation of log10 N")
    usual_ratio = _DS805_MEAN_RATIO if is_ds805 else 10 ** (2 * scatter / slopes[0])
    curve = Curve(
        reference_range=reference_range,
        slopes=tuple(slopes),
        knees=tuple(knees),
        cutoff=cutoff,
        mean_ratio=usual_ratio if mean_ratio is None else mean_ratio,
        scatter=scatter,
        **{"key": "custom", "name": "Own curve", "standard": "User-defined", **fields},
    )
    return curve if mean_ratio is None or has_own_scatter else curve.with_mean_ratio(mean_ratio)


def en1993(category: float, knee: float = 5e6) -> Curve:
    """Build the direct-stress curve of EN 1993-1-9:2005 for any category.

    The slope is 3 down to the knee, and 5 from there to the cut-off at 10⁸ cycles.

    Parameters
    ----------
    category : float
        Stress range at 2 million cycles, in MPa.
    knee : float
        Number of cycles at the constant-amplitude fatigue limit.

    References
    ----------
    EN 1993-1-9:2005, figure 7.1.
    """
    curve = custom(
        category,
        (3, 5),
        (knee,),
        1e8,
        key=f"en1993:{category:.4g}",
        name=f"EN 1993-1-9 category {category:.4g}",
        standard="EN 1993-1-9",
        edition="2005",
    )
    return replace(curve, fatigue_limit=curve.knee_ranges[0])


def en1993_2025(category: float, kind: str = "welded") -> Curve:
    """Build a direct-stress curve of EN 1993-1-9:2025.

    Parameters
    ----------
    category : float
        Stress range at 2 million cycles, in MPa.
    kind : {"welded", "light", "sharp", "lattice"}
        A welded detail, a detail without welds that has a light or a sharp notch, or a lattice
        joint of hollow sections. A welded detail below category 71 has its knee at 10⁷ cycles
        instead of 5·10⁶, which is less favourable than in the edition of 2005.

    References
    ----------
    EN 1993-1-9:2025, figures 8.1 to 8.4, as given by one secondary source.
    """
    if kind not in _EN1993_2025:
        raise ValueError(f"the kind of detail is one of {', '.join(_EN1993_2025)}, not {kind!r}")
    description, slopes, knee = _EN1993_2025[kind]
    welded = kind == "welded"
    curve = custom(
        category,
        slopes,
        (1e7 if welded and category < 71 else knee,),
        1e8,
        key=f"en1993-2025:{'' if welded else kind + '-'}{category:.4g}",
        name=f"EN 1993-1-9:2025 category {category:.4g}, {description}",
        standard="EN 1993-1-9",
        edition="2025",
        note="Take the category and the kind of curve from the tables of the 2025 edition.",
    )
    return replace(curve, fatigue_limit=curve.knee_ranges[0])


def bs5400(detail_class: str, deviations: float = 2.0) -> Curve:
    """Build a curve of BS 5400: N·σ^m = K0·Δ^d, with the slope m + 2 beyond 10⁷ cycles.

    Parameters
    ----------
    detail_class : str
        One of B, C, D, E, F, F2, G, W and S.
    deviations : float
        The number d of standard deviations below the mean line, from 0 to 6. Design uses 2.

    References
    ----------
    BS 5400-10:1980, in Afonso (2007), eq. 4.3 and table 4.1.
    """
    if detail_class not in BS5400_CLASSES:
        raise ValueError(f"BS 5400 has classes {', '.join(BS5400_CLASSES)}, not {detail_class!r}")
    if not 0 <= deviations <= 6:
        raise ValueError("the number of deviations below the mean must be from 0 to 6")
    k0, delta, m = BS5400_CLASSES[detail_class]
    constant = k0 * delta**deviations
    return Curve(
        key=f"bs5400:{detail_class}",
        name=f"BS 5400 class {detail_class}" + ("" if deviations == 2 else f", d = {deviations:g}"),
        standard="BS 5400-10",
        edition="1980",
        reference_range=(constant / 2e6) ** (1 / m),
        slopes=(m, m + 2),
        knees=(1e7,),
        fatigue_limit=(constant / 1e7) ** (1 / m),
        mean_ratio=delta ** (-deviations / m),
        scatter=-math.log10(delta),
        stress="shear" if detail_class == "S" else "direct",
    )
