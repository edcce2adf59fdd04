"""Lay out a history's periods in time, track by track.

Gaps are estimated, and a forecast is added.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mechanics.arrays import Bools, Floats
from mechanics.traffic import Mix, Mode, Train, loaded_trains
from mechanics.traffic_history import Projection, Rules, Stated, project, steps
from traffic.models import Period, Stock

# Where a period gives none. No dynamic factor for roads depends on it.
_LORRY_SPEED = 80.0


class ScheduledTrain(NamedTuple):
    train: str
    speed: float
    track: int
    loaded: bool


class _How(NamedTuple):
    """How the trains of a period run on one track."""

    speed: float | None
    track: int
    returns: float
    return_track: int


class _ByEra(NamedTuple):
    """A yearly amount of a mix whose trains follow the year."""

    makeup: str
    measure: str  # trains, net or gross
    how: _How


class _Part(NamedTuple):
    """The passages of one run for each unit of a stated amount, between two years."""

    run: ScheduledTrain
    passages: float
    start: float
    end: float


class Schedule:
    """The yearly passages over the bridge's life.

    They are `tracks[number].passages[step, run]`, in the time steps of `edges`.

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
            (track, period, self._stated(period, track))
            for period in periods
            for track in ([period.track] if period.track else numbers)
        ]
        kinds = list(dict.fromkeys(kind for _, _, amounts in given for kind in amounts))
        stated: dict[int, list[Stated]] = defaultdict(list)
        for track, period, amounts in given:
            counts = np.array([amounts.get(kind, 0.0) for kind in kinds])
            stated[track].append(Stated(*period.interval, counts))
        # A line's periods from before this bridge opened still inform the filling of gaps.
        edges = steps([each for track in stated.values() for each in track], opened, now, until)
        first, last = np.searchsorted(edges, [opened, max(opened, until)])
        self.edges: Floats = edges[first : last + 1]

        parts = [self._parts(kind) for kind in kinds]
        self.runs = list(dict.fromkeys(part.run for each in parts for part in each))
        self.weights = np.array([self._weight(run) for run in self.runs])
        weights = np.array([self._weight_today(each) for each in parts])
        self.tracks: dict[int, Projection] = {
            track: self._by_run(
                project(stated[track], weights, rules, edges, now).part(first, last), parts
            )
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

    def _stated(self, period: Period, track: int) -> Mapping[ScheduledTrain | _ByEra, float]:
        """Return a period's passages a year, or its yearly amount if its trains follow the year."""
        if period.closed:
            return {}
        mix = self._stock.makeup(period.makeup)
        how = _How(period.speed, track, period.returns, period.return_track or track)
        if mix.eras:
            return {_ByEra(period.makeup, period.measure, how): period.amount_a_year}
        loaded = period.loaded_a_year(mix, whole=self.history.whole_trains)
        return {run: loaded * share for run, share in self._runs(mix, how)}

    def _runs(self, mix: Mix, how: _How) -> Iterator[tuple[ScheduledTrain, float]]:
        """Yield each run of a mix, with its passages for each loaded train of the mix."""
        for train, share in mix.shares:
            self.trains[train.key] = train
            speed = how.speed or train.speed or _LORRY_SPEED
            yield ScheduledTrain(train.key, speed, how.track, True), share
            if how.returns and train.payload:
                yield ScheduledTrain(train.key, speed, how.return_track, False), share * how.returns

    def _parts(self, kind: ScheduledTrain | _ByEra) -> list[_Part]:
        if isinstance(kind, ScheduledTrain):
            return [_Part(kind, 1.0, -math.inf, math.inf)]
        eras = self._stock.makeup(kind.makeup).eras
        ends = [*(start for start, _mix in eras[1:]), math.inf]
        parts = []
        for (start, mix), end in zip(eras, ends, strict=True):
            if end > self.edges[0]:
                loaded = 1.0
                if kind.measure != "trains":
                    net = kind.measure == "net"
                    loaded = loaded_trains(1.0, mix, net=net, empty_returns=kind.how.returns)
                runs = self._runs(mix, kind.how)
                parts += [_Part(run, loaded * share, start, end) for run, share in runs]
        return parts

    def _by_run(self, projection: Projection, parts: list[list[_Part]]) -> Projection:
        """Turn amounts into passages. Gaps are filled first, so they get their own era's trains."""
        passages = np.zeros((len(projection.passages), len(self.runs)))
        column = {run: number for number, run in enumerate(self.runs)}
        for amounts, of_kind in zip(projection.passages.T, parts, strict=True):
            for part in of_kind:
                steps_in = slice(*self.edges[:-1].searchsorted([part.start, part.end]))
                passages[steps_in, column[part.run]] += amounts[steps_in] * part.passages
        return replace(projection, passages=passages)

    def _weight_today(self, parts: list[_Part]) -> float:
        return sum(self._weight(part.run) * part.passages for part in parts if part.end == math.inf)

    def _weight(self, run: ScheduledTrain) -> float:
        train = self.trains[run.train]
        return (train.axles if run.loaded else train.empty_axles).weight
