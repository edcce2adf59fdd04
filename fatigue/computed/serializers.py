from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from core.api.serializers import FloatField, ModelSerializer, Serializer, notices_field
from core.tables import open_table
from core.tables.serializers import TableSerializer
from fatigue.computed import checks, imports
from fatigue.computed.models import StressModel, TrackLine, TrainSpectrum


def _numbers(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=FloatField(), **options)


def _each_span(help_text: str) -> serializers.ListField:
    return _numbers(required=False, validators=[checks.validate_each_span], help_text=help_text)


class _NotedSerializer(ModelSerializer):
    notes = serializers.CharField(
        source="note",
        max_length=300,
        required=False,
        allow_blank=True,
        help_text="Source and assumptions.",
    )


def _fields_of(model: Any) -> list[str]:
    return [*(field.name for field in model._meta.concrete_fields if field.name != "note"), "notes"]


def _line() -> serializers.DictField:
    return serializers.DictField(
        child=_numbers(),
        required=False,
        validators=[checks.validate_optional_line],
        help_text="Columns by name, for an axle of 1 kN: position (m), and any of moment (m), "
        "axial, shear (kN/kN), stress, shear_stress (MPa/kN).",
    )


class StressModelSerializer(_NotedSerializer):
    spans = _each_span("In m, for a continuous beam. Any other beam has `span`.")
    stiffness = _each_span("EI of each of `spans` in any unit, if it varies.")
    table = _line()

    class Meta:
        model = StressModel
        fields = _fields_of(StressModel)


class TrackLineSerializer(ModelSerializer):
    table = _line()

    class Meta:
        model = TrackLine
        fields = ["id", "stress_model", "track", "load_share", "table"]


class TrainSpectrumSerializer(_NotedSerializer):
    cycles = serializers.ListField(
        child=_numbers(),
        validators=[checks.validate_spectrum],
        help_text=TrainSpectrum._meta.get_field("cycles").help_text,
    )

    class Meta:
        model = TrainSpectrum
        fields = _fields_of(TrainSpectrum)


class _FileSerializer(TableSerializer):
    notes = serializers.ListField(child=serializers.CharField(), read_only=True)

    @property
    def opener(self) -> imports.Opener:
        return partial(open_table, self.table_source, options=self.options)


class LineFileSerializer(_FileSerializer):
    ordinate = serializers.ChoiceField(
        list(imports.ORDINATES), write_only=True, help_text="What a column without a name holds."
    )
    table = serializers.DictField(child=_numbers(), read_only=True)


class SpectrumFileSerializer(_FileSerializer):
    content = serializers.ChoiceField(["ranges", "amplitudes", "history"], write_only=True)
    measure = serializers.ChoiceField(TrainSpectrum.Measure.values, read_only=True)
    cycles = serializers.ListField(child=_numbers(), read_only=True)


class DynamicFactorSerializer(Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    standard = serializers.CharField(source="source")
    formula = serializers.CharField()
    confirmed = serializers.BooleanField()
    needs = serializers.ListField(child=serializers.CharField(), help_text="Its inputs.")
    note = serializers.CharField()


class CyclesSerializer(Serializer):
    ranges = _numbers(help_text="MPa")
    means = _numbers(help_text="MPa")
    counts = _numbers()


class PassageSerializer(Serializer):
    flow = serializers.IntegerField(
        source="number", help_text="For stress-history/. It changes with the traffic."
    )
    train = serializers.CharField(source="flow.train")
    name = serializers.CharField(source="flow.label")
    track = serializers.IntegerField(source="flow.track")
    loaded = serializers.BooleanField(source="flow.loaded")
    speed = FloatField(source="flow.speed", help_text="km/h")
    source = serializers.ChoiceField(["computed", "given", "missing"])  # type: ignore[assignment]
    dynamic_factor = FloatField(source="factor", allow_null=True)
    cycles = CyclesSerializer(allow_null=True)
    damage = FloatField(allow_null=True, help_text="Of one passage, on the detail's own curve.")
    passages_to_date = FloatField(source="count")


class PolylineSerializer(Serializer):
    x = _numbers()
    y = _numbers()


class StressesSerializer(Serializer):
    direct = PolylineSerializer(allow_null=True)
    shear = PolylineSerializer(allow_null=True)


class TrackQuerySerializer(serializers.Serializer[Any]):
    track = serializers.IntegerField(min_value=1, default=1)


class FlowQuerySerializer(serializers.Serializer[Any]):
    flow = serializers.IntegerField(min_value=0, help_text="As the detail's passages list it.")

    def validate_flow(self, number: int) -> int:
        if number >= len(self.context["flows"]):
            raise serializers.ValidationError(_("The bridge’s traffic has no such flow."))
        return number


class ComparisonSideSerializer(Serializer):
    count = FloatField(help_text="Cycles.")
    max_range = FloatField(help_text="MPa")
    damage = FloatField()


class MeasuredRatioSerializer(Serializer):
    ratio = FloatField(help_text="Measured over computed stress, at equal Σ n·range^slope.")
    slope = FloatField()
    gate = FloatField(help_text="Smaller ranges, in MPa, are left out.")
    days = FloatField(help_text="Days of traffic that the recordings represent.")
    measured = ComparisonSideSerializer()
    computed = ComparisonSideSerializer()
    warnings = serializers.ListField(child=serializers.CharField())
    notices = notices_field()
