from datetime import timedelta

import pytest
from django.utils import timezone

from bridges.bin import jobs
from bridges.bin.models import BinEntry, Chunk
from bridges.inspections.models import Crack
from bridges.models import Bridge, CustomCurve, Detail, Repair
from fatigue.computed.models import StressModel
from monitoring.models import Recording
from tests.bridges.bin.support import delete, files, refusal, restore, snapshot
from tests.helpers.factories import make_bridge, make_detail, make_line, make_user
from tests.helpers.inspection_samples import SAFE, ago, find, load, repair
from tests.monitoring import loggers
from tests.traffic import support as traffic


def class_of(detail):
    return Bridge.objects.get(pk=detail.bridge.pk).assessment.inspection_class


def test_the_pages_delete_to_the_bin_and_restore(site, api, engineer, detail, work):
    load(detail, SAFE)
    work()
    assert "can be restored for 30 days" in site.get(f"/details/{detail.pk}/delete/").text
    after = site.post(f"/details/{detail.pk}/delete/", follow=True)
    assert '<a href="/bin/" data-lasting>You can restore it' in after.text
    assert Bridge.objects.get().assessment.stale
    (listed,) = api.get("/api/v1/bin/").json()["results"]
    assert (listed["kind"], listed["deleted_by"]) == ("detail", engineer.username)
    assert listed["contents"] == [{"kind": "givenspectrum", "count": 1}]
    assert detail.name in site.get("/bin/").text
    assert site.post(f"/bin/{listed['id']}/").url == detail.get_absolute_url()
    assert site.post(f"/bin/{listed['id']}/").status_code == 404
    changes = api.get(f"/api/v1/details/{detail.pk}/history/").json()["results"]
    own = [(each["action"], each["user"]) for each in changes if each["kind"] == "detail"]
    assert own == [("created", engineer.username), ("deleted", engineer.username), ("created", "")]


def test_a_code_is_free_again_and_the_restored_bridge_needs_another(api, site, bridge):
    entry = delete(api, bridge)
    make_bridge(code=bridge.code)
    assert "is in use again" in refusal(restore(api, entry))
    assert "is in use again" in site.post(entry.get_absolute_url()).text
    assert restore(api, entry, rename="x" * 61).status_code == 400
    assert restore(api, entry, rename="OLD").data["object_id"] == bridge.pk
    assert Bridge.objects.get(pk=bridge.pk).code == "OLD"


def test_a_name_that_is_taken_on_the_member_is_refused(api, detail):
    entry = delete(api, detail)
    make_detail(member=detail.member, name=detail.name)
    assert "is in use again" in refusal(restore(api, entry))


def test_a_parent_is_restored_first(api, site, detail):
    entries = [delete(api, row) for row in (detail, detail.member, detail.bridge)]
    assert f"“{detail.member}”, which is in the bin" in refusal(restore(api, entries[0]))
    assert "Restore that first" in site.get(entries[1].get_absolute_url()).text
    entries[2].delete()
    assert "no longer exists" in refusal(restore(api, entries[1]))


def test_the_bin_keeps_to_lines_and_roles(api, api_for, line, detail):
    other, bridge = make_line(), detail.bridge
    ours, theirs = (api_for(make_user("engineer", [each])) for each in (line, other))

    def seen():
        return [client.get("/api/v1/bin/").data["count"] for client in (ours, theirs)]

    entry = delete(ours, detail)
    assert seen() == [1, 0]
    assert restore(theirs, entry).status_code == 404
    assert restore(api_for(make_user("viewer")), entry).status_code == 403
    api.patch(f"/api/v1/bridges/{bridge.pk}/", {"line": other.pk})
    assert seen() == [0, 1]
    whole = delete(theirs, bridge)
    assert seen() == [0, 2]
    assert restore(theirs, whole).status_code == 200
    api.patch(f"/api/v1/bridges/{bridge.pk}/", {"line": line.pk})
    assert seen() == [1, 0]
    assert restore(ours, entry).status_code == 200


class TestWhatWasDeletedMeanwhile:
    def test_a_sensor_is_a_loss_that_must_be_accepted(self, api, site, detail):
        sensor = loggers.gauge(detail)
        entry = delete(api, detail)
        sensor.delete()
        before = snapshot("Token", "Session")
        refused = restore(api, entry)
        assert "Gauges that are left out because their sensor was deleted: 1." in refusal(refused)
        assert refused.data["error"]["code"] == "incomplete"
        assert "Restore with these losses" in site.post(entry.get_absolute_url()).text
        assert snapshot("Token", "Session") == before
        done = site.post(entry.get_absolute_url(), {"accept_losses": ""}, follow=True)
        assert "Gauges that are left out" in done.text
        assert not Detail.objects.get().gauges.exists()

    def test_an_inspection_takes_the_crack_that_only_it_saw(self, api, detail):
        finding = find(detail, ago(9))
        repair(detail, ago(3))
        entry = delete(api, detail)
        finding.inspection.delete()
        assert "Findings that are left out" in refusal(restore(api, entry))
        assert restore(api, entry, accept_losses=True).status_code == 200
        assert not Crack.objects.exists()

    def test_a_curve_must_be_made_again(self, api, bridge):
        fields = {"name": "Own", "slug": "own", "slope": 3}
        curve = CustomCurve.objects.create(reference_range=71, **fields)
        entry = delete(api, make_detail(bridge, curve=curve.key))
        curve.delete()
        assert "the key custom:own again" in refusal(restore(api, entry, accept_losses=True))
        CustomCurve.objects.create(reference_range=160, **fields)
        assert "“Own”, which was deleted and made anew" in refusal(restore(api, entry))
        assert restore(api, entry, accept_losses=True).status_code == 200

    def test_a_train_does_not_leave_the_bridge_safe(self, api, site, detail, work):
        train = traffic.make_train(traffic.make_wagon())
        traffic.make_period(traffic.make_history(detail.bridge), makeup=train.key)
        StressModel.objects.create(detail=detail, span=10, section_modulus=3)
        work()
        assert class_of(detail) == "safe"
        entry = delete(api, detail.bridge)
        train.delete()
        assert f"train “{train.name}”, which was deleted" in refusal(restore(api, entry))
        (loss,) = restore(api, entry, accept_losses=True).data["losses"]
        assert loss.endswith("Traffic periods that are left out for that reason: 1.")
        work()
        assert class_of(detail) == "not_assessed"
        assert site.get(f"/bridges/{detail.bridge.pk}/traffic/").status_code == 200

    def test_a_user_is_no_loss(self, api, api_for, detail):
        uploader = make_user()
        loggers.gauge(detail)
        loggers.post(api_for(uploader), detail.bridge, loggers.csv({"G": loggers.stress(200)}))
        entry = delete(api, detail.bridge)
        uploader.delete()
        assert restore(api, entry).data["losses"] == []
        assert Recording.objects.get().uploaded_by is None


def test_after_30_days_it_is_purged_with_its_files(
    api, detail, work, settings, monkeypatch, django_capture_on_commit_callbacks
):
    loggers.gauge(detail)
    loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(200)}))
    work()
    deleted = delete(api, detail.bridge).deleted
    for days, left in ((29.9, 2), (30.1, 0)):
        monkeypatch.setattr(timezone, "now", lambda days=days: deleted + timedelta(days))
        with django_capture_on_commit_callbacks(execute=True):
            jobs.periodic()
            work()
        assert len(files(settings)) == left
    assert BinEntry.objects.count() == Chunk.objects.count() == 0


class TestAnOpenCrack:
    @pytest.fixture
    def finding(self, detail):
        return find(detail, ago(10), length=30)

    def test_keeps_its_detail_member_and_inspection(self, api, site, detail, finding):
        before = snapshot("Token", "Session")
        for row in (detail, detail.member, finding.inspection):
            path = f"/{row._meta.model_name}s/{row.pk}/"
            assert "an open crack would go with it" in refusal(api.delete(f"/api/v1{path}"))
            for page in (site.get(f"{path}delete/"), site.post(f"{path}delete/")):
                assert page.text.count("an open crack would go with it") == 1
                assert '<button class="danger">' not in page.text
        assert snapshot("Token", "Session") == before

    def test_lets_go_once_it_is_repaired(self, api, detail, finding):
        repair(detail, ago(5), planned=True)
        refusal(api.delete(f"/api/v1/members/{detail.member_id}/"))
        Repair.objects.update(planned=False)
        delete(api, detail.member)

    def test_keeps_the_inspection_that_saw_it_after_its_repair(self, api, detail, finding):
        repair(detail, ago(5))
        again = find(detail, ago(2), crack=finding.crack)
        refusal(api.delete(f"/api/v1/inspections/{again.inspection_id}/"))
        assert api.delete(f"/api/v1/inspections/{finding.inspection_id}/").status_code == 204

    def test_is_named_before_its_last_finding_is_deleted(self, site, finding):
        assert "no longer counts as open" in site.get(f"/findings/{finding.pk}/delete/").text

    def test_cannot_be_deleted_or_moved_by_itself(self, api, detail, finding):
        other = make_detail()
        assert api.delete(f"/api/v1/cracks/{finding.crack_id}/").status_code == 405
        moves = {
            f"findings/{finding.pk}": {"detail": other.pk, "crack": None},
            f"inspections/{finding.inspection_id}": {"bridge": other.bridge.pk},
            f"details/{detail.pk}": {"member": other.member_id},
            f"members/{detail.member_id}": {"bridge": other.bridge.pk},
        }
        for path, change in moves.items():
            assert api.patch(f"/api/v1/{path}/", change).status_code == 400
