"""Gather what documents show of one assessment: its stored results and its state today."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework.utils.encoders import JSONEncoder

from bridges.models import Bridge
from core import notices
from core.errors import InputError
from core.freshness import StaleReason
from core.i18n import installation_language
from core.notices import Notice
from core.scoping import require_change
from fatigue.models import STALE_AFTER, Approval, Assessment, DetailAssessment
from fatigue.presentation import display, report_data
from fatigue.presentation.analyses import ANALYSES
from fatigue.reliability import summary as reliability
from fatigue.reports.independent_approval import why_not_approver
from fatigue.reports.models import Annex
from fatigue.screening.serializers import worded_again

SIGNED = ("name", "time", "comment")
# The fields of today's report that follow an assessment, and are not stored in it.
_ANNEXED = (
    *("beta", "beta_target_year", "beta_partial", "beta_stale"),
    *("next_inspection", "action", "caution", "screening"),
)


def assessments() -> QuerySet[Assessment]:
    rows = Assessment.objects.select_related("bridge__assessment", "current_for", "approval")
    return rows.defer("bridge__assessment__inputs")


@dataclass(frozen=True)
class AssessmentRecord:
    assessment: Assessment

    @cached_property
    def details(self) -> list[DetailAssessment]:
        return list(self.assessment.details.all())

    @property
    def bridge(self) -> dict[str, Any]:
        """The bridge as it was then."""
        return self.assessment.inputs["bridge"]

    @property
    def approval(self) -> Approval | None:
        return getattr(self.assessment, "approval", None)

    @property
    def synthetic(self) -> bool:
        """Whether the bridge is synthetic, also if it was marked so only after the assessment."""
        return self.bridge.get("synthetic", False) or self.assessment.bridge.synthetic

    @property
    def is_current(self) -> bool:
        return self.assessment.current_for_id is not None

    @property
    def why_stale(self) -> str:
        """Why the assessment is out of date. The text is empty if it is up to date."""
        assessment = self.assessment
        reason = assessment.stale_reason
        if reason == StaleReason.INPUTS:
            return _("The bridge's data have changed since this assessment was made.")
        if reason == StaleReason.VERSION:
            return _("Another version of Spanlife made this assessment.")
        if reason == StaleReason.AGE:
            return _("This assessment is more than %d days old.") % STALE_AFTER.days
        if self._newest and self._newest.inspection_class != assessment.inspection_class:
            return _("The bridge's class has changed since this assessment was made.")
        return ""

    @cached_property
    def _newest(self) -> Assessment | None:
        return getattr(self.assessment.bridge, "assessment", None)

    @cached_property
    def annex(self) -> dict[str, Any]:
        """β, crack growth and the next inspection.

        They are those of the approval if there is one, or else today's or none.
        """
        if self.approval:
            return self.approval.annex.figures if hasattr(self.approval, "annex") else {}
        if self.why_stale:
            return {}
        bridge = self.assessment.bridge
        today = report_data.current([bridge], years=False)[0]
        figures = {name: today[name] for name in _ANNEXED}
        for analysis in ANALYSES:
            figures[analysis.key] = {each["id"]: each[analysis.key] for each in today["details"]}
        figures["beta_warnings"] = {
            pk: row.warnings for pk, row in reliability.by_detail(bridge).items() if not row.stale
        }
        return json.loads(json.dumps(notices.stored(figures), cls=JSONEncoder))

    def annexed(self, name: str, detail_id: int) -> Any:
        """Return a detail's "reliability", "beta_warnings" or "cracks", or None."""
        found = self.annex.get(name, {}).get(str(detail_id))
        if name == "cracks" and found:
            # The warnings are worded again for the reader. Release 1.0.0 kept only their texts.
            return found | notices.for_api(found.get("notices", found["warnings"]))
        return found

    def fresh(self, name: str, detail: DetailAssessment) -> dict[str, Any]:
        """Return a detail's "reliability" or "cracks".

        The result is empty unless they were up to date.
        """
        found = self.annexed(name, detail.detail_id)
        return found if found and not found["stale"] else {}

    @property
    def annex_pending(self) -> bool:
        """Whether a job has yet to bring β, a crack's growth or the due date up to date."""
        parts = [self.annex.get("next_inspection")]
        for analysis in ANALYSES:
            results = self.annex.get(analysis.key, {}).values()
            parts += results if analysis.for_every_detail else filter(None, results)
        return any(part is None or part["stale"] for part in parts)

    def is_reserved(self, detail: DetailAssessment | None = None) -> bool:
        """Tell whether something forbids showing the bridge, or one detail, in green."""
        plan = self.annex.get("next_inspection")
        due = display.Due(plan["overdue"], plan["reason"], plan["detail"]) if plan else None
        if detail:
            beta_year = self.fresh("reliability", detail).get("target_year")
        else:
            beta_year = self.annex.get("beta_target_year")
        result = detail or self.assessment
        return bool(self.why_stale) or display.is_reserved(result, self.assessment, due, beta_year)

    def warnings(self, detail: DetailAssessment) -> list[Notice]:
        """The warnings of the assessment, of β and of crack growth."""
        of_beta = self.annexed("beta_warnings", detail.detail_id) or []
        of_cracks = self.fresh("cracks", detail).get("notices", [])
        return notices.once(notices.read([*detail.warnings, *of_beta, *of_cracks]))

    def unconfirmed(self, detail: DetailAssessment) -> list[str]:
        of_cracks = self.fresh("cracks", detail).get("unconfirmed", [])
        return sorted({*detail.unconfirmed, *of_cracks})

    @cached_property
    def report(self) -> dict[str, Any]:
        """The report in the same shape as today's, with the approval."""
        found = report_data.of_assessment(self.assessment)
        found.update({name: self.annex[name] for name in _ANNEXED if name in self.annex})
        found["screening"] = worded_again(found["screening"])
        for detail in found["details"]:
            detail.update({each.key: self.annexed(each.key, detail["id"]) for each in ANALYSES})
        found["headline"] = report_data.headline_of(found, self.details)
        approval = self.approval
        return found | {
            "code": self.bridge["code"],
            "name": self.bridge["name"],
            "synthetic": self.synthetic,
            "stale": bool(self.why_stale),
            "approval": approval and {name: getattr(approval, name) for name in SIGNED},
        }


@transaction.atomic
def approve(assessment: Assessment, user: Any, comment: str = "") -> Approval:
    """Sign an assessment and keep it for good.

    Raises InputError if it is out of date, is approved already, or needs another approver.
    """
    require_change(user, assessment)
    # A change of an input writes to the bridge's row, so it waits for this lock or is seen.
    Bridge.objects.select_for_update().get(pk=assessment.bridge_id)
    record = AssessmentRecord(assessments().get(pk=assessment.pk))
    if record.approval:
        raise InputError(_("%s has already approved this assessment.") % record.approval.name)
    if record.why_stale:
        raise InputError(_("%s Only one that is up to date can be approved.") % record.why_stale)
    if reason := why_not_approver(record.assessment, user):
        raise InputError(reason)
    with installation_language():
        figures = record.annex
    approval = Approval.objects.create(
        assessment=record.assessment,
        user=user,
        name=user.get_full_name() or user.username,
        comment=comment,
    )
    Annex.objects.create(approval=approval, figures=figures)
    return approval
