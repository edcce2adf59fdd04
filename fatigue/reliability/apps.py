from typing import Any

from django.apps import AppConfig


class ReliabilityConfig(AppConfig):
    name = "fatigue.reliability"

    def ready(self) -> None:
        from fatigue.assessment.bridge_assessment import assessed

        assessed.connect(_follow_assessment)


def _follow_assessment(assessment: Any, details: Any, **kwargs: Any) -> None:
    from fatigue.reliability.jobs import queue_if_due

    queue_if_due(assessment, details)
