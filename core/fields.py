"""Model fields that many apps need."""

import json
import zlib
from typing import Any

import ujson
from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django_stubs_ext import StrOrPromise

from core import notices


def between(low: float, high: float) -> list[Any]:
    """Validators for a closed range."""
    return [MinValueValidator(low), MaxValueValidator(high)]


def number(
    label: StrOrPromise, low: float, high: float, **options: Any
) -> "models.FloatField[float, float]":
    """Make a required number field with a plausible range. The label gives the unit."""
    return models.FloatField(label, validators=between(low, high), **options)


def optional_number(
    label: StrOrPromise, low: float, high: float, **options: Any
) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(label, validators=between(low, high), null=True, blank=True, **options)


class CompressedJSONField(models.BinaryField[Any, Any]):
    """A field that stores JSON compressed, for values that are always read whole."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return None if value is None else _loads(zlib.decompress(value))

    def get_prep_value(self, value: Any) -> bytes | None:
        return None if value is None else zlib.compress(_dumps(value).encode(), 1)

    def value_to_string(self, obj: models.Model) -> str:
        return _dumps(self.value_from_object(obj))

    def to_python(self, value: Any) -> Any:
        return _loads(value) if isinstance(value, str) else value


class _NoticeEncoder(DjangoJSONEncoder):
    def default(self, o: Any) -> Any:
        return o.stored() if isinstance(o, notices.Notice) else super().default(o)


class _NoticeDecoder(json.JSONDecoder):
    def __init__(self) -> None:
        super().__init__(object_hook=notices.revived)


class JSONWithNoticesField(models.JSONField):
    """JSON that may hold notices at any depth, as a `CompressedJSONField` may."""

    def __init__(self, *args: Any, **options: Any) -> None:
        options |= {"encoder": _NoticeEncoder, "decoder": _NoticeDecoder}
        super().__init__(*args, **options)

    def deconstruct(self) -> Any:
        """Describe the field to migrations as plain JSON, because they work on the stored form."""
        name, _path, args, options = super().deconstruct()
        del options["encoder"], options["decoder"]
        return name, "django.db.models.JSONField", args, options

    def value_to_string(self, obj: models.Model) -> Any:
        return notices.stored(self.value_from_object(obj))


class NoticesField(JSONWithNoticesField):
    """A list of notices. A text that release 1.0.0 stored is read as a notice too."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        entries = super().from_db_value(value, expression, connection)
        return notices.read(entries) if isinstance(entries, list) else entries


class OneNoticeField(models.TextField[Any, Any]):
    """A notice in a column of text. The column may also be empty, or hold a text of 1.0.0."""

    def deconstruct(self) -> Any:
        name, _path, args, options = super().deconstruct()
        return name, "django.db.models.TextField", args, options

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return self.to_python(value)

    def to_python(self, value: Any) -> Any:
        if not value or isinstance(value, notices.Notice):
            return value
        return _loads(value) if value.startswith("{") else notices.TEXT(text=value)

    def get_prep_value(self, value: Any) -> Any:
        return _dumps(value) if isinstance(value, notices.Notice) else value

    def value_to_string(self, obj: models.Model) -> Any:
        return self.get_prep_value(self.value_from_object(obj))


_plain = _NoticeEncoder().default


def _loads(text: str | bytes) -> Any:
    return json.loads(text, object_hook=notices.revived)


def _dumps(value: Any) -> str:
    """Write JSON with ujson, which is four times as fast as the standard library on long lists."""
    return ujson.dumps(value, default=_plain, allow_nan=False)
