from datetime import date

import numpy as np
import pytest
from django.urls import reverse

from bridges.inspections.models import Finding
from bridges.models import Repair
from fatigue.reliability.models import Reliability
from mechanics.timeline import decimal_year
from tests.fatigue.cracks.support import (
    ago,
    describe,
    inspect,
    loaded,
    measure,
    next_inspection,
    result,
)

WELD = {"shape": "weld_toe", "weld_footprint": 30, "access": "good"}


@pytest.fixture
def updated(api, site, work):
    def compute(detail):
        work()
        assert site.get(reverse("detail-cracks", args=[detail.pk])).status_code == 200
        return result(api, detail)["beta_update"]

    return compute


def test_a_clear_inspection_lifts_the_s_n_beta_and_gives_its_date(bridge, api, site, updated):
    detail = describe(loaded(bridge, 60), **WELD)
    inspect(detail, 200, "penetrant")
    inspect(detail, 100)
    assert api.post(f"/api/v1/details/{detail.pk}/reliability/").status_code == 202
    found = updated(detail)
    assert found["beta_before"] == pytest.approx(Reliability.objects.get().beta, abs=1e-3)
    assert found["beta_before"] < found["target"] < found["beta_after"]
    assert [row["counted"] for row in found["inspections"]] == [False, True]
    assert 0 < found["sampling_error"] < 0.03
    whole = result(api, detail)
    after, due = whole["beta_curves"]["after"], decimal_year(date.fromisoformat(found["due"]))
    assert np.interp(due, after["years"], after["betas"]) == pytest.approx(2.3, abs=0.002)
    assert "DNV-RP-C210" in whole["unconfirmed"][0]
    assert found["sentence"] in site.get(reverse("detail-reliability", args=[detail.pk])).text

    inspect(detail, 100)
    assert updated(detail)["beta_after"] == pytest.approx(found["beta_after"], abs=1e-3)


def test_beta_brings_the_date_forward_once_the_detail_is_described(bridge, api, updated):
    detail = loaded(bridge, 60)
    Finding.objects.create(inspection=inspect(detail, 10, "visual"), detail=detail, kind="clear")
    assumed = updated(detail)
    assert (assumed["status"], assumed["in_plan"]) == ("below_target", True)
    assert "assumes a 10 mm plate" in result(api, detail)["warnings"][0]
    assert next_inspection(api, bridge)["reason"] != "reliability"
    describe(detail, **{**WELD, "access": "poor"})
    assert updated(detail)["beta_after"] > assumed["beta_after"]
    due = next_inspection(api, bridge)
    assert (due["reason"], due["due"]) == ("reliability", str(ago(10)))


def test_a_general_visual_inspection_earns_no_credit_and_keeps_the_date(bridge, api, updated):
    detail = describe(loaded(bridge, 60), **WELD)
    visit = inspect(detail, 10, "visual")
    general = updated(detail)
    assert general["beta_after"] == pytest.approx(general["beta_before"])
    assert [row["counted"] for row in general["inspections"]] == [False]
    assert "Nothing found" in result(api, detail)["warnings"][0]
    assert next_inspection(api, bridge)["due"] == str(ago(10))
    Finding.objects.create(inspection=visit, detail=detail, kind="clear")
    close = updated(detail)
    assert close["inspections"][0]["counted"]
    assert close["beta_after"] > general["beta_after"] + 0.1


def test_inspections_before_a_replacement_do_not_count(bridge, updated):
    detail = loaded(bridge, 60, 5e5)
    measure(detail, (3100, 4))
    inspect(detail, 3000)
    Repair.objects.create(member=detail.member, kind="replacement", date=ago(3000))
    assert updated(detail) is None
    inspect(detail, 100)
    assert [row["date"] for row in updated(detail)["inspections"]] == [str(ago(100))]


@pytest.mark.parametrize(
    ("fields", "method", "words"),
    [
        ({}, "radiographic", "no curve of detection for: Radiographic"),
        ({"start": date(1990, 1, 1)}, "magnetic", "not known for the whole life"),
        ({"curve": "en1992:bar"}, "visual", "reinforcement"),
    ],
)
def test_no_update_without_grounds(bridge, updated, fields, method, words):
    detail = loaded(bridge, **fields)
    inspect(detail, 100, method)
    found = updated(detail)
    assert (found["status"], found["beta_after"], found["due"]) == ("withheld", None, None)
    assert words in found["sentence"]


def test_a_member_with_a_repaired_crack_earns_no_credit(bridge, updated):
    detail = loaded(bridge)
    measure(detail, (900, 4))
    Repair.objects.create(member=detail.member, kind="crack_repair", date=ago(800))
    inspect(detail, 100)
    assert "has cracked here" in updated(detail)["sentence"]
