"""The demo. Its results come from the same jobs as users' do."""

from importlib import import_module

from django.db import transaction

from bridges.models import Bridge

# In this order: the later parts add to the bridges of the earlier.
_PARTS = (
    *("network", "km11", "la_scarpe", "warren", "lambari", "weighing", "wim"),
    *("inspections", "cracks", "vibration", "loggers", "scenarios"),
)


def load() -> bool:
    """Add the demo's data and queue its jobs. False, and nothing added, if there are bridges."""
    if Bridge.objects.exists():
        return False
    with transaction.atomic():
        for part in _PARTS:
            import_module(f"{__name__}.{part}").load()
    return True
