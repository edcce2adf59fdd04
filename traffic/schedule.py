"""A history's periods laid out in time, track by track, with gaps filled and a forecast."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mechanics.arrays import Bools, Floats
from mechanics.traffic import Mode, Train
from mechanics.traffic_history import Projection, Rules, Stated, project, steps
from traffic.models import Period, Stock

# Where a period gives none. No dynamic factor for roads depends on it.
_LORRY_SPEED = 80.0


class Run(NamedTuple):
    train: str
    speed: float
    track: int
    loaded: bool


class Schedule:
    """`tracks[number].passages[step, run]` a year, in the steps of `edges`: the bridge's life.

    Empty returns are filled and grow with the track of their loaded trains, wherever they run.
    """

    def __init__(
        self, periods: list[Period], rules: Rules, opened: float, now: float, until: float
    ) -> None:
        self.periods, self.history, self.now = periods, periods[0].traffic_history, now
        self.trains: dict[str, Train] = {}
        self._stock = Stock()
        numbers = range(1, self.history.tracks + 1)
        given = [
            (track, period, self._passages(period, track))
            for period in periods
            for track in ([period.track] if period.track else numbers)
        ]
        self.runs = list(dict.fromkeys(run for _, _, passages in given for run in passages))
        self.weights = np.array([self._weight(run) for run in self.runs])

        stated: dict[int, list[Stated]] = defaultdict(list)
        for track, period, passages in given:
            counts = np.array([passages.get(run, 0.0) for run in self.runs])
            stated[track].append(Stated(*period.interval, counts))
        # A line's periods from before this bridge opened still inform the filling of gaps.
        edges = steps([each for track in stated.values() for each in track], opened, now, until)
        first, last = np.searchsorted(edges, [opened, max(opened, until)])
        self.edges: Floats = edges[first : last + 1]
        self.tracks: dict[int, Projection] = {
            track: project(stated[track], self.weights, rules, edges, now).part(first, last)
            for track in sorted(stated)
        }

    @property
    def covered(self) -> Bools:
        return np.any([track.covered for track in self.tracks.values()], axis=0)

    @property
    def filled(self) -> Bools:
        return np.any([track.filled for track in self.tracks.values()], axis=0)

    @property
    def mode(self) -> Mode | None:
        return next((train.mode for train in self.trains.values()), None)

    def _passages(self, period: Period, track: int) -> dict[Run, float]:
        if period.closed:
            return {}
        mix = self._stock.makeup(period.makeup)
        loaded = period.loaded_a_year(mix, whole=self.history.whole_trains)
        passages = {}
        for train, share in mix.shares:
            self.trains[train.key] = train
            speed = period.speed or train.speed or _LORRY_SPEED
            passages[Run(train.key, speed, track, True)] = loaded * share
            if period.returns:
                back = Run(train.key, speed, period.return_track or track, False)
                passages[back] = loaded * share * period.returns
        return passages

    def _weight(self, run: Run) -> float:
        train = self.trains[run.train]
        return (train.axles if run.loaded else train.empty_axles).weight
