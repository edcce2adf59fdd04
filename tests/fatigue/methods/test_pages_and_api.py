import pytest
from playwright.sync_api import expect

from bridges.models import Detail
from fatigue.assessment.cases import DetailCase
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.methods.models import HotSpot, Method, MethodSettings
from monitoring.models import Sensor
from spanlife.demo import la_scarpe
from tests.helpers import factories
from tests.helpers.browser import press, visit
from tests.helpers.method_samples import NOW, loaded_detail, modelled_detail, result_of


def gauge_factors(detail):
    return dict(detail.gauges.values_list("sensor__channel", "factor"))


@pytest.fixture
def sensors(bridge):
    return [Sensor.objects.create(bridge=bridge, channel=name, unit="MPa") for name in "ABC"]


def test_the_governing_method_gives_the_assessment_its_damage_and_warnings(api, work):
    detail = loaded_detail()
    options = {
        "detail": detail.pk,
        "method": "arema",
        "arema_alpha": 0.8,
        "fracture_critical": True,
    }
    assert api.post("/api/v1/method-settings/", options).status_code == 201
    work()
    methods = api.get(f"/api/v1/details/{detail.pk}/methods/").json()["methods"]
    (governing,) = (each for each in methods if each["governs"])
    (reported,) = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()["details"]
    assert governing["method"] == "arema"
    assert reported["damage"] == pytest.approx(governing["damage"], rel=1e-5)
    assert reported["damage"] < 0.6 * methods[0]["damage"]
    record = assess_detail(DetailCase.of(detail))
    assert any("fracture-critical" in str(warning) for warning in record.warnings)
    assert record.inputs["method"]["arema_alpha"] == 0.8


def test_a_method_that_loses_its_input_is_not_assessed(db):
    detail = loaded_detail(1, ultimate_strength=400)
    MethodSettings.objects.create(detail=detail, method="classical")
    Detail.objects.update(ultimate_strength=None)
    record = assess_detail(DetailCase.of(detail))
    assert record.inspection_class == "not_assessed"
    assert "ultimate strength" in str(record.warnings[-1])


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"method": "classical"}, "method"),
        ({"method": "hot_spot"}, "method"),
        ({"size_effect": "plate"}, "thickness"),
        ({"irregularity": 0.5}, "irregularity"),
        ({"bs5400_class": "en1993:71"}, "bs5400_class"),
        ({"weld_along": 1}, "weld_normal"),
    ],
)
def test_impossible_settings_name_their_field(api, detail, options, field):
    response = api.post("/api/v1/method-settings/", {"detail": detail.pk, **options})
    assert response.status_code == 400
    assert f'"{field}"' in response.text
    assert not MethodSettings.objects.exists()


@pytest.mark.parametrize(
    ("spot", "field"),
    [
        ({"rule": "a_steep"}, "stress_3"),
        ({"thickness": None}, "thickness"),
        ({"stress_2": 500}, "stress_1"),
        ({"distance_1": 9, "distance_2": 4}, "distance_2"),
        ({"distance_1": 9}, "distance_2"),
        ({"basis": "reference", "reference_1": 9, "reference_2": 8}, "reference_category"),
    ],
)
def test_impossible_hot_spots_name_their_field(api, detail, spot, field):
    valid = {
        "detail": detail.pk,
        "thickness": 20,
        "stress_1": 14,
        "stress_2": 12,
        "nominal_stress": 9,
    }
    response = api.post("/api/v1/hot-spots/", {**valid, **spot})
    assert response.status_code == 400
    assert f'"{field}"' in response.text


def test_a_hot_spot_sets_the_gauges_by_api(api, detail, sensors):
    a, b, _ = (sensor.pk for sensor in sensors)
    spot = {"detail": detail.pk, "basis": "gauges", "thickness": 20}
    for wrong in ([a], [a, a]):
        assert api.post("/api/v1/hot-spots/", {**spot, "sensors": wrong}).status_code == 400
    assert not HotSpot.objects.exists()
    made = api.post("/api/v1/hot-spots/", {**spot, "sensors": [b, a], "notes": "Weld 3"}).json()
    assert (made["sensors"], made["notes"]) == ([b, a], "Weld 3")
    assert gauge_factors(detail) == {"B": 1.67, "A": -0.67}
    api.patch(f"/api/v1/hot-spots/{made['id']}/", {"distance_1": 10, "distance_2": 20})
    assert gauge_factors(detail) == pytest.approx({"B": 2, "A": -1})


def test_a_hot_spot_from_the_form_governs_and_notices_changed_gauges(site, api, bridge, sensors):
    detail = loaded_detail(bridge=bridge)
    form = {"basis": "gauges", "rule": "b_fine", "thickness": 20, "category": 100}
    form |= {"thickness_exponent": 0.1, "governs": "on"}
    form |= {f"sensor_{point}": sensor.pk for point, sensor in enumerate(sensors, 1)}
    assert site.post(f"/details/{detail.pk}/hot-spot/", form).status_code == 302
    assert gauge_factors(detail) == {"A": 3, "B": -3, "C": 1}
    assert "3 × A − 3 × B + 1 × C" in site.get(f"/details/{detail.pk}/methods/hot_spot/").text
    assert api.delete(f"/api/v1/hot-spots/{HotSpot.objects.get().pk}/").status_code == 400
    detail.gauges.first().delete()
    record = assess_detail(DetailCase.of(detail))
    assert (record.inspection_class, record.damage) == ("not_assessed", None)
    assert any("no longer" in str(text) for text in record.warnings)


def test_every_method_has_a_page_with_or_without_data(site, detail):
    for each in (detail, modelled_detail()):
        for tail in ("", "settings/", *(f"{method}/" for method in Method.values)):
            assert site.get(f"/details/{each.pk}/methods/{tail}").status_code == 200
    assert "NBR 7187" in site.get(f"/details/{each.pk}/methods/factors/").text
    assert "Nothing to compare" in site.get(f"/details/{detail.pk}/methods/").text
    assert site.get(f"/details/{detail.pk}/methods/guess/").status_code == 404


def test_other_lines_are_absent_and_viewers_change_nothing(client, api_for, detail):
    MethodSettings.objects.create(detail=detail)
    outsider = factories.make_user(lines=[factories.make_line()])
    client.force_login(outsider)
    for tail in (
        "methods/",
        "methods/miner/",
        "methods/factors/",
        "methods/settings/",
        "hot-spot/",
    ):
        assert client.get(f"/details/{detail.pk}/{tail}").status_code == 404
    assert api_for(outsider).get(f"/api/v1/details/{detail.pk}/methods/").status_code == 404
    assert api_for(outsider).get("/api/v1/method-settings/").json()["count"] == 0
    viewer = api_for(factories.make_user("viewer"))
    assert viewer.post("/api/v1/hot-spots/", {"detail": detail.pk}).status_code == 403


def test_la_scarpe_has_the_categories_and_lives_of_viana_and_carvalho(db):
    la_scarpe.load()
    results = [result_of(detail, "hot_spot") for detail in Detail.objects.order_by("pk")]
    categories = [result.curve.reference_range for result in results]
    assert categories == pytest.approx([54.55, 55.14, 76.64, 99.2], abs=0.01)
    # Table 6, in cycles: 100 to a passage, and a meeting takes two of the 80 trains a day.
    passages = 80 * 365 * (NOW.year - 1993)
    damage = 100 * passages * (0.88 / 8.1e9 + 0.06 / 5.37e9 + 0.06 / 8.9e8)
    assert results[0].damage == pytest.approx(damage, rel=0.01)
    assert results[3].damage == 0


def test_an_engineer_picks_a_category_and_lets_another_method_govern(page):
    detail = loaded_detail()
    visit(page, f"/details/{detail.pk}/edit/")
    page.get_by_text("Find the category").click()
    page.get_by_label("Search the details").fill("gusset square")
    expect(page.locator(".found button")).to_have_count(1)
    page.locator(".found button").click()
    expect(page.get_by_label("S-N curve")).to_have_value("en1993:40")
    press(page.get_by_role("button", name="Save"))

    press(page.get_by_role("link", name="Methods"))
    expect(page.locator(".chart.drawn")).to_be_visible()
    expect(page.get_by_text("hold their dynamic effects")).to_be_visible()
    press(page.get_by_role("link", name="AASHTO"))
    press(page.get_by_role("link", name="Use this method for the assessment"))
    page.get_by_label("AASHTO category").select_option("aashto:E")
    press(page.get_by_role("button", name="Save"))
    expect(page.locator("tr.chosen")).to_contain_text("AASHTO category E")
