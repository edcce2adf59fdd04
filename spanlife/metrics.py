"""`/metrics` for Prometheus.

Like `/health/` it is middleware, because a scraper calls each web process at its internal address.
"""

import time
from collections.abc import Callable, Iterator
from datetime import timedelta

from django.conf import settings
from django.db.models import Count, F, Min, Q
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from rest_framework.exceptions import AuthenticationFailed

from bridges.models import Bridge
from core import freshness
from core.api.access import BearerAuthentication
from core.jobs import broker
from core.models import Job
from core.version import VERSION
from fatigue.models import STALE_AFTER
from monitoring.models import Logger
from spanlife import request_times

_TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8"
_FAILED_WITHIN = timedelta(hours=24)


class MetricsMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path_info in ("/metrics", "/metrics/"):
            return _refusal(request) or _metrics()
        start = time.perf_counter()
        response = self._get_response(request)
        request_times.record(request, response.status_code, time.perf_counter() - start)
        return response


def _refusal(request: HttpRequest) -> HttpResponse | None:
    if request.method not in ("GET", "HEAD"):
        return HttpResponseNotAllowed(["GET", "HEAD"])
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    secret = secret.strip() if scheme.lower() == "bearer" else ""
    if secret and constant_time_compare(secret, settings.SPANLIFE_METRICS_TOKEN):
        return None
    try:
        user, _token = BearerAuthentication().authenticate_credentials(secret)
    except AuthenticationFailed:
        text = "Send SPANLIFE_METRICS_TOKEN or a valid API token as a Bearer token.\n"
        return HttpResponse(text, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
    if user.limited_to_lines:
        return HttpResponse(
            "The metrics describe all lines, and this user may see only some.\n", "text/plain", 403
        )
    return None


def _metrics() -> HttpResponse:
    registry = CollectorRegistry()
    registry.register(_DatabaseCollector())
    text = generate_latest(registry) + request_times.exposition()
    return HttpResponse(text, _TEXT_FORMAT, headers={"Cache-Control": "no-store"})


class _DatabaseCollector(Collector):
    """Collect the figures of the whole installation. Every web process gives the same ones."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield from _job_metrics()
        yield from _bridge_metrics()
        yield _logger_metric()
        release = GaugeMetricFamily("spanlife_build_info", "The release.", labels=["version"])
        release.add_metric([VERSION], 1)
        yield release


def _job_metrics() -> Iterator[GaugeMetricFamily]:
    now = timezone.now()
    queued, running = Q(status=Job.Status.QUEUED), Q(status=Job.Status.RUNNING)
    failed = Q(status=Job.Status.FAILED, finished__gt=now - _FAILED_WITHIN)
    by_queue = Job.objects.filter(queued | running | failed).order_by().values("queue")
    rows = by_queue.annotate(
        queued=Count("pk", filter=queued),
        running=Count("pk", filter=running),
        failed=Count("pk", filter=failed),
        oldest=Min("created", filter=queued),
    )
    # An empty queue gives zeros, because an alert cannot compare a series that is missing.
    figures: dict[str, list[float]] = {queue.name: [0] * 4 for queue in broker.app.conf.task_queues}
    for row in rows:
        age = (now - (row["oldest"] or now)).total_seconds()
        figures[row["queue"]] = [row["queued"], age, row["running"], row["failed"]]
    descriptions = {
        "spanlife_queue_length": "Jobs that wait for a worker.",
        "spanlife_queue_age_seconds": "Age of the oldest job that waits, or 0.",
        "spanlife_jobs_running": "Jobs that a worker is running.",
        "spanlife_jobs_failed": "Jobs that failed in the last 24 hours.",
    }
    for column, (name, description) in enumerate(descriptions.items()):
        metric = GaugeMetricFamily(name, description, labels=["queue"])
        for queue, values in figures.items():
            metric.add_metric([queue], values[column])
        yield metric


def _bridge_metrics() -> Iterator[GaugeMetricFamily]:
    fresh = freshness.fresh(F("revision"), STALE_AFTER, "assessment__")
    counts = Bridge.objects.aggregate(all=Count("pk"), fresh=Count("pk", filter=fresh))
    yield GaugeMetricFamily("spanlife_bridges", "Bridges in the inventory.", counts["all"])
    yield GaugeMetricFamily(
        "spanlife_bridges_stale",
        "Bridges whose assessment is missing, too old, or older than their inputs.",
        counts["all"] - counts["fresh"],
    )


def _logger_metric() -> GaugeMetricFamily:
    loggers = Logger.objects.filter(paused=False)
    silent = sum(logger.is_late for logger in loggers.defer("layouts", "options"))
    return GaugeMetricFamily(
        "spanlife_loggers_late", "Loggers that have sent no new data in time.", silent
    )
