"""Warn about a traffic history, above all where it may understate the traffic."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from bridges.models import Bridge
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from core.numbers import percent
from mechanics.arrays import Bools
from mechanics.timeline import Interval
from mechanics.traffic_history import Projection, intervals
from traffic.schedule import Schedule
from traffic.train_names import train_names

_RECENT_YEARS = 5
_LOW_FORECAST = 0.8
_SPANS_NAMED = 6
# Before this year, steam engines and light wagons made most of the traffic.
_MODERN_TRAINS_FROM = 1966

_MODERN_TRAINS_TOO_EARLY = NoticeKind(
    "traffic.modern_trains_too_early",
    gettext_noop(
        "The traffic of %s runs as the modern trains of EN 1991-2, which did not exist then. The "
        "mix “The trains of each era” suits those years better."
    ),
)
_TARE_ASSUMED = NoticeKind(
    "traffic.tare_assumed",
    gettext_noop("The EN and UIC freight wagons are assumed to weigh 5.5 t an axle when empty."),
)
_TRAINS_ON_ROAD = NoticeKind(
    "traffic.trains_on_road",
    gettext_noop("The bridge carries a road, but its traffic history is of trains."),
    Severity.ERROR,
)
_LORRIES_ON_RAILWAY = NoticeKind(
    "traffic.lorries_on_railway",
    gettext_noop("The bridge carries a railway, but its traffic history is of lorries."),
    Severity.ERROR,
)
_GROWTH_DIFFERS = NoticeKind(
    "traffic.growth_differs",
    gettext_noop(
        "The traffic history’s growth of %(used)s a year is used, not the bridge’s %(own)s."
    ),
    used=percent,
    own=percent,
)
_UNKNOWN_YEARS = NoticeKind("traffic.unknown_years", gettext_noop("The traffic of %s is unknown."))
_ESTIMATED_YEARS = NoticeKind(
    "traffic.estimated_years",
    gettext_noop("The traffic of %s is estimated, because the traffic history has a gap."),
)
_UNKNOWN_TRACK = NoticeKind(
    "traffic.unknown_track",
    gettext_noop(
        "The traffic on track or lane %(number)d is unknown for %(years)s. Give it a period, or a"
        " closure if nothing ran there."
    ),
)
_FORECAST_IS_LOW = NoticeKind(
    "traffic.low_forecast",
    gettext_noop(
        "The forecast starts from only %s of the traffic in the last five stated years. Check "
        "that the last year is complete, or add a period with no end."
    ),
    share=percent,
)
_TRAIN_STOPS = NoticeKind(
    "traffic.train_stops",
    gettext_noop(
        "%(trains)s: taken to stop after %(years)s, since only other traffic is stated then."
    ),
    trains=train_names,
)
_TRAIN_STARTS = NoticeKind(
    "traffic.train_starts",
    gettext_noop(
        "%(trains)s: taken to start in %(years)s, since only other traffic is stated before."
    ),
    trains=train_names,
)


def about(schedule: Schedule, bridge: Bridge | None) -> tuple[Notice, ...]:
    found = [
        *(_mismatches(schedule, bridge) if bridge else ()),
        *_gaps(schedule),
        *_tracks(schedule),
        *_modern_trains_too_early(schedule),
        *_assumed_tare(schedule),
        *(each for track in schedule.tracks.values() for each in _partial_records(schedule, track)),
        *(each for track in schedule.tracks.values() for each in _low_forecast(schedule, track)),
        *(each for train in schedule.trains.values() for each in train.warnings),
    ]
    return tuple(dict.fromkeys(found))


def unknown_tracks(schedule: Schedule, bridge: Bridge | None) -> dict[int, tuple[Interval, ...]]:
    """Find, for each track, the time in which the history has data but not for that track.

    Lorries say nothing of what crosses a railway bridge, nor trains of a road bridge.
    """
    if bridge and _is_other_mode(schedule, bridge):
        always = intervals(schedule.edges, schedule.covered)
        return dict.fromkeys(range(1, schedule.history.tracks + 1), always)
    return _unstated_tracks(schedule)


def _is_other_mode(schedule: Schedule, bridge: Bridge) -> bool:
    return schedule.mode not in (None, bridge.carries)


def _years(spans: tuple[Interval, ...]) -> str:
    """Format the calendar years that the intervals touch, as “1894–1956, 2007”."""
    ends = [(math.floor(start), math.ceil(end) - 1) for start, end in spans]
    names = list(dict.fromkeys(f"{a}–{b}" if b > a else str(a) for a, b in ends))
    return ", ".join(names[:_SPANS_NAMED]) + ("…" if len(names) > _SPANS_NAMED else "")


def _when(schedule: Schedule, chosen: Bools) -> str:
    return _years(intervals(schedule.edges, chosen))


def _mismatches(schedule: Schedule, bridge: Bridge) -> Iterator[Notice]:
    if _is_other_mode(schedule, bridge):
        yield (_TRAINS_ON_ROAD() if schedule.mode == "rail" else _LORRIES_ON_RAILWAY())
    growth = schedule.history.growth
    if growth is not None and bridge.traffic_growth > max(growth, 0):
        yield _GROWTH_DIFFERS(used=growth / 100, own=bridge.traffic_growth / 100)


def _gaps(schedule: Schedule) -> Iterator[Notice]:
    if not schedule.covered.all():
        yield _UNKNOWN_YEARS(years=_when(schedule, ~schedule.covered))
    if schedule.filled.any():
        yield _ESTIMATED_YEARS(years=_when(schedule, schedule.filled))


def _modern_trains_too_early(schedule: Schedule) -> Iterator[Notice]:
    modern = [run.train.startswith("en1991:train-") for run in schedule.runs]
    running = np.any(
        [track.passages[:, modern].any(axis=1) for track in schedule.tracks.values()], 0
    )
    if (early := running & (schedule.edges[:-1] < _MODERN_TRAINS_FROM)).any():
        yield _MODERN_TRAINS_TOO_EARLY(years=_when(schedule, early))


def _assumed_tare(schedule: Schedule) -> Iterator[Notice]:
    stock = (vehicle for train in schedule.trains.values() for vehicle, _count in train.parts)
    if any(period.needs_payload for period in schedule.periods) and any(
        vehicle.payload and vehicle.key.startswith(("en1991:", "uic778:")) for vehicle in stock
    ):
        yield _TARE_ASSUMED()


def _tracks(schedule: Schedule) -> Iterator[Notice]:
    for number, spans in _unstated_tracks(schedule).items():
        yield _UNKNOWN_TRACK(number=number, years=_years(spans))


def _unstated_tracks(schedule: Schedule) -> dict[int, tuple[Interval, ...]]:
    """Find the tracks whose traffic is not stated.

    A track that carries another's empty returns is known for as long as it carries them.
    """
    found = {}
    for number in range(1, schedule.history.tracks + 1):
        known = np.zeros_like(schedule.covered)
        columns = [column for column, run in enumerate(schedule.runs) if run.track == number]
        for other, track in schedule.tracks.items():
            known |= track.covered if other == number else track.passages[:, columns].any(axis=1)
        if (unknown := schedule.covered & ~known).any():
            found[number] = intervals(schedule.edges, unknown)
    return found


def _partial_records(schedule: Schedule, track: Projection) -> Iterator[Notice]:
    """Warn of trains whose figures start later or end sooner than the others'.

    The other trains hide their gap.
    """
    keys = list(schedule.trains)
    of_train = np.array([[run.train == key for key in keys] for run in schedule.runs], dtype=bool)
    steps = np.flatnonzero(track.stated & track.passages.any(axis=1))
    if len(keys) < 2 or len(steps) < 2:
        return
    runs = track.passages[steps] @ of_train > 0
    gone, new = runs[:-1] & ~runs[1:], runs[1:] & ~runs[:-1]
    # Where one train goes as another comes, it has been replaced.
    for changed, opposite, kind, at in (
        (gone, new, _TRAIN_STOPS, steps[:-1]),
        (new, gone, _TRAIN_STARTS, steps[1:]),
    ):
        by_years = defaultdict(list)
        for key, when in zip(keys, changed.T & ~opposite.any(axis=1), strict=True):
            if when.any():
                spans = tuple((schedule.edges[step], schedule.edges[step + 1]) for step in at[when])
                by_years[_years(spans)].append((key, schedule.trains[key].name, True))
        for years, trains in by_years.items():
            yield kind(trains=trains, years=years)


def _low_forecast(schedule: Schedule, track: Projection) -> Iterator[Notice]:
    """Warn of a forecast that is too low.

    An incomplete last year, or the mean of a growing history, would be continued for ever.
    """
    weight = track.passages @ schedule.weights
    stated, ahead = np.flatnonzero(track.stated & (weight > 0)), np.flatnonzero(track.forecast)
    if not stated.size or not (ahead := ahead[ahead > stated[-1]]).size:
        return
    # Gaps do not count, or a lone last period would be compared only with itself.
    lengths = np.diff(schedule.edges)[stated]
    recent = np.clip(_RECENT_YEARS - (lengths.sum() - lengths.cumsum()), 0.0, lengths)
    ratio = weight[ahead[0]] / np.average(weight[stated], weights=recent)
    if ratio < _LOW_FORECAST:
        yield _FORECAST_IS_LOW(share=float(ratio))
