"""A logger restarts, is cut off, or gets a wrong clock. Expected damage is `rainflow`'s."""

import json
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from bridges.models import Bridge
from monitoring.counting import recordings
from monitoring.loggers import mending, sender
from monitoring.models import Logger, Recording, Sensor
from tests.helpers import factories
from tests.helpers import logger_tables as tables
from tests.helpers.logger_tables import file
from tests.monitoring.loggers import cubed, gauge, post, stored, stress, warnings
from tests.monitoring.permanent.test_receiving import FORMATS, SIGNAL, TABLE, assert_counted_once
from tests.monitoring.permanent.test_sending import InProcess, look
from tests.monitoring.permanent.test_years import send, tidy


@pytest.fixture(params=["posted", "sent"])
def grow(request, feed, tmp_path, monkeypatch):
    """Deliver the next version of one growing file, whole or by `spanlife send`."""
    monkeypatch.setattr(sender, "_BATCH_BYTES", 6000)
    (folder := tmp_path / "site").mkdir()

    def deliver(content):
        if request.param == "posted":
            assert feed.send(content).status_code in (200, 202)
        else:
            (folder / "fast.dat").write_bytes(content)
            look(folder, InProcess(feed))

    return deliver


def document(write, table, start, end):
    content = file(table, start, end)
    return content[:-1] + b"]}" if write is tables.csijson else content


@pytest.mark.parametrize("write", FORMATS)
def test_a_header_may_come_again_and_be_cut(grow, detail, work, write):
    gauge(detail)
    table = write({"G": SIGNAL})
    first, second, third = (document(write, table, at, at + 300) for at in (0, 300, 600))
    whole = first + second + third
    for end in (6, len(first), len(first) + 6, len(first) + 40, len(first) + 3001, len(whole)):
        grow(whole[:end])
    work()
    assert_counted_once(detail)
    assert sum(Recording.objects.values_list("size", flat=True)) < 1.1 * len(whole)


@pytest.mark.parametrize("is_toa5", [True, False])
def test_rows_after_a_new_header_are_read_under_it(grow, detail, work, is_toa5):
    gauge(detail)
    before, after = (
        tables.toa5(columns)
        for columns in ({"G": SIGNAL, "H": SIGNAL / 9}, {"H": SIGNAL / 9, "G": SIGNAL})
    )
    if not is_toa5:
        Logger.objects.update(options={"decimal": "."})
        before, after = (b"time,RECORD,G,H\n", before[1]), (b"time,RECORD,H,G\n", after[1])
    for end in (300, 600, 900):
        grow(file(before, 0, 300) + file(after, 300, end))
    work()
    assert_counted_once(detail)


@pytest.mark.parametrize("write", [tables.toa5, tables.csv])
@pytest.mark.parametrize("left", [1, 5])
def test_the_end_of_a_cut_row_is_not_taken_for_a_header(feed, detail, work, write, left):
    gauge(detail)
    table = write({"G": SIGNAL})
    feed.send(file(table, 0, 300))
    feed.send(table[1][299][-left:] + file(table, 300, 600, header=False))
    feed.send(file(table, 600, header=False))
    work()
    assert_counted_once(detail)


def test_a_message_of_another_format_is_not_taken_for_a_cut_header(feed):
    assert feed.send(b'{"type":"Feature","properties":{"S1":41}}').status_code == 202


def test_a_single_row_fills_the_gap_between_joined_rows(feed, detail, work):
    gauge(detail)
    send(feed, work, *(file(TABLE, at, at + 1) for at in (0, 2, 1)), file(TABLE, 3))
    assert_counted_once(detail)


def test_the_rows_of_a_deleted_recording_can_be_sent_again(feed, detail, work, api):
    send(feed, work, file(TABLE))  # it fails, because there is no sensor
    assert api.delete(f"/api/v1/recordings/{Recording.objects.get().pk}/").status_code == 204
    gauge(detail)
    send(feed, work, file(TABLE))
    assert_counted_once(detail)


def test_a_clock_that_goes_back_fails_the_logger_and_can_be_corrected_later(feed, detail, work):
    gauge(detail)
    send(feed, work, file(TABLE, 0, 200), file(TABLE, 200, 400), file(TABLE, 100, 300))
    assert feed.shown()["state"] == "up"  # the same samples again are no fault
    Recording.objects.filter(pk=Recording.objects.latest("pk").pk).update(withdrawn=True)
    behind = tables.toa5({"G": SIGNAL}, start=-395)
    send(feed, work, file(behind, 400, 600), file(behind, 600))
    wrong = list(Recording.objects.order_by("pk"))[-2:]
    assert "other samples" in feed.shown()["failure"]
    assert "other samples" in warnings(detail)
    tidy(work)
    mending.correct_clock(*wrong, 395)
    work()
    assert_counted_once(detail)
    assert feed.shown()["state"] == "up"


@pytest.mark.parametrize("at_first", [SIGNAL[:30], np.zeros(30)])
def test_a_gauge_is_found_dead_in_short_files(feed, detail, work, api, at_first):
    gauge(detail)
    states = []
    for start, signal in ((0, at_first), (30, np.zeros(30)), (660, np.zeros(30))):
        send(feed, work, file(tables.toa5({"G": signal}, start)))
        states.append(api.get(f"{feed.url}channels/").data["sensors"][0]["state"])
    assert states == ["up", "up", "dead"]


def settle(feed, work, signal):
    send(feed, work, file(tables.toa5({"G": signal})))
    Logger.objects.update(first_seen=timezone.now() - timedelta(days=1))


def test_an_overload_in_a_single_row_is_assessed_at_once(feed, detail, work):
    gauge(detail)
    settle(feed, work, np.tile([0.0, 50.0], 3000))
    send(feed, work, file(tables.toa5({"G": np.tile([0.0, 50.0], 5)}, 6000)))
    Logger.objects.update(assessed_through=Recording.objects.latest("pk").pk)
    revision = Bridge.objects.get().revision
    send(feed, work, file(tables.toa5({"G": np.array([231.0])}, 6010)))
    assert Bridge.objects.get().revision != revision


def test_rows_that_wait_for_a_header_are_a_warning_of_the_result(feed, detail, work):
    gauge(detail)
    settle(feed, work, SIGNAL)
    send(feed, work, file(tables.toa5({"G": SIGNAL, "H": SIGNAL}, 900), header=False))
    assert Bridge.objects.get().assessment.failed_uploads == 1


def test_another_logger_does_not_make_a_file_the_second_autumn_hour(make_feed, detail, work):
    start = int((np.datetime64("2024-10-27T01:10") - tables.MIDNIGHT).astype(int))
    for seed, own in enumerate((detail, factories.make_detail(detail.bridge))):
        feed = make_feed(f"Logger {seed}")
        Logger.objects.update(options={"time_zone": "Europe/London"})
        sensor = Sensor.objects.create(bridge=own.bridge, logger=feed.row, channel="G", unit="MPa")
        own.gauges.create(sensor=sensor)
        send(feed, work, file(tables.toa5({"G": stress(300, seed)}, start)))
    assert [f"{each.start:%H:%M}" for each in Recording.objects.all()] == ["00:10", "00:10"]


def test_a_file_that_was_counted_without_a_question_is_counted_again(api, detail, work):
    """Release 1.0.0 took the elapsed time, and left the date beside it aside."""
    gauge(detail)
    rows = "".join(f"2024-03-15,{at / 10},{value}\n" for at, value in enumerate(SIGNAL))
    post(api, detail.bridge, f"Date,Time (s),G\n{rows}".encode())
    work(may_fail=True)
    assert "time_columns" in Recording.objects.get().error
    Recording.objects.update(status="counted", dated=False, fingerprint="of 1.0.0")
    recordings.recount(detail.bridge)
    assert stored(detail)[1] == pytest.approx(90)
    assert "another way than before" in warnings(detail)


@pytest.mark.parametrize(
    ("heading", "row", "options", "asked"),
    [
        ("Time", lambda at: 2460000.5 + at / 10, {}, "time_unit"),
        ("Date,Time (s)", lambda at: f"01022024,{at / 10}", {}, "date_order"),
        ("Year,Month,Day,Elapsed (s)", lambda at: f"2024,3,15,{at / 10}", {}, "time_columns"),
        ("Year,Month,Day,Hour,Time (s)", lambda at: f"2024,3,15,8,{at / 10}", {}, "rate"),
        ("Date,Stage", lambda at: f"20240315,{100 + at}", {"rate": 10}, "time_columns"),
    ],
)
def test_no_new_question_fails_a_counted_file(api, detail, work, heading, row, options, asked):
    """Release 1.0.0 read each of these as 900 undated samples, a tenth of a second apart."""
    gauge(detail)
    rows = "".join(f"{row(at)},{value}\n" for at, value in enumerate(SIGNAL))
    post(api, detail.bridge, f"{heading},G\n{rows}".encode(), options=json.dumps(options))
    work(may_fail=True)
    assert asked in Recording.objects.get().error
    Recording.objects.update(status="counted", dated=False, fingerprint="of 1.0.0")
    recordings.recount(detail.bridge)
    assert stored(detail)[:2] == pytest.approx((cubed(SIGNAL), 90), rel=1e-4)
    assert "another way than before" in warnings(detail)
