"""The REST endpoints for the inventory.

Bridges and details carry results, so their routes are in `fatigue`.
"""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from bridges import forms
from bridges.filters import LineFilter
from bridges.models import CustomCurve, Line, Member, Repair, all_curves, find_curve
from core.api.serializers import ModelSerializer
from core.api.viewsets import TrackedViewSet
from core.errors import InputError


class LineSerializer(ModelSerializer):
    class Meta:
        model = Line
        fields = ["id", *forms.LineForm.Meta.fields]


class LineViewSet(TrackedViewSet):
    """Railway lines and roads."""

    queryset = Line.objects.all()
    serializer_class = LineSerializer
    filterset_class = LineFilter


class MemberSerializer(ModelSerializer):
    class Meta:
        model = Member
        fields = ["id", "bridge", *forms.MemberForm.Meta.fields]


class MemberViewSet(TrackedViewSet):
    """The members of bridges: girders, stringers, chords."""

    queryset = Member.objects.order_by("pk")
    serializer_class = MemberSerializer
    filterset_fields = ["bridge", "name"]


class RepairSerializer(ModelSerializer):
    class Meta:
        model = Repair
        fields = ["id", "member", *forms.RepairForm.Meta.fields]


class RepairViewSet(TrackedViewSet):
    """Replacements, strengthenings and crack repairs, done or planned.

    Once its date has come, a repair counts only if `planned` has been set to false.
    """

    queryset = Repair.objects.all()
    serializer_class = RepairSerializer
    filterset_fields = ["member", "detail", "kind"]


class CustomCurveSerializer(ModelSerializer):
    key = serializers.CharField(read_only=True)

    class Meta:
        model = CustomCurve
        fields = ["id", "key", *forms.CustomCurveForm.Meta.fields]


class CustomCurveViewSet(TrackedViewSet):
    """Users' own S-N curves. A detail names one by its `key`."""

    queryset = CustomCurve.objects.all()
    serializer_class = CustomCurveSerializer


class CurveSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    name = serializers.CharField()
    standard = serializers.CharField()
    edition = serializers.CharField()
    confirmed = serializers.BooleanField(help_text="False if no public source gave its constants.")
    reference_range = serializers.FloatField(help_text="MPa, at `reference_cycles`.")
    reference_cycles = serializers.FloatField()
    slopes = serializers.ListField(
        child=serializers.FloatField(), help_text="The slope m of each segment of the curve."
    )
    knees = serializers.ListField(child=serializers.FloatField(), help_text="Cycles, between them.")
    cutoff = serializers.FloatField(allow_null=True, help_text="Cycles; null if there is none.")
    mean_ratio = serializers.FloatField(help_text="Mean over design strength.")
    note = serializers.CharField()


class CurveViewSet(viewsets.GenericViewSet[Any]):
    """Every S-N curve: the codes' and users' own."""

    serializer_class = CurveSerializer
    filter_backends = ()
    lookup_field = "key"
    lookup_value_regex = "[^/]+"

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(all_curves())
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(parameters=[OpenApiParameter("key", str, "path")])
    def retrieve(self, request: Request, key: str) -> Response:
        try:
            return Response(self.get_serializer(find_curve(key)).data)
        except InputError:
            raise Http404 from None
