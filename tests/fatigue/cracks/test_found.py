import math
from datetime import date

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from bridges.inspections.models import Finding
from bridges.models import Repair
from core.models import Job
from tests.fatigue.cracks.support import (
    CRITICAL,
    ago,
    describe,
    loaded,
    measure,
    next_inspection,
    result,
    years_between,
)
from tests.helpers.browser import press, visit
from tests.helpers.factories import make_bridge, make_user


@pytest.fixture
def outlook(api, site, work):
    def compute(detail):
        work()
        crack = result(api, detail)["cracks"][0]
        page = site.get(reverse("detail-cracks", args=[detail.pk]))
        assert page.context["cracks"][0]["sentence"] == crack["sentence"]
        return crack

    return compute


def test_a_crack_gets_its_closed_form_life_and_brings_the_date_forward(bridge, api, outlook, work):
    detail = describe(loaded(bridge), interval_share=0.25)
    measure(detail, (20, 5.0))
    crack, life = outlook(detail), years_between(5, CRITICAL)
    assert (crack["status"], crack["limited_by"], crack["depth"]) == ("growing", "fracture", None)
    assert crack["critical_length"] == pytest.approx(CRITICAL, 1e-4)
    assert crack["safe_interval_years"] == pytest.approx(life / 4, 1e-3)
    assert crack["years_left"] == pytest.approx(life - 20.5 / 365, abs=0.003)
    assert (date.fromisoformat(crack["due"]) - ago(20)).days == pytest.approx(
        365 * life / 4, abs=1.5
    )
    due = next_inspection(api, bridge)
    assert (due["due"], due["reason"], due["stale"]) == (crack["due"], "crack_growth", False)
    [reported] = api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()["details"]
    assert reported["cracks"]["cracks"] == [crack]

    Repair.objects.create(member=detail.member, kind="replacement", date=ago(2))
    work()
    assert result(api, detail)["cracks"] == []
    assert next_inspection(api, bridge)["reason"] != "crack_growth"


def test_a_centre_cracks_size_is_half_its_length(bridge, outlook):
    detail = describe(loaded(bridge), shape="centre", width=20_000)
    measure(detail, (20, 10.0))
    crack, half = outlook(detail), CRITICAL * 1.12**2
    assert crack["critical_length"] == pytest.approx(2 * half, 1e-4)
    assert crack["safe_interval_years"] == pytest.approx(
        years_between(5, half, 80 / 1.12) / 2, 1e-3
    )


def test_a_surface_crack_grows_in_depth_and_is_reported_in_length(bridge, outlook):
    detail = describe(loaded(bridge), shape="surface", thickness=300, aspect=0.5)
    measure(detail, (20, 12.0))
    crack = outlook(detail)
    # Y is within 0.1 % of 1.12 at these depths.
    assert (crack["depth"], crack["critical_depth"]) == pytest.approx((3, CRITICAL), 5e-3)
    assert crack["critical_length"] == pytest.approx(4 * CRITICAL, 5e-3)
    assert crack["safe_interval_years"] == pytest.approx(years_between(3, CRITICAL) / 2, 5e-3)


def test_load_factor_peak_and_residual_stress_all_count(bridge, outlook):
    detail = loaded(bridge, load_factor=1.1, dead_load_stress=-30)
    describe(detail, peak_stress=100, residual_stress=50)
    measure(detail, (20, 5.0))
    life = years_between(5, CRITICAL, 88)
    assert outlook(detail)["safe_interval_years"] == pytest.approx(life / 2, 1e-3)


def test_a_strengthening_slows_the_crack_but_planned_work_does_not(bridge, outlook):
    detail = describe(loaded(bridge), peak_stress=80)
    measure(detail, (20, 5.0))
    for kind, days in (("strengthening", 30), ("strengthening", -10), ("replacement", -20)):
        Repair.objects.create(member=detail.member, kind=kind, date=ago(days), stress_factor=0.75)
    life = years_between(5, CRITICAL, 60)
    assert outlook(detail)["safe_interval_years"] == pytest.approx(life / 2, 1e-3)


def test_section_loss_raises_the_dead_load_stress_too(bridge, outlook):
    detail = describe(loaded(bridge))
    measure(detail, (20, 2.0))
    loss = {"kind": "section_loss", "section_loss": 20}
    Finding.objects.create(inspection=bridge.inspections.get(), detail=detail, **loss)
    assert outlook(detail)["critical_length"] == pytest.approx(CRITICAL * 0.8**2, 1e-3)


def test_growing_traffic_shortens_the_time(outlook):
    detail = describe(loaded(make_bridge(traffic_growth=10, growth_law="linear")))
    measure(detail, (0, 1.0))
    # t + 0.05 t² years of today's traffic.
    expected = (math.sqrt(1 + 0.2 * years_between(1, CRITICAL)) - 1) / 0.1
    assert outlook(detail)["years_left"] == pytest.approx(expected, abs=0.02)


def test_a_crack_that_outruns_the_model_warns_and_keeps_its_pace(bridge, api, outlook):
    detail = describe(loaded(bridge))
    measure(detail, (750, 1.9), (385, 2.0), (20, 4.5))
    crack, speed = outlook(detail), years_between(2, 4.5 - 0.5)
    assert crack["faster_than_model"]
    assert crack["growth_ratio"] == pytest.approx(speed, 5e-3)
    assert crack["safe_interval_years"] == pytest.approx(
        years_between(4.5, CRITICAL) / speed / 2, 5e-3
    )
    assert "times as fast as the model" in result(api, detail)["warnings"][0]


def test_a_slow_or_shrinking_crack_earns_no_credit(bridge, outlook):
    detail = describe(loaded(bridge))
    measure(detail, (750, 5.0), (20, 4.0), (5, None))
    crack = outlook(detail)
    assert (crack["growth_ratio"], crack["length"], crack["measured_on"]) == (1, 5, str(ago(20)))


@pytest.mark.parametrize(
    ("detail_fields", "model", "sightings", "status", "words"),
    [
        ({}, None, [(20, 5)], "incomplete", "kind of crack"),
        ({}, {"toughness": None}, [(20, 5)], "incomplete", "toughness"),
        ({"yield_strength": None}, {}, [(20, 5)], "incomplete", "yield strength"),
        ({"curve": "en1992:bar"}, {}, [(20, 5)], "incomplete", "reinforcement"),
        ({}, {}, [(20, None)], "incomplete", "not been measured"),
        ({"end": ago(100)}, {}, [(200, 2)], "uncovered", "Nothing gives the loading"),
        ({"start": ago(100)}, {}, [(200, 2)], "uncovered", "Nothing gives the loading"),
        ({"stress": 10}, {}, [(20, 2)], "unexplained", "cannot explain"),
        ({"stress": 15}, {}, [(400, 2), (20, 8)], "unexplained", "cannot explain"),
    ],
)
def test_no_time_is_given_without_grounds(
    bridge, outlook, detail_fields, model, sightings, status, words
):
    detail = loaded(bridge, **detail_fields)
    if model is not None:
        describe(detail, **model)
    measure(detail, *sightings)
    crack = outlook(detail)
    assert (crack["status"], crack["years_left"], crack["due"]) == (status, None, None)
    assert words in crack["sentence"]


@pytest.mark.parametrize("sightings", [[(20, 9.0)], [(2000, 5.0)], [(40, 2000), (20, 3000)]])
def test_a_crack_that_may_be_critical_is_overdue(bridge, api, outlook, sightings):
    detail = describe(loaded(bridge))
    measure(detail, *sightings)
    crack = outlook(detail)
    assert (crack["status"], crack["years_left"]) == ("critical", 0)
    assert next_inspection(api, bridge)["overdue"]


def test_the_interval_is_a_share_of_the_known_forecast_where_that_ends_first(bridge, outlook):
    detail = describe(loaded(bridge, end=ago(-345)))
    measure(detail, (19, 1.0))
    crack = outlook(detail)
    assert (crack["status"], crack["years_left"]) == ("beyond_forecast", None)
    assert crack["safe_interval_years"] == pytest.approx(0.5, abs=0.003)


def test_intervals_run_from_the_detectable_length(bridge, api, site, work):
    detail = describe(loaded(bridge), access="good")
    work()
    rows = {row["method"]: row for row in result(api, detail)["intervals"]}
    length = 0.4 * 9 ** (1 / 1.43) * 2 / 0.62
    assert rows["magnetic"]["detectable_length"] == pytest.approx(length)
    assert rows["magnetic"]["interval_years"] == pytest.approx(
        years_between(length, CRITICAL) / 2, 1e-3
    )
    assert (rows["visual"]["interval_years"], "penetrant" in rows) == (0, False)
    tab = reverse("detail-cracks", args=[detail.pk])
    assert "Critical before it is found" in site.get(tab).text
    assert site.post(reverse("crack-model-delete", args=[detail.crack_model.pk])).url == tab
    work()
    assert "Intervals" not in site.get(tab).text


def test_a_bridge_without_inspections_queues_no_job(bridge, api, site, work):
    detail = loaded(bridge)
    work()
    assert not Job.objects.filter(kind="cracks.renew").exists()
    assert api.get(f"/api/v1/details/{detail.pk}/cracks/").status_code == 404
    assert "No open crack" in site.get(reverse("detail-cracks", args=[detail.pk])).text


def test_the_api_checks_the_model_and_keeps_to_roles_and_lines(bridge, api, api_for, work):
    detail = loaded(bridge)
    url, own = "/api/v1/crack-models/", f"/api/v1/details/{detail.pk}/cracks/"
    hole = {"detail": detail.pk, "shape": "hole", "thickness": 12, "width": 40}
    for fields in (hole, {**hole, "hole_diameter": 22}):
        refused = api.post(url, fields, format="json")
        assert (refused.status_code, "hole_diameter" in refused.text) == (400, True)
    assert api.post(url, {**hole, "hole_diameter": 16}, format="json").status_code == 201
    assert api.post(own).status_code == 202
    work()
    assert api.get(own).status_code == 200
    assert api_for(make_user("viewer")).post(own).status_code == 403
    outsider = api_for(make_user(lines=[]))
    assert (outsider.get(own).status_code, outsider.get(url).json()["count"]) == (404, 0)


def test_engineer_describes_the_plate_and_sees_the_time_left(page):
    detail = loaded(make_bridge())
    crack = measure(detail, (400, 2.0), (20, 2.2))
    crack.name = "<b>=1+1"
    crack.save()
    Finding.objects.create(
        inspection=detail.bridge.inspections.first(), detail=detail, kind="crack"
    )
    visit(page, reverse("detail-cracks", args=[detail.pk]))
    press(page.get_by_role("link", name="Describe the plate"))
    page.get_by_label("Through crack from an edge").check()
    expect(page.locator("[name=hole_diameter]")).to_be_hidden()
    for name, value in {"thickness": 12, "width": 300, "toughness": 27}.items():
        page.fill(f"[name={name}]", str(value))
    press(page.get_by_role("button", name="Save"))
    expect(page.locator(f"#crack-{crack.pk}")).to_contain_text("<b>=1+1 Growing")
    expect(page.locator(".chart.drawn")).to_contain_text("Measured")
    expect(page.locator(".note.warning")).to_contain_text("Each crack is taken alone")
