"""The headline never gives a date with another reason's fact, and never reassures wrongly."""

from datetime import date

import pytest

from fatigue.assessment.detail_assessment import PLANNED_REPAIR
from fatigue.common.classes import Class
from fatigue.models import DetailAssessment
from fatigue.presentation import headline
from tests.helpers.inspection_samples import SAFE, ago, inspect, load


def result(pk, found="safe", years_left=None, **fields):
    return DetailAssessment(
        detail_id=pk,
        member_name="Girder",
        name=f"Weld {pk}",
        inspection_class=found,
        severity=Class(found).severity,
        remaining_life_years=years_left,
        life_ends=years_left and 2027 + years_left,
        **{"results": {}, **fields},
    )


def due(reason, detail=None, **fields):
    plan = {"due": date(2027, 6, 1), "overdue": False, "stale": False, "explanation": "Why."}
    return plan | {"reason": reason, "detail": detail, **fields}


@pytest.mark.parametrize(
    ("plan", "sequel"),
    [
        (due("life_ends", 1), ""),
        (due("routine"), " The date is that of the routine inspection."),
        (due("reliability", 1), " The date has another reason. Why."),
        (due("flagged", 2), " The date has another reason. Why."),
        (due("held"), " The date has another reason. Why."),
    ],
)
def test_a_date_of_another_reason_is_explained(plan, sequel):
    details = [result(1, "careful_inspection", 8), result(2)]
    fact = "Inspect by 2027-06-01: the fatigue life of “Girder: Weld 1” runs out in 2035."
    assert headline.sentence(details, plan) == fact + sequel


def test_the_date_of_one_crack_is_not_given_as_that_of_another():
    details = [result(pk, "inspect_yearly", cracked=True) for pk in (1, 2)]
    for years, words in ((40, "“Girder: Weld 2” has an open crack."), (5, "another reason. Why.")):
        cracks = {1: [{"name": "Crack 1", "years_left": years, "critical_on": "a day"}]}
        assert headline.sentence(details, due("crack", 2), cracks).endswith(words)


def test_a_class_of_the_first_release_is_given_its_true_reason():
    assert headline.sentence([result(1, "safe", 1)]).endswith("runs out in 2028.")
    assert headline.sentence([result(1, "inspect_yearly", 35)]).endswith("a limit of DS 805.")


def test_routine_does_not_hide_a_failed_upload_a_flag_or_a_planned_repair():
    assert headline.sentence([result(1)], due("routine"), failed_uploads=1).startswith("Correct")
    assert "flagged" in headline.sentence([result(1, results={"flags": ["A limit"]})])
    repaired = result(1, warnings=[PLANNED_REPAIR(date=date(2028, 1, 1))])
    assert "do the planned repair" in headline.sentence([repaired], due("routine"))


@pytest.mark.usefixtures("_without_beta")
def test_a_headline_says_that_it_is_out_of_date_or_overdue_on_every_page(api, site, detail, work):
    def headlines():
        report = api.get(f"/api/v1/bridges/{detail.bridge.pk}/report/").json()
        pages = (site.get(row.get_absolute_url()) for row in (detail.bridge, detail))
        (text,) = {report["headline"], *(page.context["headline"] for page in pages)}
        return text

    load(detail, SAFE)
    work()
    assert headlines().endswith("the end of the fatigue life is not near.")
    inspect(detail.bridge, ago(4000))
    assert "This is out of date" in headlines()
    work()
    assert headlines().startswith("Inspect now: the routine inspection is overdue")
