"""Probability of detection (DNV-RP-C210). No public source confirms these constants."""

from dataclasses import dataclass

from mechanics.arrays import Floats


@dataclass(frozen=True)
class Detection:
    """A curve of the probability of detection, PoD = 1 − 1/(1 + (x/X0)^b).

    Parameters
    ----------
    median : float
        The size X0 that is found half of the time, in mm.
    exponent : float
        The exponent b.
    by_length : bool
        Whether x is the crack's length instead of its depth.

    References
    ----------
    DNV-RP-C210 (unconfirmed).
    """

    median: float
    exponent: float
    by_length: bool = False

    def missed(self, depth: Floats, length: Floats) -> Floats:
        """Return the probability of missing a crack of this depth and length, in mm."""
        return 1 / (1 + ((length if self.by_length else depth) / self.median) ** self.exponent)

    def found_with(self, probability: float) -> float:
        """Return the crack size in mm that is detected with this probability."""
        return float(self.median * (probability / (1 - probability)) ** (1 / self.exponent))


_CURVES = {
    ("magnetic", "good"): Detection(0.40, 1.43),
    ("magnetic", "normal"): Detection(0.45, 0.90),
    ("magnetic", "poor"): Detection(1.16, 0.90),
    **{("ultrasonic", access): Detection(0.41, 0.642) for access in ("good", "normal", "poor")},
    ("visual", "good"): Detection(15.78, 1.079, by_length=True),
    ("visual", "normal"): Detection(37.15, 0.954, by_length=True),
    ("visual", "poor"): Detection(83.03, 1.079, by_length=True),
}


def curve(method: str, access: str) -> Detection | None:
    """Look up the detection curve of a method. Dye penetrant and radiography have none."""
    return _CURVES.get((method, access))
