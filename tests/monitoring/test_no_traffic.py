"""Synthetic recordings that cannot show the traffic must not be the ground for "safe".

A train is a half sine of 20 s, so one cycle of its peak. Category 71 lasts 2 million cycles of
71 MPa, with slope 3 down to 52 MPa, and ranges under 28.7 MPa do no damage.
"""

from datetime import date

import numpy as np
import pytest

from fatigue.assessment.cases import DetailCase
from fatigue.computed.comparison import compare
from monitoring.models import Recording
from monitoring.spectra import statements
from tests.fatigue.test_never_wrongly_safe import closed_in_march_2024, run
from tests.helpers.factories import make_bridge, make_detail, make_member
from tests.helpers.inspection_samples import repair
from tests.helpers.method_samples import loaded_detail, modelled_detail
from tests.monitoring.loggers import MIDNIGHT, csv, gauge, post

HOUR, DAY = 3600, 86400
NO_PASSAGE, MISDATED = "No passage shows", "cannot be right"
# A train of 80 MPa every half hour.
HEAVY_A_YEAR = 48 * 365.25 / (2e6 * (71 / 80) ** 3)


def noise(hours, size=0.1, step=1):
    """With a daily swing of temperature."""
    seconds = np.arange(0, hours * HOUR, step)
    swing = 4 * np.sin(seconds * 2 * np.pi / DAY)
    return (swing + np.random.default_rng(1).normal(0, size, len(seconds))).round(3)


def trains(hours, peak, until=np.inf, step=1):
    """One every half hour, for the first `until` hours."""
    seconds = np.arange(0, hours * HOUR, step)
    passing = (seconds % 1800 // 20 == 45) & (seconds < until * HOUR)
    return (noise(hours, step=step) + passing * peak * np.sin(seconds % 20 * np.pi / 20)).round(3)


def since(day):
    return int((np.datetime64(day) - MIDNIGHT) / np.timedelta64(1, "s"))


@pytest.fixture
def send(api):
    def sent(detail, signal, start=0, step=1, **fields):
        if not detail.gauges.exists():
            gauge(detail)
        return post(api, detail.bridge, csv({"G": signal}, start, step), **fields)

    return sent


@pytest.fixture
def result(api, work):
    def fetch(detail):
        work()
        report = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()
        (row,) = report["details"]
        assert report["inspection_class"] == row["inspection_class"]
        return row["inspection_class"], " ".join(row["warnings"]), row

    return fetch


@pytest.fixture
def stated(engineer, work, result):
    """The result when an engineer vouches for the recordings, so that their length is no matter."""

    def fetch(detail):
        work()
        statements.make(detail.bridge, engineer, "The heaviest train passed.")
        return result(detail)

    return fetch


def a_year(detail):
    life = DetailCase.of(detail).life
    return life.now(life.damage) / life.age


@pytest.mark.parametrize(
    ("signal", "step"),
    [
        pytest.param(noise(6), 1, id="debonded, or a quiet night"),
        pytest.param(noise(2, size=2), 1, id="unplugged"),
        pytest.param(trains(2, 80) / 210_000, 1, id="strain taken for MPa"),
        pytest.param(trains(200, 80, step=600), 600, id="too slow to see a train"),
    ],
)
def test_a_signal_without_passages_is_not_safe(detail, send, result, site, signal, step):
    send(detail, signal, step=step)
    found, said, row = result(detail)
    assert (found, row["measured_damage"], row["forecast_complete"]) == ("not_assessed", 0, False)
    assert said.startswith(NO_PASSAGE)
    assert NO_PASSAGE in site.get(detail.get_absolute_url()).text


def test_triggered_files_without_passages_are_not_safe(send, stated):
    detail = make_detail(make_bridge(passages_per_day=48))
    send(detail, noise(0.02), passages=1)
    assert stated(detail)[0] == "not_assessed"
    send(detail, trains(0.5, 5)[880:940], HOUR, passages=1)
    found, said, _row = stated(detail)
    assert (found, NO_PASSAGE in said) == ("safe", False)


def test_a_histogram_in_the_wrong_unit_is_not_safe(api, detail, result):
    gauge(detail)
    content = b"range,G\n0.0001,500\n0.0003,40\n"
    post(api, detail.bridge, content, options='{"period": 864000, "content": "histogram"}')
    assert result(detail)[0] == "not_assessed"


def test_one_loose_gauge_of_a_hot_spot_is_enough(api, detail, result):
    gauge(detail, "Near", 1.67), gauge(detail, "Far", -0.67)
    post(api, detail.bridge, csv({"Near": noise(2), "Far": trains(2, 40)}, step=1))
    assert result(detail)[0] == "not_assessed"


def test_light_trains_are_told_from_noise(detail, send, stated):
    send(detail, trains(1, 3))
    found, said, row = stated(detail)
    assert (found, row["uncovered_years"], row["measured_damage"]) == ("safe", 0, 0)
    assert "Under a week" in said
    assert NO_PASSAGE not in said


@pytest.mark.parametrize(
    ("name", "channel"),
    [
        ("unibw_support_load_01_DMS_CN_100Hz.csv", "DMS_CN"),
        ("openlab_MD_2025_05_06_12_05_10.txt", "DMS_1"),
    ],
)
def test_real_load_tests_show_their_passages(api, detail, stated, real_file, name, channel):
    gauge(detail, channel, unit="microstrain")
    post(api, detail.bridge, real_file(name).read_bytes(), name)
    assert stated(detail)[0] == "safe"


def test_a_steady_vibration_keeps_its_severe_class(send, result):
    detail = make_detail(curve="ds805:riveted")
    send(detail, np.tile([0.0, 30.0], 1800))
    found, said, _row = result(detail)
    assert (found, NO_PASSAGE in said) == ("inspect_yearly", True)
    assert a_year(detail) == pytest.approx(365.25 * DAY / 2 / (2e6 * (85 / 30) ** 5), rel=1e-2)


def test_noise_takes_no_time_from_another_source(send, result):
    detail = loaded_detail(30)
    send(detail, noise(2))
    found, said, row = result(detail)
    assert (found, NO_PASSAGE in said) == ("safe", True)
    assert [each["years"] for each in row["sources"] if each["source"] == "measured"] == [0]


@pytest.mark.parametrize("files", [1, 8])
def test_a_gauge_that_turns_to_noise_does_not_dilute_the_rate(send, result, files):
    detail = make_detail(make_bridge(opened=date(1900, 1, 1)))
    parts = np.split(trains(96, 80, until=10, step=5), files)
    for number, part in reversed(list(enumerate(parts))):
        send(detail, part, number * 4 * DAY // files, step=5)
    found, said, _row = result(detail)
    assert found == "inspect_yearly"
    assert "3.59 days, first from 2024-03-15 09:46" in said
    assert a_year(detail) == pytest.approx(HEAVY_A_YEAR, rel=0.1)


def test_noise_does_not_lower_the_ratio_to_the_model(send, work):
    ratios = []
    for hours in (10, 72):
        detail = modelled_detail()
        send(detail, trains(hours, 80, until=10, step=5), step=5)
        work()
        ratios.append(compare(DetailCase.of(detail)).ratio)
    assert ratios[1] == pytest.approx(ratios[0], rel=0.03)


def test_a_night_without_trains_is_part_of_the_rate(detail, send, result):
    send(detail, trains(24, 80, until=16, step=5), step=5)
    assert NO_PASSAGE not in result(detail)[1]
    assert a_year(detail) == pytest.approx(HEAVY_A_YEAR * 16 / 24, rel=0.05)


def test_a_known_closure_is_not_allowed_for_twice(detail, send, result):
    closed_in_march_2024(detail.bridge)
    send(detail, trains(48, 80, until=24, step=5), since("2024-02-29"), step=5)
    result(detail)
    assert a_year(detail) == pytest.approx(HEAVY_A_YEAR, rel=0.05)


def test_rows_from_before_passages_were_sought_still_count(detail, send, work):
    send(detail, trains(2, 80))
    work()
    (part,) = Recording.objects.get().parts
    del part["pieces"]
    Recording.objects.update(parts=[part])
    assert a_year(detail) == pytest.approx(HEAVY_A_YEAR, rel=0.05)


@pytest.mark.parametrize(
    ("opened", "installed", "day"),
    [
        (1925, None, "1970-01-01"),
        (1925, None, "2000-01-01"),
        (2015, None, "2010-01-01"),
        (1925, date(2015, 1, 1), "2010-01-01"),
        (1925, None, "2124-03-15"),
    ],
)
@pytest.mark.parametrize(("peak", "expected"), [(20, "not_assessed"), (200, "inspect_yearly")])
def test_a_misdated_recording_gives_any_class_but_safe(
    send, result, opened, installed, day, peak, expected
):
    member = make_member(make_bridge(opened=date(opened, 1, 1)), installed=installed)
    detail = make_detail(member=member)
    send(detail, trains(1, peak), since(day))
    found, said, _row = result(detail)
    assert (found, MISDATED in said) == (expected, True)


def test_a_reset_clock_does_not_take_credit_for_a_strengthening_twice(send, result):
    classes = []
    for day in ("2024-03-15", "2000-01-01"):
        detail = make_detail(make_bridge(opened=date(1930, 1, 1)))
        repair(detail, date(2020, 1, 1), "strengthening", stress_factor=0.5)
        send(detail, trains(1, 45), since(day))
        classes.append(result(detail)[0])
    assert classes == ["inspect_yearly", "not_assessed"]


def test_a_little_misdated_time_or_a_wrong_time_zone_only_warns(detail, send, stated):
    run(detail.bridge, {})
    send(detail, trains(0.5, 20), since("2000-01-01"))
    posted = send(detail, trains(6, 20))
    Recording.objects.filter(pk=posted["id"]).update(uploaded="2024-03-14T21:00Z")
    found, said, row = stated(detail)
    assert (found, row["uncovered_years"]) == ("safe", 0)
    assert "after its upload" in said
    assert "30 min" in said


def test_recordings_of_a_replaced_member_alone_are_named(detail, send, stated):
    repair(detail, date(2024, 6, 1), "replacement")
    send(detail, trains(1, 20))
    found, said, _row = stated(detail)
    assert (found, "was replaced" in said) == ("safe", True)
    send(detail, trains(1, 20), 200 * DAY)
    assert "was replaced" not in stated(detail)[1]
