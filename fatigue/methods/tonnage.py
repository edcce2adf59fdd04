"""The yearly tonnage for the λ factors of steel and of reinforcement."""

import numpy as np

from fatigue.inputs.detail_inputs import DetailInputs
from mechanics.timeline import Rate


def mean_tonnage(case: DetailInputs, years: float) -> float:
    """Gross tonnes a year on the busiest track, over the known part of the life; 0 if none is."""
    if not case.traffic:
        return 0.0
    born = float(case.service.born(case.now))
    life = np.array([born, born + years])
    known = sum(np.ptp(np.clip(interval, *life)) for interval in case.traffic.cover)
    flows = case.traffic.flows
    tonnes = [
        Rate.sum(flow.volume for flow in flows if flow.track == track).between(life)[0]
        for track in {flow.track for flow in flows}
    ]
    return float(max(tonnes) / known) if known and any(tonnes) else 0.0
