"""How often trains on different tracks are on a bridge together."""

from collections.abc import Sequence

import numpy as np

from mechanics.arrays import Floats


def track_meetings(passages: Floats, share: float) -> Floats:
    """Compute meetings a year, `[track, other track, step]`, from passages `[track, step]`.

    `share` of all trains meet one other. Two tracks have meetings in proportion to the product of
    their traffic, and no track has more meetings than trains.
    """
    weights = passages[:, None] * passages[None] * (1 - np.eye(len(passages)))[..., None]
    meetings = weights * ratio(share * passages.sum(axis=0), weights.sum(axis=(0, 1)))
    spare = np.minimum(ratio(passages, meetings.sum(axis=1)), 1.0)
    return meetings * np.minimum(spare[:, None], spare[None])


def classes(severities: Sequence[float], most: int) -> list[list[int]]:
    """Group items of similar severity into at most `most` groups, the most severe of each first."""
    if len(severities) <= most:
        return [[item] for item in range(len(severities))]
    values = np.array(severities)
    bands = np.minimum(ratio(values * most, values.max()).astype(int), most - 1)
    order = np.argsort(-values, kind="stable")
    return [order[bands[order] == band].tolist() for band in np.unique(bands)]


def ratio(amount: Floats, total: Floats) -> Floats:
    """`amount / total`, and 0 where the total is 0."""
    return amount / np.where(total > 0, total, np.inf)
