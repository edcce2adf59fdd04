"""The one rule for the class, through whole assessments.

Expected damage is Miner's sum in closed form, on the curves' published constants. The classes
follow from DS 805's limits (Afonso 2007, 4.4) and the rule for a life that ends within 10 years.
"""

import io
import math
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

import polars
import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fatigue.common.classes import Class
from fatigue.models import GivenSpectrum
from fatigue.presentation import display
from tests.fatigue.cracks import support as cracks
from tests.helpers.factories import make_bridge, make_detail

pytestmark = pytest.mark.usefixtures("_without_beta")

KNEE = 71 * (2 / 5) ** (1 / 3)  # MPa, of category 71 at 5 million cycles


@pytest.fixture(autouse=True)
def _today(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2027, 1, 1, tzinfo=UTC))


def build(opened, periods, name="Bridge", **fields):
    """`periods` are (first year, last year, MPa, cycles a year); None leaves an end open."""
    detail = make_detail(make_bridge(name=name, opened=date(opened, 1, 1)), **fields)
    for first, last, stress, cycles in periods:
        GivenSpectrum.objects.create(
            detail=detail,
            name="Assumed",
            start=first and date(first, 1, 1),
            end=last and date(last, 12, 31),
            bins=[{"range": stress, "cycles": cycles}],
        )
    return detail.bridge


def steady(life_used, age=50, **fields):
    return build(2027 - age, [(None, None, 71, 2e6 * life_used / age)], **fields)


@pytest.fixture
def report(api, work):
    def fetch(bridge):
        work()
        return api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()

    return fetch


@pytest.mark.parametrize(
    ("opened", "fields", "periods", "damage", "expected"),
    [
        (
            1890,
            {"strength_factor": 1.35},
            [(None, 1964, 20, 1e6), (1965, None, 26, 4e6)],
            62 * 4e6 / 5e6 * (26 * 1.35 / KNEE) ** 5,  # 27 MPa is under the cut-off
            "inspect_yearly",
        ),
        (1996, {}, [(None, None, 60, 5e4)], 31 * 5e4 / 2e6 * (60 / 71) ** 3, "safe"),
        (
            1930,
            {},
            [(None, 1995, 60, 1e4), (1996, None, 60, 5e4)],
            (66 * 1e4 + 31 * 5e4) / 2e6 * (60 / 71) ** 3,
            "safe",
        ),
        (
            1996,
            {"curve": "en1992:bar"},
            [(None, None, 80, 4e5)],
            31 * 4e5 / 1e6 * (80 / 162.5) ** 9,
            "safe",
        ),
    ],
)
def test_off_a_ds805_curve_the_damage_sets_the_class(
    report, opened, fields, periods, damage, expected
):
    found = report(build(opened, periods, **fields))
    (detail,) = found["details"]
    assert found["life_used"] == detail["life_used"] == pytest.approx(damage, rel=1e-3)
    assert found["inspection_class"] == detail["inspection_class"] == expected


def test_on_a_ds805_curve_the_damage_counts_where_the_index_is_lower(report):
    periods = [(None, 1989, 50, 1e5), (1990, None, 73, 1e6)]
    found = report(build(1890, periods, curve="ds805:riveted", below_knee="none"))
    assert found["life_used"] == found["damage"] == pytest.approx(8.6, abs=0.05)
    assert found["index_peak"] < 1
    assert found["inspection_class"] == "inspect_yearly"


def test_on_a_ds805_curve_the_index_counts_where_it_is_higher(report):
    """At 30 years g/r = 1.15, so on the first slope the index is 1.15^m times the damage."""
    found = report(build(1997, [(None, None, 150, 1e3)], curve="ds805:riveted"))
    (detail,) = found["details"]
    assert detail["life_used"] == pytest.approx(1.15**5 * detail["damage"], rel=1e-6)
    assert detail["life_used"] == detail["index_peak"] == detail["peak_index"]
    assert detail["index_today"] == detail["ds805_index"] == found["index_today"]
    reached = next(year for year in detail["forecast"] if year["life_used"] >= 1)
    assert found["life_ends_year"] == reached["year"]


@pytest.mark.parametrize(
    ("life_used", "expected"),
    [
        (0.83, "safe"),  # 10.2 years are left
        (0.84, "careful_inspection"),  # 9.5 years
        (1.09, "careful_inspection"),
        (1.11, "inspect_3_yearly"),
        (1.21, "inspect_yearly"),
    ],
)
def test_the_limits_and_a_short_life(report, life_used, expected):
    found = report(steady(life_used))
    assert found["inspection_class"] == expected
    assert found["life_ends_year"] == math.floor(1977 + 50 / life_used)


@pytest.mark.parametrize(("recent", "expected"), [(0.3, "safe"), (0.8, "not_assessed")])
def test_an_unknown_future_cannot_hide_a_life_that_may_end_soon(report, recent, expected):
    """All damage is of the last 20 years. Ten more like them would add half as much again."""
    periods = [(None, 2006, 10, 1e4), (2007, 2026, 71, 2e6 * recent / 20)]
    assert report(build(1900, periods))["inspection_class"] == expected


@dataclass(frozen=True)
class Inputs:
    age: int
    stress: float
    cycles: float
    curve: str
    factor: float


_WEAKER = {"en1993:90": "en1993:71", "en1993:71": "en1993:50", "bs5400:D": "bs5400:F"}
_WORSE = {
    "traffic": lambda given, by: replace(given, cycles=given.cycles * by),
    "stress": lambda given, by: replace(given, stress=given.stress * by),
    "age": lambda given, by: replace(given, age=math.ceil(given.age * by)),
    "factor": lambda given, by: replace(given, factor=given.factor * by),
    "curve": lambda given, by: replace(given, curve=_WEAKER.get(given.curve, given.curve)),
}


@pytest.mark.any_database
@pytest.mark.parametrize("change", _WORSE)
@settings(max_examples=12, suppress_health_check=list(HealthCheck))
@given(
    st.builds(
        Inputs,
        age=st.integers(5, 100),
        stress=st.floats(50, 110),
        cycles=st.floats(5e3, 8e4),
        curve=st.sampled_from([*_WEAKER, "ds805:riveted"]),
        factor=st.floats(1, 1.3),
    ),
    st.floats(1.01, 1.5),
)
def test_a_worse_input_never_gives_a_better_result(report, change, given, by):
    with transaction.atomic():
        milder, worse = (
            report(
                build(
                    2027 - each.age,
                    [(None, None, each.stress, each.cycles)],
                    curve=each.curve,
                    strength_factor=each.factor,
                )
            )
            for each in (given, _WORSE[change](given, by))
        )
        transaction.set_rollback(True)
    assert worse["life_used"] < 1 or worse["inspection_class"] != "safe"
    assert worse["life_used"] >= milder["life_used"] * (1 - 1e-9)
    assert Class(worse["inspection_class"]).severity >= Class(milder["inspection_class"]).severity
    before, after = (each["remaining_life_years"] for each in (milder, worse))
    assert before is None or after <= before + 1e-6
    assert worse["next_inspection"]["due"] <= milder["next_inspection"]["due"]


def test_the_headline_gives_the_action_the_date_and_the_reason(report, site):
    bridge = steady(1.25, name="Old")
    headline = report(bridge)["headline"]
    assert headline.startswith("Inspect by 2027-01-31: ")
    assert headline.endswith("used up its fatigue life in 2017.")
    page = site.get(bridge.get_absolute_url()).text
    assert headline in page
    assert "125\u202f%" in page


def test_a_crack_that_turns_critical_leads_the_headline_and_the_network(report, site, api):
    worn, bridge = steady(3.0), make_bridge()
    cracks.measure(cracks.describe(cracks.loaded(bridge, yearly=5e4)), (0, 7.3))
    months = int(12 * cracks.years_between(7.3, cracks.CRITICAL))
    headline = report(bridge)["headline"]
    assert f"reaches its critical length in {months} months" in headline
    assert f"<strong>{headline}</strong>" in site.get(bridge.get_absolute_url()).text
    assert "1 bridge has an open crack" in site.get("/").text
    assert [row["id"] for row in api.get("/api/v1/bridges/").json()["results"]] == [
        bridge.pk,
        worn.pk,
    ]
    assert api.get("/api/v1/bridges/?cracked=true").json()["count"] == 1


def test_a_life_about_to_end_comes_before_a_class_that_was_just_inspected(api, work):
    routine, unknown, short, inspected = steady(0.1), make_bridge(), steady(0.98), steady(1.15)
    inspected.inspections.create(date=date(2027, 1, 1), method="visual", whole_bridge=True)
    work()
    listed = [row["id"] for row in api.get("/api/v1/bridges/").json()["results"]]
    assert listed == [short.pk, inspected.pk, unknown.pk, routine.pk]


def test_routine_is_not_green_beside_an_overdue_inspection(report, site):
    bridge = steady(0.1)
    assert report(bridge)["headline"].startswith("Routine inspection by ")
    pages = ("/", bridge.get_absolute_url(), bridge.members.get().details.get().get_absolute_url())
    assert all('class="badge safe">Routine' in site.get(url).text for url in pages)

    bridge.inspections.create(date=date(2010, 1, 1), method="visual", whole_bridge=True)
    found = report(bridge)
    assert found["inspection_class"] == "safe"
    assert found["headline"] == "Inspect now: the routine inspection is overdue since 2016-01-01."
    for url in pages:
        page = site.get(url).text
        assert "badge safe" not in page
        assert 'class="badge reserved">Routine' in page


def test_the_export_has_the_life_used(api, report):
    bridge = steady(0.9)
    report(bridge)
    response = api.get(f"/api/v1/bridges/{bridge.pk}/report.csv")
    (row,) = polars.read_csv(io.BytesIO(response.getvalue())).to_dicts()
    assert row["life_used"] == pytest.approx(0.9)
    assert (row["inspection_class"], row["life_ends_year"]) == ("careful_inspection", 2032)


@pytest.mark.parametrize(
    ("share", "text"), [(0.004, "< 1"), (0.476, "48"), (0.9996, "99"), (1, "100"), (1.196, "119")]
)
def test_the_life_used_is_not_rounded_up_to_a_limit(share, text):
    assert display.per_cent(share) == f"{text}\u202f%"


@pytest.mark.parametrize(
    ("years", "text"), [(0.395, "4 months"), (7.9, "7 years"), (0.02, "7 days")]
)
def test_a_time_ahead_has_no_false_precision(years, text):
    assert display.duration(years) == text
