import numpy as np
import pytest

from monitoring.models import Recording, Sensor
from monitoring.readers import limits
from tests.helpers.factories import make_detail, make_line, make_user
from tests.monitoring.loggers import csv, gauge, named, post, stress

HOUR = stress(360)


@pytest.mark.parametrize(
    ("spelling", "unit"), [("um/m", "microstrain"), ("N/mm²", "MPa"), ("Deg C", "degC")]
)
def test_a_sensor_takes_usual_spellings(api, bridge, spelling, unit):
    made = api.post("/api/v1/sensors/", {"bridge": bridge.pk, "channel": "G", "unit": spelling})
    assert (made.data["unit"], made.data["modulus"], made.data["gate"]) == (unit, 210_000, None)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"unit": "mV/V"}, "unit"),
        ({"unit": "degC"}, "unit"),
        ({"low_pass": 0}, "low_pass"),
        ({"modulus": 210}, "modulus"),
        ({"thermal_output": 12}, "temperature"),
    ],
)
def test_a_bad_sensor_is_refused(api, detail, change, field):
    refusal = api.patch(f"/api/v1/sensors/{gauge(detail).pk}/", change)
    assert list(refusal.data["error"]["fields"]) == [field]


@pytest.mark.parametrize(
    "fields", [{"options": '{"time_zone": "Mars"}'}, {"options": "[1]"}, {"passages": "nan"}]
)
def test_bad_fields_keep_no_file(api, bridge, fields):
    data = {"bridge": bridge.pk, "file": named(csv({"G": HOUR})), **fields}
    refusal = api.post("/api/v1/recordings/", data, format="multipart")
    assert list(refusal.data["error"]["fields"]) == list(fields)
    assert not Recording.objects.exists()


def test_a_file_over_the_limit_is_refused_at_once(api, bridge, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    data = {"bridge": bridge.pk, "file": named(csv({"G": HOUR}))}
    refusal = api.post("/api/v1/recordings/", data, format="multipart")
    assert "larger than the limit" in refusal.data["error"]["message"]


def test_a_batch_gives_a_job_for_each_file_and_the_cover_by_day(api, detail, work):
    gauge(detail)
    files = [named(csv({"G": HOUR}, start=start)) for start in (-1800, 7200)]
    data = {"bridge": detail.bridge.pk, "files": files}
    posted = api.post("/api/v1/recordings/batch/", data, format="multipart").data
    work()
    assert len({each["job"] for each in posted}) == 2
    days = api.get(f"/api/v1/bridges/{detail.bridge.pk}/cover/?detail={detail.pk}").data["results"]
    assert [(day["date"], day["seconds"]) for day in days] == [
        ("2024-03-14", 1800),
        ("2024-03-15", 5400),
    ]


def test_a_cancelled_upload_counts_nothing_until_it_is_retried(api, detail, work):
    gauge(detail)
    posted = post(api, detail.bridge, csv({"G": HOUR}))
    api.post(f"/api/v1/jobs/{posted['job']}/cancel/")
    work()
    url = f"/api/v1/recordings/{posted['id']}/"
    assert (api.get(url).data["status"], detail.pieces.count()) == ("failed", 0)
    listed = [api.get(f"/api/v1/recordings/?status={each}").data for each in ("failed", "pending")]
    assert [each["count"] for each in listed] == [1, 0]
    api.patch(url, {})
    work()
    assert api.get(url).data["status"] == "counted"


def test_the_signal_keeps_a_peak_across_files_and_zooms_to_its_samples(api, detail, work):
    sensor, spiked = gauge(detail, spike_limit=100), np.where(np.arange(360) == 77, 900, HOUR)
    post(api, detail.bridge, csv({"G": HOUR}))
    post(api, detail.bridge, csv({"G": spiked}, start=3600))
    work()

    def signal(start, end):
        query = {"start": f"2024-03-15T{start}Z", "end": f"2024-03-15T{end}Z", "buckets": 20}
        return api.get(f"/api/v1/sensors/{sensor.pk}/signal/", query).data

    whole = signal("00:00", "02:00")
    assert (len(whole["raw"]["values"]), max(whole["raw"]["values"])) == (40, 900)
    assert max(whole["conditioned"]["values"]) == HOUR.max()
    assert signal("01:12", "01:13")["raw"]["values"] == list(spiked[72:79])
    assert "after the start" in signal("02:00", "01:00")["error"]["message"]


def test_an_exclusion_keeps_to_its_bridge(api, bridge):
    interval = {"start": "2024-03-15T05:00Z", "end": "2024-03-15T06:00Z", "reason": "Works"}
    data = {"bridge": bridge.pk, "sensor": gauge(make_detail()).pk, **interval}
    assert list(api.post("/api/v1/exclusions/", data).data["error"]["fields"]) == ["sensor"]


def test_other_lines_are_absent_and_viewers_only_read(api, api_for, detail):
    bridge, sensor = detail.bridge, gauge(detail)
    url = f"/api/v1/recordings/{post(api, bridge, csv({'G': HOUR}))['id']}/"
    outsider, viewer = api_for(make_user(lines=[make_line()])), api_for(make_user("viewer"))
    hidden = [url, f"{url}file/", f"{url}preview/", f"/api/v1/sensors/{sensor.pk}/signal/"]
    hidden.append(f"/api/v1/bridges/{bridge.pk}/cover/")
    assert {outsider.get(each).status_code for each in hidden} == {404}
    for client, status in ((outsider, 400), (viewer, 403)):
        data = {"bridge": bridge.pk, "file": named(b"x")}
        assert client.post("/api/v1/recordings/", data, format="multipart").status_code == status
    assert (viewer.get(url).status_code, viewer.post(f"{url}withdraw/").status_code) == (200, 403)


def test_deleting_a_bridge_takes_its_monitoring_with_it(api, detail, work):
    heat = Sensor.objects.create(bridge=detail.bridge, channel="T", unit="degC")
    gauge(detail, temperature=heat, thermal_output=1)
    post(api, detail.bridge, csv({"G": HOUR, "T": HOUR / 9}))
    work()
    detail.bridge.delete()
    assert (Sensor.objects.count(), Recording.objects.count()) == (0, 0)
