"""Bridge types: their stresses against closed forms, and what they mark as assumed."""

import math
from datetime import date

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from bridges.models import Bridge, Detail
from fatigue.computed import lines
from fatigue.modelling import building, dimensions, layouts
from fatigue.screening.members import screened_members
from tests.helpers.factories import make_bridge
from traffic.models import Period, TrafficHistory

pytestmark = pytest.mark.django_db

AXLE = 200.0  # kN


def stored(bridge, member, name=""):
    found = Detail.objects.filter(member__bridge=bridge, member__name=member)
    return found.get(name__contains=name)


def extremes(bridge, member, name="", track=1):
    """The least and the greatest static stress, in MPa, as one axle crosses."""
    line = lines.response(stored(bridge, member, name).stress_model).on_track(track).main
    return pytest.approx((AXLE * line.y.min(), AXLE * line.y.max()), rel=2e-3, abs=1e-6)


def mpa(force, section):
    return force / section / 1000


def test_a_deck_girder_takes_half_of_pl_over_4_and_of_3pl_over_16(riveted, post):
    bridge = riveted(structure_type="girder")
    post(bridge, "model", span=12, section_modulus=0.03, second_modulus=0.02)
    assert extremes(bridge, "Main girder", "midspan") == (0, mpa(AXLE / 2 * 12 / 4, 0.03))
    assert extremes(bridge, "Main girder", "quarter") == (0, mpa(AXLE / 2 * 3 * 12 / 16, 0.02))


def test_two_continuous_spans_give_the_support_pl_over_6_root_3(riveted, post):
    bridge = riveted(structure_type="girder")
    post(bridge, "model", span=20, continuous_spans=2, second_modulus=0.05)
    hogging = AXLE / 2 * 20 / (6 * math.sqrt(3))
    assert extremes(bridge, "Main girder", "support") == (0, mpa(hogging, 0.05))


def test_a_truss_follows_the_method_of_sections(riveted, post):
    """Six panels of 4 m, 3 m deep, so a diagonal is 5 m long. Each truss takes half an axle."""
    bridge, load = riveted(), AXLE / 2
    areas = ("chord", "end_chord", "diagonal", "middle_diagonal", "hanger")
    sections = {f"{name}_area": 0.01 for name in areas}
    floor = {"stringer_modulus": 0.002, "cross_girder_modulus": 0.005, "stringer_spacing": 1.6}
    made = post(bridge, "model", panels=6, depth=3, girder_spacing=5, **sections, **floor)
    assert len(made["details"]) == 10
    assert extremes(bridge, "Bottom chord", "midspan") == (0, mpa(load * 24 / 4 / 3, 0.01))
    assert extremes(bridge, "Bottom chord", "end") == (0, mpa(load * 5 / 6 * 4 / 3, 0.01))
    diagonal = mpa(load * 5 / 3, 0.01)
    assert extremes(bridge, "Diagonal", "second") == (-diagonal / 6, diagonal * 4 / 6)
    assert extremes(bridge, "Diagonal", "midspan") == (-diagonal * 2 / 6, diagonal * 3 / 6)
    assert extremes(bridge, "Hanger") == (0, mpa(load, 0.01))
    assert extremes(bridge, "Stringer", "midspan") == (0, mpa(load * 4 / 4, 0.002))
    assert extremes(bridge, "Stringer", "Top") == (0, mpa(load * 4 * 4 / 27, 0.002))
    for member in ("Cross girder", "End cross girder"):
        assert extremes(bridge, member) == (0, mpa(load * (5 - 1.6) / 2, 0.005))


def test_two_tracks_load_a_through_girder_by_the_lever_rule(riveted, post):
    """The tracks lie 3 m and 7 m from the first girder, with stringers 1 m to each side."""
    bridge = riveted(structure_type="girder", floor_beams=True, lane_count=2)
    sections = {"section_modulus": 0.1, "cross_girder_modulus": 0.02, "stringer_modulus": 0.002}
    post(bridge, "model", girder_spacing=10, stringer_spacing=2, panels=6, **sections)
    for own, other in ((1, 2), (2, 1)):
        girder, cross = f"Main girder, track {own}", f"Cross girder, track {own}"
        assert extremes(bridge, girder, "midspan", own) == (0, mpa(0.7 * AXLE * 6, 0.1))
        assert extremes(bridge, girder, "midspan", other) == (0, mpa(0.3 * AXLE * 6, 0.1))
        # Under the inner stringer: the reaction times 4 m, less the outer stringer times 2 m.
        assert extremes(bridge, cross, track=own) == (0, mpa(AXLE * (0.7 * 4 - 0.5 * 2), 0.02))
        assert extremes(bridge, cross, track=other) == (0, mpa(AXLE * 0.3 * 4, 0.02))
        assert extremes(bridge, f"Stringer, track {own}", "midspan", other) == (0, 0)
    assert (TrafficHistory.objects.get().tracks, Period.objects.get().amount) == (2, 4)


def test_a_road_girder_takes_the_share_of_aashto_or_of_the_lever_rule():
    # The formula in feet, for S = 8 ft and L = 80 ft. Its metric form rounds 14 ft to 4.3 m.
    in_feet = (0.06 + (8 / 14) ** 0.4 * (8 / 80) ** 0.3) / 1.2
    assert layouts.road_share(2.4384, 24.384, 5) == pytest.approx(in_feet, rel=4e-3)
    # One wheel over the girder, and the other halfway to the next girder.
    assert layouts.road_share(3.6, 20, 3) == pytest.approx(0.5 + 0.25)


def test_the_bars_of_a_t_beam_take_m_over_a_z(post):
    """The neutral axis of the cracked section lies in the flange: b x²/2 = n A (d − x)."""
    bridge = make_bridge(carries="road", material="reinforced_concrete", longest_span=12)
    beam = {"depth": 1.0, "web_width": 0.4, "slab_depth": 0.25, "girder_spacing": 2.0}
    post(bridge, "model", bar_area=5000, load_share=0.4, **beam)
    ratio = 10 * 5000 / 2000
    lever = (900 - (math.sqrt(ratio**2 + 2 * ratio * 900) - ratio) / 3) / 1000
    assert extremes(bridge, "T-beam", "midspan") == (0, mpa(0.4 * AXLE * 3, 5000e-6 * lever))
    weight = 25 * (0.4 * 0.75 + 2 * 0.25) + 1.2 * 2
    detail = stored(bridge, "T-beam", "midspan")
    assert detail.dead_load_stress == pytest.approx(mpa(weight * 18, 5000e-6 * lever), rel=1e-3)
    assert detail.sn_curve.material == "reinforcement"


@pytest.mark.parametrize(
    "facts",
    [
        {"structure_type": "girder"},
        {"carries": "road", "structure_type": "girder", "country": "US", "lane_count": 2},
        {"carries": "road", "material": "reinforced_concrete", "structure_type": "girder"},
    ],
)
def test_an_estimated_girder_has_the_stress_that_screening_gave_it(riveted, facts):
    bridge = riveted(girder_count=2 if len(facts) == 1 else 5, deck_width=11.0, **facts)
    (screened,), model = screened_members(bridge), building.propose(bridge, {}).parts[0].model
    expected = screened.load_share / screened.section_modulus
    assert model.load_share / model.section_modulus == pytest.approx(expected, rel=0.01)
    assert model.detail.curve == screened.curve


def test_the_inventory_alone_gives_figures_at_once_but_never_safe(api, post, work):
    facts = {"opened": date(2010, 1, 1), "longest_span": 30, "passages_per_day": 20}
    bridge = make_bridge(carries="road", material="steel", country="US", **facts)
    assert api.get(f"/api/v1/bridges/{bridge.pk}/model/").data["bridge_type"] == "multi_girder"
    assert post(bridge, "model")["traffic_added"]

    def report():
        work()
        return api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()

    found = report()
    assert found["assumed"] == ["span", "section", "load_share", "curve", "traffic"]
    assert (found["inspection_class"], found["life_used"] is None) == ("not_assessed", False)
    post(bridge, "confirm", 204, values=found["assumed"][:-1])
    assert report()["inspection_class"] == "not_assessed"
    post(bridge, "confirm", 204, values=["traffic"])
    assert report()["inspection_class"] == "safe"
    newest = api.get(f"/api/v1/bridges/{bridge.pk}/history/").data["results"][0]
    assert newest["user"].startswith("engineer")
    assert newest["changes"] == [{"field": "assumed", "old": "true", "new": "false"}]


def test_assumed_sections_are_not_taken_to_test_the_screening(site, riveted, post, work):
    bridge = riveted(structure_type="girder", longest_span=4, passages_per_day=100)
    post(bridge, "model")
    work()
    assert "does not yet test the screening" in site.get(bridge.get_absolute_url()).text


def test_only_what_is_given_or_follows_from_statics_is_unmarked(riveted, post):
    bridge = riveted(structure_type="girder", girder_count=2)
    first, second = post(bridge, "model", section_modulus=0.08, curve="en1993:71")["details"]
    assert (first["assumed"], second["assumed"]) == ([], ["section"])
    assert 0.7 < second["section_modulus"] / 0.08 < 0.85


def test_existing_details_and_traffic_are_kept(riveted, post, line):
    history = TrafficHistory.objects.create(line=line)
    Period.objects.create(traffic_history=history, makeup="mix:standard")
    bridge = riveted()
    assert len(post(bridge, "model", 200, dry_run=True)["details"]) == 10
    assert not Detail.objects.exists()
    assert not post(bridge, "model", chord_area=0.02)["traffic_added"]
    again = post(bridge, "model", chord_area=0.05)
    assert (again["details"], again["kept"]) == ([], 10)
    assert stored(bridge, "Bottom chord", "midspan").stress_model.area == 0.02


def test_new_dimensions_replace_assumed_values_and_leave_confirmed_ones(riveted, post):
    bridge = riveted()
    post(bridge, "model", hanger_area=0.01)
    before = stored(bridge, "Hanger")
    geometry = {"panels": 8, "depth": 4, "girder_spacing": 5, "stringer_spacing": 1.6}
    post(bridge, "model", replace_assumed=True, hanger_area=0.02, chord_area=0.03, **geometry)
    after = stored(bridge, "Hanger")
    assert (after.pk, after.assumed, after.stress_model.area) == (before.pk, ["curve"], 0.01)
    assert after.stress_model.table["position"] == [0, 3, 6]
    assert extremes(bridge, "Bottom chord", "midspan") == (0, mpa(AXLE / 2 * 24 / 4 / 4, 0.03))
    assert Detail.objects.count() == 10


def test_a_t_beam_of_two_tracks_takes_new_bars(riveted, post):
    bridge = riveted(material="reinforced_concrete", longest_span=10, lane_count=2)
    post(bridge, "model")
    post(bridge, "model", replace_assumed=True, bar_area=9000, girder_count=8)
    detail = stored(bridge, "T-beam, track 1", "midspan")
    section, model = detail.concrete_section, detail.stress_model
    assert (section.bar_area, model.load_share, model.tracks.get().load_share) == (9000, 0.25, 0)
    assert model.section_modulus == pytest.approx(1e-3 / section.stress_per_moment, rel=1e-5)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"bridge_type": "multi_girder"}, "bridge_type"),
        ({"panels": 3}, "panels"),
        ({"girder_spacing": 1.5}, "girder_spacing"),
        ({"bar_area": 5000}, "bar_area"),
        ({"curve": "en1992:bar"}, "curve"),
        ({"stringer_modulus": 2000}, "stringer_modulus"),
        ({"passages_per_day": 50_000}, "passages_per_day"),
    ],
)
def test_a_bad_value_is_named_and_nothing_is_made(riveted, post, body, field):
    assert list(post(riveted(), "model", 400, **body)["error"]["fields"]) == [field]
    assert not Detail.objects.exists()


def test_a_bridge_without_a_span_asks_for_it(site, bridge, post):
    assert list(post(bridge, "model", 400)["error"]["fields"]) == ["span"]
    assert "The inventory has no span" in site.get(f"/bridges/{bridge.pk}/model/").text


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    kind=st.sampled_from(dimensions.BridgeType.values),
    span=st.floats(2, 150),
    tracks=st.integers(1, 4),
    carries=st.sampled_from(["rail", "road"]),
    year=st.integers(1880, 2020),
)
def test_the_usual_dimensions_always_give_sound_models(kind, span, tracks, carries, year):
    carries = "road" if kind == "multi_girder" else carries
    span = min(span, 30) if kind == "t_beam" else span
    bridge = Bridge(pk=10**6, carries=carries, opened=date(year, 1, 1), lane_count=tracks)
    for part in building.propose(bridge, {"bridge_type": kind, "span": span}).parts:
        assert lines.response(part.model).on_track(1).main.y.max() > 0
        assert {"section", "curve"} <= set(part.detail.assumed)


@pytest.mark.parametrize("structure_type", ["movable", "arch", "cable", "truss"])
def test_a_bridge_that_is_screened_for_its_floor_is_modelled_with_one(riveted, structure_type):
    bridge = riveted(structure_type=structure_type, carries="road")
    members = {part.detail.member.name for part in building.propose(bridge, {}).parts}
    assert {"Stringer", "Cross girder"} <= members


def test_a_type_finds_the_details_that_it_made_in_another_language(riveted):
    bridge = riveted()
    with translation.override("pt-br"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(layouts, "_", lambda text: f"{text} ({translation.get_language()})")
        made = building.build(bridge, {}).parts
        made[0].detail.delete()
        with translation.override("en-gb"):
            again = building.build(bridge, {})
    assert (len(again.parts), again.kept) == (1, len(made) - 1)
    assert again.parts[0].detail.member == made[0].detail.member


@pytest.mark.parametrize("carries", ["rail", "road"])
def test_modelling_a_bridge_leaves_its_screening_as_it_was(riveted, post, work, api, carries):
    bridge = riveted(country="US", carries=carries, passages_per_day=60, lane_count=2)

    def screened():
        work()
        found = api.get(f"/api/v1/bridges/{bridge.pk}/").data["screening"]
        return found["life_used"]["estimate"], found["passages_per_day"]

    before = screened()
    post(bridge, "model")
    assert before[0] > 0
    assert screened() == pytest.approx(before, rel=1e-5)


def test_details_added_later_allow_for_the_light_assumed_trains_too(riveted, post):
    bridge = riveted(country="US")
    post(bridge, "model", bridge_type="deck_girder")
    post(bridge, "model", bridge_type="through_girder")
    assert set(Detail.objects.values_list("load_factor", flat=True)) == {1.3}
