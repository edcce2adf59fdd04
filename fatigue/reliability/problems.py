"""Build a detail's reliability problem from its cycles, its mean curve and its random variables."""

import math
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from bridges.models import Detail
from core.errors import InputError
from fatigue.assessment.cases import DetailCase
from fatigue.computed.sources import Component
from fatigue.concrete import corrosion
from fatigue.inputs import section_loss
from fatigue.reliability.models import ReliabilitySettings
from mechanics.ledger import Ledger
from mechanics.life import Life
from mechanics.reliability.defaults import default_variables, mean_term
from mechanics.reliability.loading import Loading
from mechanics.reliability.problem import (
    CORROSION_RATE,
    CORROSION_START,
    ENDURANCE,
    CorrodingBars,
    ReliabilityProblem,
)
from mechanics.reliability.variables import Family, Variable


class _Uncorroded(DetailCase):
    """A detail without corrosion.

    The problem draws corrosion at random, so the ledger must not hold it too.
    """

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


def build(case: DetailCase) -> ReliabilityProblem:
    """Build the problem up to the end of the forecast.

    Raises ValueError if the inputs do not allow it.
    """
    law = corrosion.law(case.detail, case.service)
    life = _Uncorroded(case.bridge_case, case.detail).life if law else case.life
    bars = CorrodingBars(law.diameter, law.rise) if law else None
    return ReliabilityProblem(_loading(life), variables(case), bars)


def variables(case: DetailCase) -> dict[str, Variable]:
    """List the random variables: the defaults, with the engineer's changes."""
    chosen = settings_of(case.detail).variables
    found = {}
    for name, default in defaults(case).items():
        given = chosen.get(name, {})
        changed = replace(default, **given)
        if name in (ENDURANCE, CORROSION_START) and "deviation" in given and "mean" not in given:
            # Their default is a median. Its mean holds the old scatter, and may be thrice that.
            changed = replace(changed, mean=_mean_keeping_median(default, changed))
        found[name] = replace(changed, family=Family(changed.family))
    return found


def _mean_keeping_median(default: Variable, changed: Variable) -> float:
    """Find the mean that keeps the median.

    This is exact for a lognormal, and the other distributions are nearly symmetric.
    """
    median = math.exp(default.log_mean)
    if not changed.is_lognormal:
        return median
    return median * math.sqrt((1 + math.hypot(1, 2 * changed.deviation / median)) / 2)


def undoes_measured_loss(case: DetailCase, problem: ReliabilityProblem) -> bool:
    """Tell whether changed variables give less corrosion than was found on the member.

    It compares the typical life.
    """
    law, age = corrosion.law(case.detail, case.service), case.life.age
    if law is None:
        return False
    _day, found = section_loss.greatest_loss(case.condition.losses, case.service) or (None, 0.0)
    modelled = 1 - float(law.area(np.array(age)))
    start, rate = problem.variables[CORROSION_START], problem.variables[CORROSION_RATE]
    drawn = replace(law, start=float(start.at(np.zeros(1))[0]), rate=rate.mean)
    known = modelled if law.measured else min(found, modelled)
    return 1 - float(drawn.area(np.array(age))) < known - 1e-6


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
