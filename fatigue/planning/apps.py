from typing import Any

from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "fatigue.planning"

    def ready(self) -> None:
        from fatigue.assessment.bridge_assessment import assessed

        assessed.connect(_follow_assessment)


def _follow_assessment(assessment: Any, details: Any, case: Any = None, **kwargs: Any) -> None:
    from fatigue.planning.schedule import follow_new

    follow_new(assessment, details, case)
