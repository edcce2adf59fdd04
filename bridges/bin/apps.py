from django.apps import AppConfig
from django.db.models.signals import post_migrate


class BinConfig(AppConfig):
    name = "bridges.bin"

    def ready(self) -> None:
        from bridges.bin.upgrading import reserve_ids

        post_migrate.connect(reserve_ids, sender=self)
