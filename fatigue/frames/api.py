"""The REST endpoints for the studies of structural models."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.structures.lines import FIBRES
from core.api.endpoints import JobSerializer
from core.api.errors import Conflict
from core.api.serializers import ModelSerializer, NoticeSerializer, Serializer
from core.api.viewsets import TrackedViewSet
from fatigue.common.classes import Class
from fatigue.frames import details
from fatigue.frames.models import FATIGUE_SETTINGS, STATIC_SETTINGS, Study


def _figure(help_text: str = "", **options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text, **options)


class StudySerializer(ModelSerializer):
    stale = serializers.BooleanField(read_only=True, help_text="No result, or one out of date.")
    job = serializers.IntegerField(source="job.pk", read_only=True, allow_null=True)

    class Meta:
        model = Study
        fields = ["id", "model", *FATIGUE_SETTINGS, *STATIC_SETTINGS, "stale", "job"]


class MemberStaticSerializer(serializers.Serializer[Any]):
    utilisation = _figure("The greatest; null if the member is not checked.")
    governing = serializers.CharField(allow_null=True)
    utilisations = serializers.DictField(child=_figure())
    stress = _figure("MPa, unfactored.")
    yield_safety = _figure("Yield strength over `stress`.")
    buckling_safety = _figure("Euler load over the unfactored compression.")
    area = _figure("cm²")
    area_needed = _figure("cm²; null if not checked, or if thicker plates cannot do it.")
    extra_steel = _figure("kg")
    weld_needed = _figure("mm")
    lm71_range = _figure("MPa")
    lm71_shear_range = _figure("MPa, in the web.")
    extremes = serializers.DictField(
        help_text="Least and greatest design value of each force, in kN or kN·m."
    )
    distances = serializers.ListField(child=serializers.FloatField(), help_text="m")
    envelopes = serializers.DictField(help_text="dead, lm71 and design at each of distances.")


class MemberFatigueSerializer(serializers.Serializer[Any]):
    """The fatigue figures at the member's governing place."""

    position = serializers.FloatField(help_text="From 0 at its start to 1 at its end.")
    fibre = serializers.ChoiceField([key for key, _label in FIBRES])
    determinant_length = _figure("m")
    max_range = _figure("MPa, with the dynamic factor.", source="stress_range")
    life_used = serializers.FloatField(allow_null=True, help_text="It sets the class.")
    damage = _figure()
    damage_at_horizon = _figure()
    ds805_index = _figure("The highest so far.")
    inspection_class = serializers.ChoiceField(Class.values)
    remaining_life_years = _figure("Null if the life is not used up within the forecast.")
    forecast_complete = serializers.BooleanField(
        help_text="False where some future traffic is unknown."
    )
    uncovered_years = _figure("Of the past, whose traffic is unknown.")


class MemberStateSerializer(serializers.Serializer[Any]):
    static = MemberStaticSerializer()
    fatigue = MemberFatigueSerializer(allow_null=True)


class StudiedMemberSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    group = serializers.CharField()
    section = serializers.CharField()
    as_built = MemberStateSerializer()
    as_designed = MemberStateSerializer(allow_null=True, help_text="Null with no eccentric joint.")


class StructureStateSerializer(serializers.Serializer[Any]):
    utilisation = _figure("The greatest of any member.")
    most_utilised = serializers.CharField(allow_null=True)
    overloaded = serializers.IntegerField(help_text="Members with a utilisation above 1.")
    unchecked = serializers.IntegerField(help_text="Members with no yield strength.")
    steel = _figure("kg")
    extra_steel = _figure("kg")
    need_new_section = serializers.IntegerField(
        help_text="Members that thicker plates cannot bring within their resistance."
    )
    most_damaged = serializers.CharField(allow_null=True)
    damage = _figure("The greatest of any member.")
    max_range = _figure("MPa", source="stress_range")
    inspection_class = serializers.ChoiceField(Class.values)


class StudySummarySerializer(serializers.Serializer[Any]):
    as_built = StructureStateSerializer()
    as_designed = StructureStateSerializer(allow_null=True)


class StudyWarningsSerializer(serializers.Serializer[Any]):
    fatigue = serializers.ListField(child=serializers.CharField())
    static = serializers.ListField(child=serializers.CharField())


class StudyNoticesSerializer(serializers.Serializer[Any]):
    fatigue = NoticeSerializer(many=True, read_only=True)
    static = NoticeSerializer(many=True, read_only=True)


class StudyResultSerializer(serializers.Serializer[Any]):
    as_of = serializers.DateTimeField()
    stale = serializers.BooleanField(source="study.stale")
    warnings = StudyWarningsSerializer()
    notices = StudyNoticesSerializer(source="warnings")
    summary = StudySummarySerializer()
    members = StudiedMemberSerializer(many=True)


class MakeDetailsSerializer(Serializer):
    members = serializers.ListField(child=serializers.CharField(), required=False)
    worst = serializers.IntegerField(
        min_value=1, default=details.WORST, help_text="How many, if no members are named."
    )


class MadeDetailsSerializer(serializers.Serializer[Any]):
    details = serializers.ListField(child=serializers.IntegerField())


class StudyViewSet(TrackedViewSet):
    """Fatigue screening and static checks of a structural model. Saving one queues its job."""

    queryset = Study.objects.select_related("model__bridge")
    serializer_class = StudySerializer
    filterset_fields = ["model"]

    @extend_schema(responses=StudyResultSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """Every member, as built and as designed. 409 until the first job has ended."""
        study = self.get_object()
        if study.result is None:
            raise Conflict(getattr(study.job, "error", "") or _("The study has no result yet."))
        return Response(StudyResultSerializer(study.result).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def run(self, request: Request, pk: str) -> Response:
        """Queue the job again."""
        job = self.get_object().run_later()
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=MakeDetailsSerializer, responses={201: MadeDetailsSerializer})
    @action(detail=True, methods=["post"], url_path="details")
    def make_details(self, request: Request, pk: str) -> Response:
        """Make a detail at the governing place of the named members, or of the worst."""
        study, given = self.get_object(), MakeDetailsSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        made = details.make(study, given.validated_data.get("members"), given.data["worst"])
        return Response({"details": [detail.pk for detail in made]}, status.HTTP_201_CREATED)
