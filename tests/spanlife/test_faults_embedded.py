"""`spanlife serve` on SQLite with the embedded queue, and what may go wrong with it."""

import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.helpers import deployment
from tests.helpers.services import is_listening, wait_until
from tests.monitoring import loggers

pytestmark = [
    pytest.mark.deployment,
    pytest.mark.skipif(sys.platform != "linux", reason="it limits other processes, as Linux can"),
]

_OPTIONS = {
    "SPANLIFE_LOG_LEVEL": "INFO",
    "SPANLIFE_LOST_AFTER": "6",
    "DJANGO_SETTINGS_MODULE": "tests.helpers.held",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with deployment.embedded(tmp_path_factory.mktemp("embedded"), **_OPTIONS) as site:
        # Two first starts at once, which must not both migrate.
        with ThreadPoolExecutor() as pool:
            token = pool.submit(site.run, "token", "tester", "--role", "admin")
            site.serve()
        site.token = token.result().split()[-1]
        site.first_words = site.log("web")
        yield site


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


@contextmanager
def full_disk(pids, room):
    """These processes cannot write past `room` bytes of any file."""
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in pids:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (room, usual[1]))
    try:
        yield
    finally:
        for pid in filter(is_alive, pids):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)


def test_the_first_start_tells_the_address_and_the_login(site):
    assert f"http://127.0.0.1:{site.port}/" in site.first_words
    assert re.search(r"user: +admin\n +password: \w{16}\n", site.first_words)


def upload_and_hold(site, bridge):
    """The recording, and the pid of the worker that waits in its job until `release`."""
    hold = site.folder / "data" / "hold"
    hold.mkdir()
    recording = site.upload(bridge)
    (worker,) = wait_until(lambda: list(hold.iterdir()), what="the job to start")
    return recording, int(worker.name)


def release(site):
    shutil.rmtree(site.folder / "data" / "hold")


def test_a_second_server_takes_over_when_the_first_is_killed_in_a_job(site):
    bridge = site.gauged_bridge()
    with deployment.embedded(site.folder / "second") as second:
        second.env, second.token = site.env, site.token
        second.serve()
        recording, _worker = upload_and_hold(site, bridge)
        workers = site.children("web")
        assert (len(workers), second.children("web")) == (2, [])
        site.kill("web")
        wait_until(lambda: not any(map(is_alive, workers)), 10, "the workers to end")
        release(site)
        second.check_counted_once(bridge, recording)
        assert f"(fatigue.upload, bridge {bridge}, attempt 2)" in second.log("web")

        workers = second.children("web")
        second.processes["web"].send_signal(signal.SIGINT)
        assert second.processes["web"].wait(30) == 0
        assert len(workers) == 2
        assert not any(map(is_alive, workers))
        assert not is_listening(second.port)
        assert "Traceback" not in second.log("web")
    site.serve()


def test_a_disk_that_fills_in_a_job_only_delays_it(tmp_path):
    # A full disk stops the worker's heartbeat too. With the shared site's few seconds, a slow job
    # would be taken for lost before it tried to write, and would never meet the full disk.
    with deployment.embedded(tmp_path, **_OPTIONS | {"SPANLIFE_LOST_AFTER": "3600"}) as site:
        site.serve()
        bridge = site.gauged_bridge()
        # A worker's first count writes the compiler's files, which is not the write to test.
        site.ended_job(site.upload(site.gauged_bridge())["job"])
        recording, worker = upload_and_hold(site, bridge)
        # This leaves room for some lines of the log, but not for one page of the database.
        (site.folder / "web.log").write_text("")
        with full_disk([worker], 4000):
            # A report of progress is then due, so the first write is to the database and not to
            # the file of cycles. A longer wait changes nothing.
            time.sleep(1)
            release(site)
            wait_until(lambda: "cannot store its work" in site.log("web"), what="the worker's log")
            assert site.api(f"recordings/{recording['id']}/")["status"] == "pending"
        site.check_counted_once(bridge, recording)
        assert f"(fatigue.upload, bridge {bridge}, attempt 2)" in site.log("web")


def test_an_upload_to_a_full_disk_is_refused_and_leaves_nothing(site):
    bridge = site.gauged_bridge()
    file = loggers.csv({"G": deployment.STRESS})
    with full_disk([site.processes["web"].pid], len(file) // 2):
        status, answer = site.request("recordings/", {"bridge": bridge}, file)
    assert status >= 500, answer
    assert site.api(f"recordings/?bridge={bridge}")["results"] == []
    site.check_counted_once(bridge, site.upload(bridge))
    assert len(list(site.folder.glob(f"data/files/recordings/{bridge}/*"))) == 1


def test_the_server_answers_on_a_descriptor_above_1023(site):
    import resource

    if resource.getrlimit(resource.RLIMIT_NOFILE)[0] < 1200:
        pytest.skip("a process may not open that many files here")
    with deployment.embedded(site.folder / "crowded") as crowded:
        crowded.env = site.env | {"HELD_FILES": "1024"}
        crowded.serve("--no-workers")
        assert crowded.get("/health/")[0] == 200


def test_an_upload_is_counted_while_a_study_holds_its_worker(site):
    bridge, hold = site.gauged_bridge(), site.folder / "data" / "hold"
    recording = site.upload(bridge)
    site.ended_job(recording["job"])
    hold.mkdir()
    # The analysis of a recording is the study that reads a file, and so can be held.
    (hold / "only-studies").touch()
    asked = {"bridge": bridge, "recording": recording["id"], "channels": ["G"], "unit": "g"}
    study = site.api("vibration-analyses/", asked)["job"]
    wait_until(lambda: len(list(hold.iterdir())) > 1, what="the study to start")
    content = loggers.csv({"G": deployment.STRESS}, start=10**6)
    upload = site.api("recordings/", {"bridge": bridge}, content)
    assert site.ended_job(upload["job"])["status"] == "done"
    assert site.api(f"jobs/{study}/")["status"] == "running"
    release(site)
    site.ended_job(study)
