"""The checks and studies of a concrete detail, in the API."""

import math
from typing import Any

from rest_framework import serializers

from core.api.serializers import Serializer, notices_field


class _Number(serializers.FloatField):
    """A number field in which null means an infinite life."""

    def to_representation(self, value: Any) -> Any:
        return float(value) if math.isfinite(value) else None


def _texts() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


class SectionPropertiesSerializer(Serializer):
    neutral_axis = _Number(help_text="mm from the compressed face.")
    stress_per_moment = _Number(help_text="MPa for each kN·m.")
    equivalent_modulus = _Number(help_text="m³.")
    stress_per_microstrain = _Number(help_text="MPa in the steel for each µm/m at the gauge.")
    dead_load_stress = _Number(help_text="MPa.")


class ConcreteCheckSerializer(Serializer):
    key = serializers.CharField()
    code = serializers.CharField()
    name = serializers.CharField()
    value = _Number(allow_null=True)
    limit = _Number(allow_null=True)
    unit = serializers.CharField()
    passed = serializers.BooleanField(allow_null=True, help_text="Null if it was not made.")
    confirmed = serializers.BooleanField()
    note = serializers.CharField()


class CorrosionStateSerializer(Serializer):
    start_year = serializers.IntegerField()
    chloride_age = _Number(allow_null=True, help_text="Years until chlorides start it, if they do.")
    carbonation_age = _Number(allow_null=True, help_text="The same for carbonation.")
    rate = _Number(help_text="µA/cm² at the start.")
    area_lost = _Number(source="loss", help_text="By today, as a fraction.")
    stress_factor = _Number(source="rise", help_text="Today's stress over that as built.")
    limit_year = serializers.IntegerField(allow_null=True, help_text="When the stress trebles.")


class ConcreteSerializer(Serializer):
    properties = SectionPropertiesSerializer(allow_null=True)
    checks = ConcreteCheckSerializer(many=True)
    designed_before_eb3 = serializers.BooleanField()
    corrosion = CorrosionStateSerializer(allow_null=True)
    warnings = _texts()
    notices = notices_field()


class CutoffRowSerializer(Serializer):
    level = _Number(help_text="% of the limit.")
    cutoff = _Number(help_text="MPa.")
    daily_cycles = _Number(help_text="Those above the cut-off.")
    equivalent = _Number(help_text="Their equivalent range in MPa, on the curve.")
    first_slope_equivalent = _Number(help_text="The same on the curve's first slope.")
    life_years = _Number(source="life", allow_null=True, help_text="Null if no damage is left.")


class CutoffBandSerializer(Serializer):
    lowest = _Number(help_text="% of the limit.")
    highest = _Number(help_text="% of the limit.")
    mean = _Number(help_text="Of the equivalent ranges, in MPa.")
    deviation = _Number(help_text="MPa.")
    level = _Number(help_text="The cut-off that gives the mean, in % of the limit.")
    screened = serializers.BooleanField(
        help_text="The screening rule expects no fatigue in 50 years."
    )


class CutoffStudySerializer(Serializer):
    limit = _Number(help_text="MPa: the range at the curve's knee.")
    vehicles = _Number(allow_null=True, help_text="A day; null where all cycles count.")
    rows = CutoffRowSerializer(many=True)
    band = CutoffBandSerializer(allow_null=True)
    warnings = _texts()
    notices = notices_field()


class LognormalTailSerializer(Serializer):
    threshold = _Number(help_text="kN·m.")
    yearly = _Number(help_text="Moments a year above the threshold.")
    log_mean = _Number(help_text="Of the natural logarithm of the moment in kN·m.")
    log_deviation = _Number()
    r_squared = _Number()


class CharacteristicMomentSerializer(Serializer):
    years = _Number()
    exceedance = _Number(help_text="%, within `years`.")
    moment = _Number(help_text="kN·m, of the live load.")
    design_moment = _Number(allow_null=True, help_text="kN·m, of the live load.")
    ratio = _Number(allow_null=True, help_text="`moment` over `design_moment`.")
    largest = _Number(help_text="kN·m: the largest in the data.")
    tail = LognormalTailSerializer()
    warnings = _texts()
    notices = notices_field()
