"""What a logger sends counts once. Expected damage is the `rainflow` package's."""

import gzip
import io
import zipfile
from datetime import timedelta

import pytest
from django.test import RequestFactory
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st
from rest_framework.exceptions import APIException
from rest_framework.test import APIClient

from core.request_bodies import check_large_body
from monitoring.counting.instrumentation import Instrumentation
from monitoring.loggers import bodies, joining, rows
from monitoring.models import Logger, Peak, Recording, Sensor
from tests.helpers import factories
from tests.helpers import logger_tables as tables
from tests.helpers.logger_tables import file
from tests.monitoring.loggers import cubed, gauge, stored, stress, warnings

SIGNAL = stress(900)
TABLE = tables.toa5({"G": SIGNAL})
FORMATS = [tables.toa5, tables.csv, tables.tob1, tables.csijson]


def assert_counted_once(detail, signal=SIGNAL):
    assert not list(Recording.objects.exclude(error="").values_list("error"))
    damage, seconds, _passages = stored(detail)
    assert damage == pytest.approx(cubed(signal), rel=1e-4)  # the error of binning
    assert seconds == pytest.approx(len(signal))


@pytest.mark.parametrize("write", FORMATS)
def test_a_growing_file_is_stored_and_counted_once(feed, detail, work, write):
    gauge(detail)
    table = write({"G": SIGNAL})
    cut = file(table, 0, 600)[:-4]  # in the middle of a row
    for content in (file(table, 0, 300), gzip.compress(cut), file(table), file(table, 0, 300)):
        assert feed.send(content, method="PUT").status_code in (200, 202)
    again = feed.send(file(table))
    assert (again.status_code, again.data["recording"]) == (200, None)
    work()
    assert_counted_once(detail)
    sizes = Recording.objects.values_list("size", flat=True)
    assert len(sizes) == 3
    assert sum(sizes) <= len(file(table)) + 2 * len(table[0]) + 6


@pytest.mark.parametrize("write", FORMATS)
def test_rows_without_a_header_count_in_any_order(feed, detail, work, write):
    gauge(detail)
    table = write({"G": SIGNAL})
    feed.send(file(table, 600, header=False))
    assert "no header" in feed.shown()["failure"]
    for content in (
        file(table, 0, 300),
        file(table, 250, 650, header=False),
        file(table, 600, header=False),
    ):
        feed.send(content)
        work()
    assert_counted_once(detail)
    assert feed.shown()["state"] == "up"


def test_single_rows_are_not_lost(feed, detail, work):
    gauge(detail)
    signal = SIGNAL[:400].copy()
    signal[[200, 399]] = 200, -150
    table = tables.toa5({"G": signal})
    for end in (200, 201, 202, 399, 400):
        feed.send(file(table, 0, end))
        work()
    assert_counted_once(detail, signal)
    assert "triggered" not in warnings(detail)


def test_rows_that_fit_two_tables_need_the_name_of_one(feed, detail, work):
    gauge(detail)
    feed.send(file(TABLE, 0, 300))
    feed.send(tables.toa5({"T": SIGNAL}, table="Slow")[0])
    refused = feed.send(file(TABLE, 300, header=False))
    assert refused.status_code == 400
    assert "Fast, Slow" in refused.data["error"]["message"]
    assert feed.shown()["state"] == "failing"
    feed.send(file(TABLE, 300, header=False), "?table=Fast")
    work()
    assert_counted_once(detail)


@given(st.sampled_from(FORMATS), st.integers(0, 600))
def test_a_cut_file_gives_only_whole_rows(write, cut):
    header, lines = write({"G": SIGNAL[:40]})
    whole = file((header, lines))
    content = whole[: len(header) + 5 * len(lines[0]) + cut]
    found = rows.split(rows.Content(io.BytesIO(content)))
    assert found.header == header
    ends = {len(file((header, lines), 0, end)) for end in range(41)}
    # A line break, or the comma after a record, may be missing.
    assert ends & {found.end, found.end + 1, found.end + 2 * (write is tables.toa5)}
    assert len(content) - found.end <= max(map(len, lines))


def test_a_complete_last_line_needs_no_line_break(feed, detail, work):
    gauge(detail)
    assert feed.send(file(TABLE, 0, 450)[:-2]).data["incomplete_bytes"] == 0
    assert feed.send(file(TABLE)[:-2]).data["stored_bytes"] == len(file(TABLE, 450))
    work()
    assert_counted_once(detail)


def test_a_format_without_rows_is_taken_whole_and_once(feed, detail, work):
    gauge(detail)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("fast.dat", file(TABLE))
    assert [feed.send(packed.getvalue()).status_code for _try in range(2)] == [202, 200]
    work()
    assert_counted_once(detail)


def test_the_first_file_leads_to_sensors_and_details(feed, bridge, work, site):
    feed.send(file(TABLE, 0, 450))
    feed.send(file(TABLE))
    work()
    reading = f"/recordings/{Recording.objects.first().pk}/reading/"
    assert reading in site.get(f"/loggers/{feed.id}/").text
    match = site.get(reading).context["match"]
    offered = {field.name: field.initial or "" for field in match}
    assert site.post(reading, offered | {"stands_for": "time", "count": "1"}).status_code == 302
    work()
    assert_counted_once(Sensor.objects.get(logger=feed.id).gauges.get().detail)
    assert feed.shown()["state"] == "up"


def test_a_file_without_dates_is_refused(feed, detail, work):
    gauge(detail)
    feed.send(b"time (s),G\n" + b"".join(b"%d,%f\n" % row for row in enumerate(SIGNAL)))
    work()
    assert "has no dates" in feed.shown()["failure"]


def test_the_token_only_sends_for_its_logger(feed, make_feed, api, api_for):
    other = make_feed("South")
    assert "token" not in feed.shown()
    assert feed.token not in str(Logger.objects.values())
    assert feed.client.post(f"{other.url}data/").status_code == 403
    assert feed.client.get(f"{feed.url}data/").status_code == 405
    for path in (feed.url, "/api/v1/bridges/", "/api/v1/recordings/"):
        assert feed.client.get(path).status_code == 401
    assert APIClient().post(f"{feed.url}data/").status_code == 401
    assert api_for(factories.make_user("viewer")).post(f"{feed.url}data/").status_code == 403
    assert other.shown()["last_seen"] is None
    assert api.post(f"{feed.url}token/").data["token"] != feed.token
    assert feed.send(file(TABLE)).status_code == 401


def test_a_large_body_is_judged_by_its_headers(feed, make_feed):
    def status(path, token, size=2**24):
        request = RequestFactory().put(path, headers={"Authorization": f"Bearer {token}"})
        try:
            return check_large_body(request, size)
        except APIException as error:
            return error.status_code

    data = f"{feed.url}data/"
    assert status(data, feed.token) is None
    assert status(data, feed.token, 2**32) == 413
    assert status(data, make_feed("South").token) == 403
    assert status(data, "spll_0") == status("/api/v1/recordings/", feed.token) == 401


def test_unpacking_is_bounded(feed, monkeypatch):
    monkeypatch.setattr(bodies, "LARGEST_BODY", 2**20)
    assert feed.send(gzip.compress(bytes(2**21))).status_code == 413
    assert feed.send(gzip.compress(file(TABLE))[:-9]).status_code == 400
    assert "cut short" in feed.shown()["failure"]
    assert not Recording.objects.exists()


def test_the_states(feed, detail, work, api):
    gauge(detail)
    assert (feed.shown()["state"], feed.shown()["last_seen"]) == ("waiting", None)
    feed.send(file(TABLE, 0, 300))
    work()
    assert feed.shown()["state"] == "up"
    Logger.objects.update(last_data=timezone.now() - timedelta(minutes=21))
    feed.send(file(TABLE, 0, 300))  # the same rows show that the sender lives, but not the logger
    assert feed.shown()["state"] == "late"
    feed.send(b"nothing of use")
    work()
    assert api.get("/api/v1/loggers/").data["results"][0]["state"] == "failing"
    assert detail.bridge.assessments.latest("pk").failed_uploads == 1
    feed.send(file(TABLE))
    work()
    assert feed.shown()["state"] == "up"
    api.patch(feed.url, {"paused": True}, format="json")
    assert feed.send(file(TABLE)).status_code == 409


def test_two_loggers_share_a_channel_name(feed, make_feed, detail, work, api):
    first, other, second = gauge(detail), make_feed("South"), factories.make_detail(detail.bridge)
    feed.send(file(TABLE))
    work()
    other.send(file(TABLE))
    other.send(file(tables.toa5({"G": 2 * SIGNAL}, start=900)))
    work()
    assert Sensor.objects.get(pk=first.pk).logger_id == feed.id
    assert other.shown()["state"] == "failing"
    given = {"bridge": detail.bridge.pk, "logger": other.id, "channel": "G", "unit": "MPa"}
    made = api.post("/api/v1/sensors/", given, format="json")
    assert api.post("/api/v1/sensors/", given, format="json").status_code == 400
    second.gauges.create(sensor_id=made.data["id"])
    work()
    assert_counted_once(detail)
    assert_counted_once(second, [*SIGNAL, *2 * SIGNAL])


@pytest.mark.parametrize("others", [{}, {"H": SIGNAL}])
def test_a_renamed_channel_is_mended_with_one_choice(feed, detail, work, site, others):
    sensor = gauge(detail)
    gauge(factories.make_detail(detail.bridge), "H")
    feed.send(file(tables.toa5({"G": SIGNAL, **others}), 0, 300))
    renamed = tables.toa5({"G_new": SIGNAL, **others})
    feed.send(file(renamed, 300, 600))
    feed.send(file(renamed, 600, header=False))
    work()
    assert feed.shown()["state"] == "failing"
    assert "G_new" in feed.shown()["failure"]
    assert "G: missing" in site.get("/loggers/").text
    assert 'value="G_new" selected' in site.get(f"/loggers/{feed.id}/").text
    site.post(f"/loggers/{feed.id}/rename/", {f"sensor_{sensor.pk}": "G_new"})
    work()
    assert_counted_once(detail)
    assert feed.shown()["state"] == "up"


def test_a_removed_channel_is_accepted(feed, detail, work, api):
    gauge(detail)
    gauge(factories.make_detail(detail.bridge), "H")
    feed.send(file(tables.toa5({"G": SIGNAL, "H": SIGNAL}), 0, 300))
    feed.send(file(tables.toa5({"G": SIGNAL, "K": SIGNAL}), 300))
    work()
    assert feed.shown()["state"] == "failing"
    assert api.post(f"{feed.url}accept-channels/").data["unknown_channels"] == ["K"]
    assert feed.shown()["state"] == "up"


def test_peaks_have_the_largest_range_its_time_and_dead_gauges(feed, detail, work, site, make_feed):
    sensor = gauge(detail, factor=2)
    dead = Sensor.objects.create(bridge=detail.bridge, channel="H", unit="MPa")
    signal = SIGNAL.copy()
    signal[500] = -231
    feed.send(file(tables.toa5({"G": signal, "H": 0 * signal}, start=86_000)))
    work()
    before, after = Peak.objects.filter(sensor=sensor).order_by("day")
    assert before.max_range == pytest.approx(signal[:400].max() - signal[:400].min())
    assert (after.peak, f"{after.time:%d %T}", after.dead) == (231, "16 00:01:40", False)
    own = Peak.objects.get(detail=detail, day=after.day)
    assert (own.lowest, own.seconds) == (-462, 500)
    assert own.cubed_ranges == pytest.approx(cubed(2 * signal[400:]), rel=1e-4)
    assert [each.dead for each in dead.peaks.all()] == [True, True]
    make_feed("A waiting one")
    page = site.get("/loggers/").text
    assert page.index("H: dead") < page.index("A waiting one")


def test_a_logger_is_made_on_a_page_that_shows_its_token_once(site, bridge):
    given = {"name": "North", "period_minutes": 10, "time_zone": "Etc/GMT+3"}
    made = site.post(f"/bridges/{bridge.pk}/loggers/new/", given)
    logger = Logger.objects.get()
    assert "spll_" in made.text
    assert "spll_" not in site.get(logger.get_absolute_url()).text
    assert logger.options == {"time_zone": "Etc/GMT+3"}


@pytest.mark.parametrize("method", ["POST", "PUT"])
def test_the_address_works_without_its_slash(feed, detail, work, method):
    gauge(detail)
    assert APIClient().generic(method, f"{feed.url}data", file(TABLE)).status_code == 401
    assert feed.client.generic(method, f"{feed.url}data?name=a.dat", file(TABLE)).status_code == 202
    work()
    assert_counted_once(detail)


@pytest.mark.parametrize(("earlier", "largest"), [("{}", None), ("{},5", 8.0)])
def test_a_logger_keeps_the_decimal_mark_that_it_has_shown(feed, detail, work, earlier, largest):
    gauge(detail)
    for first, cell in ((0, earlier), (20, "{},125")):
        lines = (
            f"2024-03-15 08:00:{at:02}\t{cell.format(1 + at * 5 % 9)}\n"
            for at in range(first, first + 20)
        )
        feed.send(f"time\tG\n{''.join(lines)}".encode())
        work()
    last = Recording.objects.latest("pk")
    if largest is None:  # whole numbers show no mark
        assert "Choose the decimal mark" in last.error
        return
    assert last.tallies.get().max_range == pytest.approx(largest)
    assert joining.join(list(Recording.objects.order_by("pk")), Instrumentation(detail.bridge.pk))
    assert stored(detail)[1] == pytest.approx(40)
