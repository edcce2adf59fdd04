"""The comparison of methods and the catalogue of details, in the API."""

from typing import Any

from rest_framework import serializers

from core.api.serializers import notices_field
from fatigue.common.classes import Class
from fatigue.methods.models import Method


class CalculationStepSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    value = serializers.CharField(help_text="As it is shown, with its unit.")
    formula = serializers.CharField()
    clause = serializers.CharField()


class MethodCheckSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    value = serializers.FloatField()
    limit = serializers.FloatField(allow_null=True, help_text="Null if there is none.")
    unit = serializers.CharField()
    formula = serializers.CharField()
    clause = serializers.CharField()
    is_exemption = serializers.BooleanField(
        help_text="An exemption that is not met does not count as a failed check."
    )
    passed = serializers.BooleanField()


class MethodResultSerializer(serializers.Serializer[Any]):
    method = serializers.ChoiceField(Method.choices)
    name = serializers.CharField(source="method.label")
    governs = serializers.BooleanField()
    obstacle = serializers.CharField(help_text="Why there is no result; otherwise empty.")
    curve_name = serializers.CharField(source="curve.name", allow_null=True)
    category_assumed = serializers.BooleanField(help_text="The curve was matched by strength.")
    provisional = serializers.BooleanField(help_text="The recordings are too short for `safe`.")
    life_used = serializers.FloatField(allow_null=True, help_text="It sets the class.")
    damage = serializers.FloatField(allow_null=True)
    ds805_index = serializers.FloatField(allow_null=True)
    inspection_class = serializers.ChoiceField(Class.choices)
    remaining_life_years = serializers.FloatField(
        allow_null=True, help_text="Null if the life does not end within `known_years`."
    )
    known_years = serializers.IntegerField(help_text="How far ahead the loading is known.")
    steps = CalculationStepSerializer(source="working.steps", many=True)
    checks = MethodCheckSerializer(source="working.checks", many=True)
    warnings = serializers.ListField(source="working.warnings", child=serializers.CharField())
    notices = notices_field("working.warnings")
    unconfirmed = serializers.ListField(source="working.unconfirmed", child=serializers.CharField())


class DynamicFactorResultSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    name = serializers.CharField()
    confirmed = serializers.BooleanField()
    lowest = serializers.FloatField(help_text="Of its values for the trains that run.")
    highest = serializers.FloatField()
    in_use = serializers.BooleanField()
    damage = serializers.DictField(
        child=serializers.FloatField(allow_null=True), help_text="So far, by method."
    )


class MethodComparisonSerializer(serializers.Serializer[Any]):
    methods = MethodResultSerializer(many=True)
    dynamic_factors = DynamicFactorResultSerializer(many=True)


class DetailCategorySerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    group = serializers.CharField()
    description = serializers.CharField()
    reference = serializers.CharField()
    curve = serializers.CharField(help_text="The key to give a detail.")
    strength = serializers.FloatField(help_text="The range at 2 million cycles, in MPa.")
    size_effect = serializers.CharField(help_text="`plate` or `bolt` where one applies.")
    confirmed = serializers.BooleanField()
