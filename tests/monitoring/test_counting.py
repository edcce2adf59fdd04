import io
import json
import zipfile
from datetime import date

import nptdms
import numpy as np
import pytest
from django.core.files.storage import InMemoryStorage

from bridges.models import Repair
from mechanics.timeline import decimal_year
from monitoring.counting import recordings
from monitoring.counting.gauges import set_gauges
from monitoring.models import Piece, Recording, Sensor
from monitoring.spectra.measured_cycles import measured
from monitoring.upload.intake import add_recording
from tests.helpers.factories import make_detail
from tests.monitoring.loggers import (
    MIDNIGHT,
    csv,
    cubed,
    fetch,
    gauge,
    post,
    stored,
    stress,
    warnings,
)

DAY = stress(8640)
HOUR = DAY[:360]


def binned(damage, seconds, passages=0):
    """Bins 0.5 % wide change a sum of cubes by under 0.002 %."""
    return pytest.approx((damage, seconds, passages), rel=2e-5)


def hours(first, stop):
    return csv({"G": DAY[360 * first : 360 * stop]}, start=3600 * first)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_the_unibw_file_gives_the_counts_of_the_rainflow_package(api, detail, work, real_file):
    gauge(detail, "DMS_CN", 100, "microstrain")
    content = real_file("unibw_support_load_01_DMS_CN_100Hz.csv").read_bytes()
    posted = post(api, detail.bridge, content)
    work()
    (channel,) = fetch(api, posted)["channels"]
    assert (channel["samples"], channel["cycles"], channel["warnings"]) == (72000, 22313.5, [])
    assert channel["max_reading_range"] == pytest.approx(10.2544823)
    assert stored(detail) == binned(6879.491632 * 21**3, 720)
    assert detail.assessments.latest("pk").measured_damage > 0


def test_the_catman_file_gives_the_counts_of_the_rainflow_package(detail, real_file):
    gauge(detail, "DMS_1", unit="microstrain")
    recording = add_recording(detail.bridge, real_file("openlab_MD_2025_05_06_12_05_10.txt"))
    (channel,) = (each for each in recording.channels if each["sensor"])
    assert (channel["samples"], channel["cycles"]) == (10398, 3396.5)
    assert stored(detail)[0] == pytest.approx(345673.5102 * 0.21**3, rel=2e-5)


def test_shuffled_hourly_files_give_the_damage_of_the_daily_file(api, detail, work):
    daily = make_detail()
    gauge(detail), gauge(daily)
    post(api, daily.bridge, hours(0, 24))
    for hour in np.random.default_rng(5).permutation(24):
        post(api, detail.bridge, hours(hour, hour + 1))
    work()
    assert stored(daily) == binned(cubed(DAY), 86400)
    assert stored(detail) == pytest.approx(stored(daily), rel=1e-12)
    one, other = (each.assessments.latest("pk").measured_damage for each in (detail, daily))
    assert one == pytest.approx(other, rel=1e-12)
    assert not recordings.outdated(detail.bridge)


def test_a_zip_counts_its_files_once_and_names_the_one_it_leaves(api, detail, work):
    gauge(detail)
    files = {"b.csv": hours(0, 13), "a.csv": hours(11, 24), "wind.csv": csv({"W": HOUR})}
    posted = post(api, detail.bridge, zipped(files), "day.zip")
    work()
    assert stored(detail) == binned(cubed(DAY), 86400)
    assert "wind.csv: No sensor matches its channels." in fetch(api, posted)["warnings"]


def test_the_same_file_twice_counts_once(api, detail, work):
    gauge(detail)
    first = post(api, detail.bridge, hours(0, 1))
    work()
    second = post(api, detail.bridge, hours(0, 1), "copy.csv")
    work()
    assert second["id"] == first["id"]
    assert api.get(f"/api/v1/jobs/{second['job']}/").data["status"] == "done"
    assert stored(detail) == binned(cubed(HOUR), 3600)


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_overlapping_downloads_count_once_in_any_order(api, detail, work, order):
    gauge(detail)
    for index in order:
        post(api, detail.bridge, hours(*[(0, 14), (6, 8), (12, 24)][index]))
    work()
    assert stored(detail) == binned(cubed(DAY), 86400)
    assert "was already recorded" in warnings(detail)


def test_an_overlap_far_from_the_first_row_is_found(api, detail, work):
    gauge(detail)
    later = csv({"G": HOUR}, start=100 * 86400)
    post(api, detail.bridge, later)
    post(api, detail.bridge, hours(0, 1) + later.partition(b"\n")[2])
    work()
    assert stored(detail)[1] == 7200


def test_withdrawing_hands_the_shared_time_to_the_other_recording(api, detail, work):
    gauge(detail)
    first = post(api, detail.bridge, hours(0, 14))
    post(api, detail.bridge, hours(12, 24))
    work()
    assert api.delete(f"/api/v1/recordings/{first['id']}/").status_code == 400
    assert api.post(f"/api/v1/recordings/{first['id']}/withdraw/").data["status"] == "withdrawn"
    work()
    assert stored(detail) == binned(cubed(DAY[4320:]), 43200)
    api.post(f"/api/v1/recordings/{first['id']}/restore/")
    work()
    assert stored(detail) == binned(cubed(DAY), 86400)


def test_gauges_are_summed_sample_by_sample_and_changes_recount(api, detail, work):
    far = stress(360, seed=1)
    near_sensor, _ = gauge(detail, "Near", 1.67), gauge(detail, "Far", -0.67)
    post(api, detail.bridge, csv({"Near": HOUR, "Far": far}))
    work()
    assert stored(detail) == binned(cubed(1.67 * HOUR - 0.67 * far), 3600)
    late = make_detail(detail.bridge)
    set_gauges(late, [(near_sensor, 1)])
    set_gauges(detail, [(near_sensor, 2)])
    work()
    assert stored(late) == binned(cubed(HOUR), 3600)
    assert stored(detail) == binned(8 * cubed(HOUR), 3600)
    set_gauges(detail, [])
    work()
    assert not Piece.objects.filter(detail=detail).exists()


def test_spike_removal_recounts_and_is_recorded(api, detail, work):
    sensor, wave = gauge(detail), (30 * np.sin(np.arange(360) / 9)).round(3)
    post(api, detail.bridge, csv({"G": np.where(np.arange(360) == 85, 400, wave)}))
    work()
    assert "G: Spikes: 1, the first at 2024-03-15 00:14:10 UTC" in warnings(detail)
    api.patch(f"/api/v1/sensors/{sensor.pk}/", {"spike_limit": 20})
    work()
    assert stored(detail) == binned(cubed(wave), 3600)
    assert measured([detail])[detail.pk].inputs["gauges"][0]["spike_limit"] == 20
    assert "Spikes" not in warnings(detail)
    assert "a sample only every 10 s" in warnings(detail)


def test_temperature_is_removed_and_a_file_without_it_is_not_counted(api, detail, work):
    heat = np.linspace(5, 35, 360).round(2)
    thermometer = Sensor.objects.create(bridge=detail.bridge, channel="T", unit="degC")
    gauge(detail, unit="microstrain", temperature=thermometer, thermal_output=12)
    post(api, detail.bridge, csv({"G": HOUR + 12 * heat, "T (°C)": heat}))
    post(api, detail.bridge, hours(1, 2))
    work()
    assert stored(detail) == binned(cubed(0.21 * HOUR), 3600)
    assert "the file has no channel T" in warnings(detail)


def test_an_exclusion_takes_cycles_and_cover_from_its_recording_alone(api, detail, work):
    gauge(detail)
    first = post(api, detail.bridge, hours(0, 1))
    post(api, detail.bridge, hours(1, 24))
    work()
    untouched = Piece.objects.get(recording=first["id"]).pk
    interval = {"start": "2024-03-15T05:00:00Z", "end": "2024-03-15T06:59:55Z", "reason": "Works"}
    made = api.post("/api/v1/exclusions/", {"bridge": detail.bridge.pk, **interval})
    work()
    assert stored(detail) == binned(cubed(np.delete(DAY, slice(1800, 2520))), 22 * 3600)
    assert Piece.objects.get(recording=first["id"]).pk == untouched
    api.delete(f"/api/v1/exclusions/{made.data['id']}/")
    work()
    assert stored(detail) == binned(cubed(DAY), 86400)


@pytest.mark.parametrize("value", [12.5, np.nan, -7999])
def test_a_dead_or_invalid_gauge_is_never_safe(api, detail, work, value):
    gauge(detail)
    post(api, detail.bridge, csv({"G": np.full(360, value), "Other": HOUR}))
    work()
    assert stored(detail) == (0, 0, 0)
    assert detail.assessments.latest("pk").inspection_class == "not_assessed"
    assert "dead" in warnings(detail)


def test_a_passage_across_midnight_has_its_residue_closed(api, detail, work):
    gauge(detail)
    passage = csv({"G": np.array([0, 30, 10, 50, -20, 5])}, start=-3, step=1)
    posted = post(api, detail.bridge, passage)
    work()
    assert "looks triggered" in warnings(detail)
    api.patch(f"/api/v1/recordings/{posted['id']}/", {"passages": 1})
    work()
    # By the reservoir method: ranges of 70, 20 and 5.
    assert stored(detail) == binned(70**3 + 20**3 + 5**3, 0, 1)
    assert warnings(detail) == ""


def test_undated_files_never_overlap_until_they_are_given_a_start(api, detail, work):
    gauge(detail)
    files = ["\n".join(["G (MPa)", *map(str, part)]).encode() for part in (HOUR, DAY[360:720])]
    posted = [post(api, detail.bridge, each, options='{"rate": 0.1}') for each in files]
    work()
    assert stored(detail) == binned(cubed(HOUR) + cubed(DAY[360:720]), 7200)
    assert "no date" in warnings(detail)
    for hour, each in enumerate(posted):
        options = {"rate": 0.1, "start": f"2024-03-15T0{hour}:00"}
        api.patch(f"/api/v1/recordings/{each['id']}/", {"options": options})
    work()
    assert stored(detail) == binned(cubed(DAY[:720]), 7200)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (hours(1, 2).replace(b"15T01:50:00", b"15T91:50:00"), "Line 302"),
        (csv({"A": HOUR, "B (MPa)": HOUR}), "Its channels are: A, B."),
        (csv({"G (um/m)": HOUR}), "in “um/m”, but its sensor is in MPa"),
        (csv({"G (mV/V)": HOUR}), "in “mV/V”"),
        (b"G\n1.5\n2.5\n0.5\n", "Give the rate"),
        (b"", "empty"),
    ],
    ids=["time", "channels", "other unit", "unknown unit", "rate", "empty"],
)
def test_a_bad_file_fails_its_job_and_changes_no_result(api, detail, work, content, cause):
    gauge(detail)
    post(api, detail.bridge, hours(0, 1))
    work()
    before = detail.assessments.latest("pk").measured_damage
    posted = post(api, detail.bridge, content)
    work(may_fail=True)
    job = api.get(f"/api/v1/jobs/{posted['job']}/").data
    assert (job["status"], fetch(api, posted)["error"]) == ("failed", job["error"])
    assert cause in job["error"]
    assert stored(detail) == binned(cubed(HOUR), 3600)
    after = detail.assessments.latest("pk")
    assert (after.measured_damage, recordings.outdated(detail.bridge)) == (before, False)
    assert after.assessment.failed_uploads == 1


def test_a_file_that_matched_no_sensor_is_counted_once_it_does(api, detail, work):
    posted = post(api, detail.bridge, hours(0, 1))
    work(may_fail=True)
    gauge(detail, "g (MPa)")
    work()
    assert fetch(api, posted)["status"] == "counted"


def test_a_unit_changed_against_the_files_gives_a_warning_and_no_cover(api, detail, work):
    sensor = gauge(detail)
    post(api, detail.bridge, csv({"G (MPa)": HOUR}))
    work()
    api.patch(f"/api/v1/sensors/{sensor.pk}/", {"unit": "ksi"})
    work()
    assert (stored(detail), "Not counted" in warnings(detail)) == ((0, 0, 0), True)
    api.patch(f"/api/v1/sensors/{sensor.pk}/", {"file_unit": "MPa"})
    work()
    assert stored(detail) == binned(cubed(6.894757 * HOUR), 3600)


def test_a_lost_file_fails_the_recount_and_keeps_the_cycles(api, detail, work):
    sensor = gauge(detail)
    post(api, detail.bridge, hours(0, 1))
    work()
    kept = Recording.objects.get().file
    kept.storage.delete(kept.name)
    set_gauges(detail, [(sensor, 2)])
    work(may_fail=True)
    assert stored(detail) == binned(cubed(HOUR), 3600)
    assert recordings.outdated(detail.bridge)


def test_files_are_counted_from_a_storage_without_paths(api, detail, work, monkeypatch):
    def no_path(_file):
        raise NotImplementedError

    monkeypatch.setattr(Recording.file.field, "storage", InMemoryStorage())
    monkeypatch.setattr(Recording.file.field.attr_class, "path", property(no_path))
    gauge(detail)
    posted = post(api, detail.bridge, hours(0, 1))
    work()
    assert stored(detail) == binned(cubed(HOUR), 3600)
    assert api.get(f"/api/v1/recordings/{posted['id']}/file/").getvalue() == hours(0, 1)


def test_an_hourly_logger_is_read_as_remembered(api, detail, work):
    gauge(detail)
    first, second = (hours(h, h + 1).replace(b"2024-03-15T", b"03/07/2024 ") for h in (0, 1))
    failed = post(api, detail.bridge, first)
    work(may_fail=True)
    question = api.get(f"/api/v1/recordings/{failed['id']}/preview/").data["question"]
    assert (question["option"], set(question["choices"])) == ("date_order", {"dmy", "mdy"})
    options = json.dumps({"date_order": "dmy", "time_zone": "Europe/Berlin"})
    post(api, detail.bridge, first, options=options, remember=True)
    posted = post(api, detail.bridge, second)
    work()
    assert fetch(api, posted)["start"] == "2024-07-02T23:00:00Z"
    assert stored(detail) == binned(cubed(DAY[:720]), 7200)


def test_a_loggers_histogram_is_scaled_and_needs_its_period(api, detail, work):
    gauge(detail, factor=2, unit="microstrain")
    table = b"Range (um/m),G\n100,1000\n200,50\n300,2\n"
    posted = post(api, detail.bridge, table, options='{"content": "histogram"}')
    work(may_fail=True)
    assert "Give the period" in fetch(api, posted)["error"]
    post(api, detail.bridge, table, options='{"period": 604800, "start": "2024-03-01T12:00"}')
    work()
    assert stored(detail) == binned(1000 * 42**3 + 50 * 84**3 + 2 * 126**3, 604800)


def test_pieces_never_span_a_repair_and_queries_do_not_grow(
    api, detail, work, django_assert_num_queries
):
    sensor, other = gauge(detail), make_detail(detail.bridge)
    set_gauges(other, [(sensor, 1)])
    post(api, detail.bridge, csv({"G": DAY}, start=43200))
    work()
    Repair.objects.create(
        member=detail.member, kind="strengthening", date=date(2024, 3, 16), stress_factor=0.8
    )
    measured([detail, other])
    with django_assert_num_queries(13):
        result = measured([detail, other])
    assert [len(each.pieces) for each in result.values()] == [2, 1]
    assert result[detail.pk].pieces[1].at == decimal_year(date(2024, 3, 16))


def test_dates_outside_the_bridges_life_are_warned_of(api, detail, work):
    gauge(detail)
    for year in (b"1965", b"2150"):
        post(api, detail.bridge, hours(0, 1).replace(b"2024-", year + b"-"))
    work()
    assert "before the bridge opened" in warnings(detail)
    assert "after its upload" in warnings(detail)


def test_strain_taken_for_microstrain_is_warned_of(api, detail, work):
    gauge(detail, unit="microstrain")
    post(api, detail.bridge, csv({"G": HOUR / 210_000}))
    work()
    assert "Check the unit" in warnings(detail)


def test_a_temperature_on_a_slower_clock_is_interpolated(detail, tmp_path):
    def channel(name, values, step):
        timing = {"wf_increment": step, "wf_start_offset": 0.0, "wf_start_time": MIDNIGHT}
        return nptdms.ChannelObject("Span", name, values, timing)

    with nptdms.TdmsWriter(tmp_path / "log.tdms") as writer:
        apparent = 3 * np.arange(360) / 36
        writer.write_segment(
            [channel("G", HOUR + apparent, 10.0), channel("T", np.arange(11.0), 360.0)]
        )
    thermometer = Sensor.objects.create(bridge=detail.bridge, channel="T", unit="degC")
    gauge(detail, temperature=thermometer, thermal_output=3)
    add_recording(detail.bridge, tmp_path / "log.tdms")
    assert stored(detail) == binned(cubed(HOUR), 3600)
