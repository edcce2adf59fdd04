import math
from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from bridges.inspections.models import Finding, Inspection
from bridges.models import Bridge, Repair
from core.jobs.queueing import cancel
from core.jobs.worker import run_next
from core.models import Job
from fatigue.methods import governing
from fatigue.models import GivenSpectrum
from fatigue.reliability import charts, summary
from fatigue.reliability.models import Reliability, ReliabilitySettings
from mechanics.timeline import decimal_year
from tests.helpers.factories import make_bridge, make_detail, make_user

V01, V03 = math.log(1.01), math.log(1.09)
DEVIATION = math.sqrt(V03 + 10 * V01 + (0.2 * math.log(10)) ** 2)
SHIFT = -V03 / 2 + 2 * V01
MEAN_ENDURANCE = 10**0.4 * 2e6 * (71 / 60) ** 3
CYCLES_AT_TARGET = MEAN_ENDURANCE * math.exp(SHIFT - 2.3 * DEVIATION)


def beta(cycles):
    """The closed form for cycles of 60 MPa on category 71 with one slope, and the defaults."""
    return (SHIFT - math.log(cycles / MEAN_ENDURANCE)) / DEVIATION


def age(since=1970):
    return decimal_year(timezone.now()) - since


def loaded(bridge, yearly=1e4, start=None, end=None, **fields):
    detail = make_detail(bridge, **{"below_knee": "same", **fields})
    bins = [{"range": 60, "cycles": yearly}]
    GivenSpectrum.objects.create(detail=detail, name="Given", bins=bins, start=start, end=end)
    return detail


def result(api, detail):
    return api.get(f"/api/v1/details/{detail.pk}/reliability/").json()


def text(site, detail):
    return site.get(reverse("detail-reliability", args=[detail.pk])).text


def test_every_assessment_brings_beta_and_its_year(bridge, api, site, work):
    detail = loaded(bridge, strength_factor=1.35)
    work()
    found = result(api, detail)
    year = int(1970 + CYCLES_AT_TARGET / 1e4)
    history = {row["year"]: row for row in found["history"]}
    assert found["beta"] == pytest.approx(beta(1e4 * age()), abs=1e-3)
    assert (found["status"], found["stale"], found["method"]) == ("complete", False, "closed_form")
    assert history[2019]["beta"] == pytest.approx(beta(5e5), abs=1e-3)
    assert history[2019]["damage_low"] < 5e5 / MEAN_ENDURANCE < history[2019]["damage_high"]
    assert found["target_year"] == (year if year <= found["horizon_year"] else None)
    assert found["variables"][0]["name"] == "endurance"
    assert [row["beta"] < found["beta"] for row in found["scatter_effect"]] == [True] * 3
    assert "Matters most" in text(site, detail)


def test_an_open_crack_withholds_beta_until_the_member_is_replaced(bridge, api, site, work):
    detail = loaded(bridge)
    inspection = Inspection.objects.create(bridge=bridge, date=date(2019, 5, 1))
    Finding.objects.create(inspection=inspection, detail=detail, kind="crack", length=5)
    work()
    found = result(api, detail)
    assert (found["status"], found["beta"], found["history"]) == ("cracked", None, [])
    assert "No β is given" in text(site, detail)
    Repair.objects.create(member=detail.member, kind="replacement", date=date(2020, 1, 1))
    work()
    assert result(api, detail)["beta"] == pytest.approx(min(beta(1e4 * age(2020)), 8), abs=1e-3)


def test_all_terms_of_the_governing_method_add_up(bridge, api, work, monkeypatch):
    one = governing.terms
    monkeypatch.setattr(governing, "terms", lambda case: one(case) * 2)
    detail = loaded(bridge, 2e4)
    work()
    found = result(api, detail)
    assert found["beta"] == pytest.approx(beta(4e4 * age()), abs=1e-3)
    assert found["target_year"] == int(1970 + CYCLES_AT_TARGET / 4e4)


def test_an_unconfirmed_curve_is_marked(bridge, api, site, work):
    detail = loaded(bridge, curve="ds805:riveted")
    work()
    assert result(api, detail)["unconfirmed"] == [detail.sn_curve.name]
    assert "Unconfirmed" in text(site, detail)


def test_replacement_restarts_beta(bridge, api, work):
    detail = loaded(bridge, 5e4)
    Repair.objects.create(member=detail.member, kind="replacement", date=date(2020, 1, 1))
    work()
    found = result(api, detail)
    assert found["beta"] == pytest.approx(beta(5e4 * age(2020)), abs=1e-3)
    assert found["target_year"] > 2020


def test_missing_data_never_reassures(bridge, api, site, work):
    bare, light = make_detail(bridge), loaded(bridge, start=date(1972, 1, 1))
    heavy = loaded(bridge, 5e5, start=date(2000, 1, 1))
    work()
    assert [result(api, d)["status"] for d in (bare, light, heavy)] == [
        *("no_data", "uncovered", "upper_bound")
    ]
    assert [result(api, d)["beta"] for d in (bare, light)] == [None, None]
    assert result(api, light)["history"] == charts.band_traces(light) == []
    assert "No β is given" in text(site, light)
    assert "or earlier" in text(site, heavy)


def test_beta_stops_where_the_forecast_does(bridge, api, work):
    last = timezone.now().year + 3
    detail = loaded(bridge, end=date(last, 12, 31))
    work()
    found = result(api, detail)
    assert found["horizon_year"] == found["history"][-1]["year"] == last


def test_changed_input_shows_as_stale_until_renewed(bridge, api, site, work):
    detail = loaded(bridge)
    work()
    assert len(charts.band_traces(detail)) == 2
    given = {"stress": {"family": "gumbel_max", "mean": 1.2}}
    made = api.post("/api/v1/reliability-settings/", {"detail": detail.pk, "variables": given})
    before = result(api, detail)
    assert (made.status_code, before["stale"]) == (201, True)
    assert "out of date" in text(site, detail)
    assert charts.band_traces(detail) == []
    work()
    after = result(api, detail)
    assert (after["stale"], after["method"]) == (False, "sampled")
    assert after["beta"] < before["beta"] - 0.7
    assert 0 < after["sampling_error"] <= 0.02


def test_a_seed_repeats_its_result(bridge, api, work):
    details = [loaded(bridge, 1e5, below_knee="code") for _ in range(3)]
    ReliabilitySettings.objects.create(detail=details[2], seed=7)
    work()
    first, second, other = (result(api, detail)["history"] for detail in details)
    assert first == second != other


def test_cancelled_job_stores_nothing_and_can_be_run_again(bridge, api, site, work):
    detail = loaded(bridge)
    run_next()
    cancel(Job.objects.get(kind="reliability.renew"))
    work()
    assert api.get(f"/api/v1/details/{detail.pk}/reliability/").status_code == 404
    assert "Compute now" in text(site, detail)
    queued = api.post(f"/api/v1/details/{detail.pk}/reliability/")
    work()
    assert api.get(f"/api/v1/jobs/{queued.json()['id']}/").json()["status"] == "done"
    assert result(api, detail)["status"] == "complete"


def test_run_assesses_first_where_that_was_cancelled(bridge, site, work):
    detail = loaded(bridge)
    cancel(Job.objects.get())
    site.post(reverse("reliability-run", args=[detail.pk]))
    work()
    assert not Reliability.objects.get().stale


def test_form_keeps_only_what_was_changed(bridge, site):
    detail = loaded(bridge)
    url = reverse("reliability-settings", args=[detail.pk])
    fields = {"target": 3.1, "tolerance": 2, "seed": 1}
    assert "greater than" in site.post(url, {**fields, "miner_mean": 0}).text
    assert site.post(url, {**fields, "stress_deviation": 0}).status_code == 302
    assert ReliabilitySettings.objects.get().variables == {"stress": {"deviation": 0}}


@pytest.mark.parametrize(
    "variables",
    [
        {"strain": {"mean": 1}},
        {"stress": {"mean": -1}},
        {"stress": {"cov": 0.1}},
        {"stress": {"family": "beta"}},
        {"stress": {"deviation": "NaN"}},
        {"stress": None},
        [1],
    ],
)
def test_bad_variables_are_refused(detail, api, variables):
    sent = {"detail": detail.pk, "variables": variables}
    response = api.post("/api/v1/reliability-settings/", sent)
    assert response.status_code == 400
    assert "variables" in response.json()["error"]["message"]


def test_viewers_cannot_run_and_other_lines_see_nothing(detail, api_for):
    url = f"/api/v1/details/{detail.pk}/reliability/"
    assert api_for(make_user("viewer")).post(url).status_code == 403
    assert api_for(make_user(lines=[])).post(url).status_code == 404


def test_bridges_take_their_lowest_beta_in_one_query(bridge, work, django_assert_num_queries):
    loaded(bridge)
    worse = loaded(bridge, 5e4)
    make_detail(make_bridge(code="ZZ"))
    work()
    Reliability.objects.exclude(detail__member__bridge=bridge).update(
        as_of=timezone.now() - timedelta(days=60)
    )
    with django_assert_num_queries(2):
        rated, bare = summary.with_reliability(Bridge.objects.order_by("code"))
        own = summary.by_detail(bridge)[worse.pk]
        assert not own.stale
    assert (rated.beta, rated.beta_year) == (own.beta, own.target_year)
    assert (rated.beta_partial, rated.beta_stale) == (False, False)
    assert (bare.beta, bare.beta_partial, bare.beta_stale) == (None, True, True)
