"""Repairs: replacement, strengthening and the repair of cracks."""

import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models._details import Detail
from bridges.models._inventory import Member, validate_service_date
from core.fields import number


class Repair(AssessmentInput):
    """Work on a member, done or planned. It takes effect on its date."""

    class Kind(models.TextChoices):
        REPLACEMENT = "replacement", _("Replacement: the damage restarts")
        STRENGTHENING = "strengthening", _("Strengthening: the stress changes")
        CRACK_REPAIR = "crack_repair", _("Crack repair: the damage stays")

    parents = ("member",)

    member = models.ForeignKey(
        Member, models.CASCADE, related_name="repairs", verbose_name=_("member")
    )
    kind = models.CharField(_("kind"), max_length=13, choices=Kind)
    date = models.DateField(_("date"), validators=[validate_service_date])
    planned = models.BooleanField(
        _("only planned"),
        default=False,
        help_text=_("It is ticked for every date in the future. Untick it once the work is done."),
    )
    proposed = models.BooleanField(
        _("leave it out of the forecast"),
        default=False,
        help_text=_("While it is only planned, it then changes no life and no class."),
    )
    detail = models.ForeignKey(
        Detail,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="repairs",
        verbose_name=_("only at the detail"),
        help_text=_("Empty for the whole member."),
    )
    stress_factor = number(
        _("stress after ÷ stress before"),
        0.05,
        5,
        default=1,
        help_text=_(
            "0.8 lowers the stress by a fifth. For a new member, compare with the member "
            "as first built."
        ),
    )
    notes = models.TextField(_("notes"), blank=True)

    class Meta:
        ordering = ["date", "pk"]
        verbose_name = _("repair")
        verbose_name_plural = _("repairs")

    def __str__(self) -> str:
        return f"{self.short_kind}, {self.date}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        # East of Greenwich, today's work may bear tomorrow's date.
        self.planned |= self.date > timezone.now().date() + datetime.timedelta(days=1)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        if self.detail and self.detail.member_id != self.member_id:
            raise ValidationError({"detail": _("This detail is on another member.")})
        if self.date and self.parent and self.date <= self.member.in_service:
            raise ValidationError({"date": _("This must be after the member entered service.")})
        if self.kind == self.Kind.STRENGTHENING and self.stress_factor == 1:
            raise ValidationError({"stress_factor": _("Say how much the stress changes.")})

    def is_unconfirmed(self, today: datetime.date) -> bool:
        """Tell whether it is still a plan, although its date has come."""
        return self.planned and self.date <= today

    @property
    def short_kind(self) -> str:
        return self.get_kind_display().partition(":")[0]

    def applies_to(self, detail: Detail) -> bool:
        return self.member_id == detail.member_id and self.detail_id in (None, detail.pk)
