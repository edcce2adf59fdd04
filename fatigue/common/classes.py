"""The inspection classes and the sources of damage, with their labels."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import charts


class Class(models.TextChoices):
    """The inspection classes, worst first.

    The values are those of `mechanics.ds805.InspectionClass`.
    """

    INSPECT_YEARLY = "inspect_yearly", _("Inspect yearly")
    INSPECT_3_YEARLY = "inspect_3_yearly", _("Inspect every 3 years")
    CAREFUL_INSPECTION = "careful_inspection", _("Careful inspection")
    NOT_ASSESSED = "not_assessed", _("Not assessed")
    SAFE = "safe", _("Routine")

    @property
    def severity(self) -> int:
        """The urgency of the class: a higher one needs attention sooner.

        Not assessed ranks above safe.
        """
        return list(Class)[::-1].index(self)

    @property
    def action(self) -> str:
        """What the class calls for when it is first found."""
        return str(_ACTIONS[self])

    @property
    def action_once_inspected(self) -> str:
        return str(_LATER_ACTIONS.get(self) or _ACTIONS[self])


_ACTIONS = {
    Class.INSPECT_YEARLY: _("Inspect now, then every year, and plan maintenance."),
    Class.INSPECT_3_YEARLY: _(
        "Inspect now, then every 3 years; watch for cracks and their growth."
    ),
    Class.CAREFUL_INSPECTION: _("Take a closer look at the next inspection."),
    Class.NOT_ASSESSED: _(
        "An engineer must give the details their stress: a recording, a model or a spectrum."
    ),
    Class.SAFE: _("Routine inspection."),
}
_LATER_ACTIONS = {
    Class.INSPECT_YEARLY: _("Inspect every year, and plan maintenance."),
    Class.INSPECT_3_YEARLY: _("Inspect every 3 years; watch for cracks and their growth."),
}

# The colour of a Routine class that stands beside something overdue, due early or not known.
RESERVED = "reserved"

COLOURS = {
    Class.INSPECT_YEARLY: charts.RED,
    Class.INSPECT_3_YEARLY: charts.ORANGE,
    Class.CAREFUL_INSPECTION: charts.YELLOW,
    Class.NOT_ASSESSED: charts.GREY,
    Class.SAFE: charts.GREEN,
}
TONE_COLOURS = {RESERVED: charts.ACCENT, **{found.value: COLOURS[found] for found in Class}}

SOURCE_LABELS = {
    "measured": _("Measured"),
    "given": _("Given"),
    "computed": _("Computed"),
    "extrapolated": _("Extrapolated"),
}
