from importlib import import_module

from django.apps import AppConfig


class InspectionsConfig(AppConfig):
    name = "bridges.inspections"

    def ready(self) -> None:
        import_module("bridges.inspections.open_cracks")  # connects its receivers
