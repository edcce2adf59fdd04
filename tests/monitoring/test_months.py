"""Stored months give what the pieces give, and are made anew only where the pieces change."""

from datetime import date

import numpy as np
import pytest

from bridges.models import Repair
from core.jobs.run import Interrupted
from monitoring.counting import cycle_files
from monitoring.counting import recordings as counting
from monitoring.counting.gauges import set_gauges
from monitoring.models import Month, Recording
from monitoring.spectra import measured_cycles, monthly_sums
from monitoring.upload import intake
from tests.monitoring import loggers

_DAY = 86400
_SAMPLES, _STEP = 48, 3600


def _stress(day):
    return loggers.stress(_SAMPLES, day + 99)


@pytest.fixture
def post(detail, monkeypatch):
    """Counts two days of samples, so many days after 15 March, and sums them into the months."""
    monkeypatch.setattr(monthly_sums, "_BATCH", 3)
    loggers.gauge(detail)

    def send(day, passages=None):
        content = loggers.csv({"G": _stress(day)}, day * _DAY, _STEP)
        recording, _is_new = intake.keep(detail.bridge, loggers.named(content))
        intake.queue(recording, passages=passages)
        counting.count_recording(recording)
        measured_cycles.measured([detail])
        return recording

    return send


@pytest.fixture
def files_read(monkeypatch):
    names, read = set(), cycle_files.read
    monkeypatch.setattr(cycle_files, "read", lambda name, own: names.add(name) or read(name, own))
    return names


def _figures(detail):
    return [
        (m.at, m.seconds, m.passages, m.cycles.total, m.cycles.counts @ m.cycles.ranges**5)
        for m in measured_cycles.measured([detail])[detail.pk].pieces
    ]


def _assert_as_from_the_pieces(detail):
    found = _figures(detail)
    assert Month.objects.all().delete()[0] == len(found)
    assert found == [pytest.approx(month, rel=1e-12) for month in _figures(detail)]


def _cycle_files(settings):
    return sorted((settings.MEDIA_ROOT / "cycles").glob("*/*"))


def test_stored_months_give_the_same_cycles(detail, post):
    Repair.objects.create(member=detail.member, kind="crack_repair", date=date(2024, 4, 3))
    for day in (12, 14, 16, 18, 20, 50):
        post(day)
    post(52, passages=3)
    post(54)
    _assert_as_from_the_pieces(detail)


def test_residues_are_chained_from_month_to_month(detail, post):
    days = (50, 14, 16, 80)
    for day in days:
        post(day)
    whole = np.concatenate([_stress(day) for day in sorted(days)])
    assert loggers.stored(detail)[0] == pytest.approx(loggers.cubed(whole), rel=2e-5)


def test_only_the_files_of_what_has_changed_are_read(detail, post, files_read):
    _march, withdrawn, april = (post(day) for day in (0, 20, 22))
    files_read.clear()
    new = post(24)
    assert files_read == {new.cycle_file.name}
    intake.set_withdrawn(withdrawn, True)
    _figures(detail)
    assert files_read == {april.cycle_file.name, new.cycle_file.name}


@pytest.mark.parametrize("change", ["withdrawal", "exchange", "repair", "late file", "gauge"])
def test_a_change_passes_over_them(detail, post, change):
    recordings = [post(day) for day in (0, 2, 4, 6)]
    intake.set_withdrawn(recordings[2], True)
    before = _figures(detail)
    if change in ("withdrawal", "exchange"):
        intake.set_withdrawn(recordings[1], True)
        intake.set_withdrawn(recordings[2], change == "withdrawal")
    elif change == "repair":
        Repair.objects.create(member=detail.member, kind="crack_repair", date=date(2024, 3, 18))
    elif change == "late file":
        post(-2)
    else:
        set_gauges(detail, [(detail.gauges.get().sensor, 2)])
    counting.recount(detail.bridge)
    assert _figures(detail) != before
    _assert_as_from_the_pieces(detail)


def test_a_recount_in_the_middle_of_a_sum_is_waited_for(detail, post, monkeypatch):
    def recount_first(name, pieces, read=cycle_files.read):
        monkeypatch.setattr(cycle_files, "read", read)
        counting.recount(detail.bridge)
        cycle_files.remove(name)
        return read(name, pieces)

    post(0)
    Month.objects.all().delete()
    set_gauges(detail, [(detail.gauges.get().sensor, 2)])
    monkeypatch.setattr(cycle_files, "read", recount_first)
    assert loggers.stored(detail)[0] == pytest.approx(8 * loggers.cubed(_stress(0)), rel=2e-5)


@pytest.mark.parametrize("fault", ["lost", "cut short"])
def test_faulty_cycles_are_counted_again_from_the_recording(detail, post, work, settings, fault):
    post(0)
    before, (file,) = _figures(detail), _cycle_files(settings)
    file.unlink() if fault == "lost" else file.write_bytes(file.read_bytes()[:-9])
    Month.objects.all().delete()
    work(may_fail=True)
    assert _figures(detail) == before
    assert detail.assessments.get().measured_damage > 0


def test_a_recording_keeps_one_file_of_cycles_and_takes_it_along(
    detail, post, settings, monkeypatch, django_capture_on_commit_callbacks
):
    def taken_over(*_arguments):
        raise Interrupted

    post(0)
    set_gauges(detail, [(detail.gauges.get().sensor, 2)])
    with monkeypatch.context() as patch, pytest.raises(Interrupted):  # noqa: PT012
        patch.setattr(counting, "_store", taken_over)
        counting.recount(detail.bridge)
    with django_capture_on_commit_callbacks(execute=True):
        counting.recount(detail.bridge)
    recording = Recording.objects.get()
    assert _cycle_files(settings) == [settings.MEDIA_ROOT / recording.cycle_file.name]
    intake.set_withdrawn(recording, True)
    with django_capture_on_commit_callbacks(execute=True):
        recording.delete()
    assert _cycle_files(settings) == []
