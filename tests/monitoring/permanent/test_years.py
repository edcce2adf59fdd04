"""Clocks, filters, joined days and dropped signals. Expected damage is the `rainflow` package's."""

import io
import zipfile
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone
from scipy import signal as scipy_signal

from bridges.models import Bridge
from core.history import Changes
from core.models import Job
from fatigue.reports import records
from monitoring.loggers import counting, jobs, mending, retention
from monitoring.models import Exclusion, Logger, Peak, Recording
from monitoring.spectra.measured_cycles import measured
from tests.helpers import logger_tables as tables
from tests.helpers.logger_tables import file
from tests.monitoring.loggers import cubed, gauge, stored, stress, warnings

SIGNAL = stress(1200)
TABLE = tables.toa5({"G": SIGNAL})
QUARTERS = [file(TABLE, start, start + 300) for start in range(0, 1200, 300)]


def send(feed, work, *contents):
    for content in contents:
        feed.send(content)
        work()


def tidy(work, days=1):
    """Run the daily job as if the files had come so many days ago."""
    Recording.objects.update(uploaded=timezone.now() - timedelta(days=days))
    Logger.objects.update(tidied=None)
    jobs.periodic()
    work()


def assert_whole(detail, signal=SIGNAL):
    assert stored(detail)[:2] == pytest.approx((cubed(signal), len(signal)), rel=1e-4)


def test_a_wrong_clock_is_corrected_and_the_correction_undone(feed, detail, work, api, site):
    gauge(detail)
    behind = tables.toa5({"G": SIGNAL}, start=-600)
    send(feed, work, file(TABLE, 0, 600), file(behind, 600, 900))
    assert stored(detail)[1] == 600
    wrong = Recording.objects.latest("pk")
    site.post(f"/recordings/{wrong.pk}/clock/", {"amount": 10, "unit": 60, "ongoing": "on"})
    send(feed, work, file(behind, 900))
    assert_whole(detail)
    assert "+600 s for 1 recording" in site.get(f"/bridges/{detail.bridge.pk}/history/").text
    given = {"first": wrong.pk, "last": Recording.objects.latest("pk").pk, "seconds": 0}
    assert api.post("/api/v1/clock-corrections/", given, format="json").data["recording_count"] == 2
    work()
    assert stored(detail)[1] == 600


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 1, 2, 0)])
def test_filters_go_on_from_file_to_file(feed, detail, work, order):
    """The whole signal is filtered by SciPy: an exponential mean, then a Butterworth filter."""
    sensor = gauge(detail, drift_time=600, low_pass=0.1)

    def filtered(seconds):
        keep, moved = np.exp(-1 / seconds), SIGNAL - SIGNAL[0]
        level = moved - scipy_signal.lfilter([1 - keep], [1, -keep], moved)
        return scipy_signal.sosfilt(scipy_signal.butter(4, 0.1, fs=1, output="sos"), level)

    send(feed, work, *(QUARTERS[at] for at in order))
    assert_whole(detail, filtered(600))
    sensor.refresh_from_db()
    sensor.drift_time = 200
    sensor.save()
    work()
    assert_whole(detail, filtered(200))


def test_a_day_is_joined_without_a_change_of_result(feed, detail, work, api):
    sensor = gauge(detail)
    overlapping = file(TABLE, 299, 600)
    send(feed, work, QUARTERS[3], QUARTERS[0], overlapping)
    tidy(work)
    assert sorted(Recording.objects.values_list("joined", flat=True)) == [0, 2]
    send(feed, work, QUARTERS[2])  # the gap was left open for it
    revision = Bridge.objects.get().revision
    tidy(work)
    day = Recording.objects.get()
    assert (day.joined, day.pieces.count(), Peak.objects.count()) == (4, 1, 2)
    assert Bridge.objects.get().revision == revision
    assert_whole(detail)
    with day.open() as kept, zipfile.ZipFile(io.BytesIO(kept.read())) as archive:
        files = [archive.read(name) for name in archive.namelist()]
    assert files == [QUARTERS[0], overlapping, *QUARTERS[2:]]
    span = {"start": "2024-03-15T00:11:00Z", "end": "2024-03-15T00:12:00Z"}
    shown = api.get(f"/api/v1/sensors/{sensor.pk}/signal/", span).data["raw"]["values"]
    assert max(shown) == pytest.approx(SIGNAL[660:721].max(), rel=1e-3)
    send(feed, work, file(TABLE, 100, 700))
    assert_whole(detail)
    changes = Changes(detail.bridge)[:100]
    (row,) = [change for change in changes if change.kind in ("logger_day", "recording")]
    assert "5 files" in row.name


def test_what_others_rest_on_is_neither_joined_nor_dropped(feed, detail, work, engineer, settings):
    gauge(detail)
    send(feed, work, *QUARTERS[:2])
    records.approve(Bridge.objects.get().assessment, engineer, "")
    approved = list(Recording.objects.values_list("pk", "sha256", "file"))
    later = tables.toa5({"G": SIGNAL}, start=1200)
    send(feed, work, *QUARTERS[2:], file(later))
    last = Recording.objects.latest("pk")
    long_ago = {"start": last.start - timedelta(days=2), "end": last.start - timedelta(days=1)}
    Exclusion.objects.create(bridge=detail.bridge, recording=last, reason="Work", **long_ago)
    work()
    settings.SPANLIFE_RAW_DAYS = 30
    tidy(work, days=31)
    whole = Recording.objects.filter(dropped=None).values_list("pk", "sha256", "file")
    assert list(whole) == [(last.pk, last.sha256, last.file.name), *approved]
    assert Recording.objects.exclude(dropped=None).get().joined == 2


def test_a_dropped_signal_keeps_its_damage_and_its_largest_event(
    feed, detail, work, settings, api, monkeypatch
):
    monkeypatch.setattr(retention, "EVENTS_KEPT", 1)
    usual = (SIGNAL / 50 + 60 * np.sin(np.arange(1200) * np.pi / 200) ** 200).round(3)
    sensor, signal = gauge(detail), usual.copy()
    signal[700] = 231
    table, next_day = tables.toa5({"G": signal}), tables.toa5({"G": usual}, start=86_400)
    send(feed, work, *(file(table, at, at + 300) for at in range(0, 1200, 300)), file(next_day))
    settings.SPANLIFE_RAW_DAYS = 30
    tidy(work, days=29)
    assert not Recording.objects.exclude(dropped=None).exists()
    tidy(work, days=31)
    plain, day = Recording.objects.exclude(dropped=None)
    assert api.get(f"/api/v1/recordings/{plain.pk}/file/").status_code == 400
    with day.open() as kept, zipfile.ZipFile(io.BytesIO(kept.read())) as archive:
        assert [archive.read(name) for name in archive.namelist()] == [file(table, 600, 900)]
    span = {"start": "2024-03-15T00:00:00Z", "end": "2024-03-17T00:00:00Z"}
    shown = api.get(f"/api/v1/sensors/{sensor.pk}/signal/", span).data["raw"]["values"]
    assert max(filter(None, shown)) == 231

    sensor.refresh_from_db()
    for change, outdated in (
        ({"aliases": "G2"}, False),
        ({"gate": 5}, True),
        ({"gate": None}, False),
    ):
        vars(sensor).update(change)
        sensor.save()
        work()
        assert_whole(detail, [*signal, *usual])
        assert ("cannot be counted again" in warnings(detail)) is outdated
        assert [each.misdated for each in measured([detail])[detail.pk].pieces] == [outdated]
    given = {"first": day.pk, "last": day.pk, "seconds": 60}
    assert api.post("/api/v1/clock-corrections/", given, format="json").status_code == 400


def test_ordinary_files_wait_for_the_daily_assessment_but_an_overload_does_not(feed, detail, work):
    gauge(detail)
    pattern = np.tile([0.0, 50.0], 3000)
    send(feed, work, file(tables.toa5({"G": pattern})))
    Logger.objects.update(first_seen=timezone.now() - timedelta(days=1))
    revision, jobs_before = Bridge.objects.get().revision, Job.objects.count()
    for start in (6000, 6100):
        feed.send(file(tables.toa5({"G": pattern[:100]}, start)))
    work()
    assert (Bridge.objects.get().revision, Job.objects.count()) == (revision, jobs_before + 1)
    send(feed, work, file(tables.toa5({"G": 1.01 * pattern[:10]}, 6200)))
    assert Bridge.objects.get().revision != revision
    assert not Bridge.objects.get().assessment.stale


def test_a_file_that_ends_its_job_does_not_hold_up_the_others(feed, detail, work, monkeypatch):
    gauge(detail)
    for content in QUARTERS:
        feed.send(content)
    with monkeypatch.context() as patched:
        patched.setattr(counting.recordings, "count_quietly", lambda *_args: 1 / 0)
        work(may_fail=True)
    counting.queue_abandoned()
    work()
    assert list(Recording.objects.values_list("status", flat=True)) == ["counted"] * 3 + ["failed"]
    mending.retry_failed(feed.row)
    work()
    assert_whole(detail)


def test_the_results_say_up_to_when_recordings_are_included(api, site, feed, detail, work):
    gauge(detail)
    pattern, report = np.tile([0.0, 50.0], 3000), f"/api/v1/bridges/{detail.bridge.pk}/report/"
    send(feed, work, file(tables.toa5({"G": pattern})))
    Logger.objects.update(first_seen=timezone.now() - timedelta(days=1))
    send(feed, work, file(tables.toa5({"G": pattern[:100]}, 6000)))
    found = api.get(report).json()
    # The first file's 6,000 seconds. The second file waits.
    assert (found["stale"], found["recordings_until"]) == (False, "2024-03-15T01:40:00Z")
    for page in (detail.bridge, detail):
        assert "recordings up to 2024-03-15 01:40 UTC" in site.get(page.get_absolute_url()).text
    send(feed, work, file(tables.toa5({"G": 1.01 * pattern[:20]}, 6100)))
    assert api.get(report).json()["recordings_until"] == "2024-03-15T01:42:00Z"
