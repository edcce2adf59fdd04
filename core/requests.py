"""Refuse requests that are too large or that have an impossible address, before any view runs."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException

from core import request_bodies

# `spanlife serve` sets this header to the size of a body that it did not receive.
UNREAD_BODY = "SPANLIFE_UNREAD_BODY"

_LARGEST_ID = 2**63 - 1


class AddressMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        size = request.META.get(f"HTTP_{UNREAD_BODY}", "")
        if size.isdecimal():
            return _refuse_body(request, int(size[:20]))
        return self._get_response(request)

    def process_view(
        self, request: HttpRequest, view: Any, args: Any, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        texts = [request.path, *(text for _name, texts in request.GET.lists() for text in texts)]
        if any("\0" in text for text in texts):
            message = _("The address holds a null character.")
            return _refuse(request, BadRequest(message), "invalid", 400)
        if any(isinstance(value, int) and value > _LARGEST_ID for value in kwargs.values()):
            return _refuse(request, Http404(_("Not found.")), "not_found", 404)
        return None


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Answer a request that Django refused, and name the limit if it passed one."""
    reason = request_bodies.passed_limit(exception)
    if reason and _is_api(request):
        return _api_error(reason, "invalid", 400)
    # The request may have been refused before it had a user, so the page does not get it.
    return HttpResponse(render_to_string("400.html", {"reason": reason}), status=400)


def _refuse_body(request: HttpRequest, size: int) -> HttpResponse:
    """Refuse a request whose body was not read.

    No view may run, because it would take the missing body for an empty one.
    """
    try:
        request_bodies.check_large_body(request, size)
    except APIException as error:
        detail: Any = error.detail
        message, code, status = str(detail), detail.code, error.status_code
    else:  # the sender's rights changed just now
        message, code, status = _("The request was not received. Try again."), "unavailable", 503
    if _is_api(request):
        return _api_error(message, code, status)
    if status == 401:
        return redirect_to_login(request.get_full_path())
    return render(request, "400.html", {"reason": message}, status=status)


def _refuse(request: HttpRequest, error: Exception, code: str, status: int) -> HttpResponse:
    if not _is_api(request):
        raise error
    return _api_error(str(error), code, status)


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _api_error(message: str, code: str, status: int) -> HttpResponse:
    body = {"error": {"code": code, "message": message, "fields": {}}}
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    return JsonResponse(body, status=status, headers=headers)
