"""Read the editable values of a row, and lock the row during an edit."""

import hashlib
import json
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db import models
from django.http import Http404

# Signing in changes these, and no edit shows them.
_NOT_EDITS = ("password", "last_login")


def editable_values(row: models.Model) -> dict[str, Any]:
    """Return the row's editable fields by name. A many-to-many field gives its sorted ids."""
    values = {
        field.name: field.value_from_object(row)
        for field in row._meta.concrete_fields
        if field.editable and not field.primary_key and field.name not in _NOT_EDITS
    }
    for many in row._meta.many_to_many:
        values[many.name] = sorted(other.pk for other in many.value_from_object(row))
    return values


def digest(value: Any) -> str:
    """Compute a short hash of a value. 1 and 1.0 have the same hash."""
    plain = json.loads(json.dumps(value, default=str), parse_int=float)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:20]


def lock(row: Any) -> None:
    """Make other writers of the row wait for this transaction, and read the row again.

    For a row that is not saved yet, its parent is locked, so that two people cannot both make it.
    Raises Http404 if the row has been deleted.
    """
    if row.pk is None:
        if parent := getattr(row, "parent", None):
            lock(parent)
        return
    # Without the key, the lock lets others add rows that refer to this one.
    locked = row._meta.model._base_manager.select_for_update(no_key=True)
    try:
        row.refresh_from_db(from_queryset=locked)
    except ObjectDoesNotExist:
        raise Http404 from None
