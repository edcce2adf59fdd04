"""What an approved assessment rests on is kept, and who may approve."""

import pytest
from django.urls import reverse

from bridges.models import Bridge, CustomCurve
from fatigue.computed.models import StressModel
from monitoring.spectra import measured_cycles
from tests.bridges.bin.support import delete, refusal
from tests.helpers import frame_samples, wim_records
from tests.helpers.factories import make_bridge, make_detail, make_line, make_user
from tests.helpers.inspection_samples import SAFE, load
from tests.monitoring import loggers
from tests.traffic import support as traffic


@pytest.fixture
def approve(api, bridge, work):
    def send(client=api):
        work()
        newest = Bridge.objects.get(pk=bridge.pk).assessment
        return client.post(f"/api/v1/assessments/{newest.pk}/approve/")

    return send


def test_the_recordings_that_counted_are_kept(api, site, detail, work, approve, monkeypatch):
    monkeypatch.setattr(measured_cycles, "_RECORDINGS_LISTED", 1)
    loggers.gauge(detail)

    def upload(number):
        content = loggers.csv({"G": loggers.stress(200) * (1 + number / 10)})
        return f"/recordings/{loggers.post(api, detail.bridge, content)['id']}/"

    withdrawn, unlisted, listed = map(upload, range(3))
    work()
    api.post(f"/api/v1{withdrawn}withdraw/")
    assert approve().status_code == 200
    later = upload(3)
    work()
    for path in (unlisted, listed, later):
        api.post(f"/api/v1{path}withdraw/")
    for path in (unlisted, listed):
        assert "approved assessment uses the recording" in refusal(api.delete(f"/api/v1{path}"))
        assert "approved assessment uses" in site.get(f"{path}delete/").text
    for path in (withdrawn, later):
        assert api.delete(f"/api/v1{path}").status_code == 204


def test_a_data_set_is_kept_even_from_the_deletion_of_its_line(api, line, detail, work, approve):
    pk = wim_records.post(api, wim_records.LORRIES, line=line.pk, name="Lorries").data["id"]
    work()
    bridge = detail.bridge
    api.patch(f"/api/v1/bridges/{bridge.pk}/", {"carries": "road"})
    bridge.refresh_from_db()
    lorries = {"makeup": f"wim:{pk}", "unit": "trains_per_day"}
    period = traffic.make_period(traffic.make_history(bridge), **lorries)
    assert approve().status_code == 200
    period.delete()
    api.patch(f"/api/v1/bridges/{bridge.pk}/", {"line": make_line().pk})
    for path in (f"wim-data-sets/{pk}", f"lines/{line.pk}"):
        assert "uses the data set “Lorries”" in refusal(api.delete(f"/api/v1/{path}/"))


def test_a_structural_model_is_kept(api, line, detail, approve):
    used, unused = (frame_samples.store(detail.bridge, name=name) for name in ("A", "B"))
    traffic.make_period(traffic.make_history(line))
    model = StressModel.objects.create(
        detail=detail, structure="frame", frame=used, frame_member="B1"
    )
    assert approve().status_code == 200
    model.delete()
    assert "assessment uses" in refusal(api.delete(f"/api/v1/structural-models/{used.pk}/"))
    assert api.delete(f"/api/v1/structural-models/{unused.pk}/").status_code == 204


def test_an_approved_detail_is_never_purged(api, site, detail, approve):
    load(detail, SAFE)
    approve()
    later = make_detail(member=detail.member)
    assert delete(api, later).expires is not None
    assert "stays there" in site.get(f"/details/{detail.pk}/delete/").text
    assert delete(api, detail).expires is None
    assert delete(api, detail.member).expires is None
    refusal(api.delete(f"/api/v1/bridges/{detail.bridge.pk}/"))


class TestIndependentApproval:
    @pytest.fixture(autouse=True)
    def _required(self, settings, detail):
        settings.SPANLIFE_INDEPENDENT_APPROVAL = True
        load(detail, SAFE)

    def test_the_author_is_refused_until_another_approves(
        self, api, api_for, site, detail, approve
    ):
        other, path = api_for(make_user()), f"/api/v1/details/{detail.pk}/"
        api.patch(path, {"curve": "en1993:160"})
        assert refusal(approve()).endswith("not been approved yet: details.")
        page = site.get(reverse("assessment-approve", args=[Bridge.objects.get().assessment.pk]))
        assert "Another engineer must approve" in page.text
        assert approve(other).status_code == 200
        other.patch(path, {"curve": "en1993:80"})
        refusal(approve(other))
        assert approve().status_code == 200

    def test_it_is_not_required_by_default(self, api, detail, approve, settings):
        settings.SPANLIFE_INDEPENDENT_APPROVAL = False
        api.patch(f"/api/v1/details/{detail.pk}/", {"curve": "en1993:160"})
        assert approve().status_code == 200

    def test_a_deletion_is_a_change(self, api, detail, approve):
        delete(api, make_detail(detail.bridge))
        assert "details" in refusal(approve())

    def test_the_traffic_of_the_line_is_an_input(self, api, line, approve):
        period = traffic.make_period(traffic.make_history(line))
        api.patch(f"/api/v1/traffic-periods/{period.pk}/", {"amount": 1})
        assert "traffic periods" in refusal(approve())

    def test_only_what_the_bridge_uses_counts(self, api, line, detail, approve):
        curve = CustomCurve.objects.create(name="Own", slug="own", reference_range=71, slope=3)
        api.patch(f"/api/v1/custom-curves/{curve.pk}/", {"slope": 4})
        api.patch(f"/api/v1/bridges/{make_bridge(line=line).pk}/", {"km": 3})
        assert approve().status_code == 200
        detail.curve = curve.key
        detail.save()
        api.patch(f"/api/v1/custom-curves/{curve.pk}/", {"slope": 5})
        assert "S-N curves" in refusal(approve())
