import pytest
from django.urls import reverse

from bridges.structures.models import StructuralModel
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.computed import lines
from fatigue.computed.models import StressModel
from mechanics.frames import generators
from mechanics.frames.sections import SteelSection
from tests.fatigue.computed.support import case_of, flow, tally
from tests.helpers import factories, frame_samples

FORM = {"frame_position": 0.5, "frame_fibre": "bottom", "dynamic_factor": "none"}
FORM |= {"direction": "both", "stress_ratio": 1}


def make_frame(bridge):
    """A simple span of 10 m with W = 0.0025 m³."""
    frame = StructuralModel(bridge=bridge, name="Girder")
    frame.set_frame(generators.beam([10], SteelSection("girder", 0.02, 0.001, 800)))
    frame.save()
    return frame


@pytest.fixture
def on_frame(site, detail):
    frame = make_frame(detail.bridge)
    StressModel.objects.create(detail=detail, span=5, section_modulus=1, load_share=0.5)
    data = {**FORM, "frame": frame.pk, "frame_member": frame.members[0]["name"]}
    url = reverse("stress-model-edit", args=[detail.pk])
    assert site.post(f"{url}?kind=frame", data).status_code == 302
    return frame


def test_a_frame_member_gives_the_stress_of_statics_without_an_earlier_share(
    on_frame, site, detail
):
    assert tally(case_of(detail).ledger().cycles_between(2000, 2001)) == {100: 1000}  # P·L/4/W
    assert "dead-load stress" in site.get(reverse("detail-model", args=[detail.pk])).text


def test_traffic_on_a_track_without_a_load_path_is_not_assessed(on_frame, detail):
    result = assess_detail(case_of(detail, flow(), flow(track=2)))
    assert result.inspection_class == "not_assessed"
    assert "track 2" in str(result.warnings[0])


def test_a_member_that_has_gone_is_not_assessed(on_frame, site, detail):
    on_frame.members[0]["name"] = "renamed"
    on_frame.save()
    assert assess_detail(case_of(detail)).inspection_class == "not_assessed"
    assert 'role="alert"' in site.get(reverse("detail-model", args=[detail.pk])).text


def test_the_frame_of_another_bridge_is_refused(api, detail):
    other = make_frame(factories.make_bridge())
    data = {"detail": detail.pk, "structure": "frame", "frame": other.pk, "frame_member": "B1"}
    assert "frame" in api.post("/api/v1/stress-models/", data).json()["error"]["fields"]


def test_a_stringer_under_either_track_has_the_same_determinant_length(detail):
    frame = StructuralModel(bridge=detail.bridge, name="Truss")
    frame.set_frame(frame_samples.bridge(width=9, tracks=2))
    frame.save()
    stringers = [each.name for each in frame.frame.members if each.group == "stringer"]
    models = (
        StressModel(detail=detail, structure="frame", frame=frame, frame_member=name)
        for name in stringers
    )
    assert max(lines.response(model).conditions.length for model in models) < 2 * 4.5  # two panels


def test_a_member_between_a_post_and_a_beam_is_solved_with_a_warning(on_frame, api, site, detail):
    foot = on_frame.nodes[0]
    on_frame.nodes.append({"name": "Top", "x": foot["x"] - 0.3, "y": 4.0})  # a lean of 7.5 %
    on_frame.members.append({**on_frame.members[0], "name": "Post", "end": "Top"})
    on_frame.save()
    (notice,) = api.get(f"/api/v1/structural-models/{on_frame.pk}/").json()["notices"]
    assert (notice["code"], notice["values"]) == ("frame.ambiguous_lean", {"members": ["Post"]})
    assert notice["text"] in site.get(on_frame.get_absolute_url()).text
    result = assess_detail(case_of(detail))
    assert result.damage is not None
    assert notice["text"] in map(str, result.warnings)
