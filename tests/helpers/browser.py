"""Fixtures for tests in Chromium."""

import os
import shutil
import threading
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest
from django.conf import settings
from django.db import connection
from playwright.sync_api import expect, sync_playwright

from core.jobs.worker import run_next
from core.models import Job
from tests.helpers.services import wait_until
from tests.helpers.support import missing

_PATIENCE_MS = 60_000
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_MARK_READY = """addEventListener("DOMContentLoaded", () => {
  document.documentElement.dataset.ready = "";
})"""


def visit(page, address):
    """Opens a page once the jobs so far have ended, so that it shows their results."""
    jobs_ended()
    page.goto(address)


def press(target):
    """Clicks, and waits until the page has run its scripts and awaits no job.

    Playwright waits for neither. What is typed or clicked before a script has run, or as a job's
    end reloads the page, is lost.
    """
    target.click()
    at_rest = target.page.locator("[data-ready]:not(:has([hx-trigger^=every]))")
    expect(target.page.locator("[data-ready]")).to_be_attached()
    if not at_rest.count():
        jobs_ended()  # the first to need numba's code also compiles it
    expect(at_rest).to_be_attached()


def jobs_ended():
    wait_until(lambda: not Job.objects.filter(status__in=Job.UNFINISHED).exists(), what="the jobs")


@pytest.fixture(scope="session")
def browser():
    # Playwright's event loop makes Django take the test for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    with sync_playwright() as playwright:
        found = [os.environ.get("CHROMIUM"), *map(shutil.which, _NAMES)]
        found.append(playwright.chromium.executable_path)
        path = next((path for path in found if path and Path(path).exists()), None)
        if path is None:
            missing("Chromium is not installed: put it on PATH, or its path in CHROMIUM")
        expect.set_options(timeout=_PATIENCE_MS)
        yield playwright.chromium.launch(executable_path=path)
        # Django gives that loop a connection of its own, which nothing can reach after it.
        connection.close()


@pytest.fixture
def _background_worker(transactional_db):
    stopped = threading.Event()

    def work():
        while not stopped.is_set():
            if not run_next():
                stopped.wait(0.1)
        connection.close()

    thread = threading.Thread(target=work)
    thread.start()
    yield
    stopped.set()
    thread.join()


@pytest.fixture
def page(browser, live_server, _background_worker, client, engineer):
    """A page signed in as an engineer, with jobs running. A script error fails the test."""
    client.force_login(engineer)
    context = browser.new_context(base_url=live_server.url, viewport={"width": 1366, "height": 900})
    context.set_default_timeout(_PATIENCE_MS)
    context.add_init_script(_MARK_READY)
    name = settings.SESSION_COOKIE_NAME
    context.add_cookies(
        [{"name": name, "value": client.cookies[name].value, "url": live_server.url}]
    )
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
    yield page
    context.close()
    _await_requests(live_server.thread)
    assert not faults


def _await_requests(server):
    """One still under way would meet the emptying of the tables, or the next test."""
    # The server takes connections in order, so after this answer each earlier one has its thread.
    with closing(HTTPConnection(server.host, server.port)) as last:
        last.request("GET", "/health/")
        last.getresponse().read()
    for thread in threading.enumerate():
        if "process_request_thread" in thread.name:
            thread.join(_PATIENCE_MS / 1000)
            assert not thread.is_alive()
