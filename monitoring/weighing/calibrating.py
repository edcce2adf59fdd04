"""Compute each lane's influence line and accuracy class from the runs of known vehicles."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from core import notices
from core.errors import InputError
from core.notices import Notice
from mechanics.axles import Axles
from mechanics.polyline import Polyline
from mechanics.weighing import calibration, cost323, moses
from mechanics.weighing.passage import Event
from monitoring.signals.file_result import part_of
from monitoring.weighing.bridge_setup import Site
from monitoring.weighing.models import KnownVehicle, Scale
from monitoring.weighing.notices import (
    LANE_NOT_CALIBRATED,
    LINE_TOO_SHORT,
    STRAY_RUNS,
    TOO_FEW_WEIGHTS,
    VEHICLE_NOT_SEEN,
)
from monitoring.weighing.summary import of_lane

_Run = tuple[Event, KnownVehicle]
_MOST_RUNS = 2000
_STRAY_ERROR = 15.0  # per cent of the gross weight
_LOUD_END = 0.05  # of the line's peak, within its first or last twentieth
_MOST_DRAWN = 300


def calibrate(site: Site, progress: Callable[[float], None]) -> dict[str, Any]:
    """Calibrate, and return the fields to store. Raises InputError if no lane can be calibrated."""
    if not (site.scale and site.girders and site.lanes and site.known):
        raise InputError(_("Calibration needs gauges, a lane and a known vehicle."))
    runs, seen = _runs(site, progress)
    used = {known.pk for own in runs.values() for _event, known in own}
    warnings = [VEHICLE_NOT_SEEN(vehicle=known) for known in site.known if known.pk not in used]
    lanes = []
    for lane in site.lanes:
        try:
            lanes.append(_lane(lane.number, runs[lane.number], site.scale))
        except ValueError as error:
            warnings.append(LANE_NOT_CALIBRATED(lane=lane, cause=notices.cause(error)))
        else:
            warnings += [each.about(lane) for each in _lane_warnings(lanes[-1])]
    if not lanes:
        raise InputError(notices.sentences([*warnings, _what_was_seen(seen)]))
    girders = [{"sensor": sensor.pk, "channel": sensor.channel} for sensor in site.girders]
    return {
        "fingerprint": site.fingerprint,
        "girders": girders,
        "lanes": lanes,
        "warnings": warnings,
    }


def _runs(
    site: Site, progress: Callable[[float], None]
) -> tuple[dict[int, list[_Run]], Counter[str]]:
    """Return the runs by lane, and how often each set of spacings was seen."""
    runs: dict[int, list[_Run]] = defaultdict(list)
    seen: Counter[str] = Counter()
    recordings = list(dict.fromkeys(known.recording for known in site.known))
    for done, recording in enumerate(recordings):
        report = part_of(progress, done / len(recordings), (done + 1) / len(recordings))
        own = [known for known in site.known if known.recording == recording]
        for event in site.events(recording, report):
            passage = event.passages[0]
            if len(event.passages) > 1 or passage.flag or not event.complete:
                continue
            seen[" ".join(f"{gap:.1f}" for gap in np.diff(passage.positions)[:12])] += 1
            into = passage.time - (recording.start.timestamp() if recording.start else 0.0)
            fitting = [
                known
                for known in own
                if (known.start or 0) <= into <= (known.end or np.inf)
                and calibration.matches(passage, known.axles)
            ]
            if len(fitting) > 1:
                text = _("The passage at %(time).0f s may be %(names)s. Say when each ran.")
                raise InputError(text % {"time": into, "names": " / ".join(map(str, fitting))})
            if fitting and len(runs[passage.lane.number]) < _MOST_RUNS:
                runs[passage.lane.number].append((event, fitting[0]))
    return runs, seen


def _what_was_seen(seen: Counter[str]) -> str:
    if not seen:
        return _("The detectors saw no whole vehicle alone. Check their order and their distance.")
    usual = "; ".join(spacings for spacings, _count in seen.most_common(3))
    return _("The spacings seen most often, in m: %s.") % usual


def _lane(number: int, runs: Sequence[_Run], scale: Scale) -> dict[str, Any]:
    fitted = [(event, known.axles) for event, known in runs if not known.check_only]
    x, ordinates = calibration.influence_lines(fitted)
    line = Polyline(x, ordinates.sum(axis=1))
    weighed = [moses.weigh(event, {number: line})[0] for event, _known in runs]
    good = [(known, each) for (_e, known), each in zip(runs, weighed, strict=True) if not each.flag]
    if 2 * len(good) < len(runs):
        raise ValueError(_("most runs do not fit one line, so check its length and its start"))
    initial = not any(known.check_only for _event, known in runs)
    pairs = [
        (known.axles, Axles(each.passage.positions, each.loads))
        for known, each in good
        if each.loads is not None and (initial or known.check_only)
    ]
    found = cost323.errors(pairs)
    worst, criteria = cost323.classify(found, scale.test, scale.environment, initial=initial)
    first = next(index for index, each in enumerate(weighed) if not each.flag)
    return {
        **of_lane(number, weighed),
        "positions": x.round(6).tolist(),
        "ordinates": ordinates.T.tolist(),
        "accuracy_class": worst,
        "initial": initial,
        "criteria": [asdict(each) for each in criteria],
        "runs": [_run(known, each) for (_e, known), each in zip(runs, weighed, strict=True)],
        "example": _example(*runs[first], line),
    }


def _run(known: KnownVehicle, weighed: moses.Weighed) -> dict[str, Any]:
    gross, began = None if weighed.loads is None else weighed.loads.sum(), known.recording.start
    return {
        "vehicle": known.name,
        "seconds": weighed.passage.time - (began.timestamp() if began else 0.0),
        "speed": 3.6 * weighed.passage.speed,
        "static": known.axles.weight,
        "gross": gross,
        "error": gross and 100 * (gross / known.axles.weight - 1),
        "flag": weighed.flag or "",
    }


def _example(event: Event, known: KnownVehicle, line: Polyline) -> dict[str, Any]:
    """One run as measured, beside the static stress of its known loads."""
    drawn = slice(None, None, len(event.times) // _MOST_DRAWN + 1)
    times = event.times[drawn]
    static = moses.static_stress(event.passages[0], known.axles.loads, times, line)
    series = {"times": times - times[0], "measured": event.stress[drawn].sum(1), "static": static}
    return {
        "vehicle": known.name,
        **{name: each.round(5).tolist() for name, each in series.items()},
    }


def _lane_warnings(lane: dict[str, Any]) -> Iterator[Notice]:
    if lane["accuracy_class"] is None:
        yield TOO_FEW_WEIGHTS(count=cost323.FEWEST)
    if strays := sum(
        abs(run["error"] or 0) > _STRAY_ERROR or bool(run["flag"]) for run in lane["runs"]
    ):
        yield (STRAY_RUNS(count=strays))
    line = np.abs(np.sum(lane["ordinates"], axis=0))
    edge = len(line) // 20
    if max(line[:edge].mean(), line[-edge:].mean()) > _LOUD_END * line.max():
        yield LINE_TOO_SHORT()
