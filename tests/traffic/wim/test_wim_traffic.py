"""On a span of 10 m, axles 12 m apart cross one by one: each is a cycle of P·L/4W."""

from unittest import mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import ProtectedError
from django.urls import reverse

from fatigue.assessment.cases import DetailCase
from fatigue.computed.models import StressModel
from mechanics import fleet
from tests.helpers import factories
from tests.helpers.wim_records import LORRIES, imported, post
from traffic.models import Period, TrafficHistory
from traffic.wim.models import DataSet

MPA_PER_KN = 10 / 4 / 0.0025 / 1000


def damage_a_day(*loads):
    return sum((load * MPA_PER_KN / 71) ** 3 / 2e6 for load in loads)


@pytest.fixture
def road(line):
    detail = factories.make_detail(factories.make_bridge(line=line, carries="road"))
    StressModel.objects.create(
        detail=detail, span=10, section_modulus=0.0025, dynamic_factor="none"
    )
    return detail


@pytest.fixture
def data_set(api, work, line):
    return DataSet.objects.get(pk=imported(api, work, LORRIES, line=line.pk)["id"])


def use(api, data_set, **fields):
    return api.post(f"/api/v1/wim-data-sets/{data_set.pk}/use/", fields)


def by_label(detail):
    case = DetailCase.of(detail)
    days = 365 * (case.now - 1970)
    return {label: damage / days for label, damage in case.life.by_label.items()}


def test_a_sets_period_takes_years_as_any_other_does(api, data_set):
    assert list(use(api, data_set, end="9999-12-31").json()["error"]["fields"]) == ["end"]
    use(api, data_set, start=1990, end=1999)
    assert {period.interval for period in Period.objects.all()} == {(1990, 2000)}


def test_each_class_does_the_damage_of_its_own_axles(api, site, work, road, data_set):
    assert use(api, data_set).status_code == 201
    TrafficHistory.objects.update(meeting_percent=0)
    assert by_label(road) == pytest.approx(
        {
            "2 axles (Station)": damage_a_day(60, 120, 100, 200),
            "3 axles (Station)": damage_a_day(150, 150, 150),
        },
        rel=1e-3,
    )
    work()
    assert "2 axles (Station)" in site.get(road.get_absolute_url()).text
    assert "under a week" in site.get(road.get_absolute_url()).text
    for name in ("detail-model", "detail-passage"):
        assert "axles (Station)" in site.get(reverse(name, args=[road.pk])).text


def test_meetings_only_add_to_a_fleets_damage(api, road, data_set):
    use(api, data_set)
    found = by_label(road)
    assert found["2 axles (Station)"] == pytest.approx(damage_a_day(60, 120, 100, 200), rel=1e-3)
    # 12 % of three lorries a day meet in pairs, and each pair peaks above 150 + 150 kN.
    assert found["Lorries that meet"] > 0.18 * damage_a_day(300)


def test_a_spectrum_is_counted_once_and_again_for_another_line(api, road, data_set):
    use(api, data_set)
    with mock.patch.object(fleet, "spectrum", wraps=fleet.spectrum) as counted:
        first = by_label(road)
        assert (by_label(road), counted.call_count) == (pytest.approx(first), 2)
        StressModel.objects.update(section_modulus=0.00125)
        assert by_label(road)["3 axles (Station)"] == pytest.approx(8 * first["3 axles (Station)"])


def test_a_whole_set_as_the_makeup_of_a_period_in_tonnes(api, road, data_set):
    history = api.post("/api/v1/traffic-histories/", {"bridge": road.bridge.pk}).json()
    period = {"makeup": data_set.key, "unit": "gross_tonnes_per_year", "amount": 93 * 365}
    response = api.post("/api/v1/traffic-periods/", {"traffic_history": history["id"], **period})
    assert response.status_code == 201
    expected = damage_a_day(60, 120, 100, 200, 150, 150, 150)
    assert sum(by_label(road).values()) == pytest.approx(expected, rel=1e-3)


def test_weighed_wagons_cross_a_long_span_as_their_whole_train(api, work, line, detail):
    rows = "Train,Loads (kN),Spacings (m),Gap (m)\n" + "A,200 200,5,5\n" * 10
    data_set = DataSet.objects.get(pk=imported(api, work, rows, line=line.pk, mode="rail")["id"])
    assert "number a day" in str(use(api, data_set).data)
    assert "speed" in str(use(api, data_set, per_day=1).data)
    assert use(api, data_set, per_day=1, speed=80).status_code == 201
    StressModel.objects.create(detail=detail, span=40, section_modulus=0.1, dynamic_factor="none")
    # 200 kN every 5 m, with one at midspan, gives q·L²/8 = 8000 kN·m: one cycle of 80 MPa.
    assert sum(by_label(detail).values()) == pytest.approx(damage_a_day(80), rel=1e-3)


def test_it_does_not_run_on_top_of_a_mix_unless_that_is_replaced(api, line, data_set):
    history = TrafficHistory.objects.create(line=line)
    fields = {"makeup": "mix:flm4-long", "unit": "trains_per_day", "amount": 5}
    Period.objects.create(traffic_history=history, **fields)
    assert "overlaps" in str(use(api, data_set).data)
    assert (Period.objects.count(), TrafficHistory.objects.get().tracks) == (1, 1)
    assert use(api, data_set, replace=True, per_day=300).status_code == 201
    assert list(Period.objects.values_list("track", "amount")) == [(1, 200), (2, 100)]


def test_other_lines_neither_see_nor_run_it(api, api_for, client, line, data_set):
    other = factories.make_line()
    user = factories.make_user(lines=[other])
    theirs = api_for(user)
    client.force_login(user)
    assert theirs.get("/api/v1/wim-data-sets/").json()["count"] == 0
    assert use(theirs, data_set).status_code == 404
    assert post(theirs, LORRIES, line=line.pk).status_code == 400
    for name in ("wim-data-set", "wim-edit", "wim-use", "wim-delete"):
        assert client.get(reverse(name, args=[data_set.pk])).status_code == 404
    assert client.get(reverse("train", args=[data_set.key])).status_code == 404
    assert "Station" not in client.get(reverse("line-traffic-add", args=[other.pk])).text
    assert "no data set" in str(use(api, data_set, line=other.pk).data)
    assert post(api_for(factories.make_user("viewer")), LORRIES, line=line.pk).status_code == 403


def test_a_set_in_use_outlives_neither_a_delete_nor_its_bridge(api, work, line, road):
    data_set = DataSet.objects.get(pk=imported(api, work, LORRIES, bridge=road.bridge.pk)["id"])
    use(api, data_set, line=line.pk)
    assert api.delete(f"/api/v1/wim-data-sets/{data_set.pk}/").status_code == 400
    with pytest.raises(ProtectedError):
        road.bridge.delete()
    Period.objects.all().delete()
    use(api, data_set)
    road.bridge.delete()
    assert not DataSet.objects.exists()


def test_the_pages_from_import_to_traffic(site, work, line, road):
    url = reverse("line-wim-import", args=[line.pk])
    fields = {"name": "<b>A1</b>", "mode": "road", "lightest": 3.5}
    bare = LORRIES.replace(" (kN)", "") + "2024-03-05 08:00:00,2,90,80,700,,2.6,\n"
    asked = site.post(url, fields | {"file": SimpleUploadedFile("a.csv", bare.encode())})
    assert "names no unit" in asked.text
    kept = asked.context["form"]["kept_file"].value()
    page = site.post(url, fields | {"kept_file": kept, "load_unit": "kN"}).url
    assert "progress" in site.get(page).text
    work()
    text, pk = site.get(page).text, DataSet.objects.get().pk
    assert "An axle of 700 kN" in text
    assert "<b>A1" not in text
    assert b"700 kN" in site.get(reverse("wim-rejections", args=[pk, "csv"])).content
    traffic = site.post(reverse("wim-use", args=[pk]), follow=True)
    assert "A1&lt;/b&gt;, lane 2" in traffic.text
    assert site.get(reverse("train", args=[f"wim:{pk}:2"])).url == page
    assert "A1" in site.get(reverse("line-wim", args=[line.pk])).text
    assert "A1" in site.get(reverse("bridge-traffic-add", args=[road.bridge.pk])).text
