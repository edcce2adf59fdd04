"""The API's fields for a table file or its text, with the options that settle how it is read."""

import json
from collections.abc import Sequence
from typing import IO, Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.serializers import Serializer
from core.errors import InputError
from core.tables.columns import DATE_ORDERS, DECIMALS, SEPARATORS, Column, Options
from core.tables.reader import read_table
from core.tables.results import Table

_OPTIONAL: dict[str, Any] = {"required": False, "write_only": True}


@extend_schema_field({"type": "object", "additionalProperties": {"type": "string"}})
class _ByColumnField(serializers.Field[dict[str, str], Any, Any, Any]):
    """A field that maps columns to texts. A multipart request gives the object as JSON."""

    def to_internal_value(self, data: Any) -> dict[str, str]:
        try:
            value = json.loads(data) if isinstance(data, str) else data
        except (ValueError, RecursionError):
            value = None
        if not isinstance(value, dict) or not all(isinstance(v, str) for v in value.values()):
            raise serializers.ValidationError(_('Give a JSON object such as {"column": "text"}.'))
        return value


class TableSerializer(Serializer):
    """A serializer that takes a table.

    Subclass it and call `read_table` after `is_valid`. An InputError becomes a 400.
    """

    file = serializers.FileField(**_OPTIONAL, help_text="CSV, text or xlsx.")
    text = serializers.CharField(
        **_OPTIONAL, trim_whitespace=False, help_text="The table itself, instead of a file."
    )
    decimal = serializers.ChoiceField(DECIMALS, **_OPTIONAL)
    date_order = serializers.ChoiceField(DATE_ORDERS, **_OPTIONAL)
    separator = serializers.ChoiceField(list(SEPARATORS), **_OPTIONAL)
    encoding = serializers.CharField(**_OPTIONAL, max_length=40)
    sheet = serializers.CharField(**_OPTIONAL, max_length=100)
    time_zone = serializers.CharField(**_OPTIONAL, max_length=60)
    mapping = _ByColumnField(**_OPTIONAL, help_text="Headings by column; an empty one is not read.")
    units = _ByColumnField(**_OPTIONAL, help_text="Units by column.")

    @property
    def table_source(self) -> str | IO[bytes]:
        given = [self.validated_data[key] for key in ("file", "text") if key in self.validated_data]
        if len(given) != 1:
            raise InputError(_("Give either “file” or “text”."))
        return given[0]

    @property
    def options(self) -> Options:
        data = self.validated_data
        return Options(**{name: data[name] for name in vars(Options()) if name in data})

    def read_table(
        self, columns: Sequence[Column], *, positional: bool = False, check: bool = True
    ) -> Table:
        """Read the request's table with `core.tables.read_table`."""
        source = self.table_source
        return read_table(source, columns, self.options, positional=positional, check=check)
