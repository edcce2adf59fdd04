"""Agerskov's limit on Miner's sum for broad-band stress (Afonso 2007, chapter 7)."""

from mechanics.cycles import Cycles

# Cycles below this share of the largest would let the noise decide the result.
_GATE = 0.1


def miner_limit(irregularity: float) -> float:
    """Compute Agerskov's limit on Miner's sum, 2I − 1.

    Parameters
    ----------
    irregularity : float
        The factor I: upward crossings of the mean over peaks. It is above 0.5, and 1 for a narrow
        band.

    References
    ----------
    Afonso (2007), chapter 7, which words the ratio upside down.
    """
    if not 0.5 < irregularity <= 1:
        raise ValueError("the irregularity factor must be above 0.5 and at most 1")
    return 2 * irregularity - 1


def estimate(cycles: Cycles) -> float | None:
    """Estimate the irregularity factor I from counted cycles.

    Each cycle has one peak, and rises once through every level that it spans.
    """
    kept = (cycles.ranges >= _GATE * cycles.max_range) & (cycles.ranges > 0)
    ranges, means, counts = cycles.ranges[kept], cycles.means[kept], cycles.counts[kept]
    if not counts.sum():
        return None
    level = counts @ means / counts.sum()
    return float(counts[abs(means - level) < ranges / 2].sum() / counts.sum())
