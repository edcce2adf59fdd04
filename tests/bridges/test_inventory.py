import pytest

from bridges.models import Bridge, CustomCurve, Detail, Member
from tests.helpers.factories import make_bridge, make_detail, make_line, make_user

BRIDGE = {"code": "A1", "name": "Aln", "opened": "1931-05-01"}
CURVE = {"name": "Tested", "slug": "tested", "reference_range": 80, "slope": 4}


def fields_in_error(response):
    assert response.status_code == 400
    assert set(response.json()["error"]) == {"code", "message", "fields"}
    return set(response.json()["error"]["fields"])


def test_the_fewest_fields_make_a_bridge_a_member_and_a_detail(api):
    bridge = api.post("/api/v1/bridges/", BRIDGE).json()
    member = api.post("/api/v1/members/", {"bridge": bridge["id"], "name": "Girder"}).json()
    fields = {"member": member["id"], "name": "Weld", "curve": "EN1993:71"}
    detail = api.post("/api/v1/details/", fields).json()
    assert (bridge["inspection_class"], bridge["stale"]) == ("not_assessed", True)
    assert (detail["curve"], detail["load_factor"], detail["strength_factor"]) == (
        "en1993:71",
        1,
        1,
    )
    assert set(api.get("/api/v1/bridges/").json()) == {"count", "next", "previous", "results"}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"opened": "31/05/1931"}, "opened"),
        ({"opened": "0031-05-01"}, "opened"),
        ({"latitude": 91, "longitude": 0}, "latitude"),
        ({"latitude": 50}, "longitude"),
        ({"km": "nan"}, "km"),
        ({"trafic_growth": 2}, "trafic_growth"),
    ],
)
def test_a_bad_bridge_is_refused_on_its_field(api, change, field):
    assert fields_in_error(api.post("/api/v1/bridges/", {**BRIDGE, **change})) == {field}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"curve": "en1993:72"}, "curve"),
        ({"mean_stress": "goodman"}, "ultimate_strength"),
        ({"load_factor": 0}, "load_factor"),
    ],
)
def test_a_bad_detail_is_refused_on_its_field(api, detail, change, field):
    assert fields_in_error(api.patch(f"/api/v1/details/{detail.pk}/", change)) == {field}


def test_a_member_stays_on_its_bridge(api, detail):
    moved = api.patch(f"/api/v1/members/{detail.member_id}/", {"bridge": make_bridge().pk})
    assert fields_in_error(moved) == {"bridge"}


def test_a_twin_name_is_an_error_on_the_form(site, detail):
    response = site.post(f"/bridges/{detail.bridge.pk}/members/new/", {"name": detail.member.name})
    assert response.context["form"].errors
    assert Member.objects.count() == 1


def test_the_history_says_who_changed_what_and_outlives_a_detail(api, site, engineer, detail):
    api.patch(f"/api/v1/details/{detail.pk}/", {"curve": "en1993:56"})
    site.post(f"/details/{detail.pk}/delete/")
    deleted, changed = api.get(f"/api/v1/bridges/{detail.bridge.pk}/history/").json()["results"][:2]
    assert (deleted["action"], deleted["user"]) == ("deleted", engineer.username)
    assert changed["user"] == engineer.username
    assert changed["changes"] == [{"field": "curve", "old": "en1993:71", "new": "en1993:56"}]
    assert b"en1993:56" in site.get(f"/bridges/{detail.bridge.pk}/history/").content


def test_a_line_with_bridges_is_not_deleted(api, site, bridge):
    assert api.delete(f"/api/v1/lines/{bridge.line_id}/").status_code == 409
    assert b"cannot be deleted" in site.post(f"/lines/{bridge.line_id}/delete/").content


def test_an_assessed_bridge_is_deleted_whole(site, detail, work):
    work()
    assert site.post(f"/bridges/{detail.bridge.pk}/delete/").status_code == 302
    assert not Bridge.objects.exists()
    assert not Detail.objects.exists()


def test_an_own_curve_serves_details_and_marks_them_stale_when_changed(api, work):
    made = api.post("/api/v1/custom-curves/", CURVE).json()
    detail = make_detail(curve=made["key"])
    assert detail.sn_curve.endurance(160) == pytest.approx(2e6 / 2**4)
    work()
    api.patch(f"/api/v1/custom-curves/{made['id']}/", {"slope": 3})
    assert Bridge.objects.get().assessment.stale
    assert api.delete(f"/api/v1/custom-curves/{made['id']}/").status_code == 400


class TestAUserOfSomeLines:
    @pytest.fixture
    def theirs(self, api_for, line):
        return api_for(make_user("engineer", [line]))

    def test_sees_only_their_bridges(self, theirs, bridge):
        make_bridge(line=make_line())
        make_bridge()
        assert [row["id"] for row in theirs.get("/api/v1/bridges/").json()["results"]] == [
            bridge.pk
        ]

    def test_cannot_add_outside_their_lines(self, theirs):
        other = make_bridge(line=make_line())
        assert fields_in_error(theirs.post("/api/v1/members/", {"bridge": other.pk, "name": "x"}))
        assert fields_in_error(theirs.post("/api/v1/bridges/", {**BRIDGE, "line": other.line_id}))
        assert theirs.post("/api/v1/bridges/", BRIDGE).status_code == 403

    def test_cannot_change_a_curve_that_other_lines_share(self, theirs):
        url = f"/api/v1/custom-curves/{CustomCurve.objects.create(**CURVE).pk}/"
        assert theirs.get(url).status_code == 200
        assert theirs.patch(url, {"slope": 9}).status_code == 403

    def test_sees_nothing_once_their_last_line_is_gone(self, theirs, line):
        make_bridge(line=make_line())
        line.delete()
        assert theirs.get("/api/v1/bridges/").json()["count"] == 0
