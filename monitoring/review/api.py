"""The REST endpoints for statements on the heaviest traffic, and for dismissing a failed upload."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Detail
from core.api.serializers import ModelSerializer, RelatedField, Serializer
from core.api.viewsets import ReadOnlyViewSet
from core.scoping import get_visible, require_change
from monitoring.models import Recording, TrafficStatement
from monitoring.models.recordings import LONGEST_DISMISSAL
from monitoring.serializers import RecordingSerializer
from monitoring.spectra import statements
from monitoring.upload import failed_uploads


class TrafficStatementSerializer(ModelSerializer):
    stated_by = serializers.CharField(source="name", read_only=True)
    details = RelatedField(
        queryset=Detail.objects.all(),
        many=True,
        required=False,
        write_only=True,
        help_text="By default, every detail of the bridge that has a counted recording.",
    )
    stated_for = serializers.ListField(
        child=serializers.IntegerField(),
        source="detail_ids",
        read_only=True,
        help_text="The details that it was made for.",
    )
    applies_to = serializers.SerializerMethodField(
        help_text="Those of them whose recordings and repairs have not changed since."
    )

    class Meta:
        model = TrafficStatement
        fields = [
            *("id", "bridge", "reason", "details", "stated_by", "time"),
            *("stated_for", "applies_to", "withdrawn"),
        ]
        read_only_fields = ["withdrawn"]

    def get_applies_to(self, statement: TrafficStatement) -> list[int]:
        return sorted(detail.pk for detail in statements.applies_to(statement))

    def create(self, validated_data: dict[str, Any]) -> TrafficStatement:
        return statements.make(user=self.context["request"].user, **validated_data)


class TrafficStatementViewSet(mixins.CreateModelMixin, ReadOnlyViewSet):
    """Engineers' statements that short recordings hold the heaviest traffic.

    Without one, recordings of under 7 days and under 100 passages give a provisional result.
    """

    queryset = TrafficStatement.objects.select_related("bridge")
    serializer_class = TrafficStatementSerializer
    filterset_fields = ["bridge", "withdrawn"]

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraw the statement. It stays on record, but no result uses it."""
        statement = self.get_object()
        statements.withdraw(statement)
        return Response(self.get_serializer(statement).data)


class DismissalSerializer(Serializer):
    reason = serializers.CharField(max_length=LONGEST_DISMISSAL)


class DismissalView(generics.GenericAPIView[Any]):
    serializer_class = DismissalSerializer

    @extend_schema(responses=RecordingSerializer)
    def post(self, request: Request, id: int) -> Response:
        """Withdraw a failed upload, so that it is no longer a warning. `restore/` undoes this."""
        recording = get_visible(Recording, request.user, pk=id)
        require_change(request.user, recording)
        given = self.get_serializer(data=request.data)
        given.is_valid(raise_exception=True)
        failed_uploads.dismiss([recording], given.validated_data["reason"])
        return Response(RecordingSerializer(recording, context={"request": request}).data)
