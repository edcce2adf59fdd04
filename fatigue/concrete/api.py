"""The REST endpoints for concrete sections, design loads, corrosion and their results."""

from typing import Any

from django import forms as django_forms
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Detail
from core.api.serializers import ModelSerializer
from core.api.viewsets import ScopedViewSet, TrackedViewSet
from fatigue.assessment.cases import DetailCase
from fatigue.concrete import forms, overview, studies
from fatigue.concrete.models import ConcreteDesign, ConcreteSection, Corrosion
from fatigue.concrete.serializers import (
    CharacteristicMomentSerializer,
    ConcreteSerializer,
    CutoffStudySerializer,
)


class ConcreteSectionSerializer(ModelSerializer):
    class Meta:
        model = ConcreteSection
        fields = ["id", "detail", *forms.SectionForm.Meta.fields]


class ConcreteSectionViewSet(TrackedViewSet):
    """The section around a bar or tendon. It sets the detail's dead load, gauge factor and W."""

    queryset = ConcreteSection.objects.all()
    serializer_class = ConcreteSectionSerializer
    filterset_fields = ["detail"]


class ConcreteDesignSerializer(ModelSerializer):
    class Meta:
        model = ConcreteDesign
        fields = ["id", "detail", *forms.DesignForm.Meta.fields]


class ConcreteDesignViewSet(TrackedViewSet):
    """The design loads and options of the codes' checks."""

    queryset = ConcreteDesign.objects.all()
    serializer_class = ConcreteDesignSerializer
    filterset_fields = ["detail"]


class CorrosionSerializer(ModelSerializer):
    class Meta:
        model = Corrosion
        fields = ["id", "detail", *forms.CorrosionForm.Meta.fields]


class CorrosionViewSet(TrackedViewSet):
    """Corrosion of a detail's steel, from its exposure or from a measured loss."""

    queryset = Corrosion.objects.all()
    serializer_class = CorrosionSerializer
    filterset_fields = ["detail"]


def _parameters(form: type[forms.OptionsForm]) -> list[OpenApiParameter]:
    types = {django_forms.FloatField: float, django_forms.BooleanField: bool}
    return [
        OpenApiParameter(
            name,
            types.get(type(field), str),
            description=str(field.label),
            enum=[key for key, _label in getattr(field, "choices", ())] or None,
        )
        for name, field in form.base_fields.items()
    ]


def _options(form_class: type[forms.OptionsForm], request: Request) -> dict[str, Any]:
    form = form_class(request.query_params)
    errors: dict[str, Any] = {name: list(found) for name, found in form.errors.items()}
    for name in set(request.query_params) - set(form.fields) - {"format"}:
        errors[name] = [_("There is no such option.")]
    if errors:
        raise serializers.ValidationError(errors)
    return form.chosen


class DetailConcreteViewSet(ScopedViewSet):
    queryset = Detail.objects.all()
    filter_backends = ()

    @extend_schema(responses=ConcreteSerializer)
    @action(detail=True)
    def concrete(self, request: Request, pk: str) -> Response:
        """The section's factors, the codes' checks and the state of corrosion."""
        return Response(ConcreteSerializer(overview.of(DetailCase.of(self.get_object()))).data)

    @extend_schema(responses=CutoffStudySerializer, parameters=_parameters(forms.CutoffOptions))
    @action(detail=True, url_path="cutoff-study")
    def cutoff_study(self, request: Request, pk: str) -> Response:
        """Equivalent range, cycles and life for each cut-off, under today's traffic."""
        case = DetailCase.of(self.get_object())
        study = studies.cutoff_study(case, **_options(forms.CutoffOptions, request))
        return Response(CutoffStudySerializer(study).data)

    @extend_schema(
        responses=CharacteristicMomentSerializer, parameters=_parameters(forms.TailOptions)
    )
    @action(detail=True, url_path="characteristic-moment")
    def characteristic_moment(self, request: Request, pk: str) -> Response:
        """The traffic's characteristic moment, beside the design value."""
        case = DetailCase.of(self.get_object())
        found = studies.characteristic_moment(case, **_options(forms.TailOptions, request))
        return Response(CharacteristicMomentSerializer(found).data)
