"""Traffic that a history leaves unknown never reads as safe. Bridges opened in 1970."""

import pytest

from fatigue.assessment.cases import BridgeCase, DetailCase
from fatigue.computed.models import StressModel, TrackLine
from tests.fatigue.computed.support import NOW
from tests.traffic.support import make_history, make_period


@pytest.fixture
def model(detail):
    """So strong that no train harms it."""
    return StressModel.objects.create(detail=detail, span=10, section_modulus=1)


def verdict(detail):
    life = DetailCase.of(detail, NOW).life
    return life.inspection_class, round(life.uncovered_years, 6)


def test_a_detail_is_not_safe_while_its_own_track_is_unknown(detail, model):
    history = make_history(detail.bridge, tracks=2)
    make_period(history, track=1)
    TrackLine.objects.create(stress_model=model, track=1, load_share=0)
    assert verdict(detail) == ("not_assessed", 50)
    make_period(history, track=2, unit="closed", amount=None)
    assert verdict(detail) == ("safe", 0)


def test_an_unknown_track_that_does_not_stress_the_detail_leaves_it_covered(detail, model):
    make_period(make_history(detail.bridge, tracks=2), track=1)
    TrackLine.objects.create(stress_model=model, track=2, load_share=0)
    assert verdict(detail) == ("safe", 0)


def test_the_known_tracks_damage_still_counts(detail):
    StressModel.objects.create(detail=detail, span=5, section_modulus=0.003)
    make_period(make_history(detail.bridge), track=1)
    alone = DetailCase.of(detail, NOW).life
    make_history(detail.bridge, tracks=2)
    beside = DetailCase.of(detail, NOW).life
    assert beside.now(beside.damage) == pytest.approx(alone.now(alone.damage))
    assert beside.inspection_class == alone.inspection_class == "inspect_yearly"


def test_lorries_do_not_make_a_railway_bridge_safe(detail, model):
    make_period(make_history(detail.bridge), makeup="en1991:flm3")
    assert verdict(detail) == ("not_assessed", 50)
    detail.bridge.carries = "road"
    assert verdict(detail) == ("safe", 0)


def test_totals_that_lack_a_track_do_not_scale_measurements(bridge):
    history = make_history(bridge, tracks=2, fill_to_opening=False)
    make_period(history, track=1)
    make_period(history, 1990, track=2)
    case = BridgeCase(bridge, NOW)
    assert case.volume.cover == ((1990, case.end),)
    assert case.passages is None


def test_the_years_of_an_unknown_track_show_as_unknown(api, bridge):
    history = make_history(bridge, tracks=2, fill_to_opening=False)
    make_period(history, track=1)
    make_period(history, 1972, track=2)
    years = api.get(f"/api/v1/bridges/{bridge.pk}/traffic/").json()["years"]
    assert [year["basis"] for year in years[:3]] == ["unknown", "unknown", "stated"]
