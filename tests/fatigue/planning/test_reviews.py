"""A class that becomes milder is listed, and its date holds until an engineer accepts it."""

from datetime import timedelta

import pytest

from bridges.models import Detail
from fatigue.models import Assessment
from fatigue.planning.models import ClassReview, NextInspection
from fatigue.planning.rules import add_months
from tests.fatigue.planning.test_life_and_news import with_life_left
from tests.helpers import factories
from tests.helpers.inspection_samples import SAFE, YEARLY, ago, find, inspect, load, repair
from tests.traffic import support as traffic

URL = "/api/v1/class-reviews/"
NOTE = {"note": "Checked against <b>the drawings</b>."}


@pytest.fixture
def yearly(detail, planned):
    """The spectrum of a detail that was found `inspect_yearly` today, so is due in 30 days."""
    spectrum = load(detail, YEARLY)
    assert planned().due == ago(-30)
    return spectrum


def listed(api, **query):
    return api.get(URL, query).json()["results"]


def test_an_edit_holds_the_date_and_names_its_author_until_accepted(
    api, site, engineer, detail, yearly, planned
):
    api.patch(f"/api/v1/details/{detail.pk}/", {"curve": "en1993:160"})
    assert (planned().reason, planned().due) == ("held", ago(-30))
    (review,) = listed(api, status="open")
    assert (review["previous_class"], review["cause"]) == ("inspect_yearly", "edit")
    assert (review["changed_by"], review["held_due"]) == ([engineer.username], str(ago(-30)))
    assert review["changes"][0]["changes"][0]["new"] == "en1993:160"
    for url in ("/", "/plan/"):
        assert "1 bridge has a milder class" in site.get(url).text
    assert api.get("/api/v1/plan/?attention=to_review").json()["count"] == 1

    accept = f"{URL}{review['id']}/accept/"
    assert api.post(accept, {"note": " "}).status_code == 400
    assert api.post(accept, NOTE).json()["accepted_by"] == engineer.username
    assert NextInspection.objects.get().stale
    assert (planned().reason, planned().stale) == ("first", False)
    assert api.post(accept, NOTE).status_code == 400
    assert "&lt;b&gt;the drawings" in site.get("/plan/reviews/?show=closed").text


@pytest.mark.parametrize(("other", "found"), [(SAFE, "safe"), (None, "not_assessed")])
def test_a_deletion_holds_the_date_and_is_never_green(
    api, site, engineer, bridge, detail, yearly, planned, other, found
):
    if other:
        load(factories.make_detail(bridge), other)
        planned()
    assert api.delete(f"/api/v1/members/{detail.member_id}/").status_code == 204
    assert (planned().reason, planned().due) == ("held", ago(-30))
    (review,) = listed(api)
    assert (review["inspection_class"], review["cause"]) == (found, "deletion")
    assert review["changed_by"] == [engineer.username]
    assert engineer.username in site.get("/plan/reviews/").text.partition("<tbody>")[2]
    for url in ("/plan/", f"/bridges/{bridge.pk}/", f"/bridges/{bridge.pk}/inspections/"):
        assert "badge safe" not in site.get(url).text


def test_a_first_result_is_not_listed_but_removing_a_failed_detail_is(bridge, detail, planned):
    planned()
    load(detail, SAFE)
    failing = factories.make_detail(bridge)
    planned()
    assert not ClassReview.objects.exists()
    load(failing, SAFE, start=ago(365))
    assert planned().bridge.assessment.inspection_class == "not_assessed"
    Detail.objects.get(pk=failing.pk).delete()
    planned()
    review = ClassReview.objects.get()
    assert (review.previous_class, review.inspection_class) == ("not_assessed", "safe")


def test_a_change_to_the_lines_inputs_names_its_author(api, engineer, detail, planned):
    history = traffic.make_history(detail.bridge.line)
    load(detail, YEARLY)
    planned()
    assert api.delete(f"/api/v1/traffic-histories/{history.pk}/").status_code == 204
    load(detail, SAFE)
    planned()
    assert ClassReview.objects.get().changed_by == [engineer.username]


def test_a_replacement_is_listed_and_holds_no_date(api, detail, yearly, planned, wait):
    wait(2)
    repair(detail, ago(1))
    assert planned().reason == "first"
    (review,) = listed(api)
    assert (review["cause"], review["status"], review["held_due"]) == ("repair", "open", None)


def test_a_repair_that_is_only_planned_holds_the_date(detail, planned):
    inspect(detail.bridge, ago(100))
    with_life_left(detail, 3)
    due = planned().due
    repair(detail, ago(-200))
    assert planned().bridge.assessment.inspection_class == "safe"
    assert (planned().reason, planned().due) == ("held", due)


def test_an_upgrade_holds_the_date(detail, yearly, planned):
    Assessment.objects.update(software_version="1.0.0")
    load(detail, SAFE)
    assert (planned().due, ClassReview.objects.get().cause) == (ago(-30), "upgrade")


def test_an_inspection_meets_a_held_date_and_the_earlier_class_sets_the_next(
    detail, yearly, planned
):
    load(detail, SAFE)
    planned()
    inspect(detail.bridge, ago(400))
    assert planned().due == ago(-30)
    inspect(detail.bridge, ago(0))
    assert (planned().reason, planned().due) == ("held", add_months(ago(0), 12))


def test_a_class_that_comes_back_closes_the_review_and_gains_no_time(detail, yearly, planned, wait):
    due = ago(-30)
    load(detail, SAFE)
    planned()
    wait(20)
    planned()
    load(detail, YEARLY)
    assert (planned().reason, planned().due) == ("inspect_now", due)
    assert ClassReview.objects.get().status == "lapsed"


@pytest.mark.parametrize("by_page", [True, False])
def test_many_are_accepted_at_once_by_an_engineer_of_their_line(
    client, api_for, line, work, by_page
):
    details = [factories.make_detail(factories.make_bridge(line=line)) for _ in range(3)]
    for cycles in (YEARLY, SAFE):
        for each in details:
            load(each, cycles)
        work()
    chosen = {"reviews": list(ClassReview.objects.values_list("pk", flat=True))[:2], **NOTE}

    def still_open_after(user):
        if by_page:
            client.force_login(user)
            client.post("/plan/reviews/", chosen)
        else:
            api_for(user).post(f"{URL}accept/", chosen)
        return ClassReview.objects.filter(status="open").count()

    assert still_open_after(factories.make_user("viewer")) == 3
    assert still_open_after(factories.make_user(lines=[factories.make_line()])) == 3
    assert still_open_after(factories.make_user(lines=[line])) == 1
    work()
    reasons = sorted(NextInspection.objects.values_list("reason", flat=True))
    assert reasons == ["first", "first", "held"]


@pytest.mark.parametrize("odd", ["9" * 30, "a\0b", "²", "-1"])
def test_an_odd_id_is_refused_and_the_note_is_kept(api, site, odd):
    assert api.post(f"{URL}accept/", {"reviews": [odd], **NOTE}).status_code == 400
    page = site.post("/plan/reviews/", {"reviews": [odd], **NOTE})
    assert list(page.context["form"].errors) == ["reviews"]
    assert page.context["form"]["note"].value() == NOTE["note"]


@pytest.mark.parametrize("hidden", [False, True], ids=["alone", "behind a worse detail"])
@pytest.mark.parametrize("change", [None, {"kind": "clear", "crack": None, "length": None}])
def test_removing_a_crack_is_listed_with_its_author(api, engineer, detail, planned, change, hidden):
    load(detail, YEARLY if hidden else SAFE)
    inspect(detail.bridge, ago(1))
    url = f"/api/v1/findings/{find(detail, ago(300), length=30).pk}/"
    due = planned().due
    assert (api.patch(url, change, format="json") if change else api.delete(url)).status_code < 300
    assert (planned().reason, planned().due) == ("held", due)
    (review,) = listed(api, status="open")
    assert review["changed_by"] == [engineer.username]
    assert review["inspection_class"] == ("inspect_yearly" if hidden else "safe")


def test_a_crack_that_is_shortened_is_listed_but_not_one_that_grows_or_is_repaired(
    api, site, detail, yearly, planned
):
    url = f"/api/v1/findings/{find(detail, ago(300), length=30).pk}/"
    for length, reviews in ((30, 0), (35, 0), (3, 1)):
        api.patch(url, {"length": length})
        planned()
        assert ClassReview.objects.count() == reviews
    assert "The class stays" in site.get("/plan/reviews/").text
    repair(detail, ago(1), kind="crack_repair")
    planned()
    assert ClassReview.objects.get().status == "open"


def test_a_detail_that_becomes_milder_behind_a_worse_one_is_listed(bridge, yearly, planned):
    other = factories.make_detail(bridge)
    for cycles in (YEARLY, SAFE):
        assert not ClassReview.objects.exists()
        load(other, cycles)
        planned()
    assert ClassReview.objects.get().cause == "edit"


def test_many_later_changes_hide_no_cause_and_no_author(api, engineer, detail, yearly, planned):
    api.patch(f"/api/v1/details/{detail.pk}/", {"curve": "en1993:160"})
    for days in range(1, 22):
        repair(detail, ago(days), kind="crack_repair")
    assert planned().reason == "held"
    review = ClassReview.objects.get()
    assert (review.cause, review.changed_by) == ("edit", [engineer.username])


def test_a_new_factor_on_an_old_repair_holds_the_date(api, detail, yearly, planned):
    old = repair(
        detail, detail.bridge.opened + timedelta(days=100), kind="strengthening", stress_factor=0.99
    )
    planned()
    api.patch(f"/api/v1/repairs/{old.pk}/", {"stress_factor": 0.1})
    assert (planned().reason, ClassReview.objects.get().cause) == ("held", "edit")


@pytest.mark.parametrize("exchanged", [False, True], ids=["its data", "the detail"])
def test_removing_what_was_in_doubt_is_listed(bridge, detail, planned, exchanged):
    load(detail, SAFE)
    spectrum = load(factories.make_detail(bridge), SAFE, start=ago(365))
    assert planned().bridge.assessment.inspection_class == "not_assessed"
    if exchanged:
        load(factories.make_detail(bridge), SAFE)
    (spectrum.detail if exchanged else spectrum).delete()
    planned()
    assert ClassReview.objects.get().inspection_class == "safe"
