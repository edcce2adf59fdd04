"""The summary of a line, or of any list of bridges, from their current assessments."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridges.models import Bridge
from core.version import VERSION
from fatigue.common.classes import RESERVED, Class
from fatigue.filters import by_urgency
from fatigue.models import Assessment
from fatigue.presentation import display, verdict
from fatigue.reports import wording
from fatigue.reports.pdf import blocks
from fatigue.reports.pdf.typeset import typeset
from fatigue.screening import ranking
from fatigue.screening import wording as screening_wording

# Typst holds the whole document in memory.
MOST_LISTED = 500


@dataclass
class _SummaryCounts:
    classes: Counter[str] = field(default_factory=Counter)
    cracked: int = 0
    stale: int = 0
    synthetic: int = 0
    overdue: int = 0
    partial: int = 0
    cautioned: int = 0
    rows: list[list[object]] = field(default_factory=list)
    # The listed bridges that have a rank from screening.
    screened: list[Bridge] = field(default_factory=list)

    def add(self, bridge: Bridge) -> None:
        result = getattr(bridge, "assessment", None)
        found = result.inspection_class if result else Class.NOT_ASSESSED.value
        self.classes[found] += 1
        self.cracked += bool(result and result.cracked)
        self.stale += result is None or result.stale
        self.synthetic += bridge.synthetic
        self.overdue += hasattr(bridge, "next_inspection") and bridge.next_inspection.overdue
        self.partial += bool(result and result.details_not_assessed and found != Class.NOT_ASSESSED)
        self.cautioned += bool(verdict.caution_of(bridge))
        if len(self.rows) < MOST_LISTED:
            if hasattr(bridge, "screening") and bridge.screening.sort_key is not None:
                self.screened.append(bridge)
            self.rows.append(
                [
                    f"{bridge.name}\n{bridge.code}",
                    blocks.badge(found, reserved=display.tone(result) == RESERVED),
                    *_figures(bridge, result),
                    _due(bridge),
                    "; ".join(_remarks(bridge, result)),
                ]
            )


def document(bridges: QuerySet[Any], title: str, scope: str) -> bytes:
    """Build the summary. `bridges` come from `with_results`, and `scope` says which they are."""
    now, tally = timezone.now(), _SummaryCounts()
    for bridge in bridges.order_by(*by_urgency()).iterator(500):
        tally.add(bridge)
    return typeset(
        title,
        " · ".join(filter(None, [_("Fatigue summary"), scope])),
        list(_body(tally)),
        marks=[_("Not approved"), *[_("Synthetic data")] * bool(tally.synthetic)],
        footer=f"{wording.moment(now)} · Spanlife {VERSION}",
        made=now,
    )


def _body(tally: _SummaryCounts) -> Iterator[blocks.Block]:
    total = tally.classes.total()
    if not total:
        yield blocks.paragraph(_("There are no bridges in this list."))
        return
    for count, title, tone in (
        (tally.cracked, _("With an open crack:"), "error"),
        (tally.overdue, _("Inspection overdue:"), "error"),
        (tally.stale, _("Results out of date:"), "error"),
        (tally.cautioned, _("Classed Routine, but with a low β:"), "error"),
        (tally.partial, _("With details that are not assessed, and may be worse:"), "warning"),
        (tally.synthetic, _("With synthetic, invented data:"), "warning"),
    ):
        if count:
            text = _("%(count)d of %(total)d bridges.") % {"count": count, "total": total}
            yield blocks.notice(title, text, tone)
    yield blocks.heading(_("Bridges per class"))
    yield blocks.table(
        [(_("Class"), 3), (_("Bridges"), -1), (_("Action"), 8)],
        ([blocks.badge(found), tally.classes[found.value], found.action] for found in Class),
    )
    yield blocks.heading(_("Bridges, the most urgent first"))
    if total > len(tally.rows):
        text = _("These are the first %(listed)d of %(total)d. The other formats have them all.")
        yield blocks.notice(
            _("Not all are listed."), text % {"listed": MOST_LISTED, "total": total}
        )
    columns = [
        *((_("Bridge"), 3.2), (_("Class"), 2.7), (_("Life used"), -1.4)),
        *((_("Life runs out"), -2.2), ("β", -1.1), (_("Inspect by"), 1.5), (_("Remarks"), 2.4)),
    ]
    yield blocks.table(columns, tally.rows)
    yield blocks.paragraph(
        _(
            "Each figure is the worst of the bridge's details. When the whole fatigue life is "
            "used, cracks are to be expected. The life used sets the class, and a life that ends "
            "within 10 years means at least careful inspection. “≥” and “≤” mark a figure that "
            "lacks a detail or part of a life. A summary is not approved: each bridge's own report "
            "has its approval, inputs, warnings and unconfirmed constants."
        )
    )
    yield from _screened(tally.screened)


def _screened(bridges: list[Bridge]) -> Iterator[blocks.Block]:
    if not bridges:
        return
    ranking.add_ranks(bridges)
    yield blocks.heading(_("Screened bridges, by rank"))
    yield blocks.paragraph(screening_wording.caveat())
    columns = [
        *((_("Rank"), -0.9), (_("Bridge"), 3.4), (_("Screening"), 1.6)),
        *((_("Why"), 5), (_("To narrow the range, find"), 2.8)),
    ]
    rows = (
        [
            row.rank or display.NOTHING,
            f"{row.bridge.name}\n{row.bridge.code}",
            "\n".join([row.get_band_display(), *[_("out of date")] * row.stale]),
            row.reasons[0],
            row.most_useful_fact,
        ]
        for row in sorted((each.screening for each in bridges), key=attrgetter("sort_key"))
    )
    yield blocks.table(columns, rows)


def _figures(bridge: Any, result: Assessment | None) -> list[str]:
    if result is None:
        return [display.NOTHING] * 3
    is_assessed = result.inspection_class != Class.NOT_ASSESSED
    beta = display.beta_of(bridge) if is_assessed else display.NOTHING
    return [display.life_used(result), display.life(result, result.horizon_year), beta]


def _due(bridge: Bridge) -> str:
    due = getattr(bridge, "next_inspection", None)
    if due is None:
        return display.NOTHING
    marks = [_("overdue")] * due.overdue + [_("out of date")] * due.stale
    return "\n".join([due.due.isoformat(), *marks])


def _remarks(bridge: Bridge, result: Assessment | None) -> Iterator[str]:
    if result is None or result.stale:
        yield _("out of date")
    if verdict.caution_of(bridge):
        yield _("low β")
    if result and result.assumed:
        yield _("assumed values")
    elif result and result.provisional:
        yield _("provisional")
    if result and result.failed_uploads:
        yield _("failed upload")
    if result and result.floor_not_assessed:
        yield _("floor system not assessed")
    if bridge.synthetic:
        yield _("synthetic")
    if result and result.details_not_assessed:
        counts = {"missing": result.details_not_assessed, "all": result.detail_count}
        yield _("%(missing)d of %(all)d details not assessed") % counts
    if result and result.warning_count:
        yield ngettext("%d warning", "%d warnings", result.warning_count) % result.warning_count
