"""The traffic history of a line or of one bridge, and its periods."""

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge, Line
from core.errors import InputError
from core.fields import number, optional_number
from core.numbers import significant
from mechanics.timeline import DAYS_PER_YEAR, Interval, decimal_year
from mechanics.traffic import Mix, loaded_trains
from traffic import catalogue, dates
from traffic.models.stock import Stock
from traffic.wim.models import WEIGHED

MOST_TRACKS = 12
_MOST_PERIODS = 2000
_MOST_A_DAY = {"rail": 2000, "road": 100_000}
_TRACK_RANGE = [MinValueValidator(1), MaxValueValidator(MOST_TRACKS)]


class TrafficHistory(AssessmentInput):
    """The traffic of a line or a bridge over time.

    A bridge's own history replaces its line's once it has a period.
    """

    class Gaps(models.TextChoices):
        LINEAR = "linear", _("A straight line across the gap")
        PREVIOUS = "previous", _("As just before the gap")
        MEAN = "mean", _("The mean of the stated years")
        BUSIEST = "busiest", _("The busiest stated year")
        NONE = "none", _("Not estimated: no data")

    parents = ("bridge", "line")

    line = models.OneToOneField(
        Line, models.CASCADE, null=True, blank=True, related_name="traffic_history"
    )
    bridge = models.OneToOneField(
        Bridge, models.CASCADE, null=True, blank=True, related_name="traffic_history"
    )
    tracks = models.PositiveSmallIntegerField(
        _("tracks or lanes"), default=1, validators=_TRACK_RANGE
    )
    meeting_percent = number(
        _("trains that meet (%)"),
        0,
        100,
        default=12,
        help_text=_(
            "The share that crosses at the same time as a train on the next track. EN "
            "1993-2 takes 12."
        ),
    )
    gap_rule = models.CharField(
        _("estimate for gaps in the traffic history"),
        max_length=8,
        choices=Gaps,
        default=Gaps.LINEAR,
    )
    fill_to_opening = models.BooleanField(_("also estimate back to the opening"), default=True)
    fill_to_today = models.BooleanField(_("also estimate up to today"), default=True)
    growth = optional_number(
        _("growth (% a year)"),
        -20,
        20,
        help_text=_("If blank, each bridge’s own growth rate is used."),
    )
    growth_law = models.CharField(
        _("growth is"), max_length=8, choices=Bridge.Growth, default=Bridge.Growth.LINEAR
    )
    growth_limit = optional_number(
        _("limit (times today’s traffic)"), 1, 100, help_text=_("The capacity, if it is known.")
    )
    whole_trains = models.BooleanField(
        _("round tonnage down to whole trains a year"),
        default=False,
        help_text=_("As Afonso (2007) does. It leaves out up to one train a year."),
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("traffic history")
        verbose_name_plural = _("traffic histories")
        constraints = [
            models.CheckConstraint(
                condition=Q(line=None, bridge__isnull=False) | Q(bridge=None, line__isnull=False),
                name="traffic_history_has_one_owner",
            )
        ]

    def __str__(self) -> str:
        return str(_("Traffic history"))

    def get_absolute_url(self) -> str:
        return reverse(f"{self.owner_kind}-traffic", args=[self.bridge_id or self.line_id])

    @classmethod
    def of(cls, owner: Line | Bridge) -> "TrafficHistory":
        """Return the owner's own history, unsaved if it has none yet."""
        lookup: dict[str, Any] = {"line" if isinstance(owner, Line) else "bridge": owner}
        return cls.objects.filter(**lookup).first() or cls(**lookup)

    def clean(self) -> None:
        if (self.line_id is None) == (self.bridge_id is None):
            raise ValidationError({"line": _("Give either a line or a bridge.")})
        used = (track for row in self.stated() for track in (row.track, row.return_track) if track)
        if self.tracks and (highest := max(used, default=1)) > self.tracks:
            raise ValidationError({"tracks": _("A period runs on number %d.") % highest})

    def affected_bridges(self) -> QuerySet[Bridge]:
        if self.bridge_id:
            return Bridge.objects.filter(pk=self.bridge_id)
        overriding = Period.objects.filter(traffic_history__bridge__line=self.line_id)
        on_line = Bridge.objects.filter(line=self.line_id)
        return on_line.exclude(pk__in=overriding.values("traffic_history__bridge"))

    @property
    def owner_kind(self) -> str:
        return "bridge" if self.bridge_id else "line"

    @property
    def passages_per_day(self) -> float | None:
        """The daily count that the inventory gives for its bridge. A line has none."""
        return self.bridge.passages_per_day if self.bridge else None

    @property
    def modes(self) -> set[str]:
        """The kinds of traffic that its bridges carry.

        A line without bridges allows rail and road.
        """
        if self.bridge:
            return {self.bridge.carries}
        carried = Bridge.objects.filter(line=self.line_id).order_by().values_list("carries")
        return {mode for (mode,) in carried.distinct()} or set(Bridge.Carries.values)

    def default_makeup(self, unit: str) -> str:
        """Return what runs when a railway's tonnage is given with no train; otherwise nothing."""
        return catalogue.BY_ERA if "tonnes" in unit and "rail" in self.modes else ""

    def stated(self) -> list["Period"]:
        return list(self.periods.all()) if self.pk else []


class Period(AssessmentInput):
    """The amount of one train or mix between two dates. Periods of different trains add up."""

    class Unit(models.TextChoices):
        STANDARD = "standard", _("times the standard’s number")
        TRAINS_PER_DAY = "trains_per_day", _("trains or lorries a day")
        TRAINS_PER_YEAR = "trains_per_year", _("trains or lorries a year")
        TRAINS_IN_ALL = "trains_in_all", _("trains or lorries in all")
        NET_PER_YEAR = "net_tonnes_per_year", _("net tonnes a year")
        NET_IN_ALL = "net_tonnes_in_all", _("net tonnes in all")
        GROSS_PER_YEAR = "gross_tonnes_per_year", _("gross tonnes a year")
        GROSS_IN_ALL = "gross_tonnes_in_all", _("gross tonnes in all")
        CLOSED = "closed", _("closed: no traffic")

    parents = ("traffic_history",)

    traffic_history = models.ForeignKey(TrafficHistory, models.CASCADE, related_name="periods")
    start = models.DateField(_("from"), null=True, blank=True)
    end = models.DateField(_("until"), null=True, blank=True)
    makeup = models.CharField(_("train or mix"), max_length=60, blank=True, db_index=True)
    unit = models.CharField(_("counted in"), max_length=24, choices=Unit, default=Unit.STANDARD)
    amount = optional_number(_("amount"), 0, 1e11, help_text=_("On each track that it runs on."))
    speed = optional_number(
        _("speed (km/h)"), 1, 500, help_text=_("If blank, each train runs at its own speed.")
    )
    track = models.PositiveSmallIntegerField(
        _("track or lane"),
        null=True,
        blank=True,
        validators=_TRACK_RANGE,
        help_text=_("If blank: the same on each."),
    )
    empty_returns = optional_number(
        _("empty returns for each loaded train"),
        0,
        5,
        help_text=_("If blank: 1 with net tonnes, else 0."),
    )
    return_track = models.PositiveSmallIntegerField(
        _("track of the empty returns"),
        null=True,
        blank=True,
        validators=_TRACK_RANGE,
        help_text=_("If blank: the same track."),
    )
    notes = models.CharField(_("source or notes"), max_length=300, blank=True)
    assumed = models.BooleanField(
        _("assumed"),
        default=False,
        help_text=_("No bridge with this traffic can be classed as safe until it is confirmed."),
    )

    class Meta:
        ordering = [models.F("start").asc(nulls_first=True), "pk"]
        verbose_name = _("traffic period")
        verbose_name_plural = _("traffic periods")

    def __str__(self) -> str:
        start = dates.show(self.start, last=False) if self.start else _("Opening")
        if not self.end:
            return _("%s onwards") % start
        end = dates.show(self.end, last=True)
        return end if start == end else _("%(start)s to %(end)s") % {"start": start, "end": end}

    def clean(self) -> None:
        if self.parent:
            others = [row for row in self.traffic_history.stated() if row.pk != self.pk]
            if errors := self.faults(others, Stock()):
                raise ValidationError(errors)

    def affected_bridges(self) -> QuerySet[Bridge]:
        return self.traffic_history.affected_bridges()

    @property
    def interval(self) -> Interval:
        """The start and end in decimal years. The last day is part of the period."""
        start = decimal_year(self.start) if self.start else -math.inf
        return start, decimal_year(self.end + timedelta(days=1)) if self.end else math.inf

    @property
    def closed(self) -> bool:
        return self.unit == self.Unit.CLOSED

    @property
    def returns(self) -> float:
        """The number of empty trains for each loaded one."""
        return float(self._is_net) if self.empty_returns is None else self.empty_returns

    @property
    def needs_payload(self) -> bool:
        return not self.closed and (self._is_net or self.returns > 0)

    @property
    def _is_net(self) -> bool:
        return self.unit.startswith("net_")

    @property
    def measure(self) -> str:
        """What the amount counts: "trains", or "net" or "gross" tonnes."""
        return self.unit.partition("_")[0]

    @property
    def amount_a_year(self) -> float:
        yearly = self.amount or 0.0
        if self.unit.endswith("_per_day"):
            yearly *= DAYS_PER_YEAR
        elif self.unit.endswith("_in_all"):
            start, end = self.interval
            yearly /= end - start
        return yearly

    def loaded_a_year(self, mix: Mix, *, whole: bool = False) -> float:
        """Passages of loaded trains a year, on each of the period's tracks.

        For a mix that changes with time, it is the number in the era in which the period ends.
        """
        if self.unit == self.Unit.STANDARD:
            return (mix.per_year or 0.0) * (1.0 if self.amount is None else self.amount)
        if mix.eras:
            mix, whole = [era for start, era in mix.eras if start < self.interval[1]][-1], False
        yearly = self.amount_a_year
        if "tonnes" not in self.unit:
            return yearly
        return loaded_trains(yearly, mix, net=self._is_net, empty_returns=self.returns, whole=whole)

    def faults(self, others: list["Period"], stock: Stock) -> dict[str, Any]:
        """Return a message for each field that is wrong, alone or beside the history's `others`."""
        if len(others) >= _MOST_PERIODS:
            return {"start": _("A history holds at most %d periods.") % _MOST_PERIODS}
        if errors := self._faults_of_time_and_place():
            return errors
        if self.closed:
            amount = {"amount": _("A closure has no amount.")} if self.amount else {}
            return amount or self._overlap(others)
        if not self.makeup:
            return {"makeup": _("Choose what runs.")}
        history = self.traffic_history
        if self.makeup.startswith(WEIGHED) and self.makeup not in stock.weighed(history.parent):
            return {"makeup": _("This line or bridge has no data set “%s”.") % self.makeup}
        try:
            mix = stock.makeup(self.makeup)
        except InputError as error:
            return {"makeup": str(error)}
        running = next((other for other in others if not other.closed), None)
        if running and stock.makeup(running.makeup).mode != mix.mode:
            return {"makeup": _("One history cannot hold both rail and road traffic.")}
        return self._faults_of_makeup(mix) or self._faults_of_amount(mix) or self._overlap(others)

    def _faults_of_time_and_place(self) -> dict[str, Any]:
        errors: dict[str, Any] = {}
        if self.start and self.end and self.end < self.start:
            errors["end"] = _("This is before the start.")
        if self.unit.endswith("_in_all") and not (self.start and self.end):
            errors["end" if self.start else "start"] = _("A total amount needs both dates.")
        tracks = self.traffic_history.tracks
        for name in ("track", "return_track"):
            if (getattr(self, name) or 1) > tracks:
                errors[name] = _("Tracks or lanes: the history’s settings give only %d.") % tracks
        return errors

    def _faults_of_makeup(self, mix: Mix) -> dict[str, Any]:
        errors: dict[str, Any] = {}
        if self.unit == self.Unit.STANDARD and mix.per_year is None:
            errors["unit"] = _("No standard gives a number for this: count passages or tonnes.")
        if self.needs_payload and not mix.payload:
            errors["unit" if self._is_net else "empty_returns"] = _(
                "Net tonnes and empty returns need a train whose wagons have empty axle loads."
            )
        if mix.needs_speed and not self.speed:
            errors["speed"] = _("This train has no speed of its own, so give one.")
        return errors

    def _faults_of_amount(self, mix: Mix) -> dict[str, Any]:
        if self.amount is None and self.unit != self.Unit.STANDARD:
            return {"amount": _("Give the amount of traffic.")}
        yearly = self.loaded_a_year(mix)
        if yearly > _MOST_A_DAY[mix.mode] * DAYS_PER_YEAR:
            message = _("That makes %s passages a day on one track or lane. Check the unit.")
            return {"amount": message % significant(yearly / DAYS_PER_YEAR)}
        if "tonnes" in self.unit and 0 < yearly < 1:
            return {"amount": _("That is under one train a year. Give tonnes, not millions.")}
        return {}

    def _overlap(self, others: Iterable["Period"]) -> dict[str, Any]:
        for other in others:
            apart = any(
                a.end and b.start and a.end < b.start for a, b in ((self, other), (other, self))
            )
            if not apart and self._conflicts_with(other):
                starts_inside = not other.start or (self.start and self.start >= other.start)
                message = _("This overlaps the period “%s” on the same track or lane.") % other
                return {"start" if starts_inside else "end": message}
        return {}

    def _conflicts_with(self, other: "Period") -> bool:
        """Tell whether two periods state the same traffic twice, or contradict each other."""
        if self.track and other.track and self.track != other.track:
            return False
        both_mixes = all(each.makeup.startswith(("mix:", WEIGHED)) for each in (self, other))
        return self.closed or other.closed or both_mixes or self.makeup == other.makeup
