"""What has changed, and the monthly e-mail, in the API."""

from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.response import Response
from rest_framework.views import APIView

from bridges.models import Line
from core.api.etags import etag_of, require_match, tag
from core.api.serializers import ChangeSerializer, RelatedField, Serializer
from core.row_state import lock
from fatigue.actions.api import ActionSerializer
from fatigue.changes import forms, mail, summary
from fatigue.changes.models import ChangeCause, MonthlySummary
from fatigue.common.classes import Class

_LISTS = ("classes", "cracks", "lives", "done", "overdue")


def _line_field(**options: Any) -> RelatedField:
    pk = serializers.IntegerField(min_value=1, max_value=2**62)
    return RelatedField(queryset=Line.objects.all(), pk_field=pk, required=False, **options)


class _ChangeQuery(serializers.Serializer[Any]):
    since = serializers.DateField(
        required=False, validators=[forms.validate_since], help_text="The default is 30 days ago."
    )
    line = _line_field()
    limit = serializers.IntegerField(
        default=1000, min_value=1, max_value=forms.MOST_LISTED, help_text="For each list."
    )


class _OnBridge(serializers.Serializer[Any]):
    bridge = serializers.IntegerField(source="bridge.pk")
    bridge_code = serializers.CharField(source="bridge.code")


class ChangedClassSerializer(_OnBridge):
    time = serializers.DateTimeField()
    previous_class = serializers.CharField(help_text="Empty for a first assessment.")
    inspection_class = serializers.ChoiceField(Class.choices)
    cause = serializers.ChoiceField(ChangeCause.choices)
    changes = ChangeSerializer(many=True, source="edits", help_text="The newest edits, at most 5.")


class ChangedCrackSerializer(_OnBridge):
    crack = serializers.IntegerField(source="state.crack.pk")
    name = serializers.CharField(source="state.crack.name")
    detail = serializers.IntegerField(source="state.crack.detail_id")
    change = serializers.ChoiceField(
        ["new", "grown", "entered"],
        help_text="`entered`: an open crack that was seen before the period, and recorded in it.",
    )
    found = serializers.DateField(source="state.found")
    last_seen = serializers.DateField(source="state.last_seen")
    length_before = serializers.FloatField(allow_null=True, help_text="In mm.")
    length = serializers.FloatField(source="state.length", allow_null=True, help_text="In mm.")
    open = serializers.BooleanField(source="state.is_open")


class ShortenedLifeSerializer(_OnBridge):
    life_ended_before = serializers.FloatField(
        source="before.life_ends", allow_null=True, help_text="A year, with its fraction."
    )
    lasted_beyond = serializers.IntegerField(
        source="before.lasts_beyond",
        allow_null=True,
        help_text="The last year of the earlier forecast, if the life did not end within it.",
    )
    life_ends = serializers.FloatField(source="now.life_ends")
    time = serializers.DateTimeField(source="step.time", help_text="When it lost most.")
    cause = serializers.ChoiceField(ChangeCause.choices, source="step.cause")
    changes = ChangeSerializer(many=True, source="step.edits")


class WorkDoneSerializer(_OnBridge):
    date = serializers.DateField()
    kind = serializers.ChoiceField(["inspection", "repair", "action"])
    id = serializers.IntegerField(help_text="Of the inspection, the repair or the action.")
    description = serializers.CharField()


class ChangeSummarySerializer(serializers.Serializer[Any]):
    since = serializers.DateField()
    until = serializers.DateField()
    line = serializers.IntegerField(source="line.pk", allow_null=True)
    past_unknown = serializers.IntegerField(
        help_text="Bridges whose record begins after `since`. `classes` and `lives` may lack some "
        "of their changes."
    )
    counts = serializers.SerializerMethodField(help_text="The whole length of each list.")
    classes = ChangedClassSerializer(many=True, source="classes.items")
    cracks = ChangedCrackSerializer(many=True, source="cracks.items")
    lives = ShortenedLifeSerializer(many=True, source="lives.items")
    done = WorkDoneSerializer(many=True, source="done.items")
    overdue = ActionSerializer(many=True, source="overdue.items")

    def get_counts(self, found: summary.ChangeSummary) -> dict[str, int]:
        return {name: getattr(found, name).count for name in _LISTS}


class WhatChangedView(APIView):
    @extend_schema(parameters=[_ChangeQuery], responses=ChangeSummarySerializer)
    def get(self, request: Any) -> Response:
        """The classes, cracks and lives that changed since a day, and the work done and overdue."""
        query = _ChangeQuery(data=request.query_params, context={"request": request})
        query.is_valid(raise_exception=True)
        since, line, limit = map(query.validated_data.get, ("since", "line", "limit"))
        found = summary.summarise(request.user, since, line, limit)
        return Response(ChangeSummarySerializer(found).data)


class MonthlySummarySerializer(Serializer):
    address = serializers.EmailField(max_length=254)
    line = _line_field(allow_null=True, help_text="Null for all your lines.")
    since = serializers.DateField(read_only=True, help_text="The first day of the next e-mail.")


class MonthlySummaryView(APIView):
    """Your own monthly e-mail of what has changed. Viewers may have it too."""

    permission_classes = [IsAuthenticated]
    serializer_class = MonthlySummarySerializer
    has_etag = True

    def get(self, request: Any) -> Response:
        return self._shown(get_object_or_404(MonthlySummary, user=request.user))

    @transaction.atomic
    def put(self, request: Any) -> Response:
        self._require_match(request)
        given = MonthlySummarySerializer(data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        return self._shown(mail.subscribe(request.user, **given.validated_data))

    @transaction.atomic
    def delete(self, request: Any) -> Response:
        self._require_match(request)
        MonthlySummary.objects.filter(user=request.user).delete()
        return Response(status=204)

    def _shown(self, own: MonthlySummary) -> Response:
        shown = MonthlySummarySerializer(own)
        return tag(Response(shown.data), etag_of(own, shown))

    def _require_match(self, request: Any) -> None:
        lock(request.user)
        own = MonthlySummary.objects.filter(user=request.user).first()
        require_match(request, etag_of(own, MonthlySummarySerializer()) if own else None)
