"""PostgreSQL, Redis and S3 servers of the tests' own, on free local ports.

`python -m tests.helpers.services COMMAND...` runs a command with DATABASE_URL and REDIS_URL set.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=120, what="the condition"):
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.1)
    return value


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def children_of(pid):
    found = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True)
    return [int(child) for child in found.stdout.split()]


class _Server:
    def __enter__(self):
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="spanlife-service-"))
        self._prepare()
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _prepare(self):
        pass


class Postgres(_Server):
    @staticmethod
    def programs():
        """The folder of PostgreSQL's server programs, or None."""
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        return next((Path(path).resolve().parent for path in found if path), None)

    @property
    def url(self):
        return f"postgres://postgres@127.0.0.1:{self.port}/postgres"

    def start(self):
        options = ["-p", str(self.port), "-k", "", "-c", "listen_addresses=127.0.0.1", "-F"]
        self._process = self._spawn("postgres", *options, stderr=subprocess.DEVNULL)
        ready = [self.programs() / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(self.port)]
        wait_until(lambda: subprocess.call(ready) == 0, what="PostgreSQL")

    def stop(self):
        self._process.send_signal(signal.SIGINT)
        self._process.wait()

    def crash(self):
        """Stops at once, so that the next start has to recover."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def fill_disk(self):
        """No process of the server can write to a file any more. Its first commit then stops it."""
        pid = self._process.pid
        for each in (pid, *children_of(pid)):
            # As the server's own user, who needs no privilege for this.
            subprocess.call(["prlimit", f"--pid={each}", "--fsize=0:"], user=self._user)

    def wait_until_stopped(self):
        self._process.wait(60)

    def _prepare(self):
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self.folder, self._user)
        options = ["--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-sync"]
        assert self._spawn("initdb", *options, "--locale=C").wait() == 0

    def _spawn(self, program, *arguments, **options):
        command = [self.programs() / program, "-D", self.folder, *arguments]
        return subprocess.Popen(
            command, user=self._user, cwd=self.folder, stdout=subprocess.DEVNULL, **options
        )


class Redis(_Server):
    """It keeps nothing on disk, so a restart empties it."""

    @staticmethod
    def program():
        return shutil.which("redis-server")

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = [self.program(), "--port", str(self.port), "--bind", "127.0.0.1", "--save", ""]
        self._process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_until(lambda: is_listening(self.port), what="Redis")

    def stop(self):
        self._process.terminate()
        self._process.wait()


class Bucket(_Server):
    """A mock S3 server. Its clients get dummy keys, and look for no others."""

    @property
    def environment(self):
        return {
            "SPANLIFE_S3_BUCKET": "spanlife",
            "SPANLIFE_S3_ENDPOINT": f"http://127.0.0.1:{self.port}",
            "SPANLIFE_S3_REGION": "us-east-1",
            "SPANLIFE_S3_PREFIX": "site",
            "AWS_ACCESS_KEY_ID": "dummy-key",
            "AWS_SECRET_ACCESS_KEY": "dummy-secret",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": "127.0.0.1",
        }

    def start(self):
        self._process = subprocess.Popen(
            [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(self.port)],
            env={**os.environ, **self.environment},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        wait_until(lambda: is_listening(self.port), what="the mock S3 server")
        with closing(HTTPConnection("127.0.0.1", self.port)) as connection:
            connection.request("PUT", "/spanlife")
            assert connection.getresponse().status == 200

    def stop(self):
        self._process.terminate()
        self._process.wait()


if __name__ == "__main__":
    with Postgres() as postgres, Redis() as redis:
        urls = {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        sys.exit(subprocess.call(sys.argv[1:], env={**os.environ, **urls}))
