"""A programme neither understates risk or required work, nor hides or doubles an action."""

import math
from datetime import date
from statistics import NormalDist
from types import SimpleNamespace

import pytest
from django.db.transaction import atomic
from django.utils import timezone

from bridges.models import Repair
from fatigue.actions.models import Action
from fatigue.programmes.models import PriceList, Programme
from fatigue.programmes.optimising import run_programme
from mechanics.timeline import decimal_year
from tests.fatigue.programmes.test_programme_runs import (  # noqa: F401
    ENDURANCE,
    items,
    run,
    worn,
)
from tests.helpers import factories
from tests.helpers.inspection_samples import ago, find, inspect, load, repair

# ruff: noqa: F811


def fix(detail, kind, years_ahead=1):
    place = {"bridge": detail.bridge.pk, "member": detail.member_id}
    return [{**place, "rule": "fix", "kind": kind, "year": timezone.localdate().year + years_ahead}]


def test_risk_and_cost_equal_the_equation_of_the_manual(line, run):
    bridge = factories.make_bridge(line=line, length=50)
    PriceList.objects.create(pk=1, routine_detection=0, risk_years=8, discount_rate=5)
    _url, result = run(yearly_budget=0)
    now, born = decimal_year(timezone.now()), decimal_year(bridge.opened)
    scatter = 0.2 * math.log(10)
    deviation = math.sqrt(scatter**2 + math.log(1.09) + 10 * math.log(1.01))

    def uncracked(year):
        used = (year - born) / (now - born)
        return NormalDist().cdf((2 * scatter - math.log(used)) / deviation)

    hidden, stands, risk, start = 1 - uncracked(now), 1, 0, now
    for t in range(8):
        end = result["years"][0]["year"] + t + 1
        hidden = 1 - (1 - hidden) * uncracked(end) / uncracked(start)
        breaks = hidden * (1 - 0.9 ** (end - start))
        risk += stands * breaks * 0.5 * (10e6 + 50 * 40_000) / 1.05**t
        hidden, stands, start = hidden - breaks, stands * (1 - breaks * 0.5), end
    # The product interpolates the hazard between whole years of the bridge's age.
    assert result["risk"] == pytest.approx(risk, rel=1e-3)
    costs = [year["cost"] / 1.05**t for t, year in enumerate(result["years"])]
    assert result["discounted_cost"] == pytest.approx(sum(costs))
    assert not any("too low" in text for text in result["cautions"])


def test_cracks_that_the_results_do_not_hold_yet_are_required_work(line, api, work):
    detail = worn(line, 0.02)
    work()
    for place in (detail, detail, factories.make_detail(detail.bridge)):
        find(place, ago(1), length=9)
    programme = Programme.objects.create(name="Plan", years=2, yearly_budget=0)
    # The programme runs before the assessment that the cracks have queued.
    run_programme(programme, SimpleNamespace(progress=lambda share: None, saving=atomic))
    result = api.get(f"/api/v1/programmes/{programme.pk}/result/").json()
    assert [item["cost"] for item in items(result, kind="repair_crack")] == [50_000, 25_000]
    assert {"stale", "crack"} <= set(result["uncertain"][0]["doubts"])


def test_a_worn_detail_is_inspected_yearly_after_its_crack_is_repaired(line, run):
    find(worn(line, 4), ago(10), length=20)
    _url, result = run(yearly_budget=0)
    assert len(items(result, kind="inspect", required=True)) == 5


@pytest.mark.parametrize("has_beta", [True, False])
def test_data_that_ends_does_not_end_the_risk(line, run, request, has_beta):
    if not has_beta:
        request.getfixturevalue("_without_beta")
    going_on, ending = worn(line, 1.5), worn(line, 1.5)
    load(ending, 1.5 * ENDURANCE / 60, end=ago(-400))
    rows = {row["bridge"]: row for row in run(yearly_budget=0)[1]["bridges"]}
    assert "forecast" in rows[ending.bridge.pk]["doubts"]
    # The last rate is continued, where the true one still rises a little.
    assert rows[ending.bridge.pk]["risk"] > 0.8 * rows[going_on.bridge.pk]["risk"]


def test_a_milder_result_and_what_is_left_out_are_named(line, run, work):
    detail = worn(line, 4)
    factories.make_bridge(line=line, structure_type="culvert")
    work()
    load(detail, 1)
    _url, result = run()
    assert result["uncertain"][0]["doubts"] == ["review"]
    cautions = " ".join(result["cautions"])
    assert "is in no total: 1." in cautions
    assert "too low: 2." in cautions


def test_a_routine_visit_does_not_close_a_close_inspection(line, run, api, work):
    detail = worn(line, 0.3)
    year = timezone.localdate().year
    url, _result = run(first_year=year, choices=fix(detail, "inspect", 0))
    api.post(f"{url}adopt/")
    action = Action.objects.filter(key=f"programme:inspect:{detail.member_id}:{year}")
    inspect(detail.bridge, ago(0))
    work()
    assert action.get().state == "open"
    close = find(detail, ago(0), "clear").inspection
    work()
    assert action.get().inspection == close


def test_funded_work_is_not_doubled_when_the_results_call_for_it(line, run, api, work):
    detail, unknown = worn(line, 0.3), factories.make_bridge(line=line)
    url, _result = run(choices=fix(detail, "replace"))
    api.post(f"{url}adopt/")
    funded = Action.objects.filter(kind__in=("repair", "assess")).order_by("pk")
    before = list(funded.values_list("pk", "cost", "repair"))
    assert [action.automatic for action in funded.all()] == [False, False]
    load(detail, 4 * ENDURANCE / 60)
    vars(unknown).update(material="steel", longest_span=8, length=8, spans=1)
    unknown.opened, unknown.passages_per_day = date(1905, 1, 1), 300
    unknown.save()
    work()
    assert list(funded.values_list("pk", "cost", "repair")) == before
    assert [action.automatic for action in funded.all()] == [True, True]


def test_adopting_keeps_overdue_dates_and_peoples_repairs(line, run, api):
    detail = worn(line, 0.3)
    own = repair(detail, ago(-900), "strengthening", stress_factor=0.5, proposed=True)
    url, _result = run(choices=fix(detail, "replace"))
    api.post(f"{url}adopt/")
    action = Action.objects.filter(kind="repair")
    action.update(due=ago(5), state="deferred")
    url, _result = run(choices=fix(detail, "replace", 3))
    api.post(f"{url}adopt/")
    assert (action.get().due, action.get().state) == (ago(5), "open")
    assert Repair.objects.get(kind="strengthening").date == own.date
    assert Repair.objects.count() == 2
