"""The list of the analyses that follow an assessment and store one result for each detail.

An entry here gives an analysis its tab, its field in the report and in the report's schema, its
place in the annex of an approval, and its part in the feed of changes.
"""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from rest_framework.serializers import ModelSerializer

from fatigue.cracks.serializers import CrackSummarySerializer
from fatigue.reliability.api import ReliabilitySummarySerializer


@dataclass(frozen=True)
class DetailAnalysis:
    """How reports and pages find an analysis.

    `key` names its field in a detail's report, and `summary` serializes that field, with `stale`.
    `route` is the name of its page. With `for_every_detail`, a missing result counts as pending.
    """

    key: str
    title: StrOrPromise
    route: str
    summary: type[ModelSerializer[Any]]
    for_every_detail: bool = False

    @property
    def model(self) -> Any:
        """The model of the results.

        It has the fields `detail`, `as_of` and `results`, and the filter `not_stale`.
        """
        return self.summary.Meta.model

    @property
    def related_name(self) -> str:
        """The attribute of a detail that holds its result."""
        return self.model._meta.get_field("detail").remote_field.get_accessor_name()


ANALYSES = [
    DetailAnalysis(
        "reliability",
        _("Reliability"),
        "detail-reliability",
        ReliabilitySummarySerializer,
        for_every_detail=True,
    ),
    DetailAnalysis("cracks", _("Cracks"), "detail-cracks", CrackSummarySerializer),
]
