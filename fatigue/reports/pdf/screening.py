"""A bridge's screening in its report."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from fatigue.reports.pdf import blocks
from fatigue.screening import wording
from fatigue.screening.models import Band


def section(screening: dict[str, Any] | None) -> Iterator[blocks.Block]:
    """Lay out the report's field `screening`, if it has an estimate."""
    if not screening or not screening["life_used"]:
        return
    yield blocks.heading(_("Screening from the inventory"))
    if screening["stale"]:
        yield blocks.notice(_("Out of date."), _("The bridge has yet to be screened again."))
    if screening["superseded"]:
        yield blocks.paragraph(_("The assessment has taken the place of this estimate."))
    used = screening["life_used"]
    figures: list[tuple[object, object]] = [
        (_("Screening"), Band(screening["band"]).label),
        (_("Life used, as screened"), wording.share_range(used["low"], used["high"])),
    ]
    if screening["rank"]:
        figures.append((_("Rank in the network"), screening["rank"]))
    yield blocks.figures(figures)
    fact = _("To narrow the range, find: %(fact)s.") % {"fact": screening["most_useful_fact"]}
    yield blocks.bullets([*screening["reasons"], fact, *screening["assumptions"]])
    yield blocks.paragraph(wording.caveat())
