"""The time that this process takes to answer requests, as a Prometheus histogram."""

import os

from django.http import HttpRequest
from prometheus_client import CollectorRegistry, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

_METHODS = {"GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE"}

_registry = CollectorRegistry()
_seconds = Histogram(
    "spanlife_request_duration_seconds",
    "Time from the start of a request until its answer is ready to send.",
    ["route", "method", "status"],
    buckets=(0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 60),
    registry=_registry,
)


def record(request: HttpRequest, status: int, seconds: float) -> None:
    """Record the duration of one request.

    No label holds text from the request, so visitors cannot make the series grow.
    """
    route = request.resolver_match.view_name if request.resolver_match else "other"
    method = request.method if request.method in _METHODS else "other"
    _seconds.labels(route, method, f"{status // 100}xx").observe(seconds)


def exposition() -> bytes:
    """Render the metrics of this process, or of all that share PROMETHEUS_MULTIPROC_DIR."""
    if not os.environ.get("PROMETHEUS_MULTIPROC_DIR"):
        return generate_latest(_registry)
    shared = CollectorRegistry()
    MultiProcessCollector(shared)
    return generate_latest(shared)
