"""Give the measured cycles of details to the calculation of damage."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Concat

from bridges.models import Detail
from core.notices import Notice, NoticeKind, Severity, gettext_noop
from mechanics.ledger import Measured
from monitoring.models import Exclusion, Gauge, Recording, Sensor, Tally
from monitoring.models.recordings import MISDATED
from monitoring.spectra import monthly_sums, record_quality, statements

# A logger that posts hourly would otherwise put thousands of lines into every assessment.
_RECORDINGS_LISTED = 50
_TEXTS_LISTED = 12
_LISTED = ("id", "name", "sha256", "passages", "options")
_DATES = ("start", "end", "dated", "uploaded")
_SETTINGS = ("channel", "unit", "modulus", "zero", *Sensor.CONDITIONING)
_Said = tuple[int, str, Notice]  # a recording's id and name, and a warning

_FAILED = NoticeKind("recording.failed", gettext_noop("Not counted: %s"), Severity.ERROR)
_MORE_WARNINGS = NoticeKind(
    "recording.more_warnings",
    gettext_noop(
        "Older warnings about recordings that are not listed here: %d. See the recordings."
    ),
)
_OTHERS = NoticeKind(
    "recording.others", gettext_noop("Other recordings like this: %d."), Severity.INFO
)


@dataclass
class MeasuredDetail:
    """The measured cycles of one detail.

    Each of `pieces` spans at most a month, and never a repair. `inputs` can be stored as JSON.
    """

    pieces: list[Measured] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    inputs: dict[str, Any] = field(default_factory=dict)
    # Those of the `warnings` that say why recorded time does not count.
    time_warnings: list[Notice] = field(default_factory=list)
    stated: bool = False  # an engineer has stated that the pieces hold the heaviest traffic
    statement_lapsed: bool = False


def measured(details: Iterable[Detail]) -> dict[int, MeasuredDetail]:
    """Read the measured cycles of each detail, in a fixed number of queries.

    Count the recordings again first if they are out of date.
    """
    listed = list(details)
    result = {detail.pk: MeasuredDetail() for detail in listed}
    gauges: dict[int, list[Gauge]] = defaultdict(list)
    for gauge in Gauge.objects.filter(detail__in=result).select_related("sensor"):
        gauges[gauge.detail_id].append(gauge)
    if not gauges:
        return result
    gauged = [detail for detail in listed if detail.pk in gauges]
    quality = record_quality.of_details(gauged)
    for pk, pieces in monthly_sums.measured(gauged, quality).items():
        result[pk].pieces = pieces
    _describe(result, gauges)
    for pk, statement in statements.of_details(gauged).items():
        result[pk].stated, result[pk].statement_lapsed = bool(statement), not statement
        if statement:
            result[pk].inputs["statement"] = statements.as_input(statement)
            result[pk].warnings.insert(0, statements.warning(statement))
    for pk, own in quality.items():
        result[pk].time_warnings = own.warnings()
        result[pk].warnings[:0] = result[pk].time_warnings
    return result


def _describe(result: dict[int, MeasuredDetail], gauges: dict[int, list[Gauge]]) -> None:
    """Describe the recordings among the inputs.

    A logger leaves thousands, so most enter only through a checksum.
    """
    bridges = {own[0].sensor.bridge_id for own in gauges.values()}
    once_counted = Recording.objects.filter(bridge__in=bridges, withdrawn=False).exclude(start=None)
    checksums = dict(once_counted.order_by().values_list("pk", Concat("sha256", "fingerprint")))
    tallies = Tally.objects.filter(detail__in=gauges, recording__withdrawn=False)
    sources = defaultdict(list)
    for detail, pk in tallies.order_by("recording_id").values_list("detail_id", "recording_id"):
        if pk in checksums:
            sources[detail].append(pk)
    latest = {pk for own in sources.values() for pk in own[-_RECORDINGS_LISTED:]}
    listed = {r["id"]: r for r in once_counted.filter(pk__in=latest).values(*_LISTED)}
    failed = once_counted.filter(status=Recording.Status.FAILED).order_by("pk")
    failures = list(failed.only("bridge", "name", "error", "channel_names", "logger"))
    said = _warnings(tallies, once_counted)
    exclusions = list(Exclusion.objects.filter(bridge__in=bridges))
    for pk, own in gauges.items():
        sensors = [gauge.sensor for gauge in own]
        lost = [(r.pk, r.name, _FAILED(cause=r.error)) for r in failures if _fed(r, sensors)]
        everything = "".join(checksums[source] for source in sources[pk])
        result[pk].warnings = _summarised(
            [*lost, *said[pk]], {sensor.channel for sensor in sensors}
        )
        result[pk].inputs = {
            "gauges": [_gauge_record(gauge) for gauge in own],
            "exclusions": [_exclusion_record(e) for e in exclusions if _concerns(e, sensors)],
            "recording_count": len(sources[pk]),
            "recordings_digest": hashlib.sha256(everything.encode()).hexdigest(),
            "recordings": [listed[r] for r in sources[pk][-_RECORDINGS_LISTED:] if r in listed],
        }


def _warnings(tallies: QuerySet[Tally], recordings: QuerySet[Recording]) -> dict[int, list[_Said]]:
    """Collect the warnings by detail, oldest recording first."""
    doubtful = recordings.filter(MISDATED).select_related("bridge")
    misdated = {r.pk: r.date_warnings for r in doubtful.only(*_DATES, "bridge__opened")}
    warned = tallies.filter(~Q(warnings=[]) | Q(recording__in=doubtful)).order_by("recording_id")
    said: dict[int, list[_Said]] = defaultdict(list)
    columns = ("detail_id", "recording_id", "recording__name", "warnings")
    for detail, pk, name, warnings in warned.values_list(*columns):
        said[detail] += [(pk, name, warning) for warning in (*warnings, *misdated.get(pk, ()))]
    return said


def _fed(recording: Recording, sensors: list[Sensor]) -> bool:
    return recording.bridge_id == sensors[0].bridge_id and any(
        recording.feeds(sensor, sensors) for sensor in sensors
    )


def _concerns(exclusion: Exclusion, sensors: list[Sensor]) -> bool:
    ours = (None, *(sensor.pk for sensor in sensors))
    return exclusion.bridge_id == sensors[0].bridge_id and exclusion.sensor_id in ours


def _summarised(said: list[_Said], channels: set[str]) -> list[Notice]:
    """Give one warning for each kind of fault of each channel, with its latest case."""
    coded, texts = defaultdict(list), defaultdict(list)
    for case in said:
        warning = case[2]
        if "text" in warning.values:
            texts[warning.items].append(case)
        else:
            coded[warning.code, frozenset(channels.intersection(warning.subjects))].append(case)
    # Texts without a code of their own cannot be grouped by their fault, so only the latest show.
    latest = sorted(texts.values(), key=lambda cases: cases[-1][0])[-_TEXTS_LISTED:]
    lines = [_latest(cases) for cases in (*coded.values(), *latest)]
    older = len(texts) - len(latest)
    return [*lines, _MORE_WARNINGS(count=older)] if older else lines


def _latest(cases: list[_Said]) -> Notice:
    _pk, name, warning = cases[-1]
    if others := len({case[0] for case in cases}) - 1:
        return warning.about(name).followed_by(_OTHERS(count=others))
    return warning.about(name)


def _gauge_record(gauge: Gauge) -> dict[str, Any]:
    settings = {name: gauge.sensor.serializable_value(name) for name in _SETTINGS}
    return {"sensor": gauge.sensor_id, "factor": gauge.factor, **settings}


def _exclusion_record(exclusion: Exclusion) -> dict[str, Any]:
    return {
        "start": exclusion.start.isoformat(),
        "end": exclusion.end.isoformat(),
        "reason": exclusion.reason,
        "sensor": exclusion.sensor_id,
        "recording": exclusion.recording_id,
    }
