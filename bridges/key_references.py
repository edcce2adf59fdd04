"""Protect rows that others refer to by a text key, for which no foreign key prevents deletion."""

from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from core.errors import InputError


class KeptWhileUsed(models.Model):
    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        if names := self.dependants():
            text = _("It cannot be deleted while these depend on it: %(names)s.")
            raise InputError(text % {"names": ", ".join(names)})
        return super().delete(*args, **kwargs)

    def dependants(self) -> list[str]:
        """Describe what uses the row, without showing anything of another line."""
        raise NotImplementedError


def kinds_among(rows: models.QuerySet[Any]) -> list[str]:
    return [str(rows.model._meta.verbose_name_plural)] if rows.exists() else []
