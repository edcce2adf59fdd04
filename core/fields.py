"""Model fields that many apps need."""

import json
import zlib
from typing import Any

import ujson
from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django_stubs_ext import StrOrPromise


def between(low: float, high: float) -> list[Any]:
    """Validators for a closed range."""
    return [MinValueValidator(low), MaxValueValidator(high)]


def number(
    label: StrOrPromise, low: float, high: float, **options: Any
) -> "models.FloatField[float, float]":
    """A required number within its plausible range. The label carries the unit."""
    return models.FloatField(label, validators=between(low, high), **options)


def optional_number(
    label: StrOrPromise, low: float, high: float, **options: Any
) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(label, validators=between(low, high), null=True, blank=True, **options)


class CompressedJSONField(models.BinaryField[Any, Any]):
    """JSON that is only ever read whole. It takes a fraction of the room of a JSONField."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return None if value is None else json.loads(zlib.decompress(value))

    def get_prep_value(self, value: Any) -> bytes | None:
        return None if value is None else zlib.compress(_dumps(value).encode(), 1)

    def value_to_string(self, obj: models.Model) -> str:
        return _dumps(self.value_from_object(obj))

    def to_python(self, value: Any) -> Any:
        return json.loads(value) if isinstance(value, str) else value


_plain = DjangoJSONEncoder().default


def _dumps(value: Any) -> str:
    """ujson writes long lists of numbers four times as fast as the standard library."""
    return ujson.dumps(value, default=_plain, allow_nan=False)
