from typing import Any

from django.apps import AppConfig


class CracksConfig(AppConfig):
    name = "fatigue.cracks"

    def ready(self) -> None:
        from fatigue.assessment.bridge_assessment import assessed

        assessed.connect(_follow_assessment)


def _follow_assessment(assessment: Any, **kwargs: Any) -> None:
    from fatigue.cracks.jobs import queue_if_due

    queue_if_due(assessment.bridge)
