"""Add the results of inspections to the record of a detail's assessment."""

from typing import Any

from bridges.inspections.condition import Condition
from core.i18n import gettext as _
from core.notices import NoticeKind, gettext_noop
from core.numbers import percent, significant
from fatigue.assessment.cases import DetailCase
from fatigue.common.contributions import Contribution, Step
from fatigue.inputs import section_loss

_OPEN_CRACK = NoticeKind(
    "inspection.open_crack",
    gettext_noop(
        "A crack is open. The damage and the life left describe uncracked material, and do not "
        "say how long the crack can be left."
    ),
)
_SECTION_LOST = NoticeKind(
    "inspection.section_lost",
    gettext_noop(
        "%(lost)s of the section was found lost on %(day)s, so the stress ranges are multiplied "
        "by %(factor)s. No further loss is forecast from this, and static strength is not "
        "checked."
    ),
    lost=percent,
    factor=significant,
)


def contribution(case: DetailCase) -> Contribution:
    steps, warnings = [], []
    if case.condition.open_cracks:
        warnings.append(_OPEN_CRACK())
    day, share = section_loss.greatest_loss(case.condition.losses, case.service) or (None, 0.0)
    if share:
        facts = {"lost": percent(share), "day": day, "factor": significant(1 / (1 - share))}
        value = _("%(lost)s on %(day)s: stress ranges × %(factor)s") % facts
        steps.append(Step(_("Measured section loss"), value, "1 / (1 − loss)"))
        warnings.append(_SECTION_LOST(lost=share, day=day, factor=1 / (1 - share)))
    return Contribution(_inputs(case.condition), steps, warnings)


def _inputs(condition: Condition) -> dict[str, Any]:
    if not condition.inspections:
        return {}
    last = condition.inspections[-1]
    return {
        "last_inspection": {"date": last.date, "method": last.method},
        "open_cracks": {
            str(state.crack.pk): {
                "name": state.crack.name,
                "length": state.length,
                "found": state.found,
                "last_seen": state.last_seen,
            }
            for state in condition.open_cracks
        },
        "section_loss": {str(day): round(100 * lost, 6) for day, lost in sorted(condition.losses)},
    }
