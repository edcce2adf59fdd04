from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ModellingConfig(AppConfig):
    name = "fatigue.modelling"
    verbose_name = _("Bridge types and copying")

    def ready(self) -> None:
        # Models cannot be imported before the apps are loaded.
        from bridges.exchange import extensions
        from fatigue.modelling.inventory_columns import STRESS_MODELS

        extensions.register(STRESS_MODELS)
