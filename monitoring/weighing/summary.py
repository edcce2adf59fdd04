"""Summarise the bridge's response to the weighed vehicles of one lane."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from mechanics.weighing.moses import Weighed


def of_lane(number: int, vehicles: Iterable["Weighed"]) -> dict[str, Any]:
    """Average the results of a lane by gross weight.

    Light vehicles vibrate most and matter least.
    """
    own = [each for each in vehicles if each.passage.lane.number == number and not each.flag]
    alone = [
        (each.loads.sum(), each.amplification, *each.shares)
        for each in own
        if each.loads is not None and each.shares is not None
    ]
    found: dict[str, Any] = {
        "number": number,
        "count": len(own),
        "amplification": None,
        "shares": [],
    }
    if not alone:
        return found
    table = np.array(alone)
    amplification, *shares = np.average(table[:, 1:], axis=0, weights=table[:, 0]).tolist()
    return found | {"amplification": amplification, "shares": shares}
