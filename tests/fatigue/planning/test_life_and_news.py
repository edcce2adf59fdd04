"""Dates that follow the end of a life, and changes of class that stay news."""

from datetime import timedelta

import pytest

from fatigue.planning import jobs
from fatigue.planning.models import NextInspection, Subscription
from mechanics.timeline import decimal_year, to_datetime
from tests.helpers import factories
from tests.helpers.inspection_samples import ago, inspect, load

# EN 1993-1-9: category 71 lasts 2·10⁶ (71/100)³ cycles of 100 MPa.
ENDURANCE = 2e6 * 0.71**3


def with_life_left(detail, years):
    """A constant traffic since 1970 that uses up the life `years` from today."""
    ends = decimal_year(ago(0)) + years
    load(detail, ENDURANCE / (ends - 1970) / (detail.load_factor * detail.strength_factor) ** 3)
    return to_datetime(ends).date()


def with_life_used(detail, used):
    age = decimal_year(ago(0)) - 1970
    with_life_left(detail, age / used - age)


def test_an_inspection_is_due_before_a_short_life_ends(detail, planned, wait):
    inspect(detail.bridge, ago(10))
    ends = with_life_left(detail, 3)
    row = planned()
    assert row.reason == "life_ends"
    assert ends - timedelta(days=2) <= row.due < ends
    wait(100)
    inspect(detail.bridge, ago(0))
    assert planned().due == row.due
    wait(800)
    inspect(detail.bridge, ago(0))
    assert planned().reason == "routine"


@pytest.mark.parametrize("inspected", [None, 40, 1500])
def test_more_traffic_never_gives_a_later_date(work, inspected):
    for years in (40, 11, 9, 3, 0.9, 0.05, -1, -7, -20):
        detail = factories.make_detail()
        with_life_left(detail, years)
        if inspected:
            inspect(detail.bridge, ago(inspected))
    work()
    dates = list(NextInspection.objects.order_by("bridge").values_list("due", flat=True))
    assert dates == sorted(dates, reverse=True)
    assert dates[-3:] == [ago(-30)] * 3


def test_a_life_that_gets_shorter_keeps_the_inspection_that_is_owed(detail, planned):
    inspect(detail.bridge, ago(5))
    with_life_left(detail, 2)
    due = planned().due
    for used in (1.05, 1.15):
        with_life_used(detail, used)
        assert planned().due == due


@pytest.mark.parametrize(
    ("first", "news", "words"),
    [
        (0.1, "worsened", "Was “routine”, and then “inspect yearly”"),
        (None, "newly_assessed", "Newly assessed"),
    ],
)
def test_a_step_back_does_not_hide_a_worse_class(
    api, engineer, detail, planned, mailoutbox, first, news, words
):
    Subscription.objects.create(user=engineer, address="owner@example.org")
    for used in filter(None, (first, 2, 1.15)):
        with_life_used(detail, used)
        planned()
    (row,) = api.get("/api/v1/bridges/", {"attention": news}).json()["results"]
    assert (row["class_change"], row["previous_class"]) == (news, "inspect_yearly")
    jobs.periodic()
    assert f"Inspect every 3 years. {words}" in mailoutbox[0].body


@pytest.mark.parametrize(("told", "messages"), [(1.05, 2), (2, 1)])
def test_mail_compares_with_the_class_last_told(
    engineer, detail, planned, wait, mailoutbox, told, messages
):
    Subscription.objects.create(user=engineer, address="owner@example.org", overdue=False)
    for used in (0.1, told):
        with_life_used(detail, used)
        planned()
    jobs.periodic()
    wait(20)
    for used in (2, 1.15):
        with_life_used(detail, used)
        planned()
    for _ in range(2):
        jobs.periodic()
        assert len(mailoutbox) == messages
        wait(15)
        planned()


def test_old_news_is_not_revived_by_a_milder_class(api, detail, planned, wait):
    for used in (0.1, 2):
        with_life_used(detail, used)
        planned()
    wait(31)
    with_life_used(detail, 1.15)
    planned()
    assert api.get("/api/v1/bridges/").json()["results"][0]["class_change"] is None
