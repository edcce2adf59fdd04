"""Programmes through the API and the pages: running, steering, exporting and adopting."""

import io
from collections import Counter
from datetime import date

import fastexcel
import pypdf
import pytest
from django.utils import timezone

from bridges.models import Bridge, Repair
from fatigue.actions.adding import add_action
from fatigue.actions.models import Action
from fatigue.planning.models import BridgeInterval, ClassReview
from fatigue.programmes import required
from fatigue.programmes.models import PriceList, Programme
from fatigue.reliability.models import Reliability
from tests.helpers import factories
from tests.helpers.forms import as_shown
from tests.helpers.inspection_samples import ago, find, inspect, load

API = "/api/v1/programmes/"
# The cycles of 100 MPa that category 71 endures (EN 1993-1-9).
ENDURANCE = 2e6 * 0.71**3


def worn(line, used=1.0, **fields):
    """Make a detail, 60 years old, that has used this share of its life."""
    bridge = factories.make_bridge(line=line, opened=ago(round(60 * 365.25)), **fields)
    detail = factories.make_detail(bridge)
    load(detail, used * ENDURANCE / 60)
    inspect(bridge, ago(100))
    return detail


@pytest.fixture
def run(api, work):
    def make(client=api, **fields):
        work()
        given = {"name": "Plan", "years": 5, "yearly_budget": 1e6, **fields}
        made = client.post(API, given, format="json")
        assert made.status_code == 201, made.data
        work()
        url = f"{API}{made.data['id']}/"
        return url, client.get(f"{url}result/").json()

    return make


def items(result, **wanted):
    work = (item for year in result["years"] for item in year["work"])
    return [item for item in work if wanted.items() <= item.items()]


def test_money_goes_to_the_worn_bridge_and_the_sums_agree(line, run):
    old, young = worn(line, 1.5), worn(line, 0.02)
    _url, result = run()
    assert {item["bridge"] for item in items(result, required=False)} == {old.bridge.pk}
    assert items(result, bridge=young.bridge.pk, required=False) == []
    assert 0 < result["risk"] < result["risk_required_only"] < result["risk_doing_nothing"]
    for year in result["years"]:
        assert year["cost"] == sum(item["cost"] for item in year["work"]) <= year["budget"]
        assert all(item["reason"] for item in year["work"])
    parts = result["discounted_cost"] + result["expected_repairs"] + result["risk"]
    assert result["objective"] == pytest.approx(parts)
    assert result["risk"] == pytest.approx(sum(row["risk"] for row in result["bridges"]))
    objectives = [point["objective"] for point in result["curve"]]
    assert objectives == sorted(objectives, reverse=True)
    assert result["gap"] < 1e-6
    assert not result["stale"]
    assert not result["uncertain"]
    assert result["example_prices"]
    assert "examples" in result["cautions"][-1]


def test_the_probability_of_a_crack_is_the_stored_reliabilitys(line, run):
    worn(line, 1.5)
    run()
    work = [i for year in Programme.objects.get().result.figures["years"] for i in year["work"]]
    chosen = next(item for item in work if not item["required"])
    assert chosen["crack_probability"] == pytest.approx(Reliability.objects.get().probability)


def test_required_work_is_kept_and_its_shortfall_is_given(line, run):
    detail = worn(line, 2)
    find(detail, ago(10), length=20)
    BridgeInterval.objects.create(bridge=detail.bridge, months=12)
    _url, result = run(years=3, budgets=[1000, 500, 2000])
    first, second, third = result["years"]
    assert len(items(result, kind="repair_crack", year=first["year"], cost=25_000)) == 1
    assert first["shortfall"] == first["cost"] - 1000 >= 24_000
    assert (second["shortfall"], third["shortfall"]) == (1500, 0)
    assert not items(result, required=False)
    assert result["unfunded"]
    assert result["uncertain"][0]["doubts"] == ["crack"]


def test_inspections_repeat_sooner_once_a_class_is_reached():
    bridge = Bridge(inspection_months=72)
    starts = {36: date(2032, 6, 1), 12: date(2037, 1, 1)}
    days = required.inspection_days(bridge, starts, date(2030, 1, 1), 2038)
    assert [day.year for day in days] == [2030, 2032, 2035, 2037, 2038]


def test_no_bridge_without_firm_results_looks_riskless(line, run, api, work):
    unknown = factories.make_bridge(line=line)
    screened = factories.make_bridge(
        line=line, opened=date(1910, 1, 1), material="steel", longest_span=12, passages_per_day=120
    )
    assumed = worn(line, 0.02, opened_assumed=True).bridge
    changed = worn(line, 0.5).bridge
    work()
    Bridge.objects.filter(pk=changed.pk).update(revision=unknown.revision)
    _url, result = run()
    rows = {row["bridge"]: row for row in result["uncertain"]}
    assert rows[unknown.pk]["doubts"] == ["unknown"]
    assert rows[screened.pk]["doubts"] == ["screened"]
    assert "provisional" in rows[assumed.pk]["doubts"]
    assert "stale" in rows[changed.pk]["doubts"]
    assert all(row["risk"] > 1000 for row in rows.values())
    for bridge in (unknown, screened):
        assert [i["kind"] for i in items(result, bridge=bridge.pk, required=False)] == ["assess"]


def test_a_programme_without_bridges_is_empty(line, run):
    _url, result = run(line=line.pk, yearly_budget=0)
    assert result["risk"] == result["gap"] == 0
    assert not items(result)


def test_work_can_be_fixed_forbidden_and_freed(line, run, api, site, work):
    detail = worn(line, 1.5)
    url, result = run()
    programme, place = (
        Programme.objects.get(),
        {"bridge": detail.bridge.pk, "member": detail.member_id},
    )
    year, choose = programme.first_year + 2, f"/programmes/{programme.pk}/choose/"
    assert items(result, kind="inspect", required=False)

    site.post(choose, {**place, "rule": "forbid", "kind": "inspect", "year": year})
    site.post(choose, {**place, "rule": "fix", "kind": "replace", "year": year})
    site.post(choose, {**place, "rule": "fix", "kind": "strengthen", "year": year})
    assert api.post(f"{url}adopt/", {"accept_stale": True}).status_code == 409
    work()
    steered = api.get(f"{url}result/").json()
    assert not items(steered, kind="inspect", required=False)
    assert not items(steered, kind="replace")
    assert items(steered, kind="strengthen", year=year, fixed=True)
    assert steered["objective"] > result["objective"]
    assert "Forbidden" in site.get(programme.get_absolute_url()).text

    site.post(choose, {**place, "rule": "forbid", "kind": "inspect", "undo": ""})
    assert [choice["kind"] for choice in api.get(url).data["choices"]] == ["strengthen"]
    fixed = {**place, "rule": "fix", "kind": "replace", "year": year}
    for wrong in ([fixed | {"year": year + 9}], [fixed, fixed | {"rule": "forbid"}], [{}]):
        assert api.patch(url, {"choices": wrong}, format="json").status_code == 400
    assert api.patch(url, {"choices": [fixed]}, format="json").status_code == 200
    work()
    assert items(api.get(f"{url}result/").json(), kind="replace", fixed=True)


def test_a_what_if_scenario_gives_the_effect_of_strengthening(line, run, api):
    detail = worn(line, 1.0)
    place = {"bridge": detail.bridge.pk, "member": detail.member_id}
    fixed = [{**place, "rule": "fix", "kind": "strengthen", "year": timezone.localdate().year + 1}]
    url, assumed = run(choices=fixed)
    api.post("/api/v1/scenarios/", {"name": "Plates", "line": line.pk, "stress_factor": 0.95})
    _url, tried = run(choices=fixed)
    before, after = (items(each, kind="strengthen")[0] for each in (assumed, tried))
    assert "× 0.95" in after["reason"]
    assert "what-if" in after["reason"]
    assert 0 < after["risk_removed"] < before["risk_removed"]
    assert api.get(f"{url}result/").data["stale"]


def test_adopting_makes_work_once_and_never_a_milder_class(line, run, api, work):
    detail = worn(line, 0.9)  # Its life ends in 6.7 years, after the replacement.
    bridge, year = detail.bridge, timezone.localdate().year + 2
    place = {"bridge": bridge.pk, "member": detail.member_id}
    fixed = [{**place, "rule": "fix", "kind": "replace", "year": year}]

    def verdict():
        work()
        row = Bridge.objects.get(pk=bridge.pk)
        return row.assessment.inspection_class, row.assessment.life_ends, row.next_inspection.due

    before = verdict()
    assert before[0] == "careful_inspection"
    url, _result = run(choices=fixed)
    adopted = api.post(f"{url}adopt/").data
    repair = Repair.objects.get()
    assert (repair.kind, repair.date, repair.planned) == ("replacement", date(year, 12, 31), True)
    assert Action.objects.get(repair=repair).cost == 300_000
    assert adopted["repairs"] == [repair.pk]
    assert verdict() == (before[0], pytest.approx(before[1]), before[2])
    assert not ClassReview.objects.exists()
    assert [api.post(f"{url}{verb}/").status_code for verb in ("adopt", "run")] == [409, 409]
    assert api.patch(url, {"yearly_budget": 1}).status_code == 400

    again, _result = run(choices=[fixed[0] | {"year": year + 1}])
    assert api.post(f"{again}adopt/").status_code == 200
    assert Repair.objects.get().date.year == Action.objects.get(repair=repair).due.year == year + 1
    assert set(Counter(Action.objects.values_list("key", flat=True)).values()) == {1}

    # An ordinary planned repair does make it Routine, and a programme then says so.
    repair.proposed = False
    repair.save()
    assert verdict()[0] == "safe"
    assert run()[1]["uncertain"][0]["doubts"] == ["planned", "review"]


def test_prices_are_editable_cost_actions_and_put_results_out_of_date(
    line, run, api, site, api_for
):
    bridge = worn(line, 1.5).bridge
    url, _result = run()
    form = as_shown(site.get("/programmes/prices/edit/"))
    assert site.post("/programmes/prices/edit/", form | {"assessment": 77}).status_code == 302
    assert add_action(bridge, "assess", ago(-9), "").cost == 77
    assert api.get(f"{url}result/").data["stale"]
    assert api.post(f"{url}adopt/").status_code == 409
    assert api.patch("/api/v1/prices/", {"currency": "reais"}).status_code == 400
    for user in (factories.make_user("viewer"), factories.make_user("engineer", [line])):
        assert api_for(user).patch("/api/v1/prices/", {"inspection": 1}).status_code == 403
    api.patch("/api/v1/prices/", {"currency": "BRL", "confirmed": True})
    assert PriceList.objects.get().assessment == 77
    result = run()[1]
    assert (result["currency"], result["example_prices"]) == ("BRL", False)
    assert api.post(f"{url}adopt/", {"accept_stale": True}).status_code == 200


def test_a_user_of_one_line_sees_nothing_of_another(line, run, api_for):
    own, other = factories.make_bridge(line=line), factories.make_bridge(line=factories.make_line())
    limited = api_for(factories.make_user("engineer", [line]))
    everything, whole = run()
    assert limited.get(f"{everything}result/").status_code == 404
    url, result = run(limited)
    assert [row["bridge"] for row in result["bridges"]] == [own.pk]
    assert result["risk_doing_nothing"] == pytest.approx(whole["risk_doing_nothing"] / 2)
    foreign = [{"rule": "forbid", "kind": "assess", "bridge": other.pk}]
    assert limited.patch(url, {"choices": foreign}, format="json").status_code == 400
    own.line = other.line
    own.save()
    for path in ("result/", "export.xlsx"):
        assert limited.get(url + path).status_code == 404


def test_pages_and_files_hold_the_work_as_text(line, run, api, site):
    worn(line, 1.5, name="=1+1 <b>Old</b>")
    factories.make_bridge(line=line)
    url, result = run(yearly_budget=20_000)
    address = Programme.objects.get().get_absolute_url()
    for shown in ("", "unfunded"):
        assert "=1+1 &lt;b&gt;Old" in site.get(address, {"show": shown}).text
    assert "assumed as used" in site.get(address, {"show": "uncertain"}).text
    book = fastexcel.read_excel(api.get(f"{url}export.xlsx").content)
    rows = book.load_sheet("work").to_polars().rows()
    assert sum(row[5] for row in rows) == result["cost"]
    assert "=1+1 <b>Old</b>" in [row[2] for row in rows]
    pdf = pypdf.PdfReader(io.BytesIO(site.get(f"{address}export/?format=pdf").content))
    text = " ".join(page.extract_text() for page in pdf.pages)
    assert "<b>Old</b>" in text
    assert "examples" in text
    assert "not funded" in text


@pytest.mark.parametrize("budgets", ["1000; 2.000", "1000", "5; -1"])
def test_the_form_names_a_wrong_list_of_budgets(site, budgets):
    form = as_shown(site.get("/programmes/new/")) | {"name": "A", "years": 2, "yearly_budget": 1}
    refused = site.post("/programmes/new/", form | {"budgets": budgets})
    assert list(refused.context["form"].errors) == ["budgets"]
    assert site.post("/programmes/new/", form | {"budgets": "5; 6"}).status_code == 302
    assert Programme.objects.get().budget_by_year == [5, 6]
