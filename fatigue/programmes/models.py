"""The owner's prices, the programmes, and the latest result of each."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Line
from core import digests
from core.fields import CompressedJSONField, between, number
from core.freshness import StaleReason, Stamp, Stamped, version_field
from core.history import Tracked
from core.jobs.renewal import latest_job
from core.models import Job
from core.scoping import Scoped
from fatigue.cracks.models import CrackAnalysis
from fatigue.models import Assessment
from fatigue.reliability.models import Reliability
from fatigue.scenarios.models import Comparison
from fatigue.screening.models import Screening

OPTIMISE = "programmes.optimise"
MOST_YEARS, MOST_MONEY = 30, 1e13
_STALE_AFTER = timedelta(days=30)

PRICES = (
    *("inspection", "close_inspection", "crack_repair", "assessment"),
    *("monitoring", "strengthening", "replacement"),
)
CONSEQUENCES = ("rail_failure", "road_failure", "failure_per_metre")
FACTORS = (
    *("discount_rate", "risk_years", "fracture", "collapse", "redundant_collapse"),
    *("routine_detection", "close_detection", "monitor_detection"),
    *("stress_factor", "unknown_life_used", "assess_benefit"),
)


class WorkKind(models.TextChoices):
    """The values are those of `mechanics.programmes.strategies.Work`."""

    INSPECT = "inspect", _("Inspect")
    MONITOR = "monitor", _("Monitor")
    STRENGTHEN = "strengthen", _("Strengthen")
    REPLACE = "replace", _("Replace the member")
    ASSESS = "assess", _("Model and assess")
    REPAIR_CRACK = "repair_crack", _("Repair a crack")


class ChoiceRule(models.TextChoices):
    FIX = "fix", _("Fixed")
    FORBID = "forbid", _("Forbidden")


class RiskDoubt(models.TextChoices):
    """Why the risk of a bridge is not a firm result."""

    SCREENED = "screened", _("It is not fully assessed, so its risk comes from the screening.")
    UNKNOWN = "unknown", _("It is not fully assessed, so a share of its life is assumed as used.")
    NOT_APPLICABLE = (
        "not_applicable",
        _("The screening does not apply to it, so its risk is unknown and is not in the totals."),
    )
    STALE = "stale", _("Its results are out of date.")
    PROVISIONAL = "provisional", _("Its results rest on assumed values or short recordings.")
    NO_RELIABILITY = (
        "no_reliability",
        _("A detail has no complete reliability, so its risk is estimated from the life used."),
    )
    CRACK = "crack", _("The growth of an open crack is not known, so it is taken as critical.")
    PLANNED = "planned", _("Its results count on a repair that is only planned.")
    FORECAST = "forecast", _("Its traffic or spectra end early, so the last rate is continued.")
    REVIEW = "review", _("Its results became milder, and no engineer has accepted that yet.")


def _money(label: Any, default: float, **options: Any) -> "models.FloatField[float, float]":
    return number(label, 0, MOST_MONEY, default=default, **options)


class PriceList(Tracked):
    """The one table of prices, consequences and assumed factors. Its defaults are examples."""

    currency = models.CharField(
        _("currency"),
        max_length=3,
        default="USD",
        validators=[RegexValidator(r"^[A-Z]{3}\Z", _("Give three capital letters, such as BRL."))],
        help_text=_("Changing it converts no amount."),
    )
    confirmed = models.BooleanField(
        _("these are our own figures"),
        default=False,
        help_text=_("Until this is ticked, every programme says that its prices are examples."),
    )
    inspection = _money(_("required inspection of a bridge"), 2_000)
    close_inspection = _money(_("close inspection of a member"), 6_000)
    crack_repair = _money(_("repair of a crack"), 25_000)
    assessment = _money(_("modelling and assessing a bridge"), 15_000)
    monitoring = _money(
        _("monitoring a member"), 40_000, help_text=_("Until the end of the programme.")
    )
    strengthening = _money(_("strengthening a member"), 120_000)
    replacement = _money(_("replacing a member"), 300_000)
    rail_failure = _money(_("failure of a railway bridge"), 10_000_000)
    road_failure = _money(_("failure of a road bridge"), 5_000_000)
    failure_per_metre = _money(_("added for each metre of its length"), 40_000)

    discount_rate = number(_("real discount rate (% a year)"), 0, 20, default=3)
    risk_years = models.PositiveSmallIntegerField(
        _("years over which risk is counted"),
        default=30,
        validators=between(1, 100),
        help_text=_("At least the programme's own years are counted."),
    )
    fracture = number(_("a crack breaks its member (% a year)"), 0.1, 100, default=10)
    collapse = number(_("a broken member brings the bridge down (%)"), 0.1, 100, default=50)
    redundant_collapse = number(
        _("the same, if the bridge is not fracture-critical (%)"), 0.1, 100, default=5
    )
    routine_detection = number(_("a required inspection finds a crack (%)"), 0, 99, default=20)
    close_detection = number(_("a close inspection finds a crack (%)"), 0, 99, default=80)
    monitor_detection = number(_("a year of monitoring finds a crack (%)"), 0, 99, default=60)
    stress_factor = number(
        _("stress after ÷ stress before strengthening"),
        0.05,
        0.99,
        default=0.7,
        help_text=_("A what-if scenario that only strengthens the member takes its place."),
    )
    unknown_life_used = number(_("life used where nothing is known (%)"), 10, 1000, default=100)
    assess_benefit = number(
        _("risk that assessing a bridge removes (%)"),
        0,
        90,
        default=50,
        help_text=_("After paying for the work that follows from the assessment."),
    )

    class Meta:
        verbose_name = _("prices and consequences")
        verbose_name_plural = _("prices and consequences")

    def __str__(self) -> str:
        return str(_("Prices and consequences"))

    def get_absolute_url(self) -> str:
        return reverse("programme-prices")

    @classmethod
    def current(cls) -> "PriceList":
        """Give the stored table, or else the unsaved examples."""
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @property
    def are_examples(self) -> bool:
        return not self.confirmed

    @property
    def figures(self) -> dict[str, float]:
        return {name: float(getattr(self, name)) for name in (*PRICES, *CONSEQUENCES, *FACTORS)}


def default_first_year() -> int:
    """Begin this year while at least half of it is left, and otherwise next year."""
    today = timezone.localdate()
    return today.year + (today.month > 6)


class Programme(Tracked):
    """A budget for the work on one line, or on all bridges. It is no input to any assessment."""

    parents = ("line",)

    name = models.CharField(_("name"), max_length=200)
    line = models.ForeignKey(
        Line,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="programmes",
        verbose_name=_("line"),
    )
    first_year = models.PositiveSmallIntegerField(_("first year"), default=default_first_year)
    years = models.PositiveSmallIntegerField(
        _("number of years"), default=10, validators=between(1, MOST_YEARS)
    )
    yearly_budget = number(_("yearly budget"), 0, MOST_MONEY)
    # One amount for each year, in place of `yearly_budget`. It may be empty.
    budgets = models.JSONField(_("budget for each year"), default=list, blank=True)
    # [{"rule", "kind", "bridge", "member", "year"}]: see `fatigue.programmes.choices`.
    choices = models.JSONField(_("fixed and forbidden work"), default=list, blank=True)
    adopted = models.DateTimeField(_("adopted"), null=True, editable=False)
    adopted_by = models.CharField(_("adopted by"), max_length=150, blank=True, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("programme")
        verbose_name_plural = _("programmes")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("programme", args=[self.pk])

    def clean(self) -> None:
        if self.adopted:
            raise ValidationError(_("An adopted programme cannot be changed. Make a new one."))
        year = timezone.localdate().year
        if self.first_year not in (year, year + 1):
            text = _("Give %(this)d or %(next)d.") % {"this": year, "next": year + 1}
            raise ValidationError({"first_year": text})
        if self.budgets and len(self.budgets) != self.years:
            text = _("Give one amount for each of the %d years, or none.") % self.years
            raise ValidationError({"budgets": text})
        for choice in self.choices:
            if choice["rule"] == ChoiceRule.FIX and choice["year"] not in self.calendar:
                text = _("Work is fixed in %d, which is outside the programme.") % choice["year"]
                raise ValidationError({"years": text})

    @property
    def calendar(self) -> range:
        return range(self.first_year, self.first_year + self.years)

    @property
    def budget_by_year(self) -> list[float]:
        return [float(amount) for amount in self.budgets or [self.yearly_budget] * self.years]

    @property
    def bridges(self) -> QuerySet[Bridge]:
        rows = Bridge.objects.order_by("pk")
        return rows.filter(line=self.line_id) if self.line_id else rows

    @cached_property
    def job(self) -> Job | None:
        """The last job that was queued to run it."""
        return latest_job(OPTIMISE, line=self.line_id, programme=self.pk)

    @property
    def digest(self) -> str:
        """The hash of what the manager has asked for."""
        return digests.digest(self.line_id, self.first_year, self.budget_by_year, self.choices)

    def inputs_digest(self) -> str:
        """Hash the prices, the bridges and their results. A mere renewal changes nothing."""
        prices, bridges = PriceList.current(), self.bridges
        results: list[QuerySet[Any]] = [
            bridges,
            Screening.objects.filter(bridge__in=bridges),
        ]
        keys = [list(rows.order_by("pk").values_list("pk", "revision")) for rows in results]
        current = Assessment.objects.filter(current_for__in=bridges).order_by("bridge")
        keys.append(list(current.values_list("bridge", "revision", "inspection_class")))
        for model in (Reliability, CrackAnalysis):
            rows = model.objects.filter(detail__member__bridge__in=bridges).order_by("detail")
            keys.append(list(rows.values_list("detail", "revision")))
        tried = strengthenings().filter(bridges__bridge__in=bridges).distinct().order_by("scenario")
        keys.append(list(tried.values_list("scenario", "scenario_digest", "bridges_digest")))
        return digests.digest(prices.currency, prices.confirmed, prices.figures, keys)


def strengthenings() -> QuerySet[Comparison]:
    """Find the results of the what-if scenarios that strengthen members and change nothing else."""
    return Comparison.objects.filter(
        scenario__stress_factor__lt=1,
        scenario__axle_load=None,
        scenario__more_trains=None,
        scenario__speed_limit=None,
        scenario__new_train="",
        scenario__solve_for="",
    )


class ProgrammeResult(Stamped, Scoped):
    """A programme's last finished run."""

    parents = ("programme",)

    programme = models.OneToOneField(Programme, models.CASCADE, related_name="result")
    as_of = models.DateTimeField()
    software_version = version_field()
    programme_digest = models.CharField(max_length=64)
    inputs_digest = models.CharField(max_length=64)
    # The figures and the work, without words. `fatigue.programmes.reading` adds those.
    figures = CompressedJSONField()

    def __str__(self) -> str:
        return str(self.programme)

    @cached_property
    def stale_reason(self) -> StaleReason | None:
        stamp = Stamp(
            (self.programme_digest, self.inputs_digest), self.software_version, self.as_of
        )
        today = (self.programme.digest, self.programme.inputs_digest())
        return stamp.stale_reason(today, _STALE_AFTER)

    @property
    def is_superseded(self) -> bool:
        """Whether the programme itself has been changed since this run."""
        return self.programme_digest != self.programme.digest

    @property
    def stale_because(self) -> str:
        """The reason as a sentence. It is empty while the run is up to date."""
        if self.is_superseded:
            return str(_("The programme has changed since it was run."))
        if self.stale_reason == StaleReason.INPUTS:
            return str(_("The prices, the bridges or their results have changed since it was run."))
        return str(self.stale_reason.label) if self.stale_reason else ""
