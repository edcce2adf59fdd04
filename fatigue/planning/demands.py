"""The reasons to inspect a bridge by a certain day."""

from dataclasses import dataclass
from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _


class Reason(models.TextChoices):
    """The reasons for an inspection. Of two that give the same date, the first is shown."""

    CRACK_GROWTH = "crack_growth", _("Crack growth")
    CRACK = "crack", _("Open crack")
    INSPECT_NOW = "inspect_now", _("Inspect now")
    YEARLY = "yearly", _("Yearly, by class")
    THREE_YEARLY = "three_yearly", _("Every 3 years, by class")
    LIFE_ENDS = "life_ends", _("End of the fatigue life")
    RELIABILITY = "reliability", _("Close inspection, by β")
    FLAGGED = "flagged", _("Flagged by a check")
    FIRST = "first", _("First inspection")
    ROUTINE = "routine", _("Routine")
    HELD = "held", _("Held for review")


@dataclass(frozen=True)
class Demand:
    """A request to inspect by `due`.

    `detail_id` is None for the whole bridge, and `reason` is a `Reason`.
    """

    detail_id: int | None
    due: date
    reason: str
    explanation: str

    @property
    def rank(self) -> tuple[date, int]:
        return self.due, Reason.values.index(self.reason)
