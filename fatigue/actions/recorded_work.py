"""Find the record that closes an action which a person or a programme has added."""

from datetime import date

from django.utils.translation import gettext as _

from bridges.inspections.models import Inspection
from bridges.models import Repair
from fatigue.actions.calls import Ending, done_by
from fatigue.actions.models import Action, ActionKind, ActionState
from fatigue.common.classes import Class
from fatigue.cracks.close_inspections import is_close
from fatigue.planning import rules
from fatigue.planning.schedule import PlanUpdate
from fatigue.screening.models import supersedes

_MOST_MONTHS_EARLY = 12


def covers(inspection: Inspection, detail_id: int | None) -> bool:
    """Tell whether an inspection examined a detail, or the whole bridge for None."""
    findings = inspection.findings.all()
    return inspection.whole_bridge or any(found.detail_id == detail_id for found in findings)


def measures(inspection: Inspection, detail_id: int | None) -> bool:
    """Tell whether an inspection gave a crack's length at a detail, or anywhere for None."""
    findings = inspection.findings.all()
    return any(found.length and detail_id in (None, found.detail_id) for found in findings)


def ending(action: Action, plan: PlanUpdate) -> Ending | None:
    """Tell whether work that was recorded after the action was made has done it."""
    if action.kind == ActionKind.ASSESS:
        if _is_assessed(action, plan) and not action.basis.get("assessed"):
            return Ending(ActionState.DONE, _("The bridge has been assessed."))
    elif action.kind == ActionKind.REPAIR:
        return next((done_by(repair) for repair in plan.repairs if _mends(repair, action)), None)
    elif action.kind in (ActionKind.INSPECT, ActionKind.MEASURE_CRACK):
        fits = covers if action.kind == ActionKind.INSPECT else measures
        detail_id = action.detail_id
        for inspection in plan.case.inspections:
            is_new = inspection.pk > action.basis.get("inspection", 0)
            is_in_time = is_new and inspection.date >= _earliest(action)
            is_thorough = not action.is_close_inspection or is_close(inspection, detail_id or 0)
            if is_in_time and is_thorough and fits(inspection, detail_id):
                return done_by(inspection)
    return None


def _is_assessed(action: Action, plan: PlanUpdate) -> bool:
    """The screening's own action ends with the screening. Others wait for every detail."""
    found = Class(plan.inspection_class)
    missing = sum(result.inspection_class == Class.NOT_ASSESSED for result in plan.results)
    return supersedes(found.severity, missing, plan.floor_not_assessed) and (
        action.automatic or not missing
    )


def _mends(repair: Repair, action: Action) -> bool:
    if repair.pk in action.basis.get("repairs", ()):
        return False
    if repair.pk == action.repair_id:
        return True
    # A planned repair says what kind of work is meant.
    is_same_kind = action.repair is None or action.repair.kind == repair.kind
    is_same_place = repair.member_id == action.member_id
    is_same_place &= repair.detail_id in (None, action.detail_id)
    return is_same_place and repair.date >= _earliest(action) and is_same_kind


def _earliest(action: Action) -> date:
    """Give the first day whose work counts, so that this year's does not close next year's."""
    by_due = rules.add_months(action.due, -_MOST_MONTHS_EARLY)
    return action.not_before or max(action.created.date() - rules.NOW, by_due)
