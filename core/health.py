"""The health checks: `/health/` tests the process, and `/ready/` tests its services.

They are middleware because a probe brings no login, no public host name and no TLS.
"""

import logging
from collections.abc import Callable
from contextlib import suppress

from django.core.files.storage import default_storage
from django.http import HttpRequest, HttpResponse, JsonResponse

from core.jobs import broker
from core.models import Job

_log = logging.getLogger(__name__)


def _list_storage() -> None:
    # Unlike asking for one file, a listing fails where the bucket does not exist.
    with suppress(FileNotFoundError):
        default_storage.listdir("ready")


_CHECKS: dict[str, Callable[[], object]] = {
    "database": lambda: Job.objects.exists(),
    "broker": broker.check,
    "storage": _list_storage,
}


class HealthMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path_info == "/health/":
            return JsonResponse({"alive": True})
        if request.path_info == "/ready/":
            states = {name: _passes(name) for name in _CHECKS}
            return JsonResponse(states, status=200 if all(states.values()) else 503)
        return self._get_response(request)


def _passes(name: str) -> bool:
    try:
        _CHECKS[name]()
    except Exception as error:
        _log.warning("The %s is not ready: %s", name, error)
        return False
    return True
