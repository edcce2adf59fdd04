"""An assumed value keeps a detail and its bridge from `safe`, and shows wherever results do."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from fatigue.computed.models import StressModel
from tests.helpers.factories import make_detail
from tests.helpers.forms import as_shown
from tests.helpers.routes import body
from traffic.models import Period, TrafficHistory

pytestmark = pytest.mark.django_db


@pytest.fixture
def period(bridge):
    history = TrafficHistory.objects.create(bridge=bridge)
    return Period.objects.create(
        traffic_history=history, makeup="en1991:train-5", unit="trains_per_day", amount=10
    )


def modelled(bridge, section_modulus=0.1, **fields):
    detail = make_detail(bridge, **fields)
    StressModel.objects.create(detail=detail, span=10, section_modulus=section_modulus)
    return detail


@pytest.fixture
def report(api, bridge, work):
    def read():
        work()
        return api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()

    return read


@pytest.mark.parametrize("key", ["section", "traffic", "opened"])
def test_each_assumed_value_withholds_safe_until_it_is_confirmed(api, bridge, period, report, key):
    modelled(bridge)
    detail = modelled(bridge)
    path, mark, confirmed = {
        "section": (f"details/{detail.pk}", {"assumed": ["section"]}, {"assumed": []}),
        "traffic": (f"traffic-periods/{period.pk}", {"assumed": True}, {"assumed": False}),
        "opened": (f"bridges/{bridge.pk}", {"opened_assumed": True}, {"opened_assumed": False}),
    }[key]
    api.patch(f"/api/v1/{path}/", mark, format="json")
    api.patch(f"/api/v1/{path}/", {"notes": "An unrelated edit."}, format="json")
    found = report()
    assert (found["inspection_class"], found["assumed"]) == ("not_assessed", [key])
    assert found["provisional"]
    assert found["life_used"] is not None
    assert found["headline"].startswith("Confirm the assumed values")
    assert api.get(f"/api/v1/bridges/{bridge.pk}/").data["assumed"] == [key]
    api.patch(f"/api/v1/{path}/", confirmed, format="json")
    found = report()
    assert (found["inspection_class"], found["assumed"]) == ("safe", [])


def test_a_worse_class_stands(bridge, period, report):
    modelled(bridge, section_modulus=0.005, assumed=["section"])
    found = report()
    assert (found["inspection_class"], found["assumed"]) == ("inspect_yearly", ["section"])


def test_a_marked_detail_without_data_keeps_its_bridge_from_safe(bridge, period, report):
    modelled(bridge)
    make_detail(bridge, assumed=["curve"])
    assert report()["inspection_class"] == "not_assessed"


def test_pages_files_and_other_methods_show_the_marks(api, site, bridge, period, report):
    detail = modelled(bridge, assumed=["section", "curve"])
    report()
    for path in ("/", f"/bridges/{bridge.pk}/", f"/details/{detail.pk}/"):
        assert "Assumed values" in site.get(path).text, path
    assert "still assumed: section, S-N curve." in site.get(f"/details/{detail.pk}/model/").text
    pdf = PdfReader(io.BytesIO(body(api.get(f"/api/v1/bridges/{bridge.pk}/report.pdf"))))
    assert "not confirmed. section, S-N curve." in " ".join(pdf.pages[0].extract_text().split())
    table = body(api.get("/api/v1/bridges/results.csv")).decode("utf-8-sig")
    assert next(csv.DictReader(io.StringIO(table)))["assumed"] == "section curve"
    assert '"safe"' not in api.get(f"/api/v1/details/{detail.pk}/methods/").text


def test_the_forms_of_a_detail_and_a_period_confirm_nothing(site, bridge, period):
    detail = modelled(bridge, assumed=["curve"])
    Period.objects.update(assumed=True)
    for path in (f"/details/{detail.pk}/edit/", f"/traffic/periods/{period.pk}/edit/"):
        assert site.post(path, as_shown(site.get(path)) | {"notes": "Seen"}).status_code == 302
    detail.refresh_from_db()
    assert (detail.assumed, Period.objects.get().assumed) == (["curve"], True)


def test_exported_traffic_comes_back_assumed(site, bridge, period):
    Period.objects.update(assumed=True)
    exported = body(site.get(f"/traffic/{period.traffic_history_id}/periods.csv"))
    form = {"file": SimpleUploadedFile("traffic.csv", exported), "replace": "on"}
    assert site.post(f"/bridges/{bridge.pk}/traffic/import/", form).status_code == 302
    again = Period.objects.get()
    assert again.pk != period.pk
    assert again.assumed
