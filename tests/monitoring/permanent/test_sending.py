"""`spanlife send`. Expected damage is from the `rainflow` package on the whole signal."""

import json
import os
import subprocess
import sys
import threading
from contextlib import closing, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import urlsplit

import pytest

from core.errors import InputError
from monitoring.loggers import sender
from monitoring.models import Recording
from tests.helpers import deployment
from tests.helpers import logger_tables as tables
from tests.helpers.logger_tables import file
from tests.helpers.services import wait_until
from tests.helpers.support import ROOT
from tests.monitoring.loggers import cubed, gauge, stored, stress

SIGNAL = stress(900)


class InProcess:
    """The real endpoint, without a network. `lose_answers` plays a break after the request."""

    url, lose_answers = "here", False

    def __init__(self, feed):
        self._feed, self.sent = feed, 0

    def send(self, name, content):
        self.sent += len(content)
        assert self._feed.send(content, f"?name={name}").status_code in (200, 202)
        if self.lose_answers:
            raise sender.OutageError


def look(folder, server):
    """A new sender each time, as after a restart."""
    sender.Sender(folder, "*", folder / "state.json", server, print).send_new()


@pytest.mark.parametrize("write", [tables.toa5, tables.tob1, tables.csijson])
def test_it_sends_whole_new_rows_and_notices_a_replaced_file(
    feed, detail, work, tmp_path, write, monkeypatch
):
    monkeypatch.setattr(sender, "_BATCH_BYTES", 6000)
    gauge(detail)
    (folder := tmp_path / "site").mkdir()
    table, server, path = write({"G": SIGNAL}), InProcess(feed), folder / "fast.dat"
    (folder / "next.dat.part").write_bytes(b"still being copied")
    (folder / "empty.csv").write_bytes(b"time,G\n")
    os.utime(folder / "empty.csv", (0, 0))
    path.write_bytes(file(table, 0, 100)[:-5])
    server.lose_answers = True
    with pytest.raises(sender.OutageError):
        look(folder, server)
    server.lose_answers = False
    for end in (200, 400, 400):
        path.write_bytes(file(table, 0, end))
        look(folder, server)
    assert server.sent < 1.4 * len(file(table, 0, 400))
    path.write_bytes(file(table, 400))  # a longer file of the same name
    look(folder, server)
    work()
    assert stored(detail)[:2] == pytest.approx((cubed(SIGNAL), 900), rel=1e-4)
    assert set(Recording.objects.values_list("status", flat=True)) == {"counted"}
    assert set(Recording.objects.filter(joined=0).values_list("name", flat=True)) == {"fast.dat"}


@pytest.mark.parametrize(
    "url",
    [
        "http://spanlife.example/api/v1/loggers/1/data/",
        "http://localhost.example/api/v1/loggers/1/data/",
        "https://user:word@spanlife.example/api/v1/loggers/1/data/",
        "https://spanlife.example/",
        "https://spanlife.example:port/data/",
        "file:///data/",
    ],
)
def test_an_unsafe_address_is_refused_before_any_connection(url):
    with pytest.raises(InputError, match="--url"):
        sender.check_url(url)


@pytest.mark.parametrize(
    ("status", "code", "is_outage"),
    [
        (302, "", True),
        (307, "", True),
        (200, "", True),
        (401, "x", True),
        (400, "", True),
        (400, "invalid", False),
    ],
)
def test_only_a_refusal_by_spanlife_passes_over_a_file(tmp_path, status, code, is_outage):
    paths = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            paths.append(self.path)
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(status)
            self.send_header("Location", "/elsewhere/")
            self.end_headers()
            self.wfile.write(json.dumps(code and {"error": {"code": code, "message": ""}}).encode())

        do_GET = do_POST

    (tmp_path / "a.csv").write_bytes(file(tables.csv({"G": SIGNAL})))
    with HTTPServer(("127.0.0.1", 0), Handler) as receiver:
        threading.Thread(target=receiver.serve_forever, args=[0.01], daemon=True).start()
        server = sender.Server(f"http://127.0.0.1:{receiver.server_port}/data/", "token")
        for _look in range(2):
            with suppress(sender.OutageError):
                look(tmp_path, server)
        receiver.shutdown()
    assert paths == ["/data/?name=a.csv"] * (2 if is_outage else 1)


def test_it_starts_without_django_or_numpy():
    code = "import sys, spanlife.cli, spanlife.commands.send; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"django.db", "numpy"} & set(loaded)


@pytest.mark.deployment
def test_a_growing_file_through_an_outage_and_a_kill(tmp_path):
    header, rows = tables.toa5({"G": deployment.STRESS})
    whole, path = header + b"".join(rows), tmp_path / "logger" / "fast.dat"
    path.parent.mkdir()

    def grow(share):
        """It mostly stops in the middle of a line."""
        with path.open("ab") as growing:
            growing.write(whole[growing.tell() : int(share * len(whole))])

    with deployment.embedded(tmp_path / "site") as site:
        site.serve()
        bridge = site.gauged_bridge()
        logger = site.api("loggers/", {"bridge": bridge, "name": "North", "period_minutes": 10})
        url = f"http://127.0.0.1:{site.port}/api/v1/loggers/{logger['id']}/data/"
        site.env["SPANLIFE_TOKEN"] = logger["token"]
        command = ("spanlife", "send", str(path.parent), "--url", url, "--interval", "0.05")

        def wait_for(words, times=1):
            wait_until(lambda: site.log("send").count(words) >= times, what=words)

        grow(0.2)
        site.start("send", *command)
        wait_for("Sent")
        grow(0.4)
        wait_for("Sent", 2)
        site.kill("web")
        grow(0.6)
        wait_for("Trying again")
        site.kill("send")
        grow(0.8)
        site.start("send", *command)
        wait_for("Trying again")
        site.env["SPANLIFE_LOST_AFTER"] = "5"  # for a job that the kill has ended
        site.serve()
        wait_for("Sent")
        grow(1)
        wait_for("Sent", 2)

        def all_counted():
            listed = site.api(f"recordings/?logger={logger['id']}")["results"]
            return {each["status"] for each in listed} == {"counted"} and listed

        recordings = wait_until(all_counted, 240, "the count")
        site.check_counted_once(bridge, recordings[0])
        assert sum(each["details"][0]["seconds"] for each in recordings) == len(rows)
        assert sum(each["size"] - len(header) for each in recordings) == len(whole) - len(header)
        assert site.api(f"loggers/{logger['id']}/")["state"] == "up"

        # The web server lets a large body of this logger through, and no other.
        large = whole + b"\r\n" * 2**21
        for token, status in ((logger["token"], 200), ("spll_wrong", 401)):
            with closing(HTTPConnection("127.0.0.1", site.port)) as connection:
                connection.request(
                    "PUT", urlsplit(url).path, large, {"Authorization": f"Bearer {token}"}
                )
                assert connection.getresponse().status == status
