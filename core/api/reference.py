"""The endpoint that serves the OpenAPI schema."""

from functools import lru_cache
from typing import Any

from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView


class SchemaView(SpectacularAPIView):
    """The OpenAPI 3 schema: YAML, or JSON with `Accept: application/json`."""

    def _get_schema_response(self, request: Any) -> HttpResponse:
        renderer = request.accepted_renderer.__class__
        content = _rendered(renderer, translation.get_language())
        return HttpResponse(content, content_type=f"{renderer.media_type}; charset=utf-8")


@lru_cache(maxsize=8)
def _rendered(renderer: Any, _language: str) -> bytes:
    """Render the schema once. It takes seconds, and it is the same for every user."""
    return renderer().render(SchemaGenerator().get_schema(public=True), renderer.media_type, {})
