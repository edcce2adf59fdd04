from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from core.api.serializers import FloatField, ModelSerializer, Serializer
from core.api.viewsets import TrackedViewSet
from core.tables import Options, read_table
from core.tables.serializers import TableSerializer
from fatigue.inputs.spectrum_tables import COLUMNS, LARGEST_RANGE, MOST_CYCLES, bins_of
from fatigue.models import GivenSpectrum


class BinSerializer(Serializer):
    range = FloatField(min_value=0, max_value=LARGEST_RANGE, help_text="MPa")
    cycles = FloatField(min_value=0, max_value=MOST_CYCLES, help_text="In one year.")
    mean = FloatField(
        min_value=-LARGEST_RANGE, max_value=LARGEST_RANGE, default=0.0, help_text="MPa"
    )


class GivenSpectrumSerializer(TableSerializer, ModelSerializer):
    bins = BinSerializer(many=True, required=False, help_text="Instead of `file` or `text`.")

    class Meta:
        model = GivenSpectrum
        fields = ["id", "detail", "name", "start", "end", "bins", *TableSerializer().fields]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        options = Options(**{name: attrs.pop(name) for name in vars(Options()) if name in attrs})
        tables = [attrs.pop(name) for name in ("file", "text") if name in attrs]
        given = len(tables) + bool(attrs.get("bins"))
        if given > 1 or (not given and (self.instance is None or "bins" in attrs)):
            raise serializers.ValidationError(_("Give one of “bins”, “file” and “text”."))
        if tables:
            attrs["bins"] = bins_of(read_table(tables[0], COLUMNS, options))
        elif given:
            # In a partial update the framework asks for no nested field, so check them afresh.
            whole = BinSerializer(data=attrs["bins"], many=True)
            whole.is_valid(raise_exception=True)
            attrs["bins"] = whole.validated_data
        return super().validate(attrs)

    def create(self, validated_data: dict[str, Any]) -> GivenSpectrum:
        return self.update(GivenSpectrum(), validated_data)

    def update(self, instance: GivenSpectrum, validated_data: dict[str, Any]) -> GivenSpectrum:
        instance.bins = validated_data.pop("bins", instance.bins)
        return super().update(instance, validated_data)


class GivenSpectrumViewSet(TrackedViewSet):
    """A detail's cycles in one year, from another program, and the period in which they apply."""

    queryset = GivenSpectrum.objects.order_by("pk")
    serializer_class = GivenSpectrumSerializer
    filterset_fields = ["detail"]
