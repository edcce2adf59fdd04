from typing import Any

from django import template
from django.utils.choices import flatten_choices

from bridges.models import Bridge, Detail
from core.i18n import decimal_mark
from monitoring.models import TrafficStatement
from monitoring.signals import time_wording
from monitoring.spectra import statements
from monitoring.upload.forms import ReadingForm

register = template.Library()


@register.filter
def duration(seconds: float) -> str:
    return time_wording.duration(seconds)


@register.filter
def in_words(options: dict[str, Any]) -> str:
    """Describe reading options with the labels of their form."""
    said = []
    for name, value in options.items():
        field = ReadingForm.base_fields[name]
        choices: Any = flatten_choices(getattr(field, "choices", ()))
        labels = [label for key, label in choices if key == value]
        said.append(f"{field.label}: {labels[0] if labels else value}")
    return " · ".join(said)


@register.filter
def exact(count: float | None) -> str:
    """Format a count in full, as 22 313.5, because engineers check it against other programs."""
    if count is None:
        return "–"
    return f"{count:,.1f}".removesuffix(".0").replace(",", "\u202f").replace(".", decimal_mark())


@register.filter
def plural_count(count: float) -> int:
    """Give the whole number by which gettext chooses a plural. A fraction takes the plural."""
    return int(count) if count == int(count) else 2


@register.simple_tag
def traffic_statements(bridge: Bridge) -> list[tuple[TrafficStatement, list[Detail]]]:
    """Return a bridge's statements, each with the details that it still applies to."""
    return [(each, statements.applies_to(each)) for each in bridge.traffic_statements.all()]
