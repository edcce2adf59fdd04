"""What people do with actions, in the pages and the API."""

import csv
import io

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from bridges.bin.models import BinEntry
from bridges.bin.restoring import restore
from fatigue.actions import jobs, mail
from fatigue.actions.adding import add_action
from fatigue.actions.models import Action
from fatigue.alerts.models import Alert
from fatigue.planning.models import CalendarFeed, NextInspection, Subscription
from tests.helpers import factories
from tests.helpers.forms import as_shown
from tests.helpers.inspection_samples import YEARLY, ago, load


@pytest.fixture
def action(detail, unclosed):
    load(detail, YEARLY)
    return unclosed()["inspect"]


def listed(api, show):
    return [row["id"] for row in api.get("/api/v1/actions/", {"show": show}).data["results"]]


@pytest.mark.parametrize("state", ["deferred", "dismissed", "done"])
def test_no_state_hides_that_it_is_overdue(api, site, bridge, action, wait, work, state):
    address = f"/api/v1/actions/{action.pk}/"
    if state != "done":
        assert api.patch(address, {"state": state, "comment": " "}).status_code == 400
    assert api.patch(address, {"state": state, "comment": "No money."}).status_code == 200
    assert action.pk not in listed(api, "to_do")
    assert listed(api, "set_aside") == [action.pk]
    wait(31)
    work()
    assert listed(api, "overdue") == [action.pk] == listed(api, "to_do")[:1]
    assert api.get(address).data["state"] == state
    plan = NextInspection.objects.get()
    assert plan.overdue
    assert plan.bridge.assessment.inspection_class == "inspect_yearly"


def test_the_results_keep_their_say(api, action):
    address = f"/api/v1/actions/{action.pk}/"
    for change in ({"due": ago(-900)}, {"state": "lapsed"}, {"reason": "None."}):
        assert api.patch(address, change).status_code == 400
    assert api.delete(address).status_code == 405
    assert api.put(address, api.get(address).data | {"cost": 12}, format="json").data["cost"] == 12


def test_a_deferral_ends(site, action, wait):
    address = action.get_absolute_url()
    deferral = as_shown(site.get(address)) | {"state": "deferred", "deferred_until": ago(-5)}
    assert "Say why" in site.post(address, deferral).text
    assert site.post(address, deferral | {"comment": "Flood."}).status_code == 302
    assert "Flood." in site.get(address).text
    wait(5)
    jobs.periodic()
    assert Action.objects.get(pk=action.pk).state == "open"


def test_a_person_adds_closes_and_reopens_an_action(site, api, bridge):
    page = site.post("/actions/new/", {"bridge": bridge.code})["Location"]
    assert "Say what is to be done" in site.post(page, {"kind": "other", "due": ago(1)}).text
    site.post(page, {"kind": "other", "title": "Paint", "due": ago(1)})
    pk = Action.objects.get().pk
    assert listed(api, "overdue") == [pk]
    api.patch(f"/api/v1/actions/{pk}/", {"state": "done"})
    assert (listed(api, "overdue"), listed(api, "closed")) == ([], [pk])
    api.patch(f"/api/v1/actions/{pk}/", {"state": "open", "due": ago(-3)})
    assert listed(api, "due_soon") == [pk]
    made = api.post("/api/v1/actions/", {"bridge": bridge.pk, "title": "Clean", "due": ago(0)})
    assert (made.status_code, made.data["automatic"]) == (201, False)


def test_a_viewer_is_assigned_and_comments_on_their_own_line_only(api, api_for, line, action):
    viewer, stranger = (
        factories.make_user("viewer", [each]) for each in (line, factories.make_line())
    )
    assign = {"actions": [action.pk]}
    refused = api.post("/api/v1/actions/assign/", assign | {"assignee": stranger.pk}, format="json")
    assert "cannot see the bridge" in str(refused.data)
    done = api.post("/api/v1/actions/assign/", assign | {"assignee": viewer.pk}, format="json")
    assert done.data == {"assigned": 1}
    own, address = api_for(viewer), f"/api/v1/actions/{action.pk}/"
    assert listed(own, "mine") == [action.pk]
    assert own.patch(address, {"state": "done"}).status_code == 403
    assert own.post(address + "comments/", {"text": "On Monday."}).status_code == 201
    assert api_for(stranger).post(address + "comments/", {"text": "No."}).status_code == 404
    site = Client()
    site.force_login(viewer)
    assert "Add the comment" in site.get(action.get_absolute_url()).text
    site.post(f"/actions/{action.pk}/comment/", {"text": "Tuesday."})
    assert site.post("/actions/", {"whole_list": "on"}).status_code == 403
    texts = [row["text"] for row in api.get(address + "comments/").data["results"]]
    assert texts == [f"Assigned to {viewer}.", "On Monday.", "Tuesday."]


def test_the_page_assigns_the_ticked_or_the_listed_actions(site, action, engineer):
    assert "Tick at least one" in site.post("/actions/", {"assignee": engineer.pk}).text
    site.post("/actions/?kind=repair", {"assignee": engineer.pk, "whole_list": "on"})
    assert [each.kind for each in engineer.actions.all()] == ["repair"]
    site.post("/actions/", {"assignee": engineer.pk, "actions": [action.pk]})
    assert engineer.actions.count() == 2
    site.post("/actions/", {"assignee": "", "actions": [action.pk]})
    assert engineer.actions.count() == 1


def test_the_export_and_the_calendar_have_the_actions(site, api, bridge, action, engineer):
    own = add_action(bridge, "other", ago(2), "Rust, mostly", title="=Paint")
    Action.objects.update(assignee=engineer)
    exported = site.get("/actions/export/?show=overdue").content
    (row,) = csv.DictReader(io.StringIO(exported.decode("utf-8-sig")))
    assert (row["title"], row["overdue"], row["assignee"]) == ("'=Paint", "true", str(engineer))
    assert api.get("/api/v1/actions/export/?show=overdue").content == exported
    calendar = site.get(CalendarFeed.issue(engineer, None)[1]).text
    assert f"spanlife-action-{own.pk}@" in calendar
    # The bridge's inspection, its repair and the painting.
    assert calendar.count("BEGIN:VEVENT") == 3


def test_an_assignee_is_told_once_when_assigned_and_once_when_overdue(
    api, action, engineer, wait, mailoutbox, monkeypatch
):
    Subscription.objects.create(user=engineer, address="a@example.org")
    api.patch(f"/api/v1/actions/{action.pk}/", {"assignee": engineer.pk})
    with monkeypatch.context() as broken:
        broken.setattr(mail, "send_mail", lambda *args, **kwargs: 1 / 0)
        mail.tell_assignees()
    for days in (0, 0, 31, 1):
        wait(days)
        mail.tell_assignees()
    assert ["(Overdue)" in message.body for message in mailoutbox] == [False, True]


def test_an_overdue_action_has_one_alert_until_it_is_closed(api, bridge):
    own = add_action(bridge, "monitor", ago(2), "")
    for _ in range(2):
        jobs.periodic()
    assert str(Alert.objects.get(resolved=None)) == f"The action “Monitor” was due on {ago(2)}."
    api.patch(f"/api/v1/actions/{own.pk}/", {"state": "done"})
    jobs.periodic()
    assert Alert.objects.get().resolved


def test_queries_do_not_grow_with_the_actions(site, api, action, detail, engineer):
    def count():
        with CaptureQueriesContext(connection) as queries:
            for page in ("/actions/", "/actions/export/", "/changes/"):
                assert site.get(page).status_code == 200
            assert api.get("/api/v1/actions/").status_code == 200
        return len(queries)

    count()
    few = count()
    for _ in range(5):
        other = factories.make_detail()
        add_action(other.bridge, "inspect", ago(1), "", detail=other, assignee=engineer)
    assert count() <= few + 1


def test_the_page_edits_an_added_action_and_the_bin_keeps_it(site, bridge, engineer):
    own = add_action(bridge, "other", ago(-9), "Rust.", title="Paint", assignee=engineer)
    address = own.get_absolute_url()
    saved = site.post(address, as_shown(site.get(address)) | {"title": "Clean", "state": "done"})
    assert saved.status_code == 302, saved.context["form"].errors
    bridge.delete()
    restore(BinEntry.objects.get(), engineer)
    own = Action.objects.get(pk=own.pk)
    assert (own.title, own.comments.get().state, bool(own.closed)) == ("Clean", "done", True)


def test_an_overdue_date_moves_only_with_a_reason(api, bridge):
    address = f"/api/v1/actions/{add_action(bridge, 'inspect', ago(3), '').pk}/"
    assert api.patch(address, {"due": ago(-30)}).status_code == 400
    assert api.patch(address, {"due": ago(-30), "comment": "Flood."}).status_code == 200


def test_the_reason_for_deferring_may_be_sent_as_reason(api, action):
    address = f"/api/v1/actions/{action.pk}/"
    assert api.patch(address, {"state": "deferred", "reason": action.reason}).status_code == 400
    deferred = api.patch(address, {"state": "deferred", "reason": "Flood."}).data
    assert (deferred["state"], deferred["reason"]) == ("deferred", action.reason)
    assert action.comments.get().text == "Flood."
