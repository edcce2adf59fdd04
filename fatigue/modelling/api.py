"""The REST endpoints for bridge types, copying to sisters, and confirming assumed values."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Bridge, Detail
from core.api.serializers import BooleanField, FloatField, RelatedField, Serializer
from core.scoping import get_visible, require_change
from fatigue.common import assumed
from fatigue.modelling import building, confirming, copying
from fatigue.modelling.dimensions import QUANTITIES, BridgeType


class BridgeTypeSerializer(Serializer):
    """A bridge type with its dimensions.

    What is left out comes from the inventory, or else is estimated and marked as assumed.
    """

    bridge_type = serializers.ChoiceField(BridgeType.choices, required=False)
    construction = serializers.ChoiceField(
        Bridge.Construction.choices, required=False, allow_blank=True
    )
    curve = serializers.CharField(required=False, max_length=60, help_text="For all details.")
    passages_per_day = FloatField(
        required=False,
        min_value=0.001,
        max_value=1e6,
        help_text="Trains or lorries on the whole bridge. Used only if there is no history.",
    )
    replace_assumed = BooleanField(
        default=False,
        write_only=True,
        help_text="Also give existing details of the type new values for their assumed ones.",
    )
    dry_run = BooleanField(default=False, write_only=True, help_text="Store nothing.")

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name, quantity in QUANTITIES.items():
            kind: Any = serializers.IntegerField if quantity.whole else FloatField
            fields[name] = kind(
                required=False,
                min_value=quantity.low,
                max_value=quantity.high,
                label=quantity.label,
                help_text=f"For {', '.join(quantity.types)}.",
            )
        return fields


class ModelledDetailSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="detail.pk", allow_null=True)
    member_name = serializers.CharField(source="detail.member.name")
    name = serializers.CharField(source="detail.name")
    curve = serializers.CharField(source="detail.curve")
    section_modulus = serializers.FloatField(source="model.section_modulus", allow_null=True)
    area = serializers.FloatField(source="model.area", allow_null=True)
    load_share = serializers.FloatField(source="model.load_share")
    assumed = serializers.ListField(source="detail.assumed", child=serializers.CharField())


class ModelledBridgeSerializer(serializers.Serializer[Any]):
    bridge_type = serializers.ChoiceField(BridgeType.choices, source="size.bridge_type")
    dimensions = serializers.DictField(
        source="size.of_type", child=serializers.FloatField(), help_text="Given or estimated."
    )
    details = ModelledDetailSerializer(source="parts", many=True)
    kept = serializers.IntegerField(help_text="Details of the type that the bridge had already.")
    traffic_added = serializers.BooleanField()


class SistersSerializer(Serializer):
    sisters = RelatedField(queryset=Bridge.objects.all(), many=True, allow_empty=False)


class CopiedSerializer(serializers.Serializer[Any]):
    bridge = serializers.IntegerField(source="bridge.pk")
    created = serializers.IntegerField(help_text="Details.")
    kept = serializers.IntegerField(help_text="Details that it had already under the same names.")
    span_ratio = serializers.FloatField(
        allow_null=True, help_text="Its span over the original's. Unless 1, sections are assumed."
    )
    traffic_added = serializers.BooleanField()


class ConfirmationSerializer(Serializer):
    values = serializers.ListField(
        child=serializers.ChoiceField(list(assumed.LABELS)), allow_empty=False
    )
    details = RelatedField(
        queryset=Detail.objects.all(), many=True, required=False, help_text="Left out: all."
    )


class _BridgeEndpoint(generics.GenericAPIView[Any]):
    pagination_class = None
    filter_backends = ()

    def _bridge(self) -> Bridge:
        return get_visible(Bridge, self.request.user, pk=self.kwargs["id"])

    def _posted(self) -> tuple[Bridge, dict[str, Any]]:
        bridge = self._bridge()
        require_change(self.request.user, bridge)
        serializer = self.get_serializer(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return bridge, serializer.validated_data


class ModelEndpoint(_BridgeEndpoint):
    serializer_class = BridgeTypeSerializer

    def get(self, request: Request, id: int) -> Response:
        """The type and the dimensions that the inventory gives, which a POST starts from."""
        return Response(self.get_serializer(building.starting_values(self._bridge())).data)

    @extend_schema(responses={200: ModelledBridgeSerializer, 201: ModelledBridgeSerializer})
    def post(self, request: Request, id: int) -> Response:
        """Add the usual members, details and stress models of a bridge type."""
        bridge, given = self._posted()
        start = building.starting_values(bridge)
        kind = given.get("bridge_type", start["bridge_type"])
        # The answer to a GET may be sent back, whatever the type.
        extra = [name for name in given if name in QUANTITIES and given[name] != start.get(name)]
        if unused := [name for name in extra if kind not in QUANTITIES[name].types]:
            message = _("The type “%s” does not use this.") % kind
            raise serializers.ValidationError(dict.fromkeys(unused, message))
        made = (building.propose if given["dry_run"] else building.build)(bridge, given)
        return Response(ModelledBridgeSerializer(made).data, 200 if given["dry_run"] else 201)


class CopyEndpoint(_BridgeEndpoint):
    serializer_class = SistersSerializer

    @extend_schema(responses={201: CopiedSerializer(many=True)})
    def post(self, request: Request, id: int) -> Response:
        """Copy the bridge's members, details and models to its sisters: to all, or to none."""
        bridge, given = self._posted()
        copied = copying.copy_to(bridge, given["sisters"])
        return Response(CopiedSerializer(copied, many=True).data, 201)


class ConfirmEndpoint(_BridgeEndpoint):
    serializer_class = ConfirmationSerializer

    @extend_schema(responses={204: None})
    def post(self, request: Request, id: int) -> Response:
        """Confirm assumed values of the bridge. Its history records who did so."""
        bridge, given = self._posted()
        own = list(Detail.objects.filter(member__bridge=bridge).order_by("pk"))
        if not set(given.get("details", ())) <= set(own):
            raise serializers.ValidationError({"details": _("Choose details of this bridge.")})
        confirming.confirm(bridge, given["values"], given.get("details", own))
        return Response(status=204)
