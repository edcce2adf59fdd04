"""The λ factors of EN 1993-2 (9.5.3) for railway bridges: Δσ_E2 = λ·Φ2·Δσ_LM71."""

import math
from dataclasses import dataclass

import numpy as np

_LAMBDA_MAX = 1.4
# Length in m: λ1 for the standard mix and the 25 t mix. The values come from one secondary source.
# Its 0.92 at 15 m is probably a misprint for 0.82, and is kept because it is on the safe side.
_SPAN_TABLE = {
    1.5: (1.60, 1.65), 2: (1.46, 1.64), 2.5: (1.38, 1.55), 3: (1.35, 1.51), 3.5: (1.17, 1.31),
    4: (1.07, 1.16), 4.5: (1.02, 1.08), 5: (1.03, 1.07), 6: (1.03, 1.04), 7: (0.97, 1.02),
    8: (0.92, 0.99), 9: (0.88, 0.96), 10: (0.85, 0.93), 12.5: (0.82, 0.90), 15: (0.76, 0.92),
    17.5: (0.70, 0.73), 20: (0.67, 0.68), 25: (0.66, 0.65), 30: (0.65, 0.64), 35: (0.64, 0.65),
    40: (0.64, 0.65), 45: (0.64, 0.65), 50: (0.63, 0.66), 60: (0.63, 0.66), 70: (0.62, 0.66),
    80: (0.61, 0.66), 90: (0.61, 0.66), 100: (0.60, 0.66),
}  # fmt: skip


@dataclass(frozen=True)
class _Lambdas:
    span: float
    volume: float
    life: float
    tracks: float

    @property
    def product(self) -> float:
        """λ = λ1·λ2·λ3·λ4, at most 1.4."""
        return min(self.span * self.volume * self.life * self.tracks, _LAMBDA_MAX)


def railway_lambdas(
    length: float,
    tonnes_per_year: float = 25e6,
    years: float = 100.0,
    *,
    heavy: bool = False,
    one_track_share: float = 1.0,
    meeting: float = 0.12,
) -> _Lambdas:
    """Compute the damage-equivalence factors λ1 to λ4 of a railway bridge.

    Parameters
    ----------
    length : float
        Critical length, in m. Beyond the table's 1.5 to 100 m, λ1 keeps its end values.
    tonnes_per_year : float
        Gross tonnes a year on one track.
    years : float
        Design life, in years.
    heavy : bool
        Whether the traffic is the mix with 25 t axles.
    one_track_share : float
        Stress range with one track loaded, over that with both loaded.
    meeting : float
        Share of the trains that meet on the bridge.

    References
    ----------
    EN 1993-2, 9.5.3.
    """
    if not all(0 < value < math.inf for value in (length, tonnes_per_year, years)):
        raise ValueError("the length, the tonnage and the design life must be positive")
    if not (0 <= one_track_share <= 1 and 0 <= meeting <= 1):
        raise ValueError("a share must be from 0 to 1")
    column = [row[heavy] for row in _SPAN_TABLE.values()]
    apart = one_track_share**5 + (1 - one_track_share) ** 5
    return _Lambdas(
        span=float(np.interp(length, list(_SPAN_TABLE), column)),
        volume=(tonnes_per_year / 25e6) ** 0.2,
        life=(years / 100) ** 0.2,
        tracks=(meeting + (1 - meeting) * apart) ** 0.2,
    )
