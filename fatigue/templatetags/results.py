"""Template tags that draw results.

A list draws them fifty times, for which included templates are too slow.
"""

from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fatigue.common import assumed
from fatigue.common.classes import Class
from fatigue.planning import attention
from fatigue.planning.demands import Reason
from fatigue.planning.models import NextInspection
from fatigue.presentation import display, verdict

register = template.Library()
register.filter("at_least", display.at_least)
register.filter("life_used", display.life_used)
register.filter("per_cent", display.per_cent)
register.filter("time_left", display.time_left)
register.filter("tone", display.tone)
register.filter("beta", display.beta_of)
register.filter("describe_change", attention.describe_change)


def _tag(text: str, tone: str = "", title: str = "") -> str:
    return format_html(' <span class="tag {}" title="{}">{}</span>', tone, title, text)


def _bad(text: str) -> str:
    return format_html('<span class="bad">{}</span>', text)


@register.filter
def badge(result: Any) -> str:
    """Draw the class as a badge. Without a result, it reads "not assessed"."""
    found = Class(result.inspection_class) if result else Class.NOT_ASSESSED
    shown = format_html('<span class="badge {}">{}</span>', display.tone(result), found.label)
    if keys := getattr(result, "assumed", ()):
        return shown + _tag(_("Assumed values"), "warning", assumed.in_words(keys))
    if getattr(result, "provisional", False):
        reason = _("The recordings are too short, or some values are assumed.")
        return shown + _tag(_("Provisional"), "warning", reason)
    if found == Class.SAFE and isinstance(result, display.Result) and display.life_is_short(result):
        return shown + _tag(_("Short life"), "error", verdict.caution(result, None))
    return shown


@register.filter
def current_badge(result: Any) -> str:
    if getattr(result, "stale", False):
        return badge(result) + _tag(_("Out of date"), "warning")
    return badge(result)


@register.filter
def used_meter(result: display.Result | None) -> str:
    """Draw the life used, as text and as a bar."""
    if not result or (text := display.life_used(result)) == display.NOTHING:
        return display.NOTHING
    meter = '{}<meter class="used" value="{}" aria-hidden="true"></meter>'
    return format_html(meter, text, f"{display.share_used(result):f}")


@register.filter
def life(result: display.Result, horizon_year: int) -> str:
    text = display.life(result, horizon_year)
    is_bad = result.cracked or display.life_is_short(result)
    return _bad(text) if is_bad and text != display.NOTHING else text


@register.filter
def beta_outlook(bridge: Any) -> str:
    if bridge.beta_stale:
        return _("Out of date")
    if not bridge.beta_year or display.beta_of(bridge) == display.NOTHING:
        return ""
    if display.beta_is_low(bridge.beta_year):
        return _bad(_("Too low since %(year)s") % {"year": bridge.beta_year})
    return _("Enough until %(year)s") % {"year": bridge.beta_year}


@register.filter
def marks(bridge: Any) -> str:
    """Draw the marks beside the class in a list, for a bridge from `with_results`."""
    result = getattr(bridge, "assessment", None)
    if result is None:
        return ""
    tags = [_tag(_("Open crack"), "error")] if result.cracked else []
    if result.failed_uploads:
        tags.append(_tag(_("Failed upload"), "warning", str(result.upload_warning)))
    if result.floor_not_assessed:
        tags.append(_tag(_("Floor system not assessed"), "warning"))
    if result.counts_on_planned_repair and result.inspection_class == Class.SAFE:
        tags.append(_tag(_("Counts on a planned repair"), "warning"))
    if getattr(bridge, "has_monitoring_alert", False):
        tags.append(_tag(_("Monitoring alert"), "warning"))
    if change := attention.class_change(result):
        names = {"worsened": _("Worse"), "newly_assessed": _("New"), "assessment_lost": _("Lost")}
        tags.append(_tag(names[change], title=attention.describe_change(result)))
    due = getattr(bridge, "next_inspection", None)
    if result.inspection_class == Class.SAFE and due and due.reason not in display.ROUTINE_REASONS:
        tags.append(_tag(_("Inspect sooner"), "warning", due.explanation))
    elif not display.life_is_short(result) and (caution := verdict.caution_of(bridge)):
        tags.append(_tag(_("Low reliability"), "warning", caution))
    notes = []
    if result.details_not_assessed and result.inspection_class != Class.NOT_ASSESSED:
        counts = {"missing": result.details_not_assessed, "all": result.detail_count}
        notes.append(_("%(missing)d of %(all)d details not assessed") % counts)
    if count := result.warning_count:
        notes.append(ngettext("%d warning", "%d warnings", count) % count)
    below = format_html_join("", '<div class="muted small">{}</div>', zip(notes))
    return format_html_join("", "{}", zip([*tags, below]))


@register.filter
def due_date(row: NextInspection | None) -> str:
    if not row:
        return display.NOTHING
    is_stale = row.stale
    return format_html(
        '<span class="{}">{}</span>{}{}',
        "nowrap muted" if is_stale else "nowrap",
        row.due.isoformat(),
        _tag(_("Overdue"), "error") if row.overdue else "",
        _tag(_("Out of date"), "warning") if is_stale else "",
    )


@register.filter
def due_reason(row: NextInspection | None) -> str:
    if not row:
        return ""
    if row.reason == Reason.ROUTINE:  # "Routine" alone would read as the class
        return _("Regular interval")
    if row.last_inspected:
        return str(Reason(row.reason).label)
    if row.reason == Reason.FIRST:
        return _("Never inspected")
    never = _("never inspected")
    return f"{Reason(row.reason).label} · {never}"


@register.filter
def select(field: Any) -> str:
    """Draw a filter's choices, of which there may be hundreds."""
    chosen = field.value() or ""
    options = (
        (str(value), " selected" if str(value) == chosen else "", label)
        for value, label in field.field.choices
    )
    return format_html(
        '<select name="{}" aria-label="{}">{}</select>',
        field.html_name,
        field.label,
        format_html_join("", '<option value="{}"{}>{}</option>', options),
    )
