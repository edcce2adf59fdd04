import io
import zipfile
from dataclasses import replace
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import translation
from playwright.sync_api import expect

from bridges.models import Bridge, CustomCurve, Detail
from bridges.structures.models import StructuralModel
from fatigue.assessment.cases import DetailCase
from fatigue.frames import details
from fatigue.frames.models import Study, StudyResult
from mechanics.frames import generators
from mechanics.frames.model import Frame, FrameMember, LoadPath, Node
from mechanics.frames.sections import SteelSection
from spanlife.demo import warren
from tests.helpers import factories
from tests.helpers import frame_samples as samples
from tests.helpers.browser import press, visit
from tests.traffic.support import make_history, make_period
from traffic.models import Period, TrafficHistory

URL = "/api/v1/model-studies/"
PAGES = ("frame-screening", "frame-checks", "frame-comparison")
# W = 0.008 m³ at the bottom, and twice that at the top.
GIRDER = SteelSection("Girder", area=0.03, inertia=0.004, depth=750, centroid=500)


def add_traffic(bridge, makeup="en1991:train-7", tracks=1):
    history = TrafficHistory.objects.create(bridge=bridge, tracks=tracks)
    amount = {} if makeup.startswith("mix") else {"unit": "trains_per_day", "amount": 40}
    return Period.objects.create(traffic_history=history, makeup=makeup, **amount)


def studied(bridge, work, frame, **settings):
    study = Study.objects.create(model=samples.store(bridge, frame), **settings)
    work()
    return Study.objects.get(pk=study.pk)


def figures(study, name, state="as_built"):
    return next(row[state] for row in study.result.members if row["name"] == name)


def test_screening_finds_the_derived_damage_of_the_standard_mix_on_a_5_m_span(bridge, work):
    """0.0259945 a year at midspan with W = 0.008 m³; no other section can be less than that."""
    add_traffic(bridge, "mix:standard")
    study = studied(bridge, work, generators.beam([5], GIRDER), dynamic_factor="none")
    midspan = DetailCase.of(details.make_at(study, "G1", 0.5, "bottom")).life
    assert midspan.now(midspan.damage) / midspan.age == pytest.approx(0.0259945, rel=1e-4)
    worst = figures(study, "G1")["fatigue"]
    assert worst["fibre"] == "bottom"
    assert 1 - 1e-6 < worst["damage"] / midspan.now(midspan.damage) < 1.3


def test_screening_looks_at_the_far_end_and_the_far_fibre(bridge, work):
    """A cantilever drawn from its tip, with the top fibre farther from the axis."""
    add_traffic(bridge)
    nodes = (Node("tip", 0, 0), Node("root", 3, 0, held=("x", "y", "rz")))
    member, path = FrameMember("C", "tip", "root", "Girder"), LoadPath("Rail", ("tip", "root"))
    frame = Frame(nodes, (member,), (replace(GIRDER, centroid=250),), (path,))
    worst = figures(studied(bridge, work, frame, dynamic_factor="none"), "C")["fatigue"]
    assert (worst["position"], worst["fibre"]) == (1, "top")
    assert worst["stress_range"] == pytest.approx(225 * (3 + 1.2) / 8)


def test_the_worst_become_details_that_assess_as_they_were_screened(api, bridge, work):
    add_traffic(bridge, tracks=2)
    frame = samples.eccentric(samples.truss(load=50))
    paths = (replace(frame.paths[0], share=0.3), replace(frame.paths[0], name="Near", track=2))
    model = samples.store(bridge, replace(frame, paths=paths))
    study = api.post(URL, {"model": model.pk, "strength_factor": 1.35}).json()
    url = f"{URL}{study['id']}/"
    assert api.get(f"{url}result/").status_code == 409
    work()
    result = api.get(f"{url}result/").json()
    assert result["summary"]["as_built"]["most_damaged"] == "B2"
    made = api.post(f"{url}details/", {"worst": 2}).json()["details"]
    assert api.post(f"{url}details/", {"members": ["B2"]}).json()["details"] == []
    work()
    assert api.get(url).json()["stale"] is False
    chord = next(row for row in result["members"] if row["name"] == "B2")
    report = api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()
    assessed = next(each for each in report["details"] if each["id"] == made[0])
    screened = chord["as_built"]["fatigue"]
    assert screened["forecast_complete"]
    assert assessed["damage"] == pytest.approx(screened["damage"], rel=1e-5)
    assert assessed["inspection_class"] == screened["inspection_class"] == "inspect_yearly"
    assert chord["as_designed"]["fatigue"]["damage"] < screened["damage"] / 10


@pytest.mark.parametrize("tracks", [0, 2])
def test_without_traffic_or_a_tracks_load_path_nothing_reads_as_safe(site, bridge, work, tracks):
    if tracks:
        add_traffic(bridge, tracks=tracks)
    study = studied(bridge, work, generators.beam([5], GIRDER))
    assert study.result.summary["as_built"]["inspection_class"] == "not_assessed"
    page = site.get(study.get_absolute_url()).content.decode()
    assert "no member has been screened" in page
    assert "Not screened" in page
    assert "1 member is not checked" in site.get(reverse(PAGES[1], args=[study.model_id])).text


def test_an_unknown_track_leaves_the_class_and_the_life_unknown(site, bridge, work):
    make_period(make_history(bridge, tracks=2), track=1)
    strong = SteelSection("Girder", area=1, inertia=1, depth=3000)
    study = studied(bridge, work, generators.beam([5], strong))
    assert study.result.summary["as_built"]["inspection_class"] == "not_assessed"
    assert "Not known" in site.get(study.get_absolute_url()).text


@pytest.mark.parametrize("change", ["model", "traffic", "opening", "setting", "age"])
def test_any_change_leaves_the_study_stale_until_it_has_run_again(site, bridge, work, change):
    period = add_traffic(bridge)
    study = studied(bridge, work, generators.beam([5], GIRDER))
    assert not study.stale
    {
        "model": lambda: StructuralModel.objects.update(self_weight=False),
        "traffic": lambda: Period.objects.filter(pk=period.pk).update(amount=41),
        "opening": lambda: Bridge.objects.update(opened="1960-01-01"),
        "setting": lambda: Study.objects.update(curve="en1993:36"),
        "age": lambda: StudyResult.objects.update(as_of=study.result.as_of - timedelta(31)),
    }[change]()
    response = site.get(study.get_absolute_url())
    assert "Out of date" in response.text
    assert response.context["drawing"]["colouring"] is None
    site.post(reverse("frame-details", args=[study.model_id]), {"member": "G1"})
    assert not Detail.objects.exists()
    Bridge.objects.get().save()
    work()
    assert not Study.objects.get().stale


def test_a_detail_follows_its_model_and_is_not_assessed_once_that_cannot_stand(api, bridge, work):
    add_traffic(bridge)
    study = studied(bridge, work, generators.beam([5], GIRDER))
    details.make(study)

    def assessed():
        work(may_fail=True)
        return api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()["details"][0]

    before, model = assessed(), study.model
    model.paths[0]["share"] = 0.5
    model.save()
    assert assessed()["damage"] < before["damage"] / 7.99
    model.nodes[1].pop("held")
    model.save()
    assert assessed()["inspection_class"] == "not_assessed"


def test_a_model_that_details_use_goes_only_with_its_bridge(api, bridge):
    study = Study.objects.create(model=samples.store(bridge))
    details.make_at(study, "B1", 0.5, "top")
    assert api.delete(f"/api/v1/structural-models/{study.model_id}/").status_code == 409
    assert api.delete(f"/api/v1/bridges/{bridge.pk}/").status_code == 204


def test_a_curve_that_a_study_uses_stays_and_reads_the_same_in_any_language(api, bridge, work):
    curve = CustomCurve.objects.create(name="Own", slug="own", reference_range=80, slope=5)
    study = studied(bridge, work, generators.beam([5], GIRDER), shear_curve=curve.key)
    with translation.override("pt-br"):
        assert not study.stale
    refused = api.delete(f"/api/v1/custom-curves/{curve.pk}/")
    assert "is screened on this curve" in refused.json()["error"]["message"]


def test_a_road_bridge_is_studied_with_a_factor_for_roads(site, work):
    model = samples.store(factories.make_bridge(carries="road"), generators.beam([5], GIRDER))
    assert 'value="aashto" selected' in site.get(reverse("frame-study", args=[model.pk])).text
    site.post(reverse("frame-checks-run", args=[model.pk]))
    work()
    assert Study.objects.get().dynamic_factor == "aashto"
    assert "LM71, a railway load" in site.get(reverse("frame-checks", args=[model.pk])).text


def test_only_engineers_of_the_line_run_studies(client, bridge):
    model = samples.store(bridge)
    client.force_login(factories.make_user("viewer"))
    assert [client.get(reverse(n, args=[model.pk])).status_code for n in PAGES] == [200] * 3
    assert client.post(reverse("frame-checks-run", args=[model.pk])).status_code == 403
    client.force_login(factories.make_user(lines=[]))
    assert [client.get(reverse(n, args=[model.pk])).status_code for n in PAGES] == [404] * 3


@pytest.mark.any_database
def test_the_demo_passes_as_designed_and_not_as_built(site, work):
    """As Siebert and Melo (2024) conclude."""
    warren.load()
    work()
    study = Study.objects.get()
    summary = study.result.summary
    assert summary["as_designed"]["utilisation"] < 1 < summary["as_built"]["utilisation"]
    assert summary["as_designed"]["extra_steel"] == 0 < summary["as_built"]["extra_steel"]
    designed, built = (figures(study, "B5", s)["fatigue"] for s in ("as_designed", "as_built"))
    assert (designed["fibre"], built["fibre"]) == ("bottom", "web")
    assert designed["life_used"] < built["life_used"]
    assert designed["ds805_index"] < 1 < 1.2 < built["ds805_index"]
    assert "supports are an assumption" in site.get(study.model.get_absolute_url()).text
    for name in PAGES:
        assert "band-1" in site.get(reverse(name, args=[study.model_id])).text
    workbook = site.get(reverse("frame-export", args=[study.model_id])).content
    assert (
        zipfile.ZipFile(io.BytesIO(workbook)).read("xl/worksheets/sheet1.xml").count(b"<row ") == 91
    )


def test_an_engineer_goes_from_parameters_to_details_in_the_browser(page, bridge):
    add_traffic(bridge)
    visit(page, reverse("bridge-structures", args=[bridge.pk]))
    press(page.get_by_role("link", name="Model from parameters"))
    for name, value in {"name": "Truss", "span": "18", "panels": "4"}.items():
        page.fill(f"[name={name}]", value)
    expect(page.locator("[name=stringer]")).to_be_hidden()
    press(page.get_by_role("button", name="Save"))
    press(page.locator("[data-member=D2] text"))
    press(page.get_by_role("link", name="Add an eccentricity"))
    page.select_option("[name=carrier]", "B2")
    page.fill("[name=along]", "150")
    press(page.get_by_role("button", name="Save"))
    press(page.get_by_role("link", name="As built and as designed"))
    press(page.get_by_role("button", name="Study with category 71"))
    expect(page.get_by_text("The whole structure")).to_be_visible()
    press(page.get_by_role("link", name="Fatigue", exact=True))
    press(page.get_by_role("button", name="Make details"))
    expect(page.get_by_text("Made 5 details")).to_be_visible()
