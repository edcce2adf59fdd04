"""What a scenario cannot know never counts in its favour. Ratios are closed forms at slope 3."""

import pytest

from fatigue.computed.models import TrackLine, TrainSpectrum
from tests.helpers.scenario_samples import (
    FREIGHT,
    HEAVIER,
    START,
    cubic,
    modelled,
    run,
    traffic,
    yearly,
)
from tests.traffic.support import make_history, make_period

pytestmark = pytest.mark.django_db


def test_a_new_train_with_no_speed_of_its_own_needs_one(api, line):
    fields = {"name": "Fast", "line": line.pk, "new_train": "hslm:A1", "new_trains_per_day": 10}
    refused = api.post("/api/v1/scenarios/", fields)
    assert refused.status_code == 400
    assert list(refused.json()["error"]["fields"]) == ["new_train_speed"]
    for change in ({"new_train_speed": 300}, {"new_train": FREIGHT}, {"new_train": "aashto:truck"}):
        assert api.post("/api/v1/scenarios/", fields | change).status_code == 201


@pytest.mark.parametrize("history", [False, True])
@pytest.mark.parametrize("stated_by", ["model", "spectra"])
def test_a_new_train_is_not_judged_without_a_track_that_stresses(line, work, history, stated_by):
    if history:
        traffic(line)
    detail = yearly(cubic(line), 9000)
    if stated_by == "model":
        for track, share in ((1, 0), (2, 1)):
            model = (detail if track == 2 else modelled(detail)).stress_model
            TrackLine.objects.create(stress_model=model, track=track, load_share=share)
    else:
        for track, cycles in ((1, []), (2, [[60, 5]])):
            TrainSpectrum.objects.create(detail=detail, train=FREIGHT, track=track, cycles=cycles)
    row = run(work, line=line, new_train=FREIGHT, new_trains_per_day=50).bridges.get()
    assert row.effect == "not_judged"
    assert "Track or lane 2 stresses this detail" in str(row.warnings[0])


@pytest.fixture
def half_known(line):
    """Its yearly spectrum holds the trains of two tracks, but only those of one are stated."""
    make_history(line, tracks=2)
    traffic(line, "en1991:train-11", track=1)  # 25 t at 120 km/h
    return modelled(yearly(cubic(line), 9000))


def test_a_rise_applies_in_full_where_a_track_is_unknown(line, work, half_known):
    row = run(work, line=line, keep="trains", **HEAVIER).bridges.get()
    assert row.damage_ratio == pytest.approx((25 / 22.5) ** 3)


@pytest.mark.parametrize("fall", [{"axle_load_now": 25, "axle_load": 20}, {"speed_limit": 40}])
def test_a_fall_is_not_credited_where_a_track_is_unknown(line, work, half_known, fall):
    row = run(work, line=line, **fall).bridges.get()
    assert (row.effect, row.damage_ratio) == ("not_judged", 1)
    make_period(make_history(line), unit="closed", amount=None, track=2)
    assert run(work, line=line, **fall).bridges.get().effect == "gains"


def test_a_bridges_own_limit_keeps_its_doubts_when_another_governs(line, work):
    """The trains of `light` have 22.5 t, so a trial of “50 t” runs them at 45 t."""
    traffic(line, "en1991:train-11")
    yearly(cubic(line), 70)
    light = yearly(cubic(line), 9000).bridge
    traffic(light)
    sought = {"solve_for": "axle_load", "lasts_until": START + 30}
    comparison = run(work, line=line, axle_load_now=25, **sought)
    assert comparison.answer["value"] < 25
    row = comparison.bridges.get(bridge=light)
    assert (row.reach, row.limit) == ("unknown", None)
    assert "22.5 t, not 25 t" in str(row.warnings[0])
