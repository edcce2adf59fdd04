from typing import Any

from django.apps import AppConfig


class ScenariosConfig(AppConfig):
    name = "fatigue.scenarios"

    def ready(self) -> None:
        from fatigue.assessment.bridge_assessment import assessed

        assessed.connect(_follow_assessment)


def _follow_assessment(assessment: Any, details: Any, **kwargs: Any) -> None:
    from fatigue.scenarios.outlooks import record

    record(assessment, details)
