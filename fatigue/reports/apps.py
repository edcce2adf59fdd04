from importlib import import_module

from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "fatigue.reports"

    def ready(self) -> None:
        import_module("fatigue.reports.approved_inputs")  # connects its receivers
