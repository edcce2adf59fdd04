"""The Celery app: `celery -A spanlife worker` and `celery -A spanlife beat`."""

import gc
import os
from typing import Any

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "spanlife.settings")

from celery.signals import celeryd_init, setup_logging
from django.conf import settings

from core.jobs.broker import LONG, STUDIES, app

# How often the periodic tasks run, in seconds. `spanlife serve` follows the same table.
SCHEDULE = {"spanlife.recover": settings.SPANLIFE_LOST_AFTER / 3, "spanlife.renew": 600.0}

app.conf.beat_schedule = {name: {"task": name, "schedule": s} for name, s in SCHEDULE.items()}


@setup_logging.connect
def _keep_our_logging(**_signal: object) -> None:
    """Stop Celery from changing the logging.

    It leaves the settings alone if this signal has a receiver.
    """


@celeryd_init.connect
def _take_studies_with_long_jobs(options: dict[str, Any], **_signal: object) -> None:
    """Make a worker of the long queue run studies too, unless it has `--exclude-queues studies`.

    A deployment that has no worker for studies then still runs every job.
    """
    queues = options.get("queues") or []
    if LONG in queues and STUDIES not in queues:
        queues.append(STUDIES)


@app.task(name="spanlife.work")
def work(queue: str) -> None:
    from core.jobs.worker import work_for_a_while

    # Assessing makes many short-lived objects, and Python would look for cycles too often.
    gc.set_threshold(50_000, 20, 20)
    work_for_a_while(queue)


@app.task(name="spanlife.recover")
def recover() -> None:
    from core.jobs.worker import recover_lost

    recover_lost()


@app.task(name="spanlife.renew")
def renew() -> None:
    from core.jobs.worker import run_periodic

    run_periodic()
