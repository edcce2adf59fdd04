"""Copying a bridge to its sisters."""

from datetime import date

import pytest

from bridges.inspections.models import Crack
from bridges.models import Detail, Repair
from fatigue.computed.models import StressModel, TrackLine
from fatigue.methods.models import MethodSettings
from fatigue.models import GivenSpectrum
from tests.helpers import frame_samples
from tests.helpers.factories import make_bridge, make_detail, make_line, make_user
from tests.monitoring import loggers

pytestmark = pytest.mark.django_db


@pytest.fixture
def original(riveted):
    bridge = riveted(longest_span=20.0)
    girder = make_detail(bridge, name="Girder", strength_factor=1.35)
    model = StressModel.objects.create(detail=girder, span=20, position=5, section_modulus=0.08)
    TrackLine.objects.create(stress_model=model, track=2, load_share=0.25)
    MethodSettings.objects.create(detail=girder, method="eurocode")
    stringer = make_detail(bridge, name="Stringer", assumed=["curve"])
    StressModel.objects.create(detail=stringer, span=3, section_modulus=0.002)
    return bridge


def named(bridge, name):
    return Detail.objects.get(member__bridge=bridge, name=name)


def test_a_sister_of_the_same_span_gets_the_same_result(api, original, riveted, post, work):
    sister, other = riveted(longest_span=20.1), riveted(longest_span=20.0)
    (first, _) = post(original, "copy", sisters=[sister.pk, other.pk])
    assert first == {
        **{"bridge": sister.pk, "created": 2, "kept": 0, "span_ratio": 1, "traffic_added": True}
    }
    girder = named(sister, "Girder")
    assert (girder.strength_factor, girder.method_settings.method) == (1.35, "eurocode")
    assert (girder.stress_model.span, girder.stress_model.tracks.get().load_share) == (20, 0.25)
    assert (girder.assumed, named(sister, "Stringer").assumed) == ([], ["curve"])
    assert girder.history.get().history_change_reason == f"Copied from {original.code}"
    work()
    used = [api.get(f"/api/v1/bridges/{each.pk}/").data["life_used"] for each in (sister, other)]
    assert used[0] == pytest.approx(used[1])
    assert used[0] > 0


def test_what_was_measured_or_found_stays_behind(original, riveted, post):
    girder = named(original, "Girder")
    loggers.gauge(girder)
    GivenSpectrum.objects.create(detail=girder, name="Year", bins=[{"range": 60, "cycles": 10}])
    Repair.objects.create(member=girder.member, kind="replacement", date=date(1990, 1, 1))
    Crack.objects.create(detail=girder, name="Crack")
    girder.member.installed = date(1980, 1, 1)
    girder.member.save()
    StressModel.objects.update(stress_ratio=0.6, dynamic_factor="measured", dynamic_value=1.05)
    sister = riveted(longest_span=20.0)
    post(original, "copy", sisters=[sister.pk])
    twin = named(sister, "Girder")
    left = (twin.gauges, twin.spectra, twin.member.repairs, Crack.objects.filter(detail=twin))
    assert [rows.count() for rows in left] == [0, 0, 0, 0]
    assert (twin.member.installed, twin.stress_model.stress_ratio) == (None, 1)
    assert twin.assumed == ["section", "dynamic_factor"]


@pytest.mark.parametrize(
    ("span", "expected"), [(30.0, (30, 7.5, 0.12)), (10.0, (10, 2.5, 0.02)), (None, (20, 5, 0.08))]
)
def test_another_span_stretches_the_main_girder_and_is_assumed(
    original, riveted, post, span, expected
):
    """W follows the span for a longer sister, and its square for a shorter one."""
    sister = riveted(longest_span=span)
    post(original, "copy", sisters=[sister.pk])
    girder, stringer = named(sister, "Girder"), named(sister, "Stringer")
    model = girder.stress_model
    assert (model.span, model.position, model.section_modulus) == pytest.approx(expected)
    assert (stringer.stress_model.span, stringer.stress_model.section_modulus) == (3, 0.002)
    assert (girder.assumed, stringer.assumed) == (["span", "section"], ["span", "section", "curve"])


def test_a_structural_model_is_copied_once_and_existing_details_are_kept(original, riveted, post):
    frame = frame_samples.store(original)
    StressModel.objects.update(structure="frame", frame=frame)
    sister = riveted(longest_span=20.0)
    frame_samples.store(sister, name=frame.name)
    post(original, "copy", sisters=[sister.pk])
    (own,) = {named(sister, name).stress_model.frame for name in ("Girder", "Stringer")}
    assert (own.bridge, own.nodes, own.name) == (sister, frame.nodes, f"{frame.name} (2)")
    assert post(original, "copy", sisters=[sister.pk])[0]["kept"] == 2
    assert sister.structural_models.count() == 2


def test_one_unsuitable_sister_stops_the_whole_copy(api_for, original, riveted, post, line):
    good = riveted()
    for bad in (original, riveted(carries="road")):
        post(original, "copy", 400, sisters=[good.pk, bad.pk])
    body = {"sisters": [good.pk, make_bridge(line=make_line()).pk]}
    limited = api_for(make_user(lines=[line]))
    path = f"/api/v1/bridges/{original.pk}/copy/"
    assert limited.post(path, body, format="json").status_code == 400
    assert not good.members.exists()


def test_the_page_lists_the_nearest_span_first_and_copies(site, original, riveted):
    far, near = riveted(longest_span=40.0), riveted(longest_span=20.0)
    path = f"/bridges/{original.pk}/copy/"
    assert [each for each, _ in site.get(path).context["candidates"]] == [near, far]
    assert "Choose at least one sister." in site.post(path).text
    assert "Sisters: 2." in site.post(path, {"sisters": [near.pk, far.pk]}, follow=True).text


@pytest.mark.parametrize(
    ("unlike", "marks"),
    [
        ({"material": "reinforced_concrete"}, ["section", "curve"]),
        ({"construction": "welded"}, ["curve"]),
        ({"structure_type": "girder"}, ["span", "section"]),
        ({"lane_count": 2}, ["load_share"]),
        ({"construction": "", "design_load": "e50"}, []),
    ],
)
def test_what_the_inventory_says_is_different_is_assumed(original, riveted, post, unlike, marks):
    sister = riveted(longest_span=20.0, **unlike)
    post(original, "copy", sisters=[sister.pk])
    assert named(sister, "Girder").assumed == marks


def test_a_sister_allows_for_assumed_trains_that_are_too_light(original, riveted, post):
    sister = riveted(longest_span=20.0, country="US")
    post(original, "copy", sisters=[sister.pk])
    assert named(sister, "Girder").load_factor == 1.3
    assert "lighter than the real ones" in named(sister, "Girder").notes
