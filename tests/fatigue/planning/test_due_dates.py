"""The expected dates follow from the rules in docs/methods/inspection-dates.md."""

from datetime import date

import pytest
from django.forms.models import model_to_dict

from bridges.models import Detail
from fatigue.assessment.bridge_assessment import summarise
from fatigue.assessment.cases import BridgeCase
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.common.classes import Class
from fatigue.concrete.models import ConcreteDesign
from fatigue.models import DetailAssessment
from fatigue.planning import reviews, rules, schedule
from fatigue.planning.demands import Demand
from fatigue.planning.models import ClassReview, NextInspection
from fatigue.planning.rules import add_months
from tests.helpers import factories
from tests.helpers.inspection_samples import SAFE, YEARLY, ago, find, inspect, load, repair


def test_months_keep_to_the_calendar():
    assert add_months(date(2024, 2, 29), 12) == date(2025, 2, 28)
    assert add_months(date(2023, 12, 31), 2) == date(2024, 2, 29)
    assert add_months(date(2024, 1, 15), -12) == date(2023, 1, 15)


def test_never_inspected_is_said_and_does_not_slide(bridge, planned, wait):
    first = planned()
    assert (first.reason, first.due) == ("first", add_months(ago(0), 12))
    assert first.last_inspected is None
    wait(400)
    assert (planned().due, planned().overdue) == (first.due, True)


def test_the_interval_is_the_bridges_or_the_lines_or_six_years(api, bridge, planned):
    inspect(bridge, date(2020, 3, 31))
    inspect(bridge, date(2021, 1, 1), whole_bridge=False)
    assert (planned().reason, planned().due) == ("routine", date(2026, 3, 31))
    api.post("/api/v1/line-intervals/", {"line": bridge.line_id, "months": 24})
    assert planned().due == date(2022, 3, 31)
    own = api.post("/api/v1/bridge-intervals/", {"bridge": bridge.pk, "months": 6}).json()
    assert planned().due == date(2020, 9, 30)
    api.delete(f"/api/v1/bridge-intervals/{own['id']}/")
    assert planned().due == date(2022, 3, 31)


def test_intervals_are_set_in_the_pages(site, bridge, planned):
    assert "72 months" in site.get(f"/lines/{bridge.line_id}/interval/").text
    assert site.post(f"/bridges/{bridge.pk}/interval/", {"months": 0}).status_code == 200
    site.post(f"/bridges/{bridge.pk}/interval/", {"months": 18})
    assert planned().routine_months == 18


def test_now_stays_put_until_the_detail_is_inspected_and_then_it_is_yearly(detail, planned, wait):
    inspect(detail.bridge, ago(200))
    load(detail, YEARLY)
    due = ago(-30)
    assert (planned().reason, planned().due) == ("inspect_now", due)
    wait(40)
    find(factories.make_detail(detail.bridge), ago(1), "clear")
    assert (planned().due, planned().overdue) == (due, True)
    find(detail, ago(0), "clear")
    assert (planned().reason, planned().due) == ("yearly", add_months(ago(0), 12))


def test_no_page_or_report_says_now_once_it_is_inspected(api, site, detail, work):
    bridge = detail.bridge

    def saying_now():
        work()
        urls = [bridge.get_absolute_url()]
        reports = (f"bridges/{bridge.pk}/report/", f"bridges/{bridge.pk}/report.json")
        texts = [site.get(url).content for url in urls]
        texts += [api.get(f"/api/v1/{url}").getvalue() for url in reports]
        return [b"Inspect now" in text for text in texts]

    load(detail, YEARLY)
    assert all(saying_now())
    assert f"Inspect by {ago(-30)}" in site.get(detail.get_absolute_url()).text
    inspect(bridge, ago(0))
    assert not any(saying_now())
    assert f"Inspect by {add_months(ago(0), 12)}" in site.get(detail.get_absolute_url()).text


def test_three_yearly_counts_from_the_inspection_and_worsening_keeps_its_date():
    detail, found = DetailAssessment(name="Weld", member_name="Girder"), date(2020, 1, 1)
    reached = rules.classes_reached(Class.INSPECT_3_YEARLY, {}, found)
    (demand,) = rules.by_class(detail, reached, date(2020, 1, 20))
    assert (demand.reason, demand.due) == ("three_yearly", date(2023, 1, 20))
    worse = rules.classes_reached(Class.INSPECT_YEARLY, reached, date(2024, 1, 1))
    assert min(d.due for d in rules.by_class(detail, worse, date(2020, 1, 20))) == demand.due


def test_losing_the_data_keeps_the_rule_and_a_new_member_ends_it(engineer, detail, planned, wait):
    spectrum = load(detail, YEARLY)
    due = planned().due
    wait(10)
    spectrum.delete()
    assert (planned().reason, planned().due) == ("inspect_now", due)
    reviews.accept(ClassReview.objects.all(), engineer, "The spectrum was of another bridge.")
    assert (planned().reason, planned().due) == ("inspect_now", due)
    repair(detail, ago(1))
    assert planned().reason == "first"


def test_a_crack_is_yearly_without_stress_data_until_it_is_repaired(api, detail, planned, wait):
    find(detail, ago(100), length=12)
    inspect(detail.bridge, ago(10))
    plan = repair(detail, ago(-5), "crack_repair")
    assert (planned().reason, planned().due) == ("crack", add_months(ago(100), 12))
    report = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()
    assert (report["inspection_class"], report["details"][0]["cracked"]) == ("inspect_yearly", True)
    assert report["next_inspection"]["detail"] == detail.pk
    assert report["details"][0]["cracks"]["cracks"][0]["length"] == 12
    wait(5)
    assert planned().reason == "crack"
    plan.planned = False
    plan.save()
    assert planned().reason == "routine"
    assert planned().bridge.assessment.inspection_class == "not_assessed"


def test_the_verdict_tells_of_a_crack_behind_the_worst_detail(api, detail, work):
    load(detail, YEARLY)
    find(factories.make_detail(detail.bridge), ago(1))
    work()
    report = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()
    assert report["verdict"].endswith("1 other detail has an open crack.")


def test_a_flag_asks_for_one_inspection(detail, planned):
    inspect(detail.bridge, ago(500))
    ConcreteDesign.objects.create(detail=detail, designed=1960, grade="CA-50")
    assert (planned().reason, planned().due) == ("flagged", add_months(ago(0), 12))
    assert "before 1965" in planned().explanation
    find(detail, ago(0), "clear")
    assert planned().reason == "routine"


def test_a_changed_input_makes_the_date_stale_everywhere(api, site, bridge, planned):
    assert not planned().stale
    inspect(bridge, ago(1))
    for url in ("bridges/", "plan/"):
        assert api.get(f"/api/v1/{url}").json()["results"][0]["next_inspection"]["stale"]
    assert api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()["next_inspection"]["stale"]
    for url in ("/", "/plan/", bridge.get_absolute_url(), f"/bridges/{bridge.pk}/inspections/"):
        assert 'class="nowrap muted"' in site.get(url).text


@pytest.mark.parametrize(("days", "reason"), [(50, "crack_growth"), (5000, "first")])
def test_an_outside_demand_only_brings_the_date_forward(detail, bridge, planned, days, reason):
    load(detail, SAFE)
    bridge = planned().bridge
    schedule.await_demands(bridge)
    assert NextInspection.objects.get().stale
    schedule.bring_forward(bridge, [Demand(detail.pk, ago(-days), "crack_growth", "Why.")])
    row = NextInspection.objects.get()
    assert (row.reason, row.stale) == (reason, False)
    schedule.bring_forward(bridge, [])
    assert NextInspection.objects.get().reason == "first"


def test_a_demand_from_older_inputs_holds_but_is_stale(detail, planned):
    old = planned().bridge
    detail.save()
    planned()
    schedule.bring_forward(old, [Demand(detail.pk, ago(-5), "reliability", "Why.")])
    row = NextInspection.objects.get()
    assert (row.due, row.stale) == (ago(-5), True)


def test_a_renewal_that_changes_nothing_only_reads(detail, planned, django_assert_num_queries):
    find(detail, ago(200), length=12)
    load(detail, YEARLY)
    before = planned()
    case = BridgeCase(before.bridge)
    results = [assess_detail(each) for each in case.details]
    assessment = summarise(case, results)
    with django_assert_num_queries(2):  # the plan, and the actions
        schedule.update_next_inspection(assessment, results, case)
    assert model_to_dict(NextInspection.objects.get()) == model_to_dict(before)


def test_a_detail_deleted_during_the_assessment_sets_no_date(detail, planned):
    load(detail, YEARLY)
    case = BridgeCase(planned().bridge)
    results = [assess_detail(each) for each in case.details]
    Detail.objects.get().delete()
    schedule.update_next_inspection(summarise(case, results), results, case)
    assert NextInspection.objects.get().reason == "first"
