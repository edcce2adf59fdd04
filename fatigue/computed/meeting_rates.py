"""Compute how often each train crosses alone, and how often it meets each other train."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from mechanics import meetings
from mechanics.timeline import Rate
from traffic.flows import Flow, Traffic

# For each track, the places of its flows in classes. The first of a class stands for all of it.
Classes = tuple[tuple[tuple[int, ...], ...], ...]
Pair = tuple[int, int]


@dataclass(frozen=True, eq=False)
class _MeetingRates:
    """The yearly rates of crossings and meetings, indexed by the positions of the flows."""

    alone: list[Rate]
    crossing: dict[int, Rate]
    pairs: dict[Pair, Rate]


@lru_cache(maxsize=4)  # a bridge's details mostly ask the same
def meeting_rates(
    traffic: Traffic,
    flows: tuple[Flow, ...],
    *,
    crossing: tuple[bool, ...],
    weighed: tuple[bool, ...],
    classes: Classes,
) -> _MeetingRates:
    """Compute the rates at which the flows cross alone and meet.

    `crossing` marks the flows that have a spectrum for a meeting, and `weighed` the fleets.
    """
    edges = traffic.passages.edges
    rates = np.array([flow.rate.at(edges[:-1]) for flow in flows])
    tracks = np.unique([flow.track for flow in flows], return_inverse=True)[1]
    totals = np.array([rates[tracks == track].sum(axis=0) for track in range(tracks.max() + 1)])
    between = meetings.track_meetings(totals, traffic.meeting_share)
    shares = meetings.ratio(rates, totals[tracks])
    alone, crossings, pairs = rates.copy(), {}, {}

    given = np.flatnonzero(crossing)
    # Two trains that both have a spectrum bring half of their meeting each, and else one all of it.
    part = np.ones_like(totals)
    np.subtract.at(part, tracks[given], shares[given] / 2)
    for index in given.tolist():
        if len(totals) > 1:
            by_track = shares[index] * between[tracks[index]]
            met, counted = by_track.sum(axis=0), (by_track * part).sum(axis=0)
        else:
            met = counted = rates[index] * traffic.meeting_share
        crossings[index] = Rate(edges, counted)
        alone[index] -= met

    for ones, others in combinations(classes, 2):
        both = between[tracks[ones[0][0]], tracks[others[0][0]]]
        own, other = ([shares[list(each)].sum(axis=0) for each in side] for side in (ones, others))
        meets = (both * np.array(own))[:, None] * np.array(other)
        for one, two in np.argwhere(meets.any(axis=2)).tolist():
            pairs[ones[one][0], others[two][0]] = Rate(edges, meets[one, two])
        for side, opposite in ((ones, other), (others, own)):
            members = np.concatenate(side)
            alone[members] -= both * shares[members] * np.sum(opposite, axis=0)

    # A fleet meets as one equivalent vehicle, which lacks its heaviest: so all count alone too.
    alone[list(weighed)] = rates[list(weighed)]
    return _MeetingRates([Rate(edges, np.maximum(row, 0.0)) for row in alone], crossings, pairs)


@lru_cache(maxsize=8)
def rates_of_runs(rates: _MeetingRates, ends: tuple[tuple[int, Pair], ...]) -> dict[Pair, Rate]:
    """Compute how often two runs meet. `ends` numbers each flow's runs from each end of the bridge.

    Of two trains that meet, one comes from each end: half the time this way round, half that.
    """
    runs = dict(ends)
    found: dict[Pair, Rate] = {}
    for (one, two), rate in rates.pairs.items():
        for first, second in zip(runs[one], runs[two][::-1], strict=True):
            pair = min(first, second), max(first, second)
            before = found[pair].values if pair in found else 0.0
            found[pair] = Rate(rate.edges, before + rate.values / 2)
    return found
