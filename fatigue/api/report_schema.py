"""Describe a bridge's report for the schema. Reports are sent as they are built."""

from typing import Any

from rest_framework import serializers

from core.api.serializers import NoticeSerializer
from fatigue.common.classes import SOURCE_LABELS, Class
from fatigue.methods.serializers import CalculationStepSerializer
from fatigue.planning.api import NextInspectionSerializer
from fatigue.presentation.analyses import ANALYSES
from fatigue.screening.serializers import BridgeScreeningSerializer

_LIFE = "Years until the life used is 1. Null if that is past the horizon, or not known."
_COMPLETE = (
    "False where the future loading is not known: a null life then proves nothing, and a number "
    "may be too long."
)
# Of a bridge's figures, wherever they appear.
HELP = {
    "as_of": "When the assessment was made.",
    "stale": "An input has changed since, or the result is over a week old. Do not rely on it.",
    "life_used": (
        "The figure that sets the class: Miner's sum with its partial factors and limit or, on a "
        "DS 805 curve, `index_peak` if that is greater. A bridge has the highest of its details. "
        "Null in an assessment made by release 1.0.0."
    ),
    "life_ends_year": "The year in which the life used reached or will reach 1.",
    "provisional": "Short recordings or assumed values keep the figures from giving `safe`.",
    "assumed": (
        "The values that no engineer has confirmed: `span`, `section`, `load_share`, `curve`, "
        "`dynamic_factor`, `traffic` or `opened`. While there is one, the class is never `safe`."
    ),
    "failed_uploads": "How many accepted files could not be counted, and are not dismissed.",
    "index_today": "The DS 805 index today, without partial factors. It can fall with age.",
    "index_peak": "The highest DS 805 index so far. It counts only on a DS 805 curve.",
    "damage": "The highest of any detail: Miner's sum to date, with the partial factors.",
    "ds805_index": "The same as `index_peak`.",
    "remaining_life_years": _LIFE,
    "cracked": "A detail has an open crack. The damage and the life do not describe it.",
    "history_complete": "False where damage is missing from the past: the life may be too long.",
    "forecast_complete": _COMPLETE,
    "details_not_assessed": "How many details the class leaves out. They may be worse.",
    "warning_count": "How many different warnings the details have.",
    "class_since": "When the bridge was first found to have this class.",
    "beta": "The lowest reliability index of any detail, today.",
    "beta_year": "The first year in which a detail is at its target β.",
    "beta_partial": "Some detail has no β, so the lowest may be lower.",
    "beta_stale": "Some detail's β is out of date.",
}


def _number(help_text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text or None)


def _numbers(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), help_text=help_text)


def _texts(help_text: str = "") -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text or None)


class YearSerializer(serializers.Serializer[Any]):
    year = serializers.IntegerField()
    life_used = _number()
    damage = serializers.FloatField(help_text="Cumulative; it restarts at a replacement.")
    ds805_index = serializers.FloatField()


class SourceShareSerializer(serializers.Serializer[Any]):
    source = serializers.ChoiceField(list(SOURCE_LABELS))  # type: ignore[assignment]
    years = serializers.FloatField()
    damage = serializers.FloatField()


class DetailReportSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    member_name = serializers.CharField()
    curve = serializers.CharField(allow_null=True)
    inspection_class = serializers.ChoiceField(Class.choices)
    cracked = serializers.BooleanField()
    provisional = serializers.BooleanField(help_text=HELP["provisional"])
    assumed = _texts(HELP["assumed"])
    life_used = _number(HELP["life_used"])
    life_ends_year = serializers.IntegerField(allow_null=True, help_text=HELP["life_ends_year"])
    damage = _number("Miner's sum to date, with the partial factors.")
    measured_damage = _number("The part of the damage that recordings hold.")
    ds805_index = _number("The same as `index_today`.")
    peak_index = _number("The same as `index_peak`.")
    index_today = _number(HELP["index_today"])
    index_peak = _number(HELP["index_peak"])
    remaining_life_years = _number(_LIFE)
    remaining_life_at_mean_rate_years = _number("1 − D over the mean yearly damage so far.")
    forecast_complete = serializers.BooleanField(help_text=_COMPLETE)
    uncovered_years = _number("Years whose damage is missing from the figures.")
    sources = SourceShareSerializer(many=True)
    warnings = _texts()
    notices = NoticeSerializer(many=True)
    unconfirmed = _texts("Constants in use for which no public source was found.")
    history = YearSerializer(
        many=True, required=False, help_text="At each year's end; the last entry is today."
    )
    forecast = YearSerializer(
        many=True, required=False, help_text="At each year's end, from this year on."
    )

    def get_fields(self) -> dict[str, Any]:
        analyses = {each.key: each.summary(allow_null=True) for each in ANALYSES}
        return {**super().get_fields(), **analyses}


class ReportSerializer(serializers.Serializer[Any]):
    bridge = serializers.IntegerField()
    code = serializers.CharField()
    name = serializers.CharField()
    line = serializers.IntegerField(allow_null=True)
    synthetic = serializers.BooleanField()
    assessment = serializers.IntegerField(allow_null=True)
    as_of = serializers.DateTimeField(allow_null=True)
    changed = serializers.DateTimeField(
        allow_null=True, help_text="When an input or the class last changed."
    )
    stale = serializers.BooleanField(help_text=HELP["stale"])
    recordings_until = serializers.DateTimeField(
        allow_null=True,
        help_text=(
            "The end of the newest dated recording that is included. A logger's later files may "
            "wait for the daily renewal while `stale` is false."
        ),
    )
    inspection_class = serializers.ChoiceField(Class.choices)
    provisional = serializers.BooleanField(help_text=HELP["provisional"])
    assumed = _texts(HELP["assumed"])
    failed_uploads = serializers.IntegerField(help_text=HELP["failed_uploads"])
    floor_not_assessed = serializers.BooleanField(
        help_text="The class is `safe`, but no detail describes a floor system that screens high."
    )
    upload_warning = serializers.CharField(help_text="Names the failed uploads. Empty for none.")
    notices = NoticeSerializer(many=True, help_text="Of the bridge itself. Details have their own.")
    headline = serializers.CharField(help_text="What to do, by when, and why.")
    verdict = serializers.CharField(help_text="The life used and its end, in words.")
    action = serializers.CharField()
    caution = serializers.CharField(help_text="Empty unless the class is `safe` beside a low β.")
    next_inspection = NextInspectionSerializer(
        allow_null=True, help_text="Today's. Null in the report of a past assessment."
    )
    life_used = _number(HELP["life_used"])
    life_ends_year = serializers.IntegerField(allow_null=True, help_text=HELP["life_ends_year"])
    index_today = _number(HELP["index_today"])
    index_peak = _number(HELP["index_peak"])
    damage = _number(HELP["damage"])
    ds805_index = _number(HELP["ds805_index"])
    remaining_life_years = _number(_LIFE)
    horizon_year = serializers.IntegerField(allow_null=True)
    software_version = serializers.CharField(allow_null=True)
    cracked = serializers.BooleanField(help_text=HELP["cracked"])
    history_complete = serializers.BooleanField(help_text=HELP["history_complete"])
    forecast_complete = serializers.BooleanField(help_text=_COMPLETE)
    details_not_assessed = serializers.IntegerField(help_text=HELP["details_not_assessed"])
    beta = _number(HELP["beta"])
    beta_target_year = serializers.IntegerField(allow_null=True, help_text=HELP["beta_year"])
    beta_partial = serializers.BooleanField(allow_null=True, help_text=HELP["beta_partial"])
    beta_stale = serializers.BooleanField(allow_null=True, help_text=HELP["beta_stale"])
    screening = BridgeScreeningSerializer(
        allow_null=True, help_text="The estimate from the inventory. Null until it is made."
    )
    details = DetailReportSerializer(many=True, help_text="Worst first.")


class SpectrumToDateSerializer(serializers.Serializer[Any]):
    ranges = _numbers("MPa, with the mean-stress correction and the partial factors.")
    counts = _numbers("The cycles so far in each bin.")
    damage = _numbers("The damage so far of each bin.")


class EraSerializer(serializers.Serializer[Any]):
    first_year = serializers.IntegerField(source="first")
    last_year = serializers.IntegerField(source="last")
    damage = serializers.FloatField()
    share = serializers.FloatField(help_text="Of the damage of all eras, from 0 to 1.")


class CalculationSerializer(serializers.Serializer[Any]):
    as_of = serializers.DateTimeField()
    stale = serializers.BooleanField()
    inputs = serializers.JSONField()
    steps = CalculationStepSerializer(many=True)
    spectrum = SpectrumToDateSerializer(allow_null=True)
    damage_by_train = serializers.DictField(child=serializers.FloatField())
    damage_by_era = EraSerializer(many=True)
