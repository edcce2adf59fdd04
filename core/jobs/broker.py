"""The connection to the broker, which only wakes workers. The job table holds the work."""

import logging

from celery import Celery
from kombu import Queue
from kombu.transport import sqlalchemy, virtual

_log = logging.getLogger(__name__)

# Assessments are short, and uploads are long. A study may take many minutes, and nothing must
# wait for one.
SHORT, LONG, STUDIES = "short", "long", "studies"
QUEUES = (SHORT, LONG, STUDIES)

# Given as a transport option, this would reach SQLAlchemy and be refused.
sqlalchemy.Transport.polling_interval = 0.2
# A busy worker that loses Redis would crash in handing its messages back. They only wake workers,
# which the recovery pass does again.
virtual.Channel.do_restore = False

app = Celery("spanlife")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.conf.update(
    task_queues=[Queue(name) for name in QUEUES],
    task_default_queue=SHORT,
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)


def wake(queue: str) -> None:
    try:
        # Redis's client mends a kept connection by itself; SQLAlchemy's session may stay broken.
        pooled = app.conf.broker_url.startswith("redis")
        with app.pool.acquire(block=True) if pooled else app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            app.send_task("spanlife.work", [queue], queue=queue, retry=False, connection=connection)
    except Exception as error:
        # The job is safe in its table, and the next recovery pass wakes a worker for it.
        _log.warning("Could not reach the broker: %s", error)


def check() -> None:
    """Raise an error if the broker cannot be reached."""
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
