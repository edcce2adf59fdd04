"""The REST endpoints for the bin."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from bridges.bin import restoring
from bridges.bin.models import BinEntry
from core.api.errors import Conflict
from core.api.serializers import BooleanField, Serializer
from core.api.viewsets import ReadOnlyViewSet
from core.errors import InputError
from core.filters import FilterSet, SearchFilter


class BinContentSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="Such as `recording` or `inspection`.")
    count = serializers.IntegerField()


class BinEntrySerializer(serializers.ModelSerializer[BinEntry]):
    deleted_by = serializers.CharField(
        source="deleted_by.username", allow_null=True, help_text="Null for a command."
    )
    contents = BinContentSerializer(many=True, help_text="What went with it, without results.")

    class Meta:
        model = BinEntry
        fields = [
            *("id", "kind", "object_id", "name", "code", "place"),
            *("deleted", "deleted_by", "expires", "contents"),
        ]


class RestoreSerializer(Serializer):
    rename = serializers.CharField(
        default="",
        allow_blank=True,
        help_text="Another code for a line or bridge, or another name for a member or detail.",
    )
    accept_losses = BooleanField(
        default=False, help_text="Restore it although something that it used was deleted meanwhile."
    )


class RestoredSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(BinEntry.Kind.choices)
    object_id = serializers.IntegerField()
    losses = serializers.ListField(child=serializers.CharField())


class BinFilter(FilterSet):
    q = SearchFilter("name", "code", "place")
    object_id = django_filters.NumberFilter()

    class Meta:
        model = BinEntry
        fields = ["kind"]


class BinViewSet(ReadOnlyViewSet):
    """Deleted lines, bridges, members and details, newest first. They are kept for 30 days."""

    queryset = BinEntry.objects.select_related("deleted_by")
    serializer_class = BinEntrySerializer
    filterset_class = BinFilter

    @extend_schema(request=RestoreSerializer, responses=RestoredSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Any, pk: str) -> Response:
        """Restore the deleted record and its parts, with their original ids.

        409 if its code is taken or its parent is missing. 409 with the code `incomplete` if
        something that it used was deleted meanwhile, unless `accept_losses` is true.
        """
        entry, given = self.get_object(), RestoreSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        try:
            row, losses = restoring.restore(entry, request.user, **given.validated_data)
        except restoring.IncompleteError as error:
            raise Conflict(str(error), "incomplete") from None
        except InputError as error:
            raise Conflict(str(error)) from None
        return Response({"kind": entry.kind, "object_id": row.pk, "losses": losses})
