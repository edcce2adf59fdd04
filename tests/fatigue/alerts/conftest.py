import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from django.utils import timezone

from fatigue.alerts import jobs
from fatigue.planning import jobs as planning_jobs
from tests.monitoring.permanent.conftest import feed, make_feed  # noqa: F401


@pytest.fixture(autouse=True)
def _short_horizon(settings, _without_beta):
    settings.SPANLIFE_HORIZON_YEARS = 5


@pytest.fixture
def check(work):
    """Runs the jobs, the periodic checks, and the jobs that those queue."""

    def run():
        work()
        jobs.periodic()
        planning_jobs.periodic()
        work()

    return run


@pytest.fixture
def later(monkeypatch):
    def advance(**time):
        clock = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: clock() + timedelta(**time))

    return advance


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.path, dict(self.headers), body))
        self.server.answer(self)

    def log_message(self, *arguments):
        pass


class Receiver(HTTPServer):
    """A receiver of webhooks on loopback. It answers with `status`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.requests, self.status = [], 204
        self.url = f"http://127.0.0.1:{self.server_port}/hook?key=1"

    def answer(self, handler):
        handler.send_response(self.status)
        handler.send_header("Location", "/elsewhere")
        handler.end_headers()

    @property
    def messages(self):
        return [json.loads(body) for _path, _headers, body in self.requests]


@pytest.fixture
def receiver(settings):
    settings.SPANLIFE_WEBHOOK_NETWORKS = ["127.0.0.1/32"]
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
