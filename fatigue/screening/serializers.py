"""A screening and the design eras, as the API and the reports give them."""

from typing import Any

from rest_framework import serializers

from bridges.models import Bridge
from core import notices
from core.api.serializers import ModelSerializer, notices_field
from fatigue.screening.forms import EraForm
from fatigue.screening.members import MemberKind
from fatigue.screening.models import Band, Era, Screening


class LifeUsedRangeSerializer(serializers.Serializer[Any]):
    """Shares of the fatigue life. At 1, the whole life is used."""

    low = serializers.FloatField()
    estimate = serializers.FloatField(help_text="The central value. Never use it alone.")
    high = serializers.FloatField()


class ScreenedMemberSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text=" or ".join(f"`{kind}`" for kind in MemberKind.values))
    span = serializers.FloatField(help_text="In m.")
    section_modulus = serializers.FloatField(help_text="In m³, worked back.")
    load_share = serializers.FloatField()
    curve = serializers.CharField()
    dynamic_factor = serializers.CharField()
    design_load = serializers.CharField()
    design_stress = serializers.FloatField(help_text="From the design load with impact, in MPa.")
    era = serializers.CharField(help_text="The key of the era whose rules give most damage.")
    life_used = LifeUsedRangeSerializer()


class BridgeScreeningSerializer(serializers.Serializer[Any]):
    """An estimate from the inventory. It never sets the class, and cannot show safety."""

    band = serializers.ChoiceField(Band.choices)
    life_used = LifeUsedRangeSerializer(allow_null=True, help_text="Null without an estimate.")
    rank = serializers.IntegerField(
        allow_null=True,
        help_text="From 1, in the whole network. Null without an estimate, or if `superseded`.",
    )
    reasons = serializers.ListField(
        child=serializers.CharField(), help_text="The first says in a sentence why it ranks there."
    )
    assumptions = serializers.ListField(child=serializers.CharField())
    reason_notices = notices_field("reasons")
    assumption_notices = notices_field("assumptions")
    most_useful_fact = serializers.CharField(help_text="The fact that would narrow the range most.")
    passages_per_day = serializers.FloatField(
        allow_null=True, help_text="Today's trains or lorries on all tracks or lanes."
    )
    members = ScreenedMemberSerializer(many=True)
    superseded = serializers.BooleanField(help_text="A real assessment has taken its place.")
    as_of = serializers.DateTimeField()
    stale = serializers.BooleanField(help_text="The bridge or the eras have changed since.")


_SCREENING = BridgeScreeningSerializer()


def described(bridge: Bridge) -> dict[str, Any] | None:
    """Give the field `screening` of a bridge that has been through `ranking.add_ranks`."""
    row: Screening | None = getattr(bridge, "screening", None)
    return _SCREENING.to_representation(row) if row else None


def worded_again(screening: dict[str, Any] | None) -> dict[str, Any] | None:
    """Word a stored copy of the field `screening` in the reader's language."""
    if screening is None:
        return None
    worded = dict(screening)
    for texts, coded in (("reasons", "reason_notices"), ("assumptions", "assumption_notices")):
        found = notices.for_api(screening[coded])
        worded[texts], worded[coded] = found["warnings"], found["notices"]
    return worded


class CustomEraSerializer(ModelSerializer):
    key = serializers.CharField(read_only=True)

    class Meta:
        model = Era
        fields = ["id", "key", *EraForm.Meta.fields]
        # The model checks this itself, and so lets `country` be left out.
        validators: list[Any] = []
        extra_kwargs = {"country": {"required": False}}


class DesignEraSerializer(CustomEraSerializer):
    id = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="In custom-eras/. Null for a built-in era."
    )
