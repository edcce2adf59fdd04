"""The design rules of an era, and a bridge's screening."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.design_loads import DesignLoad
from bridges.models import Bridge, validate_country
from core import freshness
from core.fields import NoticesField, between, number
from core.history import Tracked
from core.jobs.queueing import enqueue
from core.names import local_name
from core.scoping import Scoped
from fatigue.common.classes import Class
from fatigue.screening import wording
from fatigue.screening.loads import LOADS, Impact
from mechanics import curves

SCREEN = "screening.screen"
EARLIEST_YEAR = 1000
RENEW_AFTER = timedelta(days=30)


def supersedes(
    severity: int | None, details_not_assessed: int | None, floor_not_assessed: bool
) -> bool:
    """Tell whether an assessment takes the screening's place.

    Routine does so only if every detail has a result and the floor system is not left out, because
    what is missing may be the worst.
    """
    if severity == Class.SAFE.severity:
        return not (details_not_assessed or floor_not_assessed)
    return severity is not None and severity > Class.NOT_ASSESSED.severity


def is_superseded(prefix: str) -> Q:
    """Build `supersedes` as a query condition. `prefix` leads to the bridge's assessment."""
    routine = {
        f"{prefix}severity": Class.SAFE.severity,
        f"{prefix}details_not_assessed": 0,
        f"{prefix}floor_not_assessed": False,
    }
    return Q(**{f"{prefix}severity__gt": Class.NOT_ASSESSED.severity}) | Q(**routine)


STALE_AFTER = timedelta(days=60)


def _curves(material: str) -> list[tuple[str, str]]:
    listed = (c for c in curves.catalogue() if c.material == material and c.stress != "shear")
    return [(curve.key, local_name(curve)) for curve in listed]


def steel_curves() -> list[tuple[str, str]]:
    return _curves("steel")


def bar_curves() -> list[tuple[str, str]]:
    return _curves("reinforcement")


class Era(Tracked):
    """How bridges were designed in one country, from one year until the next era.

    A stored era replaces the built-in one with the same country, traffic and first year.
    """

    country = models.CharField(
        _("country"),
        max_length=2,
        blank=True,
        validators=[validate_country],
        help_text=_("Its ISO code of two letters. If blank: every country without eras."),
    )
    carries = models.CharField(_("carries"), max_length=4, choices=Bridge.Carries)
    first_year = models.PositiveSmallIntegerField(
        _("first year"), validators=between(EARLIEST_YEAR, 2200)
    )
    design_load = models.CharField(_("usual design load"), max_length=20, choices=DesignLoad)
    impact = models.CharField(_("impact factor"), max_length=12, choices=Impact)
    allowable_stress = number(_("allowable stress of steel (MPa)"), 40, 500)
    yield_strength = number(_("yield strength of steel (MPa)"), 100, 1000)
    welded = models.BooleanField(_("steel bridges were usually welded"), default=False)
    riveted_curve = models.CharField(
        _("curve of riveted steel"), max_length=60, choices=steel_curves
    )
    welded_curve = models.CharField(_("curve of welded steel"), max_length=60, choices=steel_curves)
    bar_allowable_stress = number(_("allowable stress of bars (MPa)"), 40, 500)
    bar_yield_strength = number(_("yield strength of bars (MPa)"), 100, 1000)
    bar_curve = models.CharField(_("curve of bars"), max_length=60, choices=bar_curves)
    confirmed = models.BooleanField(
        _("confirmed"),
        default=False,
        help_text=_("You have checked these figures against the standards of the time."),
    )
    source = models.CharField(_("source"), max_length=300, blank=True)

    class Meta:
        ordering = ["country", "carries", "first_year"]
        unique_together = [("country", "carries", "first_year")]
        verbose_name = _("design era")
        verbose_name_plural = _("design eras")

    def __str__(self) -> str:
        return (
            f"{self.country or _('Any country')}, {self.get_carries_display()}, {self.first_year}"
        )

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.country = self.country.upper()
        with transaction.atomic():
            super().save(*args, **kwargs)
            _screen_all_again()

    def get_absolute_url(self) -> str:
        return reverse("design-eras")

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            _screen_all_again()
            return super().delete(*args, **kwargs)

    def clean(self) -> None:
        self.country = self.country.upper()
        errors = {}
        if self.carries in LOADS and self.design_load not in ("", *LOADS[self.carries]):
            errors["design_load"] = _("Choose a load for what the bridges carry.")
        for prefix in ("", "bar_"):
            allowable = getattr(self, f"{prefix}allowable_stress")
            strength = getattr(self, f"{prefix}yield_strength")
            if allowable and strength and allowable > strength:
                errors[f"{prefix}allowable_stress"] = _("This is above the yield strength.")
        twins = Era.objects.filter(
            country=self.country, carries=self.carries, first_year=self.first_year
        )
        if twins.exclude(pk=self.pk).exists():
            errors["first_year"] = _("You have already given an era that starts in this year.")
        if errors:
            raise ValidationError(errors)

    @property
    def key(self) -> str:
        return f"{self.country.lower() or 'any'}-{self.carries}-{self.first_year}"


def _screen_all_again() -> None:
    """Screen all bridges again.

    Assessments do not depend on the eras, so the bridges keep their revisions.
    """
    Screening.objects.update(revision=None)
    enqueue(SCREEN)


class Band(models.TextChoices):
    HIGH = "high", _("High priority")
    MEDIUM = "medium", _("Medium priority")
    LOW = "low", _("Lower priority")
    NOT_APPLICABLE = "not_applicable", _("Not applicable")
    INSUFFICIENT_DATA = "insufficient_data", _("Too little data")


class Screening(freshness.Stamped, Scoped):
    """The latest estimate of a bridge from its inventory. It never sets the bridge's class."""

    parents = ("bridge",)

    bridge = models.OneToOneField(
        Bridge, models.CASCADE, primary_key=True, related_name="screening"
    )
    as_of = models.DateTimeField()
    # The bridge's revision that was screened. It is null after a change of the eras.
    revision = models.UUIDField(null=True)
    software_version = freshness.version_field()
    band = models.CharField(max_length=18, choices=Band)
    # The life used. It is null without an estimate.
    low = models.FloatField(null=True)
    estimate = models.FloatField(null=True)
    high = models.FloatField(null=True)
    # True once the bridge has a real assessment, which takes the screening's place.
    superseded = models.BooleanField(default=False)
    # Ranked bridges, in rising order of this number. It is null for all others.
    sort_key = models.BigIntegerField(null=True, db_index=True)
    # Trains or lorries a day on all tracks or lanes, as the estimate took them.
    passages_per_day = models.FloatField(null=True)
    reasons = NoticesField(default=list)
    assumptions = NoticesField(default=list)
    # At most one notice: the fact that would narrow the range most.
    wanted = NoticesField(default=list)
    members = models.JSONField(default=list)

    # Not stored: `ranking.add_ranks` sets it on rows that have been read.
    rank: int | None = None

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_band_display()

    @property
    def life_used(self) -> dict[str, float | None] | None:
        ends = {"low": self.low, "estimate": self.estimate, "high": self.high}
        return None if self.estimate is None else ends

    @property
    def life_range(self) -> str:
        """The range of the life used, in words. It is empty without an estimate."""
        if self.low is None or self.high is None:
            return ""
        return wording.share_range(self.low, self.high)

    @property
    def most_useful_fact(self) -> str:
        return str(self.wanted[0]) if self.wanted else ""

    @property
    def stale_reason(self) -> freshness.StaleReason | None:
        stamp = freshness.Stamp(self.revision, self.software_version, self.as_of)
        return stamp.stale_reason(self.bridge.revision, STALE_AFTER)
