"""When a stored result still holds: same inputs, same release, and not too old."""

from datetime import datetime, timedelta
from typing import Any, Protocol
from uuid import UUID

from django.db.models import Q
from django.utils import timezone

from bridges.models import Bridge
from core.version import VERSION


class _Stamped(Protocol):
    @property
    def as_of(self) -> datetime: ...
    @property
    def revision(self) -> UUID: ...
    @property
    def software_version(self) -> str: ...


def stamp(bridge: Bridge, as_of: datetime) -> dict[str, Any]:
    """The fields to store with a result. `bridge` must have been read before its other inputs."""
    return {"as_of": as_of, "revision": bridge.revision, "software_version": VERSION}


def is_fresh(result: _Stamped, revision: UUID, max_age: timedelta) -> bool:
    """`revision` is the bridge's."""
    return (
        result.revision == revision
        and result.software_version == VERSION
        and timezone.now() - result.as_of < max_age
    )


def fresh(revision: Any, max_age: timedelta, prefix: str = "") -> Q:
    """`is_fresh` as a filter. `revision` may be an expression, and `prefix` as "assessment__"."""
    lookups = {
        "revision": revision,
        "software_version": VERSION,
        "as_of__gt": timezone.now() - max_age,
    }
    return Q(**{prefix + lookup: value for lookup, value in lookups.items()})
