"""Decide whether a stored result is out of date.

A result is stored with a stamp: a key of its inputs, the version of Spanlife and the time. The key
is the bridge's revision, or a digest where the result has inputs of its own. It is read before the
inputs, so that an edit during the calculation leaves the result out of date.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from operator import attrgetter
from typing import Any, Protocol, TypeVar
from uuid import UUID

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.version import VERSION

_Row = TypeVar("_Row", bound=models.Model)


class StaleReason(models.TextChoices):
    """Why a result is out of date. The first reason that applies is given."""

    MISSING = "missing", _("It has not been computed yet.")
    INPUTS = "inputs", _("Its inputs have changed since it was computed.")
    VERSION = "version", _("Another version of Spanlife computed it.")
    AGE = "age", _("It was computed too long ago.")


@dataclass(frozen=True)
class Stamp:
    """The key of a result's inputs, the version that computed it, and when."""

    inputs: object
    software_version: str
    as_of: datetime | None = None

    def stale_reason(self, inputs: object, max_age: timedelta | None = None) -> StaleReason | None:
        """Compare with today's key of the inputs. None means that the result is up to date."""
        if self.inputs != inputs:
            return StaleReason.INPUTS
        if self.software_version != VERSION:
            return StaleReason.VERSION
        if max_age and self.as_of and timezone.now() - self.as_of >= max_age:
            return StaleReason.AGE
        return None


class Stamped:
    """A mixin for a model that stores a result. The model defines `stale_reason` by its `Stamp`."""

    @property
    def stale_reason(self) -> StaleReason | None:
        raise NotImplementedError

    @property
    def stale(self) -> bool:
        return self.stale_reason is not None


def version_field() -> "models.CharField[str, str]":
    """Return the column `software_version`. A row that was stored without one comes from 1.0.0."""
    return models.CharField(max_length=20, default="1.0.0", editable=False)


def lock_if_unchanged(row: _Row, inputs: Callable[[_Row], object] = attrgetter("pk")) -> bool:
    """Lock the row, and tell whether `inputs(row)` is still what it was when the row was read.

    Call it inside `run.saving()`, and store the result only if it is true. It is false for a row
    that has been deleted, which is all that is checked without `inputs`.
    """
    rows = type(row)._default_manager.select_for_update(no_key=True, of=["self"])
    stored = rows.filter(pk=row.pk).order_by("pk").first()
    return stored is not None and inputs(stored) == inputs(row)


class _Revised(Protocol):
    @property
    def revision(self) -> UUID: ...


class _BridgeResult(_Revised, Protocol):
    @property
    def as_of(self) -> datetime: ...
    @property
    def software_version(self) -> str: ...


def stamp(bridge: _Revised, as_of: datetime) -> dict[str, Any]:
    """Return the fields to store with a result that depends on all the inputs of a bridge."""
    return {"as_of": as_of, "revision": bridge.revision, "software_version": VERSION}


def stale_reason(result: _BridgeResult, revision: UUID, max_age: timedelta) -> StaleReason | None:
    """Check a result that has the fields of `stamp` against its bridge's present revision."""
    stored = Stamp(result.revision, result.software_version, result.as_of)
    return stored.stale_reason(revision, max_age)


def is_fresh(result: _BridgeResult, revision: UUID, max_age: timedelta) -> bool:
    """Tell whether a result is up to date, which means that `stale_reason` finds no reason."""
    return stale_reason(result, revision, max_age) is None


def fresh(revision: Any, max_age: timedelta, prefix: str = "") -> Q:
    """Build the query filter for results that are up to date.

    `revision` may be an expression, and `prefix` is a path such as "assessment__".
    """
    lookups = {
        "revision": revision,
        "software_version": VERSION,
        "as_of__gt": timezone.now() - max_age,
    }
    return Q(**{prefix + lookup: value for lookup, value in lookups.items()})
