"""What the OpenAPI schema cannot infer: the token scheme and the shape of errors."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers


class ErrorBodySerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="A key, such as `invalid` or `not_found`.")
    message = serializers.CharField(help_text="For people, in the language asked for.")
    fields = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()),
        help_text="The messages of each field, by a path such as `gauges.0.sensor`.",
    )


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorBodySerializer()


class Schema(AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        error = self.resolve_serializer(ErrorSerializer(), direction).ref
        content = {"application/json": {"schema": error}}
        return {
            **super()._get_response_bodies(direction),
            "4XX": {"description": "The request was refused.", "content": content},
            "5XX": {"description": "The server failed, or is out of room.", "content": content},
        }
