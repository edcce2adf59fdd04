"""Decide from a request's headers whether its body may be received, and say why not."""

from contextlib import suppress
from importlib import import_module
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest
from django.urls import Resolver404, resolve
from django.utils.translation import gettext as _
from rest_framework import exceptions

from core.api.access import BearerAuthentication

LARGEST_BODY = 64 * 2**30


class _TooLargeError(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


def is_large(size: int) -> bool:
    """Only the files of an engineer or a logger may be larger than this."""
    return size > settings.DATA_UPLOAD_MAX_MEMORY_SIZE


def check_large_body(request: HttpRequest, size: int) -> None:
    """Raise an APIException unless the request may have `size` bytes. The body is not read."""
    with suppress(Resolver404):
        route = resolve(request.path_info)
        # An endpoint that takes a bare file has rules of its own.
        if check := getattr(getattr(route.func, "cls", None), "check_large_body", None):
            check(request, size, **route.kwargs)
            return
    sender = _sender(request)
    if not sender.is_authenticated:
        raise exceptions.NotAuthenticated
    if not sender.is_engineer:
        raise exceptions.PermissionDenied(_("Only engineers and administrators can change data."))
    if request.content_type != "multipart/form-data":
        raise exceptions.ParseError(passed_limit(RequestDataTooBig()), "invalid")
    if size >= LARGEST_BODY:
        text = _("A request must be smaller than %d GiB. Send the files in several requests.")
        raise _TooLargeError(text % (LARGEST_BODY >> 30))


def passed_limit(error: Exception) -> str:
    """Say in plain words which of Django's limits a request passed. Empty for other errors."""
    if isinstance(error, RequestDataTooBig):
        text = _(
            "A request may hold at most %.1f MB of JSON or text. Send a large table as a file."
        )
        return text % (settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20)
    if isinstance(error, TooManyFilesSent):
        text = _("A request may hold at most %d files. Send more in a zip, or in several requests.")
        return text % settings.DATA_UPLOAD_MAX_NUMBER_FILES
    if isinstance(error, TooManyFieldsSent):
        return _("A request may hold at most %d fields.") % settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
    return ""


def _sender(request: Any) -> Any:
    if found := BearerAuthentication().authenticate(request):
        return found[0]
    if not hasattr(request, "session"):
        key = request.COOKIES.get(settings.SESSION_COOKIE_NAME)
        request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
    return get_user(request)
