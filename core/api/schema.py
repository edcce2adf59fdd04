"""Describe the token scheme and the errors, which the OpenAPI generator cannot infer."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from core.api.etags import WRITES
from core.api.lists import UPDATE_LIST

_ETAG = OpenApiParameter(
    "ETag",
    location=OpenApiParameter.HEADER,
    description="It changes when the row is edited. Send it back in `If-Match`.",
    response=[200, 201, 202],
)
_IF_MATCH = OpenApiParameter(
    "If-Match",
    location=OpenApiParameter.HEADER,
    description="Optional: the `ETag` that you read. If the row has changed, the answer is 412.",
)


class ErrorBodySerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="A key, such as `invalid` or `not_found`.")
    message = serializers.CharField(help_text="For people, in the language asked for.")
    fields = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()),
        help_text="The messages of each field, by a path such as `gauges.0.sensor`.",
    )


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorBodySerializer()


def _describe_as_list(operation: dict[str, Any]) -> None:
    """Turn the description of a change to one row into that of a change to a list of rows."""
    body, answer = operation["requestBody"], operation["responses"]["200"]
    keys = {"id": {"type": "integer"}, "etag": {"type": "string"}}
    row = {"type": "object", "properties": keys, "required": ["id"]}
    sent = {"allOf": [row, body["content"]["application/json"]["schema"]]}
    for part, item in ((body, sent), (answer, answer["content"]["application/json"]["schema"])):
        part["content"] = {"application/json": {"schema": {"type": "array", "items": item}}}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        headers = [_IF_MATCH] if self._takes_if_match() else []
        if getattr(self.view, "has_etag", False) and self.method != "DELETE":
            headers.append(_ETAG)
        return [*super().get_override_parameters(), *headers]

    def get_operation_id(self) -> str:
        name: str = super().get_operation_id()
        return f"{name}_list" if self._updates_a_list() else name

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation: Any = super().get_operation(*args, **kwargs)
        if operation and self._updates_a_list():
            _describe_as_list(operation)
        return operation

    def _updates_a_list(self) -> bool:
        return getattr(self.view, "action", "") == UPDATE_LIST

    def _takes_if_match(self) -> bool:
        return getattr(self.view, "has_etag", False) and self.method in WRITES

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        error = self.resolve_serializer(ErrorSerializer(), direction).ref
        content = {"application/json": {"schema": error}}
        stale = {"description": "The row does not match `If-Match`.", "content": content}
        return {
            **super()._get_response_bodies(direction),
            **({"412": stale} if self._takes_if_match() else {}),
            "4XX": {"description": "The request was refused.", "content": content},
            "5XX": {"description": "The server failed, or is out of room.", "content": content},
        }
