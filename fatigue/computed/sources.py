"""Give other features the cycles and stresses that follow from a detail's stress model."""

import hashlib
import json
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from django.forms.models import model_to_dict

from bridges.models import Detail
from core.i18n import gettext as _
from core.names import local_name
from core.notices import Notice, NoticeKind, Severity, gettext_noop, rounded
from fatigue.common.contributions import Contribution
from fatigue.computed import lines, steps
from fatigue.computed.models import StressModel, TrainSpectrum
from fatigue.computed.streams import compute
from mechanics import dynamic_factors, moving_loads
from mechanics.ledger import Source
from traffic import catalogue
from traffic.flows import Traffic

Component = Literal["direct", "shear", "von_mises"]

# Beyond these largest ranges, in MPa, a unit of the section is more likely wrong than right.
_PLAUSIBLE = (1.0, 600.0)

_NO_TRAFFIC = NoticeKind(
    "model.no_traffic",
    gettext_noop("There is no traffic history, so no train has been run over this detail."),
    Severity.ERROR,
)
_IMPLAUSIBLE_RANGE = NoticeKind(
    "model.implausible_range",
    gettext_noop("The largest computed range is %s. Check the section’s units and the load share."),
    range=partial(steps.quantity, unit="MPa"),
)


def model_of(detail: Detail) -> StressModel | None:
    return getattr(detail, "stress_model", None)


def sources(
    detail: Detail, traffic: Traffic | None, component: Component, dynamic_factor: str | None
) -> tuple[list[Source], Contribution]:
    """Compute the cycles that the traffic causes. An unusable stress model raises InputError.

    `dynamic_factor` replaces the model's own. Given spectra already hold their dynamic effects.
    """
    model, spectra = model_of(detail), list(detail.train_spectra.all())
    if model is None and not spectra:
        return [], Contribution()
    inputs = _inputs(model, spectra)
    if traffic is None or not traffic.flows:
        return [], Contribution(inputs, warnings=[_NO_TRAFFIC()])
    response = lines.response(model, dynamic_factor) if model else None
    result = compute(traffic, response, [each.given for each in spectra], component)
    contribution = Contribution(inputs, warnings=list(result.warnings))
    if model and response and result.modelled:
        contribution.steps.extend(steps.of_model(model, response, result.modelled, traffic))
        contribution.warnings.extend(
            _stress_warnings(result.source) if component == "direct" else ()
        )
        contribution.warnings.extend(steps.track_warnings(response, result.modelled))
        contribution.warnings.extend(model.frame.warnings if model.frame else ())
        if not response.dynamic_factor.confirmed:
            contribution.unconfirmed.append(local_name(response.dynamic_factor))
        if response.dynamic_factor.uses_length:
            contribution.unconfirmed.extend(unconfirmed_length(model))
    contribution.steps.extend(steps.of_spectra(spectra))
    return [result.source] if result.source else [], contribution


def unconfirmed_length(model: StressModel | None) -> list[str]:
    """Names the rule for the determinant length, unless that is given or is a simple span."""
    if model is None or model.determinant_length or model.structure == model.Structure.SIMPLE:
        return []
    return [_("The default determinant length")]


def has_shear(detail: Detail) -> bool:
    """Tell whether a shear stress is known beside the detail's own stress."""
    if any(each.component == "shear" for each in detail.train_spectra.all()):
        return True
    model = model_of(detail)
    if model is None or (model.structure in model.BEAMS and not model.with_shear):
        return False
    return lines.response(model).lines.has("shear")


def usable_factors(detail: Detail) -> list[str]:
    """Return the keys of the dynamic factors that the detail's model has the inputs for."""
    model = model_of(detail)
    keys = [factor.key for factor in dynamic_factors.catalogue()]
    return [key for key in keys if model and not lines.factor_faults(model, key)]


@dataclass(frozen=True)
class LoadModelRanges:
    """Static stress ranges in MPa, and lengths in m."""

    tracks: tuple[float, ...]  # with each track loaded alone, the greatest first
    determinant_length: float
    critical_length: float  # for the λ factors

    @property
    def two_tracks(self) -> float:
        return sum(self.tracks[:2])


def lm71_ranges(
    detail: Detail, tracks: int = 1, component: Component = "direct"
) -> LoadModelRanges | None:
    """Compute the largest ranges under load model 71, with α = 1.

    Return None if there is no model of that stress.
    """
    model = model_of(detail)
    if model is None:
        return None
    response, lm71 = lines.response(model), catalogue.get("en1991:lm71").axles
    loaded = [response.on_track(track) for track in range(1, tracks + 1)]
    ranges = [
        float(np.ptp(moving_loads.envelope(lm71, each.component(component), relieving_axles=False)))
        for each in loaded
        if each.has(component)
    ]
    if not ranges:
        return None
    # Φ2 takes the length of EN 1991-2, whichever factor the model uses for real trains.
    length = lines.beam_length(model, "en1991:phi2") or response.conditions.length
    return LoadModelRanges(
        tuple(sorted(ranges, reverse=True)), length, _critical_length(model) or length
    )


def _critical_length(model: StressModel) -> float | None:
    """Find the critical length for λ1, in m.

    For a moment it is the section's span, or the mean of two spans within 15 % of a span from an
    inner support. For shear it is the span near a support, and 0.4 times the span elsewhere.

    Parameters
    ----------
    model : StressModel
        The detail's stress model, with its spans in m. One that is not a beam gives None.

    References
    ----------
    EN 1993-2, 9.5.3.
    """
    beam = model.beam
    if beam is None:
        return None
    at, spans = lines.section_position(model, beam), beam.spans
    span = min(int(np.searchsorted(beam.supports, at, side="right")) - 1, len(spans) - 1)
    along = (at - beam.supports[span]) / spans[span]
    near_support = not 0.15 <= along <= 0.85
    if model.effect == model.Effect.SHEAR:
        return spans[span] * (1.0 if near_support else 0.4)
    other = span + (1 if along > 0.5 else -1)
    if near_support and 0 <= other < len(spans):
        return (spans[span] + spans[other]) / 2
    return spans[span]


def _stress_warnings(source: Source | None) -> list[Notice]:
    ranges = [each.cycles.ranges for each in source.streams] if source else []
    largest = float(np.concatenate([[0.0], *ranges]).max())
    if _PLAUSIBLE[0] <= largest <= _PLAUSIBLE[1]:
        return []
    return [_IMPLAUSIBLE_RANGE(range=rounded(largest))]


def _inputs(model: StressModel | None, spectra: list[TrainSpectrum]) -> dict[str, Any]:
    inputs = {f"spectrum {each.pk}": _record(each, "cycles") for each in spectra}
    if model:
        inputs["stress model"] = _record(model, "table")
        if model.frame:
            inputs["stress model"]["frame_digest"] = model.frame.digest
        inputs |= {f"track {own.track}": _record(own, "table") for own in model.tracks.all()}
    return inputs


def _record(row: Any, bulky: str) -> dict[str, Any]:
    """Record a model among the inputs.

    A long table is recorded by its hash, and the change history keeps the table itself.
    """
    fields = model_to_dict(row, exclude=["id", *row.parents])
    text = json.dumps(fields[bulky], sort_keys=True)
    if len(text) > 2000:
        fields[bulky] = f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"
    return {name: value for name, value in fields.items() if value not in (None, "", [], {})}
