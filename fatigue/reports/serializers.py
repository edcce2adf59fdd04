from typing import Any

from rest_framework import serializers

from core.api.serializers import ModelSerializer, Serializer
from fatigue.api.report_schema import HELP, ReportSerializer
from fatigue.models import Approval, Assessment
from fatigue.reports.records import SIGNED, AssessmentRecord

LONGEST_COMMENT = 2000


class ApprovalSerializer(ModelSerializer):
    class Meta:
        model = Approval
        fields = SIGNED
        read_only_fields = SIGNED


class ApproveSerializer(Serializer):
    comment = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_COMMENT)


class AssessmentSerializer(ModelSerializer):
    current = serializers.SerializerMethodField(help_text="It is the bridge's newest.")
    stale = serializers.SerializerMethodField(help_text="It no longer describes the bridge.")
    approval = ApprovalSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Assessment
        fields = [
            *("id", "bridge", "as_of", "current", "stale", "approval", "inspection_class"),
            *("life_used", "provisional", "assumed", "index_today", "failed_uploads"),
            *("damage", "ds805_index", "remaining_life_years", "cracked", "history_complete"),
            *("forecast_complete", "details_not_assessed", "warning_count", "software_version"),
        ]
        extra_kwargs = {name: {"help_text": text} for name, text in HELP.items()}
        read_only_fields = fields

    def get_current(self, assessment: Assessment) -> bool:
        return AssessmentRecord(assessment).is_current

    def get_stale(self, assessment: Assessment) -> bool:
        return bool(AssessmentRecord(assessment).why_stale)


class PastReportSerializer(ReportSerializer):
    approval = ApprovalSerializer(allow_null=True)


class InputChangeSerializer(serializers.Serializer[Any]):
    subject = serializers.CharField()
    action = serializers.ChoiceField(["changed", "added", "removed"])
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class ResultChangeSerializer(serializers.Serializer[Any]):
    figure = serializers.CharField(source="label")
    old = serializers.CharField()
    new = serializers.CharField()


class ComparedPartSerializer(serializers.Serializer[Any]):
    detail = serializers.IntegerField(allow_null=True, help_text="Null for the whole bridge.")
    title = serializers.CharField()
    inputs = InputChangeSerializer(many=True)
    results = ResultChangeSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class AssessmentComparisonSerializer(serializers.Serializer[Any]):
    older = AssessmentSerializer()
    newer = AssessmentSerializer()
    summary = serializers.CharField()
    parts = ComparedPartSerializer(many=True)


class CompareQuerySerializer(Serializer):
    to = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=10**18,
        help_text="Another assessment of the bridge; by default the current one.",
    )


class FeedQuerySerializer(Serializer):
    changed_since = serializers.DateTimeField(
        required=False, help_text="The `last_change` of your last call, or any ISO 8601 time."
    )
    page_size = serializers.IntegerField(default=100, min_value=1, max_value=1000)
    page = serializers.IntegerField(
        default=1, min_value=1, help_text="Prefer `next`, which skips no bridge when one leaves."
    )
    after = serializers.IntegerField(
        default=0, min_value=0, help_text="Start after this bridge id."
    )
    years = serializers.BooleanField(
        default=True, help_text="False leaves out `history` and `forecast`."
    )


class RemovedBridgeSerializer(serializers.Serializer[Any]):
    bridge = serializers.IntegerField()
    code = serializers.CharField()


class FeedPageSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    last_change = serializers.DateTimeField(
        help_text="Keep that of the first page, and send it as the next `changed_since`."
    )
    removed = RemovedBridgeSerializer(
        many=True, help_text="Deleted or moved off the line after `changed_since`."
    )
    results = ReportSerializer(many=True, help_text="In rising order of the bridge's id.")
