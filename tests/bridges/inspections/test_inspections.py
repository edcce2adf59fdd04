import pytest

from bridges.inspections.condition import cracks_of
from bridges.inspections.models import Crack, Finding, Inspection
from tests.helpers import factories
from tests.helpers.inspection_samples import ago, find, inspect, picture, repair


def form(**fields):
    formset = {"findings-TOTAL_FORMS": 0, "findings-INITIAL_FORMS": 0}
    return {"date": ago(3), "method": "magnetic", "whole_bridge": "True", **formset, **fields}


@pytest.mark.parametrize(
    ("kind", "days_ago", "is_open"),
    [
        ("replacement", 9, False),
        ("crack_repair", 0, False),
        ("replacement", 10, True),
        ("replacement", 11, True),
        ("replacement", -1, True),
        ("strengthening", 5, True),
    ],
)
def test_only_a_later_repair_that_is_done_closes_a_crack(detail, kind, days_ago, is_open):
    find(detail, ago(10))
    repair(detail, ago(days_ago), kind)
    assert cracks_of(detail.bridge)[0].is_open is is_open


def test_a_plan_closes_a_crack_only_once_it_is_confirmed(site, api, detail):
    crack, plan = find(detail, ago(10)).crack, repair(detail, ago(2), "crack_repair", planned=True)
    page, address = f"/bridges/{detail.bridge.pk}/inspections/", f"/api/v1/cracks/{crack.pk}/"
    assert "Not confirmed" in site.get(page).text
    assert api.patch(address, {"name": "North"}).json()["open"]
    api.patch(f"/api/v1/repairs/{plan.pk}/", {"planned": False})
    assert "Not confirmed" not in site.get(page).text
    assert api.get(address).json()["closed_by"] == plan.pk


def test_a_crack_outlasts_clear_findings_and_repairs_elsewhere(detail):
    find(detail, ago(10))
    find(detail, ago(5), "clear")
    inspect(detail.bridge, ago(4))
    other = factories.make_detail(member=detail.member)
    closing = repair(detail, ago(2), "crack_repair")
    closing.detail = other
    closing.save()
    assert cracks_of(detail.bridge)[0].is_open


def test_a_crack_seen_after_its_repair_is_open_again(detail):
    crack = find(detail, ago(10), length=5).crack
    repair(detail, ago(8), "crack_repair")
    find(detail, ago(2), crack=crack)
    (state,) = cracks_of(detail.bridge)
    assert (state.is_open, state.length, state.last_seen) == (True, 5, ago(2))


def test_a_crack_goes_with_its_last_finding(detail):
    first = find(detail, ago(10))
    second = find(detail, ago(5), crack=first.crack)
    first.inspection.delete()
    assert Crack.objects.count() == 1
    second.kind, second.crack = "other", None
    second.save()
    assert not Crack.objects.exists()


def test_one_form_records_old_cracks_new_findings_and_photographs(site, detail):
    crack = find(detail, ago(100), length=5).crack
    posted = form(pictures=[picture(), picture()], inspector="<b>=1+1 #x")
    posted |= {f"crack_{crack.pk}": 7.5, "findings-TOTAL_FORMS": 2}  # the first was removed
    posted |= {"findings-1-detail": detail.pk, "findings-1-kind": "section_loss"}
    posted["findings-1-section_loss"] = 12
    page = site.post(f"/bridges/{detail.bridge.pk}/inspections/new/", posted, follow=True)
    inspection = Inspection.objects.get(date=ago(3))
    found = inspection.findings.values_list("kind", "crack", "length", "section_loss")
    assert list(found) == [("crack", crack.pk, 7.5, None), ("section_loss", None, None, 12)]
    assert inspection.photographs.count() == 2
    for text in (page.text, site.get(inspection.get_absolute_url()).text):
        assert "&lt;b&gt;=1+1 #x" in text
        assert "7.50 mm" in text


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"date": ago(-3)}, "in the future"),
        ({"date": "1960-01-01"}, "before the bridge opened"),
        ({"whole_bridge": ""}, "required"),
        ({"whole_bridge": "False"}, "Add a finding for each"),
        ({"findings-TOTAL_FORMS": 1, "findings-0-kind": "crack"}, "Check the findings"),
        ({"findings-TOTAL_FORMS": ""}, "Check the findings"),
    ],
)
def test_a_flawed_form_saves_nothing(site, detail, fields, message):
    page = site.post(f"/bridges/{detail.bridge.pk}/inspections/new/", form(**fields))
    assert message in page.text
    assert not Inspection.objects.exists()


def test_the_api_follows_a_crack_to_its_repair(api, detail):
    def record(days_ago, **finding):
        body = {"bridge": detail.bridge.pk, "date": ago(days_ago), "whole_bridge": False}
        body["findings"] = [{"detail": detail.pk, "kind": "crack", **finding}]
        return api.post("/api/v1/inspections/", body).json()["findings"][0]

    crack = record(20, length=9)["crack"]
    record(400, length=4, crack=crack)
    (listed,) = api.get("/api/v1/cracks/", {"bridge": detail.bridge.pk}).json()["results"]
    assert [seen["length"] for seen in listed["sightings"]] == [4, 9]
    assert (listed["open"], listed["length"], listed["closed_by"]) == (True, 9, None)
    closing = repair(detail, ago(1))
    renamed = api.patch(f"/api/v1/cracks/{crack}/", {"name": "North"}).json()
    assert (renamed["name"], renamed["open"], renamed["closed_by"]) == ("North", False, closing.pk)


@pytest.mark.parametrize(
    ("finding", "field"),
    [
        ({"kind": "clear", "length": 3}, "length"),
        ({"kind": "crack", "length": -1}, "length"),
        ({"kind": "crack", "length": "NaN"}, "length"),
        ({"kind": "crack", "section_loss": 5}, "section_loss"),
        ({"kind": "section_loss"}, "section_loss"),
        ({"kind": "section_loss", "section_loss": 100}, "section_loss"),
    ],
)
def test_the_api_names_a_flawed_finding_and_saves_nothing(api, detail, finding, field):
    findings = [{"detail": detail.pk, "kind": "clear"}, {"detail": detail.pk, **finding}]
    body = {"bridge": detail.bridge.pk, "date": ago(1), "whole_bridge": True, "findings": findings}
    assert list(api.post("/api/v1/inspections/", body).json()["error"]["fields"]) == [
        f"findings.1.{field}"
    ]
    assert not Inspection.objects.exists()


def test_a_finding_keeps_to_its_bridge_and_a_crack_to_its_detail(api, detail):
    elsewhere = find(factories.make_detail(), ago(5))
    body = {"inspection": inspect(detail.bridge, ago(1)).pk, "kind": "crack"}
    for field, wrong in (("detail", elsewhere.detail_id), ("crack", elsewhere.crack_id)):
        answer = api.post("/api/v1/findings/", {**body, "detail": detail.pk, field: wrong})
        assert list(answer.json()["error"]["fields"]) == [field]
    assert Finding.objects.count() == 1


def test_other_lines_are_hidden_and_viewers_only_read(client, api_for, detail):
    finding = find(detail, ago(5))
    pages = [f"/bridges/{detail.bridge.pk}/inspections/", finding.inspection.get_absolute_url()]
    outsider = factories.make_user(lines=[factories.make_line()])
    client.force_login(outsider)
    assert [client.get(url).status_code for url in pages] == [404, 404]
    for name in ("inspections", "findings", "cracks"):
        assert api_for(outsider).get(f"/api/v1/{name}/").json()["count"] == 0
    client.force_login(factories.make_user("viewer"))
    assert [client.get(url).status_code for url in pages] == [200, 200]
    assert client.post(f"{pages[0]}new/", form()).status_code == 403
    assert client.post(pages[1], {"pictures": picture()}).status_code == 403


def test_every_form_opens(site, detail):
    finding = find(detail, ago(5))
    inspection = finding.inspection.get_absolute_url()
    urls = [f"{inspection}{page}/" for page in ("edit", "delete", "findings/new")]
    urls += [f"/findings/{finding.pk}/edit/", f"/cracks/{finding.crack_id}/rename/"]
    urls += [f"/bridges/{detail.bridge.pk}/history/"]
    assert {site.get(url).status_code for url in urls} == {200}
    edited = {"date": ago(6), "method": "visual", "whole_bridge": "False"}
    assert site.post(urls[0], edited).status_code == 302
    assert not Inspection.objects.get(date=ago(6)).whole_bridge
