"""A detail's reliability problem: its own ledger on the mean curve, and its random variables."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from bridges.models import Detail
from core.errors import InputError
from fatigue.cases import Component, DetailCase
from fatigue.concrete import corrosion
from fatigue.reliability.models import ReliabilitySettings
from mechanics.ledger import Ledger
from mechanics.life import Life
from mechanics.reliability.defaults import default_variables, mean_term
from mechanics.reliability.loading import Loading
from mechanics.reliability.problem import CORROSION_RATE, CORROSION_START, CorrodingBars, Problem
from mechanics.reliability.variables import Family, Variable


class _Uncorroded(DetailCase):
    """Corrosion is drawn at random here, so the ledger must not hold it as well."""

    def ledger(
        self,
        component: Component = "direct",
        dynamic_factor: str | None = None,
        *,
        corrosion: bool = False,
    ) -> Ledger:
        return super().ledger(component, dynamic_factor, corrosion=False)


def settings_of(detail: Detail) -> ReliabilitySettings:
    return getattr(detail, "reliability_settings", None) or ReliabilitySettings()


def build(case: DetailCase) -> Problem:
    """Up to where the forecast ends. Raises ValueError where the inputs do not allow it."""
    law = corrosion.law(case.detail, case.service)
    life = _Uncorroded(case.bridge_case, case.detail).life if law else case.life
    bars = CorrodingBars(law.diameter, law.rise) if law else None
    return Problem(_loading(life), variables(case), bars)


def variables(case: DetailCase) -> dict[str, Variable]:
    """The defaults, with whatever the engineer has changed."""
    chosen = settings_of(case.detail).variables
    found = {}
    for name, default in defaults(case).items():
        changed = replace(default, **chosen.get(name, {}))
        found[name] = replace(changed, family=Family(changed.family))
    return found


def defaults(case: DetailCase) -> dict[str, Variable]:
    found = default_variables(scatter(case))
    if law := corrosion.law(case.detail, case.service):
        found[CORROSION_START] = Variable.from_logs(law.start, law.start_scatter)
        family = Family.LOGNORMAL if law.measured else Family.GUMBEL_MIN
        found[CORROSION_RATE] = Variable(law.rate, law.rate * law.rate_variation, family)
    return found


def scatter(case: DetailCase) -> float:
    chosen = settings_of(case.detail).scatter
    return case.terms[0].resistance.curve.scatter if chosen is None else chosen


def _loading(life: Life) -> Loading:
    ledger = life.ledger
    steps = int(np.searchsorted(ledger.edges, life.forecast_ends))
    if not steps:
        raise InputError(_("Nothing gives the loading at the start of the life."))
    terms = [
        mean_term([b.cycles for b in t.ledger.blocks], t.ledger.repeats[:, :steps], t.resistance)
        for t in life.terms
    ]
    return Loading.of(ledger.edges[: steps + 1], terms, ledger.service.replacements)
