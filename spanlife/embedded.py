"""The Celery workers that `spanlife serve` runs beside the web server, one for each queue."""

import logging
import os
import sqlite3
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import timedelta
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection
from filelock import FileLock, Timeout

from core.jobs import broker

_log = logging.getLogger(__name__)

_SWEEP_SECONDS = 600.0
# The worker for studies runs only while it is needed, and this long after, to save its memory.
_STUDY_WORKER_IDLE_SECONDS = 300.0


class Workers:
    """Start the workers, restart one that dies, and do the work of `celery beat`.

    Of several servers on one data folder, one has the workers. Another takes over when it ends.
    """

    def __init__(self) -> None:
        self._children: dict[str, subprocess.Popen[bytes]] = {}
        self._lock = FileLock(settings.DATA_DIR / "workers.lock", thread_local=False)
        self._stopping = threading.Event()
        self._studies_wanted_until = 0.0
        self._keeper = threading.Thread(target=self._keep, daemon=True)

    def __enter__(self) -> "Workers":
        self._take_charge()
        if not self._lock.is_locked:
            _log.warning("Another server runs the jobs of this data folder")
        self._keeper.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping.set()
        self._keeper.join(timeout=2)
        for queue in broker.QUEUES:
            # A job that this cuts short has stored nothing, and is queued again at the next start.
            self._stop(queue)
        self._lock.release()

    def _take_charge(self) -> None:
        with suppress(Timeout):
            self._lock.acquire(blocking=False)
            if not settings.REDIS_URL:
                _attempt(_reset_queue)

    def _keep(self) -> None:
        from spanlife.celery import SCHEDULE, app

        periods = {app.tasks[name].run: seconds for name, seconds in SCHEDULE.items()}
        if not settings.REDIS_URL:
            periods[_sweep_queue] = _SWEEP_SECONDS
        due = dict.fromkeys(periods, 0.0)
        while not self._stopping.is_set():
            if self._lock.is_locked:
                _attempt(self._start_missing)
                _attempt(self._follow_studies)
                for task, seconds in periods.items():
                    if time.monotonic() >= due[task]:
                        due[task] = time.monotonic() + seconds
                        _attempt(task)
            else:
                _attempt(self._take_charge)
            self._stopping.wait(1)

    def _start_missing(self) -> None:
        self._keep_running(broker.SHORT)
        self._keep_running(broker.LONG)

    def _follow_studies(self) -> None:
        jobs = apps.get_model("core", "Job")
        if jobs.objects.filter(queue=broker.STUDIES, status__in=jobs.UNFINISHED).exists():
            self._studies_wanted_until = time.monotonic() + _STUDY_WORKER_IDLE_SECONDS
            self._keep_running(broker.STUDIES)
        elif time.monotonic() >= self._studies_wanted_until:
            self._stop(broker.STUDIES)

    def _keep_running(self, queue: str) -> None:
        if child := self._children.get(queue):
            if child.poll() is None:
                return
            _log.error("The %s worker ended (%s); starting another", queue, child.returncode)
            self._stop(queue)
        self._children[queue] = _spawn(queue)

    def _stop(self, queue: str) -> None:
        if child := self._children.pop(queue, None):
            with child:
                child.kill()


def _attempt(task: Callable[[], object]) -> None:
    """Run a step and survive its failure, such as a full disk or an absent database."""
    try:
        task()
    except Exception:
        _log.exception("%s failed", task.__name__)
    connection.close()


def _reset_queue() -> None:
    """Reset the queue at the start.

    No worker of this folder is alive, so every job that is marked as running was interrupted.
    """
    from core.jobs.worker import recover_lost

    # The first message makes the queue's tables, which two workers would race to do.
    for queue in broker.QUEUES:
        broker.wake(queue)
    recover_lost(after=timedelta(0))


def _sweep_queue() -> None:
    """Delete delivered messages from the queue, because Kombu only hides them."""
    with closing(sqlite3.connect(settings.QUEUE_FILE, timeout=60)) as queue, queue:
        queue.execute("DELETE FROM kombu_message WHERE NOT visible")


def _spawn(queue: str) -> "subprocess.Popen[bytes]":
    # Its own session keeps Ctrl-C from the child, which would otherwise finish its job first.
    return subprocess.Popen(
        [sys.executable, "-m", __name__, queue], stdin=subprocess.PIPE, start_new_session=True
    )


def exit_with_parent() -> None:
    """End this process when the pipe on its standard input closes.

    On Windows, loading NumPy or SciPy hangs while a thread reads standard input (NumPy issue
    24290). So the pipe moves to another descriptor, and standard input becomes the null device.
    """
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


def _work(queue: str) -> None:
    from spanlife.celery import app

    exit_with_parent()
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    # Celery warns on every start as root, about pickled messages, which this queue refuses.
    warnings.filterwarnings("ignore", message="You're running the worker with superuser")
    app.worker_main(
        [
            *("--quiet", "worker", "--pool=solo", f"--queues={queue}", f"--hostname={queue}@%h"),
            *("--without-gossip", "--without-mingle", "--without-heartbeat"),
            *([f"--exclude-queues={broker.STUDIES}"] if queue == broker.LONG else []),
        ]
    )


if __name__ == "__main__":
    _work(sys.argv[1])
