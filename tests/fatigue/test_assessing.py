"""Expected damage is the closed form: category 71 lasts 2 million cycles of 71 MPa."""

import gc
import math
import weakref
from datetime import UTC, date, datetime, timedelta

import pytest
from django.db.models import F, ProtectedError
from django.utils import timezone

from bridges import inputs
from bridges.models import Bridge, Repair
from core.jobs.worker import run_next
from core.models import Job
from fatigue import jobs
from fatigue.assessment import bridge_assessment
from fatigue.models import Approval, Assessment, GivenSpectrum
from tests.helpers.factories import make_bridge, make_detail
from tests.monitoring import loggers

TODAY = datetime(2020, 1, 1, tzinfo=UTC)  # bridges from the factory are then 50 years old


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    now = [TODAY]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    return now


def load(detail, damage_a_year, **fields):
    bins = [{"range": 71, "cycles": 2e6 * damage_a_year, "mean": 0}]
    return GivenSpectrum.objects.create(detail=detail, name="Assumed", bins=bins, **fields)


@pytest.fixture
def report(api, work):
    def fetch(bridge):
        work()
        return api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()

    return fetch


def test_the_report_of_a_steady_spectrum(api, detail, report):
    table = "range (MPa);cycles\n60;40000"
    made = api.post("/api/v1/yearly-spectra/", {"detail": detail.pk, "name": "FE", "text": table})
    assert made.status_code == 201
    found = report(detail.bridge)
    (row,) = found["details"]
    damage = (60 / 71) ** 3
    assert (found["stale"], found["inspection_class"]) == (False, "safe")
    assert (row["id"], row["measured_damage"]) == (detail.pk, 0)
    assert row["damage"] == pytest.approx(damage)
    assert row["ds805_index"] == pytest.approx(1.14742, rel=1e-5)  # case ds805-style-index
    assert row["remaining_life_years"] == pytest.approx(50 * (1 - damage) / damage)
    assert [entry["year"] for entry in row["history"]] == list(range(1970, 2020))
    assert row["history"][24]["damage"] == pytest.approx(damage / 2)
    assert row["forecast"][9]["damage"] == pytest.approx(damage * 1.2)


@pytest.mark.parametrize(
    ("law", "years"),
    [
        ("linear", (math.sqrt(1 + 2 * 0.03 * 50) - 1) / 0.03),  # t + g t²/2 = 50
        ("compound", math.log(1 + 50 * math.log(1.03)) / math.log(1.03)),  # ∫ 1.03^t dt = 50
    ],
)
def test_growth_shortens_the_life(db, report, law, years):
    bridge = make_bridge(traffic_growth=3, growth_law=law)
    load(make_detail(bridge), 0.01)
    (row,) = report(bridge)["details"]
    assert row["remaining_life_years"] == pytest.approx(years, rel=2e-4)
    assert row["remaining_life_at_mean_rate_years"] == pytest.approx(50)


def test_a_bridge_takes_its_worst_class_and_counts_what_is_not_assessed(bridge, report):
    load(make_detail(bridge), 0.001)
    make_detail(bridge)
    found = report(bridge)
    assert (found["inspection_class"], found["details_not_assessed"]) == ("safe", 1)
    assert "1 of the 2 details is not assessed" in found["verdict"]
    load(make_detail(bridge), 0.1)
    assert report(bridge)["inspection_class"] == "inspect_yearly"


def test_no_data_is_never_safe(detail, report):
    (row,) = report(detail.bridge)["details"]
    assert (row["inspection_class"], row["damage"], row["history"]) == ("not_assessed", None, [])


def test_uncovered_time_is_named(detail, report):
    load(detail, 0.001, start=date(2000, 1, 1), end=date(2029, 12, 31))
    (row,) = report(detail.bridge)["details"]
    assert (row["inspection_class"], row["forecast_complete"]) == ("not_assessed", False)
    assert row["uncovered_years"] == pytest.approx(30)
    assert "30 years" in row["warnings"][0]
    assert "2030" in row["warnings"][1]


def test_overlapping_spectra_are_refused(api, detail):
    load(detail, 0.01, end=date(2000, 12, 31))
    new = {"detail": detail.pk, "name": "Later", "bins": [{"range": 50, "cycles": 1}]}
    assert api.post("/api/v1/yearly-spectra/", {**new, "start": "2000-12-31"}).status_code == 400
    assert api.post("/api/v1/yearly-spectra/", {**new, "start": "2001-01-01"}).status_code == 201


def test_a_spectrum_without_its_unit_gets_a_question(site, detail):
    url, form = f"/details/{detail.pk}/spectra/new/", {"name": "FE", "text": "range,cycles\n10,500"}
    assert "unit" in str(site.post(url, form).context["form"].errors)
    assert site.post(url, {**form, "unit_range": "ksi"}).status_code == 302
    assert GivenSpectrum.objects.get().bins[0]["range"] == pytest.approx(68.94757)


def test_replacing_the_member_restores_the_class(detail, report):
    load(detail, 0.03)
    assert report(detail.bridge)["inspection_class"] == "inspect_yearly"
    Repair.objects.create(member=detail.member, kind="replacement", date=date(2015, 1, 1))
    found = report(detail.bridge)
    assert (found["inspection_class"], found["damage"]) == ("safe", pytest.approx(0.15))


def test_a_detail_that_cannot_be_computed_says_why_and_spares_the_others(bridge, report):
    overloaded = make_detail(
        bridge, mean_stress="goodman", ultimate_strength=300, dead_load_stress=400
    )
    load(overloaded, 0.001)
    load(make_detail(bridge), 0.1)
    worst, failed = report(bridge)["details"]
    assert (worst["inspection_class"], failed["inspection_class"]) == (
        "inspect_yearly",
        "not_assessed",
    )
    assert "ultimate" in failed["warnings"][0]


def test_a_changed_input_is_stale_until_it_is_assessed(api, detail, report):
    spectrum = load(detail, 0.001)
    report(detail.bridge)
    spectrum.delete()
    assert api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()["stale"]
    found = report(detail.bridge)
    assert (found["stale"], found["inspection_class"]) == (False, "not_assessed")


def test_an_edit_during_an_assessment_leaves_it_stale_and_queues_another(detail, monkeypatch):
    load(detail, 0.001)
    summarise = bridge_assessment.summarise

    def edit_then_summarise(*arguments):
        load(make_detail(Bridge.objects.get()), 0.1)
        return summarise(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(bridge_assessment, "summarise", edit_then_summarise)
        run_next()
    assert Bridge.objects.get().assessment.stale
    run_next()
    latest = Bridge.objects.get().assessment
    assert (latest.stale, latest.inspection_class) == (False, "inspect_yearly")


def test_assessments_are_renewed_daily_and_go_stale_if_that_fails(detail, work, clock):
    work()
    jobs.periodic()
    assert not Job.objects.filter(status="queued").exists()
    clock[0] += timedelta(days=8)
    assert Bridge.objects.get().assessment.stale
    jobs.periodic()
    work()
    renewed = Bridge.objects.get().assessment
    assert (renewed.as_of, renewed.changed, renewed.stale) == (clock[0], TODAY, False)


def test_renewal_keeps_few_assessments_and_every_approved_one(detail, engineer, work, clock):
    kept = []
    for day in range(12):
        clock[0] += timedelta(days=2)
        jobs.periodic()
        work()
        if day in (0, 4, 9, 10, 11):  # the first of its class, the approved, and the newest three
            kept.append(Bridge.objects.get().assessment.pk)
        if day == 4:
            Approval.objects.create(assessment_id=kept[-1], user=engineer, name="Engineer")
    assert sorted(Assessment.objects.values_list("pk", flat=True)) == kept
    with pytest.raises(ProtectedError):
        detail.bridge.delete()


def test_renewal_keeps_the_assessments_of_the_last_five_edits(detail, work, clock):
    made = []
    for day in range(12):
        clock[0] += timedelta(days=2)
        if day < 7:
            detail.save()
        jobs.periodic()
        work()
        made.append(Bridge.objects.get().assessment.pk)
    first_of_its_class, edits, newest = made[:1], made[2:7], made[-3:]
    kept = Assessment.objects.values_list("pk", flat=True)
    assert sorted(kept) == first_of_its_class + edits + newest


@pytest.mark.parametrize("cause", ["renewal", "large change"])
def test_an_edit_is_assessed_ahead_of_the_whole_network(db, work, clock, monkeypatch, cause):
    *others, edited = (make_bridge() for _ in range(4))
    work()
    clock[0] += timedelta(days=2)
    monkeypatch.setattr(inputs, "MOST_AWAITED", 3)
    jobs.periodic() if cause == "renewal" else inputs.mark_stale(Bridge.objects.all())
    edited.save()
    run_next("short")
    waiting = Job.objects.filter(status="queued").order_by("pk")
    assert [job.bridge for job in waiting] == others


def test_an_upload_is_counted_ahead_of_the_reliability(api, detail):
    loggers.gauge(detail)
    run_next("short")
    reliability = Job.objects.get(kind="reliability.renew")
    loggers.post(api, detail.bridge, loggers.csv({"G": loggers.stress(50)}))
    run_next("long")
    reliability.refresh_from_db()
    assert (Job.objects.get(kind="fatigue.upload").status, reliability.status) == ("done", "queued")


def test_a_worker_lets_go_of_the_ledgers_at_once(detail, monkeypatch):
    GivenSpectrum.objects.create(detail=detail, name="S", bins=[{"range": 71, "cycles": 100}])
    ledgers, assess_detail = [], bridge_assessment.assess_detail

    def noting(case):
        ledgers.append(weakref.ref(case.ledger()))
        return assess_detail(case)

    monkeypatch.setattr(bridge_assessment, "assess_detail", noting)
    gc.disable()
    try:
        run_next("short")
        assert [ledger() for ledger in ledgers] == [None]
    finally:
        gc.enable()


def test_an_assessment_cannot_be_changed(detail, work):
    work()
    with pytest.raises(TypeError):
        Assessment.objects.get().save()


def test_an_assessment_by_another_version_is_stale(detail, work):
    work()
    Assessment.objects.filter(revision=F("bridge__revision")).update(software_version="0.9")
    assert Bridge.objects.get().assessment.stale


def test_the_calculation_shows_its_inputs_and_steps(api, detail, work):
    load(detail, 0.01)
    work()
    found = api.get(f"/api/v1/details/{detail.pk}/calculation/").json()
    values = {step["title"]: step["value"] for step in found["steps"]}
    assert found["inputs"]["detail"]["curve"] == "en1993:71"
    # g = 1.15 (2.65 − (50/30)^(1/3))
    assert (values["Damage to date"], values["Safety factor"]) == ("0.500", "1.684")
