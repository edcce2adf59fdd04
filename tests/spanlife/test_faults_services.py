"""The commands of docker-compose.yml on PostgreSQL, Redis and S3, and what may go wrong there.

The services share no folder. A lock on a table holds a worker in the middle of storing results.
"""

import json
import os
import shutil
import signal
from contextlib import contextmanager, suppress

import psycopg
import pytest
import redis
from celery import Celery

from tests.helpers import deployment
from tests.helpers.services import Bucket, wait_until
from tests.monitoring import loggers

pytestmark = [
    pytest.mark.deployment,
    pytest.mark.skipif(os.name == "nt", reason="signals are POSIX's"),
]

COUNTS, RESULTS = "monitoring_piece", "fatigue_detailassessment"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    options = {"SPANLIFE_LOG_LEVEL": "INFO", "SPANLIFE_LOST_AFTER": "6"}
    folder = tmp_path_factory.mktemp("services")
    with (
        Bucket() as bucket,
        deployment.with_services(folder, **options, **bucket.environment) as site,
    ):
        for service in ("web", "worker", "beat"):
            site.start_service(service)
        yield site


@pytest.fixture
def bridge(site):
    bridge = site.gauged_bridge()
    site.fresh_report(bridge)
    return bridge


@contextmanager
def locked(site, table):
    """Gives a function that waits until a worker is held up at the table."""
    database = psycopg.connect(site.postgres.url)
    database.execute(f"LOCK TABLE {table} IN SHARE MODE")
    waiting = "SELECT 1 FROM pg_locks WHERE relation = %s::regclass AND NOT granted"
    try:
        yield lambda: wait_until(lambda: database.execute(waiting, [table]).fetchone(), what=table)
    finally:
        with suppress(psycopg.Error):
            database.close()


def attempts(site, recording):
    with psycopg.connect(site.postgres.url) as database:
        query = "SELECT attempts FROM core_job WHERE id = %s"
        return database.execute(query, [recording["job"]]).fetchone()[0]


def readiness(site):
    status, body = site.get("/ready/")
    return status, [name for name, passes in json.loads(body).items() if not passes]


def test_an_upload_goes_through_the_bucket_and_into_the_log(site, bridge):
    recording = site.upload(bridge)
    site.check_counted_once(bridge, recording)
    kept = site.api(f"recordings/{recording['id']}/file/")
    assert kept == loggers.csv({"G": deployment.STRESS})
    assert not list(site.folder.glob("data*/files"))
    assert readiness(site) == (200, [])
    job = f"Job {recording['job']} (fatigue.upload, bridge {bridge}, attempt 1) is done after"
    wait_until(lambda: job in site.log("worker"), 10, "the job's line")


def test_a_message_delivered_again_in_a_job_does_no_harm(site, bridge):
    with redis.Redis.from_url(site.redis.url) as broker, locked(site, COUNTS) as held:
        recording = site.upload(bridge)
        held()
        with Celery(broker=site.redis.url, set_as_current=False) as sender:
            sender.send_task("spanlife.work", ["long"], queue="long")
        wait_until(lambda: not broker.llen("long"), what="the other process to take it")
    site.check_counted_once(bridge, recording)
    assert attempts(site, recording) == 1


def test_an_edit_during_an_assessment_is_not_missed_and_no_half_result_shows(site, bridge):
    recording = site.upload(bridge)
    site.check_counted_once(bridge, recording)
    before = site.fresh_report(bridge)
    detail = f"details/{site.api(f'details/?bridge={bridge}')['results'][0]['id']}/"
    with locked(site, RESULTS) as held:
        site.api(detail, {"curve": "en1993:90"}, method="PATCH")
        held()
        site.api(detail, {"curve": "en1993:50"}, method="PATCH")
        during = site.api(f"bridges/{bridge}/report/")
    assert during["stale"]
    assert [d["damage"] for d in during["details"]] == [before["details"][0]["damage"]]
    site.check_counted_once(bridge, recording, category=50)


def test_postgresql_restarts_in_a_job(site, bridge):
    with locked(site, COUNTS) as held:
        recording = site.upload(bridge)
        held()
        site.postgres.crash()
    assert (site.get("/health/")[0], readiness(site)) == (200, (503, ["database"]))
    site.postgres.start()
    site.check_counted_once(bridge, recording)
    assert attempts(site, recording) == 2


@pytest.mark.skipif(not shutil.which("prlimit"), reason="it limits the server with prlimit")
def test_the_disk_of_postgresql_fills_in_a_job(site, bridge):
    with locked(site, COUNTS) as held:
        recording = site.upload(bridge)
        held()
        site.postgres.fill_disk()
    site.postgres.wait_until_stopped()
    status, answer = site.request("recordings/", {"bridge": bridge}, b"G (MPa)\n1\n2\n")
    assert (status, answer["error"]["code"]) == (503, "unavailable")
    site.postgres.start()
    site.check_counted_once(bridge, recording)
    assert site.api(f"recordings/?bridge={bridge}")["count"] == 1


def test_redis_restarts_empty_after_an_upload_that_it_never_heard_of(site, bridge):
    site.redis.stop()
    recording = site.upload(bridge)
    assert readiness(site) == (503, ["broker"])
    site.redis.start()
    site.check_counted_once(bridge, recording)


def test_the_worker_outlives_a_restart_of_redis_in_a_job(site, bridge):
    """It then holds a message that it can no longer acknowledge."""
    lost = site.log("worker").count("Connection to broker lost")
    with locked(site, COUNTS) as held:
        recording = site.upload(bridge)
        held()
        site.redis.stop()
        wait_until(lambda: site.log("worker").count("Connection to broker lost") > lost)
        site.redis.start()
    site.check_counted_once(bridge, recording)
    assert "Unrecoverable" not in site.log("worker")
    site.fresh_report(site.gauged_bridge())


def test_the_worker_is_killed_in_a_job(site, bridge):
    with locked(site, COUNTS) as held:
        recording = site.upload(bridge)
        held()
        for child in site.children("worker"):
            os.kill(child, signal.SIGKILL)
    assert site.api(f"recordings/{recording['id']}/")["status"] == "pending"
    site.check_counted_once(bridge, recording)
    assert attempts(site, recording) == 2


def test_failed_requests_are_logged_without_secrets(site):
    assert site.request("bridges/999999/")[0] == 404
    site.get("/reset/MQ/cz1abc-0123456789abcdef0123456789abcdef/nothing/?key=hidden")
    log = site.log("web")
    assert "GET /api/v1/bridges/999999/ answered 404 to user" in log
    assert "GET /reset/MQ/***/nothing/ answered 404" in log
    everything = log + site.log("worker") + site.log("beat")
    assert not any(secret in everything for secret in (site.token, "dummy-secret", "key=hidden"))


def test_a_backup_moves_from_postgresql_and_s3_to_sqlite_behind_a_proxy(site, bridge, tmp_path):
    recording = site.upload(bridge)
    site.check_counted_once(bridge, recording)
    site.run("backup", tmp_path / "backup.zip")
    with deployment.embedded(tmp_path, SPANLIFE_HTTPS="1") as copy:
        copy.run("restore", "backup.zip")
        copy.serve("--no-workers")
        headers = {"Authorization": f"Bearer {site.token}", "X-Forwarded-Proto": "https"}
        assert copy.get("/api/v1/bridges/")[0] == 301
        file = f"recordings/{recording['id']}/file/"
        assert copy.get(f"/api/v1/{file}", **headers) == (200, site.api(file))
        report = json.loads(copy.get(f"/api/v1/bridges/{bridge}/report/", **headers)[1])
        assert report["damage"] == site.fresh_report(bridge)["damage"]
