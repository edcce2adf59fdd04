"""Short recordings give provisional figures. All signals but the UniBw load test are synthetic.

The limits are the rule itself: 7 days or 100 passages. What is left to record is their difference
from what each test uploads.
"""

from datetime import date

import numpy as np
import pytest

from core.notices import texts
from fatigue.models import GivenSpectrum
from monitoring.models import Exclusion, Recording, TrafficStatement
from tests.fatigue.reports.support import words
from tests.helpers import factories
from tests.monitoring import loggers
from tests.monitoring.test_no_traffic import DAY, since, trains

REASON = "The test lorry is the <heaviest> vehicle allowed."
STATEMENTS = "/api/v1/traffic-statements/"


@pytest.fixture
def detail(line):
    detail = factories.make_detail(factories.make_bridge(line=line, passages_per_day=48))
    loggers.gauge(detail)
    return detail


@pytest.fixture
def record(api, detail):
    """Uploads light trains, which leave the detail far from the end of its life."""

    def upload(hours, start=0, **fields):
        content = loggers.csv({"G": trains(hours, 30, step=5)}, start, step=5)
        return loggers.post(api, detail.bridge, content, **fields)

    return upload


@pytest.fixture
def verdict(api, detail, work):
    """The bridge's class, and the detail's sentence on what more to record."""

    def fetch():
        work()
        report = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()
        row = detail.assessments.get(assessment=report["assessment"])
        sentence = str(row.results.get("provisional") or "")
        assert row.provisional == row.assessment.provisional == bool(sentence)
        assert not sentence or sentence in texts(row.warnings)
        return report["inspection_class"], sentence

    return fetch


@pytest.fixture
def state(api, detail, work):
    def make(**fields):
        work()
        data = {"bridge": detail.bridge.pk, "reason": REASON, **fields}
        response = api.post(STATEMENTS, data, format="json")
        assert response.status_code == 201, response.data
        return response.data

    return make


def spectrum(detail, **dates):
    bins = [{"range": 35.0, "cycles": 1e4, "mean": 0.0}]
    return GivenSpectrum.objects.create(detail=detail, name="Assumed", bins=bins, **dates)


@pytest.mark.parametrize("source", ["real", "synthetic"])
def test_twelve_minutes_are_provisional_from_upload_to_pdf(
    api, site, bridge, work, real_file, source
):
    detail = factories.make_detail(bridge)
    loggers.gauge(detail, "DMS_CN", unit="microstrain")
    if source == "real":
        content = real_file("unibw_support_load_01_DMS_CN_100Hz.csv").read_bytes()
    else:
        seconds = np.arange(721)
        crossings = 50 * (seconds % 120 // 20 == 3) * np.sin(seconds % 20 * np.pi / 20)
        noise = np.random.default_rng(1).normal(0, 0.2, len(seconds))
        content = loggers.csv({"DMS_CN": (35 + crossings + noise).round(3)}, step=1)
    loggers.post(api, bridge, content)
    work()
    address = f"/api/v1/bridges/{bridge.pk}/report"
    report = api.get(f"{address}/").json()
    assert (report["inspection_class"], report["provisional"]) == ("not_assessed", True)
    assert report["life_used"] is not None
    page = site.get(bridge.get_absolute_url()).text
    for text in (" ".join(report["details"][0]["warnings"]), page, words(pdf(api, bridge))):
        assert "provisional: the usable recordings hold only 12 min" in text
        assert "Record 6.99 days more" in text

    api.post(STATEMENTS, {"bridge": bridge.pk, "reason": REASON})
    work()
    assert api.get(f"{address}/").json()["inspection_class"] == "safe"
    document = words(pdf(api, bridge))
    assert REASON in document
    assert TrafficStatement.objects.get().name in document
    assert "days more" not in document


def pdf(api, bridge):
    response = api.get(f"/api/v1/bridges/{bridge.pk}/report.pdf")
    assert response.status_code == 200
    return response.getvalue()


def test_the_seventh_day_ends_the_provisional_result(record, verdict):
    record(6 * 24)
    found, sentence = verdict()
    assert found == "not_assessed"
    assert "Record 24 h more" in sentence
    record(24, 6 * DAY)
    assert verdict() == ("safe", "")


def test_the_hundredth_passage_ends_it_and_time_is_not_added_to_passages(record, verdict):
    record(24, passages=99)
    record(4 * 24, 2 * DAY)
    found, sentence = verdict()
    assert found == "not_assessed"
    assert "only 4 days of continuous time and 99 of the 100" in sentence
    assert "Record 3 days more or 1 more passage," in sentence
    record(0.5, 10 * DAY, passages=1)
    assert verdict() == ("safe", "")


def test_passages_that_cannot_be_turned_into_time_do_not_vouch_for_an_hour(detail, record, verdict):
    detail.bridge.passages_per_day = None
    detail.bridge.save()
    record(24, passages=100)
    record(1, 2 * DAY)
    assert "only 60 min of the 7 days" in verdict()[1]


def test_idle_time_does_not_count(api, detail, verdict):
    signal = trains(8 * 24, 30, until=48, step=5)
    loggers.post(api, detail.bridge, loggers.csv({"G": signal}, step=5))
    found, sentence = verdict()
    assert found == "not_assessed"
    assert "Record 5.01 days more" in sentence  # the last train passes after 47.75 h


def test_misdated_time_does_not_count(record, verdict):
    record(12, since("2000-01-01"))
    record(6.75 * 24)
    assert "Record 6 h more" in verdict()[1]


@pytest.mark.parametrize(("days", "expected"), [(1, "not_assessed"), (7, "safe")])
def test_a_histogram_counts_for_its_period(api, detail, verdict, days, expected):
    content = b"range (MPa),G\n10,500\n20,100\n30,20\n"
    loggers.post(api, detail.bridge, content, options=f'{{"period": {days * DAY}}}')
    assert verdict()[0] == expected


@pytest.mark.parametrize(
    ("kind", "factor", "day", "expected"),
    [
        ("replacement", 1.0, date(2024, 6, 1), "not_assessed"),
        ("strengthening", 0.8, date(2024, 6, 1), "not_assessed"),
        ("crack_repair", 1.0, date(2024, 6, 1), "safe"),
        ("strengthening", 0.8, date(2020, 1, 1), "safe"),
    ],
)
def test_only_recordings_since_the_stress_changed_count(
    detail, record, verdict, kind, factor, day, expected
):
    record(24, passages=100)
    record(0.5, since("2024-07-01"), passages=1)
    detail.member.repairs.create(kind=kind, date=day, stress_factor=factor)
    found, sentence = verdict()
    assert found == expected
    assert ("99 more passages" in sentence and "before the last" in sentence) == (
        expected != "safe"
    )


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        pytest.param({}, "safe", id="the whole life"),
        pytest.param({"start": date(1972, 1, 1)}, "safe", id="all but a gap"),
        pytest.param({"start": date(2020, 1, 1)}, "not_assessed", id="little of the past"),
        pytest.param({"end": date(2024, 1, 1)}, "not_assessed", id="none of the future"),
    ],
)
def test_a_spectrum_must_cover_nearly_all_of_the_life(detail, record, verdict, dates, expected):
    spectrum(detail, **dates)
    record(1)
    assert verdict()[0] == expected


def test_a_worse_class_stands(api, detail, verdict):
    loggers.post(api, detail.bridge, loggers.csv({"G": trains(1, 200)}, step=1))
    found, sentence = verdict()
    assert found == "inspect_yearly"
    assert "provisional" in sentence


def test_a_sound_detail_does_not_make_the_bridge_safe(detail, record, verdict):
    spectrum(factories.make_detail(detail.bridge))
    record(1)
    assert verdict()[0] == "not_assessed"


def test_a_statement_is_recorded_and_can_be_withdrawn(api, detail, record, state, verdict):
    record(1)
    made = state()
    assert made["stated_for"] == made["applies_to"] == [detail.pk]
    assert verdict() == ("safe", "")
    kept = detail.assessments.latest("pk").inputs["monitoring"]["statement"]
    assert (kept["name"], kept["reason"]) == (made["stated_by"], REASON)
    assert kept["time"][:10] == made["time"][:10]
    address = f"{STATEMENTS}{made['id']}/"
    assert api.patch(address, {"reason": "Other"}).status_code == 405
    assert api.delete(address).status_code == 405
    assert api.post(f"{address}withdraw/").data["applies_to"] == []
    assert verdict()[0] == "not_assessed"
    changes = api.get(f"/api/v1/bridges/{detail.bridge.pk}/history/").json()["results"]
    assert [(each["kind"], each["action"], each["user"]) for each in changes[:2]] == [
        ("traffic_statement", "changed", made["stated_by"]),
        ("traffic_statement", "created", made["stated_by"]),
    ]


@pytest.mark.parametrize("change", ["withdrawn", "added", "excluded", "passages", "replaced"])
def test_a_statement_lapses_when_its_recordings_change(api, detail, record, state, verdict, change):
    first = record(1)
    record(1, DAY)
    made = state()
    if change == "withdrawn":
        api.post(f"/api/v1/recordings/{first['id']}/withdraw/")
    elif change == "added":
        record(1, 2 * DAY)
    elif change == "excluded":
        start = Recording.objects.get(pk=first["id"]).start
        Exclusion.objects.create(bridge=detail.bridge, start=start, end=start.replace(minute=20))
    elif change == "passages":
        api.patch(f"/api/v1/recordings/{first['id']}/", {"passages": 2})
    else:
        detail.member.repairs.create(kind="replacement", date=date(2025, 1, 1))
    found, sentence = verdict()
    assert found == "not_assessed"
    assert "statement has lapsed" in sentence
    assert api.get(f"{STATEMENTS}{made['id']}/").data["applies_to"] == []


def test_a_statement_covers_only_its_details(detail, record, state, verdict):
    other = factories.make_detail(detail.bridge)
    other.gauges.create(sensor=detail.gauges.get().sensor, factor=0.5)
    record(1)
    state(details=[other.pk])
    assert verdict()[0] == "not_assessed"
    assert other.assessments.latest("pk").inspection_class == "safe"


def test_a_statement_does_not_make_a_dead_gauge_safe(api, detail, state, verdict):
    loggers.post(api, detail.bridge, loggers.csv({"G": trains(6, 0)}, step=1))
    state()
    assert verdict()[0] == "not_assessed"


def test_a_statement_needs_a_reason_and_recordings(api, detail, record, work):
    data = {"bridge": detail.bridge.pk, "reason": REASON}
    assert "has a counted recording" in api.post(STATEMENTS, data).text
    record(1)
    work()
    foreign = factories.make_detail()
    for wrong in ({"reason": " "}, {"details": [foreign.pk]}):
        assert api.post(STATEMENTS, data | wrong, format="json").status_code == 400
    assert not TrafficStatement.objects.exists()


def test_the_pages_make_and_withdraw_a_statement(site, detail, record, verdict):
    record(1)
    verdict()
    form = f"/bridges/{detail.bridge.pk}/traffic-statements/new/"
    assert form in site.get(f"/bridges/{detail.bridge.pk}/monitoring/").text
    assert site.post(form, {"details": [detail.pk]}).context["form"].errors.keys() == {"reason"}
    page = site.post(form, {"reason": REASON, "details": [detail.pk]}, follow=True).text
    assert "In force" in page
    assert "&lt;heaviest&gt;" in page
    assert verdict() == ("safe", "")
    assert "hold the heaviest traffic" in site.get(detail.bridge.get_absolute_url()).text
    site.post(f"/traffic-statements/{TrafficStatement.objects.get().pk}/withdraw/")
    assert verdict()[0] == "not_assessed"
