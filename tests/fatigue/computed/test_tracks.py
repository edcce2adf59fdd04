"""What several tracks do to a detail. Cycles are worked out on paper: 1 MPa for each kN."""

from dataclasses import replace

import pytest
from django.urls import reverse

from bridges.structures.models import StructuralModel
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.computed.models import StressModel, TrackLine, TrainSpectrum
from fatigue.computed.response import Given, Response
from fatigue.computed.streams import compute
from mechanics.axles import Axles
from mechanics.cycles import Cycles
from mechanics.dynamic_factors import Conditions
from mechanics.passages import Stresses
from mechanics.polyline import Polyline
from tests.fatigue.computed.support import case_of, flow, traffic
from tests.fatigue.computed.test_frames import FORM, make_frame
from tests.fatigue.computed.test_streams import MODEL, a_year
from tests.helpers import frame_samples

TWO_TRACKS = traffic(flow(), flow("other", 60, track=2), meeting_share=0.1)


@pytest.mark.parametrize("jumps_at", [0, 10])
def test_trains_that_meet_also_run_half_each_way(jumps_at):
    line = Stresses(Polyline.of([0, jumps_at, 10], [0, 1, 0]))
    train = replace(flow(), axles=Axles([0, 5], [100, 80]))
    both = traffic(train, flow(load=10, track=2), meeting_share=1)
    found = a_year(compute(both, Response(line, Conditions(10))))
    # Alone, the train peaks at 80 + 100/2 one way and at 100 + 80/2 the other.
    assert {round(size, 3): n for size, n in found.items() if size > 100} == {140: 500, 150: 500}


@pytest.mark.parametrize("named", [{"train": "one"}, {"track": 1}])
def test_a_crossing_spectrum_of_one_side_counts_for_the_whole_meeting(named):
    spectra = [Given(Cycles.of(170), crossing=True, **named)]
    assert a_year(compute(TWO_TRACKS, MODEL, spectra)) == {170: 100, 100: 900, 60: 1000}


def test_a_meeting_is_shared_only_with_the_trains_that_have_a_crossing_spectrum():
    flows = flow(), flow(track=2, a_year=250), flow("other", 60, 750, track=2)
    spectra = [Given(Cycles.of(170), crossing=True, train="one")]
    found = a_year(compute(traffic(*flows, meeting_share=0.1), MODEL, spectra))
    assert found == {170: 100, 100: 900 + 225, 60: 750}


def test_a_direct_crossing_spectrum_stands_in_for_von_mises_beside_a_model():
    spectra = [Given(Cycles.of(170), crossing=True)]
    found = a_year(compute(TWO_TRACKS, MODEL, spectra, "von_mises"))
    assert found == {170: 100, 100: 900, 60: 900}


def test_a_crossing_spectrum_that_one_track_cannot_use_is_pointed_out():
    result = compute(traffic(flow()), MODEL, [Given(Cycles.of(170), crossing=True)])
    assert "only one track" in str(result.warnings[0])


def _share(detail):
    model = StressModel.objects.create(detail=detail, span=10, section_modulus=0.1)
    TrackLine.objects.create(stress_model=model, track=2, load_share=1)


def _spectrum(detail):
    for track, size in ((1, 5), (2, 150)):
        TrainSpectrum.objects.create(
            detail=detail, track=track, measure="range", cycles=[[size, 1]]
        )


def _load_path(detail):
    frame = StructuralModel(bridge=detail.bridge, name="Truss")
    frame.set_frame(frame_samples.bridge(width=9, tracks=2))
    frame.save()
    stringer = next(each.name for each in frame.frame.members if each.group == "stringer")
    StressModel.objects.create(detail=detail, structure="frame", frame=frame, frame_member=stringer)


@pytest.mark.parametrize("describe", [_share, _spectrum, _load_path])
def test_a_track_that_the_history_lacks_is_unknown_traffic(detail, describe):
    describe(detail)
    result = assess_detail(case_of(detail))
    assert (result.inspection_class, result.results["uncovered_years"]) == ("not_assessed", 50)
    assert any("Track or lane 2" in str(warning) for warning in result.warnings)
    assert assess_detail(case_of(detail, tracks=2)).inspection_class == "safe"  # a closed track


def test_a_track_that_does_no_harm_need_not_be_in_the_history(detail):
    _share(detail)
    TrackLine.objects.update(load_share=0)
    TrainSpectrum.objects.create(detail=detail, track=3, measure="range", cycles=[])
    assert assess_detail(case_of(detail)).inspection_class == "safe"


def test_a_tracks_share_is_not_applied_on_top_of_a_load_path(site, api, detail):
    frame = make_frame(detail.bridge)
    model = StressModel.objects.create(detail=detail, span=5, section_modulus=1)
    own = TrackLine.objects.create(stress_model=model, track=1, load_share=0.5)
    data = {**FORM, "frame": frame.pk, "frame_member": frame.members[0]["name"]}
    url = reverse("stress-model-edit", args=[detail.pk]) + "?kind=frame"
    assert "share of track 1" in site.post(url, data).text
    own.delete()
    assert site.post(url, data).status_code == 302
    entry = {"stress_model": model.pk, "track": 1, "load_share": 0.5}
    assert "load_share" in api.post("/api/v1/track-lines/", entry).json()["error"]["fields"]
    assert api.post("/api/v1/track-lines/", entry | {"load_share": 0}).status_code == 201
