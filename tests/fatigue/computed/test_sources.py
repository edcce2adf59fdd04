from datetime import date

import pytest

from bridges.models import Repair
from core.errors import InputError
from fatigue.assessment.detail_assessment import assess_detail
from fatigue.computed import comparison, lines, sources, steps
from fatigue.computed.models import StressModel, TrackLine, TrainSpectrum
from mechanics.cycles import Cycles
from mechanics.ledger import Measured
from mechanics.timeline import SECONDS_PER_YEAR
from tests.fatigue.computed.support import case_of, flow, tally

WEB = {"first_moment": 0.002, "inertia": 0.001, "thickness": 10}  # 0.2 MPa for each kN of shear


def make_model(detail, **fields):
    """100 kN at the middle of 10 m gives 250 kN·m, and 100 MPa."""
    defaults = {"span": 10, "section_modulus": 0.0025, "dynamic_factor": "none"}
    model = StressModel(detail=detail, **{**defaults, **fields})
    model.full_clean()
    model.save()
    return model


def cycles_of(case, *arguments, year=2000):
    return case.ledger(*arguments).cycles_between(year, year + 1)


@pytest.mark.parametrize(
    ("fields", "stress", "mean"),
    [
        ({}, 100, 50),
        ({"fibre": "top", "load_share": 0.5}, 50, -25),
        ({"position": 2, "stress_ratio": 0.5}, 32, 16),  # P·a·b/L
        ({"dynamic_factor": "measured", "dynamic_value": 1.3}, 130, 65),
        ({"dynamic_factor": "en1991:phi3", "determinant_length": 25}, 118, 59),
        ({"structure": "fixed", "position": 5}, 50, 25),  # P·L/8
        ({"effect": "shear", **WEB}, 20, 10),
        ({"effect": "reaction", "area": 0.002}, 50, 25),
        ({"effect": "reaction", "lever_arm": 0.75}, 30, 15),
        (
            {"structure": "continuous", "spans": [10, 10], "position": 10, "fibre": "top"},
            38.49,  # P·L/(6·√3)
            19.245,
        ),
        (
            {
                "structure": "table",
                "area": 0.01,
                "table": {"position": [0, 4, 8], "moment": [0, 1, 0], "axial": [0, 2, 0]},
            },
            60,
            30,
        ),
    ],
)
def test_the_stress_of_an_axle_is_that_of_statics(detail, fields, stress, mean):
    make_model(detail, **fields)
    cycles = cycles_of(case_of(detail))
    assert cycles.ranges == pytest.approx(stress, rel=1e-3)
    assert cycles.means == pytest.approx(mean, rel=1e-3)


def test_fifty_years_of_damage_with_steps_and_inputs(detail):
    make_model(detail)
    result = assess_detail(case_of(detail))
    assert result.damage == pytest.approx(50 * 1000 / (2e6 * 0.71**3))
    assert result.inputs["model"]["stress model"]["span"] == 10
    assert "σ = M/W, W = 0.00250 m³; share 1.00" in [s["formula"] for s in result.results["steps"]]


def test_another_traffic_or_factor_gives_another_ledger(detail):
    make_model(detail)
    assert tally(cycles_of(case_of(detail, flow(load=120, a_year=5)))) == {120: 5}
    assert tally(cycles_of(case_of(detail), "direct", "aashto")) == {115: 1000}
    with pytest.raises(InputError, match="first bending frequency"):
        case_of(detail).ledger("direct", "yang")
    assert {"aashto", "nbr7187"} <= set(sources.usable_factors(detail))
    assert not {"yang", "measured"} & set(sources.usable_factors(detail))


def test_a_shear_line_beside_the_moment(detail):
    make_model(detail, with_shear=True, **WEB)
    assert sources.has_shear(detail)
    assert tally(cycles_of(case_of(detail), "shear")) == {20: 1000}  # from −P/2 to P/2


def test_repairs_take_effect_on_their_dates(detail):
    make_model(detail)
    member = detail.member
    Repair.objects.create(member=member, kind="replacement", date=date(1990, 1, 1))
    Repair.objects.create(
        member=member, kind="strengthening", date=date(2010, 1, 1), stress_factor=0.8
    )
    expected = (20 + 10 * 0.8**3) * 1000 / (2e6 * 0.71**3)
    assert assess_detail(case_of(detail)).damage == pytest.approx(expected)


def test_each_track_has_its_share_or_line_and_a_guess_is_pointed_out(detail):
    model, flows = make_model(detail), [flow(track=track, a_year=track) for track in (1, 2, 3)]
    assert "Tracks 1, 2, 3 are taken" in str(case_of(detail, *flows).computed()[1].warnings[0])
    TrackLine.objects.create(stress_model=model, track=2, load_share=0.25)
    table = {"position": [0, 1, 2], "stress": [0, 0.07, 0]}
    TrackLine.objects.create(stress_model=model, track=3, load_share=1, table=table)
    case = case_of(detail, *flows)
    assert (tally(cycles_of(case)), case.computed()[1].warnings) == ({100: 1, 25: 2, 7: 3}, [])


def test_amplitudes_are_doubled(detail):
    TrainSpectrum.objects.create(detail=detail, measure="amplitude", per="wagon", cycles=[[40, 2]])
    assert tally(cycles_of(case_of(detail))) == {80: 20_000}


def test_a_model_without_traffic_is_not_assessed(detail):
    make_model(detail)
    case = case_of(detail)
    case.bridge_case.traffic = None
    result = assess_detail(case)
    assert result.inspection_class == "not_assessed"
    assert "no traffic history" in str(result.warnings[0])


def test_an_unconfirmed_factor_and_an_unlikely_stress_are_marked(detail):
    make_model(detail, dynamic_factor="arema:design", section_modulus=25)
    result = assess_detail(case_of(detail))
    assert "AREMA design impact" in result.results["unconfirmed"]
    assert any("Check the section’s units" in str(warning) for warning in result.warnings)


def test_lm71_on_each_track(detail):
    model = make_model(detail, span=20, section_modulus=0.1)
    TrackLine.objects.create(stress_model=model, track=1, load_share=0.25)
    ranges = sources.lm71_ranges(detail, tracks=2)
    assert ranges.tracks == pytest.approx((60.752, 15.188))  # 6075.2 kN·m
    assert (ranges.two_tracks, ranges.critical_length) == pytest.approx((75.94, 20))
    assert sources.lm71_ranges(detail, component="shear") is None


@pytest.mark.parametrize(("position", "length"), [(5, 10), (10, 15), (21, 20), (29, 20)])
def test_the_critical_length_of_a_continuous_beam(detail, position, length):
    make_model(detail, structure="continuous", spans=[10, 20], position=position)
    assert sources.lm71_ranges(detail).critical_length == length  # EN 1993-2, figure 9.7


def gauged(detail, *pieces):
    case = case_of(detail)
    case.bridge_case.measured = {detail.pk: type("Seen", (), {"pieces": pieces})}
    return case


@pytest.mark.parametrize("stands_for", [(SECONDS_PER_YEAR / 10, 0), (0, 100)])
def test_the_measured_ratio_ignores_noise_and_can_be_applied_twice(detail, stands_for):
    make_model(detail)
    piece = Measured(2015.5, *stands_for, Cycles.of([80, 2], [100, 1e8]))
    for _ in range(2):
        assert comparison.apply_ratio(gauged(detail, piece)).stress_ratio == pytest.approx(0.8)
    assert comparison.compare(gauged(detail, piece)).days == pytest.approx(36.5)
    assert tally(cycles_of(case_of(detail))) == {80: 1000}


def test_strengthening_is_not_mistaken_for_an_error_of_the_model(detail):
    make_model(detail)
    Repair.objects.create(
        member=detail.member, kind="strengthening", date=date(2010, 1, 1), stress_factor=0.8
    )
    piece = Measured(2015.5, 0, 100, Cycles.of(80, 100))
    assert comparison.compare(gauged(detail, piece)).ratio == pytest.approx(1)


@pytest.mark.parametrize(
    ("piece", "message"),
    [
        (Measured(1960, 0, 100, Cycles.of(80, 100)), "no recordings from a time"),
        (Measured(2015, 0, 100, Cycles.empty()), "too far from 1"),
    ],
)
def test_a_ratio_without_grounds_is_not_applied(detail, piece, message):
    make_model(detail)
    with pytest.raises(InputError, match=message):
        comparison.apply_ratio(gauged(detail, piece))


def test_nbr7187_takes_the_mean_span_and_phi2_keeps_its_own_length(detail):
    """Afonso (2007), eq. 4.38, gives 1.377 for 20 m. EN 1991-2 takes 1.2 times the mean span."""
    fields = {"structure": "continuous", "spans": [20, 20], "position": 8}
    model = make_model(detail, dynamic_factor="nbr7187", **fields)
    assert lines.response(model).factor(flow()) == pytest.approx(1.377, abs=5e-4)
    assert lines.response(model, "en1991:phi3").conditions.length == pytest.approx(24)
    assert sources.lm71_ranges(detail).determinant_length == pytest.approx(24)


@pytest.mark.parametrize("section", [{"lever_arm": 0.75}, {"area": 0.002}])
def test_the_steps_of_a_reaction_name_the_reaction(detail, section):
    model = make_model(detail, effect="reaction", **section)
    first, second, *_rest = steps.of_lines(model, lines.response(model))
    assert (first.title, first.value) == ("Influence line of the support reaction", "0 to 1.00")
    assert first.formula.endswith("reaction of the support at 0 m")
    assert second.formula.startswith("M = R·e, e = 0.750 m" if model.lever_arm else "σ = R/A")
