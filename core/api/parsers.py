"""Parsers that refuse JSON which cannot be stored and sent back, in a body or a form field."""

from typing import IO, Any

from django.http import QueryDict
from rest_framework import parsers
from rest_framework.exceptions import ParseError, ValidationError

from core import json_input
from core.errors import InputError


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
            json_input.check_storable(data)
        except RecursionError:
            raise ParseError(str(json_input.too_deep())) from None
        except InputError as error:
            raise ParseError(str(error)) from None
        return data


class FormParser(parsers.FormParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        data = super().parse(stream, media_type, parser_context)
        _check_values(data)
        return data


class MultiPartParser(parsers.MultiPartParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        parsed = super().parse(stream, media_type, parser_context)
        _check_values(parsed.data)
        return parsed


def _check_values(data: QueryDict) -> None:
    for name, texts in data.lists():
        try:
            for text in texts:
                json_input.check_form_value(text)
        except InputError as error:
            raise ValidationError({name: [str(error)]}) from None
