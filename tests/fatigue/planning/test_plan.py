import re
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fatigue.common.classes import Class
from fatigue.models import Assessment
from fatigue.planning import attention, jobs, mail
from fatigue.planning.models import Subscription
from tests.helpers import factories
from tests.helpers.inspection_samples import SAFE, YEARLY, ago, inspect, load

ODD = "=1+1 <b> #x; a,b \\ & São João " + "é" * 60
LONG_AGO = date(2010, 5, 4)


def codes(api, path, **query):
    return [row["code"] for row in api.get(f"/api/v1/{path}/", query).json()["results"]]


def subscribe(user, **fields):
    return Subscription.objects.create(user=user, address="owner@example.org", **fields)


def test_lists_sort_filter_and_count_by_due_date(api, site, line, work):
    inspect(factories.make_bridge(code="late", name=ODD, line=line), LONG_AGO)
    inspect(factories.make_bridge(code="soon", line=line), ago(6 * 365 - 10))
    factories.make_bridge(code="never")
    work()
    assert codes(api, "plan") == ["late", "soon", "never"]
    assert codes(api, "bridges", ordering="-due") == ["never", "soon", "late"]
    for name, code in (("overdue", "late"), ("due_soon", "soon"), ("never_inspected", "never")):
        assert codes(api, "bridges", attention=name) == [code]
    assert codes(api, "plan", due_from=ago(0), due_reason="routine") == ["soon"]
    (row,) = api.get("/api/v1/plan/months/", {"line": line.pk}).json()["results"]
    counts = [period["count"] for period in row["periods"]]
    assert (counts[0], sum(counts[1:3]), sum(counts)) == (1, 1, 2)
    assert "1 inspection is overdue" in site.get("/").text
    page = site.get("/plan/")
    assert "=1+1 &lt;b&gt; #x" in page.text
    assert [count for _name, _label, count in page.context["counts"]] == [1, 1, 1]
    for row in page.context["lines"]:
        for period in (each for each in row["periods"] if each["count"]):
            assert site.get(f"/plan/?{period['query']}").context["page_obj"].paginator.count == 1
    assert "2016-05-04" in site.get("/plan/export/").text
    assert site.get("/plan/export/?format=xlsx").status_code == 200
    assert site.get("/plan/export/?due_from=soon").status_code == 400


def test_queries_do_not_grow_with_the_bridges(site, work):
    def queries():
        work()
        with CaptureQueriesContext(connection) as made:
            for url in ("/", "/plan/", "/plan/export/", "/api/v1/plan/", "/api/v1/bridges/"):
                assert site.get(url).status_code == 200
        return len(made)

    factories.make_bridge(line=factories.make_line())
    few = queries()
    for _ in range(3):
        inspect(factories.make_bridge(line=factories.make_line()), LONG_AGO)
    assert queries() == few


def test_which_changes_of_class_are_news(bridge, planned):
    planned()
    news = {
        ("", "inspect_yearly"): "newly_assessed",
        ("not_assessed", "careful_inspection"): "newly_assessed",
        ("careful_inspection", "inspect_yearly"): "worsened",
        ("safe", "inspect_3_yearly"): "worsened",
        ("safe", "not_assessed"): "assessment_lost",
        ("inspect_yearly", "not_assessed"): "assessment_lost",
        ("not_assessed", "safe"): None,
        ("", "not_assessed"): None,
        ("inspect_yearly", "inspect_3_yearly"): None,
    }
    for (before, now), expected in news.items():
        Assessment.objects.update(previous_class=before, inspection_class=Class(now))
        counts = type(bridge).objects.aggregate(**attention.totals(*attention.CHANGES))
        assert attention.class_change(Assessment.objects.get()) == expected
        for name in attention.CHANGES:
            assert counts[name] == (name == expected)


def test_a_worse_class_is_mailed_once_and_is_news_for_a_month(
    engineer, detail, planned, wait, mailoutbox, site
):
    subscribe(engineer, overdue=False)
    load(detail, SAFE)
    planned()
    jobs.periodic()
    assert not mailoutbox
    load(detail, YEARLY)
    for _ in range(2):
        planned()
        jobs.periodic()
        wait(1)
    (message,) = mailoutbox
    assert "Inspect yearly. Was “routine”" in message.body
    assert "1 bridge has got a worse class" in site.get("/").text
    wait(30)
    assert attention.class_change(planned().bridge.assessment) is None


def test_each_spell_of_being_overdue_is_mailed_once(engineer, bridge, planned, wait, mailoutbox):
    subscribe(engineer)
    bridge.name = ODD
    bridge.save()
    inspect(bridge, LONG_AGO)
    sent = []
    for step in (
        lambda: None,
        lambda: wait(1),
        lambda: inspect(bridge, ago(0)),
        lambda: wait(2200),
    ):
        step()
        planned()
        jobs.periodic()
        sent.append(len(mailoutbox))
    assert sent == [1, 1, 1, 2]
    assert ODD in mailoutbox[0].body
    assert mailoutbox[0].to == ["owner@example.org"]


def test_mail_waits_for_a_date_that_is_being_worked_out(engineer, bridge, planned, mailoutbox):
    subscribe(engineer)
    inspect(bridge, LONG_AGO)
    planned()
    inspect(bridge, ago(0))
    jobs.periodic()
    assert not mailoutbox


def test_mail_keeps_to_lines_and_active_users(bridge, planned, mailoutbox):
    other = factories.make_line()
    subscribe(factories.make_user(lines=[other])).lines.set([bridge.line])
    subscribe(factories.make_user()).lines.set([other])
    subscribe(factories.make_user(is_active=False))
    inspect(bridge, LONG_AGO)
    planned()
    jobs.periodic()
    assert not mailoutbox


def test_mail_that_fails_is_sent_later(engineer, site, bridge, planned, mailoutbox, monkeypatch):
    def refuse(*args, **kwargs):
        raise ConnectionRefusedError

    subscribe(engineer)
    inspect(bridge, LONG_AGO)
    planned()
    with monkeypatch.context() as patch:
        patch.setattr(mail, "send_mail", refuse)
        jobs.periodic()
    assert "could not be sent" in site.get("/alerts/").text
    jobs.periodic()
    assert (len(mailoutbox), Subscription.objects.get().failing) == (1, False)


def test_mail_outlives_a_worker_that_dies(engineer, bridge, planned, wait, mailoutbox, monkeypatch):
    def die(*args, **kwargs):
        raise SystemExit

    subscribe(engineer)
    inspect(bridge, LONG_AGO)
    planned()
    with monkeypatch.context() as patch:
        patch.setattr(mail, "send_mail", die)
        with pytest.raises(SystemExit):
            jobs.periodic()
    sent = []
    for _ in range(3):  # at first, another worker may still be sending it
        jobs.periodic()
        sent.append(len(mailoutbox))
        wait(0.02)
        planned()
    assert sent == [0, 1, 1]


def test_a_first_class_is_mailed_but_is_not_a_worse_one(engineer, detail, work, site, mailoutbox):
    subscribe(engineer)
    load(detail, YEARLY)
    work()
    jobs.periodic()
    assert "Newly assessed" in mailoutbox[0].body
    page = site.get("/").text
    assert "1 newly assessed bridge needs" in page
    assert "worse class" not in page


def test_a_viewer_subscribes_to_their_own_lines_only(client, api_for, line):
    viewer, url = factories.make_user("viewer", lines=[line]), "/api/v1/subscription/"
    api, body = api_for(viewer), {"address": "owner@example.org"}
    assert api.get(url).status_code == 404
    assert api.put(url, {**body, "lines": [factories.make_line().pk]}).status_code == 400
    assert api.put(url, {**body, "lines": [line.pk]}).json()["class_change"] is True
    client.force_login(viewer)
    client.post("/alerts/", {**body, "overdue": "on"})
    assert (api.get(url).json()["class_change"], api.get(url).json()["lines"]) == (False, [])
    client.post("/alerts/stop/")
    assert not Subscription.objects.exists()


def test_the_feed_is_icalendar_with_names_as_typed(client, api, line, work):
    inspect(factories.make_bridge(name=f"{ODD}\nEND:VEVENT", code="A", line=line), LONG_AGO)
    work()
    content = client.get(api.post("/api/v1/calendar-feeds/", {}).json()["url"]).content
    # RFC 5545, 3.1 and 3.3.11: lines of at most 75 octets, folding, and escapes in text.
    assert all(len(row.decode().encode()) <= 75 for row in content.split(b"\r\n"))
    rows = content.decode().replace("\r\n ", "").split("\r\n")
    (summary,) = (row for row in rows if row.startswith("SUMMARY:"))
    typed = re.sub(r"\\(.)", lambda m: "\n" if m[1] == "n" else m[1], summary)
    assert typed == f"SUMMARY:Overdue: inspect {ODD}\nEND:VEVENT (A)"
    assert (rows.count("END:VEVENT"), rows.count("DTSTART;VALUE=DATE:20160504")) == (1, 1)


@pytest.mark.parametrize("ending", ["revoked", "deactivated"])
def test_the_feed_follows_its_users_rights(client, api_for, api, bridge, work, ending):
    factories.make_bridge(line=factories.make_line())
    work()
    viewer = factories.make_user("viewer", lines=[bridge.line])
    client.force_login(viewer)
    url = client.post("/plan/feeds/").context["address"]
    client.logout()
    assert client.get(url).text.count("BEGIN:VEVENT") == 1
    viewer.lines.clear()
    assert client.get(url).text.count("BEGIN:VEVENT") == 0
    (feed,) = api_for(viewer).get("/api/v1/calendar-feeds/").json()["results"]
    assert feed["url"] is None
    assert api.delete(f"/api/v1/calendar-feeds/{feed['id']}/").status_code == 404
    if ending == "revoked":
        api_for(viewer).delete(f"/api/v1/calendar-feeds/{feed['id']}/")
    else:
        viewer.is_active = False
        viewer.save()
    assert client.get(url).status_code == 404
