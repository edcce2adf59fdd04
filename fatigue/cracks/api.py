"""The REST endpoints for a detail's crack model and its results."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Detail
from core.api.endpoints import JobSerializer
from core.api.serializers import ModelSerializer
from core.api.viewsets import ScopedViewSet, TrackedViewSet
from core.jobs.queueing import enqueue
from fatigue.cracks.forms import CrackModelForm
from fatigue.cracks.jobs import RENEW
from fatigue.cracks.models import CrackAnalysis, CrackModel
from fatigue.cracks.serializers import CrackAnalysisSerializer


class CrackModelSerializer(ModelSerializer):
    class Meta:
        model = CrackModel
        fields = ["id", "detail", *CrackModelForm.Meta.fields]


class CrackModelViewSet(TrackedViewSet):
    """A detail's kind of crack, plate, toughness, law of growth and conditions of inspection."""

    queryset = CrackModel.objects.all()
    serializer_class = CrackModelSerializer
    filterset_fields = ["detail"]


class DetailCracksViewSet(ScopedViewSet):
    queryset = Detail.objects.all()

    @extend_schema(responses=CrackAnalysisSerializer)
    @action(detail=True)
    def cracks(self, request: Request, pk: str) -> Response:
        """Each open crack's growth and time left, and β after inspections that found no crack."""
        record = CrackAnalysis.objects.filter(detail=self.get_object()).first()
        if record is None:
            raise exceptions.NotFound(
                _("There is no result yet. It needs an inspection or a crack model.")
            )
        return Response(CrackAnalysisSerializer(record).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @cracks.mapping.post
    def run(self, request: Any, pk: str) -> Response:
        """Queue the job that analyses the cracks of the detail's bridge."""
        job = enqueue(RENEW, bridge=self.get_object().bridge, user=request.user)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)
