"""The REST endpoints for structural models."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Bridge
from bridges.structures import generating, lines, records, tables, views
from bridges.structures.forms import IMPORT_CHOICES
from bridges.structures.models import StructuralModel
from bridges.structures.parts import PARTS, Field
from core.api.endpoints import JobSerializer
from core.api.errors import Conflict
from core.api.serializers import (
    CharField,
    FloatField,
    ModelSerializer,
    RelatedField,
    Serializer,
    notices_field,
)
from core.api.viewsets import TrackedViewSet
from core.row_state import lock
from core.tables.serializers import TableSerializer

_FIELDS = {float: FloatField, int: serializers.IntegerField, bool: serializers.BooleanField}


def _field(field: Field) -> serializers.Field[Any, Any, Any, Any]:
    common: dict[str, Any] = {
        "required": field.required,
        "help_text": f"{field.caption}. {field.help}".strip(),
    }
    if field.kind is list:
        return serializers.ListField(child=CharField(max_length=200), **common)
    if field.choices:
        return serializers.ChoiceField(list(field.choices), **common)
    if field.kind is str:
        return CharField(max_length=200, **common)
    return _FIELDS[field.kind](**common)


def _serializer(name: str, fields: tuple[Field, ...], /, **more: Any) -> Any:
    return type(f"{name}Serializer", (Serializer,), {f.name: _field(f) for f in fields} | more)


def _rows(key: str, name: str) -> Any:
    def validate(self: Serializer, attrs: dict[str, Any]) -> dict[str, Any]:
        return records.tidy(key, attrs)

    return _serializer(name, PARTS[key].fields, validate=validate)(many=True, required=False)


class StructureSummarySerializer(ModelSerializer):
    status = serializers.ChoiceField(
        ["solved", "stale", "faulty"],
        read_only=True,
        help_text="`stale` means that the model has changed since it was solved.",
    )
    fault = serializers.CharField(read_only=True, help_text="Why it is faulty; else empty.")
    job = serializers.IntegerField(source="job.pk", read_only=True, allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)
    notices = notices_field()

    class Meta:
        model = StructuralModel
        fields = [
            *("id", "bridge", "name", "self_weight", "notes", "status", "fault", "job"),
            *("warnings", "notices"),
        ]


class StructuralModelSerializer(StructureSummarySerializer):
    """A structural model. A table that is sent replaces the stored table."""

    nodes = _rows("nodes", "FrameNode")
    members = _rows("members", "FrameMember")
    sections = _rows("sections", "FrameSection")
    paths = _rows("paths", "LoadPath")
    eccentricities = _rows("eccentricities", "Eccentricity")

    class Meta(StructureSummarySerializer.Meta):
        fields = [*StructureSummarySerializer.Meta.fields, *PARTS]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        whole = {key: attrs.get(key, getattr(self.instance, key, [])) for key in PARTS}
        was_whole = self.instance is not None and not self.instance.incomplete
        if set(attrs) & set(PARTS) and (was_whole or whole["members"]):
            records.to_frame(whole)
        return super().validate(attrs)

    def create(self, validated_data: dict[str, Any]) -> StructuralModel:
        return self.update(StructuralModel(), validated_data)

    def update(self, instance: StructuralModel, validated_data: dict[str, Any]) -> StructuralModel:
        for name, value in validated_data.items():
            setattr(instance, name, value)
        instance.save()
        return instance


_GenerateSerializer = _serializer(
    "GenerateStructure",
    generating.FIELDS,
    bridge=RelatedField(queryset=Bridge.objects.all()),
    name=CharField(max_length=200),
    piers=serializers.ListField(
        child=FloatField(), required=False, help_text="Inner supports, in m from the start."
    ),
    **{
        group: serializers.CharField(
            max_length=200, required=False, help_text="An I in mm: depth x width x flange x web."
        )
        for group in generating.SECTION_FIELDS
    },
)


class StructureImportSerializer(TableSerializer):
    part = serializers.ChoiceField(list(IMPORT_CHOICES))
    z_up = serializers.BooleanField(default=False, help_text="The nodes have z upwards, not y.")


class StructureImportedSerializer(StructureSummarySerializer):
    import_notes = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta(StructureSummarySerializer.Meta):
        fields = [*StructureSummarySerializer.Meta.fields, "import_notes"]


class SpringsSerializer(Serializer):
    stiffness = FloatField(allow_null=True, help_text="kN/m at each support; null for rigid.")


class FramePointSerializer(Serializer):
    member = serializers.CharField()
    position = FloatField(
        min_value=0, max_value=1, default=0.5, help_text="From 0 at its start to 1 at its end."
    )
    fibre = serializers.ChoiceField([key for key, _label in lines.FIBRES], default="bottom")


class FrameLineSerializer(serializers.Serializer[Any]):
    track = serializers.IntegerField()
    effect = serializers.CharField(help_text="stress (MPa), or a force (kN, kN·m), for 1 kN.")
    x = serializers.ListField(child=serializers.FloatField(), help_text="The axle's place, in m.")
    y = serializers.ListField(child=serializers.FloatField())


class FrameInfluenceSerializer(serializers.Serializer[Any]):
    dead_load = serializers.DictField(
        child=serializers.FloatField(), help_text="By effect, in MPa, kN or kN·m."
    )
    lines = FrameLineSerializer(many=True)


class FrameModeSerializer(serializers.Serializer[Any]):
    frequency = serializers.FloatField(help_text="Hz")
    direction = serializers.ChoiceField(list("xyz"), help_text="The one that it mostly moves in.")
    mass_share = serializers.FloatField(
        help_text="Effective mass in that direction, over the whole."
    )
    shape = serializers.DictField(
        child=serializers.ListField(child=serializers.FloatField()),
        help_text="x, y and z at each node, for a modal mass of 1 t.",
    )


class FrameModesSerializer(serializers.Serializer[Any]):
    mass = serializers.FloatField(allow_null=True, help_text="t")
    first_vertical_frequency = serializers.FloatField(allow_null=True, help_text="Hz")
    modes = FrameModeSerializer(many=True, allow_null=True)


class StructuralModelViewSet(TrackedViewSet):
    """Plane and space frames. Saving one queues the job that solves it."""

    queryset = StructuralModel.objects.all()
    filterset_fields = ["bridge", "name"]

    def get_serializer_class(self) -> Any:
        return StructureSummarySerializer if self.action == "list" else StructuralModelSerializer

    @extend_schema(request=_GenerateSerializer, responses={201: StructuralModelSerializer})
    @action(detail=False, methods=["post"])
    def generate(self, request: Request) -> Response:
        """Make a beam, a truss, or two trusses with a deck, from a few parameters."""
        given = self._valid(_GenerateSerializer, request.data).validated_data
        made = records.from_frame(generating.generate(given))
        fields = {"bridge": given["bridge"].pk, "name": given["name"], **made}
        serializer = self._valid(StructuralModelSerializer, fields)
        serializer.save()
        return Response(serializer.data, status.HTTP_201_CREATED)

    @extend_schema(request=StructureImportSerializer, responses=StructureImportedSerializer)
    @action(detail=True, methods=["post"], url_path="import")
    def import_table(self, request: Request, pk: str) -> Response:
        """Replace one table from a file or text, or all from a workbook."""
        model, given = self.get_object(), self._valid(StructureImportSerializer, request.data)
        key, z_up = given.validated_data["part"], given.validated_data["z_up"]
        if key == tables.WORKBOOK:
            imported = tables.read_workbook(given.table_source, given.options, z_up)
        else:
            imported = tables.ImportedTables()
            imported.add(key, given.read_table(tables.columns(key), check=False), z_up)
        with transaction.atomic():
            lock(model)
            imported.store(model)
        model.import_notes = imported.notes
        return Response(StructureImportedSerializer(model).data)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def export(self, request: Request, pk: str) -> HttpResponse:
        """Download the model's tables as an xlsx workbook."""
        return views.export(request, self.get_object().pk)

    @extend_schema(request=SpringsSerializer, responses=StructureSummarySerializer)
    @action(detail=True, methods=["post"])
    def springs(self, request: Request, pk: str) -> Response:
        """Put every vertical support on a spring."""
        model = self.get_object()
        stiffness = self._valid(SpringsSerializer, request.data).validated_data["stiffness"]
        with transaction.atomic():
            lock(model)
            model.set_springs(stiffness)
        return Response(StructureSummarySerializer(model).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def solve(self, request: Request, pk: str) -> Response:
        """Queue the job again, after it was cancelled."""
        job = self.get_object().solve_later()
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(parameters=[FramePointSerializer], responses=FrameInfluenceSerializer)
    @action(detail=True, url_path="influence-lines")
    def influence_lines(self, request: Request, pk: str) -> Response:
        """Influence lines and dead-load effects at a section of a member."""
        model = self.get_object()
        point = self._valid(FramePointSerializer, request.query_params).validated_data
        effects = lines.effects(model, **point)
        found = [
            {"track": track, "effect": name, "x": line.x.tolist(), "y": line.y.tolist()}
            for name, effect in effects.items()
            for track, line in effect.lines.items()
        ]
        return Response({"dead_load": {n: e.dead for n, e in effects.items()}, "lines": found})

    @extend_schema(responses=FrameModesSerializer)
    @action(detail=True)
    def modes(self, request: Request, pk: str) -> Response:
        """Natural frequencies and mode shapes. 409 until the model as it stands is solved."""
        model = self.get_object()
        if model.status != "solved":
            raise Conflict(model.fault or _("The model has not been solved since it changed."))
        return Response(FrameModesSerializer(model.solved).data)

    def _valid(self, serializer_class: Any, data: Any) -> Any:
        serializer = serializer_class(data=data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return serializer
