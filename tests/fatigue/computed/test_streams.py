from dataclasses import replace

import numpy as np
import pytest

from fatigue.computed.response import Given, Response
from fatigue.computed.streams import compute
from mechanics import dynamic_factors
from mechanics.axles import Axles
from mechanics.cycles import Cycles
from mechanics.dynamic_factors import Conditions
from mechanics.passages import Stresses
from mechanics.polyline import Polyline
from tests.fatigue.computed.support import flow, tally, traffic

# 1 MPa for each kN, so an axle's range is its load.
PEAK = Stresses(Polyline.of([0, 5, 10], [0, 1, 0]))
MODEL = Response(PEAK, Conditions(10))


def a_year(result, year=2000.0):
    streams = result.source.streams
    return tally(Cycles.join(s.cycles.repeated(s.rate.at(np.array([year]))[0]) for s in streams))


def test_each_train_is_a_stream_with_the_factor_of_its_speed():
    response = Response(PEAK, Conditions(10, frequency=5), dynamic_factors.get("yang"))
    result = compute(traffic(flow("slow", speed=36), flow("fast", speed=72, a_year=5)), response)
    assert a_year(result) == {112: 1000, 124: 5}  # 1 + 1.2·v/(2·f·L)
    assert [stream.label for stream in result.source.streams] == ["Slow", "Fast"]
    assert (result.source.kind, result.warnings) == ("computed", ())


def test_trains_cross_a_lopsided_line_half_each_way():
    line = Stresses(Polyline.of([0, 0, 10], [0, 1, 0]))
    train = replace(flow(), axles=Axles([0, 5], [100, 80]))
    largest = {
        way: max(
            a_year(compute(traffic(train), Response(line, Conditions(10), direction=way))).items()
        )
        for way in ("forward", "backward", "both")
    }
    assert largest == {"forward": (130, 1000), "backward": (140, 1000), "both": (140, 500)}


def test_a_spectrum_for_wagons_scales_with_their_number_and_adds_to_the_trains():
    spectra = [Given(Cycles.of(30, 0.4), per_wagon=True), Given(Cycles.of(50))]
    result = compute(traffic(flow()), None, spectra)
    assert (a_year(result), result.source.kind) == ({30: 4000, 50: 1000}, "given")


def test_spectra_for_loaded_wagons_leave_that_of_the_train_standing():
    wagons = Given(Cycles.of(30), per_wagon=True, train="one", loaded=True)
    spectra = [wagons, Given(Cycles.of(50), train="one"), Given(Cycles.of(70))]
    assert a_year(compute(traffic(flow()), None, spectra)) == {30: 10_000, 50: 1000}


def test_the_closest_spectrum_is_taken_and_precedes_the_model():
    spectra = [Given(Cycles.of(50), train="one"), Given(Cycles.of(9), train="one", loaded=False)]
    flows = flow(), flow(loaded=False, a_year=7), flow("other", a_year=3)
    assert a_year(compute(traffic(*flows), MODEL, spectra)) == {50: 1000, 9: 7, 100: 3}


def test_a_train_without_cycles_is_named_and_its_share_is_missing():
    flows = flow(years=(1990.0, 2200.0)), flow("steam", years=(1970.0, 2060.0))
    result = compute(traffic(*flows), None, [Given(Cycles.of(50), train="one")])
    assert "stress model for Steam (30 % of passages)" in str(result.warnings[0])
    assert result.source.missing.at(np.array([1980, 2000, 2100])) == pytest.approx([1, 0.5, 0])


def test_without_any_known_train_there_is_no_source():
    lorry = flow(vehicles=())
    result = compute(traffic(lorry), None, [Given(Cycles.of(50), per_wagon=True)])
    assert result.source is None
    assert "100 % of passages" in str(result.warnings[0])


def test_no_cycles_may_be_stated_without_a_warning():
    result = compute(traffic(flow()), None, [Given(Cycles.empty())])
    assert (a_year(result), result.warnings) == ({}, ())


def test_trains_that_meet_add_their_stress_and_leave_the_single_passages():
    response = Response(PEAK, Conditions(10), tracks={2: PEAK.scaled(0.5)})
    flows = flow(a_year=750), flow("light", 60, 250), flow(track=2)
    found = a_year(compute(traffic(*flows, meeting_share=0.12), response))
    assert found == {150: 90, 110: 30, 100: 660, 60: 220, 50: 880}


def test_a_fleet_meets_in_classes_and_never_does_less_damage():
    loads = np.linspace(50, 150, 120)
    flows = [
        flow(f"n{n}", load, 10, track=track) for n, load in enumerate(loads) for track in (1, 2)
    ]
    result = compute(traffic(*flows, meeting_share=0.2), MODEL)
    exact = 0.8 * 2400 * np.mean(loads**3) + 0.2 * 1200 * np.mean(np.add.outer(loads, loads) ** 3)
    assert 1 <= sum(n * size**3 for size, n in a_year(result).items()) / exact < 1.05
    assert len(result.source.streams) < 240 + 24**2


@pytest.mark.parametrize(
    ("tracks", "expected"), [((1, 2), {50: 1800, 80: 100}), ((1,), {50: 900, 80: 100})]
)
def test_a_crossing_spectrum_counts_once_for_each_meeting(tracks, expected):
    spectra = [Given(Cycles.of(50)), Given(Cycles.of(80), crossing=True)]
    flows = [flow(track=track) for track in tracks]
    assert a_year(compute(traffic(*flows, meeting_share=0.1), None, spectra)) == expected


def test_meetings_without_a_crossing_spectrum_are_pointed_out():
    both = traffic(flow(), flow(track=2), meeting_share=0.1)
    result = compute(both, None, [Given(Cycles.of(50))])
    assert a_year(result) == {50: 2000}
    assert "no crossing spectrum" in str(result.warnings[0])


def test_shear_and_von_mises():
    response = Response(Stresses(PEAK.direct, PEAK.direct.scaled(0.5)), Conditions(10))
    assert a_year(compute(traffic(flow()), response, component="shear")) == {50: 1000}
    combined = a_year(compute(traffic(flow()), response, component="von_mises"))
    assert combined == {round(100 * 1.75**0.5, 6): 1000}
    assert compute(traffic(flow()), MODEL, component="shear").source is None


def test_a_factor_outside_its_field_is_pointed_out():
    response = Response(PEAK, Conditions(10), dynamic_factors.get("en1991:annex-d"))
    assert "above 200 km/h" in str(compute(traffic(flow(speed=300)), response).warnings[0])
    assert "railways" in str(compute(traffic(flow(), mode="road"), response).warnings[0])


def test_given_shear_cannot_join_von_mises_and_says_so():
    spectra = [Given(Cycles.of(50)), Given(Cycles.of(20), component="shear")]
    result = compute(traffic(flow()), None, spectra, "von_mises")
    assert a_year(result) == {50: 1000}
    assert "shear cycles are left out" in str(result.warnings[0])
