"""Expected values are those that the independent simulation was given."""

import zipfile
from functools import cache

import numpy as np
import pytest
from django.urls import reverse

from core.models import Job
from fatigue.assessment.cases import DetailCase
from monitoring.models import Sensor
from monitoring.upload.intake import add_recording
from monitoring.weighing import jobs
from monitoring.weighing.models import (
    Calibration,
    KnownVehicle,
    Lane,
    Scale,
    WeighedVehicle,
    Weighing,
)
from tests.helpers import factories, weighing_site
from tests.helpers.browser import press, visit
from tests.helpers.weighing_site import APART, ARTICULATED, DETECTOR, LENGTH, RIGID
from tests.helpers.wim_records import imported

V1 = "/api/v1"


@cache
def simulated():
    rng = np.random.default_rng(7)
    tests = weighing_site.calibration_runs(rng, (1, 2), 6)
    traffic = weighing_site.traffic_runs(rng, 20, (1, 2))
    twins = [(145, lane, 20.0, *RIGID) for lane in (1, 2)]
    files = (
        weighing_site.csv(*weighing_site.record(runs, rng)) for runs in (tests, traffic + twins)
    )
    return traffic, *files


@pytest.fixture
def road(line, tmp_path):
    """A bridge with its sensors by channel, and its two recordings."""
    bridge = factories.make_bridge(line=line, carries="road")
    units = dict.fromkeys(("A1", "B1", "A2", "B2"), "detector") | {f"G{n}": "MPa" for n in "123"}
    bridge.named = {
        name: Sensor.objects.create(bridge=bridge, channel=name, unit=unit).pk
        for name, unit in units.items()
    }
    for name, content in zip(("tests", "traffic"), simulated()[1:], strict=True):
        (tmp_path / name).write_bytes(content)
        start = f"2024-03-0{len(name)}T08:00:00+00:00"
        bridge.named[name] = add_recording(bridge, tmp_path / name, start=start).pk
    return bridge


def lane_fields(road, number):
    first, second = (road.named[f"{name}{number}"] for name in "AB")
    places = {"detector_spacing": APART, "length": LENGTH, "detector_position": DETECTOR}
    return {"number": number, "first_detector": first, "second_detector": second, **places}


def set_up(api, road):
    def make(path, **fields):
        response = api.post(f"{V1}/{path}/", {"bridge": road.pk, **fields})
        assert response.status_code == 201, response.data

    make("weighing-scales", girders=[road.named[f"G{n}"] for n in "123"])
    for number, (loads, spacings) in enumerate((RIGID, ARTICULATED), 1):
        make("weighing-lanes", **lane_fields(road, number))
        known = {"name": f"Lorry {number}", "loads": loads, "spacings": spacings}
        make("known-vehicles", recording=road.named["tests"], **known)


def calibrate(api, work, road, may_fail=False):
    url = f"{V1}/bridges/{road.pk}/weighing-calibration/"
    job = api.post(url).json()["job"]
    work(may_fail)
    return Job.objects.get(pk=job).error or api.get(url).json()


def test_from_known_vehicles_to_damage_by_the_api(api, api_for, site, work, line, road):
    weigh = {"recording": road.named["traffic"]}
    assert "Calibrate" in str(api.post(f"{V1}/weighings/", weigh).data)
    set_up(api, road)
    calibration = calibrate(api, work, road)
    assert (calibration["warnings"], calibration["stale"]) == ([], False)
    for lane in calibration["lanes"]:
        assert (len(lane["runs"]), lane["criteria"][0]["accuracy_class"]) == (12, "A(5)")
        assert lane["shares"] == pytest.approx(weighing_site.SHARES[lane["number"]], abs=0.01)

    weighing = api.post(f"{V1}/weighings/", weigh).json()["id"]
    work()
    vehicles = api.get(f"{V1}/weighed-vehicles/?weighing={weighing}").json()["results"]
    traffic = simulated()[0]
    assert [v["gross"] for v in vehicles[:20]] == pytest.approx([sum(r[3]) for r in traffic], 0.05)
    assert [(v["flag"], v["gross"]) for v in vehicles[20:]] == [("ill_conditioned", None)] * 2
    assert "badly conditioned" in site.get(reverse("weighing", args=[weighing]) + "?flagged").text
    exported = site.get(reverse("weighing-export", args=[weighing, "csv"])).content
    assert imported(api, work, exported, line=line.pk)["contents"]["count"] == 20

    made = api.post(f"{V1}/bridges/{road.pk}/weighed-data-set/", {"name": "Weighed"}).json()
    work()
    lanes = api.get(f"{V1}/wim-data-sets/{made['id']}/").json()["contents"]["lanes"]
    assert sum(lane["per_day"] for lane in lanes) == pytest.approx(22 / 151 * 86400, rel=1e-3)
    assert api.post(f"{V1}/wim-data-sets/{made['id']}/use/", {"line": line.pk}).status_code == 201

    detail, gauge = factories.make_detail(road), {"sensor": road.named["G1"], "factor": 10}
    for _again in range(2):
        response = api.post(
            f"{V1}/details/{detail.pk}/measured-line/", gauge | {"dynamic_value": 1}
        )
        assert response.status_code == 201, response.data
    streams = DetailCase.of(detail).computed()[0][0].streams
    x = np.arange(0, 50, 0.02)[:, None]
    true = max(
        np.ptp(weighing_site.line(x - np.cumsum([0, *run[4]])) @ run[3])
        for run in traffic
        if run[1] == 1
    )
    largest = max(each.cycles.max_range for each in streams if "axles" in each.label)
    assert largest == pytest.approx(10 * weighing_site.SHARES[1][0] * true, rel=0.05)

    stranger = api_for(factories.make_user(lines=[factories.make_line()]))
    for path in (
        "weighing-scales",
        "weighing-lanes",
        "known-vehicles",
        "weighings",
        "weighed-vehicles",
    ):
        assert stranger.get(f"{V1}/{path}/").json()["count"] == 0
    assert stranger.get(f"{V1}/bridges/{road.pk}/weighing-calibration/").status_code == 404
    assert stranger.post(f"{V1}/details/{detail.pk}/measured-line/", {}).status_code == 404

    Lane.objects.update(detector_spacing=4.1)
    assert api.get(f"{V1}/weighings/{weighing}/").json()["stale"]
    assert api.post(f"{V1}/bridges/{road.pk}/weighed-data-set/", {"name": "B"}).status_code == 400
    assert api.post(f"{V1}/details/{detail.pk}/measured-line/", gauge).status_code == 400


def test_the_daily_traffic_leaves_out_gaps_and_an_archives_other_files(api, work, road, tmp_path):
    head, *rows = simulated()[2].decode().split("\n")
    later = [f"{float(time) + 1000},{rest}" for time, rest in (r.split(",", 1) for r in rows)]
    with zipfile.ZipFile(tmp_path / "week.zip", "w") as archive:
        archive.writestr("a.csv", "Time (s),Wind\n0.0,1.5\n0.5,2.5\n")
        archive.writestr("b.csv", "\n".join([head, *rows, *later]))
    set_up(api, road)
    calibrate(api, work, road)
    api.post(f"{V1}/weighings/", {"recording": add_recording(road, tmp_path / "week.zip").pk})
    work()
    (weighing,) = api.get(f"{V1}/weighings/?bridge={road.pk}").json()["results"]
    assert (weighing["weighed"], weighing["seconds"]) == (40, pytest.approx(2 * 151))
    # Passages that were not weighed count in their own lane.
    WeighedVehicle.objects.exclude(flag="").update(lane=2)
    in_first = WeighedVehicle.objects.filter(lane=1).count() / 2
    made = api.post(f"{V1}/bridges/{road.pk}/weighed-data-set/", {"name": "Weighed"}).json()
    work()
    lanes = api.get(f"{V1}/wim-data-sets/{made['id']}/").json()["contents"]["lanes"]
    passages = [lane["per_day"] * 151 / 86400 for lane in lanes]
    assert passages == pytest.approx([in_first, 22 - in_first], rel=1e-3)


def test_calibration_says_what_is_wrong(api, work, road):
    assert "needs gauges" in calibrate(api, work, road, may_fail=True)
    set_up(api, road)
    KnownVehicle.objects.filter(name="Lorry 2").update(check_only=True)
    lane = calibrate(api, work, road)["lanes"][0]
    assert (lane["initial"], lane["accuracy_class"], lane["criteria"][0]["count"]) == (
        False,
        None,
        6,
    )
    Lane.objects.update(detector_spacing=5)
    assert "spacings seen most often" in calibrate(api, work, road, may_fail=True)


def test_a_set_up_keeps_to_its_own_bridge(api, road):
    foreign = Sensor.objects.create(bridge=factories.make_bridge(), channel="G", unit="MPa").pk
    known = {"name": "A", "recording": road.named["tests"], "loads": [50, 90], "spacings": [4]}
    for path, fields, name in (
        ("weighing-scales", {"girders": [foreign]}, "girders"),
        ("weighing-scales", {"girders": [road.named["A1"]]}, "girders"),
        ("weighing-lanes", lane_fields(road, 1) | {"first_detector": foreign}, "first_detector"),
        ("known-vehicles", known | {"spacings": [4, 1.3]}, "spacings"),
        ("known-vehicles", known | {"loads": [5, 9]}, "loads"),
    ):
        response = api.post(f"{V1}/{path}/", {"bridge": road.pk, **fields})
        assert (response.status_code, name in str(response.data)) == (400, True)
    assert not Scale.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_in_the_browser_from_set_up_to_traffic(page, road):
    visit(page, reverse("bridge-weighing", args=[road.pk]))
    press(page.get_by_role("link", name="Choose"))
    for name in ("G1", "G2", "G3"):
        page.get_by_label(name).check()
    press(page.get_by_role("button", name="Save"))
    for number, (loads, spacings) in enumerate((RIGID, ARTICULATED), 1):
        press(page.get_by_role("link", name="Add a lane"))
        for name, value in lane_fields(road, number).items():
            field = page.locator(f"#id_{name}")
            (field.select_option if name.endswith("_detector") else field.fill)(str(value))
        press(page.get_by_role("button", name="Save"))
        press(page.get_by_role("link", name="Add a vehicle"))
        page.fill("#id_name", f"Lorry {number}")
        page.fill("#id_loads", " ".join(map(str, loads)))
        page.fill("#id_spacings", " ".join(map(str, spacings)))
        page.select_option("#id_recording", label="tests")
        press(page.get_by_role("button", name="Save"))
    press(page.get_by_role("button", name="Calibrate"))
    press(page.get_by_role("button", name="Weigh 1 recording"))
    press(page.get_by_role("button", name="Make a data set"))
    press(page.get_by_role("link", name="Use as traffic"))
    press(page.get_by_role("button", name="Save"))
    page.get_by_role("link", name="lane 2").wait_for()
    assert (Weighing.objects.get().weighed, Weighing.objects.get().flagged) == (20, 2)


def test_an_upgrade_calibrates_and_weighs_again(api, site, work, road):
    set_up(api, road)
    calibrate(api, work, road)
    made = api.post(f"{V1}/weighings/", {"recording": road.named["traffic"]}).json()
    work()
    for model in (Calibration, Weighing):
        model.objects.update(software_version="1.0.0")
    urls = (f"{V1}/bridges/{road.pk}/weighing-calibration/", f"{V1}/weighings/{made['id']}/")
    assert "Another version" in site.get(reverse("bridge-weighing", args=[road.pk])).text
    for stale in ([True, True], [False, True]):
        assert [api.get(url).json()["stale"] for url in urls] == stale
        jobs.periodic()
        refused = api.post(f"{V1}/bridges/{road.pk}/weighed-data-set/", {"name": "Early"})
        assert refused.status_code == 400
        work()
    assert "weighed again" in refused.text
    assert [api.get(url).json()["stale"] for url in urls] == [False, False]
    assert WeighedVehicle.objects.count() == 22
