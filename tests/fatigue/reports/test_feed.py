"""An operator that keeps a copy must hear of every change that matters."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fatigue import jobs
from fatigue.models import Assessment
from fatigue.planning.models import NextInspection
from tests.fatigue.reports.support import change, load
from tests.helpers.factories import make_bridge, make_detail, make_line

pytestmark = pytest.mark.usefixtures("clock")


@pytest.fixture
def address(line):
    return f"/api/v1/lines/{line.pk}/reports/"


@pytest.fixture
def poll(api, address):
    """The reports by code that changed since the last poll. The ETag must give way to them too."""
    held = {}

    def call():
        since = {"changed_since": held["since"]} if held else {}
        page = api.get(address, since).json()
        whole = api.get(address, HTTP_IF_NONE_MATCH=held.get("etag", ""))
        assert whole.status_code == 200 or not (page["results"] or page["removed"])
        held.update(since=page["last_change"], etag=whole["ETag"])
        gone = {each["code"]: None for each in page["removed"]}
        return gone | {each["code"]: each for each in page["results"]}

    return call


@pytest.fixture
def renew(clock, work):
    def later(days):
        clock.now += timedelta(days=days)
        jobs.periodic()
        work()

    return later


def test_an_edit_is_heard_of_while_stale_and_again_when_assessed(line, detail, poll, work, renew):
    make_bridge(line=line)
    load(detail, 0.0051)
    work()
    code = detail.bridge.code
    assert len(poll()) == 2
    assert poll() == {}
    renew(1.5)
    assert poll() == {}
    change(detail, load_factor=2)
    assert {name: each["stale"] for name, each in poll().items()} == {code: True}
    work()
    assert {name: each["stale"] for name, each in poll().items()} == {code: False}


def test_an_assessment_stored_after_the_poll_but_dated_before_it(detail, poll, work, clock):
    poll()
    work()
    Assessment.objects.update(as_of=clock.now - timedelta(hours=1))
    assert list(poll()) == [detail.bridge.code]


@pytest.mark.usefixtures("_without_beta")
def test_a_lesser_detail_worsens_with_age(api, bridge, poll, work, renew):
    load(make_detail(bridge), 0.1)
    lesser = make_detail(bridge)
    spectrum = load(lesser, 0.01)
    work()
    age = poll()[bridge.code]["details"][1]["life_used"] / 0.01
    # Its life then ends just over ten years from now.
    change(spectrum, bins=[{"range": 71, "cycles": 2e6 / (age + 10) * 0.99999, "mean": 0}])
    work()
    before = poll()[bridge.code]
    renew(5)
    after = poll()[bridge.code]
    assert before["inspection_class"] == after["inspection_class"]
    classes = [each["details"][1]["inspection_class"] for each in (before, after)]
    assert classes == ["safe", "careful_inspection"]


def test_going_stale_and_overdue_need_no_write(bridge, poll, work, clock, renew):
    work()
    poll()
    clock.now += timedelta(days=8)
    assert poll()[bridge.code]["stale"]
    renew(0)
    NextInspection.objects.update(due=clock.now.date())
    fresh = poll()[bridge.code]
    assert (fresh["stale"], fresh["next_inspection"]["overdue"]) == (False, False)
    clock.now += timedelta(days=1)
    assert poll()[bridge.code]["next_inspection"]["overdue"]


def test_bridges_come_and_go(line, bridge, poll, work):
    visitor, doomed = make_bridge(line=make_line(), code="V"), make_bridge(line=line, code="D")
    work()
    poll()
    change(visitor, line=line)
    change(bridge, line=None, code="Not for this operator")
    doomed.delete()
    work()
    found = poll()
    assert found.pop("V")["bridge"] == visitor.pk
    assert list(found.values()) == [None, None]
    assert "Not for this operator" not in found
    assert poll() == {}
    change(bridge, line=line)
    assert poll()[bridge.code] is not None


def test_a_first_call_goes_by_the_stored_times(api, address, line, bridge, work, clock):
    work()
    since = clock.read()
    later = make_bridge(line=line)
    work()
    found = api.get(address, {"changed_since": since.isoformat()}).json()
    assert [each["bridge"] for each in found["results"]] == [later.pk]


def test_pages_skip_nothing_when_a_bridge_leaves(api, address, line):
    bridges = [make_bridge(line=line) for _ in range(5)]
    ids = [bridge.pk for bridge in bridges]
    page = api.get(address, {"page_size": 2}).json()
    assert (page["count"], page["previous"]) == (5, None)
    assert api.get(address, {"page_size": 2, "page": 3}).json()["results"][0]["bridge"] == ids[4]
    seen = page["results"]
    bridges[0].delete()
    while page["next"]:
        page = api.get(page["next"]).json()
        seen += page["results"]
    assert [each["bridge"] for each in seen] == ids
    assert [each["bridge"] for each in api.get(page["previous"]).json()["results"]] == ids[2:4]


def test_queries_are_constant_and_a_304_reads_no_report(api, address, line, work):
    def queries(**headers):
        api.get(address)
        with CaptureQueriesContext(connection) as made:
            response = api.get(address, **headers)
        return len(made), response

    def add(count):
        for _ in range(count):
            load(make_detail(make_bridge(line=line)))
        work()

    add(1)
    few, _ = queries()
    add(3)
    many, response = queries()
    assert many == few
    cheap, unchanged = queries(HTTP_IF_NONE_MATCH=f"W/{response['ETag']}")
    # The token, the line, the bridges' states and the marks.
    assert (cheap, unchanged.status_code, unchanged.content) == (4, 304, b"")
    assert api.get(address, {"years": "false"})["ETag"] != response["ETag"]


@pytest.mark.parametrize("query", ["changed_since=yesterday", "since=2020-01-01", "page_size=0"])
def test_a_bad_query_is_refused(api, address, query):
    refused = api.get(f"{address}?{query}")
    assert refused.status_code == 400
    assert list(refused.json()["error"]["fields"]) == [query.partition("=")[0]]
