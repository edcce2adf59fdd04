"""The product as users run it: real processes, reached over HTTP."""

import json
import os
import shlex
import signal
import subprocess
import sys
import urllib.request
import uuid
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from urllib.error import HTTPError

import numpy as np
import pytest
import rainflow
import yaml

from tests.helpers.services import Postgres, Redis, children_of, free_port, is_listening, wait_until
from tests.helpers.support import ROOT, missing

_INHERITED_NOT = ("DATABASE_URL", "REDIS_URL", "DJANGO_", "SPANLIFE_", "AWS_")

STRESS = np.random.default_rng(1).normal(0, 40, 5000).round(2)


class Deployment:
    """A data folder, the processes started on it, and an administrator's API client."""

    postgres = redis = None

    def __init__(self, folder, **environment):
        self.folder, self.port, self.processes, self.token = folder, free_port(), {}, None
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(_INHERITED_NOT)}
        self.env.update(SPANLIFE_DATA=str(folder / "data"), PYTHONPATH=str(ROOT), **environment)
        folder.mkdir(exist_ok=True)

    def run(self, *arguments, status=0):
        """The output of a `spanlife` command, or its complaint if it is expected to fail."""
        command = [sys.executable, "-m", "spanlife", *map(str, arguments)]
        done = subprocess.run(
            command, env=self.env, cwd=self.folder, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        return done.stderr if status else done.stdout

    def start(self, name, *command):
        if (earlier := self.folder / f"{name}.log").exists():
            earlier.replace(self.folder / f"{name}-earlier.log")
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                [sys.executable, "-m", *command],
                env=self.env,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def serve(self, *options):
        self.start("web", "spanlife", "serve", "--port", str(self.port), *options)
        self._wait_for_web()

    def start_service(self, name):
        """With the command that docker-compose.yml gives it, on our own address."""
        if "SPANLIFE_S3_BUCKET" in self.env:  # with a bucket, the services share no folder
            self.env["SPANLIFE_DATA"] = str(self.folder / f"data-of-{name}")
        services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
        command = services[name]["command"].replace("0.0.0.0", "127.0.0.1")
        self.start(name, *shlex.split(command.replace("8000", str(self.port))))
        if name == "web":
            self._wait_for_web()

    def kill(self, name):
        process = self.processes.pop(name)
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL) if os.name != "nt" else process.kill()
        process.wait()

    def children(self, name):
        return children_of(self.processes[name].pid)

    def get(self, path, **headers):
        """The status and the body of an anonymous request, without following a redirection."""
        with closing(HTTPConnection("127.0.0.1", self.port)) as connection:
            connection.request("GET", path, headers=headers)
            response = connection.getresponse()
            return response.status, response.read()

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def request(self, path, data=None, file=None, method=None):
        """The status and the content of an API call. With `file`, as bytes, it is multipart."""
        self.token = self.token or self.run("token", "tester", "--role", "admin").split()[-1]
        body, kind = (None, "") if data is None else (json.dumps(data).encode(), "application/json")
        if file is not None:
            body, kind = _multipart(data, file)
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": kind}
        url = f"http://127.0.0.1:{self.port}/api/v1/{path}"
        try:
            response = urllib.request.urlopen(
                urllib.request.Request(url, body, headers, method=method)
            )
        except HTTPError as refusal:
            response = refusal
        with response:
            content = response.read()
            is_json = response.headers.get_content_type() == "application/json"
            return response.status, json.loads(content) if is_json else content or None

    def api(self, *arguments, **options):
        status, answer = self.request(*arguments, **options)
        assert status < 300, answer
        return answer

    def ended_job(self, pk):
        def ended():
            job = self.api(f"jobs/{pk}/")
            return job["status"] not in ("queued", "running") and job

        return wait_until(ended, 240, f"job {pk}")

    def gauged_bridge(self, channel="G", unit="MPa", factor=1):
        """The id of a new bridge with one detail on one gauge."""
        fields = {"code": uuid.uuid4().hex, "name": "Test bridge", "opened": "1990-01-01"}
        bridge = self.api("bridges/", fields)["id"]
        member = self.api("members/", {"bridge": bridge, "name": "Girder"})["id"]
        sensor = self.api("sensors/", {"bridge": bridge, "channel": channel, "unit": unit})["id"]
        gauges = [{"sensor": sensor, "factor": factor}]
        self.api(
            "details/", {"member": member, "name": "Weld", "curve": "en1993:71", "gauges": gauges}
        )
        return bridge

    def upload(self, bridge):
        """Posts STRESS, and gives the recording."""
        from tests.monitoring import loggers  # it needs Django, which benchmarks start later

        return self.api("recordings/", {"bridge": bridge}, loggers.csv({"G": STRESS}))

    def fresh_report(self, bridge):
        def fresh():
            status, report = self.request(f"bridges/{bridge}/report/")
            return status == 200 and not report["stale"] and report

        return wait_until(fresh, what=f"the assessment of bridge {bridge}")

    def check_counted_once(self, bridge, recording, category=71):
        job = self.ended_job(recording["job"])
        assert job["status"] == "done", job
        # The `rainflow` package's cycles, on EN 1993-1-9's curve written out.
        ranges, counts = np.array(rainflow.count_cycles(STRESS)).T
        knee = category * 0.4 ** (1 / 3)
        per_cycle = (ranges / knee) ** np.where(ranges > knee, 3, 5) / 5e6
        expected = counts @ np.where(per_cycle >= 1e-8, per_cycle, 0)
        report = self.fresh_report(bridge)
        assert report["details"][0]["measured_damage"] == pytest.approx(expected, rel=1e-3)

    def _wait_for_web(self):
        def ready():
            assert self.processes["web"].poll() is None, self.log("web")
            return "Ctrl-C" in self.log("web") and is_listening(self.port)

        wait_until(ready, what="the web server")


def _multipart(fields, file):
    boundary = uuid.uuid4().hex
    parts = [(f'name="{name}"', str(value).encode()) for name, value in fields.items()]
    parts.append(('name="file"; filename="log.csv"', file))
    head = f"--{boundary}\r\nContent-Disposition: form-data; %s\r\n\r\n"
    body = b"".join((head % name).encode() + value + b"\r\n" for name, value in parts)
    return body + f"--{boundary}--\r\n".encode(), f"multipart/form-data; boundary={boundary}"


@contextmanager
def embedded(folder, **environment):
    """SQLite and the embedded queue. Nothing is started yet."""
    deployment = Deployment(folder, **environment)
    try:
        yield deployment
    finally:
        for name in list(deployment.processes):
            deployment.kill(name)


@contextmanager
def with_services(folder, **environment):
    """PostgreSQL and Redis of its own. None of the product's processes is started yet."""
    if not Postgres.programs() or not Redis.program():
        missing("PostgreSQL's server programs or redis-server are not installed")
    with ExitStack() as stack:
        postgres, redis = stack.enter_context(Postgres()), stack.enter_context(Redis())
        urls = {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        deployment = stack.enter_context(embedded(folder, **urls, **environment))
        deployment.postgres, deployment.redis = postgres, redis
        yield deployment
