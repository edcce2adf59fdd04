from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from bridges.inspections.models import Finding, Inspection
from bridges.models import Repair
from fatigue.assessment.bridge_assessment import summarise
from fatigue.assessment.cases import BridgeCase
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.scenarios.models import Outlook
from tests.helpers.factories import make_bridge, make_line, make_user
from tests.helpers.scenario_samples import OPENED, START, cubic, yearly
from tests.monitoring import loggers

YEAR = timezone.now().year


def states(api, line):
    counts = api.get(f"/api/v1/forecast/?line={line.pk}").json()["counts"]
    return [next(name for name in counts if counts[name][ahead]) for ahead in range(51)]


@pytest.mark.parametrize("case", ["plain", "replaced", "cracked", "uncovered past", "ds805"])
def test_each_year_has_the_class_that_an_assessment_then_would_give(api, line, work, case):
    detail = cubic(line, curve="ds805:riveted" if case == "ds805" else "en1993:71")
    yearly(detail, 77.5, start=date(OPENED + 8, 1, 1) if "past" in case else None)
    if case == "ds805":  # a stronger curve, which needs more cycles to use up its life
        spectrum = detail.spectra.get()
        spectrum.bins[0]["cycles"] *= 0.75 / BridgeCase(detail.bridge).details[0].life.life_used
        spectrum.save()
    if case in ("replaced", "cracked"):
        Repair.objects.create(member=detail.member, kind="replacement", date=date(YEAR + 40, 6, 1))
    if case == "cracked":
        visit = Inspection.objects.create(
            bridge=detail.bridge, date=date(2020, 1, 1), method="visual"
        )
        Finding.objects.create(inspection=visit, detail=detail, kind="crack", length=10)
    work()
    Repair.objects.update(planned=False)  # the forecast takes plans to be carried out
    expected = []
    for year in range(YEAR + 1, YEAR + 51, 2):
        then = BridgeCase(detail.bridge, datetime(year, 1, 1, tzinfo=UTC), 11)
        expected.append(summarise(then, [assess_detail(then.details[0])]).inspection_class)
    assert len(set(expected)) > 1
    assert states(api, line)[1::2] == expected


def test_what_is_not_known_shows_as_such(api, site, work):
    lines = [make_line() for _ in range(4)]
    cubic(lines[0])
    yearly(cubic(lines[1]), 9000, end=date(YEAR + 9, 12, 31))
    yearly(cubic(bridge=cubic(lines[2]).bridge), 9000)
    work()
    make_bridge(line=lines[3])
    assert states(api, lines[0]) == states(api, lines[3]) == ["not_assessed"] * 51
    assert states(api, lines[1]) == ["safe"] * 11 + ["unknown"] * 40
    assert states(api, lines[2]) == ["safe_in_part"] * 51
    assert "1 bridge is waiting" in site.get("/forecast/").content.decode()

    Outlook.objects.update(first_year=YEAR - 1)
    assert states(api, lines[1]) == ["safe"] * 10 + ["unknown"] * 41
    assert states(api, lines[2])[-1] == "unknown"


def test_monitoring_pays_near_a_limit_on_a_model_alone(api, api_for, site, line, work):
    nearer, near, _far, measured = (yearly(cubic(line), life) for life in (50, 110, 9000, 50))
    loggers.gauge(measured)
    loggers.post(api, measured.bridge, loggers.csv({"G": loggers.stress(200)}))
    work()
    found = api.get("/api/v1/monitoring-candidates/").json()["results"]
    assert [row["detail"] for row in found] == [nearer.pk, near.pk]
    assert found[0]["limit"] == "damage"
    assert found[0]["damage"] * (1 + found[0]["stress_margin"]) ** 3 == pytest.approx(1)
    assert found[0]["damage"] == pytest.approx((YEAR - START + 50.5) / 50, abs=0.011)
    assert nearer.name in site.get("/forecast/").content.decode()

    outsider = api_for(make_user(lines=[]))
    assert outsider.get("/api/v1/monitoring-candidates/").json()["results"] == []
    assert outsider.get("/api/v1/forecast/").json()["bridges"] == 0
    assert outsider.get(f"/api/v1/forecast/?line={line.pk}").status_code == 400


def test_a_candidate_keeps_the_cautions_of_its_detail(api, site, line, work):
    # At 48 to 49 years of age, 110 years of life are not short, and 53 are.
    yearly(cubic(line), 110)
    work()
    page = site.get("/forecast/").content.decode()
    assert ("Short life" in page, "≥" in page) == (False, False)
    short = yearly(cubic(line, load_factor=1.5), 53 * 1.5**3, start=date(OPENED + 1, 1, 1))
    work()
    row = api.get("/api/v1/monitoring-candidates/").json()["results"][0]
    assert (row["detail"], row["inspection_class"]) == (short.pk, "careful_inspection")
    assert (row["short_life"], row["history_complete"]) == (True, False)
    page = site.get("/forecast/").content.decode()
    assert ("Short life" in page, f"≥ {100 * row['life_used']:.0f}\u202f%" in page) == (True, True)


def test_the_page_reads_no_stored_result(site, line, work, django_assert_max_num_queries):
    for _ in range(15):
        yearly(cubic(line), 50)
    work()
    with django_assert_max_num_queries(12) as queries:
        site.get("/forecast/")
    assert not any("detailassessment" in query["sql"] for query in queries)
