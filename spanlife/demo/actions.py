"""A few invented actions on the invented bridges, assigned to the first administrator."""

from datetime import timedelta

from django.utils import timezone

from bridges.models import Bridge
from core.models import User
from fatigue.actions.adding import add_action
from fatigue.actions.models import ActionKind

# The bridge, the days from today, the kind and the title.
_ACTIONS = (
    ("SERRA-1", 10, ActionKind.OTHER, "Book a track possession for the stringer's repair"),
    ("SERRA-3", 45, ActionKind.OTHER, "Clean and paint the corroded main girder"),
    ("ORE-1", 120, ActionKind.MONITOR, "Put gauges on the main girder"),
)


def load() -> None:
    """Add the actions. Call it once the demo's bridges and the administrator exist."""
    administrator = User.objects.filter(role=User.Role.ADMIN, limited_to_lines=False).first()
    for code, days, kind, title in _ACTIONS:
        add_action(
            Bridge.objects.get(code=code),
            kind,
            timezone.now().date() + timedelta(days=days),
            "Synthetic: an invented action.",
            title=title,
            assignee=administrator,
        )
