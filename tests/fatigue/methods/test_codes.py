"""Expected values are closed forms from each code's constants, unless a source is named."""

import pytest

from fatigue.assessment.cases import DetailCase
from fatigue.methods import comparison
from fatigue.methods.models import HotSpot
from mechanics.curves import KSI
from tests.helpers import factories
from tests.helpers.method_samples import (
    NOW,
    check_of,
    loaded_detail,
    modelled_detail,
    result_of,
    step_of,
)

pytestmark = pytest.mark.django_db

CYCLES = 5e5
ON_71 = CYCLES / 2e6 * (100 / 71) ** 3
ON_AMERICAN_D = CYCLES * (100 / KSI) ** 3 / 22e8
WEB = {"position": 0.5, "with_shear": True, "first_moment": 0.004, "inertia": 0.002}


@pytest.mark.parametrize(
    ("method", "options", "damage"),
    [
        ("miner", {}, ON_71),
        ("miner", {"irregularity": 0.75}, ON_71 / 0.5),
        ("miner", {"size_effect": "plate", "thickness": 50}, ON_71 * 2**0.6),
        ("eurocode", {"size_effect": "bolt", "thickness": 60}, ON_71 * 2**0.75),
        ("eurocode", {"eurocode_category": "en1993:50"}, CYCLES / 2e6 * 8),
        (
            "eurocode",
            {
                "eurocode_category": "en1993:36",
                "weld_normal": 0.3,
                "weld_across": 0.4,
                "weld_along": 0.6,
            },
            CYCLES / 2e6 * ((50 / 36) ** 3 + (60 / 80) ** 5),
        ),
        ("bs5400", {"bs5400_class": "bs5400:D"}, CYCLES * 1e6 / (3.99e12 * 0.617**2)),
        ("bs5400", {"bs5400_class": "bs5400:D", "bs5400_deviations": 0}, CYCLES * 1e6 / 3.99e12),
        ("arema_miner", {"arema_alpha": 0.8}, ON_AMERICAN_D),
        ("arema", {"arema_alpha": 0.8}, ON_AMERICAN_D * 0.8**3),
        ("aashto", {}, ON_AMERICAN_D),
        (
            "aashto",
            {"aashto_life_level": "evaluation_1", "aashto_analysis": "measured"},
            ON_AMERICAN_D * 0.85**3 / 1.3,
        ),
        ("aashto", {"aashto_life_level": "mean", "aashto_analysis": "measured"}, ON_AMERICAN_D / 2),
        ("ds805", {"ds805_welded_strength": 80}, CYCLES / 2e6 * 1.25**3.75),
    ],
)
def test_damage_under_constant_ranges(method, options, damage):
    assert result_of(loaded_detail(), method, **options).damage == pytest.approx(damage)


def test_partial_factors_hold_in_every_code_but_goodman_does_not():
    detail = loaded_detail(
        mean=100, strength_factor=1.35, mean_stress="goodman", ultimate_strength=400
    )
    assert result_of(detail, "miner").damage == pytest.approx(ON_71 * (1.35 / 0.75) ** 3)
    assert result_of(detail, "aashto").damage == pytest.approx(ON_AMERICAN_D * 1.35**3)


@pytest.mark.parametrize(
    ("method", "options"),
    [("bs5400", {"bs5400_deviations": 0}), ("aashto", {"aashto_life_level": "mean"})],
)
def test_the_index_rests_on_the_mean_curve_whatever_the_design_margin(method, options):
    detail = loaded_detail()
    usual = result_of(detail, method).ds805_index
    assert result_of(detail, method, **options).ds805_index == pytest.approx(usual)


@pytest.mark.parametrize("method", ["miner", "eurocode", "bs5400", "aashto"])
def test_the_rule_below_the_knee_holds_in_every_code(method):
    assert result_of(loaded_detail(35), method).damage > 0
    assert result_of(loaded_detail(35, below_knee="none"), method).damage == 0


def test_classical_damage_of_afonsos_stringer():
    """Table 6.2: 92.364 MPa lasts 1.443 million cycles on a limit that he rounds to 98.8."""
    detail = loaded_detail(2 * 92.364 * 0.75, mean=98, curve="en1993:160", ultimate_strength=392)
    result = result_of(detail, "classical", stressed_area=1587.5)
    assert step_of(result, "a million cycles") == "99.5 MPa"
    assert result.damage == pytest.approx(CYCLES / 1.443e6 * (98.8 / 99.5) ** 5.427, rel=5e-3)
    assert not result.working.warnings
    as_printed = result_of(detail, "classical", fatigue_limit_amplitude=98.8)
    assert as_printed.damage == pytest.approx(CYCLES / 1.443e6, rel=2e-3)


def test_the_classical_method_needs_a_strength_and_distrusts_welds():
    detail = loaded_detail()
    assert "ultimate strength" in result_of(detail, "classical").obstacle
    result = result_of(detail, "classical", hardness=120, survival=50)
    assert (step_of(result, "Ultimate"), step_of(result, "Reliability")) == ("414 MPa", "1.00")
    assert "too favourable" in str(result.working.warnings[0])


@pytest.mark.parametrize(
    ("own", "method", "key", "assumed"),
    [
        ("en1993:90", "bs5400", "bs5400:D", True),
        ("en1993:80", "aashto", "aashto:D", True),
        ("en1993:shear-100", "bs5400", "bs5400:S", True),
        ("aashto:A", "eurocode", "en1993:160", True),
        ("ds805:riveted", "arema", "arema:riveted", False),
        ("ds805:riveted", "bs5400", "bs5400:F", True),
        ("en1993:riveted", "ds805", "ds805:riveted", False),
        ("bs5400:G", "bs5400", "bs5400:G", False),
    ],
)
def test_a_missing_category_is_matched_and_says_so(own, method, key, assumed):
    result = result_of(loaded_detail(curve=own), method)
    assert (result.curve.key, result.category_assumed) == (key, assumed)
    assert any("Classify" in str(warning) for warning in result.working.warnings) == assumed


def test_a_stronger_category_is_never_assumed():
    assert "Choose one" in result_of(loaded_detail(curve="en1993:36"), "bs5400").obstacle


def test_reinforcement_has_only_its_own_curve():
    results = comparison.by_method(DetailCase.of(loaded_detail(curve="en1992:bar"), NOW))
    assert [result.method for result in results] == ["miner"]


def test_an_exemption_removes_no_damage():
    result = result_of(loaded_detail(40), "eurocode")
    assert check_of(result, "fatigue limit").passed
    assert not check_of(result, "ranges are small").passed
    assert result.damage == pytest.approx(CYCLES / 19130593)
    assert result.failed_checks == 0


def test_a_few_large_cycles_are_not_exempt():
    result = result_of(loaded_detail(360, yearly=60, curve="en1993:36"), "eurocode")
    assert result.damage == pytest.approx(1.5)
    assert not check_of(result, "cycles are few").passed


def test_fracture_critical_members_have_their_own_limit():
    check = check_of(result_of(loaded_detail(60), "arema", fracture_critical=True), "fracture")
    assert check.failed
    assert check.limit == pytest.approx(55.2, abs=0.1)  # Afonso, table 4.8


def test_the_manuals_life_under_constant_traffic():
    detail = loaded_detail(bridge=factories.make_bridge(passages_per_day=10))
    result = result_of(detail, "aashto")
    years = 50 / ON_AMERICAN_D - 50
    assert result.remaining_life_years == pytest.approx(years)
    # The manual counts the present year as used.
    assert step_of(result, "Remaining life") == f"{years - 1:.3g} years"
    assert not check_of(result, "Infinite").passed


def test_lambda_on_a_simple_span():
    """LM71 gives 6075.2 kN·m on 20 m; λ1 is 0.67 and Φ2 is 1.157."""
    result = result_of(modelled_detail(20, section_modulus=0.1), "eurocode")
    assert check_of(result, "λ method").value == pytest.approx(0.67 * 1.157 * 60.752, rel=2e-3)


def test_lambda_on_two_tracks_with_given_tonnage():
    detail = modelled_detail(20, tracks=2, section_modulus=0.1)
    result = result_of(detail, "eurocode", million_tonnes=10, design_life=120)
    expected = 0.67 * 0.4**0.2 * 1.2**0.2 * (0.12 + 0.88 / 16) ** 0.2 * 1.157 * 2 * 60.752
    assert check_of(result, "λ method").value == pytest.approx(expected, rel=1e-3)


def test_shear_adds_to_eurocode_and_classical_and_the_others_warn():
    detail = modelled_detail(thickness=6, **WEB)
    direct = result_of(detail, "miner")
    both = result_of(detail, "eurocode")
    assert both.damage > 2 * direct.damage
    assert check_of(both, "Direct stress and shear").value == pytest.approx(both.damage)
    assert "Shear is over 15" in str(direct.working.warnings[0])
    assert step_of(result_of(detail, "classical"), "Stress counted") == "Signed von Mises"


def test_small_shear_is_ignored():
    detail = modelled_detail(thickness=900, section_modulus=0.002, **WEB)
    result, direct = result_of(detail, "eurocode"), result_of(detail, "miner")
    assert step_of(result, "Shear") == "Ignored"
    assert result.damage == direct.damage > 0
    assert not direct.working.warnings


def test_dynamic_factors_side_by_side():
    """A year of the standard mix does 0.0259945 on this span; AREMA's one slope cubes a factor."""
    case = DetailCase.of(modelled_detail(), NOW)
    rows = {row.key: row for row in comparison.by_dynamic_factor(case, comparison.by_method(case))}
    assert rows["none"].in_use
    assert rows["none"].damage["miner"] == pytest.approx(50 * 0.0259945, rel=1e-4)
    phi2 = 1.44 / (5**0.5 - 0.2) + 0.82
    assert rows["en1991:phi2"].highest == pytest.approx(phi2)
    assert rows["en1991:phi2"].damage["arema"] == pytest.approx(
        rows["none"].damage["arema"] * phi2**3
    )


def test_hot_spot_from_finite_elements():
    detail = loaded_detail()
    HotSpot.objects.create(
        detail=detail,
        rule="a_coarse",
        thickness=50,
        stress_1=14,
        stress_2=12,
        nominal_stress=10,
        category=100,
    )
    assert result_of(detail, "hot_spot").damage == pytest.approx(CYCLES / 2e6 * (1.5 * 2**0.3) ** 3)


def test_a_throat_on_the_plates_category_warns():
    detail = loaded_detail()
    assert "root is category 36" in str(
        result_of(detail, "eurocode", weld_normal=1).working.warnings[0]
    )
    assert not result_of(detail, "eurocode", eurocode_category="en1993:36").working.warnings


def test_the_credit_for_measured_stress_warns_on_a_model_alone():
    options = {"aashto_category": "aashto:D", "aashto_analysis": "measured"}
    assert "it is computed" in str(
        result_of(modelled_detail(), "aashto", **options).working.warnings[0]
    )


def test_shear_alone_yields_by_von_mises():
    steel = {"curve": "en1993:shear-100", "ultimate_strength": 400, "yield_strength": 235}
    check = check_of(result_of(loaded_detail(100, mean=-100, **steel), "classical"), "yielding")
    assert (check.value, check.failed) == (pytest.approx(150 * 3**0.5), True)


def test_shear_alone_does_the_damage_of_its_von_mises_stress_whatever_its_sign():
    def damage(curve, scale, mean):
        detail = loaded_detail(100 * scale, mean=mean * scale, curve=curve, ultimate_strength=400)
        return result_of(detail, "classical").damage

    direct = damage("en1993:160", 3**0.5, 50)
    assert direct > 0
    assert [damage("en1993:shear-100", 1, m) for m in (50, -50)] == pytest.approx([direct] * 2)


@pytest.mark.parametrize(("own", "mean"), [({}, 71 * 10 ** (0.4 / 3)), ({"mean_ratio": 1}, 71)])
def test_ds805_keeps_the_mean_strength_of_a_category_that_it_borrows(own, mean):
    result = result_of(loaded_detail(**own), "ds805")
    assert result.curve.mean_ratio * result.curve.strength(2e6) == pytest.approx(mean)
    g = 1.15 * (2.65 - (50 / 30) ** (1 / 3.75))
    assert result.ds805_index == pytest.approx(CYCLES / 2e6 * (g * 100 / mean) ** 3.75)


def test_ds805_credits_its_own_margin_to_a_strength_that_is_given():
    assert result_of(loaded_detail(), "ds805", ds805_welded_strength=80).curve.mean_ratio == 1.65


# 32 MPa is above the knee of category 50 in the 2025 edition, and below it in that of 2005.
ON_50_OF_2025 = CYCLES / 2e6 * (32 / 50) ** 3


@pytest.mark.parametrize(
    ("own", "method", "options"),
    [
        ("en1993-2025:50", "miner", {}),
        ("en1993-2025:50", "eurocode", {}),
        ("en1993:50", "eurocode", {"eurocode_category": "en1993-2025:50"}),
    ],
)
def test_the_2025_edition_is_used_where_it_is_chosen(own, method, options):
    result = result_of(loaded_detail(32, curve=own), method, **options)
    assert (result.damage, result.category_assumed) == (pytest.approx(ON_50_OF_2025), False)
    assert not any("stronger" in str(warning) for warning in result.working.warnings)


def test_choosing_2005_for_a_detail_of_2025_is_warned_of():
    detail = loaded_detail(32, curve="en1993-2025:50")
    result = result_of(detail, "eurocode", eurocode_category="en1993:50")
    assert result.damage < ON_50_OF_2025
    assert any("stronger" in str(warning) for warning in result.working.warnings)


def test_a_hot_spot_follows_the_edition_of_the_detail():
    detail = loaded_detail(32, curve="en1993-2025:50")
    stresses = {"stress_1": 200, "stress_2": 200, "stress_3": 200, "nominal_stress": 100}
    HotSpot.objects.create(detail=detail, basis="elements", category=100, thickness=20, **stresses)
    result = result_of(detail, "hot_spot")
    assert (result.damage, result.curve.edition) == (pytest.approx(ON_50_OF_2025), "2025")


def test_the_exemptions_do_not_outrun_a_curve_of_2025():
    """Category 36 has its limit at 36·(2/10)^(1/3) = 21.05 MPa, not at 26."""
    result = result_of(loaded_detail(24, curve="en1993-2025:36"), "eurocode")
    assert check_of(result, "all ranges are small").limit == pytest.approx(21.05, abs=0.01)
    lattice = result_of(loaded_detail(100, 500, curve="en1993-2025:lattice-36"), "eurocode")
    assert lattice.damage > 1
    assert not check_of(lattice, "cycles are few").passed


def test_the_lambda_method_and_shear_stay_on_the_2025_edition():
    detail = modelled_detail(**WEB, thickness=8)
    result = result_of(detail, "eurocode", eurocode_category="en1993-2025:lattice-50")
    assert [term.resistance.curve.edition for term in result.life.terms] == ["2025", "2025"]
    assert check_of(result, "λ method").limit == pytest.approx(50)
    assert check_of(result, "λ method, direct stress and shear").formula.startswith("(ΔσE2/ΔσC)⁵")
    assert "The λ factors with a curve of EN 1993-1-9:2025" in result.working.unconfirmed
