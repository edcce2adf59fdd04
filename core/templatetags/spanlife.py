"""Tags and filters that every template has."""

import json
from typing import Any

from django import template
from django.core.serializers.json import DjangoJSONEncoder
from django.urls import reverse
from django.utils.html import format_html

from core import names, numbers, scoping
from core.charts import Figure
from core.jobs import watching

register = template.Library()


def _number(value: Any) -> float | None:
    return None if value is None or value == "" else float(value)


@register.filter
def sig(value: Any, figures: int = 3) -> str:
    return numbers.significant(_number(value), figures)


@register.filter
def level(value: Any) -> str:
    """Format a damage or an index, without rounding it up to its limit."""
    return numbers.level(_number(value))


@register.filter
def percent(fraction: Any) -> str:
    return numbers.percent(_number(fraction))


@register.filter
def local_name(entry: Any) -> str:
    return names.local_name(entry) if entry else ""


@register.filter
def local_note(note: str) -> str:
    return names.local_note(note)


@register.filter
def may_change(user: Any, row: Any) -> bool:
    return scoping.may_change(user, row)


@register.filter
def watches(request: Any, job: Any) -> bool:
    return bool(job) and watching.is_watched(request, job)


@register.simple_tag
def chart(figure: Figure, description: str, size: str = "") -> str:
    """Draw a Plotly chart. `description` is for screen readers, and `size` is "small" or "tall"."""
    return format_html(
        '<div class="chart {}" role="figure" aria-label="{}" data-figure="{}"></div>',
        size,
        description,
        json.dumps(figure, cls=DjangoJSONEncoder, separators=(",", ":"), allow_nan=False),
    )


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, name: str, label: str, *args: Any) -> str:
    """Draw a link of the menu or of a row of tabs.

    It is marked while its page, or one below it, is open.
    """
    url = reverse(name, args=args)
    path = context["request"].path
    # An object's own page is the parent of its tabs, so it is current only on itself.
    is_root = url == "/" or (bool(args) and url.endswith(f"/{args[-1]}/"))
    current = context.get("tab") == name or path == url or (not is_root and path.startswith(url))
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>', url, "page" if current else "false", label
    )


@register.inclusion_tag("core/sort_heading.html", takes_context=True)
def sort_heading(context: template.Context, key: str, label: str, css: str = "") -> dict[str, Any]:
    """Draw a table heading that sorts by the filter's `ordering`."""
    query = context["request"].GET.copy()
    now = query.get("ordering", "")
    query["ordering"] = f"-{key}" if now == key else key
    query.pop("page", None)
    direction = {key: "ascending", f"-{key}": "descending"}.get(now, "none")
    return {"label": label, "css": css, "query": query.urlencode(), "direction": direction}
