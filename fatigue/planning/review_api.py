"""The reviews of milder classes in the API."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.serializers import ChangeSerializer, RelatedField, Serializer
from core.api.viewsets import ReadOnlyViewSet
from core.errors import InputError
from core.scoping import require_change
from fatigue.planning import reviews
from fatigue.planning.models import LONGEST_NOTE, ClassReview

_MOST_AT_ONCE = 1000


class ClassReviewSerializer(serializers.ModelSerializer[ClassReview]):
    bridge_code = serializers.CharField(source="bridge.code")
    changed_by = serializers.ListField(
        child=serializers.CharField(), help_text="The user names in `changes`."
    )
    changes = ChangeSerializer(
        many=True,
        help_text="The newest 20 changes since the assessment before, and one of each other kind.",
    )

    class Meta:
        model = ClassReview
        fields = [
            *("id", "bridge", "bridge_code", "opened", "previous_class", "inspection_class"),
            *("cause", "changed_by", "changes", "held_due"),
            *("status", "closed", "accepted_by", "note"),
        ]
        extra_kwargs = {
            "held_due": {"help_text": "The inspection date that holds. Null after a repair."}
        }


class AcceptanceSerializer(Serializer):
    note = serializers.CharField(
        max_length=LONGEST_NOTE, help_text="Why the milder class is right."
    )


class ManyAcceptancesSerializer(AcceptanceSerializer):
    reviews = serializers.ListField(
        child=RelatedField(
            queryset=ClassReview.objects.all(),
            pk_field=serializers.IntegerField(min_value=1, max_value=2**62),
        ),
        allow_empty=False,
        max_length=_MOST_AT_ONCE,
    )


class AcceptedCountSerializer(serializers.Serializer[Any]):
    accepted = serializers.IntegerField(help_text="Reviews that were already closed do not count.")


class ClassReviewViewSet(ReadOnlyViewSet):
    """Classes that have become milder, newest first. An open review holds the inspection date."""

    queryset = ClassReview.objects.select_related("bridge")
    serializer_class = ClassReviewSerializer
    filterset_fields = ["bridge", "status", "cause"]

    @extend_schema(request=AcceptanceSerializer, responses=ClassReviewSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """Accept the milder class. The bridge's date then follows it."""
        review = self.get_object()
        require_change(request.user, review)
        given = AcceptanceSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        own = ClassReview.objects.filter(pk=review.pk)
        if not reviews.accept(own, request.user, given.validated_data["note"]):
            raise InputError(_("This review is already closed."))
        return Response(ClassReviewSerializer(own.get()).data)

    @extend_schema(
        operation_id="class_reviews_accept_many",
        request=ManyAcceptancesSerializer,
        responses=AcceptedCountSerializer,
    )
    @action(detail=False, methods=["post"], url_path="accept")
    def accept_many(self, request: Request) -> Response:
        """Accept several milder classes with one note."""
        given = ManyAcceptancesSerializer(data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        chosen = given.validated_data["reviews"]
        for review in chosen:
            require_change(request.user, review)
        rows = ClassReview.objects.filter(pk__in=[review.pk for review in chosen])
        return Response(
            {"accepted": reviews.accept(rows, request.user, given.validated_data["note"])}
        )
