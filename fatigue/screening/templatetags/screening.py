"""A screening in a page. No band is ever green, since screening cannot show safety."""

from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext as _

from bridges.models import Assumed, Bridge
from core.names import local_name
from fatigue.screening import ranking, wording
from fatigue.screening.members import MemberKind
from fatigue.screening.models import Band, Screening
from mechanics import curves

register = template.Library()
register.simple_tag(wording.caveat, name="screening_caveat")

_TONES: dict[str, str] = {Band.HIGH: "error", Band.MEDIUM: "warning"}


@register.filter
def band_tag(screening: Screening) -> str:
    tone, label = _TONES.get(screening.band, ""), screening.get_band_display()
    tag = format_html('<span class="tag {}">{}</span>', tone, label)
    if reason := screening.stale_reason:
        stale = '{} <span class="tag warning" title="{}">{}</span>'
        return format_html(stale, tag, reason.label, _("Out of date"))
    return tag


@register.filter
def curve_name(key: str) -> str:
    return local_name(curves.get(key))


@register.inclusion_tag("screening/card.html")
def screening_card(bridge: Bridge) -> dict[str, Any]:
    """Show a bridge's screening, beside its assessment if it has one."""
    screening: Screening | None = getattr(bridge, "screening", None)
    if screening is None or (screening.superseded and screening.estimate is None):
        return {}
    ranking.add_ranks([bridge])
    members = [
        each
        | {
            "name": MemberKind(each["kind"]).label,
            "range": wording.share_range(each["life_used"]["low"], each["life_used"]["high"]),
        }
        for each in screening.members
    ]
    return {
        "bridge": bridge,
        "screening": screening,
        "members": members,
        "comparison": _comparison(screening),
    }


def _comparison(screening: Screening) -> str:
    assessment = getattr(screening.bridge, "assessment", None)
    used = assessment.life_used if assessment and screening.superseded else None
    if used is None or screening.low is None or screening.high is None:
        return ""
    if assessment and Assumed.SECTION in assessment.assumed:
        return _("Its sections are still assumed, so it does not yet test the screening.")
    if used > screening.high:
        return _("The assessed life used is above the screening's range.")
    if used < screening.low:
        return _(
            "The assessed life used is below the screening's range. Check that the assessment "
            "covers the members that were screened."
        )
    return _("The assessed life used is within the screening's range.")
