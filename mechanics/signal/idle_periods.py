"""Tell a pause in the traffic from a period in which a gauge may have failed.

A file cannot tell: an hour of the night looks like an hour of a loose gauge. So all of a detail's
recordings are judged together. The limits are ours.
"""

from typing import NamedTuple

import numpy as np

from mechanics.arrays import Floats


class Limits(NamedTuple):
    """Limits on a period without a passage, in seconds or in passages."""

    anywhere: float  # a stretch up to this is always a rest
    between: float  # and up to this between two passages, which show that the gauge was alive
    least_left: float  # less than this beside a failure may be a knock, and not traffic


SECONDS = Limits(12 * 3600.0, 4 * 86400.0, 3600.0)  # a night, and a long weekend
PASSAGES = Limits(2.0, 20.0, 3.0)


def idle(sizes: Floats, before: Floats, after: Floats, limits: Limits) -> tuple[Floats, Floats]:
    """Find the quiet time that is too long for a pause in the traffic, in pieces in time order.

    Returns the idle parts of `before` and of `after`.

    A piece has this much before its first passage and after its last. With no passage, all of it
    is `before`.
    """
    shows, nothing = before < sizes, np.zeros(len(sizes))
    if not shows.any():
        return sizes, nothing
    ends = shows.cumsum()
    starts = ends - shows
    stretches = np.bincount(np.append(starts, ends), np.append(before, after))
    inner = np.sort(stretches[1:-1])
    # On a line with few trains, long rests recur.
    usual = 2 * inner[-3] if len(inner) >= 3 else 0.0
    too_long = stretches > max(limits.anywhere, min(limits.between, sizes.sum() / 2), usual)
    longest_rest = stretches[1:-1][~too_long[1:-1]].max(initial=limits.anywhere)
    too_long[[0, -1]] = stretches[[0, -1]] > longest_rest
    if too_long.any() and sizes.sum() - stretches[too_long].sum() < limits.least_left:
        return sizes, nothing
    return before * too_long[starts], after * too_long[ends]
