from typing import Any

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class FramesConfig(AppConfig):
    name = "fatigue.frames"
    verbose_name = _("Studies of structural models")

    def ready(self) -> None:
        from fatigue.assessment.bridge_assessment import assessed

        assessed.connect(_renew_studies)


def _renew_studies(sender: Any, assessment: Any, **kwargs: Any) -> None:
    """Whatever a study rests on also has its bridge assessed again, so studies follow that."""
    from fatigue.frames.models import studies_of

    for study in studies_of(assessment.bridge_id):
        if study.stale and not study.model.fault:
            study.run_later()
