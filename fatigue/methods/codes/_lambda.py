"""Eurocode's simplified check for railway bridges: load model 71 times λ and Φ2."""

from django.utils.translation import gettext as _

from core.notices import gettext_noop
from core.numbers import significant
from fatigue.computed.sources import (
    Component,
    LoadModelRanges,
    lm71_ranges,
    model_of,
    unconfirmed_length,
)
from fatigue.inputs.detail_inputs import DetailInputs
from fatigue.methods.codes._base import is_2025_edition
from fatigue.methods.models import MethodSettings
from fatigue.methods.tonnage import mean_tonnage
from fatigue.methods.working import Working
from mechanics import dynamic_factors
from mechanics.resistance import Resistance
from mechanics.steel import damage_equivalence, equivalent

# A stress of the model, and the resistance that judges it.
Part = tuple[Component, Resistance]

_CLAUSE = "EN 1993-2, 9.5.3"
_STANDARD_TONNAGE = 25e6
_STANDARD_MEETING = 0.12


def check_with_lambda(
    working: Working, case: DetailInputs, settings: MethodSettings, parts: list[Part], age: float
) -> None:
    """Add the λ check for the member as first built, on a railway bridge with a stress model.

    The check is γFf · γMf · λ · Φ2 · Δσ71 ≤ ΔσC, in MPa. Other details get no check.

    Parameters
    ----------
    working : Working
        The calculation that receives the steps and checks.
    case : DetailInputs
        The detail, with its stress model and its bridge's traffic.
    settings : MethodSettings
        The design life in years, and any critical length in m or yearly tonnage of the engineer's.
    parts : list of (component, Resistance)
        Each stress to check, with its S-N curve and partial factors. Direct stress comes first.
    age : float
        Age of the member, in years. λ3 takes it if it exceeds the design life.

    References
    ----------
    EN 1993-2, 9.5.1 and 9.5.3; EN 1991-2, 6.3.2 and 6.4.5.2; EN 1993-1-9, eq. 8.3.
    """
    tracks = case.traffic.tracks if case.traffic else 1
    if case.detail.bridge.carries != "rail" or not (ranges := lm71_ranges(case.detail, tracks)):
        return
    phi = dynamic_factors.get("en1991:phi2")(dynamic_factors.Conditions(ranges.determinant_length))
    factor = _lambda(working, case, settings, ranges, max(settings.design_life, age))
    working.unconfirmed += _unconfirmed_lengths(case, settings)
    if is_2025_edition(parts[0][1].curve):
        working.unconfirmed.append(_("The λ factors with a curve of EN 1993-1-9:2025"))
    working.step(
        _("Dynamic factor"),
        phi,
        "",
        f"Φ2, L = {significant(ranges.determinant_length)} m",
        "EN 1991-2, 6.4.5.2",
    )
    damage = 0.0
    for component, resistance in parts:
        if not (stress := lm71_ranges(case.detail, tracks, component)):
            return
        curve = resistance.curve
        symbol = "Δτ" if curve.stress == "shear" else "Δσ"
        working.step(
            _("Range under load model 71"),
            stress.two_tracks,
            "MPa",
            _("%s71, on up to two tracks") % symbol,
            "EN 1991-2, 6.3.2",
        )
        design = resistance.partial_factor * factor * phi * stress.two_tracks
        category = equivalent.range_at_two_million(curve, 1.0)
        working.check(
            gettext_noop("λ method in shear")
            if curve.stress == "shear"
            else gettext_noop("λ method"),
            design,
            category,
            "MPa",
            f"γFf · γMf · λ · Φ2 · {symbol}71 ≤ {symbol}C",
            "EN 1993-2, 9.5.1",
        )
        damage += (design / category) ** curve.slope
    if len(parts) > 1:
        power = "³" if parts[0][1].curve.slope == 3 else "⁵"
        working.check(
            gettext_noop("λ method, direct stress and shear together"),
            damage,
            1.0,
            "",
            f"(ΔσE2/ΔσC){power} + (ΔτE2/ΔτC)⁵ ≤ 1",
            "EN 1993-1-9, eq. 8.3",
        )


def _unconfirmed_lengths(case: DetailInputs, settings: MethodSettings) -> list[str]:
    """Name the default lengths that were used. The moment in a simple span needs none."""
    model = model_of(case.detail)
    plain = model and (model.structure, model.effect) == ("simple", "moment")
    by_rule = [] if plain or settings.critical_length else [_("The default critical length for λ")]
    return unconfirmed_length(model) + by_rule


def _lambda(
    working: Working,
    case: DetailInputs,
    settings: MethodSettings,
    ranges: LoadModelRanges,
    years: float,
) -> float:
    """Compute λ = λ1 · λ2 · λ3 · λ4 for a life of `years`, and add its steps (EN 1993-2, 9.5.3)."""
    length = settings.critical_length or ranges.critical_length
    given = (settings.million_tonnes or 0.0) * 1e6
    tonnes = given or mean_tonnage(case, years) or _STANDARD_TONNAGE
    meeting = max(case.traffic.meeting_share if case.traffic else 0.0, _STANDARD_MEETING)
    share = ranges.tracks[0] / ranges.two_tracks if ranges.two_tracks else 1.0
    factors = damage_equivalence.railway_lambdas(
        length, tonnes, years, heavy=settings.heavy_mix, one_track_share=share, meeting=meeting
    )
    mix = _("25 t mix") if settings.heavy_mix else _("standard mix")
    volume = _("λ2: %s million t a year on the busiest track") % significant(tonnes / 1e6)
    working.step(
        _("Span factor"), factors.span, "", f"λ1: {mix}, L = {significant(length)} m", _CLAUSE
    )
    working.step(_("Traffic factor"), factors.volume, "", volume, _CLAUSE)
    working.step(
        _("Life factor"), factors.life, "", _("λ3: %s years") % significant(years), _CLAUSE
    )
    working.step(
        _("Track factor"),
        factors.tracks,
        "",
        f"λ4: Δσ1/Δσ1+2 = {significant(share)}, n = {significant(meeting)}",
        _CLAUSE,
    )
    working.step(
        _("Damage-equivalence factor"), factors.product, "", "λ = λ1 · λ2 · λ3 · λ4 ≤ 1.4", _CLAUSE
    )
    return factors.product
