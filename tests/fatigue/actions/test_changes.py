"""What changed since a date, and the bridges behind the forecast."""

import pytest
from django.utils import timezone

from fatigue.changes import mail
from fatigue.changes.models import Milestone
from fatigue.models import Assessment
from mechanics.timeline import decimal_year
from tests.helpers import factories
from tests.helpers.inspection_samples import SAFE, YEARLY, ago, find, inspect, load, repair


@pytest.fixture
def changed(api, work):
    def read(days, **query):
        work()
        response = api.get("/api/v1/changes/", {"since": ago(days), **query})
        assert response.status_code == 200, response.data
        return response.data

    return read


def test_changes_of_class_outlast_their_assessments(detail, changed, wait, work):
    for cycles in [SAFE, YEARLY] * 5:
        load(detail, cycles)
        work()
        wait(2)
    found = changed(30)
    assert Assessment.objects.count() < found["counts"]["classes"] == 10
    newest, first = found["classes"][0], found["classes"][-1]
    assert (newest["previous_class"], newest["cause"]) == ("safe", "edit")
    assert newest["changes"][0]["kind"] == "given_spectrum"
    assert (first["cause"], found["past_unknown"], Milestone.objects.count()) == ("first", 0, 10)
    assert len(changed(4)["classes"]) == 2
    assert changed(30, line=factories.make_line().pk)["classes"] == []


def test_it_says_where_the_past_is_not_known(site, detail, changed, wait, work):
    for cycles in (SAFE, YEARLY):
        load(detail, cycles)
        work()
    Milestone.objects.all().delete()  # as after an upgrade
    assert changed(30)["past_unknown"] == 1
    wait(2)
    found = changed(30)
    assert [(row["inspection_class"], row["cause"]) for row in found["classes"]] == [
        ("inspect_yearly", "unknown"),
        ("safe", "unknown"),
    ]
    assert "changes may be missing" in site.get("/changes/").text
    wait(2)
    assert (found["past_unknown"], changed(1)["past_unknown"]) == (1, 0)


def test_new_and_grown_cracks(site, detail, changed, wait, work):
    load(detail, SAFE)
    work()
    grown, same = (find(detail, ago(5), length=3).crack for _ in range(2))
    assert changed(30)["classes"][0]["cause"] == "crack"
    assert {row["change"] for row in changed(1)["cracks"]} == {"entered"}
    assert "entered in this period" in site.get("/changes/", {"since": ago(1)}).text
    wait(100)
    find(detail, ago(3), crack=grown, length=9)
    find(detail, ago(3), crack=same, length=3)
    find(detail, ago(2))
    found = [(row["change"], row["length_before"], row["length"]) for row in changed(30)["cracks"]]
    assert found == [("new", None, None), ("grown", 3, 9)]


def test_a_life_is_listed_once_it_has_lost_a_quarter(site, bridge, detail, changed, wait, work):
    # Category 71 bears 2e6 × 0.71³ cycles of 100 MPa, so the rate sets the years to the end.
    def end_in(years):
        end = decimal_year(timezone.now()) + years
        load(detail, 2e6 * 0.71**3 / (end - decimal_year(bridge.opened)))
        return end

    before = end_in(9)
    work()
    wait(2)
    end_in(8)
    assert changed(1)["lives"] == []
    after = end_in(6)
    (life,) = changed(1)["lives"]
    assert (life["life_ended_before"], life["life_ends"]) == pytest.approx(
        (before, after), abs=0.01
    )
    assert f"{int(before)} → {int(after)}" in site.get("/changes/").text
    wait(2)
    assert changed(1)["lives"] == []


def test_work_done_and_overdue(bridge, detail, changed, wait, work):
    load(detail, YEARLY)
    work()
    wait(31)
    assert [row["kind"] for row in changed(5)["overdue"]] == ["inspect"]
    inspect(bridge, ago(2))
    inspect(bridge, ago(20))
    repair(detail, ago(1), "crack_repair")
    repair(detail, ago(1), planned=True)
    found = changed(5)
    assert ([row["kind"] for row in found["done"]], found["overdue"]) == (
        ["repair", "inspection"],
        [],
    )
    assert (len(changed(30, limit=1)["done"]), changed(30, limit=1)["counts"]["done"]) == (1, 3)


def test_a_bad_date_is_refused(api, site):
    assert api.get("/api/v1/changes/", {"since": ago(-1)}).status_code == 400
    assert "Give a day between" in site.get("/changes/", {"since": "0001-01-01"}).text


def test_one_mail_a_month_with_the_users_lines(
    api_for, line, detail, work, wait, mailoutbox, monkeypatch
):
    other = factories.make_detail(factories.make_bridge(line=factories.make_line()))
    for each in (detail, other):
        load(each, YEARLY)
    work()
    viewer = api_for(factories.make_user("viewer", [line]))
    assert viewer.put("/api/v1/changes/monthly/", {"address": "a@example.org"}).status_code == 200
    mail.send_summaries()
    wait(31)
    with monkeypatch.context() as broken:
        broken.setattr(mail, "send_mail", lambda *args, **kwargs: 1 / 0)
        mail.send_summaries()
    mail.send_summaries()
    mail.send_summaries()
    (message,) = mailoutbox
    assert f"({detail.bridge.code}): Inspect yearly. First assessment." in message.body
    assert f"({other.bridge.code})" not in message.body
    viewer.delete("/api/v1/changes/monthly/")
    wait(31)
    mail.send_summaries()
    assert len(mailoutbox) == 1


def test_each_bar_of_the_forecast_lists_the_bridges_that_it_counts(api, site, work):
    for cycles in (SAFE, 11_500, YEARLY):
        load(factories.make_detail(), cycles)
    factories.make_bridge()
    work()
    forecast = api.get("/api/v1/forecast/").data
    for ahead in (0, 9, 50):
        year = forecast["years"][ahead]
        for state, counts in forecast["counts"].items():
            found = api.get("/api/v1/forecast/bridges/", {"year": year, "state": state}).data
            assert found["count"] == len(found["results"]) == counts[ahead]
    link = site.get("/forecast/").context["chart"]["data"][0]["customdata"][9]
    rows = site.get(link).context["page_obj"]
    assert (len(rows), rows[0].state) == (4, "inspect_yearly")
    assert api.get("/api/v1/forecast/bridges/", {"year": year + 1}).status_code == 400


def test_what_is_entered_late_is_not_missed(bridge, detail, changed, work):
    load(detail, SAFE)
    work()
    late = inspect(bridge, ago(20))
    crack = find(detail, ago(20), length=3).crack
    seen_again = find(detail, ago(1), crack=crack, length=3).inspection
    found = changed(5)
    assert [row["change"] for row in found["cracks"]] == ["entered"]
    assert [row["id"] for row in found["done"]] == [seen_again.pk, late.pk]
