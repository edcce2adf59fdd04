"""Remove the stored files of a row when the row is deleted."""

from typing import Any, TypeVar

from django.db import models, transaction
from django.db.models.signals import post_delete

_Model = TypeVar("_Model", bound=type[models.Model])


def owns_files(model: _Model) -> _Model:
    """Make a model remove a deleted row's files, once the deletion is committed."""
    post_delete.connect(_remove_on_commit, model)
    return model


def remove_files(row: models.Model) -> None:
    """Remove from the storage what the row's file fields name."""
    for field in row._meta.concrete_fields:
        if isinstance(field, models.FileField) and (file := getattr(row, field.name)):
            file.storage.delete(file.name)


def _remove_on_commit(instance: models.Model, **_signal: Any) -> None:
    # A storage that fails leaves a stray file and a line in the log. The row is gone either way.
    transaction.on_commit(lambda: remove_files(instance), robust=True)
