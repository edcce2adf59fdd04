"""Give every error of the API the same shape: {"error": {"code", "message", "fields"}}."""

import logging
from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_errors
from django.db import InterfaceError, OperationalError
from django.db.models import ProtectedError, RestrictedError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView, exception_handler

from core import disk
from core.deletion import KeptError
from core.errors import InputError
from core.outages import file_store_is_away
from core.request_bodies import passed_limit

_log = logging.getLogger(__name__)


class Conflict(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


class _UnavailableError(exceptions.APIException):
    status_code = 503
    default_code = "unavailable"


class _StorageFullError(exceptions.APIException):
    status_code = 507
    default_code = "storage_full"


class NoSuchRoute(APIView):
    schema = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        raise exceptions.NotFound(_("There is no such endpoint. Addresses end with a slash."))


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    known = _as_api_error(error)
    response = exception_handler(known, context)
    if response is None:
        return None
    fields: dict[str, list[str]] = {}
    if isinstance(known, exceptions.ValidationError):
        sentences = []
        for path, message in _flatten(known.detail, ()):
            if path:
                fields.setdefault(".".join(path), []).append(message)
            sentences.append(f"{'.'.join(path)}: {message}" if path else message)
        code, summary = "invalid", " ".join(sentences[:10])
    else:
        code, summary = getattr(known.detail, "code", known.default_code), str(known.detail)
    response.data = {"error": {"code": code, "message": summary, "fields": fields}}
    return response


def _as_api_error(error: Exception) -> exceptions.APIException:
    if isinstance(error, exceptions.APIException):
        return error
    if isinstance(error, KeptError):
        return Conflict(str(error))
    if isinstance(error, InputError | django_errors.SuspiciousOperation):
        return exceptions.ValidationError(passed_limit(error) or str(error))
    if isinstance(error, django_errors.ValidationError):
        return exceptions.ValidationError(serializers.as_serializer_error(error))
    if isinstance(error, Http404):
        return exceptions.NotFound()
    if isinstance(error, django_errors.PermissionDenied):
        return exceptions.PermissionDenied(str(error) or None)
    if isinstance(error, ProtectedError | RestrictedError):
        return Conflict(_("It is still in use, so it cannot be deleted."))
    _log.error("An API request failed", exc_info=error)
    return _as_server_fault(error)


def _as_server_fault(error: Exception) -> exceptions.APIException:
    if isinstance(error, OperationalError | InterfaceError):
        return _UnavailableError(_("The database is not available. Try again shortly."))
    if file_store_is_away(error):
        return _UnavailableError(_("The file store is not available. Try again shortly."))
    if disk.is_full(error):
        return _StorageFullError(_("The server has no room to store this."))
    return exceptions.APIException()


def _flatten(detail: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, path if key == "non_field_errors" else (*path, str(key)))
    elif isinstance(detail, list):
        for position, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, str(position)))
    else:
        yield path, str(detail)
