"""The kinds of alert. A new kind needs no migration."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _


class AlertKind(models.TextChoices):
    OVER_LIMIT = "over_limit", _("Stress over its limit")
    CRACK = "crack", _("Crack")
    CLASS_CHANGE = "class_change", _("Change of class")
    LOGGER_FAILING = "logger_failing", _("Failing logger")
    LOGGER_LATE = "logger_late", _("Late logger")
    GAUGE_DEAD = "gauge_dead", _("Dead gauge")
    DAMAGE_RATE = "damage_rate", _("Changed damage rate")
    OVERDUE = "overdue", _("Overdue inspection")
    ACTION_OVERDUE = "action_overdue", _("Overdue action")


MONITORING = (
    AlertKind.OVER_LIMIT,
    AlertKind.LOGGER_FAILING,
    AlertKind.LOGGER_LATE,
    AlertKind.GAUGE_DEAD,
    AlertKind.DAMAGE_RATE,
)
# The field of an e-mail subscription that asks for each kind.
SUBSCRIBED_BY = {
    **dict.fromkeys(MONITORING, "monitoring"),
    AlertKind.CRACK: "cracks",
    AlertKind.CLASS_CHANGE: "class_change",
    AlertKind.OVERDUE: "overdue",
    AlertKind.ACTION_OVERDUE: "overdue",
}


def choices() -> list[tuple[str, Any]]:
    return list(AlertKind.choices)
