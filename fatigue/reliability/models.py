"""The engineer's settings for a detail's reliability, and the latest result."""

import math
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Detail
from core.fields import CompressedJSONField, NoticesField, number, optional_number
from core.freshness import StaleReason, Stamped, fresh, stale_reason
from core.numbers import format_message
from core.scoping import Scoped

# β moves slowly, so unchanged inputs need no daily run.
RENEW_AFTER = timedelta(days=30)
STALE_AFTER = timedelta(days=45)
# Results stop here: see `mechanics.reliability.solve.BETA_LIMIT`.
_HIGHEST_BETA = 8.0


class Name(models.TextChoices):
    MINER = "miner", _("Miner's sum at failure, Δ")
    MODEL = "model", _("Error of the damage model, e")
    ENDURANCE = "endurance", _("Endurance over the mean curve's, R")
    STRESS = "stress", _("True stress over the stress used")
    CORROSION_START = "corrosion_start", _("Age when corrosion starts (years)")
    CORROSION_RATE = "corrosion_rate", _("Initial corrosion rate (µA/cm²)")


class DistributionChoice(models.TextChoices):
    LOGNORMAL = "lognormal", _("Lognormal")
    NORMAL = "normal", _("Normal")
    GUMBEL_MAX = "gumbel_max", _("Gumbel, of largest values")
    GUMBEL_MIN = "gumbel_min", _("Gumbel, of smallest values")
    WEIBULL = "weibull", _("Weibull")


def moment_range(name: str, moment: str) -> tuple[float, float]:
    """Return the plausible range of the "mean" or the "deviation" of a variable."""
    if name == Name.STRESS:
        return (0.2, 5.0) if moment == "mean" else (0.0, 1.0)
    return (0.001 if moment == "mean" else 0.0), 1000.0


def beta_text(beta: float | None) -> str:
    """Give β to two decimals. It is never rounded up, because it is read against a target."""
    if beta is None:
        return "–"
    if abs(beta) >= _HIGHEST_BETA:
        return "> 8" if beta > 0 else "< −8"
    return format_message("%.2f", math.floor(round(100 * beta, 9)) / 100).replace("-", "−")


class ReliabilitySettings(AssessmentInput):
    parents = ("detail",)

    detail = models.OneToOneField(
        Detail, models.CASCADE, related_name="reliability_settings", verbose_name=_("detail")
    )
    target = number(
        _("target β"),
        0.5,
        6,
        default=2.3,
        help_text=_("2.3 if the detail can be inspected, 3.1 if not (ISO 13822, unconfirmed)."),
    )
    scatter = optional_number(
        _("scatter of the curve, σ(log₁₀ N)"),
        0,
        1,
        help_text=_("Empty for the curve's own. The mean curve stays where it is."),
    )
    tolerance = number(_("error allowed on the probability (%)"), 0.2, 20, default=2)
    seed = models.PositiveIntegerField(
        _("seed"), default=1, help_text=_("The same seed gives the same result.")
    )
    # {name: {"family", "mean", "deviation"}}; whatever is left out keeps its default.
    variables = models.JSONField(_("variables"), default=dict, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("reliability settings")
        verbose_name_plural = _("reliability settings")

    def __str__(self) -> str:
        return str(_("Reliability settings"))

    def get_absolute_url(self) -> str:
        return reverse("detail-reliability", args=[self.detail_id])

    def clean(self) -> None:
        faults = [f for name, given in self.variables.items() for f in _faults(name, given)]
        if faults:
            raise ValidationError({"variables": faults})


def _faults(name: str, given: dict[str, Any]) -> list[str]:
    if name not in Name.values:
        names = {"name": name, "known": ", ".join(Name.values)}
        return [_("There is no variable “%(name)s”. Choose from %(known)s.") % names]
    faults = []
    for moment in ("mean", "deviation"):
        low, high = moment_range(name, moment)
        if not low <= given.get(moment, low) <= high:
            words = {"name": name, "moment": moment, "low": low, "high": high}
            faults.append(_("%(name)s: the %(moment)s must be from %(low)g to %(high)g.") % words)
    return faults


class Reliability(Stamped, Scoped):
    """A detail's latest reliability.

    `beta` is None where it could look safe without the data to show it.
    """

    class Status(models.TextChoices):
        COMPLETE = "complete", _("Complete")
        UPPER_BOUND = (
            "upper_bound",
            _("Part of the life has no data, so the true β is lower still."),
        )
        UNCOVERED = (
            "uncovered",
            _("Part of the life has no data. A β without its damage would be too high."),
        )
        NO_DATA = "no_data", _("Nothing gives this detail's stress cycles.")
        CRACKED = "cracked", _("The detail has an open crack, so its S-N curve no longer applies.")
        FAILED = "failed", _("The inputs do not allow a calculation.")

    parents = ("detail",)

    detail = models.OneToOneField(Detail, models.CASCADE, related_name="reliability")
    status = models.CharField(max_length=12, choices=Status)
    as_of = models.DateTimeField()
    revision = models.UUIDField()
    software_version = models.CharField(max_length=20)
    target = models.FloatField()
    beta = models.FloatField(null=True)
    probability = models.FloatField(null=True)
    sampling_error = models.FloatField(null=True, help_text=_("Standard error of P_f, over P_f."))
    target_year = models.IntegerField(null=True)
    horizon_year = models.IntegerField(null=True)
    warnings = NoticesField(default=list)
    # Series, variables and studies: see `fatigue.reliability.analysis`.
    results = CompressedJSONField()

    class Meta:
        verbose_name = _("reliability")

    def __str__(self) -> str:
        return f"β {self.beta_text}"

    @property
    def stale_reason(self) -> StaleReason | None:
        return stale_reason(self, self.detail.bridge.revision, STALE_AFTER)

    @staticmethod
    def not_stale(revision: Any) -> models.Q:
        """Build the filter for results that are up to date.

        `revision` is the bridge's, or an expression that gives it.
        """
        return fresh(revision, STALE_AFTER)

    @property
    def below_target(self) -> bool:
        return self.beta is not None and self.beta <= self.target

    @property
    def beta_text(self) -> str:
        bound = self.status == self.Status.UPPER_BOUND and abs(self.beta or 0) < _HIGHEST_BETA
        return ("≤ " if bound else "") + beta_text(self.beta)
