"""Update a detail's β with the inspections that found no crack."""

import math
from collections.abc import Callable
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from bridges.inspections.models import Inspection
from core.errors import InputError
from core.notices import Notice
from core.numbers import format_message
from fatigue.assessment.cases import DetailCase
from fatigue.cracks.close_inspections import is_close
from fatigue.cracks.fracture import day_of, day_text
from fatigue.cracks.models import CrackModel, Shape, UpdateStatus
from fatigue.cracks.notices import MODEL_ASSUMED, SAMPLING_ERROR, VISUAL_WITHOUT_FINDING
from fatigue.reliability import problems
from fatigue.reliability.models import beta_text
from mechanics.cracks import detection
from mechanics.cracks.hidden import HiddenCrack
from mechanics.cracks.updating import ClearInspection, Update, update
from mechanics.reliability.solve import solve
from mechanics.timeline import decimal_year

# Assumed, on the side of little credit: a thin plate, in which a crack starts late.
_THICKNESS, _INITIATION = 10.0, 0.8
# A general inspection earns no credit, yet β and its date must still be given.
_BLIND = detection.Detection(math.inf, 1.0)
_FIGURES = ("beta_before", "beta_after", "target", "due", "sampling_error", "samples", "seed")


class Evidence:
    """The update of β by inspections.

    `summary` is None if no inspection has found the member in place free of cracks.
    """

    def __init__(self, case: DetailCase, progress: Callable[[float], None]) -> None:
        self._case = case
        self._described = hasattr(case.detail, "crack_model")
        assumed = CrackModel(shape=Shape.SURFACE, thickness=_THICKNESS)
        self._model = getattr(case.detail, "crack_model", assumed)
        self._born = float(case.service.born(case.now))
        self.warnings: list[Notice] = []
        self.curves: dict[str, Any] = {}
        self.summary: dict[str, Any] | None = None
        # A method used twice on one day is one look.
        self._clear: dict[tuple[date, str], detection.Detection | None] = {}
        for each in case.condition.without_crack:
            if decimal_year(each.date) > self._born:
                look = each.date, each.method
                if is_close(each, case.detail.pk):
                    self._clear[look] = detection.curve(each.method, self._model.access)
                else:
                    self._clear.setdefault(look, _BLIND)
        if not self._clear:
            return
        try:
            self.summary = self._updated(progress)
        except ValueError as error:
            self.summary = {
                **dict.fromkeys(_FIGURES),
                "status": UpdateStatus.WITHHELD.value,
                "sentence": _("β is not updated. %s") % error,
                "in_plan": False,
                "inspections": [],
            }

    def _updated(self, progress: Callable[[float], None]) -> dict[str, Any]:
        self._check()
        case, settings = self._case, problems.settings_of(self._case.detail)
        problem, tolerance = problems.build(case), settings.tolerance / 100
        options: dict[str, Any] = {
            "seed": settings.seed,
            "tolerance": tolerance,
            "progress": progress,
        }
        looks = [
            ClearInspection(decimal_year(day), pod)
            for (day, _method), pod in self._clear.items()
            if pod
        ]
        found = update(problem, solve(problem, **options), self._hidden(), looks, **options)
        if _BLIND in self._clear.values():
            self.warnings.append(VISUAL_WITHOUT_FINDING())
        if found.worst_error > 1.5 * tolerance:
            self.warnings.append(SAMPLING_ERROR(error=found.worst_error))
        years, betas = found.as_known()
        self.curves = {
            "before": {"years": found.years, "betas": found.beta[0]},
            "after": {"years": years, "betas": betas},
        }
        return {
            **self._verdict(found, settings.target),
            "beta_before": found.beta_at(case.now, 0),
            "beta_after": found.beta_at(case.now),
            "target": settings.target,
            "sampling_error": found.worst_error,
            "samples": found.samples,
            "seed": settings.seed,
            "in_plan": self._described or found.beta_at(case.now, 0) <= settings.target,
            "has_crack_model": self._described,
            "inspections": self._rows(found),
        }

    def _check(self) -> None:
        case = self._case
        if case.detail.sn_curve.material != "steel":
            raise InputError(_("The curves of detection do not apply to reinforcement."))
        cracks = case.condition.cracks
        if any(each.is_open or decimal_year(each.last_seen) >= self._born for each in cracks):
            raise InputError(
                _("This member has cracked here, so clear inspections earn no credit.")
            )
        if not any(self._clear.values()):
            names = sorted({str(Inspection.Method(method).label) for _day, method in self._clear})
            raise InputError(_("There is no curve of detection for: %s.") % ", ".join(names))
        if not case.life.ledger.has_data or case.life.uncovered_years > 0:
            raise InputError(_("The stress cycles are not known for the whole life."))

    def _hidden(self) -> HiddenCrack:
        model = self._model
        if not self._described:
            self.warnings.append(MODEL_ASSUMED(thickness=_THICKNESS, share=_INITIATION))
        usual = 0.0 if model.shape == Shape.WELD_TOE else _INITIATION
        return HiddenCrack(model.surface, usual if model.initiation is None else model.initiation)

    def _verdict(self, found: Update, target: float) -> dict[str, Any]:
        now, reached = self._case.now, found.year_reaching(target)
        due = None if reached is None else day_of(reached)
        words = {
            "before": beta_text(found.beta_at(now, 0)),
            "after": beta_text(found.beta_at(now)),
            "target": target,
            "due": reached and day_text(reached),
            "end": day_text(found.years[-1]),
        }
        status = UpdateStatus.UPDATED
        if reached is None:
            text = _("It stays above its target of %(target)g until the forecast ends on %(end)s.")
        elif reached == found.times[-1]:
            status = UpdateStatus.BELOW_TARGET
            text = _(
                "Even the last inspection left it below its target of %(target)g. Inspect by a "
                "more sensitive method, or strengthen the member."
            )
        elif reached <= now:
            text = _("It fell to its target of %(target)g on %(due)s. Inspect now.")
        else:
            text = _("Inspect by %(due)s to keep it above its target of %(target)g.")
        opening = _("β is %(after)s today with the clear inspections, and %(before)s without.")
        return {
            "status": status.value,
            "due": due and due.isoformat(),
            "sentence": f"{opening % words} {format_message(text, words)}",
        }

    def _rows(self, found: Update) -> list[dict[str, Any]]:
        rows, counted = [], 0
        for (day, method), curve in self._clear.items():
            year, before = decimal_year(day), counted
            counted += curve is not None
            rows.append(
                {
                    "date": day.isoformat(),
                    "method": method,
                    "counted": curve not in (None, _BLIND),
                    "beta_before": found.beta_at(year, before),
                    "beta_after": found.beta_at(year, counted),
                }
            )
        return rows
