from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.reverse import reverse

from bridges.inspections import forms, photographs
from bridges.inspections.condition import crack_state, with_sightings
from bridges.inspections.models import Crack, Finding, Inspection, Photograph
from core.api.negotiation import AnyAccept
from core.api.serializers import ModelSerializer
from core.api.viewsets import ReadOnlyViewSet, TrackedViewSet
from core.errors import InputError
from core.filters import FilterSet


class FindingSerializer(ModelSerializer):
    class Meta:
        model = Finding
        fields = ["id", "inspection", *forms.FindingForm.Meta.fields]


class InspectionFindingSerializer(ModelSerializer):
    class Meta:
        model = Finding
        fields = ["id", *forms.FindingForm.Meta.fields]


class InspectionSerializer(ModelSerializer):
    whole_bridge = serializers.BooleanField(
        help_text="Every detail was examined by this method. Otherwise only those with a finding."
    )
    findings = InspectionFindingSerializer(
        many=True, required=False, help_text="Only when it is made. Afterwards use findings/."
    )

    class Meta:
        model = Inspection
        fields = ["id", "bridge", *forms.InspectionForm.Meta.fields, "findings", "photographs"]
        read_only_fields = ["photographs"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = super().validate(attrs)
        if self.instance is None:
            _check_findings(Inspection(bridge=attrs["bridge"]), attrs.get("findings", []))
        elif "findings" in attrs:
            raise serializers.ValidationError({"findings": _("Change these through findings/.")})
        return attrs

    def create(self, validated_data: dict[str, Any]) -> Inspection:
        findings = validated_data.pop("findings", [])
        inspection = Inspection.objects.create(**validated_data)
        for fields in findings:
            Finding.objects.create(inspection=inspection, **fields)
        return inspection


def _check_findings(inspection: Inspection, findings: list[dict[str, Any]]) -> None:
    errors: list[dict[str, Any]] = []
    for fields in findings:
        try:
            Finding(inspection=inspection, **fields).clean()
            errors.append({})
        except ValidationError as error:
            errors.append(error.message_dict)
    if any(errors):
        raise serializers.ValidationError({"findings": errors})


class InspectionViewSet(TrackedViewSet):
    """Inspections, newest first. One request can make an inspection with its findings."""

    queryset = Inspection.objects.prefetch_related("findings", "photographs")
    serializer_class = InspectionSerializer
    filterset_fields = {"bridge": ["exact"], "method": ["exact"], "date": ["gte", "lte"]}


class FindingViewSet(TrackedViewSet):
    """What an inspection found at a detail. Lengths are in mm, and section loss in percent."""

    queryset = Finding.objects.all()
    serializer_class = FindingSerializer
    filterset_fields = ["inspection", "detail", "kind", "crack"]


class SightingSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    method = serializers.ChoiceField(Inspection.Method.choices)
    length = serializers.FloatField(allow_null=True, help_text="In mm.")


class CrackSerializer(ModelSerializer):
    open = serializers.BooleanField(source="state.is_open", read_only=True)
    closed_by = serializers.IntegerField(
        source="state.closed_by.pk", read_only=True, allow_null=True, help_text="The repair."
    )
    length = serializers.FloatField(
        source="state.length", read_only=True, allow_null=True, help_text="As last measured, in mm."
    )
    sightings = SightingSerializer(source="state.sightings", many=True, read_only=True)

    class Meta:
        model = Crack
        fields = ["id", "detail", "name", "open", "closed_by", "length", "sightings"]
        read_only_fields = ["detail"]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        instance.state = crack_state(instance)
        return super().to_representation(instance)


class _CrackFilter(FilterSet):
    bridge = filters.NumberFilter("detail__member__bridge")

    class Meta:
        model = Crack
        fields = ["detail"]


class CrackViewSet(mixins.UpdateModelMixin, ReadOnlyViewSet):
    """Cracks with their lengths over time. A finding makes one, and a later repair closes it."""

    queryset = Crack.objects.all()
    serializer_class = CrackSerializer
    filterset_class = _CrackFilter

    def get_queryset(self) -> QuerySet[Crack]:
        return with_sightings(super().get_queryset())


class PhotographSerializer(ModelSerializer):
    file = serializers.FileField(write_only=True, max_length=255, help_text="JPEG, PNG or WebP.")
    urls = serializers.SerializerMethodField(help_text="By size: original, display, thumbnail.")

    class Meta:
        model = Photograph
        fields = ["id", "inspection", "name", "caption", "file", "urls"]

    @extend_schema_field(serializers.DictField(child=serializers.URLField()))
    def get_urls(self, row: Photograph) -> dict[str, str]:
        return {
            size: reverse("api:photograph-file", [row.pk, size], request=self.context["request"])
            for size in Photograph.SIZES
        }

    def validate_file(self, upload: Any) -> photographs.Checked:
        if self.instance:
            raise serializers.ValidationError(_("This cannot be changed."))
        try:
            return photographs.check(upload)
        except InputError as error:
            raise serializers.ValidationError(str(error)) from None

    def create(self, validated_data: dict[str, Any]) -> Photograph:
        inspection, caption = validated_data["inspection"], validated_data.get("caption", "")
        return photographs.store(inspection, [validated_data["file"]], caption)[0]


class PhotographViewSet(TrackedViewSet):
    """Photographs of an inspection. Send each as multipart."""

    queryset = Photograph.objects.all()
    serializer_class = PhotographSerializer
    filterset_fields = ["inspection"]
    content_negotiation_class = AnyAccept
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]

    @extend_schema(
        parameters=[OpenApiParameter("size", str, "path", enum=Photograph.SIZES)],
        responses={(200, "image/*"): OpenApiTypes.BINARY},
    )
    @action(detail=True, url_path="file/(?P<size>[a-z]+)")
    def file(self, request: Any, pk: str, size: str) -> FileResponse:
        """Download the photograph."""
        return photographs.response(self.get_object(), size)
