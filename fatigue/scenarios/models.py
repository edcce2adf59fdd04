"""Scenarios with their results, and the small tables behind the network forecast."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.models import Bridge, Detail, Line, Member, validate_service_date
from core import digests
from core.errors import InputError
from core.fields import CompressedJSONField, NoticesField, optional_number
from core.freshness import StaleReason, Stamp, Stamped
from core.history import Tracked
from core.jobs.renewal import latest_job
from core.models import Job
from core.notices import Notice
from core.scoping import Scoped
from fatigue.common.classes import Class
from traffic.models.stock import WEIGHED, Stock

RUN = "scenarios.compare"
_STALE_AFTER = timedelta(days=30)
# The fields that say what changes, and all that the results depend on.
CHANGES = (
    *("axle_load_now", "axle_load", "keep", "more_trains"),
    *("new_train", "new_trains_per_day", "new_train_speed"),
    *("speed_limit", "stress_factor", "member_name"),
)
DEFINITION = ("start", "solve_for", "lasts_until", *CHANGES)


class Scenario(Tracked):
    """Changes to a line or a bridge from a date on. It is no input to any assessment."""

    class Keep(models.TextChoices):
        TONNAGE = "tonnage", _("The same gross tonnage")
        TRAINS = "trains", _("The same trains")

    class Unknown(models.TextChoices):
        NOTHING = "", _("The effect of the changes")
        AXLE_LOAD = "axle_load", _("The largest axle load")
        TONNAGE = "tonnage", _("The largest tonnage")

    parents = ("bridge", "line")

    name = models.CharField(_("name"), max_length=200)
    line = models.ForeignKey(
        Line,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="scenarios",
        verbose_name=_("line"),
    )
    bridge = models.ForeignKey(
        Bridge,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="scenarios",
        verbose_name=_("bridge"),
    )
    start = models.DateField(
        _("from"),
        default=timezone.localdate,
        validators=[validate_service_date],
        help_text=_("A day that has passed counts as today."),
    )
    solve_for = models.CharField(
        _("what to find"), max_length=9, choices=Unknown, blank=True, default=""
    )
    lasts_until = models.PositiveSmallIntegerField(
        _("with which it lasts to the year"),
        null=True,
        blank=True,
        help_text=_("The damage must stay below 1 until that year begins."),
    )
    axle_load_now = optional_number(_("axle load today (t)"), 2, 60)
    axle_load = optional_number(_("new axle load (t)"), 2, 60)
    keep = models.CharField(_("keeping"), max_length=7, choices=Keep, default=Keep.TONNAGE)
    more_trains = optional_number(
        _("more trains (%)"), -99, 900, help_text=_("Of every kind. Negative for fewer.")
    )
    new_train = models.CharField(_("new train or mix"), max_length=60, blank=True)
    new_trains_per_day = optional_number(
        _("passages a day"), 0.001, 100_000, help_text=_("On each track or lane.")
    )
    new_train_speed = optional_number(
        _("its speed (km/h)"), 1, 500, help_text=_("If blank: the train’s own.")
    )
    speed_limit = optional_number(_("speed limit (km/h)"), 1, 500)
    stress_factor = optional_number(
        _("stress after ÷ stress before"),
        0.05,
        1,
        help_text=_("0.8 lowers the stress by a fifth."),
    )
    member_name = models.CharField(
        _("only in members named"), max_length=200, blank=True, help_text=_("If blank: in all.")
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("scenario")
        verbose_name_plural = _("scenarios")
        constraints = [
            models.CheckConstraint(
                condition=Q(line=None, bridge__isnull=False) | Q(bridge=None, line__isnull=False),
                name="scenario_has_one_owner",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.pk])

    def clean(self) -> None:
        if (self.line_id is None) == (self.bridge_id is None):
            raise ValidationError({"line": _("Give either a line or a bridge.")})
        if faults := self._goal_faults() | self._axle_faults() | self._other_faults():
            raise ValidationError(faults)
        heavier = self.axle_load != self.axle_load_now
        stronger = self.stress_factor not in (None, 1)
        others = (self.more_trains, self.new_train, self.speed_limit, self.solve_for)
        if not any((heavier, stronger, *others)):
            raise ValidationError(_("The scenario changes nothing. Give at least one change."))

    def _goal_faults(self) -> dict[str, Any]:
        if not self.solve_for:
            return {"lasts_until": _("Say what to find, too.")} if self.lasts_until else {}
        today = timezone.localdate()
        first = max(self.start or today, today).year + 1
        last = today.year + settings.SPANLIFE_HORIZON_YEARS
        if not first <= (self.lasts_until or 0) <= last:
            text = _("Give a year from %(first)d to %(last)d.")
            return {"lasts_until": text % {"first": first, "last": last}}
        sought = "axle_load" if self.solve_for == self.Unknown.AXLE_LOAD else "more_trains"
        if getattr(self, sought) is not None:
            return {sought: _("Leave this blank: it is what will be found.")}
        return {}

    def _axle_faults(self) -> dict[str, Any]:
        changes = self.axle_load is not None or self.solve_for == self.Unknown.AXLE_LOAD
        if changes and self.axle_load_now is None:
            return {"axle_load_now": _("Give today’s axle load, too.")}
        if self.axle_load_now is not None and not changes:
            return {"axle_load": _("Give the new axle load, or leave both blank.")}
        return {}

    def _other_faults(self) -> dict[str, Any]:
        faults: dict[str, Any] = {}
        if self.new_train:
            if self.new_trains_per_day is None:
                faults["new_trains_per_day"] = _("Say how often the new train runs.")
            if fault := _train_fault(self.new_train):
                faults["new_train"] = fault
            elif not self.new_train_speed and Stock().makeup(self.new_train).needs_speed:
                faults["new_train_speed"] = _("This train has no speed of its own, so give one.")
        elif self.new_trains_per_day or self.new_train_speed:
            faults["new_train"] = _("Choose the new train.")
        if self.member_name:
            members = Member.objects.filter(bridge__in=self.bridges).values_list("name", flat=True)
            if self.member_name.casefold() not in {name.casefold() for name in members}:
                faults["member_name"] = _("No member here has this name.")
            if self.stress_factor is None:
                faults["stress_factor"] = _("Say how much the stress changes.")
        return faults

    @property
    def bridges(self) -> QuerySet[Bridge]:
        if self.bridge_id:
            return Bridge.objects.filter(pk=self.bridge_id)
        return Bridge.objects.filter(line=self.line_id).order_by("pk")

    @cached_property
    def job(self) -> Job | None:
        """The last job that was queued to run it."""
        return latest_job(RUN, bridge=self.bridge_id, line=self.line_id, scenario=self.pk)

    @property
    def digest(self) -> str:
        """The hash of the inputs.

        It also follows a new train of the user's own, which no bridge's revision does.
        """
        values: list[Any] = [getattr(self, name) for name in DEFINITION]
        try:
            shares = Stock().makeup(self.new_train).shares if self.new_train else ()
        except InputError:
            shares = ()
        values += [(train.axles.key, train.speed, share) for train, share in shares]
        return digests.digest([float(v) if isinstance(v, int) else v for v in values])


def _train_fault(key: str) -> str:
    if key.startswith(WEIGHED):  # They belong to a line, which may be another user's.
        return str(_("Weighed vehicles cannot be a new train. Choose a train or a mix."))
    try:
        Stock().makeup(key)
    except InputError as error:
        return str(error)
    return ""


def revisions_digest(revisions: Any) -> str:
    """Hash pairs of a bridge's id and its revision."""
    return digests.digest(sorted(revisions))


class Comparison(Stamped, Scoped):
    """A scenario's last finished run."""

    parents = ("scenario",)

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="comparison")
    as_of = models.DateTimeField()
    software_version = models.CharField(max_length=20)
    horizon_year = models.PositiveSmallIntegerField()
    scenario_digest = models.CharField(max_length=64)
    bridges_digest = models.CharField(max_length=64)
    # The changes as they were run, in words.
    changes = models.JSONField(default=list)
    # The fields of `largest_load.Answer`, where a limit was sought.
    answer = models.JSONField(null=True)

    def __str__(self) -> str:
        return str(self.scenario)

    @cached_property
    def stale_reason(self) -> StaleReason | None:
        bridges = revisions_digest(self.scenario.bridges.values_list("pk", "revision"))
        stored = (self.scenario_digest, self.bridges_digest)
        stamp = Stamp(stored, self.software_version, self.as_of)
        return stamp.stale_reason((self.scenario.digest, bridges), _STALE_AFTER)

    @cached_property
    def stale_because(self) -> str:
        """The reason as a sentence. It is empty while the run is up to date."""
        match self.stale_reason:
            case None:
                return ""
            case StaleReason.VERSION:
                return str(_("Spanlife has been upgraded since it was run."))
            case StaleReason.AGE:
                return str(_("It was run more than 30 days ago."))
        if self.scenario_digest != self.scenario.digest:
            return str(_("The scenario has changed since it was run."))
        return str(_("The bridges or their traffic have changed since it was run."))


class ScenarioEffect(models.TextChoices):
    """The effect of a scenario. A bridge takes the first of these that any of its details has."""

    SUFFERS = "suffers", _("Suffers")
    NOT_JUDGED = "not_judged", _("Cannot be judged")
    LASTS = "lasts", _("More damage, but lasts")
    GAINS = "gains", _("Gains")
    UNAFFECTED = "unaffected", _("Unaffected")


class Reach(models.TextChoices):
    """Whether a bridge lasts to the target year."""

    NEVER = "never", _("Cannot make it")
    GOVERNS = "governs", _("Governs")
    LIMITED = "limited", _("Has its own limit")
    UNKNOWN = "unknown", _("Cannot be judged")
    BEYOND = "beyond", _("Lasts at the most that was tried")


class BridgeEffect(Scoped):
    """One bridge under a scenario, beside today's forecast. Years are decimal."""

    parents = ("bridge",)

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="bridges")
    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="+")
    position = models.PositiveIntegerField()
    effect = models.CharField(max_length=10, choices=ScenarioEffect)
    inspection_class = models.CharField(max_length=18, choices=Class)
    life_ends_today = models.FloatField(null=True)
    life_ends = models.FloatField(null=True)
    # Up to here the loading is known. A null year means "not before this".
    known_until = models.FloatField(null=True)
    years_lost = models.FloatField(null=True)
    damage_ratio = models.FloatField(null=True)
    class_years_today = models.JSONField(default=dict)
    class_years = models.JSONField(default=dict)
    governing_detail = models.CharField(max_length=402, blank=True)
    detail_count = models.PositiveIntegerField()
    details_not_judged = models.PositiveIntegerField()
    warnings = NoticesField(default=list)
    # These say how the changes met the bridge's traffic. They do not keep it from being judged.
    traffic_warnings = NoticesField(default=list)
    reach = models.CharField(max_length=8, choices=Reach, blank=True)
    limit = models.FloatField(null=True)
    details = CompressedJSONField()
    curves = CompressedJSONField()

    class Meta:
        ordering = ["position"]
        unique_together = [("comparison", "bridge")]

    def __str__(self) -> str:
        return str(self.bridge)

    @property
    def all_warnings(self) -> list[Notice]:
        return [*self.warnings, *self.traffic_warnings]


class Outlook(Scoped):
    """A bridge's state today and on each New Year ahead, as one character each. See `outlooks`."""

    parents = ("bridge",)

    bridge = models.OneToOneField(Bridge, models.CASCADE, related_name="outlook")
    first_year = models.PositiveSmallIntegerField()
    states = models.CharField(max_length=60)

    def __str__(self) -> str:
        return str(self.bridge)


class Candidate(Scoped):
    """A detail that is worth monitoring: it is near a limit, and its damage is not measured."""

    class Limit(models.TextChoices):
        CAREFUL_INSPECTION = "careful_inspection", _("life ends in 10 years")
        INSPECT_3_YEARLY = "inspect_3_yearly", _("1.1 times the life")
        INSPECT_YEARLY = "inspect_yearly", _("1.2 times the life")
        DAMAGE = "damage", _("life used up")

    parents = ("bridge",)

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="+")
    detail = models.OneToOneField(Detail, models.CASCADE, related_name="+")
    inspection_class = models.CharField(max_length=18, choices=Class)
    # Null in rows from release 1.0.0, until the bridge is assessed again.
    life_used = models.FloatField(null=True)
    ds805_index = models.FloatField()
    damage = models.FloatField()
    history_complete = models.BooleanField(default=True)
    short_life = models.BooleanField(default=False)
    limit = models.CharField(max_length=18, choices=Limit)
    # The share by which the stress would have to differ to put the detail at that limit today.
    stress_margin = models.FloatField()
    distance = models.FloatField(db_index=True)

    class Meta:
        ordering = ["distance", "pk"]

    def __str__(self) -> str:
        return str(self.detail)
