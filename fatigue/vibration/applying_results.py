"""Compare measured frequencies with frame models, and apply them to details' stress models."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from bridges.models import Bridge
from core.errors import InputError
from core.row_state import lock
from fatigue.computed import lines
from fatigue.computed.models import StressModel
from fatigue.vibration.models import Analysis, Sweep
from mechanics.dynamic_factors import MODAL


def modes_of(analysis: Analysis) -> list[dict[str, Any]]:
    return analysis.result["modes"] if analysis.result else []


def comparison(analysis: Analysis) -> list[dict[str, Any]]:
    """Compare each solved model's first vertical frequency with the lowest measured one."""
    measured, rows = [mode["frequency"] for mode in modes_of(analysis)], []
    for model in analysis.bridge.structural_models.all() if measured else ():
        solved = model.solved
        if solved and (computed := solved.first_vertical_frequency):
            rows.append(
                {
                    "model": model.pk,
                    "name": model.name,
                    "computed": computed,
                    "measured": measured[0],
                    "difference": 100 * (computed / measured[0] - 1),
                    "vertical_frequencies": [
                        each["frequency"] for each in solved.modes if each["direction"] == "y"
                    ],
                }
            )
    return rows


def stress_models(bridge: Bridge) -> QuerySet[StressModel]:
    return StressModel.objects.filter(detail__member__bridge=bridge).select_related(
        "detail__member"
    )


def models_of_span(sweep: Sweep) -> QuerySet[StressModel]:
    same = (0.99 * sweep.span, 1.01 * sweep.span)
    return stress_models(sweep.bridge).filter(structure="simple", span__range=same)


def use_frequency(analysis: Analysis, mode: int, models: Sequence[StressModel]) -> None:
    """Give stress models the frequency of `mode`, counted from 1.

    Annex D's factor, which assumes a frequency, becomes annex C's.
    """
    modes = modes_of(analysis)
    if not 1 <= mode <= len(modes):
        raise InputError(_("This analysis has no mode %d.") % mode)
    own = stress_models(analysis.bridge)
    _require(models, own, _("%s belongs to another bridge."))
    with transaction.atomic():
        for model in models:
            lock(model)
            if model.dynamic_factor == "en1991:annex-d":
                model.dynamic_factor = "en1991:annex-c"
            _change(model, frequency=round(modes[mode - 1]["frequency"], 3))


def use_modal(sweep: Sweep, models: Sequence[StressModel]) -> None:
    """Make stress models run each train of the traffic by modal analysis, on the sweep's span."""
    _require(models, models_of_span(sweep), _("%s is not on a simple span of this length here."))
    with transaction.atomic():
        for model in models:
            lock(model)
            _change(model, dynamic_factor=MODAL, frequency=sweep.frequency, damping=sweep.damping)


def _require(models: Sequence[StressModel], allowed: QuerySet[StressModel], text: str) -> None:
    for model in models:
        if model not in allowed:
            raise InputError(text % model.detail)


def _change(model: StressModel, **fields: Any) -> None:
    for name, value in fields.items():
        setattr(model, name, value)
    if faults := lines.factor_faults(model, model.dynamic_factor):
        name, fault = next(iter(faults.items()))
        label = getattr(model._meta.get_field(name), "verbose_name", name)
        raise InputError(f"{model.detail}, {label}: {fault}")
    model.save()
