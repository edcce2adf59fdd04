"""The rule that whoever changed a bridge's inputs does not approve its assessment."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db.models import Max, QuerySet
from django.utils.translation import gettext as _

from bridges.inputs import AssessmentInput
from bridges.key_references import KeptWhileUsed
from bridges.models import Bridge
from core.history import records_under
from fatigue.models import Approval, Assessment
from fatigue.reports.approved_inputs import names_key
from traffic.wim.models import DataSet


def why_not_approver(assessment: Assessment, user: Any) -> str:
    """Say why SPANLIFE_INDEPENDENT_APPROVAL bars this user from approving, or give ""."""
    if not settings.SPANLIFE_INDEPENDENT_APPROVAL:
        return ""
    changed = sorted({str(model._meta.verbose_name_plural) for model in _changed(assessment, user)})
    if not changed:
        return ""
    text = _(
        "Another engineer must approve this assessment, because you changed inputs of it that "
        "have not been approved yet: %s."
    )
    return text % ", ".join(changed)


def _changed(assessment: Assessment, user: Any) -> Iterator[Any]:
    """Give the models of the inputs that the user has changed since the bridge's last approval."""
    bridge = assessment.bridge
    approvals = Approval.objects.filter(assessment__bridge=bridge)
    own: dict[str, Any] = {"history_user": user.pk}
    if since := approvals.aggregate(last=Max("time"))["last"]:
        own["history_date__gt"] = since
    for records in (*records_under(bridge), *_line_records(bridge)):
        model = records.model.instance_type
        if issubclass(model, AssessmentInput) and records.filter(**own).exists():
            yield model
    shared: list[Any] = [model for model in apps.get_models() if issubclass(model, KeptWhileUsed)]
    for model in shared:
        for row in model.objects.filter(pk__in=model.history.filter(**own).values("id")):
            if isinstance(row, DataSet):
                is_used = names_key(assessment, row.key)
            else:
                is_used = row.affected_bridges().filter(pk=bridge.pk).exists()
            if is_used:
                yield model


def _line_records(bridge: Bridge) -> list[QuerySet[Any]]:
    """Query the history of what the line gives all its bridges, such as its traffic."""
    return records_under(bridge.line, without=Bridge) if bridge.line else []
