"""Prevent the deletion of the inputs that an approved assessment used.

The assessment holds the values of most inputs itself, and the change history holds long tables.
It has only a checksum of recordings, weigh-in-motion data sets and structural models, so those
cannot be deleted.
"""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils.translation import gettext as _

from bridges.bin.packing import keep_for_good
from bridges.models import Detail
from bridges.structures.models import StructuralModel
from core.deletion import Deletion, KeptError, deleting
from fatigue.models import Assessment, DetailAssessment
from monitoring.models import Recording
from traffic.wim.models import DataSet


def names_key(assessment: Assessment, key: str) -> bool:
    """Say whether the assessment's traffic runs a train or data set, or one of its lanes."""
    traffic = assessment.inputs.get("traffic", {})
    used = [*traffic.get("trains", {}), *(each["makeup"] for each in traffic.get("periods", []))]
    return any(name == key or name.startswith(f"{key}:") for name in used)


@receiver(deleting, sender=Recording)
def _keep_recordings(rows: QuerySet[Recording], **_signal: Any) -> None:
    for assessment, inputs in _approved_details(rows):
        measured = inputs.get("monitoring", {})
        listed = [each["id"] for each in measured.get("recordings", [])]
        if kept := rows.filter(pk__in=listed).first():
            raise _refusal(kept)
        # Only the latest are listed. Any older one that counted then is taken to be among the rest.
        if listed and measured["recording_count"] > len(listed):
            for older in rows.filter(pk__lt=min(listed)).exclude(start=None):
                then = older.history.filter(history_date__lte=assessment.as_of).first()
                if then is None or not then.withdrawn:
                    raise _refusal(older)


@receiver(deleting, sender=StructuralModel)
def _keep_structural_models(rows: QuerySet[StructuralModel], **_signal: Any) -> None:
    for _assessment, inputs in _approved_details(rows):
        frame = inputs.get("model", {}).get("stress model", {}).get("frame")
        if frame and (kept := rows.filter(pk=frame).first()):
            raise _refusal(kept)


@receiver(deleting, sender=DataSet)
def _keep_data_sets(rows: QuerySet[DataSet], **_signal: Any) -> None:
    # Of every bridge, since one that ran the set may have moved to another line.
    data_sets = list(rows)
    for assessment in Assessment.objects.exclude(approval=None).only("inputs").iterator(100):
        for data_set in data_sets:
            if names_key(assessment, data_set.key):
                raise _refusal(data_set)


@receiver(keep_for_good)
def _includes_approved_detail(deletion: Deletion, **_signal: Any) -> bool:
    approved = DetailAssessment.objects.filter(assessment__approval__isnull=False)
    details = (rows for rows in deletion.doomed if rows.model is Detail)
    return any(approved.filter(detail__in=rows.values("pk")).exists() for rows in details)


def _approved_details(rows: QuerySet[Any]) -> Iterator[tuple[Assessment, dict[str, Any]]]:
    """Give the stored inputs of each detail in the approved assessments of these rows' bridges."""
    approved = Assessment.objects.filter(bridge__in=rows.values("bridge")).exclude(approval=None)
    for assessment in approved.only("as_of"):
        for inputs in assessment.details.values_list("inputs", flat=True):
            yield assessment, inputs


def _refusal(row: Any) -> KeptError:
    text = _("An approved assessment uses the %(kind)s “%(name)s”, so it is kept permanently.")
    return KeptError(text % {"kind": row._meta.verbose_name, "name": row})
